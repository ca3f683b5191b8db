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
    """Those at 20 °C; or, where zones go by region, the nearest figure in the region's zone."""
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
    """The required resistance of each element, in m²·K/W."""
    required = {
        row: np.interp(degree_days, norm.degree_days, getattr(norm, row))
        for row in (*ELEMENTS, "attic_floor")
    }
    required["roof"] = np.where(under_attic, required.pop("attic_floor"), required["roof"])
    return required


def base_level_kwh_m2(norm: ClassNorm, degree_days: Array, floors: int) -> Array:
    """Linear within the table. Beyond, in proportion to degree days; a table of zones is level."""
    by_climate = [np.interp(floors, norm.floors, row) for row in norm.base_kwh_m2]
    within = np.clip(degree_days, norm.degree_days[0], norm.degree_days[-1])
    return np.interp(within, norm.degree_days, by_climate) * (
        1 if norm.is_by_zone else degree_days / within
    )


def deviation_percent(heat_kwh_m2: Array, base_kwh_m2: Array) -> Array:
    return 100 * (heat_kwh_m2 / base_kwh_m2 - 1)


def energy_class(norm: ClassNorm, heat_kwh_m2: Array, base_kwh_m2: Array) -> NDArray[Any]:
    return np.array(norm.classes, dtype=object)[
        np.searchsorted(norm.upper_deviation_percent, deviation_percent(heat_kwh_m2, base_kwh_m2))
    ]
