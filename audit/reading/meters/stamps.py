"""The time of a row, from whichever columns the file spreads it over."""

import math
import re
from collections.abc import Mapping
from datetime import date
from functools import cached_property, lru_cache
from itertools import islice
from operator import itemgetter

from audit.reading.cells.dates import Parts, is_day_first, parse_clock, parse_moment
from audit.reading.cells.words import BadCellError, BadColumnError, checked_text, is_missing
from audit.reading.formats.grid import Cell, as_text
from audit.reading.tables.table import Record, Table

# A stamp names a month, a day or a moment in it, or a period from its start.
MONTH, MOMENT, PERIOD = 0.0, 1.0, 2.0
# Its day of the calendar, with the time as a fraction; its end, or NaN; and its kind.
Stamp = tuple[float, float, float]

_YEARS = range(1970, 2100)
# Some years of quarter hours.
_REMEMBERED = 2**17
_ROWS_AT_A_TIME = 20_000
_DAY = r"\d+[./-]\d+[./-]\d+"
_RANGE = re.compile(rf"(?:[сз] |from )?({_DAY})(?: ?[-–—] ?| по | to )({_DAY})", re.IGNORECASE)
# A monthly printout may head its hours of operation "Время".
_HOURS_OF_MONTH = re.compile(r"\d{3}(?:[.,:]\d+)?")
_CLOCK_ALONE = re.compile(r"\d{1,2}(?::\d\d.*|[.,]\d+| ?[-–] ?\d{1,2}| ?[чh])?")


class Stamps:
    """`columns` are the places of start, end, month, date, read_date and time, or some of them."""

    def __init__(self, table: Table, columns: Mapping[str, int], year: int | None = None) -> None:
        self._table, self._columns, self._year = table, columns, year
        self._cells = itemgetter(*columns.values()) if columns else lambda _: ()
        self._remembered = lru_cache(_REMEMBERED)(self._stamp)

    def __call__(self, record: Record) -> Stamp:
        """Raises BadColumnError."""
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
        raise BadColumnError(blank, BadCellError("the period is missing", "missing"))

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
                name, BadCellError("needs a day, a month and a year", "not_a_date")
            )
        return self._ordinal(name, parts, year) + clock

    def _parts(self, name: str, cell: Cell) -> tuple[Parts, float]:
        try:
            try:
                moment = parse_moment(cell)
            except BadCellError as fault:
                if fault.cause != "ambiguous_date":
                    raise
                moment = parse_moment(cell, self._day_first)
            if moment is None:
                raise BadCellError("the period is missing", "missing")
        except BadCellError as fault:
            raise BadColumnError(name, fault) from fault
        return moment

    def _ordinal(self, name: str, parts: Parts, year: int | None) -> int:
        year = parts[0] or year or self._year
        if year not in _YEARS:
            reason = f"the year {year} is implausible" if year else "the month has no year"
            raise BadColumnError(name, BadCellError(reason, "not_a_date"))
        try:
            return date(year or 0, parts[1], 1 if parts[2] is None else parts[2]).toordinal()
        except ValueError as error:
            raise BadColumnError(
                name, BadCellError("there is no such date", "not_a_date")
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
        return is_day_first(days, whole_months=are_months)
