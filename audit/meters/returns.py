"""The return temperature that a building's meter shows, against the model's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from audit.meters.readings import LONGEST_DAYS, WARMEST_HEATED_C
from audit.reading.meter_period import MeterPeriod
from rules.cohort import Cohort

# Both assumed. A return outside these limits is a dead sensor, and fewer days tell too little.
_LIVE_RETURN_C = (20.0, 110.0)
_LEAST_DAYS = 28


def with_metered_return(cohort: Cohort, meters: Sequence[Sequence[MeterPeriod]]) -> Cohort:
    """The cohort with each return moved by its median difference from the meter's."""
    offset_k = np.zeros(len(cohort))
    for at, periods in enumerate(meters):
        rows = [
            (one.t_outdoor_c, one.t_return_c, one.days)
            for one in periods
            if one.t_outdoor_c is not None
            and one.t_return_c is not None
            and one.t_outdoor_c <= WARMEST_HEATED_C
            and _LIVE_RETURN_C[0] < one.t_return_c < _LIVE_RETURN_C[1]
            and one.heat_kwh > 0
            and one.days <= LONGEST_DAYS
        ]
        if sum(days for *_, days in rows) >= _LEAST_DAYS:
            t_outdoor_c, t_return_c, _ = np.array(rows).T
            by_weather = cohort.blocks.weather.t_outdoor_c[:, at], cohort.today.t_return_c[:, at]
            offset_k[at] = np.median(t_return_c - np.interp(t_outdoor_c, *by_weather))
    if not offset_k.any():
        return cohort
    return replace(cohort, blocks=replace(cohort.blocks, return_offset_k=offset_k))
