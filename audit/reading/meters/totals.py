"""Telling a meter's running total from the heat of each period, by the figures alone."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Literal

import numpy as np

from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import AT, HEAT, KIND, MONTHLY_DAYS, MeterSeries
from audit.reading.meters.stamps import MONTH
from audit.reading.problems import DOUBTFUL_READING
from reports.messages import Message

# "likely" yields to the other meters of the file, and "doubtful" and "open" follow them.
SeriesKind = Literal["total", "likely", "doubtful", "open", "use"]

# All assumed. Use rises from July to January at the longest, or for a fortnight of days.
_SURE_MONTHS, _SURE_STEPS, _LIKELY_RISES = 8, 20, 4
# A dial's step against its figure. Heating grows faster than this in autumn.
_SMALL_MONTH, _SMALL_DAY = 0.15, 0.02
# Of the steps, those in which a dial may fall: slips, rollovers, new meters.
_MOST_FALLS = 0.2
# Of the old meter's last figure, the most that a new one shows.
_NEW_METER = 0.2


def find_totals(
    all_series: Sequence[MeterSeries], says_total: bool, remarks: Remarks
) -> list[bool]:
    """Whether each series is a running total."""
    kinds = [_kind_of(series) for series in all_series]
    votes = Counter(kinds)
    mostly_totals = votes["total"] + votes["likely"] > votes["use"]
    totals = []
    for series, kind in zip(all_series, kinds, strict=True):
        if says_total:
            is_total = kind != "use" or not _rises_and_falls(series)
            if not is_total:
                text = Message(
                    "The readings rise and fall, and are read as the heat of each period"
                )
                remarks.note(text, series.building_id)
        else:
            is_total = kind == "total" or (mostly_totals and kind != "use")
            if is_total:
                remarks.note(
                    Message("The figures only rise, and are read as a running total"),
                    series.building_id,
                )
            elif kind == "doubtful" and not votes["use"]:
                remarks.warn(
                    DOUBTFUL_READING,
                    Message(
                        "The figures only rise, but are read as the heat of each period; "
                        'if they are a running total, head the column "reading"'
                    ),
                    series.building_id,
                )
        totals.append(is_total)
    return totals


def _rises_and_falls(series: MeterSeries) -> bool:
    """Whether the figures fall too often for a running total, whatever their heading says."""
    figures = series.table[:, HEAT]
    steps = np.diff(figures[figures > 0])
    return bool((steps < 0).sum() >= max(3, 0.35 * np.count_nonzero(steps)))


def _kind_of(series: MeterSeries) -> SeriesKind:
    table = series.table
    figures = table[table[:, HEAT] > 0, HEAT]
    steps = figures[1:] - figures[:-1]
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if falls > max(1, _MOST_FALLS * (rises + falls)):
        return "use"
    # Use ebbs by degrees. A dial falls to next to nothing, or comes straight back.
    at = np.flatnonzero(steps < 0)
    high, low = figures[at], figures[at + 1]
    before, after = figures[np.maximum(at - 1, 0)], figures[np.minimum(at + 2, len(steps))]
    shallow = low > _NEW_METER * high
    if np.count_nonzero(shallow & (after < high) & (low < before)) > 0.02 * rises:
        return "use"
    if rises < 2 or not series.step_days > 0:
        return "open"
    is_monthly = series.step_days >= MONTHLY_DAYS
    growth = (steps / figures[1:])[steps > 0]
    is_slow = np.quantile(growth, 0.75) < (_SMALL_MONTH if is_monthly else _SMALL_DAY)
    if not is_slow and rises < _SURE_STEPS * np.count_nonzero(shallow):
        return "use"
    if rises >= (_SURE_MONTHS if is_monthly else _SURE_STEPS):
        return "total"
    last = date.fromordinal(int(table[-1, AT]) + 27 * (table[-1, KIND] == MONTH))
    into_spring = is_monthly and (3, 20) <= (last.month, last.day) < (8, 1) and steps[-1] > 0
    if rises >= _LIKELY_RISES and (is_slow or into_spring):
        return "likely"
    return "doubtful" if is_slow or into_spring or rises > _LIKELY_RISES else "open"
