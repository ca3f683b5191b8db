"""Monthly means of temperature and sun: a station's own, or estimated from the heating season."""

from functools import lru_cache

import numpy as np

from audit.climate.site import Climate
from audit.climate.sun import MID_SEASON_DAY, TYPICAL_FACADE_W_M2, YEAR_DAYS
from physics.constants import MONTH_DAYS
from physics.season import normal_t_outdoor_c

_MID_MONTH_DAYS = np.cumsum(MONTH_DAYS) - MONTH_DAYS / 2


@lru_cache(maxsize=1024)
def monthly_t_outdoor_c(climate: Climate) -> tuple[float, ...]:
    """Without a table, a cosine over the year that has the season's length and its mean."""
    if climate.t_months_c:
        return climate.t_months_c
    years, share = (_MID_MONTH_DAYS - MID_SEASON_DAY) / YEAR_DAYS, climate.heating_days / YEAR_DAYS
    return tuple(normal_t_outdoor_c(years, share, climate.t_season_mean_c).round(1).tolist())


def monthly_sun_w_m2(climate: Climate) -> tuple[float, ...]:
    """On a wall, as the mean of four orientations. Without a table, the mean Ukrainian sky."""
    return climate.sun_months_w_m2 or TYPICAL_FACADE_W_M2
