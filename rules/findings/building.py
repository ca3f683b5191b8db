"""The building as a whole: its status, and its envelope against the norm."""

from collections.abc import Iterator

import numpy as np

from rules.findings.finding import Facts, Finding, Place
from rules.retrofit.measures.envelope import MEASURE_FOR_ELEMENT, below_norm
from rules.retrofit.packages import asked_for
from rules.retrofit.selection import (
    BIT,
    REQUIRES,
    bits_of,
    names_in,
    with_clashes,
)

# Assumed: a shortfall within this share of the norm is within what an estimate can tell.
_NEARLY_COMPLIES = 0.7
# Assumed: tariffs within one list's countries differ by less.
_ODD_PRICE_RATIO = 5.0
_CHILL_K = 0.5  # assumed


def status(facts: Facts) -> Iterator[Finding]:
    inputs = facts.cohort.inputs
    for building in np.flatnonzero(inputs.condemned).tolist():
        yield Finding(building, "condemned", "critical", 1, 0, "", ("structural_survey",))
    for building in np.flatnonzero(inputs.non_residential).tolist():
        yield Finding(building, "non_residential", "warning", 1, 0, "", ("check_use",))


def odd_heat_price(facts: Facts) -> Iterator[Finding]:
    """A building's own tariff that is probably in another currency or unit."""
    money, own = facts.settings.money, facts.cohort.inputs.heat_price
    odd = (own > _ODD_PRICE_RATIO * money.heat_price) | (own < money.heat_price / _ODD_PRICE_RATIO)
    for at in np.flatnonzero(odd).tolist():
        unit = f"{money.currency}/{money.heat_price_unit}"
        yield Finding(
            at, "odd_heat_price", "warning", own[at], money.heat_price, unit, ("check_price",)
        )


def chosen_package(facts: Facts) -> Iterator[Finding]:
    """What was left out of the client's package, and what it lacks."""
    scenarios = facts.scenarios
    asked, chosen = asked_for(facts.cohort), facts.packages.chosen["chosen"]
    for at in np.flatnonzero(asked).tolist():
        have, applicable = int(chosen[at]), int(scenarios.applicable[at])
        if left_out := names_in(int(asked[at]) & ~have):
            details = {"measures": left_out}
            yield Finding(
                at,
                "chosen_package",
                "warning",
                len(left_out),
                0,
                "",
                ("check_choice",),
                case="left_out",
                details=details,
            )
        needed = int(scenarios.safety[at]) | bits_of(
            other for name in names_in(have) for other in names_in(REQUIRES[name])
        )
        # Two-pipe risers bring their own valves.
        ruled_out = int(with_clashes(chosen[at : at + 1])[0])
        if have and (lacking := names_in(needed & applicable & ~ruled_out)):
            yield Finding(
                at,
                "chosen_package",
                "warning",
                len(lacking),
                0,
                "",
                lacking,
                case="lacks",
                details={"measures": lacking},
            )


def chilling_choice(facts: Facts) -> Iterator[Finding]:
    scenarios, chosen = facts.scenarios, facts.packages.chosen["chosen"]
    t_room_c, limit_c = (
        scenarios.t_room_min_c(scenarios.everyone, chosen),
        facts.settings.limits.t_room_min_c,
    )
    chills = t_room_c < np.minimum(limit_c, scenarios.today.t_room_min_c - _CHILL_K)
    for at in np.flatnonzero(chills).tolist():
        remedies = ("check_choice",)
        yield Finding(
            at, "chosen_package", "warning", t_room_c[at], limit_c, "°C", remedies, case="chills"
        )


def envelope_below_norm(facts: Facts) -> Iterator[Finding]:
    inputs = facts.cohort.inputs
    standard = facts.settings.norms.envelope_norm.title
    for element, measure in MEASURE_FOR_ELEMENT.items():
        resistance = (1 / facts.cohort.blocks.u_w_m2k(element)).tolist()
        required = inputs.required_m2k_w[element].tolist()
        given = inputs.stated.columns[f"{element}_u"].given.tolist()
        done = facts.scenarios.done & BIT[measure] != 0
        for building in np.flatnonzero(
            below_norm(facts.cohort, element, facts.settings) & ~done
        ).tolist():
            yield Finding(
                building,
                "envelope_below_norm",
                "info"
                if resistance[building] > _NEARLY_COMPLIES * required[building]
                else "warning",
                resistance[building],
                required[building],
                "m²·K/W",
                (measure,),
                Place(element=element),
                case="given" if given[building] else "estimated",
                details={"standard": standard},
            )
