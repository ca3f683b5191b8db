"""One pass over the file, which sorts its rows into a series for each meter."""

import math
from collections.abc import Collection
from itertools import islice

import numpy as np

from audit.errors import InputError
from audit.reading.cells.numerals import may_be_thousands
from audit.reading.cells.words import BadCellError, BadColumnError
from audit.reading.formats.grid import as_text
from audit.reading.meters.bulk import BulkRows
from audit.reading.meters.optional import OptionalFigures
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import AT, HEAT, MeterKey, MeterSeries
from audit.reading.meters.services import Service, is_part_of_heat, service_of
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.stamps import Stamp, Stamps
from audit.reading.meters.title import season_in, year_in
from audit.reading.meters.units import UNITS, Units
from audit.reading.problems import TOTAL_ROW
from audit.reading.tables.header import FROM_SETTINGS
from audit.reading.tables.table import Record, Table

_TIMES = ("month", "date", "read_date", "time", "start")
_SAMPLE_ROWS = 2000
# Rows that are read one by one go to the shelf so many at a time.
_SHELVED_ROWS = 200_000
_NO_READING = BadCellError("no reading; skipped", "blank_reading")
_FOOTER = BadCellError("a line of a printout that is no reading", TOTAL_ROW)


def lacks(names: Collection[str]) -> str | None:
    absent = []
    if "month_reading" not in names:
        if "heat" not in names and "reading" not in names:
            absent.append(f"heat (in {UNITS}) or a running total")
        if not any(name in names for name in _TIMES):
            absent.append("month (or time, or start and end)")
    return f"no column for {' or '.join(absent)}" if absent else None


class Rows:
    """`owner` is the building of every row, in a file that has no column for it."""

    # Keeps sums finite; no dial has so many digits.
    LARGEST_KWH = 1e15

    def __init__(
        self, table: Table, unit: float | None, owner: str | None, remarks: Remarks
    ) -> None:
        self._table, self._owner, self._log = table, owner, remarks
        headings = table.headings
        self._is_wide = lacks(headings.keys()) is not None
        self.heat_column = "heat" if self._is_wide else self._choose_heat()
        self.has_pairs = self.heat_column == "reading" and "previous_reading" in headings
        self.says_total = self.heat_column == "reading" and not self.has_pairs
        self.time_columns = [] if self._is_wide else self._choose_times()
        self._months = {name: h.month for name, h in headings.items() if h.month and self._is_wide}
        year = year_in(table.header.title)
        self._date_season(season_in(table.header.title))
        self._check_yearless_months(year)
        self.stamps = Stamps(table, {n: headings[n].index for n in self.time_columns}, year)
        self.units = Units(table, unit, remarks)
        self.optional = OptionalFigures(table, remarks, self._is_wide)
        self.has_hot_water = self._reads_hot_water()
        self.names = (*self.optional.names, *["hot_water_kwh"] * self.has_hot_water)
        self._has_services = "service" in headings or "meter_id" in headings
        self._series: dict[MeterKey, MeterSeries] = {}
        self._below_totals = self._in_footer = False
        self.shelf, self._unshelved_rows = Shelf(), 0

    def gather(self) -> list[MeterSeries]:
        """In the order in which the meters first occur."""
        records = iter(self._table)
        done_rows: int | None = 0
        if not (self._owner or self._is_wide):
            for record in records:
                self._add_record(record)
                if record.row >= self._table.sample_end_row:
                    done_rows = self._add_blocks()
                    break
        if done_rows is not None:
            for record in records:
                if record.row > done_rows:
                    self._add_record(record)
        found, self._series = list(self._series.values()), {}
        return sorted(found, key=lambda series: series.first_row)

    def key_of(self, record: Record) -> MeterKey:
        values = record.values
        meter_id = values.get("meter_id", "")
        service: Service = "heat"
        if self._has_services:
            service = service_of(values.get("service", ""), meter_id)
            if service == "hot_water" and self.units.is_volume(record):
                service = "water"
        return self._owner or values.get("building_id", ""), meter_id, service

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
            self._log.cell(record, building_id, "", record.refusal)
        elif self._owner and self._is_footer(record):
            self._log.cell(record, building_id, "", _FOOTER)
        else:
            self._add_row(record)
        self._unshelved_rows += 1
        # A footer is told by the rows above it, so those of a lone building stay at hand.
        if self._unshelved_rows >= _SHELVED_ROWS and not self._owner:
            self._unshelved_rows = 0
            for series in self._series.values():
                series.shelve()

    def _choose_heat(self) -> str:
        headings = self._table.headings
        meaning = headings["reading"].meaning if "reading" in headings else None
        is_chosen = meaning is not None and meaning.rank == FROM_SETTINGS
        return "reading" if is_chosen or "heat" not in headings else "heat"

    def _choose_times(self) -> list[str]:
        """Beside a month, a date counts only if it divides the month or dates a running total."""
        names = [name for name in (*_TIMES, "end") if name in self._table.headings]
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
                f"{self._table.name}: the year of the months in the headings is not clear; "
                'write them like "2023-02"'
            )

    def _reads_hot_water(self) -> bool:
        heading, units = self._table.headings.get("hot_water_heat"), self.units.in_heading
        if heading is None or self._is_wide:
            return False
        if units["hot_water_heat"] is None and units[self.heat_column] is not None:
            self._log.note(f'Column "{heading.text}" names no unit of heat, and is ignored')
            return False
        return True

    def _is_footer(self, record: Record) -> bool:
        """Signatures, remarks and the dials' figures, which a printout has below its table."""
        if self._is_wide or not (self._below_totals or self.heat_column not in record.values):
            return False
        try:
            at = self.stamps(record)[0]
        except BadColumnError as error:
            written = self._table.problem(record, "", error.column, error.fault).value
            is_footer = not written[:1].isdigit()
            self._in_footer |= is_footer
            return is_footer
        number = record.values.get(self.heat_column, (None,))[0]
        if self._in_footer and number and len(self._series) == 1 and not self.says_total:
            (series,) = self._series.values()
            figures, width = series.figures, len(self.names) + HEAT + 1
            is_dial = number * series.unit_kwh > 5 * max(figures[HEAT::width]) > 0
            if is_dial and at <= max(figures[AT::width]) + 1:
                return True
        self._below_totals = self._in_footer = False
        return False

    def _add_row(self, record: Record) -> None:
        building_id, _, service = key = self.key_of(record)
        if service == "other":
            named = record.values["service"]
            self._log.note(f'Rows of "{named}" are not metered heat, and are skipped')
            return
        if record.doubt:
            self._log.cell(record, building_id, "", record.doubt)
        for column in self._months or (self.heat_column,):
            try:
                self._add(record, key, column)
            except BadColumnError as skipped:
                self._log.cell(record, building_id, skipped.column, skipped.fault)

    def _add(self, record: Record, key: MeterKey, column: str) -> None:
        number, in_cell = self._number(record, column)
        factor = 1.0 if key[2] == "water" else self.units.factor(record, column, in_cell)
        if self.has_pairs:
            number -= self._number(record, "previous_reading")[0]
        heat_kwh = number * factor
        if not 0 <= heat_kwh < self.LARGEST_KWH:
            reason = "heat cannot be negative" if heat_kwh < 0 else "implausibly large"
            raise BadColumnError(column, BadCellError(reason, "out_of_range"))
        if not key[0]:
            missing = BadCellError("is missing", "missing")
            raise BadColumnError("building_id", record.faults.get("building_id", missing))
        stamp: Stamp = (
            self.stamps.of_month(record, self._months[column])
            if self._is_wide
            else self.stamps(record)
        )
        optional = self.optional(record, key[0])
        if self.has_hot_water:
            heat_kwh = self._with_hot_water(record, key[0], heat_kwh, factor, optional)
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

    def _with_hot_water(
        self,
        record: Record,
        building_id: str,
        heat_kwh: float,
        factor: float,
        optional: list[float],
    ) -> float:
        """All the row's heat. Its hot water's is appended to `optional`."""
        name = "hot_water_heat"
        number, in_cell = record.values.get(name, (None, None))
        water_kwh = math.nan
        if number is not None:
            water_kwh = number * (in_cell or self.units.in_heading[name] or factor)
        is_part = record.values.get("includes_hot_water") or is_part_of_heat(
            self._table.headings[name].text
        )
        if water_kwh < 0 or water_kwh > (heat_kwh if is_part else self.LARGEST_KWH):
            reason = "implausible: below zero, or more than all the heat"
            record.faults[name], water_kwh = BadCellError(reason, "out_of_range"), math.nan
        if name in record.faults:
            self._log.cell(record, building_id, name, record.faults[name])
        optional.append(water_kwh)
        return heat_kwh if is_part or math.isnan(water_kwh) else heat_kwh + water_kwh
