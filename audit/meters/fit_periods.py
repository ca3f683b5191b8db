"""A meter's readings as the periods that the model is fitted to, with the weather of each."""

import datetime
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.season import SEASON_LIMIT_C
from rules.meter_fit import PeriodUse
from rules.metering.history import History
from rules.metering.log import LONG_PERIOD_DAYS, day_of, month_of
from rules.metering.normal_year import NormalSeason
from rules.metering.record import MeterRecord

# All assumed. In a warmer period the heating ran for an unknown part of the time.
WARMEST_HEATED_C = 10.0
# A long period that lies this much within the normal season counts as heated throughout.
_WHOLE_SEASON_SHARE = 0.8
# Shorter periods are summed by month: days scatter with wind, sun and the walls' stored heat.
_SHORTEST_DAYS = 20
# A sum of days shows the hot water alone if this share of them needed no heating.
_SUMMER_SHARE = 0.75


@dataclass
class FitPeriods:
    """One building's periods, in the order of time. NaN is a figure that the file lacks."""

    starts: list[datetime.date]
    days: Array
    measured_kwh: Array
    with_hot_water: Mask
    t_supply_c: Array
    hot_water_m3: Array
    hot_water_kwh: Array
    # The days on which the heating ran, their mean temperature, and its standard deviation over
    # the calendar in a long period.
    heated_days: Array
    t_outdoor_c: Array
    seasonal_spread_k: Array
    # Some readings came without outdoor temperatures, and those of a normal year stand in.
    normal_weather: bool
    use: list[PeriodUse]

    def used_as(self, *uses: PeriodUse) -> Mask:
        """Mark the periods that have any of these uses."""
        return np.array([use in uses for use in self.use], dtype=bool)


def fit_periods(record: MeterRecord, season: NormalSeason) -> FitPeriods:
    """Sum short readings by month, and decide how the calibration uses each period."""
    history, log = record.history, record.history.log
    firsts, month = _by_month(history)

    def total(values: Array) -> Array:
        return np.asarray(np.bincount(month, values), dtype=float)

    def mean(values: Array) -> Array:
        known_days = total(log.days * np.isfinite(values))
        return total(log.days * np.nan_to_num(values)) / np.where(known_days, known_days, np.nan)

    starts, days, t_given_c = log.start[firsts], total(log.days), mean(log.t_outdoor_c)
    measured_kwh, hot_water_m3 = total(log.heat_kwh), total(log.hot_water_m3)
    t_outdoor_c, t_warmest_c = t_given_c.copy(), t_given_c.copy()
    heated_days, spread_k = days.copy(), np.zeros_like(days)
    # A normal year stands in for missing temperatures, and tells a long period's heated days.
    for at in np.flatnonzero(np.isnan(t_given_c) | (days > LONG_PERIOD_DAYS)):
        normal_c = season.t_outdoor_c(starts[at] + np.arange(np.ceil(days[at])))
        warmer_k = np.nan_to_num(t_given_c[at] - normal_c.mean())
        in_season = normal_c <= SEASON_LIMIT_C
        t_warmest_c[at] = normal_c.max()
        if days[at] > LONG_PERIOD_DAYS and in_season.any():
            if in_season.mean() < _WHOLE_SEASON_SHARE:
                normal_c, heated_days[at] = normal_c[in_season], in_season.mean() * days[at]
            t_warmest_c[at], spread_k[at] = normal_c.mean() + warmer_k, normal_c.std()
        t_outdoor_c[at] = normal_c.mean() + warmer_k

    heated, with_hot_water = t_warmest_c <= WARMEST_HEATED_C, history.with_hot_water[firsts]
    is_summer = ~heated & (mean(history.warm.astype(float)) >= _SUMMER_SHARE)
    counting, since = (
        measured_kwh > 0,
        max((change.month for change in record.changes), default=None),
    )
    # The first use that applies to a period is taken.
    by_use: dict[PeriodUse, Mask] = {
        "before_change": starts + days / 2 < (since.toordinal() if since else 0),
        "zero": heated & ~counting,
        "outlier": heated & (~history.plausible | history.stray)[firsts],
        "heating": heated,
        "hot_water": is_summer & with_hot_water & counting & history.plausible[firsts],
        "outside_season": np.ones(len(days), dtype=bool),
    }
    uses = list(by_use)
    return FitPeriods(
        starts=list(map(day_of, starts)),
        days=days,
        measured_kwh=measured_kwh,
        with_hot_water=with_hot_water,
        t_supply_c=mean(log.t_supply_c),
        # A block that draws no water at all has a dead meter.
        hot_water_m3=np.where(hot_water_m3 > 0, hot_water_m3, np.nan),
        hot_water_kwh=total(log.hot_water_kwh),
        heated_days=np.where(heated, heated_days, 0.0),
        t_outdoor_c=t_outdoor_c,
        seasonal_spread_k=spread_k,
        normal_weather=bool(np.isnan(t_given_c).any()),
        use=[uses[at] for at in np.argmax(list(by_use.values()), axis=0).tolist()],
    )


def _by_month(history: History) -> tuple[Index, Index]:
    """Return the first period of each sum, and the sum that each period goes into.

    Short periods go together if they are alike and begin in one month.
    """
    log = history.log
    traits = (
        history.with_hot_water,
        history.plausible,
        log.heat_kwh > 0,
        np.isfinite(log.t_outdoor_c),
    )
    kind = np.ravel_multi_index(traits, (2,) * len(traits))
    month_and_kind = month_of(log.start.astype(float)) * 2 ** len(traits) + kind
    # A longer period stays alone, so it gets a negative key of its own.
    key = np.where(log.days < _SHORTEST_DAYS, month_and_kind, -1 - np.arange(len(log)))
    _, firsts, month = np.unique(key, return_index=True, return_inverse=True)
    in_time = np.argsort(firsts)
    return firsts[in_time], np.argsort(in_time)[month]
