"""Heat over the years, as a staircase that falls with each stage of works."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reports.charts.drawing import (
    AFTER,
    FULL_WIDTH,
    INK,
    TODAY,
    Drawing,
    Label,
    Shape,
    blend,
    box,
    line,
)

_HEIGHT, _TOP, _AXIS = 132.0, 28.0, 104.0
# However short a span is, its labels have this much room.
_LEAST_WIDTH = 58.0
_LIGHT_BLUE = "#9dbfd4"


@dataclass(frozen=True)
class TimeSpan:
    """One step of the staircase, which lasts until the next step's year. The first is today."""

    year: int
    value: float
    figure: str
    energy_class: str
    name: str


def time_line(spans: Sequence[TimeSpan]) -> Drawing:
    """Draw the steps. A step's height follows its value, and its width grows with its years."""
    drawing = Drawing(FULL_WIDTH, _HEIGHT)
    years = [later.year - earlier.year for earlier, later in pairwise(spans)] + [1]
    pt_per_year = (FULL_WIDTH - _LEAST_WIDTH * len(spans)) / sum(years)
    pt_per_value = (_AXIS - _TOP) / max(1.0, *(span.value for span in spans))
    left = 0.0
    for at, (span, length) in enumerate(zip(spans, years, strict=True)):
        width, top = _LEAST_WIDTH + length * pt_per_year, _AXIS - span.value * pt_per_value
        fill = blend(_LIGHT_BLUE, AFTER, at / (len(spans) - 1)) if at else TODAY
        drawing.shapes += [
            Shape(box(left, top, width - 1.5, _AXIS - top), fill),
            Shape(line([(left + 0.5, _AXIS), (left + 0.5, _HEIGHT - 3)]), stroke=INK, width=0.8),
        ]
        drawing.labels += [
            Label(left + 4, top - 15, span.energy_class, colour=INK, size=13.0, bold=True),
            Label(left + 4, top - 4, span.figure, colour=INK, size=9.0),
            Label(left + 4, _AXIS + 12, str(span.year), colour=INK, size=10.0, bold=True),
            Label(left + 4, _AXIS + 23, span.name, size=9.0),
        ]
        left += width
    drawing.shapes.append(Shape(line([(0, _AXIS), (FULL_WIDTH, _AXIS)]), stroke=INK))
    return drawing
