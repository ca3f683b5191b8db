"""The return temperature that a building's meter shows, against the model's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from audit.meters.fit_periods import WARMEST_HEATED_C
from rules.cohort import Cohort
from rules.meter_fit import MeterFit
from rules.metering.log import LONG_PERIOD_DAYS, MeterLog

# Both assumed. A return outside these limits is a dead sensor, and fewer days tell too little.
_LIVE_RETURN_C = (20.0, 110.0)
_LEAST_DAYS = 28


def with_metered_return(
    cohort: Cohort, meters: Sequence[MeterLog | None], fits: Mapping[int, MeterFit]
) -> Cohort:
    """Return the cohort with each return moved by its median difference from the meter's.

    As in the calibration, only the readings since the last lasting change count.
    """
    offset_k = np.zeros(len(cohort))
    for at, log in enumerate(meters):
        if not log:
            continue
        used = (log.t_outdoor_c <= WARMEST_HEATED_C) & (log.heat_kwh > 0)
        used &= log.days <= LONG_PERIOD_DAYS
        used &= (log.t_return_c > _LIVE_RETURN_C[0]) & (log.t_return_c < _LIVE_RETURN_C[1])
        change = fits[at].change if at in fits else None
        if change:
            used &= log.middle >= change.month.toordinal()
        if log.days[used].sum() >= _LEAST_DAYS:
            t_outdoor_c, t_return_c = log.t_outdoor_c[used], log.t_return_c[used]
            by_weather = cohort.blocks.weather.t_outdoor_c[:, at], cohort.today.t_return_c[:, at]
            offset_k[at] = np.median(t_return_c - np.interp(t_outdoor_c, *by_weather))
    if not offset_k.any():
        return cohort
    return replace(cohort, blocks=replace(cohort.blocks, return_offset_k=offset_k))
