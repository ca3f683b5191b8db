"""The stretches of time that a meter counted: all of them as arrays, or one at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from audit.reading.meters.series import MEANS, SUMS
from physics.arrays import Array, Index, Mask


@dataclass(slots=True)
class Span:
    """The days of the calendar from `first` up to `stop`, of which `days` were counted."""

    row: int
    first: int
    stop: int
    days: float
    heat_kwh: float
    # Those of the optional figures that are known.
    values: dict[str, float]


@dataclass(frozen=True)
class Spans:
    """The fields of `Span`, each as an array. A value that is not known is NaN."""

    row: Index
    first: Index
    stop: Index
    days: Array
    heat_kwh: Array
    values: dict[str, Array]

    @classmethod
    def of(cls, spans: Sequence[Span]) -> "Spans":
        names = {name for span in spans for name in span.values}
        places = np.array([(span.row, span.first, span.stop) for span in spans], dtype=np.intp)
        amounts = np.array([(span.days, span.heat_kwh) for span in spans], dtype=float)
        (row, first, stop), (days, heat_kwh) = places.reshape(-1, 3).T, amounts.reshape(-1, 2).T
        values = {
            name: np.array([span.values.get(name, math.nan) for span in spans]) for name in names
        }
        return cls(row, first, stop, days, heat_kwh, values)

    def __len__(self) -> int:
        return len(self.row)

    def take(self, chosen: Mask | Index) -> "Spans":
        return Spans(
            self.row[chosen],
            self.first[chosen],
            self.stop[chosen],
            self.days[chosen],
            self.heat_kwh[chosen],
            {name: figures[chosen] for name, figures in self.values.items()},
        )

    def one_by_one(self) -> list[Span]:
        columns = self.row, self.first, self.stop, self.days, self.heat_kwh, *self.values.values()
        return [
            Span(
                row,
                first,
                stop,
                days,
                heat_kwh,
                {
                    name: value
                    for name, value in zip(self.values, rest, strict=True)
                    if not math.isnan(value)
                },
            )
            for row, first, stop, days, heat_kwh, *rest in zip(
                *(column.tolist() for column in columns), strict=True
            )
        ]


def added(period: Span, parts: Sequence[Span], days: float) -> Span:
    """The sum of these parts, in the place of `period`. Temperatures become weighted means."""
    values = {}
    for name in {name for part in parts for name in part.values}:
        known = [part for part in parts if name in part.values]
        if name in MEANS:
            by_heat = name != "t_outdoor_c" and any(part.heat_kwh for part in known)
            weights = [part.heat_kwh if by_heat else part.days for part in known]
            weighted = (w * part.values[name] for w, part in zip(weights, known, strict=True))
            values[name] = sum(weighted) / sum(weights)
        else:
            values[name] = (sum if name in SUMS else max)(part.values[name] for part in known)
    heat_kwh = sum(part.heat_kwh for part in parts)
    return Span(period.row, period.first, period.stop, days, heat_kwh, values)
