"""Moving funded buildings between years, which changes neither a plan's value nor its cost."""

from itertools import combinations

import numpy as np

from physics.arrays import Array, Index
from rules.plan.solver.obligations import Ledger
from rules.plan.solver.problem import COST, VALUE, Allocation, Schedule, value_for_money

# Of each pair of years, this many of the worst early and the best late buildings are compared.
_COMPARED = 60
_MAX_PASSES = 4


def brought_forward(problem: Allocation, schedule: Schedule) -> Schedule:
    """Move better value for money into earlier years, by exchanges that keep the limits."""
    timing = _Timing(problem, schedule)
    for _ in range(_MAX_PASSES):
        before = timing.year.copy()
        for early, late in combinations(range(problem.year_count), 2):
            timing.exchange_years(early, late)
            timing.exchange_buildings(early, late)
        if (timing.year == before).all():
            break
    return Schedule(schedule.slot, timing.year)


def spread(problem: Allocation, schedule: Schedule, years: Index) -> Schedule:
    """Share the work of these years evenly among them. They have no limit on money."""
    cost = problem.taken(COST, schedule)
    rate = value_for_money(problem.taken(VALUE, schedule), cost)
    moving = np.flatnonzero((schedule.slot > 0) & ~problem.first & np.isin(schedule.year, years))
    staying = schedule.changed(moving, 0, 0)
    spent = np.array([cost[staying.funded_in(year)].sum() for year in years])

    # The works go in falling value for money, and are cut where each year reaches a common level
    # of spending. A building goes to the year in which the middle of its cost falls.
    moving = moving[np.argsort(-rate[moving], kind="stable")]
    levels = (cost[moving].sum() + np.cumsum(np.sort(spent))) / np.arange(1, len(years) + 1)
    ends = np.cumsum(np.maximum(levels.min() - spent, 0.0))
    middles = np.cumsum(cost[moving]) - cost[moving] / 2
    cut = schedule.changed(
        moving, schedule.slot[moving], years[np.searchsorted(ends[:-1], middles)]
    )
    if problem.allows(cut):
        return cut

    # The cap forbids that: dearest first, each to the year that has spent least.
    ledger, year = Ledger(problem, staying), schedule.year.copy()
    for building in moving[np.argsort(-cost[moving], kind="stable")]:
        at = np.where(np.isin(years, ledger.open_years(0.0)), spent, np.inf).argmin()
        year[building] = years[at]
        spent[at] += cost[building]
        ledger.book(0.0, years[at])
    timing = _Timing(problem, Schedule(schedule.slot, year))
    for early, late in combinations(years.tolist(), 2):
        timing.exchange_years(early, late)
    return Schedule(schedule.slot, timing.year)


class _Timing:
    """The years of a schedule, while buildings are exchanged between them."""

    def __init__(self, problem: Allocation, schedule: Schedule) -> None:
        self.year = schedule.year.copy()
        self._problem = problem
        self._cost, self._value = problem.taken(COST, schedule), problem.taken(VALUE, schedule)
        self._rate = value_for_money(self._value, self._cost)
        funded = np.flatnonzero(schedule.slot)
        self._best_first = funded[np.argsort(-self._rate[funded], kind="stable")]
        self._first = problem.first

    def exchange_years(self, early: int, late: int) -> None:
        """Exchange all but the safety buildings of two years, if the later ones are the better."""
        back, forward = (
            funded[~self._first[funded]] for funded in (self._in(early), self._in(late))
        )
        if self._joint_rate(forward) > self._joint_rate(back):
            self._exchange(back, forward, early, late)

    def exchange_buildings(self, early: int, late: int) -> None:
        """Move later buildings up, into spare money or into the place of a worse building.

        A worse building has less value for money and no more value, so no exchange delays savings.
        """
        budgets, cost = self._problem.budgets, self._cost
        for forward in self._in(late)[:_COMPARED, None]:
            earlier = self._in(early)
            room = budgets[early] - cost[earlier].sum()
            wanted = self._value[forward] > 0 or self._first[forward]
            if (
                wanted
                and cost[forward] <= room
                and self._exchange(earlier[:0], forward, early, late)
            ):
                continue
            extra = cost[forward] - cost[earlier]
            worse = earlier[
                (self._rate[earlier] < self._rate[forward])
                & (self._value[earlier] <= self._value[forward])
                & (self._first[earlier] <= self._first[forward])
                & (extra <= room)
            ]
            if worse.size:
                self._exchange(worse[-1:], forward, early, late)

    def _in(self, year: int) -> Index:
        return self._best_first[self.year[self._best_first] == year]

    def _joint_rate(self, buildings: Index) -> Array:
        return value_for_money(self._value[buildings].sum(), self._cost[buildings].sum())

    def _exchange(self, back: Index, forward: Index, early: int, late: int) -> bool:
        """Move `back` to the late year and `forward` to the early year, if both then fit."""
        self.year[back], self.year[forward] = late, early
        fits = all(self._problem.fits(self._cost[self._in(year)], year) for year in (early, late))
        if not fits:
            self.year[back], self.year[forward] = early, late
        return fits
