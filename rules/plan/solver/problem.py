"""The planning problem as the solvers see it.

Each building is a column of slots: slot 0 is "do nothing", and the rest are its options, cheapest
first. A slot holds an amount of four resources. The objective and every limit are linear in a
schedule's totals of these, so each is a table of weights, resources by years.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.plan.solver.types import Options

# COUNT is 1 for any option, and FIRST is 1 for an option of a building that comes first for safety.
RESOURCES = COST, COUNT, FIRST, VALUE = range(4)


class Schedule(NamedTuple):
    """Each building's slot and year. The year means nothing where the slot is 0."""

    slot: Index
    year: Index

    @classmethod
    def empty(cls, building_count: int) -> "Schedule":
        return cls(np.zeros(building_count, np.intp), np.zeros(building_count, np.intp))

    def funded_in(self, year: int) -> Mask:
        return (self.slot > 0) & (self.year == year)

    def copy(self) -> "Schedule":
        return Schedule(self.slot.copy(), self.year.copy())

    def changed(self, buildings: Index | Mask, slot: Index | int, year: Index | int) -> "Schedule":
        """Return a copy in which these buildings have the given slots and years."""
        copy = self.copy()
        copy.slot[buildings], copy.year[buildings] = slot, year
        return copy


class Minimum(NamedTuple):
    """A lower limit: the total with these weights must be at least `least`."""

    weights: Array
    least: float


@dataclass(frozen=True)
class Allocation:
    """The options, the limits and the objective. `cap` is the most buildings in a year."""

    amounts: Array  # resources × slots × buildings
    offered: Mask  # slots × buildings; slot 0 is not offered to a building that must be funded
    budgets: Array
    cap: int
    objective: Array  # weights of the total that is maximised
    # They hold a plan to as many safety buildings as can be funded, as early as they can be.
    safety_minimums: tuple[Minimum, ...] = ()
    target: float | None = None

    @property
    def year_count(self) -> int:
        return len(self.budgets)

    @property
    def building_count(self) -> int:
        return self.offered.shape[1]

    @property
    def first(self) -> Mask:
        """The buildings that come first for their safety."""
        return self.amounts[FIRST, 1] > 0

    @cached_property
    def minimums(self) -> tuple[Minimum, ...]:
        """All the lower limits: those for safety, and the target."""
        if self.target is None:
            return self.safety_minimums
        return (
            *self.safety_minimums,
            Minimum(weights_on(VALUE, np.ones(self.year_count)), self.target),
        )

    @cached_property
    def rows(self) -> tuple[Array, Array]:
        """The weights and upper limits of all constraints: budgets, then caps, then minimums.

        A minimum becomes an upper limit by a change of sign.
        """
        years = np.eye(self.year_count)
        weights = [weights_on(resource, year) for resource in (COST, COUNT) for year in years]
        limits = [*self.budgets, *[self.cap] * self.year_count]
        return (
            np.array(weights + [-minimum.weights for minimum in self.minimums]),
            np.array(limits + [-minimum.least for minimum in self.minimums], dtype=float),
        )

    def worth(self, weights: Array, year: int) -> Array:
        """Return each slot's weighted amounts in this year; -inf where it cannot be had."""
        worth = np.zeros(self.offered.shape)
        for resource in np.flatnonzero(weights[:, year]):
            worth += weights[resource, year] * self.amounts[resource]
        worth[~self.offered | (self.amounts[COST] > self.budgets[year])] = -np.inf
        return worth

    def taken(self, resource: int, schedule: Schedule) -> Array:
        """Return each building's amount of a resource under a schedule."""
        return self.amounts[resource, schedule.slot, np.arange(self.building_count)]

    def total(self, weights: Array, schedule: Schedule) -> float:
        """Return the weighted total of a schedule's resources."""
        funded = np.flatnonzero(schedule.slot)
        amounts = self.amounts[:, schedule.slot[funded], funded]
        return math.fsum((amounts * weights[:, schedule.year[funded]]).sum(axis=0).tolist())

    def score(self, schedule: Schedule | None) -> float:
        """Return a schedule's objective, or -inf if it breaks a limit."""
        if schedule is None or not self.allows(schedule):
            return -math.inf
        return self.total(self.objective, schedule)

    def allows(self, schedule: Schedule) -> bool:
        """Tell whether a schedule keeps every limit."""
        cost = self.taken(COST, schedule)
        return (
            bool(self.offered[schedule.slot, np.arange(self.building_count)].all())
            and all(
                self.fits(cost[schedule.funded_in(year)], year) for year in range(self.year_count)
            )
            and all(
                self.total(minimum.weights, schedule) >= minimum.least for minimum in self.minimums
            )
        )

    def fits(self, costs: Array, year: int) -> bool:
        """Tell whether these costs keep to a year's budget and to the cap."""
        budget = self.budgets[year]
        return len(costs) <= self.cap and bool(charged(costs, budget).sum() <= budget)

    def narrowed(self, buildings: Index, slots: int | None = None) -> "Allocation":
        """Return the same problem for some buildings only, each with its first `slots` slots."""
        return replace(
            self,
            amounts=self.amounts[:, :slots, buildings],
            offered=self.offered[:slots, buildings],
        )


def weights_on(resource: int, by_year: Array) -> Array:
    """Return a table of weights that counts one resource alone."""
    weights = np.zeros((len(RESOURCES), len(by_year)))
    weights[resource] = by_year
    return weights


def charged(cost: Array, budget: float) -> Array:
    """Return costs rounded up to the budget's last binary digit.

    Such numbers add without error up to the budget. So if they fit it, the true costs do too, in
    whatever order a reader adds them.

    >>> bool(charged(np.array([0.1, 0.2]), 0.3).sum() <= 0.3)
    False
    """
    step = math.ulp(budget)
    return np.where(cost <= budget, np.ceil(np.minimum(cost, budget) / step) * step, cost)


def option_table(options: Options, kept: Mask, building_count: int) -> Index:
    """Return the option in each slot of each building, or -1 for an empty slot."""
    rows = np.flatnonzero(kept)
    rows = rows[np.lexsort((-options.value[rows], options.cost[rows], options.building[rows]))]
    building = options.building[rows]
    first_row_of_building = np.searchsorted(building, building)
    slot = 1 + np.arange(len(rows)) - first_row_of_building
    table = np.full((slot.max(initial=1) + 1, building_count), -1, dtype=np.intp)
    table[slot, building] = rows
    return table


def in_slots(column: Array, table: Index) -> Array:
    """Lay out a column of the options as slots × buildings, with 0 in the empty slots."""
    # An empty slot holds -1, and so picks the zero that is appended.
    return np.append(column, 0.0)[table]


def value_for_money(value: Array, cost: Array) -> Array:
    """Return value over cost. What is free and has a value comes before everything."""
    free = np.where(value == 0, 0.0, np.copysign(np.inf, value))
    return np.divide(value, cost, out=free, where=cost > 0)
