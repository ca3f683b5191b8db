"""One meter's rows as numbers."""

import math
from array import array
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from audit.reading.meters.services import Service
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.stamps import MOMENT, MONTH
from physics.arrays import Array

# Every row begins so. AT and END are days of the calendar, with the time as their fraction.
ROW, AT, END, KIND, HEAT = range(5)
FIXED = 5
# Optional figures, by what becomes of them when periods are joined.
MEANS = ("t_outdoor_c", "t_supply_c", "t_return_c")
SUMS = ("hot_water_kwh", "hot_water_m3", "flow_t")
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
        return self.table[:, FIXED + self.optional.index(name)] if name in self.optional else None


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
    return table


def _step_days(table: Array) -> float:
    gaps = table[1:, AT] - table[:-1, AT]
    gaps = gaps[gaps > 0]
    gaps.sort()
    return float(gaps[(len(gaps) - 1) // 2]) if len(gaps) else math.nan
