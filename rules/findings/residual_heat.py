"""Heat that a shut radiator still gives, against what its allocator starts to count."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from physics import residual
from physics.arrays import Array, Index, Mask
from physics.blocks import Blocks, add_up
from rules.findings.finding import Facts, Finding, WorstRoom
from rules.retrofit.selection import bits_of, has_any

_VALVE_WORKS = ("trv", "bypasses")


@dataclass(frozen=True)
class ShutRadiators:
    """Each building's worst radiator, with what the method needs to know of it."""

    worst: WorstRoom
    # Floors × outdoor temperatures × risers × buildings: where an allocator counts residual heat.
    counted: Mask
    residual_w: Array
    threshold_w: Array
    nominal_w: Array
    exponent_n: Array
    height_m: Array
    excess_k: Array
    # What it gives over a season in which it stays shut.
    season_kwh: Array


def shut_radiators(facts: Facts) -> ShutRadiators:
    """Find each building's radiator that gives the most heat with its valve shut."""
    cohort, today = facts.cohort, facts.today
    rooms = cohort.blocks.rooms
    start_k = facts.settings.assumptions.allocator_start_excess_k
    threshold_w = residual.counting_threshold_w(
        rooms.nominal_w,
        rooms.exponent_n,
        np.where(cohort.inputs.allocator == "evaporative", 0, start_k),
    )
    residual_w = today.residual_w
    counted = residual_w > threshold_w[:, None]
    # Any counted radiator ranks above all others. Those get negative ranks, still in their order.
    worst = WorstRoom.of(np.where(counted, residual_w, -1 / (1 + residual_w)))
    season_wh = add_up(residual_w * cohort.blocks.weather.hours[:, None], axis=1)
    return ShutRadiators(
        worst=worst,
        counted=counted,
        residual_w=worst.pick(residual_w),
        threshold_w=worst.pick(threshold_w),
        nominal_w=np.clip(worst.pick(rooms.nominal_w), *residual.NOMINAL_RANGE_W),
        exponent_n=worst.pick(rooms.exponent_n),
        height_m=worst.pick(cohort.radiator_height_m),
        excess_k=np.clip(
            worst.pick(today.state.t_in_c - today.state.t_room_c), *residual.EXCESS_RANGE_K
        ),
        season_kwh=worst.pick(season_wh) / 1000,
    )


def is_judged(facts: Facts) -> Mask:
    """Tell which buildings have, or will have, valves whose residual heat matters.

    These are valves that exist, unless the flats are known to pay by area; valves that the client
    chooses; and valves that are recommended with allocators and without a stop device.
    """
    blocks, inputs = facts.cohort.blocks, facts.cohort.inputs
    has_allocators = inputs.allocator != "none"
    known_to_pay_by_area = inputs.stated.allocator.given & ~has_allocators
    has_valves = (blocks.has_valves & ~known_to_pay_by_area) | has_allocators
    existing = has_valves & ~inputs.lacks_bypasses

    chosen = has_any(facts.packages.chosen["chosen"], bits_of(_VALVE_WORKS))
    will_be_billed = facts.proposes("allocators") | (has_allocators & facts.proposes(*_VALVE_WORKS))
    proposed = chosen | (will_be_billed & ~facts.proposes("residual_stop"))

    has_residual_heat = ~blocks.two_pipe & ~inputs.residual_stop
    return has_residual_heat & (existing | (proposed & ~facts.proposes("two_pipe")))


def residual_heat(facts: Facts) -> Iterator[Finding]:
    """Find shut radiators that give more heat than the threshold of their allocators."""
    judged = is_judged(facts)
    if not judged.any():
        return
    blocks, inputs = facts.cohort.blocks, facts.cohort.inputs
    shut = shut_radiators(facts)
    length_m, height_m = np.full((2, len(judged)), np.nan)
    radiator = inputs.connection_diameter_mm[judged], shut.nominal_w[judged]
    target = shut.excess_k[judged], shut.threshold_w[judged], shut.exponent_n[judged]
    length_m[judged] = residual.sufficient_length_m(*radiator, shut.height_m[judged], *target)
    height_m[judged] = residual.sufficient_height_m(
        *radiator, inputs.connection_length_m[judged], *target
    )
    unwanted_kwh = _unwanted_kwh(facts, judged)
    price_kwh = facts.scenarios.heat_price_kwh
    billed = (inputs.allocator != "none") | facts.proposes("allocators")
    counted_hours = add_up(shut.counted.any(axis=(0, 2)) * blocks.weather.hours)

    for building, place in shut.worst.places(facts, shut.counted.any(axis=1) & judged):
        longer, lower = np.isfinite(length_m[building]), np.isfinite(height_m[building])
        suffices = {"residual_stop": True, "longer_connections": longer, "lower_emitter": lower}
        yield Finding(
            building,
            "residual_heat",
            "warning" if billed[building] else "info",
            shut.residual_w[building],
            shut.threshold_w[building],
            "W",
            tuple(remedy for remedy, is_enough in suffices.items() if is_enough),
            place,
            case="existing" if blocks.has_valves[building] else "proposed",
            details={
                "sufficient_length_m": length_m[building] if longer else None,
                "sufficient_height_m": height_m[building] if lower else None,
                "hours": counted_hours[building],
                "shut_radiator_kwh": shut.season_kwh[building],
                "shut_radiator_cost": shut.season_kwh[building] * price_kwh[building],
                "unwanted_kwh": unwanted_kwh[building],
                "unwanted_cost": unwanted_kwh[building] * price_kwh[building],
            },
        )


def _unwanted_kwh(facts: Facts, judged: Mask) -> Array:
    """Return the further heat that valves would save, if shut radiators gave nothing."""

    def without_residual_heat(blocks: Blocks, _: Index) -> Blocks:
        return replace(blocks, residual_share=np.zeros_like(blocks.residual_share))

    scenarios, buildings = facts.scenarios, np.flatnonzero(judged)
    valves = scenarios.applicable[buildings] & bits_of(_VALVE_WORKS)
    ideal_kwh = scenarios.adjusted_heat_kwh(buildings, valves, without_residual_heat)
    unwanted_kwh = np.zeros(len(judged))
    unwanted_kwh[buildings] = np.maximum(
        scenarios.outcome(buildings, valves).heat_kwh - ideal_kwh.round(), 0
    )
    return unwanted_kwh
