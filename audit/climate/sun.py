"""Sun on facades: counted from a weather file's hours, or estimated from the season's length."""

from functools import cache

import numpy as np

from physics.arrays import Array
from physics.constants import HOURS_PER_DAY, MONTH_DAYS

YEAR_DAYS = 365

# Assumed: bare ground. Snow reflects more, and the blocks opposite shade more.
_GROUND_REFLECTANCE = 0.2
# Mean of four orientations and of the 25 cities of DSTU 9190:2022, January to December.
TYPICAL_FACADE_W_M2 = (25.4, 41.3, 59.2, 70.6, 87.0, 92.1, 91.2, 83.5, 69.1, 47.4, 22.9, 18.2)
# The middle of the heating season in those cities, in days from the new year.
MID_SEASON_DAY = 13


def sun_direction(
    latitude_deg: float, longitude_deg: float, utc_offset_h: float
) -> tuple[Array, Array, Array]:
    """Return the unit vector to the sun (east, north, up) in the middle of each hour of a year.

    Declination and the equation of time follow Spencer's (1971) Fourier series.
    """
    clock_h = np.arange(YEAR_DAYS * HOURS_PER_DAY) + 0.5
    year_angle = 2 * np.pi * (clock_h - 12) / (YEAR_DAYS * HOURS_PER_DAY)
    declination = _fourier(
        year_angle, 0.006918, (-0.399912, -0.006758, -0.002697), (0.070257, 0.000907, 0.00148)
    )
    time_equation = _fourier(year_angle, 0.0000075, (0.001868, -0.014615), (-0.032077, -0.040849))
    hour_angle = np.radians(15 * (clock_h - 12 - utc_offset_h) + longitude_deg) + time_equation

    latitude = np.radians(latitude_deg)
    polar, meridian = np.sin(declination), np.cos(declination) * np.cos(hour_angle)
    return (
        -np.cos(declination) * np.sin(hour_angle),
        np.cos(latitude) * polar - np.sin(latitude) * meridian,
        np.sin(latitude) * polar + np.cos(latitude) * meridian,
    )


def facade_irradiance_w_m2(
    east: Array, north: Array, beam_w_m2: Array, diffuse_w_m2: Array, global_w_m2: Array
) -> Array:
    """Return the mean of four walls under an evenly bright sky. One of each pair is sunlit."""
    beam_on_walls_w_m2 = beam_w_m2 * (np.abs(east) + np.abs(north)) / 4
    return beam_on_walls_w_m2 + (diffuse_w_m2 + _GROUND_REFLECTANCE * global_w_m2) / 2


def typical_facade_sun_kwh_m2(heating_days: float) -> float:
    """Return the sun on a wall over a season of this length, under the mean Ukrainian sky.

    >>> round(typical_facade_sun_kwh_m2(204.0), -1)
    200.0
    """
    return float(np.interp(heating_days, *_sun_by_season_length()))


@cache
def _sun_by_season_length() -> tuple[Array, Array]:
    """Return each length of a season in days, and its sun. Seasons grow out from midwinter."""
    daily_kwh_m2 = np.repeat(TYPICAL_FACADE_W_M2, MONTH_DAYS) * HOURS_PER_DAY / 1000
    from_middle = (np.arange(YEAR_DAYS) - MID_SEASON_DAY) % YEAR_DAYS
    nearest_first = np.argsort(np.minimum(from_middle, YEAR_DAYS - from_middle), kind="stable")
    return np.arange(YEAR_DAYS + 1.0), np.append(0.0, np.cumsum(daily_kwh_m2[nearest_first]))


def _fourier(
    angle: Array, constant: float, cosines: tuple[float, ...], sines: tuple[float, ...]
) -> Array:
    angles = np.outer(angle, np.arange(1, len(cosines) + 1))
    return constant + np.cos(angles) @ np.array(cosines) + np.sin(angles) @ np.array(sines)
