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
    names_in,
    with_clashes,
    with_measure,
    without_measure,
    without_replaced,
)

NO_PACKAGE = "none"
# For a return that is too hot; the cheaper one first.
RETURN_REMEDIES = ("node_adjustment", "weather_control")

_MOST_SEARCH_ROUNDS = 12
# Assumed: in no other company does a measure save more than this many times what it does in those.
_MOST_SYNERGY = 1.5
# One measure at a time would miss what pays only together. Insulation needs controls. Valves
# in use overheat an elevator's return, unless insulation lets its nozzle be made smaller.
_CONTROLS = names_in(CONTROLS & DEEP_RETROFIT & ~SAFETY)
_CONTROL_BUNDLES = (
    ("weather_control",),
    ("allocators", "node_adjustment", "balancing"),
    (*_CONTROLS, "allocators"),
)
# These hardly touch the heating, so every bundle has those that the first two starts have.
_SERVICES = bits_of(["circulation", "lighting"])
_RANKS = {one.name: one.bundle_rank for one in MEASURES if one.bundle_rank}
_ENVELOPE_BUNDLES = [
    [name for name, rank in _RANKS.items() if rank <= most] for most in sorted({*_RANKS.values()})
]
# A room that is already too cold may get this much colder: less than the model can tell.
_COMFORT_SLACK_K = 0.1
# A return that is already too hot may get this much hotter: less than a meter's sensor can tell.
_RETURN_SLACK_K = 0.3
# Assumed: a measure helps if it saves this share of today's heat, or warms a cool room this much.
_HELPFUL_SHARE, _HELPFUL_K = 0.01, 0.5


@dataclass(frozen=True)
class Packages:
    # By name. An empty set means that the building has no such package.
    chosen: dict[str, Selection]
    recommended: NDArray[Any]

    @property
    def in_view(self) -> Selection:
        """The measures that are recommended, or that the client has chosen."""
        best, safety = self.chosen["best_npv"], self.chosen["safety"]
        return np.where(best, best, safety) | self.chosen["chosen"]

    @property
    def shown(self) -> NDArray[Any]:
        """The package that pictures of "after" are drawn for; the deep one where nothing pays."""
        return np.where(self.recommended == NO_PACKAGE, "deep", self.recommended)


def choose_packages(scenarios: Scenarios) -> Packages:
    safety = scenarios.safety
    alone = np.array([with_measure(safety, name, scenarios.applicable) for name in BIT])
    quick = _quick_wins(scenarios, safety, alone)
    deep = _deep_retrofit(scenarios)
    best = _best_npv(
        scenarios,
        safety,
        np.vstack([safety, quick, deep, alone]),
        _promising(scenarios, alone, deep),
    )
    chosen = {"quick_wins": quick, "best_npv": best, "deep": deep}
    return Packages(
        {"safety": safety}
        | {name: np.where(bits == safety, 0, bits) for name, bits in chosen.items()}
        | {"chosen": _of_the_client(scenarios)},
        recommended=np.select([best != safety, safety != 0], ["best_npv", "safety"], NO_PACKAGE),
    )


def best_package(scenarios: Scenarios, near: Selection) -> Selection:
    """The set with the highest NPV that a search finds from a set that is nearly the best."""
    safety = scenarios.safety
    return _best_npv(scenarios, safety, np.array([near, safety]), scenarios.applicable)


def asked_for(cohort: Cohort) -> Selection:
    listed = cohort.inputs.stated.chosen_measures.values
    return np.array([bits_of(names.split(";")) if names else 0 for names in listed], dtype=np.int64)


def _of_the_client(scenarios: Scenarios) -> Selection:
    """What was asked for and can be built; of two that clash, the later. Nothing is added."""
    wanted = asked_for(scenarios.cohort) & scenarios.applicable
    for name in reversed(names_in(int(np.bitwise_or.reduce(wanted)))):
        wanted = wanted & ~(with_clashes(wanted & BIT[name]) & ~BIT[name])
    return without_replaced(wanted)


def _quick_wins(scenarios: Scenarios, safety: Selection, alone: Selection) -> Selection:
    """Fastest payback first, each kept only if it still pays quickly on top of those before it."""
    limit_years = scenarios.settings.money.quick_payback_years
    payback_years = np.nan_to_num(_step_payback_years(scenarios, safety, alone), nan=np.inf)
    chosen = safety
    for position in np.argsort(payback_years, axis=0, kind="stable"):
        quick = payback_years[position, scenarios.everyone] <= limit_years
        if not quick.any():
            break
        trial = chosen
        for one in set(position[quick].tolist()):
            added = with_measure(chosen, MEASURES[one].name, scenarios.applicable)
            trial = np.where(quick & (position == one) & (chosen & ~added == 0), added, trial)
        pays = _step_payback_years(scenarios, chosen, trial) <= limit_years
        chosen = np.where(pays & is_sound(scenarios, safety, trial), trial, chosen)
    return chosen


def _step_payback_years(scenarios: Scenarios, before: Selection, after: Selection) -> Array:
    everyone, added = scenarios.everyone, after & ~before
    saving = scenarios.bill(everyone, before) - scenarios.bill(everyone, after)
    own_cost = scenarios.costs.own(everyone, before | after) - scenarios.costs.own(everyone, before)
    return money.simple_payback_years(own_cost, saving - scenarios.costs.upkeep(everyone, added))


def _deep_retrofit(scenarios: Scenarios) -> Selection:
    """The envelope to the norm, and full controls. Others join where they pay, or do any good."""
    add = partial(with_measure, applicable=scenarios.applicable)
    chosen = reduce(add, names_in(DEEP_RETROFIT), scenarios.safety)
    everyone = scenarios.everyone
    for measure in (one for one in MEASURES if one.in_deep_retrofit.startswith("if")):
        variants = np.array([chosen, add(chosen, measure.name)])
        worthwhile = np.diff(scenarios.lifetime_cost(everyone, variants), axis=0)[0] < 0
        if measure.in_deep_retrofit == "if_it_helps":
            outcome = scenarios.outcome(everyone, variants)
            worthwhile |= (
                -np.diff(outcome.heat_kwh, axis=0)[0] > _HELPFUL_SHARE * scenarios.today.heat_kwh
            )
            t_cold_c, t_then_c = np.minimum(
                outcome.t_room_min_c, scenarios.cohort.inputs.t_indoor_c
            )
            worthwhile |= t_then_c - t_cold_c > _HELPFUL_K
        chosen = np.where(worthwhile, variants[1], chosen)
    return chosen


def _promising(scenarios: Scenarios, alone: Selection, deep: Selection) -> Selection:
    """The measures that come within sight of paying, alone or as a step of the deep retrofit."""
    everyone, bits = scenarios.everyone, np.array(list(BIT.values()))[:, None]
    needed = np.array(list(REQUIRES.values()))[:, None] & scenarios.applicable
    # One that is no part of the deep retrofit is tried in place of what it rules out.
    instead = np.array([with_measure(deep, name, scenarios.applicable) for name in BIT])
    step = np.where(deep & bits, deep & (2 * bits - 1), instead)
    after = np.array([alone, step])
    before = np.array([np.where(alone & bits, scenarios.safety | needed, alone), step & ~bits])
    saved = scenarios.bill(everyone, before) - scenarios.bill(everyone, after)
    worth = saved.max(axis=0) * money.growing_worth(scenarios.settings.money)
    pays = _MOST_SYNERGY * worth > scenarios.costs.present(everyone, bits)
    # What a smaller nozzle saves depends wholly on the other works.
    return np.bitwise_or.reduce(bits * pays) | BIT["node_adjustment"]


def _best_npv(
    scenarios: Scenarios, safety: Selection, starts: Selection, promising: Selection
) -> Selection:
    """Climb from the best start, adding or dropping measures for as long as the NPV rises."""

    def add(bits: Selection, name: str) -> Selection:
        return np.where(promising & BIT[name], with_measure(bits, name, scenarios.applicable), bits)

    services = np.bitwise_or.reduce(starts[:2]) & _SERVICES
    bundles = [
        reduce(add, (*controls, *envelope), safety | services)
        for controls in _CONTROL_BUNDLES
        for envelope in _ENVELOPE_BUNDLES
    ]
    bundles.append(
        reduce(add, ("node_adjustment", "balancing", *_ENVELOPE_BUNDLES[0]), safety | services)
    )
    chosen = _cheapest(scenarios, safety, np.vstack([starts, *bundles]))
    for _ in range(_MOST_SEARCH_ROUNDS):
        better = _cheapest(scenarios, safety, _neighbours(scenarios, chosen, add))
        if (better == chosen).all():
            break
        chosen = better
    return chosen


def _neighbours(
    scenarios: Scenarios, chosen: Selection, add: Callable[[Selection, str], Selection]
) -> Selection:
    """The set itself; with each measure switched; all good switches; the other control.

    The good switches come with a remedy, if they overheat the return.
    """
    everyone = scenarios.everyone

    def switched(bits: Selection, name: str) -> Selection:
        return np.where(
            chosen & BIT[name], without_measure(bits, name, scenarios.applicable), add(bits, name)
        )

    single = np.array([switched(chosen, name) for name in BIT])
    gains = scenarios.lifetime_cost(everyone, single) < scenarios.lifetime_cost(everyone, chosen)
    hot = (gains & overheats_return(scenarios, single)).any(axis=0)
    together = chosen
    for name, gain in zip(BIT, gains, strict=True):
        if gain.any():
            together = np.where(gain, switched(together, name), together)
    swapped = reduce(switched, _CONTROLS, chosen)
    remedied = [
        np.where(hot, with_measure(together, name, scenarios.applicable), chosen)
        for name in RETURN_REMEDIES
    ]
    # Valves may pay only with billing by use, and balancing only with a smaller nozzle.
    billed = np.where(swapped & BIT["trv"], add(swapped, "allocators"), swapped)
    balanced = with_measure(add(chosen, "node_adjustment"), "balancing", scenarios.applicable)
    return np.vstack([chosen, single, together, swapped, billed, balanced, *remedied])


def _cheapest(scenarios: Scenarios, safety: Selection, candidates: Selection) -> Selection:
    lifetime_cost = scenarios.lifetime_cost(scenarios.everyone, candidates)
    allowed = np.where(is_sound(scenarios, safety, candidates), lifetime_cost, np.inf)
    return candidates[np.argmin(allowed, axis=0), scenarios.everyone]


def is_sound(scenarios: Scenarios, safety: Selection, chosen: Selection) -> Mask:
    """No package may earn its saving by leaving a room too cold, or the return too hot."""
    today_c = scenarios.t_room_min_c(scenarios.everyone, safety)
    least_c = np.minimum(today_c - _COMFORT_SLACK_K, scenarios.settings.limits.t_room_min_c)
    warm = scenarios.t_room_min_c(scenarios.everyone, chosen) >= least_c
    return warm & ~overheats_return(scenarios, chosen) & (chosen & safety == safety)


def overheats_return(
    scenarios: Scenarios, chosen: Selection, building: Index | None = None
) -> Mask:
    """True where the works take the return past what the network allows, or further past it."""
    building = scenarios.everyone if building is None else building
    today_k = scenarios.t_return_excess_k(building, scenarios.safety[building])
    most_k = np.maximum(scenarios.allowed_return_excess_k[building], today_k + _RETURN_SLACK_K)
    return scenarios.t_return_excess_k(building, chosen) > most_k
