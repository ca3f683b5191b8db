"""What the norms ask of an envelope, and their arithmetic of the energy class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Mask
from physics.blocks import ELEMENTS
from rules.settings import ClassNorm, EnvelopeNorm

NORM_ROOM_C = 20.0


def norm_degree_days(
    norm: EnvelopeNorm, t_season_mean_c: Array, heating_days: Array, regions: Sequence[str]
) -> Array:
    """Return the degree days by which the norm's table is read, for rooms at 20 °C.

    Where the norm's zones go by region, the figure is moved into the zone of the building's region.
    """
    degree_days = (NORM_ROOM_C - t_season_mean_c) * heating_days
    if not norm.mild_regions:
        return degree_days
    known, mild = np.array(regions) != "", np.isin(regions, norm.mild_regions)
    zoned = (
        np.minimum(degree_days, norm.degree_days[0]),
        np.maximum(degree_days, norm.degree_days[-1]),
    )
    return np.select([mild, known], zoned, degree_days)


def required_resistances(
    norm: EnvelopeNorm, degree_days: Array, under_attic: Mask
) -> dict[str, Array]:
    """Return the resistance that the norm requires of each element, in m²·K/W."""
    required = {
        row: np.interp(degree_days, norm.degree_days, getattr(norm, row))
        for row in (*ELEMENTS, "attic_floor")
    }
    required["roof"] = np.where(under_attic, required.pop("attic_floor"), required["roof"])
    return required


def base_level_kwh_m2(norm: ClassNorm, degree_days: Array, floors: int) -> Array:
    """Return the base level of energy use against which the class is measured.

    It is linear within the table. Beyond the table it grows in proportion to the degree days,
    unless the table is one of zones.
    """
    by_climate = [np.interp(floors, norm.floors, row) for row in norm.base_kwh_m2]
    within = np.clip(degree_days, norm.degree_days[0], norm.degree_days[-1])
    level_kwh_m2 = np.interp(within, norm.degree_days, by_climate)
    return level_kwh_m2 if norm.is_by_zone else level_kwh_m2 * (degree_days / within)


def deviation_percent(heat_kwh_m2: Array, base_kwh_m2: Array) -> Array:
    """Return how far a building's use is above the base level."""
    return 100 * (heat_kwh_m2 / base_kwh_m2 - 1)


def energy_class(norm: ClassNorm, heat_kwh_m2: Array, base_kwh_m2: Array) -> NDArray[Any]:
    """Return the class that follows from the deviation from the base level."""
    deviation = deviation_percent(heat_kwh_m2, base_kwh_m2)
    return class_by_bounds(norm, norm.upper_deviation_percent, deviation)


def class_by_bounds(norm: ClassNorm, upper_bounds: Sequence[float], figure: Array) -> NDArray[Any]:
    """Return the first class whose upper bound the figure does not pass, or else the last class."""
    return np.array(norm.classes, dtype=object)[np.searchsorted(upper_bounds, figure)]
