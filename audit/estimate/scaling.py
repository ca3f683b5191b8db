"""Letting surveyed risers stand for their whole building.

A survey that accounts for about all of the building's loss is the building, and settles its areas.
Anything less is a sample, which is scaled up to the building.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from physics.arrays import Array, Mask
from physics.blocks import ELEMENTS, Blocks, add_up
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K
from rules.cohort import Cohort

# Assumed: an estimate of a building's loss is seldom further off than this.
_WHOLE_WITHIN = 4 / 3
_FITTING_ROUNDS = 40
_TINY_W_K = 1e-9


def standing_for_building(cohort: Cohort, generated: Cohort) -> Cohort:
    """Scale a surveyed cohort to its whole buildings, and settle the quantities to price.

    `generated` holds the same buildings without their surveys.
    """
    surveyed, inputs = cohort.blocks, cohort.inputs
    scale = generated.today.heat_loss_w_k / cohort.today.heat_loss_w_k
    floors = np.where(surveyed.rooms.present, surveyed.rooms.floor, np.nan)
    lowest, highest = np.nanmin(floors, axis=(0, 1)), np.nanmax(floors, axis=(0, 1))
    misses_floors = highest - lowest + 1 < len(floors)
    is_sample = (abs(np.log(scale)) > np.log(_WHOLE_WITHIN)) | misses_floors

    scaled = replace(surveyed, riser_count=surveyed.riser_count * np.where(is_sample, scale, 1))
    ends = {"roof": floors == highest, "floor": floors == lowest}
    blocks = _in_proportions_of(generated.blocks, scaled, ends, is_sample)
    settled: dict[str, Any] = {
        name: np.where(is_sample, getattr(generated.inputs, name), count)
        for name, count in counts_of(blocks).items()
    }
    for element in ELEMENTS:
        name, modelled_m2 = f"{element}_area_m2", blocks.total(blocks.rooms.surface_m2(element))
        # A survey may leave out an element, such as the floor over a warm basement, but not walls.
        whole = ~is_sample & ((modelled_m2 > 0) | (element != "wall"))
        area_m2 = np.where(whole, modelled_m2, inputs.area_of(element))
        settled[name] = inputs.stated.columns[name].otherwise(area_m2)
    return replace(cohort, blocks=blocks, inputs=replace(inputs, **settled))


def counts_of(blocks: Blocks) -> dict[str, Any]:
    """Return each building's number of radiators and of risers."""
    radiators = blocks.total(blocks.rooms.present.astype(float))
    return {"radiators": radiators.round(), "risers": add_up(blocks.riser_count).round()}


def _in_proportions_of(
    building: Blocks, sample: Blocks, ends: dict[str, Mask], where: Mask
) -> Blocks:
    """Split each room's loss anew, so that the rooms add up to the building's walls, roof and air.

    Every room keeps its loss. Without this, a gable riser would save on more wall than is paid for.
    """
    parts_w_k = _parts_w_k(sample)
    room_w_k = add_up(parts_w_k)
    for element, at_end in ends.items():
        part_w_k = parts_w_k[ELEMENTS.index(element)]
        # A sample with no roof or floor gets some on its end floors, for the scaling to work on.
        is_missing = sample.total(part_w_k) == 0
        part_w_k += np.where(is_missing & at_end, room_w_k / len(parts_w_k), 0)
    wanted_w_k = np.array([building.total(part) for part in _parts_w_k(building)])
    # Iterative proportional fitting: scale to the building's totals, then to each room's loss.
    for _ in range(_FITTING_ROUNDS):
        have_w_k = np.array([sample.total(part) for part in parts_w_k])
        parts_w_k *= (wanted_w_k / np.maximum(have_w_k, _TINY_W_K))[:, None, None]
        parts_w_k *= room_w_k / np.maximum(add_up(parts_w_k), _TINY_W_K)

    areas_m2 = {
        f"{element}_m2": part_w_k / sample.real_u_w_m2k(element)
        for element, part_w_k in zip(ELEMENTS, parts_w_k, strict=False)
    }
    aired = parts_w_k[-1] / np.maximum(_parts_w_k(sample)[-1], _TINY_W_K)
    rooms = sample.rooms.changed(
        where,
        area_m2=sample.rooms.area_m2 * aired,
        **areas_m2,
    )
    return replace(sample, rooms=rooms)


def _parts_w_k(blocks: Blocks) -> Array:
    """Return each room's loss coefficient through each element, and last by its air."""
    rooms = blocks.rooms
    elements = [rooms.surface_m2(name) * blocks.real_u_w_m2k(name) for name in ELEMENTS]
    return np.array([*elements, AIR_HEAT_CAPACITY_WH_M3_K * rooms.area_m2 * blocks.exhaust_m3_h_m2])
