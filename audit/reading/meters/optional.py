"""The figures beside a row's heat. A bad one is named, and never costs the reading."""

import math
import re
from functools import lru_cache

from audit.reading.cells.words import BadCellError
from audit.reading.formats.grid import as_text
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.services import scheme_includes_hot_water
from audit.reading.tables.columns import catalogue
from audit.reading.tables.table import Record, Table

_NUMBERS = ("days", "t_outdoor_c", "t_supply_c", "t_return_c", "flow_t", "hot_water_m3")
_HOURS = re.compile(r"(\d{1,6})(?:[.,](\d+)|(?::| ?ч ?)(\d\d)(?::\d\d| ?м\w*)?)?(?: ?[чh]\.?)?")


class OptionalFigures:
    def __init__(self, table: Table, remarks: Remarks, is_wide: bool) -> None:
        self._table, self._log = table, remarks
        columns = catalogue("meters").columns
        # Beside twelve months, one temperature or length belongs to none of them.
        present = table.headings.keys() & {"includes_hot_water"} if is_wide else table.headings
        self.ranges = {name: columns[name].range for name in _NUMBERS if name in present}
        self._words = [name for name in ("hours", "includes_hot_water") if name in present]
        self.names = (*self.ranges, *self._words)

    def __call__(self, record: Record, building_id: str) -> list[float]:
        """In the order of `names`, with NaN for what is missing or bad."""
        figures = []
        for name, (low, high) in self.ranges.items():
            figure = record.values.get(name, math.nan)
            if figure < low or figure > high or (figure == 0 and name == "days"):
                reason = f"implausible: expected {catalogue('meters').limits(name)}"
                record.faults[name], figure = BadCellError(reason, "out_of_range"), math.nan
            figures.append(figure)
        for name in self._words:
            figures.append(self.hours(record) if name == "hours" else self.flag(record))
        if record.faults:
            for name in (*self.names, "service"):
                if name in record.faults:
                    self._log.cell(record, building_id, name, record.faults[name])
        return figures

    def _cell(self, record: Record, name: str) -> str:
        return as_text(record.cells[self._table.headings[name].index])

    def hours(self, record: Record) -> float:
        hours = _parse_hours(self._cell(record, "hours")[:40])
        if math.isnan(hours) and "hours" in record.values:
            record.faults["hours"] = BadCellError("not a number of hours", "not_a_number")
        return hours

    def flag(self, record: Record) -> float:
        name = "includes_hot_water"
        flag = record.values.get(name)
        if name in record.faults:
            flag = scheme_includes_hot_water(self._cell(record, name)[:200])
            if flag is not None:
                del record.faults[name]
        return math.nan if flag is None else float(flag)


@lru_cache(maxsize=4096)
def _parse_hours(text: str) -> float:
    """
    >>> _parse_hours("23,5"), _parse_hours("23:30")
    (23.5, 23.5)
    """
    found = _HOURS.fullmatch(text)
    return float(f"{found[1]}.{found[2] or 0}") + int(found[3] or 0) / 60 if found else math.nan
