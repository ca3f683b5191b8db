"""Faults of the risers themselves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from physics.year import simulate
from rules.findings.finding import Facts, Finding, Place, WorstRoom
from rules.retrofit.packages import RETURN_REMEDIES, overheats_return
from rules.sizing import required_nominal_w


def valves_without_bypass(facts: Facts) -> Iterator[Finding]:
    """Find valves on risers without bypasses. The value is the riser's flow share at a valve."""
    cohort, with_bypass = facts.cohort, facts.settings.works.most_valved_flow_share
    for building in np.flatnonzero(
        cohort.inputs.has_valves & cohort.inputs.lacks_bypasses
    ).tolist():
        place = Place(floors=tuple(range(1, len(cohort.section_w) + 1)))
        yield Finding(
            building,
            "valves_without_bypass",
            "critical",
            1.0,
            with_bypass,
            "",
            ("bypasses",),
            place,
        )


def high_return(facts: Facts) -> Iterator[Finding]:
    """Find one-pipe systems whose closed valves send hot water back through the bypasses."""
    blocks = facts.cohort.blocks
    valved = np.flatnonzero(blocks.has_valves & ~blocks.two_pipe)
    if not valved.size:
        return
    wide_open = simulate(replace(blocks.take(valved), has_valves=np.zeros(valved.size, dtype=bool)))
    t_return_c = facts.today.t_return_c[:, valved]
    rise_k = t_return_c - wide_open.t_return_c
    limit_k = facts.settings.limits.return_rise_k
    for position in np.flatnonzero(rise_k.max(axis=0) > limit_k).tolist():
        building, column = int(valved[position]), rise_k[:, position].argmax()
        yield Finding(
            building,
            "high_return",
            "warning",
            rise_k[column, position],
            limit_k,
            "K",
            ("return_limiters", *facts.applicable(building, "weather_control", "two_pipe")),
            Place(t_outdoor_c=blocks.weather.t_outdoor_c[column, building]),
            details={"t_return_c": t_return_c[column, position]},
        )


def return_over_schedule(facts: Facts) -> Iterator[Finding]:
    """Find a return above what the network allows: today, or with the client's package."""
    scenarios, chosen = facts.scenarios, facts.packages.chosen["chosen"]
    allowed_k = scenarios.allowed_return_excess_k
    today_k, chosen_k = scenarios.t_return_excess_k(
        scenarios.everyone, np.array([np.zeros_like(chosen), chosen])
    )
    cases = {
        "schedule": (today_k > allowed_k, today_k),
        "chosen": ((chosen != 0) & overheats_return(scenarios, chosen), chosen_k),
    }
    for case, (too_hot, excess_k) in cases.items():
        for at in np.flatnonzero(too_hot).tolist():
            remedies = facts.helpful(at, *RETURN_REMEDIES) or ("return_limiters",)
            yield Finding(
                at, "high_return", "warning", excess_k[at], allowed_k[at], "K", remedies, case=case
            )


def undersized_radiators(facts: Facts) -> Iterator[Finding]:
    """Find surveyed radiators that are too small. Estimated ones are sized to fit, and pass."""
    if not facts.cohort.surveyed:
        return
    rooms, limit = facts.cohort.blocks.rooms, facts.settings.limits.undersized_share
    required_w = required_nominal_w(facts.today)
    has_load = required_w > 0
    share = np.where(has_load, rooms.nominal_w / np.where(has_load, required_w, 1), np.inf)
    worst = WorstRoom.of(-share[:, None])
    least_share, floor = worst.pick(share), worst.pick(rooms.floor)
    for building, place in worst.places(facts, share < limit):
        # Where no radiator would be large enough, the water is at fault.
        starved = least_share[building] == 0
        yield Finding(
            building,
            "undersized_radiators",
            "warning",
            100 * least_share[building],
            100 * limit,
            "%",
            ("restore_flow",)
            if starved
            else ("add_sections", *facts.applicable(building, "walls")),
            place,
            case="starved" if starved else "small",
            details={"floor": int(floor[building])},
        )
