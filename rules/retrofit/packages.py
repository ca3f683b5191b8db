"""Choosing each building's packages. Every candidate is simulated as a whole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Index, Mask
from rules.cohort import Cohort
from rules.retrofit import money
from rules.retrofit.measures import MEASURES
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import (
    BIT,
    CONTROLS,
    DEEP_RETROFIT,
    REQUIRES,
    SAFETY,
    Selection,
    bits_of,
    has_all,
    has_any,
    names_in,
    union_of,
    with_clashes,
    with_measure,
    without_measure,
    without_replaced,
    works_before,
)

NO_PACKAGE = "none"
# The measures that cool a return that is too hot, the cheaper one first.
RETURN_REMEDIES = ("node_adjustment", "weather_control")

_MOST_SEARCH_ROUNDS = 12
# Assumed: in any package, a measure saves at most this many times the greater of what it saves
# alone and what it saves as a step of the deep retrofit.
_MOST_SYNERGY = 1.5
# A search that adds one measure at a time would miss what pays only together, so it also starts
# from bundles. Insulation needs controls. Valves in use overheat an elevator's return, unless
# insulation lets its nozzle be made smaller.
_CONTROLS = names_in(CONTROLS & DEEP_RETROFIT & ~SAFETY)
_CONTROL_BUNDLES = (
    ("weather_control",),
    ("allocators", "node_adjustment", "balancing"),
    (*_CONTROLS, "allocators"),
)
_RANKS = {measure.name: measure.bundle_rank for measure in MEASURES if measure.bundle_rank}
_ENVELOPE_BUNDLES = [
    [name for name, rank in _RANKS.items() if rank <= most] for most in sorted({*_RANKS.values()})
]
# These hardly touch the heating, so every bundle takes them over from the first two starts.
_SERVICES = bits_of(["circulation", "lighting"])
# A room that is already too cold may get this much colder: less than the model can tell.
_COMFORT_SLACK_K = 0.1
# A return that is already too hot may get this much hotter: less than a meter's sensor can tell.
_RETURN_SLACK_K = 0.3
# Assumed: a measure helps if it saves this share of today's heat, or warms a cool room this much.
_HELPFUL_SHARE, _HELPFUL_K = 0.01, 0.5


@dataclass(frozen=True)
class Packages:
    """The packages of a cohort's buildings, and the name of the one that each is recommended."""

    # By the package's name. An empty set means that the building has no such package.
    chosen: dict[str, Selection]
    recommended: NDArray[Any]

    @property
    def proposed(self) -> Selection:
        """The measures that are recommended, or that the client has chosen."""
        best, safety = self.chosen["best_npv"], self.chosen["safety"]
        return np.where(best != 0, best, safety) | self.chosen["chosen"]

    @property
    def shown(self) -> NDArray[Any]:
        """The package that pictures of "after" are drawn for; the deep one where nothing pays."""
        return np.where(self.recommended == NO_PACKAGE, "deep", self.recommended)


def choose_packages(scenarios: Scenarios) -> Packages:
    """Find every building's packages. One that holds only the safety fixes is left empty."""
    safety = scenarios.safety
    # Measures × buildings: each measure with its prerequisites and the safety fixes.
    alone = np.array([with_measure(safety, name, scenarios.applicable) for name in BIT])
    quick = _quick_wins(scenarios, alone)
    deep = _deep_retrofit(scenarios)
    starts = np.vstack([safety, quick, deep, alone])
    best = _best_npv(scenarios, starts, _promising(scenarios, alone, deep))
    found = {"quick_wins": quick, "best_npv": best, "deep": deep}
    return Packages(
        {"safety": safety}
        | {name: np.where(works == safety, 0, works) for name, works in found.items()}
        | {"chosen": _clients_package(scenarios)},
        recommended=np.select([best != safety, safety != 0], ["best_npv", "safety"], NO_PACKAGE),
    )


def best_package(scenarios: Scenarios, near: Selection) -> Selection:
    """Return the set with the highest NPV that a search finds from a set that is nearly best."""
    return _best_npv(scenarios, np.array([near, scenarios.safety]), scenarios.applicable)


def asked_for(cohort: Cohort) -> Selection:
    """Return the measures that each building lists in `chosen_measures`."""
    listed = cohort.inputs.stated.chosen_measures.values
    return np.array([bits_of(names.split(";")) if names else 0 for names in listed], dtype=np.int64)


def _clients_package(scenarios: Scenarios) -> Selection:
    """Return what the client asked for and can be built, with nothing added.

    Of two measures that clash, the one that is later in the order of works stays.
    """
    wanted = asked_for(scenarios.cohort) & scenarios.applicable
    for name in reversed(names_in(union_of(wanted))):
        ruled_out = with_clashes(wanted & BIT[name]) & ~BIT[name]
        wanted = wanted & ~ruled_out
    return without_replaced(wanted)


def _quick_wins(scenarios: Scenarios, alone: Selection) -> Selection:
    """Take measures in rising payback, each only if it still pays quickly after those before it."""
    safety, limit_years = scenarios.safety, scenarios.settings.money.quick_payback_years
    payback_years = np.nan_to_num(_step_payback_years(scenarios, safety, alone), nan=np.inf)
    chosen = safety
    # In each turn, every building tries its own next measure.
    for next_measure in np.argsort(payback_years, axis=0, kind="stable"):
        is_quick = payback_years[next_measure, scenarios.everyone] <= limit_years
        if not is_quick.any():
            break
        trial = chosen
        for position in set(next_measure[is_quick].tolist()):
            added = with_measure(chosen, MEASURES[position].name, scenarios.applicable)
            removes_nothing = has_all(added, chosen)
            trial = np.where(is_quick & (next_measure == position) & removes_nothing, added, trial)
        pays = _step_payback_years(scenarios, chosen, trial) <= limit_years
        chosen = np.where(pays & is_sound(scenarios, safety, trial), trial, chosen)
    return chosen


def _step_payback_years(scenarios: Scenarios, before: Selection, after: Selection) -> Array:
    """Return the owners' simple payback of the step from one set of measures to another."""
    everyone, added = scenarios.everyone, after & ~before
    saving = scenarios.bill(everyone, before) - scenarios.bill(everyone, after)
    own_cost = scenarios.costs.own(everyone, before | after) - scenarios.costs.own(everyone, before)
    return money.simple_payback_years(own_cost, saving - scenarios.costs.upkeep(everyone, added))


def _deep_retrofit(scenarios: Scenarios) -> Selection:
    """Return the envelope to the norm with full controls, and other measures that pay or help."""
    add = partial(with_measure, applicable=scenarios.applicable)
    chosen = reduce(add, names_in(DEEP_RETROFIT), scenarios.safety)
    for measure in MEASURES:
        if measure.in_deep_retrofit in ("always", "never"):
            continue
        extended = add(chosen, measure.name)
        both = np.array([chosen, extended])
        cost_without, cost_with = scenarios.lifetime_cost(scenarios.everyone, both)
        worthwhile = cost_with < cost_without
        if measure.in_deep_retrofit == "if_it_helps":
            worthwhile |= _helps(scenarios, both)
        chosen = np.where(worthwhile, extended, chosen)
    return chosen


def _helps(scenarios: Scenarios, before_and_after: Selection) -> Mask:
    """Tell where a step saves a noticeable share of the heat, or warms a room that is cool."""
    outcome = scenarios.outcome(scenarios.everyone, before_and_after)
    before_kwh, after_kwh = outcome.heat_kwh
    # Warmth above the set point is no help.
    before_c, after_c = np.minimum(outcome.t_room_min_c, scenarios.cohort.inputs.t_indoor_c)
    saves = before_kwh - after_kwh > _HELPFUL_SHARE * scenarios.today.heat_kwh
    return saves | (after_c - before_c > _HELPFUL_K)


def _promising(scenarios: Scenarios, alone: Selection, deep: Selection) -> Selection:
    """Return the measures that nearly pay, alone or as a step of the deep retrofit.

    The search for the best NPV tries only these. The arrays here are measures × buildings.
    """
    everyone, applicable = scenarios.everyone, scenarios.applicable
    measure = np.array(list(BIT.values()))[:, None]
    prerequisites = np.array(list(REQUIRES.values()))[:, None] & applicable
    before_alone = np.where(has_any(alone, measure), scenarios.safety | prerequisites, alone)

    deep_so_far = works_before(deep, measure) | measure
    # A measure that is no part of the deep retrofit is tried in place of what it rules out.
    swapped_in = np.array([with_measure(deep, name, applicable) for name in BIT])
    after_step = np.where(has_any(deep, measure), deep_so_far, swapped_in)
    before_step = after_step & ~measure

    bills_before = scenarios.bill(everyone, np.array([before_alone, before_step]))
    bills_after = scenarios.bill(everyone, np.array([alone, after_step]))
    best_saving = (bills_before - bills_after).max(axis=0)
    present_saving = best_saving * money.present_value_factor(scenarios.settings.money)
    may_pay = _MOST_SYNERGY * present_saving > scenarios.costs.present(everyone, measure)
    # What a smaller nozzle saves depends wholly on the other works.
    return np.bitwise_or.reduce(np.where(may_pay, measure, 0)) | BIT["node_adjustment"]


def _best_npv(scenarios: Scenarios, starts: Selection, promising: Selection) -> Selection:
    """Climb from the best start, adding or dropping measures for as long as the NPV rises."""

    def add(works: Selection, name: str) -> Selection:
        added = with_measure(works, name, scenarios.applicable)
        return np.where(has_any(promising, BIT[name]), added, works)

    base = scenarios.safety | ((starts[0] | starts[1]) & _SERVICES)
    bundles = [
        reduce(add, (*controls, *envelope), base)
        for controls in _CONTROL_BUNDLES
        for envelope in _ENVELOPE_BUNDLES
    ]
    bundles.append(reduce(add, ("node_adjustment", "balancing", *_ENVELOPE_BUNDLES[0]), base))
    chosen = _cheapest(scenarios, np.vstack([starts, *bundles]))
    for _ in range(_MOST_SEARCH_ROUNDS):
        better = _cheapest(scenarios, _neighbours(scenarios, chosen, add))
        if (better == chosen).all():
            break
        chosen = better
    return chosen


def _neighbours(
    scenarios: Scenarios, chosen: Selection, add: Callable[[Selection, str], Selection]
) -> Selection:
    """Return the sets that the search tries next, as candidates × buildings.

    To switch a measure is to drop it if `chosen` has it, and else to add it.
    """
    everyone, applicable = scenarios.everyone, scenarios.applicable

    def switched(works: Selection, name: str) -> Selection:
        dropped = without_measure(works, name, applicable)
        return np.where(has_any(chosen, BIT[name]), dropped, add(works, name))

    single_switches = np.array([switched(chosen, name) for name in BIT])
    cost_after = scenarios.lifetime_cost(everyone, single_switches)
    pays = cost_after < scenarios.lifetime_cost(everyone, chosen)
    all_that_pay = chosen
    for name, switch_pays in zip(BIT, pays, strict=True):
        if switch_pays.any():
            all_that_pay = np.where(switch_pays, switched(all_that_pay, name), all_that_pay)
    needs_remedy = (pays & overheats_return(scenarios, single_switches)).any(axis=0)
    with_remedies = [
        np.where(needs_remedy, with_measure(all_that_pay, name, applicable), chosen)
        for name in RETURN_REMEDIES
    ]
    other_controls = reduce(switched, _CONTROLS, chosen)
    # Valves may pay only with billing by use, and balancing only with a smaller nozzle.
    has_valves = has_any(other_controls, BIT["trv"])
    billed = np.where(has_valves, add(other_controls, "allocators"), other_controls)
    balanced = with_measure(add(chosen, "node_adjustment"), "balancing", applicable)
    return np.vstack(
        [chosen, single_switches, all_that_pay, other_controls, billed, balanced, *with_remedies]
    )


def _cheapest(scenarios: Scenarios, candidates: Selection) -> Selection:
    """Return each building's sound candidate of the least lifetime cost, or the highest NPV."""
    lifetime_cost = scenarios.lifetime_cost(scenarios.everyone, candidates)
    allowed = np.where(is_sound(scenarios, scenarios.safety, candidates), lifetime_cost, np.inf)
    return candidates[np.argmin(allowed, axis=0), scenarios.everyone]


def is_sound(scenarios: Scenarios, safety: Selection, chosen: Selection) -> Mask:
    """Tell which sets hold the safety fixes, and keep the rooms warm and the return cool.

    No package may earn its saving by leaving a room too cold, or the return too hot.
    """
    today_c = scenarios.t_room_min_c(scenarios.everyone, safety)
    least_c = np.minimum(today_c - _COMFORT_SLACK_K, scenarios.settings.limits.t_room_min_c)
    is_warm = scenarios.t_room_min_c(scenarios.everyone, chosen) >= least_c
    return is_warm & ~overheats_return(scenarios, chosen) & has_all(chosen, safety)


def overheats_return(
    scenarios: Scenarios, chosen: Selection, building: Index | None = None
) -> Mask:
    """Tell where the works take the return past what the network allows, or further past it."""
    building = scenarios.everyone if building is None else building
    today_k = scenarios.t_return_excess_k(building, scenarios.safety[building])
    most_k = np.maximum(scenarios.allowed_return_excess_k[building], today_k + _RETURN_SLACK_K)
    return scenarios.t_return_excess_k(building, chosen) > most_k
