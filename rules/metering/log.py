"""One building's readings as arrays, and their place in the calendar."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.former_names import former_name_of

if TYPE_CHECKING:
    from rules.metering.group import ComparisonGroup

YEAR_DAYS = 365.25
_EPOCH = date(1970, 1, 1).toordinal()
# Up to this length, periods show on which day the heating went on and off.
_SHORT_PERIOD_DAYS = 10
_LEAST_WEATHER_SHARE = 0.8  # assumed
# Assumed: a longer period can hide a summer behind a cold mean temperature.
LONG_PERIOD_DAYS = 125

# The figures of a period, as a meter file has them.
LOGGED = (
    "days",
    "heat_kwh",
    "t_outdoor_c",
    "hot_water_kwh",
    "t_supply_c",
    "t_return_c",
    "flow_t",
    "hot_water_m3",
)


_FIGURES = (*LOGGED, "with_hot_water")


@dataclass(frozen=True, eq=False)
class MeterLog:
    """A building's periods, in the order of time and without overlaps. NaN means unknown."""

    building_id: str
    # The first day of each period, as `date.toordinal` gives it.
    start: Index
    days: Array
    heat_kwh: Array
    t_outdoor_c: Array
    # The part of `heat_kwh` that a meter of its own counted.
    hot_water_kwh: Array
    t_supply_c: Array
    t_return_c: Array
    flow_t: Array
    hot_water_m3: Array
    # 1 where `heat_kwh` includes hot water, and 0 where it does not.
    with_hot_water: Array
    # Stands in for the weather, where the readings have no outdoor temperatures.
    group: "ComparisonGroup | None" = None

    is_fine = former_name_of("has_short_periods")

    @classmethod
    def of(cls, building_id: str, start: Index, **figures: Array) -> "MeterLog":
        """Make a log. A figure that is not given is NaN throughout, and takes no memory."""
        unknown = np.broadcast_to(np.nan, len(start))
        every = {name: figures.get(name, unknown) for name in _FIGURES}
        return cls(building_id, start, group=None, **every)

    @property
    def figures(self) -> dict[str, Array]:
        """Every array but `start`, by its name."""
        return {name: getattr(self, name) for name in _FIGURES}

    def take(self, chosen: Mask) -> "MeterLog | None":
        """Return a log of the chosen periods alone, or None if none is chosen."""
        figures = {name: values[chosen] for name, values in self.figures.items()}
        log = MeterLog.of(self.building_id, self.start[chosen], **figures)
        return replace(log, group=self.group) if chosen.any() else None

    @cached_property
    def has_weather(self) -> bool:
        """Whether nearly all the days with heat have an outdoor temperature."""
        days = self.days * (self.heat_kwh > 0) if self.heat_kwh.any() else self.days
        return bool(days[np.isfinite(self.t_outdoor_c)].sum() >= _LEAST_WEATHER_SHARE * days.sum())

    @property
    def digest(self) -> str:
        """A hash of the readings and of their comparison group."""
        parts = self.start, *self.figures.values(), *([self.group.load] if self.group else [])
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def includes_hot_water(self) -> bool | None:
        """Whether any period includes hot water. None if the file does not say."""
        stated = self.with_hot_water[np.isfinite(self.with_hot_water)]
        return bool(stated.any()) if stated.size else None

    @property
    def counts_hot_water_alone(self) -> bool:
        """Whether all the heat of every period is hot water, so that the heating is not known."""
        return bool((self.hot_water_kwh == self.heat_kwh).all())

    def heating_alone(self) -> "MeterLog":
        """Return the log without the hot water that a meter of its own counted."""
        unknown = np.full(len(self), np.nan)
        return replace(
            self,
            heat_kwh=self.heat_kwh - np.nan_to_num(self.hot_water_kwh),
            hot_water_kwh=unknown,
            with_hot_water=np.where(np.isfinite(self.hot_water_kwh), 0.0, self.with_hot_water),
        )

    @cached_property
    def stop(self) -> Array:
        """The ordinal of the day after each period."""
        return np.ceil(self.days) + self.start

    @cached_property
    def middle(self) -> Array:
        """The middle of each period, as an ordinal with a fraction."""
        return self.start + self.days / 2

    @cached_property
    def daily_kwh(self) -> Array:
        """The mean heat of a day in each period."""
        return self.heat_kwh / self.days

    @cached_property
    def month(self) -> Index:
        """The month of each period's middle. January 1970 is 0."""
        return month_of(self.middle)

    @cached_property
    def has_short_periods(self) -> bool:
        """Whether the readings are daily or weekly, and not monthly or longer."""
        return bool(np.median(self.days) <= _SHORT_PERIOD_DAYS)

    def span(self, chosen: Mask | Index) -> tuple[date, date]:
        """Return the first and the last day of the chosen periods."""
        return day_of(self.start[chosen][0]), day_of(self.stop[chosen][-1] - 1)

    def mean(self, values: Array, chosen: Mask) -> float:
        """Return the mean of `values` over the chosen periods, weighted by their days."""
        days = self.days[chosen]
        return float(values[chosen] @ days / days.sum())


def day_of(ordinal: float | np.number) -> date:
    """Return the date of an ordinal, which may have a fraction."""
    return date.fromordinal(int(ordinal))


def month_of(ordinals: Array) -> Index:
    """Return the month of each ordinal. January 1970 is 0."""
    days = (ordinals - _EPOCH).astype(np.int64).astype("datetime64[D]")
    return days.astype("datetime64[M]").astype(np.int64)


def season_of(month: Index) -> Index:
    """Return the heating season of each month. A season runs from July to June.

    >>> season_of(np.array([5, 6, 17, 18])).tolist()
    [-1, 0, 0, 1]
    """
    return (month - 6) // 12


def first_day(month: int | np.integer) -> date:
    """Return the first day of a month that is counted from January 1970.

    >>> first_day(13)
    datetime.date(1971, 2, 1)
    """
    return date(1970 + int(month) // 12, int(month) % 12 + 1, 1)


def in_months(month: Index, first: int, last: int) -> Mask:
    """Tell which months lie between two months of the calendar, both included.

    `first` and `last` run from 1 to 12, and the span may cross the new year.

    >>> in_months(np.array([0, 3, 10]), 11, 3).tolist()
    [True, False, True]
    """
    return (month - (first - 1)) % 12 <= (last - first) % 12


def runs_of(mask: Mask) -> list[Index]:
    """Return the positions of each unbroken run of true values.

    >>> [run.tolist() for run in runs_of(np.array([True, True, False, True]))]
    [[0, 1], [3]]
    """
    places = np.flatnonzero(mask)
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if places.size else []
