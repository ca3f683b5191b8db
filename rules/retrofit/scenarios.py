"""Running the model with sets of measures applied, and pricing them."""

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
    with_clashes,
)
from rules.settings import KWH_PER_UNIT, Settings

# Runs in one batch, times their risers: a floor's arrays then stay in the processor's cache.
_BATCH_RISERS = 4096
# Assumed: rooms this much too cold, which works can warm by as much, make those works a safety fix.
_WARMING_K = 2.0
# A run's figures: its energy by use, and then the other fields of `Outcome`.
_FIGURES = len(USES) + 3

# Takes a batch of runs, and their positions among all the runs that were asked for.
Adjustment = Callable[[Blocks, Index], Blocks]


@dataclass(frozen=True)
class Outcome:
    energy: Energy
    t_room_min_c: Array
    t_room_max_c: Array
    t_return_excess_k: Array

    @property
    def heat_kwh(self) -> Array:
        return self.energy.of("space_heating")


def _outcome(figures: Array) -> Outcome:
    return Outcome(Energy(figures[: len(USES)]), *figures[len(USES) : _FIGURES])


def batches_of(building: Index, chosen: Selection, blocks: Blocks) -> list[Index]:
    """Runs with the same controls go together, so that most batches can skip one of them."""
    substation = blocks.has_substation[building] | (chosen & MAY_WARM != 0)
    valves = blocks.has_valves[building] | (chosen & CONTROLS & ~MAY_WARM != 0)
    # Neither, a substation, both, valves: each control then has one stretch.
    order = np.argsort(2 * valves.astype(np.int8) + (substation ^ valves), kind="stable")
    batches = -(-len(order) * len(blocks.riser_count) // _BATCH_RISERS)
    return np.array_split(order, min(batches, len(order))) if batches else []


class Scenarios:
    """Answers "what would these works do, and cost" for the buildings of one cohort.

    Every method takes a building and a set of measures for each question, as arrays that broadcast.
    """

    def __init__(self, cohort: Cohort, settings: Settings) -> None:
        self.settings = settings
        self.everyone = np.arange(len(cohort))
        self.scopes = {measure.name: measure.scope(cohort, settings) for measure in MEASURES}
        applicable = sum(BIT[name] * scope.applies for name, scope in self.scopes.items())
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
        """The same works at the same prices, less those found done, on the blocks of a fit."""
        fitted = copy(self)
        fitted.applicable = self.applicable & ~with_clashes(done)
        fitted.safety = self.safety & ~done
        fitted._start_from(
            replace(cohort, blocks=self.after_works(self.everyone, done, cohort.blocks)), done
        )
        fitted.safety = fitted.safety | fitted._warming_substation()
        return fitted

    def _warming_substation(self) -> Selection:
        """Where measured rooms imply one that is too cold, a substation that warms it is due."""
        inputs, limit_c = self.cohort.inputs, self.settings.limits.t_room_min_c
        if not inputs.stated.t_room_measured_c.given.any():
            return np.zeros_like(self.safety)
        substation = self.applicable & MAY_WARM * inputs.stated.t_room_measured_c.given
        t_cold_c, t_then_c = self.t_room_min_c(
            self.everyone, np.array([0 * substation, substation])
        )
        return substation * (t_then_c > t_cold_c + _WARMING_K) * (t_cold_c < limit_c - _WARMING_K)

    def _start_from(self, cohort: Cohort, done: Selection) -> None:
        self.cohort, self.done = cohort, done
        # Seven digits are ample for a season's heat, and take half the time of sixteen.
        self._blocks = cohort.blocks.single_precision()
        # Sorted, and ending in a key above all others, so that every search lands on an entry.
        self._known_keys = np.array([np.iinfo(np.int64).max])
        self._known_places = np.zeros(1, dtype=np.intp)
        # For each place, a run's figures, and then its bill and its lifetime cost.
        self._known = np.zeros((_FIGURES + 2, 1))

    @property
    def today(self) -> Outcome:
        return self.outcome(self.everyone, np.zeros_like(self.applicable))

    def outcome(self, building: Index, chosen: Selection) -> Outcome:
        places = self._places(building, chosen)
        return _outcome(self._known[:-2].take(places, axis=1))

    def _places(self, building: Index, chosen: Selection) -> Index:
        """Where the season with these works is kept. No run is made twice."""
        keys = building << len(BIT) | chosen
        found = np.searchsorted(self._known_keys, keys)
        places, unknown = self._known_places[found], self._known_keys[found] != keys
        if unknown.any():
            # Sorting finds the distinct ones many times faster than `np.unique` does.
            missing = np.sort(keys[unknown])
            missing = missing[np.diff(missing, prepend=-1) != 0]
            places[unknown] = self._known.shape[1] + np.searchsorted(missing, keys[unknown])
            self._learn(missing)
        return places

    def saved(self, building: Index, before: Selection, after: Selection) -> Energy:
        return self.outcome(building, before).energy - self.outcome(building, after).energy

    def _learn(self, keys: Selection) -> None:
        building, chosen = keys >> len(BIT), keys & (1 << len(BIT)) - 1
        outcomes = self._run(building, chosen)
        # Whole kWh, so that the parts of a package add up to it exactly as printed.
        outcomes[: len(USES)] = outcomes[: len(USES)].round()
        bill = _outcome(outcomes).energy.bill(self.settings.money, self.heat_price_kwh[building])
        bills = bill * money.growing_worth(self.settings.money)
        outcomes = np.vstack([outcomes, bill, self.costs.present(building, chosen) + bills])
        before, places = np.searchsorted(self._known_keys, keys), np.arange(len(keys))
        self._known_keys = np.insert(self._known_keys, before, keys)
        self._known_places = np.insert(self._known_places, before, self._known.shape[1] + places)
        self._known = np.hstack([self._known, outcomes])

    def adjusted_heat_kwh(
        self, building: Index, chosen: Selection, adjust: Adjustment, rough: bool = False
    ) -> Array:
        """The season's heat, were the building other than it is before the works.

        A rough run takes half the time, and serves only to compare with another rough one.
        A nozzle is sized in the design cold, which a rough run lacks, so that run is always full.
        """
        is_rough = rough & (chosen & BIT["node_adjustment"] == 0)
        heat_kwh = np.empty(len(building))
        for kind in (True, False):
            runs = np.flatnonzero(is_rough == kind)

            def adjusted(blocks: Blocks, own: Index, runs: Index = runs) -> Blocks:
                return adjust(blocks, runs[own])

            figures = self._run(building[runs], chosen[runs], adjusted, kind)
            heat_kwh[runs] = _outcome(figures).heat_kwh
        return heat_kwh

    def after_works(
        self, building: Index, chosen: Selection, blocks: Blocks | None = None
    ) -> Blocks:
        if blocks is None:
            blocks = self.cohort.blocks.take(building)
        anywhere = int(np.bitwise_or.reduce(chosen))
        for name, scope in self.scopes.items():
            if anywhere & BIT[name]:
                blocks = scope.change(blocks, building, chosen & BIT[name] != 0)
        return blocks

    def _run(
        self,
        building: Index,
        chosen: Selection,
        adjust: Adjustment | None = None,
        rough: bool = False,
    ) -> Array:
        results = np.empty((_FIGURES, len(building)))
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
        places = self._places(building, chosen)
        return self._known[-2, places]

    def lifetime_cost(self, building: Index, chosen: Selection) -> Array:
        """Present value of the works and the bills together. A set's NPV is the fall in this."""
        places = self._places(building, chosen)
        return self._known[-1, places]

    def t_room_min_c(self, building: Index, chosen: Selection) -> Array:
        places = self._places(building, chosen)
        return self._known[len(USES), places]

    def t_return_excess_k(self, building: Index, chosen: Selection) -> Array:
        places = self._places(building, chosen)
        return self._known[_FIGURES - 1, places]

    def appraise(self, building: Index, before: Selection, after: Selection) -> money.Appraisal:
        """The step from one set to a larger one, for its owners. The arguments have one axis."""
        return money.appraise(
            self.saved(building, before, after),
            self.costs.outlay(building, after) - self.costs.outlay(building, before),
            self.costs.upkeep(building, after & ~before),
            self.settings.money,
            self.heat_price_kwh[building],
        )
