"""Rows by the headings above them, which repeat or change in printed and scraped registers."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from audit.reading.formats.grid import Cell, Grid, as_text, is_blank
from audit.reading.tables.header import Header, HeaderFinder

# A row of groups, three of headings, and one to show where they end.
_ROWS_AHEAD = 5
_REMEMBERED_HEADERS = 1024

# The headings above a row, its place counted from 0, and its cells.
DataRow = tuple[Header, int, list[Cell]]


def data_rows(grid: Grid, first: Header, finder: HeaderFinder) -> Iterator[DataRow]:
    """Every row but the empty ones, headings and column numbers. Equal headers are one object."""
    rows = enumerate(grid.rows())
    head = [cells for _, cells in islice(rows, first.last + 1)]
    top = head[first.first]
    yield from _rows_above(head[: first.first], first, top, finder)
    header, header_end, numbering = first, first.last, None
    headers = {_texts(first): first}
    figures = _column_of_figures(first)
    ahead: deque[tuple[int, list[Cell]]] = deque()
    while row := ahead.popleft() if ahead else next(rows, None):
        at, cells = row
        has_figure = _has_figure(cells, figures)
        if at <= header_end or cells == numbering or (not has_figure and all(map(is_blank, cells))):
            continue
        if at == header_end + 1 and _numbers_columns(cells):
            numbering = cells.copy()
            continue
        if not (has_figure or finder.holds_numbers(cells)):
            ahead.extend(islice(rows, _ROWS_AHEAD - 1 - len(ahead)))
            if found := finder.further([cells, *(below for _, below in ahead)], first, top):
                if len(headers) > _REMEMBERED_HEADERS:
                    headers = {_texts(first): first}
                header = headers.setdefault(_texts(found), found)
                header_end, figures = at + found.last, _column_of_figures(header)
                continue
        yield header, at, cells


def _rows_above(
    rows: list[list[Cell]], first: Header, top: list[Cell], finder: HeaderFinder
) -> Iterator[DataRow]:
    """Figures under earlier and poorer headings are data, and not a part of the title."""
    header = None
    for at, cells in enumerate(rows):
        if not finder.holds_numbers(cells):
            header = finder.further([cells], first, top) or header
        elif header and header.score > 1:
            yield header, at, cells


def _texts(header: Header) -> tuple[str, ...]:
    return tuple(heading.text for heading in header.headings)


def _column_of_figures(header: Header) -> int | None:
    """One look at such a column tells most rows from headings."""
    columns = ((h.index, h.meaning.column) for h in header.headings if h.meaning and not h.month)
    return next((at for at, column in columns if column.type in ("whole", "number", "heat")), None)


def _has_figure(cells: Sequence[Cell], at: int | None) -> bool:
    if at is None or at >= len(cells):
        return False
    cell = cells[at]
    return not isinstance(cell, str) or cell[:1].isdigit()


def _numbers_columns(cells: Sequence[Cell]) -> bool:
    """Official forms number their columns 1, 2, 3... in a row under the headings."""
    numbers = [as_text(cell) for cell in cells if not is_blank(cell)]
    return len(numbers) > 2 and all(text == str(n) for n, text in enumerate(numbers, start=1))
