"""The unit of a figure of heat. None is ever assumed."""

from audit.errors import InputError, OptionError
from audit.reading.cells.text import shortened
from audit.reading.cells.units import unit_factors, unit_key
from audit.reading.formats.grid import as_text
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.title import unit_in
from audit.reading.tables.table import Record, Table
from reports.messages import Message, joined

UNITS = Message("Gcal, kWh, MWh or GJ")
_CUBIC_METRES = {"м3", "m3", "кубм", "мкуб", "cubicmeters", "cubicmetres"}


def option_factor(meter_unit: str | None) -> float | None:
    """The kWh in the unit that --meter-unit names."""
    if meter_unit is None:
        return None
    if factor := unit_factors("energy").get(unit_key(meter_unit)):
        return factor
    raise OptionError(joined(["--meter-unit", _unknown(shortened(meter_unit, 40))], ": "))


def _unknown(unit: str) -> Message:
    return Message('unknown unit "{unit}"; use {units}', unit=unit, units=UNITS)


class Units:
    """Finds the unit of each figure of heat in one table."""

    def __init__(self, table: Table, option: float | None, remarks: Remarks) -> None:
        self._table, self._option, self._remarks = table, option, remarks
        self._fallback = unit_in(table.header.title) or option
        self.in_heading = {
            name: heading.meaning.factor if heading.meaning else None
            for name, heading in table.headings.items()
        }
        self._settled: dict[tuple[float | None, ...], float] = {}

    def factor(self, record: Record, column: str, in_cell: float | None) -> float:
        """kWh in the figure's unit, from its cell, row or heading, the title or the option."""
        if "unit" in record.faults:
            unit = self._table.problem(record, "", "unit", record.faults["unit"]).value
            raise self._error(record, _unknown(unit))
        stated = in_cell, record.values.get("unit"), self.in_heading[column]
        return self._settled.get(stated) or self._settle(record, stated)

    def volume_unit(self, record: Record) -> str | None:
        """The row's unit as it is written, if it is one of volume."""
        if "unit" not in record.faults:
            return None
        unit = as_text(record.cells[self._table.headings["unit"].index])[:60]
        return unit if unit_key(unit.partition("(")[0]) in unit_factors("volume") else None

    def is_in_cubic_metres(self, record: Record) -> bool:
        return unit_key(self.volume_unit(record) or "") in _CUBIC_METRES

    def _settle(self, record: Record, stated: tuple[float | None, ...]) -> float:
        factors = set(filter(None, stated)) or set(filter(None, [self._fallback]))
        if len(factors) > 1:
            raise self._error(
                record, Message("the heading and the row give different units of heat")
            )
        if not factors:
            reason = Message(
                "the heat has no unit; give {units} in a unit column, "
                "in the heading or as --meter-unit",
                units=UNITS,
            )
            raise self._error(record, reason)
        self._settled[stated] = factor = factors.pop()
        if self._option not in (None, factor):
            self._remarks.note(
                Message("The file names another unit than --meter-unit; the file's is used")
            )
        return factor

    def _error(self, record: Record, reason: str) -> InputError:
        return InputError(
            Message(
                "{file}, row {row}: {reason}", file=self._table.name, row=record.row, reason=reason
            )
        )
