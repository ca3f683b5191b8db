"""One surveyed riser on its own, at one outdoor and one supply temperature."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from audit.errors import InputError
from audit.reading.tables.row_models import RiserRow
from physics import hydraulics, infiltration, radiator
from physics.arrays import Array
from physics.blocks import ELEMENTS
from physics.ranges import OutOfRangeError
from physics.riser import Riser, solve_riser, water_capacity_w_k, water_temperatures_c
from physics.riser import design as riser_design
from rules.settings import Settings


@dataclass(frozen=True)
class Conditions:
    """The temperatures to solve a riser at, and the values that its file may leave out."""

    t_outdoor_c: float
    t_supply_c: float
    t_indoor_c: float
    design_drop_k: float
    two_pipe: bool
    # For rooms that are given by their areas
    u_w_m2k: dict[str, float | None]
    leakage_kg_h_m2: float
    storey_m: float
    # For floors without a flow share
    riser_diameter_mm: float
    bypass_diameter_mm: float
    connection_diameter_mm: float
    connection_length_m: float
    valve_kv: float | None


def solve_one_riser(
    rows: Sequence[RiserRow], conditions: Conditions, settings: Settings
) -> dict[str, Any]:
    """Solve a riser, and return its flow, return and output, with a row for each floor.

    Windows stay shut, and pipes give heat only where `pipe_w_k` is given.
    """
    if conditions.t_supply_c <= max(conditions.t_indoor_c, conditions.t_outdoor_c):
        raise OutOfRangeError(
            "the supply must be warmer than the indoor and the outdoor temperature"
        )
    feed = rows[0].feed or "top"
    rows = sorted(rows, key=lambda row: row.floor, reverse=feed == "top")
    loss_w_k, air = _room_losses(rows, conditions, settings)
    household_w = _column(rows, "room_area_m2", 0.0) * settings.typology["use"]["design_gains_w_m2"]
    gains_w = _column(rows, "gains_w", household_w)
    load_w = np.maximum(loss_w_k * (conditions.t_indoor_c - conditions.t_outdoor_c) - gains_w, 0)
    flow_kg_h = rows[0].flow_kg_h
    if flow_kg_h is None:
        flow_kg_h = float(riser_design.design_flow_kg_h(load_w, conditions.design_drop_k, 0.0))

    passing_kg_h = flow_kg_h * (
        riser_design.branch_shares(load_w) if conditions.two_pipe else np.ones(len(rows))
    )
    emitters = [settings.emitters[row.radiator or "cast_iron"] for row in rows]
    height_m = np.array([emitter.height_m for emitter in emitters])
    flow_share = _flow_shares(
        rows, conditions, flow_kg_h, height_m, load_w.mean() if feed == "top" else 0.0
    )
    section_w = np.array([emitter.nominal_section_w for emitter in emitters])
    nominal_w = _column(rows, "nominal_w", _column(rows, "sections", 0.0) * section_w)
    at_flow = radiator.flow_factor(
        passing_kg_h * flow_share, np.array([emitter.exponent_p for emitter in emitters])
    )
    riser = Riser(
        nominal_w * at_flow,
        _column(rows, "exponent_n", [emitter.exponent_n for emitter in emitters]),
        water_capacity_w_k(passing_kg_h),
        flow_share,
        _column(rows, "pipe_w_k", 0.0),
        conditions.two_pipe,
    )
    state = solve_riser(
        riser, loss_w_k, gains_w, conditions.t_outdoor_c, conditions.t_supply_c, newton_steps=5
    )
    t_out_c, t_mixed_c, t_return_c = water_temperatures_c(riser, state)
    design = riser_design.size_radiators(
        load_w,
        riser.exponent_n,
        riser.passing_w_k,
        flow_share,
        conditions.t_supply_c,
        conditions.t_indoor_c,
        riser.pipe_w_k,
        conditions.two_pipe,
    )
    columns = {
        "floor": np.array([row.floor for row in rows]),
        "t_in_c": state.t_in_c,
        "t_out_c": t_out_c,
        "t_mixed_c": t_mixed_c,
        "output_w": state.output_w,
        "t_room_c": state.t_room_c,
        "flow_share": flow_share,
        "load_w": load_w,
        "sections": nominal_w / section_w,
        "required_sections": riser_design.whole_sections(
            design.required_nominal_w, np.maximum(section_w * at_flow, 1e-9)
        ),
        **({"pipe_w": state.pipe_w} if riser.pipe_w_k.any() else {}),
        **air,
    }
    return {
        "feed": feed,
        "flow_kg_h": flow_kg_h,
        "t_return_c": float(t_return_c),
        "output_w": float(state.delivered_w),
        "floors": [
            {
                name: values.item(floor) if np.isfinite(values[floor]) else None
                for name, values in columns.items()
            }
            for floor in range(len(rows))
        ],
    }


def _column(rows: Sequence[RiserRow], name: str, otherwise: Any) -> Array:
    values = np.array([getattr(row, name) for row in rows], dtype=float)
    return np.where(np.isnan(values), otherwise, values)


def _room_losses(
    rows: Sequence[RiserRow], conditions: Conditions, settings: Settings
) -> tuple[Array, dict[str, Array]]:
    """Return each room's loss coefficient, and the air flows of rooms given by their areas."""
    given_w_k = _column(rows, "room_loss_w_k", np.nan)
    by_areas = np.isnan(given_w_k)
    if not by_areas.any():
        return given_w_k, {}
    for row in rows:
        if row.room_loss_w_k is None and row.room_area_m2 is None:
            raise InputError(
                f"floor {row.floor} needs room_loss_w_k, or room_area_m2 and its surfaces"
            )
    loss_w_k = np.zeros(len(rows))
    for element in ELEMENTS:
        area_m2 = np.where(by_areas, _column(rows, f"{element}_area_m2", 0.0), 0.0)
        u_w_m2k = conditions.u_w_m2k[element]
        if u_w_m2k is None and area_m2.any():
            raise InputError(f"the file gives {element}_area_m2, so --{element}-u is needed")
        loss_w_k += area_m2 * (u_w_m2k or 0.0)

    floors = np.array([row.floor for row in rows])
    above_roof_m = settings.typology["geometry"]["stack_above_roof_m"]
    pressure_pa = infiltration.pressure_pa(
        (floors.max() + 0.5 - floors) * conditions.storey_m + above_roof_m,
        conditions.t_indoor_c,
        conditions.t_outdoor_c,
        settings.assumptions.wind_m_s,
    )
    window_m2 = np.where(by_areas, _column(rows, "window_area_m2", 0.0), np.nan)
    leaks_m3_h = infiltration.infiltration_m3_h(window_m2, conditions.leakage_kg_h_m2, pressure_pa)
    exhaust_m3_h = (
        np.where(by_areas, _column(rows, "room_area_m2", 0.0), np.nan)
        * settings.norms.ventilation_m3_h_m2
    )
    loss_w_k += infiltration.air_loss_w_k(exhaust_m3_h, leaks_m3_h)
    return np.where(by_areas, loss_w_k, given_w_k), {
        "exhaust_m3_h": exhaust_m3_h,
        "infiltration_m3_h": leaks_m3_h,
    }


def _flow_shares(
    rows: Sequence[RiserRow],
    conditions: Conditions,
    flow_kg_h: float,
    height_m: Array,
    sinking_w: float,
) -> Array:
    if conditions.two_pipe:
        return np.ones(len(rows))
    hand_kv = hydraulics.hand_valve_kv(conditions.connection_diameter_mm)
    computed = hydraulics.flow_share(
        conditions.riser_diameter_mm,
        conditions.bypass_diameter_mm,
        conditions.connection_diameter_mm,
        conditions.connection_length_m,
        hand_kv if conditions.valve_kv is None else conditions.valve_kv,
        flow_kg_h,
        height_m,
        radiator_output_w=sinking_w,
    )
    return _column(rows, "flow_share", computed)
