"""Rows of a day or longer: the days that each stands for, and how they fit together."""

import math
from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Literal

import numpy as np

from audit.reading.cells.words import BadCellError
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import (
    AT,
    END,
    FIXED,
    HEAT,
    KIND,
    MONTHLY_DAYS,
    ROW,
    MeterSeries,
)
from audit.reading.meters.spans import Span, Spans
from audit.reading.meters.stamps import MOMENT, MONTH, PERIOD
from physics.arrays import Array, Index
from reports.messages import Message

# A lone date is that of a day's heat, lies in a month of use, or ends or starts its period.
Dating = Literal["day", "month", "end", "start"]

SHORT_DAYS = Message("Days that the meter counted for less than half of their hours are left out")
_SHORT_ROWS = Message("Days that the meter counted for less than half of their hours are in no fit")
PART_DAYS = Message(
    "Some periods lack hours; each has its metered heat, and the length that was counted"
)
# Even a small house uses more than 1,000 kWh in so many days.
_LEAST_DOUBTED_DAYS = 7


@cache
def month_start(day: int) -> int:
    return day - date.fromordinal(day).day + 1


@cache
def month_after(day: int) -> int:
    found = date.fromordinal(day)
    return month_start(day) + monthrange(found.year, found.month)[1]


def is_month_end(day: int) -> bool:
    return month_after(day) == day + 1


def period_spans(series: MeterSeries, dating: Dating, column: str, remarks: Remarks) -> Spans:
    """A span for each row. Repeats and overlaps are left out, and named."""
    table, name = series.table, series.building_id
    values = dict(zip(series.optional, table[:, FIXED:].T, strict=True))
    values.pop("return_flow_t", None)
    unknown = np.full(len(table), np.nan)
    stated_days, hours = values.pop("days", unknown), values.pop("hours", unknown)
    first, stop, days = _extents(series, dating, stated_days, remarks)
    kept = ~np.isnan(days)
    # The clocks' change takes an hour from a day that was counted whole.
    is_part = hours < 24 * days - (days > 1)
    days = np.where(is_part, (hours / 24).round(4), days)
    for note, found in ((_SHORT_ROWS, days < 0.5), (PART_DAYS, days >= 0.5)):
        if (is_part & found).any():
            remarks.note(note, name)
    row = table[:, ROW].astype(np.intp)
    for at in np.flatnonzero((days == 0) & (table[:, HEAT] > 0)):
        fault = BadCellError(
            Message("there is heat, but the meter ran for no time; skipped"), "contradiction"
        )
        remarks.row(row[at], name, column, fault)
    kept &= days != 0
    for at in np.flatnonzero(kept & (days >= _LEAST_DOUBTED_DAYS)) if series.doubtful else ():
        if cell := series.doubtful.get(row[at]):
            reason = Message(
                "too little for kWh, unless the mark sets off thousands; write it without one"
            )
            remarks.row(row[at], name, column, BadCellError(reason, "ambiguous_number"), cell)
            kept[at] = False
    order = np.lexsort((row, stop, first))
    spans = Spans(row, first, stop, days, table[:, HEAT], values).take(order[kept[order]])
    if (spans.first[1:] >= spans.stop[:-1]).all():
        return spans
    listed, dropped = spans.one_by_one(), set()
    for span, clash in _clashes(listed):
        if id(span) not in dropped:
            remarks.row(span.row, name, column, clash, f"{span.heat_kwh / series.unit_kwh:.10g}")
        dropped.add(id(span))
    return spans.take(np.array([id(span) not in dropped for span in listed]))


def _extents(
    series: MeterSeries, dating: Dating, stated_days: Array, remarks: Remarks
) -> tuple[Index, Index, Array]:
    """Each row's first day, the day after its last, and its length: NaN if it has none."""
    table = series.table
    first = table[:, AT].astype(np.intp)
    stop, days = first + 1, stated_days.copy()
    others = np.flatnonzero((table[:, KIND] != MOMENT) | (dating != "day")).tolist()
    rows = table[:, :FIXED].tolist() if others else []
    ends, unread = _Ends(rows), []
    between = {}
    if dating in ("end", "start"):
        dates = {int(row[AT]) for row in rows}
        between = _between_dates(
            dates | _blank_dates(series, dates, dating, remarks), series.step_days, dating
        )
    for at in others:
        row = rows[at]
        day, stated = int(row[AT]), None if math.isnan(days[at]) else float(days[at])
        if row[KIND] == PERIOD:
            try:
                days[at] = length = ends.length_days(day, row[END], stated)
                stop[at] = day + math.ceil(length)
            except BadCellError as fault:
                remarks.row(row[ROW], series.building_id, "end", fault)
                unread.append(at)
        elif row[KIND] == MONTH or dating == "month":
            # A billing month, of unknown dates, fills its own month.
            first[at], stop[at] = month_start(day), month_after(day)
        else:
            first[at], stop[at] = between[day]
            if stated and dating == "end":
                first[at] = max(first[at], stop[at] - math.ceil(stated))
    days = np.where(days > 0, days, stop - first)
    days[unread] = np.nan
    return first, stop, days


def _blank_dates(
    series: MeterSeries, dates: set[int], dating: Dating, remarks: Remarks
) -> set[int]:
    """The dates of rows without heat. One that ends or begins all the periods is no fault."""
    if not dates:
        return set()
    if dating == "start":
        bound = min((day for day in series.blank_rows if day > max(dates)), default=None)
    else:
        bound = max((day for day in series.blank_rows if day < min(dates)), default=None)
    if bound is not None:
        remarks.withdraw(series.blank_rows[bound], series.building_id, "heat", "blank_reading")
    return set(series.blank_rows)


def _between_dates(dates: set[int], step_days: float, dating: Dating) -> dict[int, tuple[int, int]]:
    """For each date, the period that it ends or starts. Past a missing row, that is one step."""
    days = sorted(dates, reverse=dating == "start")
    is_monthly = not (step_days < MONTHLY_DAYS or step_days > 45)
    gaps = {abs(later - earlier) for earlier, later in pairwise(days)}
    is_regular = is_monthly or (step_days > 3 and all(gap % round(step_days) == 0 for gap in gaps))
    periods, last = {}, None
    for day in days:
        edge = day + (dating == "end" and not step_days < MONTHLY_DAYS and is_month_end(day))
        if is_monthly:
            month = month_start(edge) - 1 if dating == "end" else edge
            step = month_after(month) - month_start(month)
        else:
            step = round(step_days)
        if last is None or last == edge or (is_regular and abs(edge - last) > 1.6 * step):
            last = edge - step if dating == "end" else edge + step
        periods[day], last = (min(last, edge), max(last, edge)), edge
    return periods


class _Ends:
    """The end day is counted, unless periods are written to end on the day that the next begins."""

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        periods = [row for row in rows if row[KIND] == PERIOD]
        self._starts = starts = {int(row[AT]) for row in periods}
        ends = [int(row[END]) for row in periods if row[END] >= int(row[AT]) + 1]
        self._votes_against = sum((end in starts) - (end + 1 in starts) for end in ends)

    def length_days(self, start: int, end: float, days: float | None) -> float:
        if math.isnan(end):
            if days is None:
                raise BadCellError(Message("the period is missing"), "missing")
            return days
        first, last, between = date.fromordinal(start), date.fromordinal(int(end)), int(end) - start
        if between < 0:
            raise BadCellError(
                Message("the period ends before its start, {first}", first=first), "bad_period"
            )
        if days is None:
            return between + self._counts_end_day(first, last)
        if not between <= days <= between + 1:
            raise BadCellError(
                Message(
                    "{first} to {last} is not {days:g} days", first=first, last=last, days=days
                ),
                "bad_period",
            )
        return days

    def _counts_end_day(self, first: date, last: date) -> bool:
        end = last.toordinal()
        if last == first:
            return True
        if end in self._starts or end + 1 in self._starts:
            return end not in self._starts
        return self._votes_against < 0 if self._votes_against else last.day != first.day


def _clashes(spans: Sequence[Span]) -> Iterator[tuple[Span, BadCellError]]:
    """Spans to leave out: exact repeats, and both sides of any other overlap."""
    # The one that reaches furthest is enough to find every later overlap.
    other = None
    for span in spans:
        if other is not None and other.stop > span.first:
            is_twin = (other.first, other.stop) == (span.first, span.stop)
            if is_twin and (other.days, other.heat_kwh) == (span.days, span.heat_kwh):
                reason = Message(
                    "rows {first} and {second} are the same; one is used",
                    first=other.row,
                    second=span.row,
                )
                yield span, BadCellError(reason, "duplicate_period")
                continue
            places = {"day": date.fromordinal(other.first), "row": other.row, "other_row": span.row}
            if is_twin:
                reason = Message(
                    "duplicate periods from {day} in row {row} and from {day} in row {other_row}; "
                    "neither is used; a meter_id column tells two meters apart",
                    **places,
                )
            else:
                reason = Message(
                    "overlapping periods from {day} in row {row} and from {other_day} in row "
                    "{other_row}; neither is used",
                    other_day=date.fromordinal(span.first),
                    **places,
                )
            fault = BadCellError(reason, "duplicate_period" if is_twin else "overlapping_period")
            yield from ((other, fault), (span, fault))
        if other is None or span.stop > other.stop:
            other = span
