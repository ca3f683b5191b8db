"""plan.xlsx: the verdict, the funded buildings, and the sums by year and by kind of work."""

import datetime
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import BinaryIO

import pandas as pd

from reports.language import Language
from reports.stock.conclusions import PlanConclusions
from reports.stock.words import price_caveat
from reports.workbook.book import Book
from reports.workbook.columns import SheetColumns
from reports.workbook.listing import Listing
from reports.workbook.overview import Overview
from rules.plan.programme import Programme
from rules.settings import Settings


def write_plan_workbook(
    file: BinaryIO,
    programme: Programme,
    language: Language,
    settings: Settings,
    date: datetime.date,
    inputs_hash: str,
    file_warnings: Sequence[str] = (),
) -> None:
    """Write plan.xlsx into an open file."""
    _, columns = language.gettext, SheetColumns(language, settings)
    verdict = PlanConclusions(programme, language, settings)
    years = [
        {"year": year.number, "budget": year.budget} | asdict(year.sums) for year in programme.years
    ]
    listings = [
        (_("Programme"), columns.programme(), programme.funded),
        (_("By year"), columns.years(), pd.DataFrame(years)),
        (_("Works"), columns.works(), pd.DataFrame(map(asdict, programme.works))),
    ]
    with Book(file, _("Retrofit programme"), date) as book:
        sheet = Overview(book, _("Summary"), language)
        sheet.title(_("Retrofit programme"), settings.report, date)
        sentences = verdict.outcome(), verdict.saving_range(), verdict.stop(), verdict.safety()
        for sentence in filter(None, (*sentences, price_caveat(settings, language))):
            sheet.note(sentence)
        sheet.warnings(file_warnings)
        _write_totals(sheet, programme, language, settings.money.currency)
        _write_evidence(sheet, programme, verdict, language, settings.money.currency)
        sheet.heading(_("Version and hash of the inputs"))
        sheet.note(f"heataudit {version('heataudit')} · {inputs_hash}")
        for title, shown, table in listings:
            Listing(book, title, shown).add(table)


def _write_totals(sheet: Overview, programme: Programme, language: Language, currency: str) -> None:
    _, total = language.gettext, programme.total
    sheet.heading(_("The programme in figures"))
    sheet.figure(_("Buildings"), total.buildings)
    sheet.figure(_("Budget"), programme.terms.total_budget, currency)
    sheet.figure(_("Cost of works"), total.cost, currency)
    sheet.energy(_("Heat saved a year"), total.saving_kwh)
    sheet.figure(_("Saving, low estimate"), total.saving_p10_kwh, "kWh")
    sheet.figure(_("Saving, high estimate"), total.saving_p90_kwh, "kWh")
    sheet.figure(_("CO₂ avoided a year"), total.co2_t, "t")
    sheet.figure(_("Net present value"), total.npv, currency)
    sheet.figure(_("The same for the owners, with any grant"), total.owners_npv, currency)
    sheet.figure(_("Payback, years"), total.payback_years, decimals=1)


def _write_evidence(
    sheet: Overview,
    programme: Programme,
    verdict: PlanConclusions,
    language: Language,
    currency: str,
) -> None:
    _ = language.gettext
    sheet.heading(_("Why this choice"))
    sheet.note(_("Aim: {aim}.").format(aim=verdict.aim()))
    sheet.note(" ".join(filter(None, (verdict.gain(), verdict.gap()))))
    sheet.figure(_("Gap to the proven bound"), programme.gap_percent, "%", 4)
    sheet.figure(
        _("Gain over the best paybacks first"), programme.payback_first.gain_percent, "%", 1
    )
    if programme.other_budgets:
        sheet.heading(_("What more or less money would buy"))
    unit = {"energy": "kWh", "co2": "t", "npv": currency}[programme.terms.objective]
    for point in programme.other_budgets:
        sheet.figure(language.short_money(point.budget, currency), point.value, unit)
