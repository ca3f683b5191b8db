"""The unit of a figure of heat. None is ever assumed."""

from audit.errors import InputError, OptionError
from audit.reading.cells.text import shortened
from audit.reading.cells.units import unit_factors, unit_key
from audit.reading.formats.grid import as_text
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.title import unit_in
from audit.reading.tables.table import Record, Table

UNITS = "Gcal, kWh, MWh or GJ"
_CUBIC_METRES = {"м3", "m3", "кубм", "мкуб"}


def option_factor(meter_unit: str | None) -> float | None:
    if meter_unit is None:
        return None
    if factor := unit_factors("energy").get(unit_key(meter_unit)):
        return factor
    raise OptionError(f'--meter-unit: unknown unit "{shortened(meter_unit, 40)}"; use {UNITS}')


class Units:
    def __init__(self, table: Table, option: float | None, remarks: Remarks) -> None:
        self._table, self._option, self._log = table, option, remarks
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
            raise InputError(f'{self._place(record)}: unknown unit "{unit}"; use {UNITS}')
        stated = in_cell, record.values.get("unit"), self.in_heading[column]
        return self._settled.get(stated) or self._settle(record, stated)

    def is_volume(self, record: Record) -> bool:
        if "unit" not in record.faults:
            return False
        return unit_key(as_text(record.cells[self._table.headings["unit"].index])) in _CUBIC_METRES

    def _settle(self, record: Record, stated: tuple[float | None, ...]) -> float:
        factors = set(filter(None, stated)) or set(filter(None, [self._fallback]))
        if len(factors) > 1:
            reason = "the heading and the row give different units of heat"
            raise InputError(f"{self._place(record)}: {reason}")
        if not factors:
            raise InputError(
                f"{self._place(record)}: the heat has no unit; give {UNITS} in a unit column, "
                "in the heading or as --meter-unit"
            )
        self._settled[stated] = factor = factors.pop()
        if self._option not in (None, factor):
            self._log.note("The file names another unit than --meter-unit; the file's is used")
        return factor

    def _place(self, record: Record) -> str:
        return f"{self._table.name}, row {record.row}"
