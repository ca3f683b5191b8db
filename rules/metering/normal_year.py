"""The outdoor temperature of a normal year, for readings that come without one."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from physics.arrays import Array
from physics.season import SEASON_LIMIT_C
from rules.metering.log import YEAR_DAYS

# Any 20 January will do as the coldest day of the year.
_COLDEST_DAY = date(2021, 1, 20).toordinal()


@dataclass(frozen=True)
class NormalSeason:
    days: float
    t_mean_c: float

    def t_outdoor_c(self, ordinals: Array) -> Array:
        """On these days of the calendar: a cosine with the season's length and mean."""
        half_season = np.pi * min(self.days, 0.95 * YEAR_DAYS) / YEAR_DAYS
        depth_k = max(SEASON_LIMIT_C - self.t_mean_c, 0.0)
        amplitude_k = depth_k / (np.sin(half_season) / half_season - np.cos(half_season))
        swing = np.cos(half_season) - np.cos(2 * np.pi * (ordinals - _COLDEST_DAY) / YEAR_DAYS)
        return np.asarray(self.t_mean_c + depth_k + amplitude_k * swing)
