"""A meter's arrays as a list of periods and back, which is easier to write and to compare."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

import numpy as np

from rules.metering.log import LOGGED, MeterLog


@dataclass(frozen=True, kw_only=True)
class Period:
    start: date
    days: float
    heat_kwh: float
    t_outdoor_c: float | None = None
    includes_hot_water: bool = False
    hot_water_stated: bool = False
    hot_water_kwh: float | None = None
    hot_water_m3: float | None = None
    t_supply_c: float | None = None
    t_return_c: float | None = None
    flow_t: float | None = None

    @property
    def stop(self):
        return self.start + timedelta(days=ceil(self.days))


def log_of(periods):
    figures = {name: np.array([getattr(one, name) for one in periods], float) for name in LOGGED}
    flags = np.array([one.includes_hot_water for one in periods], float)
    start = np.array([one.start.toordinal() for one in periods])
    return MeterLog.of(
        "a", start, **figures, with_hot_water=flags if flags.any() else flags + np.nan
    )


def periods_of(log):
    return tuple(
        Period(
            start=date.fromordinal(log.start[at]),
            includes_hot_water=bool(flag == 1),
            hot_water_stated=not np.isnan(flag),
            **{name: float(one) for name in LOGGED if np.isfinite(one := getattr(log, name)[at])},
        )
        for at, flag in enumerate(log.with_hot_water)
    )
