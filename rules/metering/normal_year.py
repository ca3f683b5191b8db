"""The outdoor temperature of a normal year, for readings that come without one."""

from dataclasses import dataclass
from datetime import date

from physics.arrays import Array
from physics.season import normal_t_outdoor_c
from rules.metering.log import YEAR_DAYS

# Any 20 January will do as the coldest day of the year.
_COLDEST_DAY = date(2021, 1, 20).toordinal()


@dataclass(frozen=True)
class NormalSeason:
    """A climate's heating season: its length, and its mean outdoor temperature."""

    days: float
    t_mean_c: float

    def t_outdoor_c(self, ordinals: Array) -> Array:
        """Return the normal temperature of these days.

        It is a cosine over the year, which gives the season its length and its mean.
        """
        years, share = (ordinals - _COLDEST_DAY) / YEAR_DAYS, min(self.days / YEAR_DAYS, 0.95)
        return normal_t_outdoor_c(years, share, self.t_mean_c)
