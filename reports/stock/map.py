"""The buildings on a plain map: marks, a scale bar and a north arrow, with no tiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reports.charts.drawing import (
    FULL_WIDTH,
    GRID,
    INK,
    Anchor,
    Drawing,
    Label,
    Shape,
    box,
    diamond,
    line,
    text_width,
)
from reports.language import Language
from rules.stock.map import Places

MOST_MARKS = 4000
_RARE_MARKS = 1000
_MOST_LABELLED = 40
_LONGEST_LABEL = 24
_HEIGHT, _SMALL_HEIGHT = 360.0, 220.0
_MARGIN = 26.0
_LEAST_SPAN_KM = 0.4
# Paler and deeper than the charts' colours, which small marks cannot tell apart in grey.
_PALE, _DEEP_ORANGE, _DARK_RED = "#cbd3d8", "#d47f22", "#7f1d12"
# By level. Each is darker, redder and larger than the one before, and the highest differs in shape.
_LOOKS = ((_PALE, 0.9), (_DEEP_ORANGE, 1.2), (_DARK_RED, 1.9))

Points = NDArray[np.float64]
Levels = NDArray[np.intp]


@dataclass(frozen=True)
class Map:
    drawing: Drawing
    # The side of a square that shows only one of its buildings; None where all are shown.
    cell_km: float | None


def stock_map(
    places: Places,
    levels: Levels,
    level_names: Sequence[str],
    ids: Sequence[str],
    language: Language,
) -> Map:
    """Draw the buildings, each by its level of 0, 1 or 2. Where marks overlap, 2 is on top."""
    points_km = np.column_stack([places.east_km, -places.north_km])[places.inside]
    levels, is_small = levels[places.inside], len(points_km) <= _MOST_LABELLED
    drawing = Drawing(FULL_WIDTH, _SMALL_HEIGHT if is_small else _HEIGHT)
    points, pt_per_km = fitted(points_km, drawing)
    drawing.shapes.append(Shape(box(0.5, 0.5, drawing.width - 1, drawing.height - 1), stroke=GRID))
    if is_small:
        _add_labels(drawing, points, [ids[at] for at in np.flatnonzero(places.inside).tolist()])
    kept, cell = _thinned(points, levels)
    points, levels = points[kept], levels[kept]
    size = min(6.0, max(1.7, cell / 2, 60 / math.sqrt(len(points))))
    for level, name in enumerate(level_names):
        if (here := levels == level).any():
            drawing.shapes.append(_marks(points[here], level, size))
            sample = Drawing(10, 8, [_marks(np.array([[5.0, 4.0]]), level, 4.5)])
            drawing.legend.append((sample, name))
    _add_scale_bar(drawing, pt_per_km, language)
    _add_north(drawing, language)
    return Map(drawing, cell / pt_per_km if cell else None)


def distance(km: float, language: Language) -> str:
    """Write a distance to two digits, in metres below 1 km."""
    if km < 1:
        return language.quantity(1000 * km, "m", 2)
    return language.gettext("{number} km").format(number=language.number(km, 2))


def fitted(points_km: Points, drawing: Drawing) -> tuple[Points, float]:
    """Return the points centred in the drawing, and the one scale of both directions in pt/km."""
    page = np.array([drawing.width, drawing.height])
    low, high = points_km.min(axis=0), points_km.max(axis=0)
    pt_per_km = float(((page - 2 * _MARGIN) / np.maximum(high - low, _LEAST_SPAN_KM)).min())
    return page / 2 + (points_km - (low + high) / 2) * pt_per_km, pt_per_km


def _thinned(points: Points, levels: Levels) -> tuple[Levels, float]:
    """Return the positions to draw, and the side of the squares that each keep one mark.

    The side is 0 if all are kept. A random choice keeps the levels in their true proportions. A
    rare level would vanish in it, so it is kept whole.
    """
    is_rare = np.bincount(levels)[levels] <= _RARE_MARKS
    rare, common = np.flatnonzero(is_rare), np.flatnonzero(~is_rare)
    if len(common) <= MOST_MARKS:
        return np.arange(len(points)), 0.0
    common, cell = np.random.default_rng(0).permutation(common), 1.0
    while True:
        squares = np.floor(points[common] / cell)
        _, first = np.unique(squares[:, 0] * FULL_WIDTH + squares[:, 1], return_index=True)
        if len(first) <= MOST_MARKS:
            return np.r_[rare, common[first]], cell
        cell *= 1.2


def _marks(points: Points, level: int, size: float) -> Shape:
    colour, factor = _LOOKS[level]
    side = size * factor
    if level == len(_LOOKS) - 1:
        return Shape("".join(diamond(x, y, side / 2) for x, y in points.tolist()), colour)
    return Shape("".join(box(x, y, side, side) for x, y in (points - side / 2).tolist()), colour)


def _add_labels(drawing: Drawing, points: Points, ids: Sequence[str]) -> None:
    """Write each ID to the right of its mark, or else to the left, or not at all without room."""
    taken = [(x - 5, x + 5, y) for x, y in points.tolist()]
    for (x, y), name in zip(points.tolist(), ids, strict=True):
        text = name if len(name) <= _LONGEST_LABEL else "…" + name[1 - _LONGEST_LABEL :]
        width = text_width(text)
        for left in (x + 7, x - 7 - width):
            right = left + width
            clash = any(
                left < end and start < right and abs(y - at) < 9 for start, end, at in taken
            )
            if not clash and left > 2 and right < drawing.width - _MARGIN:
                taken.append((left, right, y))
                anchor: Anchor = "start" if left > x else "end"
                drawing.labels.append(Label(left if left > x else right, y + 2.6, text, anchor))
                break


def _add_scale_bar(drawing: Drawing, pt_per_km: float, language: Language) -> None:
    """Add a bar of a round length, at most a fifth as wide as the map."""
    most_km = drawing.width / 5 / pt_per_km
    decade = 10 ** math.floor(math.log10(most_km))
    length_km = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= most_km)
    left, right, y = 10.0, 10 + length_km * pt_per_km, drawing.height - 8
    bar = line([(left, y - 4), (left, y), (right, y), (right, y - 4)])
    drawing.shapes.append(Shape(bar, stroke=INK, width=0.8))
    drawing.labels.append(Label(right + 4, y, distance(length_km, language), colour=INK))


def _add_north(drawing: Drawing, language: Language) -> None:
    x = drawing.width - 13
    drawing.shapes.append(Shape(line([(x, 18), (x + 4, 32), (x, 29), (x - 4, 32)]) + "z", INK))
    drawing.labels.append(Label(x, 14, language.pgettext("north", "N"), "middle", INK))
