"""The scale of energy classes, with the building's place on it before and after the works."""

from collections.abc import Sequence

from reports.charts.drawing import (
    AFTER,
    FULL_WIDTH,
    INK,
    MUTED,
    TODAY,
    WHITE,
    Drawing,
    Label,
    Shape,
    box,
    line,
    text_width,
)

_CAPTION_HEIGHT, _CELL_HEIGHT, _CAPTION_SIZE = 18.0, 22.0, 9.5
_IDLE = "#e9edf0"

# A class, and its caption.
Mark = tuple[str, str]


def class_scale(classes: Sequence[str], today: Mark, after: Mark | None) -> Drawing:
    """Draw the row of classes, and point at today's class and at the class after the works.

    Today's caption stands above the row and the other below, so that they cannot collide.
    """
    drawing = Drawing(FULL_WIDTH, _CELL_HEIGHT + _CAPTION_HEIGHT * (2 if after else 1))
    pitch = FULL_WIDTH / len(classes)
    looks = ({after[0]: (AFTER, WHITE)} if after else {}) | {today[0]: (TODAY, INK)}
    for index, name in enumerate(classes):
        fill, colour = looks.get(name, (_IDLE, MUTED))
        cell = box(index * pitch, _CAPTION_HEIGHT, pitch - 1.5, _CELL_HEIGHT)
        size = 14.0 if name in looks else 10.0
        baseline = _CAPTION_HEIGHT + _CELL_HEIGHT / 2 + size / 3
        drawing.shapes.append(Shape(cell, fill))
        drawing.labels.append(
            Label((index + 0.5) * pitch, baseline, name, "middle", colour, size, name in looks)
        )
    _point_at(drawing, (classes.index(today[0]) + 0.5) * pitch, today[1], above=True)
    if after:
        _point_at(drawing, (classes.index(after[0]) + 0.5) * pitch, after[1], above=False)
    return drawing


def _point_at(drawing: Drawing, x: float, caption: str, above: bool) -> None:
    """Add an arrow at `x`, with a caption that stays inside the drawing."""
    tip = _CAPTION_HEIGHT - 1 if above else _CAPTION_HEIGHT + _CELL_HEIGHT + 1
    base = tip - 5 if above else tip + 5
    arrow = line([(x, tip), (x - 4, base), (x + 4, base)]) + "z"
    drawing.shapes.append(Shape(arrow, TODAY if above else AFTER))
    half = text_width(caption, _CAPTION_SIZE) / 2
    centre = min(max(x, half), drawing.width - half)
    baseline = base - 3 if above else base + 9
    drawing.labels.append(Label(centre, baseline, caption, "middle", INK, _CAPTION_SIZE, True))
