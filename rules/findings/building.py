"""The building as a whole: its status, and its envelope against the norm."""

from collections.abc import Iterator

import numpy as np

from rules.findings.finding import Facts, Finding, Place
from rules.retrofit.measures.envelope import MEASURE_FOR_ELEMENT, below_norm
from rules.retrofit.packages import asked_for
from rules.retrofit.selection import (
    BIT,
    REQUIRES,
    has_any,
    names_in,
    with_clashes,
)

# Assumed: a resistance above this share of the norm is within the error of an estimate.
_NEARLY_COMPLIES = 0.7
# Assumed: tariffs within one list's countries differ by less.
_ODD_PRICE_RATIO = 5.0
# Assumed: residents notice a room that gets this much colder.
_CHILL_K = 0.5


def status(facts: Facts) -> Iterator[Finding]:
    """Find the buildings that the inventory marks as condemned or as non-residential."""
    inputs = facts.cohort.inputs
    for building in np.flatnonzero(inputs.condemned).tolist():
        yield Finding(building, "condemned", "critical", 1, 0, "", ("structural_survey",))
    for building in np.flatnonzero(inputs.non_residential).tolist():
        yield Finding(building, "non_residential", "warning", 1, 0, "", ("check_use",))


def odd_heat_price(facts: Facts) -> Iterator[Finding]:
    """Find a building's own tariff that is probably in another currency or unit."""
    money, own = facts.settings.money, facts.cohort.inputs.heat_price
    odd = (own > _ODD_PRICE_RATIO * money.heat_price) | (own < money.heat_price / _ODD_PRICE_RATIO)
    for at in np.flatnonzero(odd).tolist():
        unit = f"{money.currency}/{money.heat_price_unit}"
        yield Finding(
            at, "odd_heat_price", "warning", own[at], money.heat_price, unit, ("check_price",)
        )


def chosen_package(facts: Facts) -> Iterator[Finding]:
    """Find what had to be left out of the client's package, and what that package lacks."""
    scenarios = facts.scenarios
    asked, chosen = asked_for(facts.cohort), facts.packages.chosen["chosen"]
    for building in np.flatnonzero(asked).tolist():
        built = int(chosen[building])
        if left_out := names_in(int(asked[building]) & ~built):
            yield _about_measures(building, "left_out", left_out, remedies=("check_choice",))
        needed = int(scenarios.safety[building])
        for name in names_in(built):
            needed |= REQUIRES[name] & int(scenarios.applicable[building])
        # A prerequisite is not needed where the package rules it out: two-pipe risers, for
        # example, bring their own valves.
        built_or_ruled_out = with_clashes(np.array([built])).item()
        lacking = names_in(needed & ~built_or_ruled_out)
        if built and lacking:
            yield _about_measures(building, "lacks", lacking, remedies=lacking)


def _about_measures(
    building: int, case: str, measures: tuple[str, ...], remedies: tuple[str, ...]
) -> Finding:
    details = {"measures": measures}
    count = len(measures)
    return Finding(
        building, "chosen_package", "warning", count, 0, "", remedies, case=case, details=details
    )


def chilling_choice(facts: Facts) -> Iterator[Finding]:
    """Find a client's package that makes the coldest room colder, and leaves it below the limit."""
    scenarios, chosen = facts.scenarios, facts.packages.chosen["chosen"]
    t_room_c = scenarios.t_room_min_c(scenarios.everyone, chosen)
    limit_c = facts.settings.limits.t_room_min_c
    chills = t_room_c < np.minimum(limit_c, scenarios.today.t_room_min_c - _CHILL_K)
    for at in np.flatnonzero(chills).tolist():
        remedies = ("check_choice",)
        yield Finding(
            at, "chosen_package", "warning", t_room_c[at], limit_c, "°C", remedies, case="chills"
        )


def envelope_below_norm(facts: Facts) -> Iterator[Finding]:
    """Find the walls, windows, roofs and floors whose resistance is below the norm."""
    inputs = facts.cohort.inputs
    standard = facts.settings.norms.envelope_norm.title
    for element, measure in MEASURE_FOR_ELEMENT.items():
        resistance = (1 / facts.cohort.blocks.u_w_m2k(element)).tolist()
        required = inputs.required_m2k_w[element].tolist()
        given = inputs.stated.columns[f"{element}_u"].given.tolist()
        done = has_any(facts.scenarios.done, BIT[measure])
        is_short = below_norm(facts.cohort, element, facts.settings) & ~done
        for building in np.flatnonzero(is_short).tolist():
            nearly_complies = resistance[building] > _NEARLY_COMPLIES * required[building]
            yield Finding(
                building,
                "envelope_below_norm",
                "info" if nearly_complies else "warning",
                resistance[building],
                required[building],
                "m²·K/W",
                (measure,),
                Place(element=element),
                case="given" if given[building] else "estimated",
                details={"standard": standard},
            )
