"""The shapes and labels of a chart. Lengths are in points, from the top left corner."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

# The packaged font goes by a name of its own, so that no installed version can stand in for it.
FONT_FAMILY = "Heataudit Sans"
FONT_SIZE = 8.0
FULL_WIDTH = 493.0
HALF_WIDTH = 238.0

INK = "#1c2b36"
MUTED = "#566672"
GRID = "#dde3e7"
WHITE = "#ffffff"
# Orange and blue stay apart with any colour blindness, and light and dark do in greyscale.
TODAY = "#e39a4c"
AFTER = "#1d5c82"
ALERT = "#a3321f"

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

# The share of a label's width that lies to the left of its `x`.
_ANCHOR_SHARES = {"start": 0.0, "middle": 0.5, "end": 1.0}
# The widths of the signs of numbers in the packaged font, as shares of its size.
_SIGN_WIDTHS = dict.fromkeys("0123456789−", 0.497) | {".": 0.249, ",": 0.249}


@dataclass(frozen=True)
class Shape:
    """An SVG path. Many marks of one look share a shape, which keeps a PDF quick to make."""

    path: str
    fill: str = "none"
    stroke: str = "none"
    width: float = 1.0
    dash: str = ""


@dataclass(frozen=True)
class Label:
    """A line of text. `y` is its baseline, and `anchor` says which end of it stands at `x`."""

    x: float
    y: float
    text: str
    anchor: Anchor = "start"
    colour: str = MUTED
    size: float = FONT_SIZE
    bold: bool = False

    @property
    def is_figure(self) -> bool:
        """Whether it is a number in plain type, so that the width of each sign is known."""
        return self.size == FONT_SIZE and not self.bold and _SIGN_WIDTHS.keys() >= set(self.text)


@dataclass(frozen=True)
class FigureRun:
    """Many figures of one colour as a single text, with a place for each sign.

    WeasyPrint draws this much sooner than a text for each figure.
    """

    signs: str
    x: list[float]
    y: list[float]
    colour: str
    size: float = FONT_SIZE


@dataclass
class Drawing:
    """A whole chart, which the macros of `templates/charts.html` write out."""

    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    # A sample of each series, and its name. They are set as text, which can wrap.
    legend: list[tuple["Drawing", str]] = field(default_factory=list)
    x_title: str = ""
    y_title: str = ""

    def figure_runs(self) -> list[FigureRun]:
        """Return the labels that are figures, gathered by colour."""
        signs: dict[str, list[tuple[str, float, float]]] = {}
        for label in self.labels:
            if not label.is_figure:
                continue
            widths = [FONT_SIZE * _SIGN_WIDTHS[sign] for sign in label.text]
            x = round(label.x, 1) - _ANCHOR_SHARES[label.anchor] * sum(widths)
            for sign, width in zip(label.text, widths, strict=True):
                signs.setdefault(label.colour, []).append((sign, round(x, 2), round(label.y, 1)))
                x += width
        runs = []
        for colour, placed in signs.items():
            texts, xs, ys = zip(*placed, strict=True)
            runs.append(FigureRun("".join(texts), list(xs), list(ys), colour))
        return runs


def line(points: Iterable[Point]) -> str:
    """Return the SVG path of a line through the points."""
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def box(x: float, y: float, width: float, height: float) -> str:
    """Return the SVG path of a rectangle. With a negative height, it rises from `y`."""
    return f"M{x:.1f} {y:.1f}h{width:.2f}v{height:.2f}h{-width:.2f}z"


def diamond(x: float, y: float, radius: float) -> str:
    """Return the SVG path of a diamond around a point."""
    return line([(x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)]) + "z"


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """Estimate a text's width, on the high side: a digit is half as wide as the font's size."""
    return 0.54 * size * len(text)


def blend(first: str, second: str, share: float) -> str:
    """Return the colour that lies `share` of the way from the first to the second.

    >>> blend("#000000", "#ff8040", 0.5)
    '#804020'
    """
    share = min(max(share, 0.0), 1.0)
    channels = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]), strict=True)
    return "#" + bytes(round(start + share * (end - start)) for start, end in channels).hex()
