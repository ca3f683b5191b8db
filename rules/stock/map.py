"""Where the buildings stand, on a plane about the middle of the stock."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from physics.arrays import Array, Index, Mask

EARTH_RADIUS_KM = 6371.0
# Registers hold points that are hundreds of km off. The map reaches this many times as far as
# the nearest three quarters of the buildings do, which such points cannot move.
_REACH = 3.0
_CORE_SHARE = 0.75
_LEAST_REACH_KM = 2.0


@dataclass(frozen=True)
class Places:
    """Each building's position on the map; NaN where it has no coordinates.

    `inside` marks those within the map's frame, and `outside` those with coordinates beyond it.
    """

    east_km: Array
    north_km: Array
    inside: Mask
    outside: Mask

    @property
    def outside_count(self) -> int:
        return int(self.outside.sum())

    @property
    def farthest_km(self) -> float:
        """The distance from the middle to the farthest building."""
        return float(np.nanmax(np.hypot(self.east_km, self.north_km)))


def places_of(buildings: pd.DataFrame) -> Places | None:
    """Project the buildings onto a plane. Return None if none has coordinates.

    The projection is azimuthal equidistant, so distances from the middle are true at any range.
    """
    latitude = np.radians(buildings["latitude"].to_numpy(dtype=float))
    longitude = np.radians(buildings["longitude"].to_numpy(dtype=float))
    known = np.isfinite(latitude + longitude)
    if not known.any():
        return None
    middle = float(np.quantile(latitude[known], 0.5, method="lower"))
    turn = longitude - np.quantile(longitude[known], 0.5, method="lower")
    east = np.cos(latitude) * np.sin(turn)
    north = np.cos(middle) * np.sin(latitude) - np.sin(middle) * np.cos(latitude) * np.cos(turn)
    up = np.sin(middle) * np.sin(latitude) + np.cos(middle) * np.cos(latitude) * np.cos(turn)
    distance_km = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up)
    bearing = np.arctan2(east, north)
    core_km = float(np.quantile(distance_km[known], _CORE_SHARE, method="lower"))
    inside = distance_km <= max(_REACH * core_km, _LEAST_REACH_KM)
    return Places(
        distance_km * np.sin(bearing), distance_km * np.cos(bearing), inside, known & ~inside
    )


def heat_levels(buildings: pd.DataFrame) -> tuple[Index, Array]:
    """Return each building's level of heat use, and the two limits between levels in kWh/m².

    Level 0 is the better half of the buildings, and level 2 is the worst tenth.
    """
    heat_kwh_m2 = buildings["heat_kwh_m2"].to_numpy()
    limits_kwh_m2 = np.quantile(heat_kwh_m2, [0.5, 0.9]).round()
    return np.searchsorted(limits_kwh_m2, heat_kwh_m2), limits_kwh_m2


def year_levels(building_count: int, funded: pd.DataFrame) -> Index:
    """Return 0 for a building outside the programme, 1 for a later year, and 2 for the first."""
    levels = np.zeros(building_count, dtype=np.intp)
    levels[funded["building"].to_numpy()] = np.where(funded["year"] == 1, 2, 1)
    return levels
