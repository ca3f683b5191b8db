"""One meter's rows as numbers."""

import math
from array import array
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from audit.reading.cells.services import Service
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.stamps import MOMENT, MONTH
from physics.arrays import Array, Mask

# Every row begins so. AT and END are days of the calendar, with the time as their fraction.
ROW, AT, END, KIND, HEAT = range(5)
FIXED = 5
# Optional figures, by what becomes of them when periods are joined.
MEANS = ("t_outdoor_c", "t_supply_c", "t_return_c")
SUMS = ("hot_water_kwh", "hot_water_m3", "flow_t")
# 1 in a row that was reckoned, and not metered.
ESTIMATED = "billing_method"
# A step of so many days or more is a month's.
MONTHLY_DAYS = 26
# The building, the meter and what it counts.
MeterKey = tuple[str, str, Service]


@dataclass(eq=False)
class MeterSeries:
    """Rows are packed end to end, eight bytes to a figure and NaN for none."""

    building_id: str
    meter_id: str
    service: Service
    optional: tuple[str, ...]
    # kWh in the unit of the meter's dial.
    unit_kwh: float
    # Its dates stand under the heading "month".
    in_month_column: bool
    shelf: Shelf
    first_row: int
    # The rows in memory; and the place and the size of each run of rows on the shelf.
    figures: "array[float]" = field(default_factory=lambda: array("d"))
    shelved: "array[int]" = field(default_factory=lambda: array("q"))
    # Rows whose heat is written like 98.500 kWh, and the cell of each.
    doubtful: dict[int, str] = field(default_factory=dict)
    # By their day, the rows that have a date and no heat. Such a row may bound a period.
    blank_rows: dict[int, int] = field(default_factory=dict)
    # None until `settle_hot_water`; the table then has all the heat, and not the heat as written.
    hot_water_is_part: bool | None = None

    def shelve(self) -> None:
        if content := self.figures.tobytes():
            self.shelved.extend((self.shelf.put(content), len(content)))
            del self.figures[:]

    @property
    def table(self) -> Array:
        """In order of time. No row may be added once this is asked for."""
        return _table_of(self)

    @cached_property
    def step_days(self) -> float:
        """The median time between rows; NaN if they all have one time."""
        return _step_days(self.table)

    def column(self, name: str) -> Array | None:
        return _column(self, self.table, name)

    @property
    def written_kwh(self) -> Array:
        """The figures of the column of heat, without any hot water that is added to them."""
        if self.hot_water_is_part is None:
            return self.table[:, HEAT]
        return self.table[:, HEAT] - _added_kwh(self, self.table, self.hot_water_is_part)

    def hot_water_exceeds_heat(self, is_part: bool) -> Mask:
        """The rows whose hot water is a part of the heat, and yet larger. Ask before settling."""
        return _exceeds_heat(self, self.table, is_part)

    def settle_hot_water(self, is_part: bool) -> None:
        """Say whether the column of hot water is a part of the heat, in rows that do not say."""
        self.hot_water_is_part = is_part
        forget_tables()


def forget_tables() -> None:
    """Lets go of the last series, and so of their shelf."""
    _table_of.cache_clear()


@lru_cache(maxsize=2)
def _table_of(series: MeterSeries) -> Array:
    runs = map(series.shelf.get, series.shelved[::2], series.shelved[1::2])
    table = np.frombuffer(b"".join([*runs, series.figures.tobytes()]))
    table = table.reshape(-1, FIXED + len(series.optional))
    order = table[:, ROW].argsort(kind="stable")
    if table[order[0], AT] > table[order[-1], AT]:
        order = order[::-1]
    table = table[order[table[order, AT].argsort(kind="stable")]]
    if series.in_month_column and _step_days(table) >= MONTHLY_DAYS:
        # A spreadsheet turns a month into its first day.
        table[table[:, KIND] == MOMENT, KIND] = MONTH
    if (is_part := series.hot_water_is_part) is not None:
        hot_water_at = FIXED + series.optional.index("hot_water_kwh")
        table[_exceeds_heat(series, table, is_part), hot_water_at] = np.nan
        table[:, HEAT] += _added_kwh(series, table, is_part)
    return table


def _column(series: MeterSeries, table: Array, name: str) -> Array | None:
    return table[:, FIXED + series.optional.index(name)] if name in series.optional else None


def _added_kwh(series: MeterSeries, table: Array, is_part: bool) -> Array:
    """The hot water of the rows in which it is no part of the heat."""
    hot_water_kwh = np.nan_to_num(table[:, FIXED + series.optional.index("hot_water_kwh")])
    is_within = is_part | (_column(series, table, "includes_hot_water") == 1)
    return np.where(is_within, 0.0, hot_water_kwh)


def _exceeds_heat(series: MeterSeries, table: Array, is_part: bool) -> Mask:
    hot_water_kwh = table[:, FIXED + series.optional.index("hot_water_kwh")]
    return hot_water_kwh - _added_kwh(series, table, is_part) > table[:, HEAT]


def _step_days(table: Array) -> float:
    gaps = table[1:, AT] - table[:-1, AT]
    gaps = gaps[gaps > 0]
    gaps.sort()
    return float(gaps[(len(gaps) - 1) // 2]) if len(gaps) else math.nan
