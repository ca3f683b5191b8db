"""What a row's lone date stands for: a day, a month of use, or the day the meter was read."""

import math
import statistics
from collections.abc import Collection, Sequence
from datetime import date
from functools import cache

import numpy as np

from audit.reading.meters.periods import Dating, is_month_end, month_after, month_start
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import AT, HEAT, KIND, MONTHLY_DAYS, MeterSeries
from audit.reading.meters.stamps import MOMENT, PERIOD
from audit.reading.problems import DOUBTFUL_READING
from reports.messages import Message

# All assumed. The other reading of the dates must leave this many times the misfit to be ruled out.
_CLEARLY = 2.5
_LEAST_MONTHS, _MOST_METERS = 5, 200
_LONGEST_MONTH_DAYS = 45
_COLDEST_DAY = 20
# Of the year's cosine: heating stops where it falls below this.
_SEASON_EDGE = -0.4


def choose_datings(
    all_series: Sequence[MeterSeries], columns: Collection[str], remarks: Remarks, closes_days: bool
) -> list[Dating]:
    """What the dates of each series stand for. `columns` are those that its time was read from.

    `closes_days` tells that a day's row is known to be dated by the midnight that ends it.
    """
    steps = [series.step_days for series in all_series if series.step_days > 0]
    usual_days = statistics.median(steps) if steps else 30
    datings = [_dating(series, columns, usual_days) for series in all_series]
    if closes_days:
        datings = ["end" if dating == "day" else dating for dating in datings]
    pairs = list(zip(all_series, datings, strict=True))
    for series, dating in pairs:
        if dating == "end" and "read_date" not in columns:
            text = Message(
                "Each date is taken for a day of reading, with the heat used since the one before"
            )
            remarks.note(text, series.building_id)
    undecided = [series for series, dating in pairs if dating is None]
    settled = _settle_by_seasons(undecided, remarks) if undecided else "month"
    months = [series for series, dating in pairs if dating == "month"]
    if lateness(months) > _CLEARLY:
        text = Message(
            "The readings fit the seasons better a month earlier. They are left as written; "
            "if these are months of reading or billing, give the months of use"
        )
        remarks.warn(DOUBTFUL_READING, text)
    return [dating or settled for dating in datings]


def _dating(series: MeterSeries, columns: Collection[str], usual_days: float) -> Dating | None:
    """None for monthly dates that may name their month of use, or end the period before them."""
    step_days = series.step_days if series.step_days > 0 else usual_days
    if step_days < 1.5 and "read_date" not in columns:
        return "end" if _covers_gaps(series) else "day"
    if series.table[0, KIND] != MOMENT:
        return "month"
    if "read_date" in columns:
        return "end"
    if not {"date", "time"} & {*columns}:
        return "month" if "month" in columns and step_days >= MONTHLY_DAYS else "start"
    if step_days < MONTHLY_DAYS:
        return "end"
    days = [int(at) for at in series.table[:, AT]]
    numbers = {day - month_start(day) + 1 for day in days}
    if numbers == {1}:
        return None
    if numbers <= {15, 16} or all(map(is_month_end, days)):
        return "month"
    # Two different dates in one month cannot both name it, and nor can a quarter's.
    is_monthly = (
        len(set(map(month_start, days))) == len(set(days)) and step_days < _LONGEST_MONTH_DAYS
    )
    return None if is_monthly else "end"


def _covers_gaps(series: MeterSeries) -> bool:
    """Whether a row after days with none holds their heat too, as Monday's may."""
    gaps, heat = np.diff(np.floor(series.table[:, AT])), series.table[:, HEAT]
    after = np.flatnonzero((gaps[:-1] > 1) & (gaps[1:] > 0) & (heat[2:] > 0)) + 1
    if len(after) < 2 or not (gaps == 1).any():
        return False
    is_alone = gaps[after] > 1
    one_day = np.where(is_alone, np.median(heat[1:][gaps == 1]), heat[after + 1])
    return bool(np.mean(heat[after] > one_day * (1 + gaps[after - 1]) / 2) > 0.7)


def _settle_by_seasons(all_series: Sequence[MeterSeries], remarks: Remarks) -> Dating:
    """In doubt, the date lies in the month of use, as it did in format 1."""
    late = lateness(all_series, as_read_dates=True)
    if late > _CLEARLY:
        text = Message(
            "The dates are taken for days of reading: by the seasons, each figure fits the month "
            'before. If they are months of use, head the column "month"'
        )
        remarks.note(text)
        return "end"
    if late > 1 / _CLEARLY:
        text = Message(
            "Each date is taken to name its month of use. If the meter was read on that day, the "
            'heat belongs to the time before it: head the column "read_date", or else "month"'
        )
        remarks.warn(DOUBTFUL_READING, text)
    return "month"


def lateness(all_series: Sequence[MeterSeries], as_read_dates: bool = False) -> float:
    """How much worse the figures fit the seasons in their own months than earlier. 1 tells nothing.

    Earlier is the month before; or, with `as_read_dates`, the month that ends on each date.
    """
    misfits = [0.0, 0.0]
    for series in all_series[:_MOST_METERS]:
        if series.service in ("hot_water", "water") or series.table[0, KIND] == PERIOD:
            continue
        heat, dates = series.table[:, HEAT].tolist(), series.table[:, AT].astype(int).tolist()
        written = [(month_start(day), month_after(day)) for day in dates]
        if len(set(written)) < _LEAST_MONTHS:
            continue
        ends = dates if as_read_dates else [first for first, _ in written]
        earlier = [
            (end - month_start(end) + month_start(month_start(end) - 1), end) for end in ends
        ]
        for which, periods in enumerate((written, earlier)):
            rates = [kwh / (stop - first) for kwh, (first, stop) in zip(heat, periods, strict=True)]
            try:
                fit = statistics.correlation(rates, [_coldness(first) for first, _ in periods])
            except statistics.StatisticsError:
                fit = 0.0
            # No real winter follows the normal one closely, so a small misfit proves little.
            misfits[which] += len(rates) * (1.03 - max(fit, 0) ** 2)
    return misfits[0] / misfits[1] if misfits[1] else 1.0


@cache
def _coldness(first_day: int) -> float:
    middle = date.fromordinal(first_day).timetuple().tm_yday + 15
    return max(math.cos(2 * math.pi * (middle - _COLDEST_DAY) / 365.25), _SEASON_EDGE)
