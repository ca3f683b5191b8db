"""Monthly means of temperature and sun: a station's own, or estimated from the heating season."""

from functools import lru_cache

import numpy as np

from audit.climate.site import Climate
from audit.climate.sun import MID_SEASON_DAY, TYPICAL_FACADE_W_M2, YEAR_DAYS
from physics.constants import MONTH_DAYS

# The heating season is the period at or below this daily mean.
_SEASON_LIMIT_C = 8.0
_MID_MONTH_DAYS = np.cumsum(MONTH_DAYS) - MONTH_DAYS / 2


@lru_cache(maxsize=1024)
def monthly_t_outdoor_c(climate: Climate) -> tuple[float, ...]:
    """Without a table, a cosine over the year that has the season's length and its mean."""
    if climate.t_months_c:
        return climate.t_months_c
    half_season = np.pi * climate.heating_days / YEAR_DAYS
    mean_cosine = np.sin(half_season) / half_season
    depth_k = max(_SEASON_LIMIT_C - climate.t_season_mean_c, 0)
    swing_k = depth_k / (mean_cosine - np.cos(half_season))
    cosines = np.cos(2 * np.pi * (_MID_MONTH_DAYS - MID_SEASON_DAY) / YEAR_DAYS)
    return tuple((climate.t_season_mean_c + swing_k * (mean_cosine - cosines)).round(1).tolist())


def monthly_sun_w_m2(climate: Climate) -> tuple[float, ...]:
    """On a wall, as the mean of four orientations. Without a table, the mean Ukrainian sky."""
    return climate.sun_months_w_m2 or TYPICAL_FACADE_W_M2
