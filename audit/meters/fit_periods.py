"""A judged meter as the periods that the model is fitted to, with the weather of each."""

import datetime
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.season import SEASON_LIMIT_C
from rules.meter_fit import PeriodUse
from rules.metering.history import History
from rules.metering.log import day_of, month_of
from rules.metering.normal_year import NormalSeason
from rules.metering.record import MeterRecord

# All assumed. In a warmer period the heating ran for an unknown part of the time.
WARMEST_HEATED_C = 10.0
# A longer period can hide a summer behind a cold mean, so the calendar tells its heated days.
LONGEST_DAYS = 125
# One that is this much within a normal season is a season as the utility ran it.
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
    # The days on which the heating ran, their mean, and how far the calendar spreads them.
    heated_days: Array
    t_outdoor_c: Array
    seasonal_spread_k: Array
    # Some readings came without outdoor temperatures, and those of a normal year stand in.
    normal_weather: bool
    use: list[PeriodUse]

    def used_as(self, *uses: PeriodUse) -> Mask:
        return np.array([use in uses for use in self.use], dtype=bool)


def fit_periods(record: MeterRecord, season: NormalSeason) -> FitPeriods:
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
    for at in np.flatnonzero(np.isnan(t_given_c) | (days > LONGEST_DAYS)):
        normal_c = season.t_outdoor_c(starts[at] + np.arange(np.ceil(days[at])))
        warmer_k = np.nan_to_num(t_given_c[at] - normal_c.mean())
        in_season = normal_c <= SEASON_LIMIT_C
        t_warmest_c[at] = normal_c.max()
        if days[at] > LONGEST_DAYS and in_season.any():
            if in_season.mean() < _WHOLE_SEASON_SHARE:
                normal_c, heated_days[at] = normal_c[in_season], in_season.mean() * days[at]
            t_warmest_c[at], spread_k[at] = normal_c.mean() + warmer_k, normal_c.std()
        t_outdoor_c[at] = normal_c.mean() + warmer_k

    heated, with_hot_water = t_warmest_c <= WARMEST_HEATED_C, history.with_hot_water[firsts]
    is_summer = ~heated & (mean(history.warm.astype(float)) >= _SUMMER_SHARE)
    counting, since = measured_kwh > 0, max((one.month for one in record.changes), default=None)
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
        heated_days=heated_days * heated,
        t_outdoor_c=t_outdoor_c,
        seasonal_spread_k=spread_k,
        normal_weather=bool(np.isnan(t_given_c).any()),
        use=[uses[at] for at in np.argmax(list(by_use.values()), axis=0).tolist()],
    )


def _by_month(history: History) -> tuple[Index, Index]:
    """The first period of each sum, and the sum that each period goes into.

    Short periods that are alike and begin in one month go together.
    """
    log = history.log
    key = month_of(log.start.astype(float))
    for kind in (
        history.with_hot_water,
        history.plausible,
        log.heat_kwh > 0,
        log.t_outdoor_c > -np.inf,
    ):
        key = 2 * key + kind
    key = np.where(log.days < _SHORTEST_DAYS, key, -1 - np.arange(len(log)))
    _, firsts, month = np.unique(key, return_index=True, return_inverse=True)
    in_time = np.argsort(firsts)
    return firsts[in_time], np.argsort(in_time)[month]
