"""The cells of a row, read under our column names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from audit.reading.cells.words import BadCellError, DoubtfulCellError
from audit.reading.formats.grid import BrokenRow, Cell, is_blank
from audit.reading.options import ReadOptions
from audit.reading.problems import TOTAL_ROW
from audit.reading.tables.captions import caption_of, is_total
from audit.reading.tables.header import LABELS, Header
from audit.reading.tables.layout import Layout
from audit.reading.tables.parsers import Parser, Parsers
from reports.messages import Message, joined

_REMEMBERED_CELLS = 512


@dataclass(slots=True)
class Record:
    """A data row. `values` lacks the missing cells, and `faults` holds the unreadable ones.

    A cell that is read, but in doubt, is in both.
    """

    row: int
    cells: list[Cell]
    values: dict[str, Any]
    faults: dict[str, BadCellError]
    # Why the row as a whole is not to be used, or is to be doubted.
    refusal: BadCellError | None = None
    doubt: BadCellError | None = None
    # The row's words, if it is a caption over the rows that follow.
    caption: str | None = None

    def mark_as_caption(self, text: str) -> None:
        self.caption, self.refusal = text, BadCellError(Message("a caption"), TOTAL_ROW)


class RecordReader:
    """Reads the rows under one header."""

    def __init__(
        self,
        header: Header,
        layout: Layout,
        sample: Sequence[Sequence[Cell]],
        separator: str | None,
        options: ReadOptions,
    ) -> None:
        self.headings = {**layout.used, **{f"#{h.index}": h for h in layout.months}}
        factory = Parsers(list(self.headings.values()), sample, separator, options)
        self._parsers: list[tuple[str, int, Parser]] = []
        for name, heading in self.headings.items():
            if heading.meaning:
                parser = factory.for_heading(heading, heading.meaning)
                # Most columns repeat a few values; names of buildings never do.
                if layout.kind != "buildings" or name not in LABELS:
                    parser = lru_cache(_REMEMBERED_CELLS)(parser)
                self._parsers.append((name, heading.index, parser))
        self._width = len(header.headings)
        # Some exports end every row with a separator, or leave out every trailing blank.
        usual_width, rows = Counter(map(len, sample)).most_common(1)[0]
        self._usual_width = usual_width if 2 * rows > len(sample) else self._width
        # The word "total" stands where the other rows have their name or their date.
        labels = (*LABELS, "date", "month") if layout.kind == "meters" else LABELS
        self._labels = [h.index for name, h in self.headings.items() if name in labels]

    def parser_of(self, name: str) -> Parser:
        return next(parse for own, _, parse in self._parsers if own == name)

    @property
    def has_even_rows(self) -> bool:
        return self._usual_width == self._width

    def record(self, row: int, cells: list[Cell]) -> Record:
        values: dict[str, Any] = {}
        record = Record(row, cells, values, {})
        if len(cells) != self._width or isinstance(cells, BrokenRow):
            self._judge_shape(record)
        for name, index, parse in self._parsers:
            if (cell := cells[index]) != "":
                try:
                    if (value := parse(cell)) is not None:
                        values[name] = value
                except BadCellError as fault:
                    record.faults[name] = fault
                    if isinstance(fault, DoubtfulCellError):
                        values[name] = fault.value
        if is_total(cells, self._labels):
            record.refusal = BadCellError(Message("a row of totals"), TOTAL_ROW)
        elif (len(values) < 2 or cells[0] == cells[1]) and not record.refusal:
            understood = [self.headings[name].index for name in values]
            if caption := caption_of(cells, understood):
                record.mark_as_caption(caption)
        return record

    def _judge_shape(self, record: Record) -> None:
        """Doubt or refuse a row of the wrong width: its later cells may be in wrong columns."""
        cells = record.cells
        counts = Message(
            "the row has {cells} cells under {headings} headings",
            cells=len(cells),
            headings=self._width,
        )
        if isinstance(cells, BrokenRow):
            record.refusal = BadCellError(cells.reason, "broken_row")
        elif not all(map(is_blank, cells[self._width :])):
            advice = Message("a decimal comma or a separator in a cell needs quotation marks")
            record.refusal = BadCellError(joined([counts, advice], "; "), "broken_row")
        elif len(cells) != self._usual_width:
            advice = Message("check that none has moved")
            record.doubt = BadCellError(joined([counts, advice], "; "), "uneven_row")
        cells.extend([""] * (self._width - len(cells)))
