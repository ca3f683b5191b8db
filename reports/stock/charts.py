"""The charts of the stock and of the programme."""

from collections.abc import Sequence
from dataclasses import dataclass

from reports.charts.drawing import AFTER, FULL_WIDTH, HALF_WIDTH, INK, MUTED, TODAY, Drawing
from reports.charts.plots import Bars, Series, column_chart, line_chart
from reports.language import Language
from rules.plan.programme import Programme
from rules.settings import KWH_PER_UNIT, Money
from rules.stock.curve import CostCurve
from rules.stock.profile import Group

# The last steps of a cost curve can be a hundred times the tariff, and would flatten the rest.
_TARIFFS_SHOWN = 3


@dataclass(frozen=True)
class DisplayUnit:
    """A unit that keeps the figures on an axis or in a column short."""

    size: float
    name: str


def energy_unit(largest_kwh: float, language: Language) -> DisplayUnit:
    """Return MWh, or GWh from 10 GWh up."""
    return (
        DisplayUnit(1e6, language.unit("GWh"))
        if largest_kwh >= 1e7
        else DisplayUnit(1e3, language.unit("MWh"))
    )


def money_unit(largest: float, currency: str, language: Language) -> DisplayUnit:
    """Return the currency itself, or its millions or billions where there are at least two."""
    _, sign = language.gettext, language.currency_sign(currency)
    if largest >= 2e9:
        return DisplayUnit(1e9, _("{currency} billion").format(currency=sign))
    if largest >= 2e6:
        return DisplayUnit(1e6, _("{currency} million").format(currency=sign))
    return DisplayUnit(1, sign)


def value_unit(programme: Programme, currency: str, language: Language) -> DisplayUnit:
    """Return the unit of the programme's objective. Its name is a whole heading."""
    _ = language.gettext
    largest = max([abs(programme.value), *(point.value for point in programme.other_budgets)])
    name, unit = {
        "energy": (_("Heat saved a year"), energy_unit(largest, language)),
        "co2": (_("CO₂ avoided a year"), DisplayUnit(1, language.unit("t"))),
        "npv": (_("Net present value"), money_unit(largest, currency, language)),
    }[programme.terms.objective]
    return DisplayUnit(unit.size, f"{name}, {unit.name}")


def class_chart(classes: Sequence[Group], language: Language) -> Drawing:
    """Draw each energy class's share of the stock's heat."""
    _ = language.gettext
    shares = Bars("", [group.heat_percent for group in classes], TODAY)
    names = [str(group.key) for group in classes]
    x_title, y_title = _("Indicative energy class, from best to worst"), _("Share of heat, %")
    return column_chart(names, [shares], language, x_title, y_title, width=FULL_WIDTH, height=115)


def cost_curve_chart(curve: CostCurve, money: Money, language: Language) -> tuple[Drawing, bool]:
    """Draw the cost curve in the tariff's unit, and tell whether its dearest steps are cut off."""
    _, per_unit = language.gettext, KWH_PER_UNIT[money.heat_price_unit]
    middle = curve.cost_per_kwh[curve.saved_kwh >= curve.possible_kwh / 2][0]
    shown = curve.cost_per_kwh <= max(_TARIFFS_SHOWN * curve.level_tariff_kwh, middle)
    unit = energy_unit(curve.saved_kwh[shown][-1], language)
    # A staircase: each step is level from the end of the step before to its own end.
    ends = (curve.saved_kwh[shown] / unit.size).repeat(2).tolist()
    heights = (curve.cost_per_kwh[shown] * per_unit).repeat(2).tolist()
    span = [0, ends[-1]]
    series = [
        Series(_("Cost of saved heat"), [0, *ends[:-1]], heights),
        Series(_("Today's tariff"), span, [money.heat_price] * 2, TODAY, "dashed"),
    ]
    if money.price_growth_percent:
        level = [curve.level_tariff_kwh * per_unit] * 2
        series.append(Series(_("Average tariff, with price growth"), span, level, MUTED, "dotted"))
    x_title = f"{_('Heat saved a year')}, {unit.name}"
    y_title = f"{language.currency_sign(money.currency)}/{language.unit(money.heat_price_unit)}"
    drawing = line_chart(series, language, x_title, y_title, width=FULL_WIDTH, height=125)
    return drawing, not shown.all()


def budget_chart(programme: Programme, currency: str, language: Language) -> Drawing:
    """Draw what other budgets achieve, with this programme and the worst-first rule as points."""
    _, points = language.gettext, programme.other_budgets
    across = money_unit(points[-1].budget, currency, language)
    up = value_unit(programme, currency, language)
    own = next(point for point in points if point.factor == 1)
    usual_budget = own.budget if programme.target is None else programme.usual.cost
    series = [
        Series(
            _("Best choice"),
            [point.budget / across.size for point in points],
            [point.value / up.size for point in points],
            AFTER,
        ),
        Series(
            _("Worst kWh/m² first"),
            [usual_budget / across.size],
            [programme.usual.value / up.size],
            TODAY,
            "hollow",
        ),
        Series(
            _("This programme"), [own.budget / across.size], [own.value / up.size], INK, "points"
        ),
    ]
    x_title = f"{_('Budget over all years')}, {across.name}"
    return line_chart(series, language, x_title, up.name, width=HALF_WIDTH, height=120)
