"""verification.xlsx: the totals, each saving, the findings, the changes and the readings."""

from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from typing import Any, BinaryIO

import pandas as pd

from reports.document import Style
from reports.language import Language, language
from reports.messages import translated
from reports.names import name_of
from reports.tables import problems_table
from reports.verification.pages import ReportContent
from reports.verification.tables import verification_tables
from reports.verification.words import BASES, LEFT_OUT, VERDICTS, fault_name
from reports.workbook.book import Book
from reports.workbook.listing import Column, Figure, Listing, Words
from reports.workbook.overview import Overview

# More than anyone reads in a spreadsheet, and seconds to write.
MOST_ROWS = 50_000


def write_verification_workbook(
    file: BinaryIO,
    content: ReportContent,
    problems: Sequence[Any],
    periods: pd.DataFrame,
    style: Style,
    file_warnings: Sequence[str] = (),
) -> None:
    """Write the workbook. `periods` are all the rows of periods.csv, or the first of them."""
    reader, settings = language(style.language), content.settings
    _, tables = reader.gettext, verification_tables(content.review, problems, reader)
    all_periods = sum(building.periods for building in content.review.buildings.values())
    tables |= {"periods": periods, "warnings": problems_table(problems)}
    tables["findings"] = tables["findings"].sort_values("visit_rank", kind="stable")
    with Book(file, _("Verification by heat meters"), style.date) as book:
        sheet = Overview(book, _("Summary"), reader)
        sheet.title(_("Verification by heat meters"), settings.report, style.date)
        sheet.warnings(file_warnings)
        _write_totals(sheet, content, reader)
        for name, (title, columns) in _sheets(reader, settings.money.currency).items():
            if len(tables[name]):
                listing = Listing(book, title, columns, MOST_ROWS)
                listing.add(tables[name])
                if listing.is_cut or (name == "periods" and len(periods) < all_periods):
                    listing.end_with(_("The list is cut short here; the CSV file has it whole."))


def _write_totals(sheet: Overview, content: ReportContent, reader: Language) -> None:
    _, review, money = reader.gettext, content.review, content.settings.money
    if any(settings.illustrative_tariff for settings in content.tariffs):
        sheet.note(_("The heat tariff is illustrative: replace it with your own before deciding."))
    sheet.heading(_("Meters"))
    sheet.figure(_("Buildings"), len(review.buildings))
    sheet.figure(_("Buildings to visit"), len(review.visits))
    sheet.figure(_("Lasting changes"), len(review.changes))
    if review.outcomes:
        sheet.heading(_("Works"))
        for verdict, name in VERDICTS.items():
            sheet.figure(_(name), review.verdicts[verdict])
    for title, total, cost in (
        (_("Since the works"), review.total, review.saved_cost),
        (_("In a normal year"), review.normal_total, review.normal_saved_cost),
    ):
        if total:
            sheet.heading(title)
            sheet.energy(_("Heat saved"), total.kwh)
            sheet.figure("", total.percent, "%", 1)
            sheet.figure("", cost, money.currency)
            sheet.figure(_("Saving, low estimate"), total.range_kwh[0], "kWh")
            sheet.figure(_("Saving, high estimate"), total.range_kwh[1], "kWh")
    if review.realised:
        sheet.figure(_("Share of the predicted saving"), 100 * review.realised[0], "%")
    sheet.heading(_("Version and hash of the inputs"))
    sheet.note(f"heataudit {version('heataudit')} · {content.provenance.inputs_hash}")


def _sheets(reader: Language, currency: str) -> dict[str, tuple[str, list[Column]]]:
    """Return the title and the columns of each sheet, by the name of its table."""
    _ = reader.gettext

    def figure(source: str, name: str, unit: str = "kWh", decimals: int = 0) -> Figure:
        return Figure(source, f"{name}, {reader.unit(unit)}", decimals, 14)

    def names(table: Mapping[str, str]) -> Callable[[str], str]:
        return lambda code: _(table[code]) if code else ""

    building = Words("building_id", _("Building"))
    start, end = Words("start", _("First day"), 12), Words("end", _("Last day"), 12)
    basis = Words("basis", _("Adjusted by"), 24, names(BASES))
    expected = figure("expected_kwh", _("Expected without the works"))
    savings: list[Column] = [
        building,
        start,
        end,
        Words("verdict", _("Verdict"), 24, names(VERDICTS)),
        figure("saving_kwh", _("Heat saved")),
        figure("saving_percent", _("Heat saved"), "%", 1),
        figure("saving_p10_percent", _("Saving, low estimate"), "%", 1),
        figure("saving_p90_percent", _("Saving, high estimate"), "%", 1),
        figure("saved_cost", _("Value of the heat saved"), currency),
        expected,
        figure("measured_kwh", _("Counted by the meter")),
        figure("later_works_saving_kwh", _("Saved by later works")),
        figure("heating_saving_kwh", _("Saved on heating")),
        figure("hot_water_saving_kwh", _("Saved on hot water")),
        figure("normal_saving_kwh", _("In a normal year")),
        figure("predicted_saving_kwh", _("Predicted saving")),
        Figure("realised_ratio", f"{_('Share of the predicted saving')}, %", per=0.01),
        figure("days_before", _("Before the works"), "day"),
        figure("days_after", _("After the works"), "day"),
        figure("days_left_out", _("Left out"), "day"),
        Figure("cv_rmse", "CV(RMSE), %", 1, per=0.01),
        basis,
        Words("reason", _("Explanation"), 90),
    ]
    findings: list[Column] = [
        building,
        Figure("visit_rank", _("Order of visits"), width=10),
        Words("severity", _("Severity"), 16, lambda code: name_of("severity", code, reader)),
        Words("rule", _("Finding"), 40, lambda code: fault_name(code, reader)),
        start,
        end,
        figure("excess_kwh", _("Heat wasted")),
        figure("cost", _("Heat wasted"), currency),
        Words("message", _("Explanation"), 140),
        Words("advice", _("What to do"), 90),
    ]
    changes: list[Column] = [
        building,
        Words("month", _("First month at the new level"), 14),
        figure("change_percent", _("Change"), "%", 1),
        figure("change_kwh", _("Change in a season")),
        Figure("months_after", _("Heated months since")),
        Words("at_works", _("At the time of works"), 14, lambda is_so: _("yes") if is_so else ""),
        basis,
    ]
    periods: list[Column] = [
        building,
        start,
        Figure("days", _("Days"), 1, 9),
        figure("heat_kwh", _("Counted by the meter")),
        expected,
        figure("t_outdoor_c", _("Outdoor temperature"), "°C", 1),
        Words("left_out", _("Left out"), 44, names(LEFT_OUT)),
    ]
    warnings: list[Column] = [
        Words("file", _("File"), 24),
        Figure("row", _("Row of the file"), width=10, grouped=False),
        building,
        Words("column", _("Column"), 22),
        Words("value", _("Value"), 22),
        Words("reason", _("Details"), 100, lambda reason: translated(reason, reader)),
    ]
    return {
        "verification": (_("Savings"), savings),
        "findings": (_("Findings"), findings),
        "changes": (_("Lasting changes"), changes),
        "periods": (_("Readings"), periods),
        "warnings": (_("Warnings"), warnings),
    }
