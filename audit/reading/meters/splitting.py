"""A printout's rows, parted into its tables, each with its title and the counters beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from audit.reading.cells.dates import month_numbers
from audit.reading.cells.text import fold
from audit.reading.formats.grid import Cell, Grid, as_text, is_blank, line_of
from audit.reading.meters.title import address_in, circuit_in, serial_in, service_in, unit_in
from audit.reading.tables.captions import says_total
from audit.reading.tables.header import Header, HeaderFinder

COUNTER_WORDS = re.compile(
    r"[иі]нтегратор|нараст|нарост|показан|покази|сч[её]тчики|counters|readings"
)
_DATE = re.compile(
    r"(?:[сз] )?(?:(?:\d\d?|\d{4})[./-]\d\d?(?:[./-]\d{2,4})?"
    r"|\d\d?[./-]\d{4}|\d{1,2}"
    r"|\d{5}(?:[.,]\d+)?|\d{6}|\d{8})(?:[ T,–-].*)?"
)
_TITLE_START = re.compile(
    r"ведомост|відоміст|протокол|\bотчет\b|\bзвіт\b|report|адрес|address|^организация|^абонент\b"
)
_PAGE = re.compile(r"\b(стр|страница|стор|сторінка|лист|page|продолжение|продовження|continued)\b")
# Counters are read at the period's two ends, and perhaps on the day of printing.
_MOST_COUNTER_ROWS = 3
# Assumed: a counter stands at this many times the largest figure of the table, or more.
_COUNTER_TIMES = 5
_MOST_HEADING_ROWS = 5

Row = list[Cell]


@dataclass
class PrintedTable:
    """One table of a printout. Its rows, from `start` up to `stop`, begin with its title."""

    start: int
    # Its rows are counted from the top of the whole grid.
    header: Header
    stop: int
    dated_rows: int = 0
    ends_in_total: bool = False
    has_counters: bool = False
    # Rows within it that are no part of it: the titles and the feet of further pages.
    page_rows: set[int] = field(default_factory=set)
    # The rows after it, up to the next table of readings. Its counters are among them.
    foot: list[Row] = field(default_factory=list)

    def grid_in(self, whole: Grid, rows: Sequence[Row]) -> Grid:
        kept = [[] if at in self.page_rows else rows[at] for at in range(self.start, self.stop)]
        merges = [(top - self.start, last - self.start, at) for top, last, at in whole.merges]
        return replace(
            whole,
            rows=partial(map, list, kept),
            row_estimate=len(kept),
            rows_above=self.start,
            merges=tuple(merges),
            texts=None,
        )


def sections_of(rows: Sequence[Row], finder: HeaderFinder) -> list[PrintedTable]:
    """The tables that have dated rows. One that goes on over several pages is one section."""
    sections: list[PrintedTable] = []
    gap_start = 0
    for run in _runs(rows):
        last = sections[-1] if sections else None
        header = _header_above(rows, gap_start, run, finder)
        dated_rows = sum(_is_dated(rows[at]) for at in run)
        if last is None and header is None:
            continue  # A date in the title.
        if last and _are_counters(rows, range(gap_start, run.start), run, last, header):
            last.has_counters, gap_start = True, run.stop
            continue
        if last and (header is None or _goes_on(last, header)):
            if header or last.page_rows:
                last.page_rows.update(range(last.stop, header.first if header else run.start))
        else:
            assert header
            start = _title_start(rows, gap_start, header.first) if last else 0
            header = replace(header, title="\n".join(map(line_of, rows[start : header.first])))
            sections.append(last := PrintedTable(start, header, run.stop))
        last.stop, last.ends_in_total = run.stop, _is_total(rows[run[-1]])
        last.dated_rows += dated_rows
        gap_start = run.stop
    for section, stop in zip(sections, [*(s.start for s in sections[1:]), len(rows)], strict=False):
        section.foot = list(rows[section.stop : stop])
    return sections


def _runs(rows: Sequence[Row]) -> Iterator[range]:
    """Stretches of dated rows, each with the totals that close it."""
    start, stop = None, 0
    for at, row in enumerate(rows):
        is_dated = _is_dated(row)
        if start is not None and (_is_total(row) or (is_dated and not _is_total(rows[stop - 1]))):
            stop = at + 1
        elif not all(map(is_blank, row)):
            if start is not None:
                yield range(start, stop)
            start, stop = at if is_dated else None, at + 1
    if start is not None:
        yield range(start, stop)


def _is_total(row: Row) -> bool:
    return len(row) > 1 and any(map(says_total, row))


def _first_text(row: Row) -> str:
    return next((as_text(cell) for cell in row[:3] if not is_blank(cell)), "")[:60]


def _is_dated(row: Row) -> bool:
    """Whether the row begins with a month or a row's number, or has a date among its figures."""
    first = _first_text(row)
    if len(row) < 2 or not first:
        return False
    if first[0].isalpha() and fold(first).partition(" ")[0] in month_numbers():
        return any(as_text(cell)[:1].isdigit() for cell in row[1:])
    if _DATE.fullmatch(first):
        return True
    return plain_number(first) is not None and any(
        _DATE.fullmatch(as_text(cell)[:60]) for cell in row
    )


def _header_above(
    rows: Sequence[Row], gap_start: int, run: range, finder: HeaderFinder
) -> Header | None:
    """The headings that stand just above a run, if there are any."""
    top = max(gap_start, run.start - _MOST_HEADING_ROWS)
    header = finder.find(rows[top : run.start + 1]) if top < run.start else None
    if header is None or not header.score or top + header.last >= run.start:
        return None
    filled = sum(bool(heading.text) for heading in header.headings)
    if filled < 2 or finder.holds_numbers(rows[top + header.last]):
        return None
    title = "\n".join(map(line_of, rows[gap_start : top + header.first]))
    return replace(header, first=top + header.first, last=top + header.last, title=title)


def _are_counters(
    rows: Sequence[Row], gap: range, run: range, above: PrintedTable, header: Header | None
) -> bool:
    dated = [rows[at] for at in run if _is_dated(rows[at])]
    if len(dated) > _MOST_COUNTER_ROWS or "heat" not in above.header.names:
        return False
    if COUNTER_WORDS.search(fold(" ".join(line_of(rows[at]) for at in gap)[-300:])):
        return True
    table = [row for row in rows[above.header.last + 1 : above.stop] if _is_dated(row)]
    column = _heat_column(above.header)
    own_column = _heat_column(header) if header else column
    is_large = _largest(dated, own_column) > _COUNTER_TIMES * _largest(table, column) > 0
    # Without a word to tell them, counters are two large figures for days that the table has.
    days = {_first_text(row)[:5] for row in table}
    return is_large and len(dated) == 2 and any(_first_text(row)[:5] in days for row in dated)


def _heat_column(header: Header) -> int:
    heats = (h.index for h in header.headings if h.meaning and h.meaning.column.type == "heat")
    return next(heats, 1)


def _largest(rows: Sequence[Row], column: int) -> float:
    return max((plain_number(row[column]) or 0 for row in rows if column < len(row)), default=0)


def plain_number(cell: Cell) -> float | None:
    """A cell as a calculator prints a number, with a point or a comma; None if it is no such."""
    text = "".join(as_text(cell).split()).replace(",", ".")
    return float(text) if re.fullmatch(r"\d{1,15}(\.\d+)?", text, re.ASCII) else None


def _goes_on(section: PrintedTable, header: Header) -> bool:
    """Whether these are the same headings again, on the table's next page."""
    if section.ends_in_total or heading_texts(header) != heading_texts(section.header):
        return False
    facts = address_in, serial_in, circuit_in, service_in, unit_in
    is_same = all(fact(header.title) in (None, fact(section.header.title)) for fact in facts)
    # A year in the title may be what dates the rows under it.
    years = [set(re.findall(r"\b20\d\d\b", own.title)) for own in (header, section.header)]
    lines = header.title.splitlines()
    is_repeated = all(
        line in section.header.title or not re.search(r"[^\W\d]", line) for line in lines
    )
    is_page = is_repeated or bool(_PAGE.search(fold(header.title)))
    return is_same and years[0] <= years[1] and is_page


def heading_texts(header: Header) -> list[str]:
    """The headings in a form that can be compared."""
    return [fold(heading.text) for heading in header.headings if heading.text]


def _title_start(rows: Sequence[Row], gap_start: int, header_row: int) -> int:
    """Where the foot of one table ends, and the title of the next begins."""
    gap = range(gap_start, header_row)
    start = next((at for at in gap if _TITLE_START.search(fold(line_of(rows[at])))), gap_start)
    # A line or two may name the service before the form itself begins.
    while (
        start > gap_start
        and service_in(line_of(rows[start - 1]))
        and len(line_of(rows[start - 1])) < 40
    ):
        start -= 1
    return start
