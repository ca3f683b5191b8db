"""Line charts and column charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from reports.charts.drawing import (
    AFTER,
    GRID,
    HALF_WIDTH,
    MUTED,
    WHITE,
    Drawing,
    Label,
    Point,
    Shape,
    box,
    diamond,
    line,
    text_width,
)
from reports.language import Language
from reports.scales import Scale, ticks

# The margins around the plot.
_TOP, _BOTTOM, _RIGHT = 6.0, 14.0, 10.0
_DASHES = {"solid": "", "dashed": "5 2.5", "dotted": "1.2 2"}
_TICK_DIGITS = 6
_MOST_X_STEPS = 6
# The columns of a category fill this share of its width.
_GROUP_SHARE = 0.76
_THICKEST_COLUMN = 28.0
_LABEL_GAP = 3.0


@dataclass(frozen=True)
class Series:
    """A line or a set of points. With no name, it is left out of the legend.

    The series of a chart should differ in `look` or in lightness, and not in hue alone.
    """

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str = AFTER
    look: Literal["solid", "dashed", "dotted", "points", "hollow"] = "solid"


@dataclass(frozen=True)
class Bars:
    """A series of columns: a value for each category, or None for no column."""

    name: str
    values: Sequence[float | None]
    colour: str = AFTER
    hollow: bool = False
    # Its place within a category. By default each series has one of its own.
    slot: int | None = None


def line_chart(
    series: Sequence[Series],
    language: Language,
    x_title: str,
    y_title: str,
    *,
    width: float = HALF_WIDTH,
    height: float = 120.0,
    from_zero: bool = True,
) -> Drawing:
    """Draw lines and points on two linear axes. A point that is not finite is left out."""
    drawing = Drawing(width, height, x_title=x_title, y_title=y_title)
    values = [value for curve in series for value in curve.y]
    y, left = _value_axis(drawing, [*values, 0.0] if from_zero else values, language)
    x_ticks = ticks((value for curve in series for value in curve.x), _MOST_X_STEPS)
    texts = [language.number(tick, _TICK_DIGITS) for tick in x_ticks]
    x = Scale(x_ticks[0], x_ticks[-1], left, width - max(_RIGHT, text_width(texts[-1]) / 2))
    drawing.shapes.append(
        Shape("".join(f"M{x(tick)} {y.start}v2.5" for tick in x_ticks), stroke=MUTED, width=0.5)
    )
    for tick, text in zip(x_ticks, texts, strict=True):
        drawing.labels.append(Label(x(tick), height - 3, text, "middle"))
    for curve in series:
        points = [
            (x(across), y(up))
            for across, up in zip(curve.x, curve.y, strict=True)
            if math.isfinite(across) and math.isfinite(up)
        ]
        if not points:
            continue
        drawing.shapes.append(_trace(curve, points))
        if curve.name:
            sample = [(0.0, 4.0), (16.0, 4.0)] if curve.look in _DASHES else [(8.0, 4.0)]
            drawing.legend.append((Drawing(16, 8, [_trace(curve, sample)]), curve.name))
    return drawing


def column_chart(
    categories: Sequence[str],
    series: Sequence[Bars],
    language: Language,
    x_title: str,
    y_title: str,
    *,
    width: float = HALF_WIDTH,
    height: float = 120.0,
) -> Drawing:
    """Draw a group of columns for each category. Where labels would overlap, some are left out."""
    drawing = Drawing(width, height, x_title=x_title, y_title=y_title)
    values = [value for bars in series for value in bars.values if value is not None]
    y, left = _value_axis(drawing, [0.0, *values], language)
    pitch = (width - _RIGHT - left) / max(len(categories), 1)
    slots = [index if bars.slot is None else bars.slot for index, bars in enumerate(series)]
    slot_count = max(slots) + 1
    thickness = min(_GROUP_SHARE * pitch / slot_count, _THICKEST_COLUMN)
    for bars, slot in zip(series, slots, strict=True):
        start = left + pitch / 2 + thickness * (slot - slot_count / 2)
        path = "".join(
            box(start + index * pitch, y(0), thickness, y(value) - y(0))
            for index, value in enumerate(bars.values)
            if value is not None
        )
        if path:
            drawing.shapes.append(_filled(bars, path))
        if path and bars.name:
            drawing.legend.append((Drawing(10, 8, [_filled(bars, box(1, 0.5, 7, 7))]), bars.name))
    widest = max(map(text_width, categories), default=0)
    labelled_every = math.ceil((widest + _LABEL_GAP) / pitch)
    for index in range(0, len(categories), labelled_every):
        centre, half = left + (index + 0.5) * pitch, text_width(categories[index]) / 2
        if half <= centre <= width - half:
            drawing.labels.append(Label(centre, height - 3, categories[index], "middle"))
    return drawing


def _value_axis(drawing: Drawing, values: list[float], language: Language) -> tuple[Scale, float]:
    """Draw the grid and its labels. Return the vertical scale, and the left edge of the plot."""
    marks = ticks(values)
    texts = [language.number(mark, _TICK_DIGITS) for mark in marks]
    left = max(map(text_width, texts)) + 6
    y = Scale(marks[0], marks[-1], drawing.height - _BOTTOM, _TOP)
    right = drawing.width - _RIGHT
    grid = "".join(line([(left, y(mark)), (right, y(mark))]) for mark in marks)
    base = y(0) if marks[0] <= 0 <= marks[-1] else y.start
    drawing.shapes += [
        Shape(grid, stroke=GRID, width=0.5),
        Shape(line([(left, base), (right, base)]), stroke=MUTED, width=0.6),
    ]
    for mark, text in zip(marks, texts, strict=True):
        drawing.labels.append(Label(left - 4, y(mark) + 2.6, text, "end"))
    return y, left


def _trace(series: Series, points: list[Point]) -> Shape:
    if series.look in _DASHES:
        return Shape(line(points), stroke=series.colour, width=1.5, dash=_DASHES[series.look])
    fill = WHITE if series.look == "hollow" else series.colour
    return Shape("".join(diamond(x, y, 2.8) for x, y in points), fill, series.colour, 0.9)


def _filled(series: Bars, path: str) -> Shape:
    return Shape(path, WHITE, series.colour, 0.7) if series.hollow else Shape(path, series.colour)
