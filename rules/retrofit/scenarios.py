"""Running the model with sets of measures applied, and pricing them."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from physics.arrays import Array, Index
from physics.blocks import Blocks
from physics.year import simulate
from rules.cohort import Cohort
from rules.energy import USES, Energy
from rules.retrofit import money
from rules.retrofit.costs import Costs
from rules.retrofit.measures import MEASURES
from rules.retrofit.selection import (
    BIT,
    CONTROLS,
    MAY_WARM,
    ON_SHARED_PIPES,
    SAFETY,
    Selection,
    has_any,
    union_of,
    with_clashes,
)
from rules.settings import KWH_PER_UNIT, Settings

# The runs of a batch have this many risers, so that a floor's arrays stay in the processor's cache.
_BATCH_RISERS = 4096
# Assumed: a substation is a safety fix if a room is this much too cold, and it warms it by as much.
_WARMING_K = 2.0
# The rows in which a run is stored: its energy by use, the other fields of `Outcome`, and money.
_T_ROOM_MIN, _T_ROOM_MAX, _T_RETURN_EXCESS, _BILL, _LIFETIME_COST = range(len(USES), len(USES) + 5)
_OUTCOME_ROWS, _STORED_ROWS = _BILL, _LIFETIME_COST + 1
# A run's key is its building's position times this number, plus its set of measures.
_POSSIBLE_SETS = 2 ** len(BIT)

# Changes a batch of runs. It also gets their positions among all the runs that were asked for.
Adjustment = Callable[[Blocks, Index], Blocks]


@dataclass(frozen=True)
class Outcome:
    """What runs of the model give: a year's energy, the extreme rooms, and the return."""

    energy: Energy
    t_room_min_c: Array
    t_room_max_c: Array
    t_return_excess_k: Array

    @property
    def heat_kwh(self) -> Array:
        """The season's heat for space heating."""
        return self.energy.of("space_heating")


def _outcome(figures: Array) -> Outcome:
    energy = Energy(figures[: len(USES)])
    return Outcome(energy, figures[_T_ROOM_MIN], figures[_T_ROOM_MAX], figures[_T_RETURN_EXCESS])


def batches_of(building: Index, chosen: Selection, blocks: Blocks) -> list[Index]:
    """Split runs into batches, and return the positions of each batch's runs.

    Runs with the same controls go together, so that most batches can skip one of the controls.
    """
    substation = blocks.has_substation[building] | has_any(chosen, MAY_WARM)
    valves = blocks.has_valves[building] | has_any(chosen, CONTROLS & ~MAY_WARM)
    # The order is: neither, a substation, both, valves. The runs of each control are then adjacent.
    rank = np.where(valves, np.where(substation, 2, 3), np.where(substation, 1, 0))
    order = np.argsort(rank.astype(np.int8), kind="stable")
    batches = math.ceil(len(order) * len(blocks.riser_count) / _BATCH_RISERS)
    return np.array_split(order, min(batches, len(order))) if batches else []


class Scenarios:
    """Tells what any set of measures would do and cost in the buildings of one cohort.

    Most methods take `building`, positions in the cohort, and `chosen`, sets of measures, as arrays
    that broadcast. Each pair is simulated once, and then stored.
    """

    def __init__(self, cohort: Cohort, settings: Settings) -> None:
        self.settings = settings
        self.everyone = np.arange(len(cohort))
        self.scopes = {measure.name: measure.scope(cohort, settings) for measure in MEASURES}
        applicable = np.bitwise_or.reduce(
            [np.where(scope.applies, BIT[name], 0) for name, scope in self.scopes.items()]
        )
        applicable &= ~np.where(cohort.inputs.heat_source == "individual", ON_SHARED_PIPES, 0)
        self.applicable: Selection = np.where(cohort.inputs.condemned, 0, applicable)
        self.safety: Selection = self.applicable & SAFETY
        self.costs = Costs(self.scopes, settings)
        self.heat_price_kwh = (
            cohort.inputs.heat_price / KWH_PER_UNIT[settings.money.heat_price_unit]
        )
        scheduled_c = cohort.today.season_mean(cohort.today.t_scheduled_return_c)
        self.allowed_return_excess_k = settings.limits.return_excess_share * scheduled_c
        self._start_from(cohort, np.zeros_like(self.applicable))

    def of_fitted(self, cohort: Cohort, done: Selection) -> "Scenarios":
        """Return the same works at the same prices for a calibrated cohort.

        The works that its meters show to be `done` are applied to it, and are no longer offered.
        """
        fitted = copy(self)
        fitted.applicable = self.applicable & ~with_clashes(done)
        fitted.safety = self.safety & ~done
        fitted._start_from(
            replace(cohort, blocks=self.after_works(self.everyone, done, cohort.blocks)), done
        )
        fitted.safety = fitted.safety | fitted._warming_substation()
        return fitted

    def _warming_substation(self) -> Selection:
        """Return a substation where measured rooms imply a room that is too cold, and it helps."""
        inputs, limit_c = self.cohort.inputs, self.settings.limits.t_room_min_c
        is_measured, nothing = inputs.stated.t_room_measured_c.given, np.zeros_like(self.safety)
        if not is_measured.any():
            return nothing
        substation = np.where(is_measured, self.applicable & MAY_WARM, 0)
        today_c, after_c = self.t_room_min_c(self.everyone, np.array([nothing, substation]))
        is_due = (today_c < limit_c - _WARMING_K) & (after_c > today_c + _WARMING_K)
        return np.where(is_due, substation, 0)

    def _start_from(self, cohort: Cohort, done: Selection) -> None:
        """Take this cohort as today's state, and forget all stored runs."""
        self.cohort, self.done = cohort, done
        # Seven digits are ample for a season's heat, and take half the time of sixteen.
        self._blocks = cohort.blocks.single_precision()
        # The keys of the stored runs are sorted. The last is above all others, so that every
        # search lands on an entry.
        self._known_keys = np.array([np.iinfo(np.int64).max])
        self._known_places = np.zeros(1, dtype=np.intp)
        # A column for each stored run. `_known_places` gives the column of each key.
        self._known = np.zeros((_STORED_ROWS, 1))

    @property
    def today(self) -> Outcome:
        """The outcome of every building with no works."""
        return self.outcome(self.everyone, np.zeros_like(self.applicable))

    def outcome(self, building: Index, chosen: Selection) -> Outcome:
        """Return the year's energy and temperatures with the chosen works."""
        places = self._places(building, chosen)
        return _outcome(self._known[:_OUTCOME_ROWS].take(places, axis=1))

    def _places(self, building: Index, chosen: Selection) -> Index:
        """Return the column in which each run is stored, after making the runs that are new."""
        keys = building * _POSSIBLE_SETS + chosen
        found = np.searchsorted(self._known_keys, keys)
        places, unknown = self._known_places[found], self._known_keys[found] != keys
        if unknown.any():
            # Sorting finds the distinct ones many times faster than `np.unique` does.
            missing = np.sort(keys[unknown])
            missing = missing[np.diff(missing, prepend=-1) != 0]
            places[unknown] = self._known.shape[1] + np.searchsorted(missing, keys[unknown])
            self._run_and_store(missing)
        return places

    def saved(self, building: Index, before: Selection, after: Selection) -> Energy:
        """Return the energy that the step from one set to another saves in a year."""
        return self.outcome(building, before).energy - self.outcome(building, after).energy

    def _run_and_store(self, keys: Selection) -> None:
        building, chosen = np.divmod(keys, _POSSIBLE_SETS)
        outcomes = self._run(building, chosen)
        # Whole kWh, so that the parts of a package add up to it exactly as printed.
        outcomes[: len(USES)] = outcomes[: len(USES)].round()
        bill = _outcome(outcomes).energy.bill(self.settings.money, self.heat_price_kwh[building])
        present_bills = bill * money.present_value_factor(self.settings.money)
        lifetime_cost = self.costs.present(building, chosen) + present_bills
        outcomes = np.vstack([outcomes, bill, lifetime_cost])
        before, places = np.searchsorted(self._known_keys, keys), np.arange(len(keys))
        self._known_keys = np.insert(self._known_keys, before, keys)
        self._known_places = np.insert(self._known_places, before, self._known.shape[1] + places)
        self._known = np.hstack([self._known, outcomes])

    def adjusted_heat_kwh(
        self, building: Index, chosen: Selection, adjust: Adjustment, rough: bool = False
    ) -> Array:
        """Return the season's heat with the works, in buildings that `adjust` changes first.

        A rough run has three temperature bins. It takes half the time, and serves only to compare
        with another rough run. A nozzle is sized in the design cold, which a rough run lacks, so a
        run with a new nozzle is always full.
        """
        is_rough = rough & ~has_any(chosen, BIT["node_adjustment"])
        heat_kwh = np.empty(len(building))
        for in_three_bins in (True, False):
            runs = np.flatnonzero(is_rough == in_three_bins)

            def adjusted(blocks: Blocks, own: Index, runs: Index = runs) -> Blocks:
                return adjust(blocks, runs[own])

            figures = self._run(building[runs], chosen[runs], adjusted, in_three_bins)
            heat_kwh[runs] = _outcome(figures).heat_kwh
        return heat_kwh

    def after_works(
        self, building: Index, chosen: Selection, blocks: Blocks | None = None
    ) -> Blocks:
        """Return the model's blocks with the works applied. `blocks` replaces today's blocks."""
        if blocks is None:
            blocks = self.cohort.blocks.take(building)
        anywhere = union_of(chosen)
        for name, scope in self.scopes.items():
            if anywhere & BIT[name]:
                blocks = scope.change(blocks, building, has_any(chosen, BIT[name]))
        return blocks

    def _run(
        self,
        building: Index,
        chosen: Selection,
        adjust: Adjustment | None = None,
        rough: bool = False,
    ) -> Array:
        """Simulate the runs, and return the rows of their outcomes."""
        results = np.empty((_OUTCOME_ROWS, len(building)))
        for runs in batches_of(building, chosen, self._blocks):
            blocks = self._blocks.take(building[runs])
            if adjust:
                blocks = adjust(blocks, runs)
            blocks = self.after_works(building[runs], chosen[runs], blocks)
            year = simulate(blocks.in_three_bins() if rough else blocks)
            used_kwh = [kwh_of(year) for kwh_of in USES.values()]
            results[:, runs] = (
                *used_kwh,
                year.t_room_min_c,
                year.t_room_max_c,
                year.t_return_excess_k,
            )
        return results

    def bill(self, building: Index, chosen: Selection) -> Array:
        """Return the year's bill for heating, hot water and common electricity."""
        places = self._places(building, chosen)
        return self._known[_BILL, places]

    def lifetime_cost(self, building: Index, chosen: Selection) -> Array:
        """Return the present value of works and bills together. A set's NPV is the fall in this."""
        places = self._places(building, chosen)
        return self._known[_LIFETIME_COST, places]

    def t_room_min_c(self, building: Index, chosen: Selection) -> Array:
        """Return the temperature of the coldest room, in any weather."""
        places = self._places(building, chosen)
        return self._known[_T_ROOM_MIN, places]

    def t_return_excess_k(self, building: Index, chosen: Selection) -> Array:
        """Return the season's mean excess of the return over the network's schedule."""
        places = self._places(building, chosen)
        return self._known[_T_RETURN_EXCESS, places]

    def appraise(self, building: Index, before: Selection, after: Selection) -> money.Appraisal:
        """Appraise the step from one set to a larger one for the owners. Arrays have one axis."""
        return money.appraise(
            self.saved(building, before, after),
            self.costs.outlay(building, after) - self.costs.outlay(building, before),
            self.costs.upkeep(building, after & ~before),
            self.settings.money,
            self.heat_price_kwh[building],
        )
