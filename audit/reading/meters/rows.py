"""One pass over the file, which sorts its rows into a series for each meter."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from audit.errors import InputError
from audit.reading.cells.numerals import may_be_thousands
from audit.reading.cells.services import SKIPPED, Service
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError, BadColumnError
from audit.reading.formats.grid import Cell, as_text, is_blank, line_of
from audit.reading.meters.bulk import BulkRows
from audit.reading.meters.optional import OptionalFigures
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.row_services import RowServices
from audit.reading.meters.series import MeterKey, MeterSeries
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.stamps import Stamp, Stamps
from audit.reading.meters.title import season_in, year_in
from audit.reading.meters.units import UNITS, Units
from audit.reading.problems import TOTAL_ROW
from audit.reading.tables.header import FROM_SETTINGS
from audit.reading.tables.layout import TIME_COLUMNS
from audit.reading.tables.table import Record, Table, no_column_for
from reports.messages import Message, joined

_SAMPLE_ROWS = 2000
# Rows that are read one by one go to the shelf so many at a time.
_SHELVED_ROWS = 200_000
_MOST_TOTALS, _MOST_FOOTER_ROWS = 2000, 100
# Such a row has the form of a total, but is not the sum of the rows above it.
_NO_SUM = re.compile(r"^(сред|серед|average)|нараст|нарост|с начала|з початку")
_NO_READING = BadCellError(Message("no reading; skipped"), "blank_reading")
_FOOTER = BadCellError(Message("a line of a printout that is no reading"), TOTAL_ROW)


def lacks(names: Collection[str]) -> str | None:
    """What a table with these columns lacks to give readings; None if it has enough."""
    absent = []
    if "month_reading" not in names:
        if "heat" not in names and "reading" not in names:
            absent.append(Message("heat (in {units}) or a running total", units=UNITS))
        if not any(name in names for name in TIME_COLUMNS):
            absent.append(Message("month (or time, or start and end)"))
    return no_column_for(absent) if absent else None


class Rows:
    """Reads the rows of one table.

    `owner` is the building of every row, in a table that has no column for it. `service` is that
    of the rows that name none, until a caption names another.
    """

    # Keeps sums finite; no dial has so many digits.
    LARGEST_KWH = 1e15

    def __init__(
        self,
        table: Table,
        unit: float | None,
        owner: str | None,
        remarks: Remarks,
        shelf: Shelf,
        service: Service,
    ) -> None:
        self._table, self._owner, self._remarks = table, owner, remarks
        headings = table.headings
        self.is_wide = lacks(headings.keys()) is not None
        self.heat_column = "heat" if self.is_wide else self._choose_heat()
        self.has_pairs = self.heat_column == "reading" and "previous_reading" in headings
        self.says_total = self.heat_column == "reading" and not self.has_pairs
        self.time_columns = [] if self.is_wide else self._choose_times()
        self._months = {name: h.month for name, h in headings.items() if h.month and self.is_wide}
        self._date_season(season_in(table.header.title))
        self._check_yearless_months(year_in(table.header.title))
        self.stamps = Stamps(
            table, {name: headings[name].index for name in self.time_columns}, remarks
        )
        self.units = Units(table, unit, remarks)
        self.optional = OptionalFigures(table, remarks, self.is_wide)
        self.has_hot_water = self._reads_hot_water()
        self.names = (*self.optional.names, *(["hot_water_kwh"] if self.has_hot_water else []))
        self._services = RowServices(table, self.units, remarks, service)
        self._series: dict[MeterKey, MeterSeries] = {}
        self._blank_rows: dict[MeterKey, dict[int, int]] = defaultdict(dict)
        self._total_rows: list[Record] = []
        # The rows below the table that are no readings.
        self.footer: list[list[Cell]] = []
        # Of the cells of heat that were met, be they usable or not.
        self.reading_count = 0
        self._below_totals = False
        self._last_date: Cell = ""
        # A row has a running total, and no heat, before any row with heat.
        self.has_opening_reading = False
        self.shelf, self._unshelved_rows = shelf, 0

    @property
    def has_skipped(self) -> bool:
        """Whether rows of other services were left out."""
        return self._services.has_skipped

    def totals_kwh(self, all_series: Sequence[MeterSeries]) -> list[tuple[int, float]]:
        """The row and the heat of each row of totals. There are none if units differ."""
        units_kwh = {series.unit_kwh for series in all_series}
        if self.has_pairs or len(units_kwh) != 1:
            return []
        (unit_kwh,), totals = units_kwh, []
        for record in self._total_rows:
            cells = [record.values.get(name) for name in self._months or (self.heat_column,)]
            amounts = [cell[0] * (cell[1] or unit_kwh) for cell in cells if cell and cell[0]]
            if amounts and not _NO_SUM.search(fold(line_of(record.cells)[:200])):
                totals.append((record.row, sum(amounts)))
        return totals

    def gather(self) -> list[MeterSeries]:
        """In the order in which the meters first occur."""
        records = iter(self._table)
        done_rows: int | None = 0
        if not (self._owner or self.is_wide):
            for record in records:
                self._add_record(record)
                if record.row >= self._table.sample_end_row:
                    done_rows = self._add_blocks()
                    break
        if done_rows is not None:
            for record in records:
                if record.row > done_rows:
                    self._add_record(record)
        for key, series in self._series.items():
            series.blank_rows = self._blank_rows.get(key, {})
        found, self._series = list(self._series.values()), {}
        return sorted(found, key=lambda series: series.first_row)

    def key_of(self, record: Record) -> MeterKey:
        building_id = self._owner or record.values.get("building_id", "")
        return building_id, record.values.get("meter_id", ""), self._services.of(record)

    def series_of(self, key: MeterKey, unit_kwh: float, row: int) -> MeterSeries:
        series = self._series.get(key)
        if series is None:
            in_months = self.time_columns == ["month"]
            series = MeterSeries(*key, self.names, unit_kwh, in_months, self.shelf, row)
            self._series[key] = series
        elif row < series.first_row:
            series.first_row, series.unit_kwh = row, unit_kwh
        return series

    def _add_blocks(self) -> int | None:
        """Returns the last row that was read so, or None if that was the last of the file."""
        bulk, done_rows = BulkRows(self._table, self), 0
        for block in self._table.blocks(bulk.number_columns, bulk.text_columns):
            for at in np.flatnonzero(~bulk.add(block)).tolist():
                if self._table.is_data(block.cells(at)):
                    self._add_record(self._table.record_in(block, at))
            done_rows = block.first_row + len(block.lines) - 1
        return None if done_rows >= self._table.line_count else done_rows

    def _add_record(self, record: Record) -> None:
        building_id = self._owner or record.values.get("building_id", "")
        if record.refusal:
            self._below_totals |= record.refusal.cause == TOTAL_ROW
            self.reading_count += record.refusal.cause != TOTAL_ROW
            if record.caption:
                self._services.follow_caption(record.caption)
            elif record.refusal.cause == TOTAL_ROW and len(self._total_rows) < _MOST_TOTALS:
                self._total_rows.append(record)
            self._remarks.cell(record, building_id, "", record.refusal)
        elif self._owner and self._is_footer(record):
            self._services.follow_caption(line_of(record.cells))
            self.footer = [*self.footer[-_MOST_FOOTER_ROWS:], record.cells]
            self._remarks.cell(record, building_id, "", _FOOTER)
        else:
            self._fill_date(record)
            self._add_row(record)
        self._unshelved_rows += 1
        if self._unshelved_rows >= _SHELVED_ROWS:
            self._unshelved_rows = 0
            for series in self._series.values():
                series.shelve()

    def _fill_date(self, record: Record) -> None:
        """An hourly printout may give the date beside a day's first hour alone."""
        if self.time_columns == ["date", "time"]:
            at = self._table.headings["date"].index
            if is_blank(record.cells[at]) and "time" in record.values:
                record.cells[at] = self._last_date
            self._last_date = record.cells[at]

    def _choose_heat(self) -> str:
        headings = self._table.headings
        meaning = headings["reading"].meaning if "reading" in headings else None
        is_chosen = meaning is not None and meaning.rank == FROM_SETTINGS
        return "reading" if is_chosen or "heat" not in headings else "heat"

    def _choose_times(self) -> list[str]:
        """Beside a month, a date counts only if it divides the month or dates a running total."""
        names = [name for name in (*TIME_COLUMNS, "end") if name in self._table.headings]
        finer = [name for name in names if name in ("date", "read_date", "time")]
        if "month" not in names or not finer or self.says_total:
            return names
        keys = "building_id", "meter_id", "service", "year", "month"
        sample = [record.values for record in islice(self._table, _SAMPLE_ROWS)]
        months = {tuple(map(values.get, keys)) for values in sample}
        moments = {tuple(map(values.get, (*keys, *finer))) for values in sample}
        return names if len(moments) > 1.5 * len(months) else [n for n in names if n not in finer]

    def _date_season(self, first_year: int | None) -> None:
        """Under "2023/2024", the months that follow December are of the second year."""
        months = [month for year, month in self._months.values() if year is None]
        if not first_year or "year" in self._table.headings or len(months) < len(self._months):
            return
        if months and months[-1] < months[0] and len(set(months)) == len(months):
            self._months = {
                name: (first_year + (month < months[0]), month)
                for name, (_, month) in self._months.items()
            }

    def _check_yearless_months(self, title_year: int | None) -> None:
        """October to April under one year would put half the season in the wrong year."""
        yearless = [month for year, month in self._months.values() if year is None]
        has_year = "year" in self._table.headings or title_year
        if yearless and (not has_year or yearless != sorted(yearless)):
            raise InputError(
                joined(
                    [
                        self._table.name,
                        Message(
                            "the year of the months in the headings is not clear; "
                            'write them like "2023-02"'
                        ),
                    ],
                    ": ",
                )
            )

    def _reads_hot_water(self) -> bool:
        heading, units = self._table.headings.get("hot_water_heat"), self.units.in_heading
        if heading is None or self.is_wide:
            return False
        if units["hot_water_heat"] is None and units[self.heat_column] is not None:
            self._remarks.note(
                Message('Column "{text}" names no unit of heat, and is ignored', text=heading.text)
            )
            return False
        return True

    def _is_footer(self, record: Record) -> bool:
        """Whether this is a signature or a remark, which a printout has below its table."""
        if self.is_wide or not (self._below_totals or self.heat_column not in record.values):
            return False
        try:
            self.stamps(record)
        except BadColumnError as error:
            written = self._table.problem(record, "", error.column, error.fault).value
            return not written[:1].isdigit()
        self._below_totals = False
        return False

    def _add_row(self, record: Record) -> None:
        building_id, _, service = key = self.key_of(record)
        if service in SKIPPED:
            self._services.tell_of_skipped(record, service)
            return
        if record.doubt:
            self._remarks.cell(record, building_id, "", record.doubt)
        for column in self._months or (self.heat_column,):
            self.reading_count += 1
            try:
                self._add(record, key, column)
            except BadColumnError as skipped:
                if skipped.fault is _NO_READING and not self.is_wide:
                    self.has_opening_reading |= not self._series and "reading" in record.values
                    with suppress(BadColumnError):
                        self._blank_rows[key][int(self.stamps(record)[0])] = record.row
                self._remarks.cell(record, building_id, skipped.column, skipped.fault)

    def _add(self, record: Record, key: MeterKey, column: str) -> None:
        number, in_cell = self._number(record, column)
        factor = 1.0 if key[2] == "water" else self.units.factor(record, column, in_cell)
        if self.has_pairs:
            number -= self._number(record, "previous_reading")[0]
        heat_kwh = number * factor
        if not 0 <= heat_kwh < self.LARGEST_KWH:
            reason = (
                Message("heat cannot be negative") if heat_kwh < 0 else Message("implausibly large")
            )
            raise BadColumnError(column, BadCellError(reason, "out_of_range"))
        if not key[0]:
            missing = BadCellError(Message("is missing"), "missing")
            raise BadColumnError("building_id", record.faults.get("building_id", missing))
        stamp: Stamp = (
            self.stamps.of_month(record, self._months[column])
            if self.is_wide
            else self.stamps(record)
        )
        optional = self.optional(record, key[0])
        if self.has_hot_water:
            optional.append(self._hot_water_kwh(record, key[0], factor))
        series = self.series_of(key, factor, record.row)
        series.figures.fromlist([record.row, *stamp, heat_kwh, *optional])
        if factor == 1 and heat_kwh < 1000 and stamp[0] % 1 == 0 and key[2] != "water":
            cell = record.cells[self._table.headings[column].index]
            if may_be_thousands(cell):
                series.doubtful[record.row] = as_text(cell)

    def _number(self, record: Record, column: str) -> tuple[float, float | None]:
        found = record.values.get(column)
        if found is None or found[0] is None:
            raise BadColumnError(column, record.faults.get(column, _NO_READING))
        return found

    def _hot_water_kwh(self, record: Record, building_id: str, heat_factor: float) -> float:
        name = "hot_water_heat"
        number, in_cell = record.values.get(name, (None, None))
        water_kwh = math.nan
        if number is not None:
            water_kwh = number * (in_cell or self.units.in_heading[name] or heat_factor)
        if water_kwh < 0 or water_kwh > self.LARGEST_KWH:
            reason = Message("implausible: below zero, or more than all the heat")
            record.faults[name], water_kwh = BadCellError(reason, "out_of_range"), math.nan
        if name in record.faults:
            self._remarks.cell(record, building_id, name, record.faults[name])
        return water_kwh
