"""Measures on the envelope."""

from functools import partial

import numpy as np

from physics import wall
from physics.arrays import Array, Index, Mask
from physics.blocks import Blocks
from physics.infiltration import draught_beside_inlets_m3_h
from rules.cohort import Cohort
from rules.retrofit.measures.measure import Scope, price
from rules.settings import Settings

MEASURE_FOR_ELEMENT = {"wall": "walls", "window": "windows", "roof": "roof", "floor": "floor"}
# Assumed: natural ventilation is seldom steadier than this.
AIR_TOLERANCE = 0.9
# Assumed: less stray air than this share of the norm is not worth sealing.
_LEAST_STRAY_SHARE = 0.01
# Inlets add all the air that is missing, so a wider margin would make savings jump at its edge.
_ENOUGH_AIR_SHARE = 0.99


def walls(cohort: Cohort, settings: Settings) -> Scope:
    """Insulate the walls."""
    return _insulation(cohort, settings, "wall")


def roof(cohort: Cohort, settings: Settings) -> Scope:
    """Insulate the roof, or the floor of a cold attic."""
    return _insulation(cohort, settings, "roof")


def floor(cohort: Cohort, settings: Settings) -> Scope:
    """Insulate the floor over the basement."""
    return _insulation(cohort, settings, "floor")


def below_norm(cohort: Cohort, element: str, settings: Settings) -> Mask:
    """Tell where an element of the envelope is far enough below the norm to be improved."""
    inputs = cohort.inputs
    enough_m2k_w = inputs.required_m2k_w[element] * (1 - settings.limits.envelope_tolerance)
    short = 1 / cohort.blocks.u_w_m2k(element) < enough_m2k_w
    # A new block that meets the norm of its day is not rebuilt for today's.
    worse_u = inputs.usual_u_w_m2k[element] * (1 + settings.limits.envelope_tolerance)
    is_due = ~inputs.modern | (inputs.real_u_w_m2k[element] > worse_u)
    return short & is_due & (inputs.area_of(element) > 0)


def _insulation(cohort: Cohort, settings: Settings, element: str) -> Scope:
    """Insulate an element with the thinnest trade size that brings it up to the norm.

    The saving is that of the norm's resistance, so that it does not jump from one size to the next.
    """
    works, inputs, u_name = settings.works, cohort.inputs, f"{element}_u"
    material = works.insulation_conductivity_w_mk, works.insulation_homogeneity
    sizes_m = np.array(works.insulation_sizes_mm) / 1000
    thickness_m = wall.insulation_thickness_m(
        1 / cohort.blocks.u_w_m2k(element),
        inputs.required_m2k_w[element],
        *material,
        sizes_m,
    )
    added_m2k_w = np.clip(
        inputs.required_m2k_w[element] - 1 / cohort.blocks.u_w_m2k(element),
        *wall.insulated_resistance_m2k_w(0.0, sizes_m[[0, -1]], *material),
    )

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        remaining_u_share = 1 / (1 + blocks.u_w_m2k(element) * added_m2k_w[building])
        if element == "wall":
            return with_better_wall(blocks, where, remaining_u_share, settings)
        return blocks.changed(where, **{u_name: blocks.u_w_m2k(element) * remaining_u_share})

    area_m2 = cohort.inputs.area_of(element)
    priced = partial(price, settings, MEASURE_FOR_ELEMENT[element], area_m2, 100 * thickness_m)
    # The floor of a cold attic is insulated without touching the roof over it.
    cost = priced((element != "roof") | (inputs.attic != "cold"))
    return Scope(
        below_norm(cohort, element, settings),
        area_m2,
        cost,
        change,
        {
            "thickness_mm": 1000 * thickness_m,
            "u_after": 1 / (1 / cohort.blocks.u_w_m2k(element) + added_m2k_w),
        },
        repairs=cost - priced(False),
    )


def with_better_wall(
    blocks: Blocks, where: Mask, remaining_u_share: Array, settings: Settings
) -> Blocks:
    """Return the blocks with a share of the wall's U-value left, and with warmer rooms.

    Thermal bridges stay as they were, so they count for more in a better wall.
    """
    warmer_k = settings.works.warmer_rooms_k * (1 - remaining_u_share)
    return blocks.changed(
        where,
        wall_u=blocks.wall_u * remaining_u_share,
        bridged_share=np.maximum(blocks.bridged_share, 1 - remaining_u_share),
        t_wanted_c=blocks.t_wanted_c + warmer_k,
        t_airing_c=blocks.t_airing_c + warmer_k,
    )


def windows(cohort: Cohort, settings: Settings) -> Scope:
    """Replace the windows. New ones lose less heat, leak less air and let in less sun."""
    works, inputs = settings.works, cohort.inputs
    u_after = np.minimum(works.new_window_u, 1 / inputs.required_m2k_w["window"])
    tighter = np.maximum(1 - works.new_window_leakage_kg_h_m2 / inputs.leakage_kg_h_m2, 0)
    stopped_m3_h_m2 = tighter * inputs.leaks_m3_h_m2
    needed_m3_h_m2 = inputs.air_needed_m3_h_m2 + inputs.usual_stray_air_m3_h_m2

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        stopped = stopped_m3_h_m2[building]
        # Inlets, or the residents, make up for the air that the flats need.
        spare = np.maximum(blocks.exhaust_m3_h_m2 - needed_m3_h_m2[building], 0)
        return blocks.changed(
            where,
            window_u=np.minimum(blocks.window_u, u_after[building]),
            draught_m3_h_m2=np.maximum(blocks.draught_m3_h_m2 - stopped, 0),
            exhaust_m3_h_m2=blocks.exhaust_m3_h_m2 - np.minimum(stopped, spare),
            solar_gains_kwh_m2=blocks.solar_gains_kwh_m2 * works.new_window_sun_share,
        )

    area_m2 = cohort.inputs.area_of("window")
    cost = price(settings, "windows", area_m2)
    return Scope(
        below_norm(cohort, "window", settings),
        area_m2,
        cost,
        change,
        {"u_after": u_after},
        repairs=cost - price(settings, "windows", area_m2, with_repairs=False),
    )


def air_inlets(cohort: Cohort, settings: Settings) -> Scope:
    """Fit inlets that give the flats the air that they need. No saving may rest on stale air."""
    inputs, enough_m3_h_m2 = cohort.inputs, _with_inlets_m3_h_m2(cohort)
    most_swing = inputs.draught_swing.max(axis=(0, 1))

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        added_m3_h_m2 = np.maximum(enough_m3_h_m2[building] - blocks.exhaust_m3_h_m2, 0)
        return blocks.changed(
            where,
            exhaust_m3_h_m2=blocks.exhaust_m3_h_m2 + added_m3_h_m2,
            draught_m3_h_m2=draught_beside_inlets_m3_h(
                blocks.draught_m3_h_m2, added_m3_h_m2, most_swing[building]
            ),
        )

    cost = price(settings, "air_inlets", inputs.flats)
    after: dict[str, Array] = {"air_changes_per_h": enough_m3_h_m2 / inputs.ceiling_height_m}
    return Scope(short_of_air(cohort), inputs.flats, cost, change, after)


def _with_inlets_m3_h_m2(cohort: Cohort) -> Array:
    return cohort.inputs.air_needed_m3_h_m2 + cohort.inputs.stray_air_m3_h_m2


def short_of_air(cohort: Cohort, enough_share: float = _ENOUGH_AIR_SHARE) -> Mask:
    """Tell where the flats get less than `enough_share` of the air that they need."""
    inputs = cohort.inputs
    flats_m3_h_m2 = inputs.air_changes_per_h * inputs.ceiling_height_m - inputs.stray_air_m3_h_m2
    return flats_m3_h_m2 < enough_share * inputs.air_needed_m3_h_m2


def air_sealing(cohort: Cohort, settings: Settings) -> Scope:
    """Seal joints and entrances. This stops only stray air, and none that the residents need."""
    works, inputs = settings.works, cohort.inputs
    sealed_m3_h_m2 = works.sealed_share * inputs.stray_air_m3_h_m2

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        sealed = np.minimum(sealed_m3_h_m2[building], blocks.exhaust_m3_h_m2 / 2)
        left_m3_h_m2 = blocks.exhaust_m3_h_m2 - sealed
        return blocks.changed(
            where,
            exhaust_m3_h_m2=left_m3_h_m2,
            draught_m3_h_m2=np.minimum(blocks.draught_m3_h_m2, left_m3_h_m2),
        )

    aired_m3_h_m2 = np.where(
        short_of_air(cohort),
        _with_inlets_m3_h_m2(cohort),
        inputs.air_changes_per_h * inputs.ceiling_height_m,
    )
    # A new block is tight, unless it has clearly more air than it needs.
    beyond_m3_h_m2 = inputs.stray_air_m3_h_m2 - inputs.usual_stray_air_m3_h_m2
    may_leak = ~inputs.modern | (beyond_m3_h_m2 > (1 - AIR_TOLERANCE) * inputs.air_norm_m3_h_m2)
    area_m2 = inputs.window_area_m2
    return Scope(
        (inputs.stray_air_m3_h_m2 > _LEAST_STRAY_SHARE * inputs.air_norm_m3_h_m2)
        & (area_m2 > 0)
        & may_leak,
        area_m2,
        price(settings, "air_sealing", area_m2),
        change,
        {"air_changes_per_h": (aired_m3_h_m2 - sealed_m3_h_m2) / inputs.ceiling_height_m},
    )
