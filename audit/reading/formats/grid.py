"""Rows of cells, before any of them has a meaning."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

# Numbers that the source itself typed stay numbers; dates become ISO text; blank is "".
# An error is its text, such as #REF!.
Cell = str | float


class BrokenRow(list[Cell]):
    """The cells of a line that could not be split with confidence."""

    def __init__(self, cells: list[str], reason: str) -> None:
        super().__init__(cells)
        self.reason = reason


@dataclass(frozen=True)
class Grid:
    """One way to see a file as a table: a sheet, or text split at one separator."""

    description: str
    # Starts from the first row at each call. Empty rows are included, so that rows can be counted.
    rows: Callable[[], Iterator[list[Cell]]]
    row_estimate: int
    sheet: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    # Cells merged downwards: (first row, last row, column), each counted from 0.
    merges: tuple[tuple[int, int, int], ...] = ()
    # Why this sheet could not be loaded. It then has no rows.
    refusal: str | None = None
    # For a text file: all that follows so many lines, in long pieces of whole lines.
    texts: Callable[[int], Iterator[str]] | None = None
    # Its columns were found from the places of its words, and not from separators.
    is_aligned: bool = False
    # For a part of a longer grid: the number of rows above its first.
    rows_above: int = 0
    # Keeps an unpacked copy of the file in existence.
    unpacked: object = None

    @classmethod
    def aligned(cls, description: str, rows: list[list[Cell]]) -> "Grid":
        return cls(description, partial(map, list, rows), len(rows), is_aligned=True)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def as_text(cell: Cell) -> str:
    """A cell as its author typed it.

    >>> as_text(123.0), as_text(2.5), as_text(" 00123 ")
    ('123', '2.5', '00123')
    """
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)


def duration_text(duration: timedelta) -> str:
    """A duration as a spreadsheet shows it, in hours however many there are.

    >>> duration_text(timedelta(days=1, minutes=30))
    '24:30:00'
    """
    minutes, seconds = divmod(round(duration.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def line_of(cells: Sequence[Cell]) -> str:
    """The filled cells of a row as one line of text."""
    return " ".join(filter(None, map(as_text, cells)))
