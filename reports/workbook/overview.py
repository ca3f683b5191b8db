"""The first sheet of a workbook: labelled figures and notes, from the top down."""

import datetime
import math
from collections.abc import Sequence

from reports.language import Language
from reports.messages import translated
from reports.workbook.book import INK, Book, number_format, write_text
from rules.settings import KWH_PER_UNIT, Report

_WIDTHS = (58, 20, 20)
_LINE_HEIGHT_PT = 15
# Merged cells do not grow with their text, so its lines are counted, with room to spare.
_SIGNS_IN_A_LINE = 90


class Overview:
    """A summary sheet. Each method writes the next row or rows."""

    def __init__(self, book: Book, name: str, language: Language) -> None:
        self._language = language
        self._book, self._sheet, self._row = book, book.sheet(name), 0
        self._sheet.hide_gridlines(2)
        for position, width in enumerate(_WIDTHS):
            self._sheet.set_column(position, position, width)

    def title(self, text: str, report: Report, date: datetime.date) -> None:
        """Write the title, and under it the auditor and the date."""
        self._sheet.set_row(self._row, 26)
        style = self._book.style(bold=True, font_size=16, font_color=INK)
        write_text(self._sheet, self._row, 0, text, style)
        self._row += 1
        byline = report.organisation, report.auditor, report.number, self._language.date(date)
        self.note(" · ".join(filter(None, byline)))

    def heading(self, text: str) -> None:
        """Write a coloured heading after an empty row."""
        self._row += 1
        style = self._book.style(bold=True, font_color="white", bg_color=INK)
        for position, cell in enumerate((text, "", "")):
            write_text(self._sheet, self._row, position, cell, style)
        self._row += 1

    def figure(self, label: str, value: float | None, unit: str = "", decimals: int = 0) -> None:
        """Write a label, a number and its unit. With no number, write nothing."""
        if value is None:
            return
        style = self._book.style(num_format=number_format(decimals), bold=True, valign="top")
        write_text(self._sheet, self._row, 0, label, self._book.style(text_wrap=True, valign="top"))
        self._sheet.write_number(self._row, 1, round(value, decimals + 2), style)
        write_text(
            self._sheet,
            self._row,
            2,
            self._language.unit(unit),
            self._book.style(indent=1, valign="top"),
        )
        self._row += 1

    def energy(self, label: str, energy_kwh: float) -> None:
        """Write an energy in kWh, and under it in Gcal."""
        self.figure(label, energy_kwh, "kWh")
        self.figure("", energy_kwh / KWH_PER_UNIT["Gcal"], "Gcal")

    def warnings(self, lines: Sequence[str]) -> None:
        """Write the warnings about whole files under a heading, in the reader's language."""
        if lines:
            self.heading(self._language.gettext("Check the input files"))
        for line in lines:
            self.note(translated(line, self._language))

    def note(self, text: str) -> None:
        """Write a text across all the columns."""
        style = self._book.style(text_wrap=True, valign="top")
        self._sheet.set_row(self._row, _LINE_HEIGHT_PT * math.ceil(len(text) / _SIGNS_IN_A_LINE))
        self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", style)
        write_text(self._sheet, self._row, 0, text, style)
        self._row += 1
