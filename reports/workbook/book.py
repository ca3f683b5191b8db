"""An XLSX file written row by row, in which text is only ever text."""

import datetime
import traceback
from contextlib import suppress
from functools import cache
from tempfile import TemporaryDirectory, gettempdir
from typing import Any, BinaryIO
from zipfile import ZipFile

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from reports.files import blaming

INK = "#1F3A5F"
_LONGEST_SHEET_NAME = 31


class Book:
    """A workbook as a context manager. It is written on leaving, unless there was an error."""

    def __init__(self, file: BinaryIO, title: str, date: datetime.date) -> None:
        self._scratch = TemporaryDirectory(prefix="heataudit-", ignore_cleanup_errors=True)
        options = {"constant_memory": True, "tmpdir": self._scratch.name, "use_zip64": True}
        self._workbook = Workbook(file, options)
        created = datetime.datetime.combine(date, datetime.time())
        self._workbook.set_properties({"title": title, "created": created})
        self.style = cache(self._style)

    def __enter__(self) -> "Book":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None:
                with blaming(gettempdir()):
                    self._close()
        finally:
            self.discard()

    def _close(self) -> None:
        try:
            self._workbook.close()
        except FileCreateError as error:
            _close_archive(error.args[0])
            raise error.args[0] from None  # the OSError, such as a full disk
        except BaseException as error:
            _close_archive(error)
            raise

    def discard(self) -> None:
        """Remove the temporary files."""
        for sheet in self._workbook.worksheets():
            with suppress(OSError):  # rows that a full disk refused are not wanted any more
                sheet.row_data_fh.close()
        self._scratch.cleanup()

    def sheet(self, name: str) -> Worksheet:
        """Add a sheet that prints on A4, one page wide."""
        sheet = self._workbook.add_worksheet(name[:_LONGEST_SHEET_NAME])
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        return sheet

    def _style(self, **properties: Any) -> Format:
        return self._workbook.add_format(properties)


def _close_archive(error: BaseException) -> None:
    """Close the ZIP file that XlsxWriter left open. It would print a traceback when collected."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        for value in list(frame.f_locals.values()):
            if isinstance(value, ZipFile):
                with suppress(OSError, ValueError):
                    value.close()


def number_format(decimals: int) -> str:
    """Return a number format. Spreadsheets show its separators in the reader's own way.

    >>> number_format(0), number_format(2)
    ('#,##0', '#,##0.00')
    """
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format | None) -> None:
    """Write a text into a cell, so that it is never taken for a formula, a link or markup."""
    if not text.isascii():
        text = text.encode(errors="replace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup; in pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
