"""The two reports as pages of HTML: the stock alone, and the stock with its programme."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from reports.document import Style, render
from reports.language import Language, language
from reports.scales import bar_scale
from reports.stock import charts
from reports.stock.conclusions import PlanConclusions
from reports.stock.level import level_lines
from reports.stock.map import Levels, Map, distance, stock_map
from reports.stock.words import band_name, cause_name, common_start, saving_range
from rules.plan.programme import Programme
from rules.settings import KWH_PER_UNIT, Settings
from rules.stock.map import Places, heat_levels, year_levels
from rules.stock.profile import StockProfile
from rules.stock.records import StockRecords

# A longer list is not read on paper; the workbook has it whole.
MOST_LISTED = 120
LISTED_WHEN_CUT = 50


@dataclass(frozen=True)
class Provenance:
    """The names of the input files, and a hash of their contents and of the settings."""

    files: tuple[str, ...]
    inputs_hash: str


@dataclass(frozen=True)
class Subject:
    """The stock that both reports are about."""

    records: StockRecords
    profile: StockProfile
    places: Places | None
    provenance: Provenance
    # Those of the stock's commonest country.
    settings: Settings


def stock_html(subject: Subject, style: Style) -> str:
    """Return the report on the stock alone."""
    reader = language(style.language)
    return render(
        "stock/stock.html",
        style,
        **_shared(subject, reader),
        programme=None,
        map=_heat_map(subject, reader),
        savers=_rows(subject.profile.largest_savers),
    )


def plan_html(programme: Programme, subject: Subject, style: Style) -> str:
    """Return the report on a programme, followed by that on its stock."""
    reader, currency = language(style.language), subject.settings.money.currency
    conclusions = PlanConclusions(programme, reader, subject.settings)
    is_empty = not programme.total.buildings
    return render(
        "stock/plan.html",
        style,
        **_shared(subject, reader),
        programme=programme,
        conclusions=conclusions,
        # Users' own templates may know the conclusions by this name.
        verdict=conclusions,
        value_unit=charts.value_unit(programme, currency, reader),
        budget_chart=None if is_empty else charts.budget_chart(programme, currency, reader),
        map=_heat_map(subject, reader) if is_empty else _programme_map(programme, subject, reader),
        listed=_listed(programme),
    )


def _shared(subject: Subject, reader: Language) -> dict[str, Any]:
    """Return the names that the templates of both reports get."""
    profile, settings = subject.profile, subject.settings
    curve_chart, curve_is_cut = None, False
    if profile.curve.possible_kwh:
        curve_chart, curve_is_cut = charts.cost_curve_chart(profile.curve, settings.money, reader)
    return {
        "settings": settings,
        "report": settings.report,
        "currency": settings.money.currency,
        "sign": reader.currency_sign(settings.money.currency),
        "stock": profile,
        "level_lines": level_lines(profile.totals, profile.settings, reader),
        "places": subject.places,
        "provenance": subject.provenance,
        "class_chart": charts.class_chart(profile.by_class, reader) if profile.by_class else None,
        "curve_chart": curve_chart,
        "curve_is_cut": curve_is_cut,
        "kwh_per": KWH_PER_UNIT,
        "bar_scale": bar_scale,
        "band_name": partial(band_name, language=reader),
        "cause_name": partial(cause_name, language=reader),
        "saving_range": partial(saving_range, language=reader),
        "distance": partial(distance, language=reader),
    }


def _heat_map(subject: Subject, reader: Language) -> Map | None:
    if subject.places is None:
        return None
    buildings = subject.records.buildings
    levels, legend = heat_legend(buildings, reader)
    return stock_map(subject.places, levels, legend, buildings["building_id"].tolist(), reader)


def heat_legend(buildings: pd.DataFrame, reader: Language) -> tuple[Levels, list[str]]:
    """Return each building's level of heat use on the map, and the names of the levels."""
    _ = reader.gettext
    levels, (usual, worst) = heat_levels(buildings)
    limits = {"usual": reader.fixed(usual), "worst": reader.fixed(worst)}
    names = _("up to {usual} kWh/m²"), _("{usual}–{worst} kWh/m²"), _("over {worst} kWh/m²")
    return levels, [name.format(**limits) for name in names]


def year_legend(
    buildings: pd.DataFrame, funded: pd.DataFrame, reader: Language
) -> tuple[Levels, list[str]]:
    """Return each building's level on the programme's map, and the names of the levels."""
    _ = reader.gettext
    names = [_("Not in the programme"), _("Funded in a later year"), _("Funded in the first year")]
    return year_levels(len(buildings), funded), names


def _programme_map(programme: Programme, subject: Subject, reader: Language) -> Map | None:
    if subject.places is None:
        return None
    buildings = subject.records.buildings
    levels, legend = year_legend(buildings, programme.funded, reader)
    return stock_map(subject.places, levels, legend, buildings["building_id"].tolist(), reader)


def _listed(programme: Programme) -> dict[int, list[dict[Any, Any]]]:
    """Return each year's funded buildings, the largest savings first.

    Where the list is cut, each year keeps the same number of them.
    """
    funded = programme.funded.sort_values("saving_kwh", ascending=False, kind="stable")
    if len(funded) > MOST_LISTED:
        funded = funded.groupby("year").head(max(LISTED_WHEN_CUT // len(programme.years), 1))
    rows = _rows(funded)
    return {
        year.number: [row for row in rows if row["year"] == year.number] for year in programme.years
    }


def _rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return rows for a template, with None for missing figures and with short addresses."""
    addresses = table["address"].tolist()
    start = common_start(addresses)
    table = table.assign(short_address=[address.removeprefix(start) for address in addresses])
    return table.astype(object).where(table.notna(), None).to_dict("records")
