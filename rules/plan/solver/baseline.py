"""The usual practices, against which a plan is judged."""

import numpy as np

from physics.arrays import Array, Index
from rules.plan.solver.candidates import Candidates, prepare
from rules.plan.solver.obligations import Ledger, with_firsts_in_order
from rules.plan.solver.prices import find_prices
from rules.plan.solver.problem import COST, VALUE, Schedule
from rules.plan.solver.types import Constraints, Options, Plan


def worst_first_plan(options: Options, limits: Constraints, priority: Array) -> Plan:
    """Fund buildings in falling priority, each with its best option that some year can pay for.

    Each gets the earliest such year. To keep the comparison fair, money for the obligations is set
    aside first, as in the best plan. No building gets an option without value unless it is obliged
    to, and a building that does not fit is passed over and does not end the list.
    """
    candidates = prepare(options, limits, len(priority))
    order = np.argsort(-np.asarray(priority, dtype=float), kind="stable")
    problem, schedule = candidates.problem, _obligations(candidates, order)
    slot, year = schedule
    ledger, first = Ledger(problem, schedule), problem.first
    cost = problem.amounts[COST].T.tolist()
    value = np.where(problem.offered, problem.amounts[VALUE], -np.inf)
    best_slots = np.argsort(-value, axis=0, kind="stable").T.tolist()
    for building in order.tolist():
        last_year = problem.year_count
        if slot[building]:
            ledger.release(cost[building][slot[building]], year[building])
            last_year = year[building] if first[building] else last_year
        # What is set aside always fits, so the walk down the slots ends there at the latest.
        for choice in best_slots[building]:
            if choice == 0 and not slot[building]:
                break
            years = ledger.open_years(cost[building][choice]) if choice else []
            if years and years[0] <= last_year:
                slot[building], year[building] = choice, years[0]
                ledger.book(cost[building][choice], years[0])
                break
    return candidates.plan(schedule, problem, find_prices(problem).bound)


def payback_first_plan(
    options: Options,
    limits: Constraints,
    building_count: int,
    payback_years: Array,
    target: float | None = None,
) -> Plan:
    """Fund options in rising payback, each in the earliest year that can pay for it.

    An option of more value replaces the one that its building has, so that no money lies idle. The
    list ends when any target is met.
    """
    candidates = prepare(options, limits, building_count)
    problem, table = candidates.problem, candidates.table
    slots, buildings = np.nonzero(table >= 0)
    order = np.argsort(
        np.nan_to_num(payback_years[table[slots, buildings]], nan=np.inf), kind="stable"
    )
    # Each building ranks by its quickest option. Those without any option come last.
    ranked_buildings = list(dict.fromkeys([*buildings[order].tolist(), *range(building_count)]))
    schedule = _obligations(candidates, np.array(ranked_buildings, dtype=np.intp))
    slot, year = schedule
    ledger, first = Ledger(problem, schedule), problem.first
    cost, value = problem.amounts[COST].T.tolist(), problem.amounts[VALUE].T.tolist()
    total = float(problem.taken(VALUE, schedule).sum())
    for building, better in zip(buildings[order].tolist(), slots[order].tolist(), strict=True):
        held = slot[building]
        if target is not None and total >= target:
            break
        more_value = value[building][better] - value[building][held]
        if more_value <= 0:
            continue
        if held:
            ledger.release(cost[building][held], year[building])
        years = ledger.open_years(cost[building][better])
        # A safety building is never put off for the sake of a better option.
        last_year = year[building] if held and first[building] else problem.year_count
        if years and years[0] <= last_year:
            total += more_value
            slot[building], year[building] = better, years[0]
        if slot[building]:
            ledger.book(cost[building][slot[building]], year[building])
    return candidates.plan(schedule, problem, -np.inf)


def _obligations(candidates: Candidates, order: Index) -> Schedule:
    """Return a schedule of the obligations alone.

    Safety buildings are taken in the given order, if that funds as many of them, and as early.
    """
    problem = candidates.problem
    musts = candidates.start.changed(problem.offered[0], 0, 0)
    by_priority = with_firsts_in_order(problem, musts, order)
    return by_priority if problem.allows(by_priority) else candidates.start.copy()
