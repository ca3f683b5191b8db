"""What comes before value: the buildings that must be funded, and those that come first."""

from dataclasses import replace

import numpy as np

from physics.arrays import Index
from rules.plan.solver.prices import find_prices
from rules.plan.solver.problem import (
    COST,
    COUNT,
    FIRST,
    Allocation,
    Minimum,
    Schedule,
    charged,
    weights_on,
)
from rules.plan.solver.search import search
from rules.plan.solver.types import PlanError, UnfundableError


class Ledger:
    """The money and the places that each year has left."""

    def __init__(self, problem: Allocation, schedule: Schedule) -> None:
        self._budgets = problem.budgets
        cost = problem.taken(COST, schedule)
        years = [cost[schedule.funded_in(year)] for year in range(problem.year_count)]
        self.money = [
            float(budget - charged(costs, budget).sum())
            for costs, budget in zip(years, problem.budgets, strict=True)
        ]
        self._places = [problem.cap - len(costs) for costs in years]

    def open_years(self, cost: float) -> list[int]:
        """Return the years that still have a place, and the money for this cost."""
        return [
            year
            for year, money in enumerate(self.money)
            if cost <= money and self._places[year] > 0
        ]

    def book(self, cost: float, year: int) -> None:
        """Take a place and the money for a building from a year."""
        self.money[year] -= float(charged(np.array(cost), self._budgets[year]))
        self._places[year] -= 1

    def release(self, cost: float, year: int) -> None:
        """Give back what `book` took."""
        self.money[year] += float(charged(np.array(cost), self._budgets[year]))
        self._places[year] += 1


def meet_obligations(problem: Allocation) -> tuple[Allocation, Schedule]:
    """Return the problem with minimums for safety, and a schedule of the obligations alone.

    In that schedule each building has its cheapest option. The minimums hold every plan to as many
    safety buildings as it has, and as early.
    """
    schedule = _musts_placed(problem)
    if not problem.first.any():
        return problem, schedule
    cheapest_first = np.argsort(problem.amounts[COST, 1], kind="stable")
    greedy = [
        with_firsts_in_order(problem, musts, cheapest_first)
        for musts in (schedule, _musts_last(problem))
    ]
    obliged = np.flatnonzero(problem.first | ~problem.offered[0])
    years_to_spare = np.arange(problem.year_count, dtype=float)[::-1]
    # First as many as possible; then, of the ways to fund that many, the earliest.
    for by_year in (np.ones(problem.year_count), years_to_spare):
        tally = replace(problem, objective=weights_on(FIRST, by_year))
        schedule = _most_of(tally, obliged, max([*greedy, schedule], key=tally.score))
        minimum = Minimum(tally.objective, tally.score(schedule))
        problem = replace(problem, safety_minimums=(*problem.safety_minimums, minimum))
    return problem, schedule


def _musts_placed(problem: Allocation) -> Schedule:
    """Return a schedule of the buildings that must be funded, or raise PlanError."""
    must = np.flatnonzero(~problem.offered[0])
    _check_musts(problem, must)
    # Dearest first into the emptiest year leaves each of them room for a better option.
    schedule = Schedule.empty(problem.building_count)
    ledger = Ledger(problem, schedule)
    cost = problem.amounts[COST, 1]
    for building in must[np.argsort(-cost[must], kind="stable")]:
        if years := ledger.open_years(cost[building]):
            year = max(reversed(years), key=ledger.money.__getitem__)
            ledger.book(cost[building], year)
            schedule.slot[building], schedule.year[building] = 1, year
    if not schedule.slot[must].all():
        offered = problem.offered.copy()
        offered[0] = True
        count = weights_on(COUNT, np.ones(problem.year_count))
        schedule = _most_of(replace(problem, offered=offered, objective=count), must, schedule)
    if (unplaced := must[schedule.slot[must] == 0]).size:
        raise UnfundableError("no_arrangement", unplaced)
    return schedule


def _check_musts(problem: Allocation, must: Index) -> None:
    """Raise PlanError where a simple sum shows that these buildings cannot all be funded."""
    cost = problem.amounts[COST, 1, must]
    if (without := must[~problem.offered[1, must]]).size:
        raise PlanError("no_package", without)
    if (too_dear := must[cost > problem.budgets.max()]).size:
        raise UnfundableError("over_any_year", too_dear, budget=problem.budgets.max())
    if cost.sum() > problem.budgets.sum():
        raise UnfundableError("over_all_years", must, cost=cost.sum(), budget=problem.budgets.sum())
    places = problem.cap * problem.year_count
    if len(must) > places:
        raise PlanError("over_cap", must, count=len(must), places=places)


def with_firsts_in_order(problem: Allocation, musts: Schedule, order: Index) -> Schedule:
    """Put each safety building in turn into the first year with room, or move it up to that."""
    cost = problem.amounts[COST, 1]
    schedule, ledger = musts.copy(), Ledger(problem, musts)
    for building in order[problem.first[order]]:
        if schedule.slot[building]:
            ledger.release(cost[building], schedule.year[building])
        if years := ledger.open_years(cost[building]):
            ledger.book(cost[building], years[0])
            schedule.slot[building], schedule.year[building] = 1, years[0]
    return schedule


def _musts_last(problem: Allocation) -> Schedule:
    """Put the buildings that must be funded as late as they fit: early years are for safety."""
    cost = problem.amounts[COST, 1]
    schedule = Schedule.empty(problem.building_count)
    ledger = Ledger(problem, schedule)
    order = np.lexsort((-cost, problem.first))
    for building in order[~problem.offered[0, order]]:
        if years := ledger.open_years(cost[building]):
            ledger.book(cost[building], years[-1])
            schedule.slot[building], schedule.year[building] = 1, years[-1]
    return schedule


def _most_of(problem: Allocation, buildings: Index, start: Schedule) -> Schedule:
    """Return the best schedule of these buildings' cheapest options, for an objective of counts."""
    narrow = problem.narrowed(buildings, slots=2)
    prices = find_prices(narrow)
    held = Schedule(start.slot[buildings], start.year[buildings])
    # The objective is a whole number, so a schedule less than 1 below the bound is the best.
    found, _ = search(narrow, prices, held, tolerance=0.9 / max(prices.bound, 1.0))
    return start.changed(buildings, found.slot, found.year)
