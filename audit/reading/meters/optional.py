"""The figures beside a row's heat. A bad one is named, and never costs the reading."""

import math
import re
from functools import lru_cache

from audit.reading.cells.services import is_estimated, scheme_includes_hot_water
from audit.reading.cells.words import BadCellError, choice
from audit.reading.formats.grid import as_text
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import ESTIMATED
from audit.reading.tables.columns import catalogue
from audit.reading.tables.table import Record, Table
from reports.messages import Message

_NUMBERS = (
    "days",
    "t_outdoor_c",
    "t_supply_c",
    "t_return_c",
    "flow_t",
    "return_flow_t",
    "hot_water_m3",
)
_HOURS = re.compile(
    r"(?:(\d{1,3}) ?(?:days?|сут\w*|д)\.?,? )?"
    r"(\d{1,6})(?:[.,](\d+)|(?::| ?ч ?)(\d\d)(?::\d\d| ?м\w*)?)?(?: ?[чh]\.?)?"
)


class OptionalFigures:
    def __init__(self, table: Table, remarks: Remarks, is_wide: bool) -> None:
        self._table, self._remarks = table, remarks
        columns = catalogue("meters").columns
        # Beside twelve months, one temperature or length belongs to none of them.
        present = (
            table.headings.keys() & {"includes_hot_water", ESTIMATED} if is_wide else table.headings
        )
        self.ranges = {name: columns[name].range for name in _NUMBERS if name in present}
        self._readers = {
            "hours": self.hours,
            "includes_hot_water": self.flag,
            ESTIMATED: self.estimate,
        }
        self._words = [name for name in self._readers if name in present]
        self.names = (*self.ranges, *self._words)

    def __call__(self, record: Record, building_id: str) -> list[float]:
        """In the order of `names`, with NaN for what is missing or bad."""
        figures = []
        for name, (low, high) in self.ranges.items():
            figure = record.values.get(name, math.nan)
            if figure < low or figure > high or (figure == 0 and name == "days"):
                reason = Message(
                    "implausible: expected {limits}", limits=catalogue("meters").limits(name)
                )
                record.faults[name], figure = BadCellError(reason, "out_of_range"), math.nan
            figures.append(figure)
        figures += [self._readers[name](record) for name in self._words]
        if record.faults:
            for name in (*self.names, "service"):
                if name in record.faults:
                    self._remarks.cell(record, building_id, name, record.faults[name])
        return figures

    def _cell(self, record: Record, name: str) -> str:
        return as_text(record.cells[self._table.headings[name].index])

    def hours(self, record: Record) -> float:
        """The hours for which the meter ran; NaN if they are blank or bad."""
        hours = _parse_hours(self._cell(record, "hours")[:40])
        if math.isnan(hours) and "hours" in record.values:
            record.faults["hours"] = BadCellError(Message("not a number of hours"), "not_a_number")
        return hours

    def estimate(self, record: Record) -> float:
        """1 if the row's heat was reckoned, or its method is not known; 0 if it was metered."""
        heading, method = self._table.headings[ESTIMATED], self._cell(record, ESTIMATED)[:200]
        answer = choice("flag").find(method) if "estimat" in heading.text.lower() else None
        found = (answer == "yes") if answer else is_estimated(method)
        # In a column that is not headed as the method, most remarks are about something else.
        is_named = heading.meaning and heading.meaning.rank <= 0
        is_declared = is_named or catalogue("meters").meaning(heading.text)
        if found is None and ESTIMATED in record.values and is_declared:
            reason = Message(
                "this way of billing is not known, and the row is not taken as metered"
            )
            record.faults[ESTIMATED], found = BadCellError(reason, "unknown_value"), True
        return float(bool(found))

    def flag(self, record: Record) -> float:
        """1 if the row's heat includes hot water, 0 if it does not, and NaN if it does not say."""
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
    if not found:
        return math.nan
    days, hours, decimals, minutes = (part or "0" for part in found.groups())
    return 24 * int(days) + float(f"{hours}.{decimals}") + int(minutes) / 60
