"""A source as a stream of records: rows whose cells have been read under our column names."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby, islice
from typing import TYPE_CHECKING, NamedTuple

from audit.errors import InputError, in_file
from audit.hints import alternatives
from audit.reading.cells.text import shortened
from audit.reading.cells.words import BadCellError
from audit.reading.formats.grid import Cell, Grid, as_text, is_blank
from audit.reading.formats.opening import Source, open_grids, source_name
from audit.reading.limits import MAX_COLUMNS
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.tables.captions import MAYBE_TOTAL
from audit.reading.tables.columns import Kind
from audit.reading.tables.header import Header, HeaderFinder, Heading, Requirement
from audit.reading.tables.layout import Layout, check_settings, check_settings_apply, lay_out
from audit.reading.tables.records import Record, RecordReader
from audit.reading.tables.sections import DataRow, data_rows
from audit.reading.understanding import Understanding
from reports.messages import Message, joined

if TYPE_CHECKING:
    from audit.reading.tables.blocks import Block, BlockFormat

__all__ = ["Opened", "Record", "Requirement", "Table", "choose_grid", "no_column_for"]

HEADER_ROWS = 60
_SAMPLE_ROWS = 1000
_REMEMBERED_READERS = 256
# Fewer rows are read one by one about as fast.
_BULK_ROWS = 5000


class Opened(NamedTuple):
    """A source whose grids are at hand already."""

    name: str
    grids: list[Grid]


class Table:
    """The records of a source.

    Opening finds the headings, and raises InputError if the source cannot be used.

    Where later headings differ, each row is read by those above it. Its cells are then put in
    the order of `headings`, which gains any column that was not there at first.
    """

    def __init__(
        self, source: "Source | Opened", kind: Kind, options: ReadOptions, lacks: Requirement
    ) -> None:
        self.name = source.name if isinstance(source, Opened) else source_name(source)
        self._options = options
        try:
            check_settings(options.columns)
            self._finder = HeaderFinder(kind, options.columns, lacks)
            grids = (
                source.grids if isinstance(source, Opened) else open_grids(source, options.encoding)
            )
            self._grid, self.header, sheet_notes = choose_grid(grids, self._finder, lacks)
            head = list(islice(data_rows(self._grid, self.header, self._finder), _SAMPLE_ROWS))
            sample = [cells for header, _, cells in head if header is self.header]
            self.layout: Layout = lay_out(kind, self.header, sample)
            check_settings_apply(self.layout, options.columns, options.found_elsewhere)
            self._check_usable(lacks, head)
        except InputError as error:
            raise InputError(in_file(self.name, error)) from error
        self.row_estimate = max(self._grid.row_estimate - head[0][1], 0)
        self._reader = self._reader_of(self.header, self.layout, sample)
        self._merge_ends = {(top, column): last for top, last, column in self._grid.merges}
        self.headings = dict(self._reader.headings)
        self.sample_end_row = self._row_number(head[-1][1])
        self.line_count = self._grid.row_estimate if self._grid.texts else math.inf
        self._has_plain_head = len(sample) == len(head) and self._reader.has_even_rows
        self.understanding = self._understanding([*sheet_notes, *self._notes(head)])

    def __iter__(self) -> Iterator[Record]:
        readers = {id(self.header): (self.header, self._reader)}
        try:
            rows = data_rows(self._grid, self.header, self._finder)
            for _, section in groupby(rows, key=lambda row: id(row[0])):
                yield from self._section(section, readers)
        except InputError as error:
            raise InputError(in_file(self.name, error)) from error

    def blocks(self, numbers: Sequence[str], texts: Sequence[str]) -> Iterator["Block"]:
        """The rows after the sample of a long text file, for as long as its form stays the same.

        `numbers` and `texts` name the columns that are wanted. There may be no block at all.
        """
        if not (self._grid.texts and self._has_plain_head and self.row_estimate > _BULK_ROWS):
            return
        # A cell of several lines would part the count of rows from that of lines.
        if any("\n" in str(cell) or "\r" in str(cell) for cell in self._head_cells()):
            return
        if not (form := self._block_format(numbers, texts)):
            return
        done = self.sample_end_row
        for text in self._grid.texts(done):
            block = form.block_of(text, done + 1)
            if not block or self._has_new_headings(block):
                return
            yield block
            done += len(block.lines)

    def record_in(self, block: "Block", at: int) -> Record:
        return self._reader.record(block.first_row + at, block.cells(at))

    def is_data(self, cells: list[Cell]) -> bool:
        """False for an empty row, and for the headings where they are repeated."""
        return not all(map(is_blank, cells)) and cells not in self._heading_rows

    def _head_cells(self) -> Iterator[Cell]:
        return chain.from_iterable(islice(self._grid.rows(), self.sample_end_row))

    @cached_property
    def _heading_rows(self) -> list[list[Cell]]:
        return list(islice(self._grid.rows(), self.header.first, self.header.last + 1))

    def _block_format(self, numbers: Sequence[str], texts: Sequence[str]) -> "BlockFormat | None":
        from audit.reading.tables.blocks import BlockFormat, scale_of

        text_columns = [self.headings[name].index for name in texts]
        for mark in ".,":
            found = {n: scale_of(self._reader.parser_of(n), mark) for n in numbers}
            scales = {self.headings[name].index: scale for name, scale in found.items() if scale}
            if len(scales) == len(numbers) and self._grid.separator not in (mark, " ", None):
                # A row of totals may say so in a first column that is otherwise ignored.
                is_odd_line = None if 0 in text_columns else MAYBE_TOTAL.match
                separator, width = str(self._grid.separator), len(self.header.headings)
                return BlockFormat(separator, width, mark, scales, text_columns, is_odd_line)
        return None

    def _has_new_headings(self, block: "Block") -> bool:
        for at in (~block.plain).nonzero()[0].tolist():
            cells = block.cells(at)
            if self.is_data(cells) and not self._finder.holds_numbers(cells):
                ahead = [block.cells(row) for row in range(at, min(at + 5, len(block.lines)))]
                if self._finder.further(ahead, self.header, self._heading_rows[0]):
                    return True
        return False

    def problem(
        self, record: Record, building_id: str, column: str, fault: BadCellError
    ) -> Problem:
        """Names the column as we do, and quotes the cell as it was written."""
        heading = self.headings.get(column)
        value = ""
        if heading and heading.index < len(record.cells):
            value = shortened(as_text(record.cells[heading.index]))
        if heading and heading.month:
            column = heading.text
        return Problem(self.name, record.row, building_id, column, value, fault.reason, fault.cause)

    def _row_number(self, at: int) -> int:
        return self._grid.rows_above + at + 1

    def _reader_of(self, header: Header, layout: Layout, sample: list[list[Cell]]) -> RecordReader:
        sample = sample or [[""] * len(header.headings)]
        return RecordReader(header, layout, sample, self._grid.separator, self._options)

    def _section(
        self, rows: Iterator[DataRow], readers: dict[int, tuple[Header, RecordReader]]
    ) -> Iterator[Record]:
        """`readers` holds each header too, so that its id stays its own."""
        head = [next(rows)]
        header, first_at, _ = head[0]
        if id(header) not in readers:
            head += islice(rows, _SAMPLE_ROWS)
            try:
                reader = self._later_reader(header, [cells for _, _, cells in head])
            except InputError as error:
                reason = Message(
                    "the headings change above row {row}, and {reason}",
                    row=self._row_number(first_at),
                    reason=error,
                )
                refusal = BadCellError(reason, "changed_headings")
                for _, at, cells in chain(head, rows):
                    yield Record(self._row_number(at), cells, {}, {}, refusal)
                return
            if len(readers) > _REMEMBERED_READERS:
                del readers[list(readers)[1]]
            readers[id(header)] = header, reader
        reader = readers[id(header)][1]
        rows = chain(head, rows)
        for _, at, cells in self._with_merged_cells(rows, reader) if self._merge_ends else rows:
            record = reader.record(self._row_number(at), cells)
            if reader is not self._reader:
                self._put_in_order(record, reader)
            yield record

    def _later_reader(self, header: Header, sample: list[list[Cell]]) -> RecordReader:
        reader = self._reader_of(header, lay_out(self.layout.kind, header, sample), sample)
        if _readings(reader.headings) != _readings(self._reader.headings):
            raise InputError(
                Message("give other months or another unit; put all under one row of headings")
            )
        for name, heading in reader.headings.items():
            if name not in self.headings:
                last = max(
                    len(self.header.headings) - 1, *(h.index for h in self.headings.values())
                )
                self.headings[name] = replace(heading, index=last + 1)
        return reader

    def _put_in_order(self, record: Record, reader: RecordReader) -> None:
        cells: list[Cell] = [""] * (1 + max(h.index for h in self.headings.values()))
        for name, heading in reader.headings.items():
            cells[self.headings[name].index] = record.cells[heading.index]
        record.cells = cells

    def _with_merged_cells(
        self, rows: Iterable[DataRow], reader: RecordReader
    ) -> Iterator[DataRow]:
        shared = [
            h.index for h in reader.headings.values() if h.meaning and h.meaning.column.merged
        ]
        merged: dict[int, tuple[int, Cell]] = {}
        for header, at, cells in rows:
            for index in shared:
                if (at, index) in self._merge_ends:
                    merged[index] = self._merge_ends[at, index], cells[index]
                elif index in merged and at <= merged[index][0]:
                    cells[index] = merged[index][1]
            yield header, at, cells

    def _check_usable(self, lacks: Requirement, sample: Sequence[object]) -> None:
        names = {*self.layout.used, *(["month_reading"] if self.layout.months else [])}
        if lack := lacks(names):
            hints = [
                Message('did you mean: is "{text}" {name}?', text=text, name=name)
                for text, name in self.layout.suggestions().items()
            ]
            texts = [shortened(h.text, 30) for h in self.header.headings[:8] if h.text]
            found = ", ".join([*texts, "…"] if len(self.header.headings) > 8 else texts)
            row = self._row_number(self.header.last)
            reason = Message(
                "{lack} among the headings in row {row} ({found});", lack=lack, row=row, found=found
            )
            advice = Message("other headings can be named under [columns] in the settings")
            raise InputError(joined([reason, *hints[:2], advice], " "))
        if not sample:
            raise InputError(Message("there are headings, but no rows under them"))

    def _understanding(self, notes: list[str]) -> Understanding:
        in_order = sorted(self.headings.items(), key=lambda item: item[1].index)
        return Understanding(
            self.name,
            self._grid.description,
            self.layout.register,
            (self._row_number(self.header.first), self._row_number(self.header.last)),
            tuple((heading.text, _read_as(name, heading)) for name, heading in in_order),
            tuple(heading.text for heading in self.layout.ignored),
            (*self._grid.notes, *self.layout.notes, *notes),
        )

    def _notes(self, head: list[DataRow]) -> Iterator[str]:
        if at := next((at for header, at, _ in head if header is not head[0][0]), None):
            yield Message(
                "The headings change above row {row}. Each row is read by the headings "
                "above it; those of row {listed} are listed here.",
                row=self._row_number(at),
                listed=self._row_number(self.header.last),
            )
        # A calculator's many temperatures and times all resemble some column of ours.
        if self.layout.register is None and "t_supply_c" not in self.layout.used:
            for text, name in self.layout.suggestions().items():
                yield Message(
                    'Column "{text}" is ignored; did you mean {name}?', text=text, name=name
                )


def no_column_for(absent: Sequence[str]) -> Message:
    """Say that a table has none of these columns."""
    return Message("no column for {name}", name=alternatives(absent))


def _readings(headings: dict[str, Heading]) -> dict[str, object]:
    """The months and units of heat, which the reader of meters takes from the first headings."""
    return {
        name: (h.month, h.meaning.factor)
        for name, h in headings.items()
        if h.meaning and h.meaning.column.type == "heat"
    }


def _read_as(name: str, heading: Heading) -> str:
    if heading.month:
        year, month = heading.month
        name = Message("heat of month {month}", month=month)
        if year:
            name = Message("heat of month {month} of {year}", month=month, year=year)
    factor = heading.meaning.factor if heading.meaning else None
    return (
        name
        if factor in (None, 1)
        else Message("{name} (× {factor:,.7g})", name=name, factor=factor)
    )


def choose_grid(
    grids: list[Grid], finder: HeaderFinder, lacks: Requirement
) -> tuple[Grid, Header, list[str]]:
    """Choose the first sheet with the columns needed, or the separator that gives most of them.

    Returns that grid, its headings, and notes on the sheets that are left.
    """
    found = []
    for grid in grids:
        rows = list(islice(grid.rows(), HEADER_ROWS))
        if max(map(len, rows), default=0) > MAX_COLUMNS:
            raise InputError(
                Message("there are more columns than the limit of {limit:,}", limit=MAX_COLUMNS)
            )
        if header := finder.find(rows):
            found.append((grid, header))
    sheets = [pair for pair in found if pair[0].sheet is not None and not lacks(pair[1].names)]
    refusals = [
        Message('sheet "{name}" is NOT read: {reason}', name=grid.sheet, reason=grid.refusal)
        for grid in grids
        if grid.refusal
    ]
    if refusals and not sheets:
        raise InputError(refusals[0])
    if not found:
        raise InputError(
            Message("the file is empty, or its first {count} rows are", count=HEADER_ROWS)
        )
    grid, header = sheets[0] if sheets else max(found, key=lambda pair: pair[1].score)
    notes: list[str] = [
        Message('Sheet "{name}" is NOT read: {reason}.', name=grid.sheet, reason=grid.refusal)
        for grid in grids
        if grid.refusal
    ]
    if others := ", ".join(repr(other.sheet) for other, _ in sheets[1:]):
        notes.append(
            Message(
                'Only sheet "{name}" is read. Similar tables on {others} are NOT read: '
                "put all rows on one sheet.",
                name=grid.sheet,
                others=others,
            )
        )
    return grid, header, notes
