"""results.xlsx: a summary, every building, and the start of the longer tables."""

import datetime
from collections.abc import Iterable
from typing import Any, BinaryIO

from reports.language import Language
from reports.stock.words import price_caveat
from reports.tables import Tables
from reports.workbook.book import Book
from reports.workbook.columns import SheetColumns
from reports.workbook.listing import Listing
from reports.workbook.overview import Overview
from rules.settings import Settings
from rules.stock.records import faulty_rows
from rules.stock.totals import StockTotals

# Writing every row of the long tables would take longer than the audit itself.
LONG_SHEET_ROWS = 5_000


class ResultsWorkbook:
    """A context manager: add the tables batch by batch, and the file is written on leaving."""

    def __init__(
        self, file: BinaryIO, language: Language, settings: Settings, date: datetime.date
    ) -> None:
        _ = language.gettext
        self._language, self._settings, self._date = language, settings, date
        self._totals, self._rejected_rows = StockTotals(), 0
        self._file_warnings: list[str] = []
        self._book = book = Book(file, _("Energy audit of the housing stock"), date)
        self._overview = Overview(book, _("Summary"), language)
        columns = SheetColumns(language, settings)
        self._listings = {
            "results": Listing(book, _("Buildings"), columns.buildings()),
            "packages": Listing(book, _("Packages"), columns.packages(), LONG_SHEET_ROWS),
            "measures": Listing(book, _("Measures"), columns.measures(), LONG_SHEET_ROWS),
            "findings": Listing(book, _("Findings"), columns.findings(), LONG_SHEET_ROWS),
            "rejected": Listing(book, _("Rejected rows"), columns.rejected(), LONG_SHEET_ROWS),
            "warnings": Listing(book, _("Warnings"), columns.warnings(), LONG_SHEET_ROWS),
        }

    def __enter__(self) -> "ResultsWorkbook":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: Any) -> None:
        if kind is not None:
            self._book.discard()
            return
        with self._book:
            self._write_stock()
            self._write_recommended()
            self._write_classes()
            self._write_notes()

    def add(self, tables: Tables, local_messages: list[str]) -> None:
        """Add a batch. `local_messages` are its findings in the reader's language, row for row."""
        self._totals.add(tables.results)
        self._rejected_rows += len(faulty_rows(tables.rejected))
        shown = dict(tables) | {"findings": tables.findings.assign(message=local_messages)}
        for name, listing in self._listings.items():
            listing.add(shown[name])

    def warn(self, lines: Iterable[str]) -> None:
        """Add warnings about whole files to the first sheet."""
        self._file_warnings += lines

    def _write_stock(self) -> None:
        _, sheet, totals = self._language.gettext, self._overview, self._totals
        sheet.title(_("Energy audit of the housing stock"), self._settings.report, self._date)
        if caveat := price_caveat(totals.settings_for(self._settings), self._language):
            sheet.note(caveat)
        sheet.warnings(self._file_warnings)
        sheet.heading(_("The stock today"))
        sheet.figure(_("Buildings assessed"), totals.buildings)
        sheet.figure(_("Calibrated to a meter"), totals.calibrated)
        sheet.figure(_("Rejected rows"), self._rejected_rows)
        sheet.figure(_("Warnings about the input"), self._listings["warnings"].offered)
        sheet.figure(_("Heated area"), totals.area_m2, "m2")
        sheet.energy(_("Heat a year"), totals.heat_kwh)
        sheet.figure("", totals.heat_kwh_m2, "kWh/m2")
        sheet.figure(_("Heat bill a year"), totals.heat_cost, self._settings.money.currency)
        sheet.figure(
            _("With hot water and common electricity"), totals.bill, self._settings.money.currency
        )

    def _write_recommended(self) -> None:
        _, sheet, totals = self._language.gettext, self._overview, self._totals
        currency = self._settings.money.currency
        sheet.heading(_("If every recommended package were carried out"))
        sheet.figure(_("Buildings"), totals.recommended)
        sheet.figure(_("Cost of works"), totals.cost, currency)
        sheet.energy(_("Heat saved a year"), totals.saving_kwh)
        sheet.figure("", totals.saving_percent, "%", 1)
        sheet.figure(_("Saving, low estimate"), totals.saving_p10_kwh, "kWh")
        sheet.figure(_("Saving, high estimate"), totals.saving_p90_kwh, "kWh")
        sheet.figure(_("CO₂ avoided a year"), totals.co2_t, "t")
        sheet.figure(_("Net present value"), totals.npv, currency)

    def _write_classes(self) -> None:
        if classes := self._totals.classes(self._settings):
            self._overview.heading(self._language.gettext("Buildings by indicative energy class"))
        for name in classes:
            self._overview.figure(name, self._totals.by_class[name])

    def _write_notes(self) -> None:
        _, sheet, fixed = self._language.gettext, self._overview, self._language.fixed
        sheet.heading(_("Notes"))
        sheet.note(
            _(
                "Heat is calculated, unless a building is calibrated to its meter. There is one "
                "chance in ten that a saving is below its low estimate, and one in ten that it is "
                "above the high one. Savings of single measures do not add up to that of a package."
            )
        )
        sheet.note(_("The CSV files in the same folder have every row and more columns."))
        for name, listing in self._listings.items():
            if listing.is_cut:
                note = _(
                    "Sheet “{sheet}” has only the first {shown} of {total} rows; {file} has all."
                ).format(
                    sheet=listing.title,
                    shown=fixed(listing.written),
                    total=fixed(listing.offered),
                    file=f"{name}.csv",
                )
                sheet.note(note)
                listing.end_with(note)
