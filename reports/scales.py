"""Scales and ticks, which turn figures into places on a chart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

_ROUND_STEPS = (1, 2, 5, 10)
# Of a step: a figure that passes a tick only by rounding error does not earn another.
_SLACK = 1e-9


@dataclass(frozen=True)
class Scale:
    """A linear map from the values `low`…`high` to the places `start`…`end`.

    >>> Scale(0, 50, 100, 0)(10)
    80.0
    """

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high != self.low else 0.0
        return round(self.start + share * (self.end - self.start), 2)


def ticks(values: Iterable[float], most_steps: int = 5) -> list[float]:
    """Return round figures, evenly spaced, that enclose the values.

    >>> ticks([-29, 6.5])
    [-30, -20, -10, 0, 10]
    """
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-9):
        high = low + (abs(low) or 1)
    exponent = math.floor(math.log10((high - low) / most_steps))
    while True:
        for multiple in _ROUND_STEPS:
            step = multiple * 10**exponent
            first, last = math.floor(low / step + _SLACK), math.ceil(high / step - _SLACK)
            if last - first <= max(most_steps, 2):
                return [round(index * step, -exponent) for index in range(first, last + 1)]
        exponent += 1


def spread_indices(count: int, most: int) -> list[int]:
    """Return at most `most` of `count` positions, evenly spread, with the first and the last.

    >>> spread_indices(9, 5)
    [0, 2, 4, 6, 8]
    """
    if count <= most:
        return list(range(count))
    return [round(index * (count - 1) / (most - 1)) for index in range(most)]


def bar_scale(values: Iterable[float | None]) -> Scale:
    """Return a scale to percent of a table cell's width, with room for zero and every value."""
    known = [0.0, *(value for value in values if value is not None)]
    return Scale(min(known), max(known), 0, 100)
