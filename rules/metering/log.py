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
_LONGEST_SHORT_DAYS = 10
_LEAST_WEATHER_SHARE = 0.8  # assumed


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
    """Periods in the order of time, which do not overlap. What is not known is NaN."""

    building_id: str
    # As `date.toordinal` gives it.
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
        """A figure that is not given is NaN throughout, and takes no memory."""
        unknown = np.broadcast_to(np.nan, len(start))
        every = {name: figures.get(name, unknown) for name in _FIGURES}
        return cls(building_id, start, group=None, **every)

    @property
    def figures(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in _FIGURES}

    def take(self, chosen: Mask) -> "MeterLog | None":
        """These periods alone, or None if there are none."""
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
        """Changes with anything that a judgement of the readings rests on."""
        parts = self.start, *self.figures.values(), *([self.group.load] if self.group else [])
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def includes_hot_water(self) -> bool | None:
        """In any period. None if the file does not say."""
        stated = self.with_hot_water[np.isfinite(self.with_hot_water)]
        return bool(stated.any()) if stated.size else None

    def heating_alone(self) -> "MeterLog":
        """Less the hot water that a meter of its own counted."""
        unknown = np.full(len(self), np.nan)
        return replace(
            self,
            heat_kwh=self.heat_kwh - np.nan_to_num(self.hot_water_kwh),
            hot_water_kwh=unknown,
            with_hot_water=np.where(np.isfinite(self.hot_water_kwh), 0.0, self.with_hot_water),
        )

    @cached_property
    def stop(self) -> Array:
        return np.ceil(self.days) + self.start

    @cached_property
    def middle(self) -> Array:
        return self.start + self.days / 2

    @cached_property
    def daily_kwh(self) -> Array:
        return self.heat_kwh / self.days

    @cached_property
    def month(self) -> Index:
        """Of each period's middle, counted from January 1970."""
        return month_of(self.middle)

    @cached_property
    def has_short_periods(self) -> bool:
        return bool(np.median(self.days) <= _LONGEST_SHORT_DAYS)

    def span(self, chosen: Mask | Index) -> tuple[date, date]:
        """The first and the last day of these periods."""
        return day_of(self.start[chosen][0]), day_of(self.stop[chosen][-1] - 1)

    def mean(self, values: Array, chosen: Mask) -> float:
        """Over the days of these periods."""
        days = self.days[chosen]
        return float(values[chosen] @ days / days.sum())


def day_of(ordinal: float | np.number) -> date:
    return date.fromordinal(int(ordinal))


def month_of(ordinals: Array) -> Index:
    days = (ordinals - _EPOCH).astype(np.int64).astype("datetime64[D]")
    return days.astype("datetime64[M]").astype(np.int64)


def first_day(month: int | np.integer) -> date:
    """
    >>> first_day(13)
    datetime.date(1971, 2, 1)
    """
    return date(1970 + int(month) // 12, int(month) % 12 + 1, 1)


def in_months(month: Index, first: int, last: int) -> Mask:
    """From one month of the calendar to another, over the new year if need be.

    >>> in_months(np.array([0, 3, 10]), 11, 3).tolist()
    [True, False, True]
    """
    return (month - (first - 1)) % 12 <= (last - first) % 12


def runs_of(mask: Mask) -> list[Index]:
    """
    >>> [run.tolist() for run in runs_of(np.array([True, True, False, True]))]
    [[0, 1], [3]]
    """
    places = np.flatnonzero(mask)
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if places.size else []
