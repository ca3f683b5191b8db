"""Rooms that are too hot, too cold or short of air."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from physics.blocks import add_up
from physics.year import simulate
from rules.findings.finding import Facts, Finding, WorstRoom
from rules.retrofit.measures.envelope import AIR_TOLERANCE, short_of_air
from rules.retrofit.selection import BIT, has_any

# Assumed: this far under the limit, a cold room is a matter of health.
CRITICALLY_COLD_K = 4.0
_AGAINST_OVERHEATING = ("weather_control", "node_adjustment", "trv", "bypasses", "balancing")


def overheating(facts: Facts) -> Iterator[Finding]:
    """Find heating that drives rooms past the temperature at which residents open the windows."""
    blocks, today = facts.cohort.blocks, facts.today
    shut = simulate(replace(blocks, t_airing_c=np.full(len(blocks), np.inf)).single_precision())
    t_unheated_c = blocks.weather.t_outdoor_c[:, None] + today.gains_w / today.loss_w_k
    assumed = facts.settings.assumptions
    limit_c = np.maximum(assumed.t_airing_c, blocks.t_indoor_c + 2 * assumed.airing_band_k)
    # A room that its gains alone would overheat is no fault of the heating.
    too_hot = (shut.t_room_c > limit_c) & (t_unheated_c < limit_c)
    hours = blocks.weather.hours
    season_share = add_up(too_hot * hours[:, None], axis=1) / add_up(hours)
    affected = season_share > facts.settings.limits.overheated_season_share

    worst = WorstRoom.of(np.where(too_hot & affected[:, None], shut.state.t_room_c, -np.inf))
    t_worst_c, most_share = worst.pick(shut.state.t_room_c), season_share.max(axis=(0, 1))
    aired_kwh = today.season_kwh(today.aired_w)
    for building, place in worst.places(facts, affected):
        yield Finding(
            building,
            "overheating",
            "warning",
            t_worst_c[building],
            limit_c[building],
            "°C",
            facts.helpful(building, *_AGAINST_OVERHEATING) or ("insulate_risers",),
            place,
            details={"season_share": most_share[building], "aired_kwh": aired_kwh[building]},
        )


def underheating(facts: Facts) -> Iterator[Finding]:
    """Find rooms that fall below the least allowed temperature, in any weather."""
    blocks, t_room_c = facts.cohort.blocks, facts.today.t_room_c
    # A building that is meant to be kept cooler than the limit is judged by its own set point.
    limit_c = np.minimum(facts.settings.limits.t_room_min_c, blocks.t_indoor_c - 1)
    too_cold = t_room_c < limit_c
    worst = WorstRoom.of(np.where(too_cold, -t_room_c, -np.inf))
    t_worst_c = worst.pick(t_room_c)
    # The design cold lasts a few days, in which the walls' stored heat softens it.
    t_in_season_c = np.nanmin(t_room_c[:, 1:], axis=(0, 1, 2))
    cold_hours = add_up(too_cold.any(axis=(0, 2)) * blocks.weather.hours)
    for building, place in worst.places(facts, too_cold.any(axis=1)):
        critical = t_in_season_c[building] < limit_c[building] - CRITICALLY_COLD_K
        yield Finding(
            building,
            "underheating",
            "critical" if critical else "warning",
            t_worst_c[building],
            limit_c[building],
            "°C",
            (*facts.applicable(building, "weather_control", "balancing", "walls"), "add_sections"),
            place,
            details={"hours": cold_hours[building]},
        )


def low_ventilation(facts: Facts) -> Iterator[Finding]:
    """Find flats that get less air than their residents need, also after any fit to a meter."""
    inputs, air_m3_h_m2 = facts.cohort.inputs, facts.cohort.blocks.exhaust_m3_h_m2
    norm_per_h = (inputs.air_needed_m3_h_m2 + inputs.stray_air_m3_h_m2) / inputs.ceiling_height_m
    # Inlets are offered by the air before any fit, so that must be short too.
    short = short_of_air(facts.cohort, AIR_TOLERANCE) & (
        air_m3_h_m2 - inputs.stray_air_m3_h_m2 < AIR_TOLERANCE * inputs.air_needed_m3_h_m2
    )
    has_inlets = has_any(facts.scenarios.done, BIT["air_inlets"])
    for building in np.flatnonzero(short & ~has_inlets).tolist():
        yield Finding(
            building,
            "low_ventilation",
            "warning",
            air_m3_h_m2[building] / inputs.ceiling_height_m[building],
            norm_per_h[building],
            "1/h",
            ("air_inlets", *facts.applicable(building, "recuperator")),
            case="" if inputs.stated.air_changes_per_h.given[building] else "estimated",
        )
