"""A sheet with a heading row, filters and a row for each record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite
from tempfile import gettempdir
from typing import Any

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from reports.files import blaming
from reports.workbook.book import INK, Book, number_format, write_text

# Excel's limit, less the heading.
SHEET_ROWS = 1_048_575
_HEADING_HEIGHT_PT = 64


@dataclass(frozen=True)
class Figure:
    """A column of numbers, from the table's column `source`."""

    source: str
    heading: str
    decimals: int = 0
    width: int = 13
    # What the source is divided by, to come to the heading's unit.
    per: float = 1.0
    # Years and row numbers have no thousands separator.
    grouped: bool = True


@dataclass(frozen=True)
class Words:
    """A column of text, from the table's column `source`."""

    source: str
    heading: str
    width: int = 16
    # Turns a code into the reader's words.
    name: Callable[[Any], str] = str


Column = Figure | Words


class Listing:
    """A sheet of the first `most_rows` rows, or of all. A full sheet is continued on another."""

    def __init__(
        self, book: Book, title: str, columns: Sequence[Column], most_rows: int | None = None
    ) -> None:
        self.title, self.offered, self.written = title, 0, 0
        self._book, self._columns, self._most_rows = book, columns, most_rows
        self._styles = [
            book.style(num_format=number_format(column.decimals) if column.grouped else "0")
            if isinstance(column, Figure)
            else book.style(num_format="@")
            for column in columns
        ]
        self._sheet, self._row = self._new_sheet(title), 0

    @property
    def is_cut(self) -> bool:
        """Whether some of the rows that were offered are not shown."""
        return self.written < self.offered

    def add(self, table: pd.DataFrame) -> None:
        """Append the rows of a table, as far as `most_rows` allows."""
        self.offered += len(table)
        if self._most_rows is not None:
            table = table.iloc[: self._most_rows - self.written]
        while len(table):
            if self._row == SHEET_ROWS:
                number = self.written // SHEET_ROWS + 1
                self._sheet, self._row = self._new_sheet(f"{self.title} {number}"), 0
            room = SHEET_ROWS - self._row
            with blaming(gettempdir()):  # The rows wait there until the end.
                self._write(table.iloc[:room])
            table = table.iloc[room:]

    def end_with(self, note: str) -> None:
        """Write a note after an empty row, so that sorting and filtering leave it alone."""
        write_text(self._sheet, self._row + 2, 0, note, self._book.style(bold=True))

    def _new_sheet(self, name: str) -> Worksheet:
        sheet = self._book.sheet(name)
        style = self._book.style(
            bold=True, text_wrap=True, valign="top", font_color="white", bg_color=INK
        )
        sheet.set_row(0, _HEADING_HEIGHT_PT)
        for position, column in enumerate(self._columns):
            # A heading wraps between its words, and never within one.
            longest_word = max(map(len, column.heading.split()))
            sheet.set_column(position, position, max(column.width, longest_word + 3))
            write_text(sheet, 0, position, column.heading, style)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        # IDs such as 00123 are text on purpose.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def _write(self, table: pd.DataFrame) -> None:
        sheet, styles = self._sheet, self._styles
        # The public method costs a quarter more, to look for cell names such as "A1".
        write_number = sheet._write_number
        cells = [_cells(column, table[column.source]) for column in self._columns]
        for row, values in enumerate(zip(*cells, strict=True), start=self._row + 1):
            for position, value in enumerate(values):
                if value.__class__ is float:
                    if isfinite(value):
                        write_number(row, position, value, styles[position])
                elif value:
                    write_text(sheet, row, position, value, styles[position])
        self._row += len(table)
        self.written += len(table)
        sheet.autofilter(0, 0, self._row, len(self._columns) - 1)


def _cells(column: Column, values: pd.Series) -> list[Any]:
    if isinstance(column, Figure):
        return (values.to_numpy(dtype=float) / column.per).round(column.decimals + 2).tolist()
    codes = values.tolist()
    names = {code: column.name(code) for code in set(codes)}
    return [names[code] for code in codes]
