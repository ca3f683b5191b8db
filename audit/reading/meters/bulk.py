"""The plain rows of a long archive, as arrays.

A text is read once for all the rows of a block that share it, by the reader of single rows. So an
ID, a unit or a date means the same here as there.
"""

from typing import TYPE_CHECKING

import numpy as np

from audit.reading.cells.services import SKIPPED
from audit.reading.cells.words import BadColumnError
from audit.reading.meters.series import AT, ESTIMATED, FIXED, HEAT, KIND, ROW, MeterKey
from audit.reading.meters.stamps import MOMENT
from audit.reading.tables.blocks import Block
from audit.reading.tables.table import Record, Table
from physics.arrays import Array, Index, Mask

if TYPE_CHECKING:
    from audit.reading.meters.rows import Rows

_METER_COLUMNS = ("building_id", "meter_id", "service", "unit", "includes_hot_water", ESTIMATED)
_NEXT_DAY = 1.5


class BulkRows:
    def __init__(self, table: Table, rows: "Rows") -> None:
        self._table, self._rows = table, rows
        self._index = {name: heading.index for name, heading in table.headings.items()}
        heats = [rows.heat_column, *(["previous_reading"] if rows.has_pairs else [])]
        self.number_columns = [
            *heats,
            *(["hot_water_heat"] if rows.has_hot_water else []),
            *rows.optional.ranges,
        ]
        self._meter_columns = [name for name in _METER_COLUMNS if name in self._index]
        self._time_columns = [*rows.time_columns, *{"year"} & self._index.keys()]
        self._hours_columns = [*{"hours"} & self._index.keys()]
        self.text_columns = [*self._meter_columns, *self._time_columns, *self._hours_columns]

    def add(self, block: Block) -> Mask:
        """Shelves the rows that need no remark, and returns which rows those are."""
        rows, plain = self._rows, block.plain.copy()
        table = np.full((len(plain), FIXED + len(rows.names)), np.nan)
        table[:, ROW] = block.first_row + np.arange(len(plain))
        columns = dict(zip(rows.names, table[:, FIXED:].T, strict=True))

        number = block.numbers[self._index[rows.heat_column]]
        if rows.has_pairs:
            number = number - block.numbers[self._index["previous_reading"]]
        plain &= number >= 0
        for name, (low, high) in rows.optional.ranges.items():
            figures = columns[name][:] = block.numbers[self._index[name]]
            plain &= ~((figures < low) | (figures > high) | ((figures == 0) & (name == "days")))

        table[:, AT:HEAT] = self._stamps(block, plain)
        if self._hours_columns:
            columns["hours"][:] = self._hours(block, plain)
        firsts, meter = self._groups(block, self._meter_columns, plain)
        meters = [self._meter(record) for record in firsts]
        factor, flag = np.array([*(facts[1:] for facts in meters), (np.nan, np.nan)])[meter].T
        if "includes_hot_water" in columns:
            columns["includes_hot_water"][:] = flag
        table[:, HEAT] = heat_kwh = number * factor
        plain &= heat_kwh < rows.LARGEST_KWH
        if rows.has_hot_water:
            water_factor = rows.units.in_heading["hot_water_heat"] or factor
            water_kwh = block.numbers[self._index["hot_water_heat"]] * water_factor
            plain &= ~((water_kwh < 0) | (water_kwh > rows.LARGEST_KWH))
            columns["hot_water_kwh"][:] = water_kwh

        order = np.flatnonzero(plain)[np.argsort(meter[plain], kind="stable")]
        # A figure like 98.500 kWh may hold a thousands mark, which only its cell can show.
        is_small = (factor == 1) & (heat_kwh < 1000)
        doubted = is_small[order] & ~_are_days(table[order], meter[order])
        plain[order[doubted]], order = False, order[~doubted]
        rows.reading_count += len(order)
        self._shelve(table[order], meter[order], [facts[:2] for facts in meters])
        return plain

    def _groups(self, block: Block, names: list[str], among: Mask) -> tuple[list[Record], Index]:
        firsts, group = block.groups([self._index[name] for name in names], among)
        return [self._table.record_in(block, at) for at in firsts.tolist()], group

    def _stamps(self, block: Block, plain: Mask) -> Array:
        """Rows whose time cannot be read are no longer plain."""
        firsts, group = self._groups(block, self._time_columns, plain)
        stamps = np.full((len(firsts) + 1, 3), np.nan)
        for at, record in enumerate(firsts):
            try:
                stamps[at] = self._rows.stamps(record)
            except BadColumnError:
                continue
        plain &= np.isfinite(stamps[group, 0])
        return stamps[group]

    def _hours(self, block: Block, plain: Mask) -> Array:
        """Rows whose hours cannot be read are no longer plain."""
        firsts, group = self._groups(block, self._hours_columns, plain)
        hours = np.array([*map(self._rows.optional.hours, firsts), np.nan])
        plain &= np.array([*("hours" not in record.faults for record in firsts), False])[group]
        return hours[group]

    def _meter(self, record: Record) -> tuple[MeterKey, float, float]:
        """The row's meter, its unit in kWh, and whether its heat includes hot water.

        The unit is NaN if the row needs a remark, and so must be read by itself.
        """
        rows = self._rows
        flag, key = rows.optional.flag(record), rows.key_of(record)
        is_estimated = ESTIMATED in rows.names and rows.optional.estimate(record) != 0
        has_fault = any(name in record.faults for name in self._meter_columns)
        if record.refusal or has_fault or is_estimated or not key[0] or key[2] in SKIPPED:
            return key, np.nan, flag
        return key, rows.units.factor(record, rows.heat_column, None), flag

    def _shelve(self, table: Array, meter: Index, meters: list[tuple[MeterKey, float]]) -> None:
        """`table` is in the order of `meter`."""
        place, row_bytes = self._rows.shelf.put(table.tobytes()), table.strides[0]
        starts = np.flatnonzero(np.diff(meter, prepend=-1))
        counts = np.diff(starts, append=len(meter))
        for start, count in zip(starts.tolist(), counts.tolist(), strict=True):
            key, factor = meters[meter[start]]
            series = self._rows.series_of(key, factor, int(table[start, ROW]))
            series.shelved.extend((place + start * row_bytes, count * row_bytes))


def _are_days(table: Array, meter: Index) -> Mask:
    """Rows with a lone date, whose meter has another row within a day of it."""
    is_close = (np.diff(meter) == 0) & (abs(np.diff(table[:, AT])) < _NEXT_DAY)
    beside = np.r_[is_close, False] | np.r_[False, is_close]
    return beside[: len(table)] & (table[:, KIND] == MOMENT)
