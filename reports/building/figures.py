"""The charts of the building as a whole: its class, its heat supply, its meter and its money."""

from itertools import accumulate

from reports.charts.drawing import AFTER, MUTED, TODAY, Drawing
from reports.charts.energy_class import class_scale
from reports.charts.plots import Bars, Series, column_chart, line_chart
from reports.language import Language
from rules.evidence import BuildingAudit, PackageDetail, Season
from rules.meter_fit import FittedPeriod, MeterFit
from rules.settings import KWH_PER_UNIT

_FITTED_USES = ("heating", "hot_water")


def building_charts(
    audit: BuildingAudit, shown: PackageDetail | None, language: Language
) -> dict[str, Drawing]:
    """Draw the charts that apply to this building, under the names that the templates use."""
    charts = {
        "water": _water(audit.today, shown, language),
        "load": _load(audit.today, shown, language),
    }
    if audit.result["energy_class"]:
        charts["energy_class"] = _energy_class(audit, shown, language)
    if shown:
        currency = language.currency_sign(audit.settings.money.currency)
        charts["cash_flow"] = _cash_flow(shown, currency, language)
    if audit.meter_fit:
        charts["meter_periods"] = _meter_periods(audit.meter_fit, language)
        charts["meter_weather"] = _meter_weather(audit.meter_fit, language)
    return charts


def after_name(shown: PackageDetail | None, language: Language) -> str:
    """Return the caption of the shown package. One that is not recommended is a deep retrofit."""
    if shown and not shown.row["recommended"]:
        return language.gettext("With a deep retrofit")
    return language.gettext("After the works")


def _energy_class(audit: BuildingAudit, shown: PackageDetail | None, language: Language) -> Drawing:
    return class_scale(
        audit.settings.norms.class_scheme.classes,
        (audit.result["energy_class"], language.gettext("Today")),
        (shown.row["energy_class"], after_name(shown, language)) if shown else None,
    )


def _water(today: Season, shown: PackageDetail | None, language: Language) -> Drawing:
    series = [Series(language.gettext("Today"), today.t_outdoor_c, today.t_supply_c, TODAY)]
    if shown:
        after, name = shown.after, after_name(shown, language)
        series.append(Series(name, after.t_outdoor_c, after.t_supply_c, AFTER, "dashed"))
    return line_chart(
        series,
        language,
        language.gettext("Outdoor temperature, °C"),
        "°C",
        height=95,
        from_zero=False,
    )


def _load(today: Season, shown: PackageDetail | None, language: Language) -> Drawing:
    series = [Series(language.gettext("Today"), today.t_outdoor_c, today.heat_kw, TODAY)]
    if shown:
        after, name = shown.after, after_name(shown, language)
        series.append(Series(name, after.t_outdoor_c, after.heat_kw, AFTER, "dashed"))
    outdoors = language.gettext("Outdoor temperature, °C")
    return line_chart(series, language, outdoors, language.unit("kW"), height=95)


def _cash_flow(package: PackageDetail, currency: str, language: Language) -> Drawing:
    """Draw the running totals of the cash flow, plain and discounted."""
    plain, discounted = (
        list(accumulate(flow)) for flow in (package.cash_flow, package.discounted_cash_flow)
    )
    largest = max(map(abs, plain))
    if largest >= 2e6:
        divisor, unit = 1e6, language.gettext("{currency}, millions")
    elif largest >= 2e4:
        divisor, unit = 1e3, language.gettext("{currency}, thousands")
    else:
        divisor, unit = 1.0, "{currency}"
    years = range(len(plain))
    plain, discounted = ([total / divisor for total in totals] for totals in (plain, discounted))
    series = [
        Series(language.gettext("In today's money"), years, plain),
        Series(language.gettext("Discounted"), years, discounted, MUTED, "dashed"),
    ]
    x_title = language.gettext("Years after the works")
    return line_chart(series, language, x_title, unit.format(currency=currency), height=125)


def _meter_periods(fit: MeterFit, language: Language) -> Drawing:
    """Draw the meter's and the model's heat in each period. A reading left out is hollow."""
    periods = sorted(fit.periods, key=lambda period: period.start)

    def measured(fitted: bool) -> list[float | None]:
        return [
            _gcal(period.measured_kwh) if (period.use in _FITTED_USES) == fitted else None
            for period in periods
        ]

    series = [
        Bars(language.gettext("Meter"), measured(True), TODAY, slot=0),
        Bars(language.gettext("Model"), [_gcal(period.model_kwh) for period in periods], slot=1),
        Bars(language.gettext("Reading left out"), measured(False), MUTED, True, slot=0),
    ]
    starts = [f"{period.start:%m.%y}" for period in periods]
    x_title = language.gettext("Start of the period, month and year")
    return column_chart(starts, series, language, x_title, language.unit("Gcal"), height=110)


def _meter_weather(fit: MeterFit, language: Language) -> Drawing:
    """Draw each heating period's mean load against its outdoor temperature."""
    heating = [period for period in fit.periods if period.use in ("heating", "outlier", "zero")]
    t_outdoor_c = [period.t_outdoor_c for period in heating]
    measured_kw = [_mean_kw(period.measured_kwh, period) for period in heating]
    model_kw = [_mean_kw(period.model_kwh or 0.0, period) for period in heating]
    series = [
        Series(language.gettext("Meter"), t_outdoor_c, measured_kw, TODAY, "points"),
        Series(language.gettext("Model"), t_outdoor_c, model_kw, AFTER, "hollow"),
    ]
    outdoors = language.gettext("Outdoor temperature, °C")
    return line_chart(series, language, outdoors, language.unit("kW"), height=110)


def _gcal(energy_kwh: float | None) -> float | None:
    return None if energy_kwh is None else energy_kwh / KWH_PER_UNIT["Gcal"]


def _mean_kw(energy_kwh: float, period: FittedPeriod) -> float:
    return energy_kwh / (24 * period.days)
