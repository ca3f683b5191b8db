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
    """Return the twelve monthly means of the outdoor air.

    Without a table, they follow a cosine over the year that has the season's length and mean.
    """
    if climate.t_months_c:
        return climate.t_months_c
    years_from_midwinter = (_MID_MONTH_DAYS - MID_SEASON_DAY) / YEAR_DAYS
    season_share = climate.heating_days / YEAR_DAYS
    t_months_c = normal_t_outdoor_c(years_from_midwinter, season_share, climate.t_season_mean_c)
    return tuple(t_months_c.round(1).tolist())


def monthly_sun_w_m2(climate: Climate) -> tuple[float, ...]:
    """Return the twelve monthly means of the sun on a wall: the station's, or Ukraine's mean."""
    return climate.sun_months_w_m2 or TYPICAL_FACADE_W_M2
