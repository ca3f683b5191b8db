"""The time of a row, from whichever columns the file spreads it over."""

import math
import re
from calendar import monthrange
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import islice
from operator import itemgetter

from audit.reading.cells.dates import (
    Parts,
    is_day_first,
    is_in_utc,
    month_numbers,
    parse_clock,
    parse_day,
    parse_moment,
)
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError, BadColumnError, checked_text, is_missing
from audit.reading.formats.grid import Cell, as_text
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.title import period_in, year_in
from audit.reading.problems import DOUBTFUL_READING
from audit.reading.tables.table import Record, Table
from reports.messages import Message

# A stamp names a month, a day or a moment in it, or a period from its start.
MONTH, MOMENT, PERIOD = 0.0, 1.0, 2.0
# Its day of the calendar, with the time as a fraction; its end, or NaN; and its kind.
Stamp = tuple[float, float, float]

_YEARS = range(1970, 2100)
# Some years of quarter hours.
_REMEMBERED = 2**17
_ROWS_AT_A_TIME = 20_000
_SAMPLE_ROWS = 500
_SECONDS_PER_DAY = 86_400
_SHORT_DAY = re.compile(
    r"(?P<day>\d\d?)(?:[./ -](?P<month>\d\d|[^\W\d]{3,})\.?)?(?: (?P<clock>\d\d?:\d\d(?::\d\d)?))?"
)
_DAY = r"\d+[./-]\d+[./-]\d+"
_RANGE = re.compile(rf"(?:[сз] |from )?({_DAY})(?: ?[-–—] ?| по | to )({_DAY})", re.IGNORECASE)
# A monthly printout may head its hours of operation "Время".
_HOURS_OF_MONTH = re.compile(r"\d{3}(?:[.,:]\d+){0,2}")
_CLOCK_ALONE = re.compile(r"\d{1,2}(?::\d\d.*|[.,]\d+| ?[-–] ?\d{1,2}| ?[чh])?")


class Stamps:
    """Reads the time of each row.

    `columns` are the places of start, end, month, date, read_date and time, or of some of them.
    """

    def __init__(self, table: Table, columns: Mapping[str, int], remarks: Remarks) -> None:
        self._table, self._columns, self._remarks = table, columns, remarks
        self._year, self._period = year_in(table.header.title), period_in(table.header.title)
        self._cells = itemgetter(*columns.values()) if columns else lambda _: ()
        self._remembered = lru_cache(_REMEMBERED)(self._stamp)

    def __call__(self, record: Record) -> Stamp:
        """The row's stamp. Raises BadColumnError if it has none."""
        if record.faults:
            for name in (*self._columns, "year"):
                if name in record.faults:
                    raise BadColumnError(name, record.faults[name])
        return self._remembered(self._cells(record.cells), record.values.get("year"))

    def of_month(self, record: Record, month: tuple[int | None, int]) -> Stamp:
        if "year" in record.faults:
            raise BadColumnError("year", record.faults["year"])
        return self._ordinal("month", (*month, None), record.values.get("year")), math.nan, MONTH

    def _stamp(self, found: Cell | tuple[Cell, ...], year: int | None) -> Stamp:
        row = zip(self._columns, found if isinstance(found, tuple) else [found], strict=True)
        cells = {name: cell for name, cell in row if not is_missing(as_text(cell))}
        if "start" in cells and ("end" in cells or "days" in self._table.headings):
            end = self._moment("end", cells["end"], year) if "end" in cells else math.nan
            return self._moment("start", cells["start"], year), end, PERIOD
        if "end" in self._columns:
            cells.pop("start", None)
        clock = 0.0
        if len(cells) > 1 and _HOURS_OF_MONTH.fullmatch(as_text(cells.get("time", ""))):
            del cells["time"]
        if "time" in cells and len(cells) > 1 and _CLOCK_ALONE.fullmatch(as_text(cells["time"])):
            try:
                clock = parse_clock(cells.pop("time"))
            except BadCellError as fault:
                raise BadColumnError("time", fault) from fault
        if (
            "month" in cells
            and (day := as_text(cells.get("date", ""))).isdecimal()
            and len(day) < 3
        ):
            in_year, month, _ = self._parts("month", cells["month"])[0]
            return self._ordinal("date", (in_year, month, int(day)), year) + clock, math.nan, MOMENT
        for name in ("time", "read_date", "date", "month", "start"):
            if name in cells:
                return self._single(name, cells[name], year, clock)
        blank = next(name for name in reversed([*self._columns]) if name not in cells)
        raise BadColumnError(blank, BadCellError(Message("the period is missing"), "missing"))

    def _single(self, name: str, cell: Cell, year: int | None, clock: float) -> Stamp:
        if both := _RANGE.fullmatch(as_text(cell)):
            return self._moment(name, both[1], year), self._moment(name, both[2], year), PERIOD
        parts, own_clock = self._parts(name, cell)
        at = self._ordinal(name, parts, year) + (own_clock or clock)
        return at, math.nan, MONTH if parts[2] is None else MOMENT

    def _moment(self, name: str, cell: Cell, year: int | None) -> float:
        parts, clock = self._parts(name, cell)
        if parts[2] is None:
            raise BadColumnError(
                name, BadCellError(Message("needs a day, a month and a year"), "not_a_date")
            )
        return self._ordinal(name, parts, year) + clock

    def _parts(self, name: str, cell: Cell) -> tuple[Parts, float]:
        try:
            moment = self._within_period(name, cell) or self._as_written(cell)
            if moment is None:
                raise BadCellError(Message("the period is missing"), "missing")
        except BadCellError as fault:
            raise BadColumnError(name, fault) from fault
        parts, clock = moment
        if clock and self._is_in_utc(name, cell) and self._has_local_midnights:
            # The end of a period may be written as a second before its midnight.
            clock = 1.0 if round(clock * _SECONDS_PER_DAY) % 60 == 0 else 1 - 1 / _SECONDS_PER_DAY
        return parts, clock

    def _as_written(self, cell: Cell) -> tuple[Parts, float] | None:
        try:
            return parse_moment(cell)
        except BadCellError as fault:
            if fault.cause != "ambiguous_date":
                raise
            return parse_moment(cell, self._day_first)

    def _within_period(self, name: str, cell: Cell) -> tuple[Parts, float] | None:
        """A day without its year, or without its month too, as one of the title's period."""
        if name == "month" and not self._period:
            return None
        text = f"{cell:.2f}" if isinstance(cell, float) and cell % 1 else as_text(cell)
        found = _SHORT_DAY.fullmatch(text)
        if not found or ("month" in self._columns and not found["month"]):
            return None
        day, month = int(found["day"]), found["month"]
        month = month and (int(month) if month.isdecimal() else month_numbers().get(fold(month)))
        if found["month"] and not month:
            return None
        clock = parse_clock(found["clock"]) if found["clock"] else 0.0
        if not self._period:
            # "01.02" under "Дата" is no month of 2002.
            return ((None, month, day), clock) if month and name == "date" and self._year else None
        first, last = (edge.toordinal() for edge in self._period)
        # The day after the period may close it, unless the period has such a day already.
        for days in (range(first, last + 1), (last + 1, first - 1)):
            fitting = [
                d for d in map(date.fromordinal, days) if d.day == day and month in (None, d.month)
            ]
            if fitting and (len(fitting) == 1 or fitting == [*self._period]):
                return (fitting[0].year, fitting[0].month, day), clock
        if name == "month":
            return None
        raise BadCellError(
            Message("this day has no year, and fits no one day of the title's period"), "not_a_date"
        )

    def _is_in_utc(self, name: str, cell: Cell) -> bool:
        heading = self._table.header.headings[self._columns[name] : self._columns[name] + 1]
        return is_in_utc(cell) or any("utc" in own.text.lower() for own in heading)

    @cached_property
    def _has_local_midnights(self) -> bool:
        """Whether times in UTC all stand for the midnight of a zone east of Greenwich."""
        moments: list[tuple[Parts, float]] = []
        for record in islice(self._table, _SAMPLE_ROWS):
            for at in self._columns.values():
                with suppress(BadCellError):
                    moments += filter(None, [parse_moment(record.cells[at], day_first=True)])
        minutes = {round(clock * 24 * 60) for _, clock in moments}
        # Summer time moves the midnight by an hour.
        is_one_time = bool(minutes) and max(minutes) - min(minutes) <= 60
        if not is_one_time or any(m % 30 or not 13 * 60 <= m < 24 * 60 for m in minutes):
            self._remarks.note(
                Message("The times are in UTC, and days are counted from its midnight")
            )
            return False
        text = Message(
            "The times are in UTC, and are taken for the midnights of the zone UTC+{hours:g}, "
            "each of which begins the next day",
            hours=24 - max(minutes) / 60,
        )
        if all(day == monthrange(year or 2001, month)[1] for (year, month, day), _ in moments):
            self._remarks.note(text)
        else:
            self._remarks.warn(DOUBTFUL_READING, text)
        return True

    def _ordinal(self, name: str, parts: Parts, year: int | None) -> int:
        year = parts[0] or year or self._year
        if year not in _YEARS:
            reason = (
                Message("the year {year} is implausible", year=year)
                if year
                else Message("the month has no year")
            )
            raise BadColumnError(name, BadCellError(reason, "not_a_date"))
        try:
            return date(year or 0, parts[1], 1 if parts[2] is None else parts[2]).toordinal()
        except ValueError as error:
            raise BadColumnError(
                name, BadCellError(Message("there is no such date"), "not_a_date")
            ) from error

    @cached_property
    def _day_first(self) -> bool | None:
        """Reads ahead for a date that settles 01/02/2023, to the end of the file if need be."""
        records, days = iter(self._table), set[str]()
        while some := list(islice(records, _ROWS_AT_A_TIME)):
            cells = {record.cells[at] for record in some for at in self._columns.values()}
            days |= {checked_text(as_text(cell)[:40]).partition(" ")[0] for cell in cells}
            if (proven := is_day_first(days)) is not None:
                return proven
        slashed = [day for day in days if re.fullmatch(_DAY, day)]
        are_firsts = all(re.match(r"(\d+[/-])?0?1[/-]", day) for day in slashed)
        are_months = "month" in self._columns or (are_firsts and "time" not in self._columns)
        proven = is_day_first(days, whole_months=are_months)
        return self._order_by_period(slashed) if proven is None else proven

    def _order_by_period(self, days: list[str]) -> bool | None:
        """Whether the day comes first, if only one order puts these dates in the title's period."""
        if self._period is None:
            return None
        first, last = self._period[0] - timedelta(1), self._period[1] + timedelta(1)
        orders = []
        for day_first in (True, False):
            with suppress(BadCellError):
                if all(first <= (parse_day(day, day_first) or first) <= last for day in days):
                    orders.append(day_first)
        return orders[0] if len(orders) == 1 else None
