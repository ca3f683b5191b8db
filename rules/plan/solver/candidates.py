"""From a caller's options and limits to the solvers' problem, and from a schedule to a plan."""

import math
from dataclasses import dataclass

import numpy as np

from physics.arrays import Index
from rules.plan.solver.checks import check_limits, checked_mask, checked_options
from rules.plan.solver.obligations import meet_obligations
from rules.plan.solver.problem import (
    VALUE,
    Allocation,
    Schedule,
    in_slots,
    option_table,
    value_for_money,
    weights_on,
)
from rules.plan.solver.types import Constraints, Options, Plan, PlanError


@dataclass(frozen=True)
class Candidates:
    """A caller's options, arranged for the solvers. `table` gives the option in each slot."""

    options: Options
    table: Index
    # The problem of most value, and a schedule that meets its limits.
    problem: Allocation
    start: Schedule

    def plan(self, schedule: Schedule, problem: Allocation, bound: float) -> Plan:
        """Turn a schedule into a plan.

        `bound` limits the objective of `problem`, in which a cost counts as negative.
        """
        funded = np.flatnonzero(schedule.slot)
        option, year = self.table[schedule.slot[funded], funded], schedule.year[funded]
        value, cost = self.options.value[option], self.options.cost[option]
        order = np.lexsort((-value_for_money(value, cost), year))
        score = problem.score(schedule)
        bound = max(bound, score)  # they can only cross by rounding
        return Plan(
            option=option[order],
            year=year[order],
            value=math.fsum(value),
            cost=math.fsum(cost),
            bound=bound if problem.target is None else abs(min(bound, 0.0)),
            gap=(bound - score) / (max(abs(bound), abs(score)) or 1.0),
        )


def prepare(options: Options, limits: Constraints, building_count: int) -> Candidates:
    """Check the options and limits, drop the useless options, and meet the obligations."""
    options = checked_options(options, building_count)
    check_limits(limits)
    must = checked_mask("must", limits.must, building_count)
    barred = checked_mask("barred", limits.barred, building_count)
    first = checked_mask("first", limits.first, building_count)
    if (must & barred).any():
        raise PlanError("barred", np.flatnonzero(must & barred))

    # An unlimited budget becomes one that nothing can exhaust, so that all sums stay finite.
    budgets = np.minimum(np.array(limits.budgets, dtype=float), 2 * options.cost.sum() + 1)
    useful = ((options.value > 0) | first[options.building]) & (options.cost <= budgets.max())
    kept = (useful & ~barred[options.building]) | must[options.building]
    table = option_table(options, kept, building_count)
    offered = table >= 0
    amounts = np.array(
        [in_slots(options.cost, table), offered, offered & first, in_slots(options.value, table)]
    )
    offered[0] = ~must
    cap = limits.max_buildings_per_year
    problem = Allocation(
        amounts=amounts,
        offered=offered,
        budgets=budgets,
        cap=building_count if cap is None else min(cap, building_count),
        objective=weights_on(VALUE, np.ones(len(budgets))),
    )
    return Candidates(options, table, *meet_obligations(problem))
