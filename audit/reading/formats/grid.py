"""Rows of cells, before any of them has a meaning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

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
