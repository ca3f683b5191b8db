"""The stock's charts, with their coordinates read back into figures by the axes' labels."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from reports.language import language
from reports.stock import charts
from rules.plan.terms import Target
from rules.stock.profile import stock_profile
from tests import made_up_stock

ENGLISH = language("en")


@pytest.fixture(scope="module")
def profile():
    return stock_profile(made_up_stock.usual_records(), made_up_stock.settings())


def axis(drawing, anchor):
    """Return the figure at a coordinate. The value axis has its labels' baseline 2.6 pt low."""
    labels = [label for label in drawing.labels if label.anchor == anchor]
    places = [label.y - 2.6 if anchor == "end" else label.x for label in labels]
    figures = [float(label.text.replace(",", "")) for label in labels]
    return np.poly1d(np.polyfit(places, figures, 1))


def series(drawing, name):
    """Return the points of the line, or the middles of the marks, that the legend names."""
    look = next(sample.shapes[0] for sample, text in drawing.legend if text == name)
    path = next(shape.path for shape in drawing.shapes if replace(look, path=shape.path) == shape)
    points = np.array(re.findall(r"[ML]([\d.]+) ([\d.]+)", path), dtype=float)
    if path.endswith("z"):
        points = points.reshape(-1, 4, 2).mean(axis=1)
    return axis(drawing, "middle")(points[:, 0]), axis(drawing, "end")(points[:, 1])


def test_each_class_has_a_column_as_high_as_its_share_of_the_heat(profile):
    drawing = charts.class_chart(profile.by_class, ENGLISH)
    columns = re.findall(r"M[\d.]+ ([\d.]+)h[\d.]+v(-?[\d.]+)", drawing.shapes[-1].path)
    tops = axis(drawing, "end")(np.array(columns, dtype=float).sum(axis=1))
    names = [label.text for label in drawing.labels if label.anchor == "middle"]
    expected = dict.fromkeys(["A++", "A+", "A", "B", "D"], 0) | {"C": 25, "E": 30, "F": 20, "G": 25}
    assert dict(zip(names, tops, strict=True)) == approx(expected, abs=0.1)


@pytest.mark.parametrize(("unit", "in_a_mwh"), [("MWh", 1), ("Gcal", 1 / 1.163)])
def test_the_cost_curve_is_a_staircase_beside_the_tariffs(profile, unit, in_a_mwh):
    prices = {"heat_price": 50 / in_a_mwh, "heat_price_unit": unit}
    money = made_up_stock.settings().money.model_copy(update=prices)
    drawing, is_cut = charts.cost_curve_chart(profile.curve, money, ENGLISH)
    saved_mwh, cost = series(drawing, "Cost of saved heat")
    # The last step, at 250 a MWh, is over three times the tariff.
    assert is_cut
    assert saved_mwh == approx([0, 20, 20, 220, 220, 460, 460, 660, 660, 810], abs=0.5)
    assert cost * in_a_mwh == approx(np.repeat([0, 10, 20, 56, 70], 2), abs=0.2)
    for name, tariff in (("Today's tariff", 50), ("Average tariff, with price growth", 60)):
        saved_mwh, cost = series(drawing, name)
        assert [*saved_mwh, *cost * in_a_mwh] == approx([0, 810, tariff, tariff], abs=0.5)
    assert (drawing.x_title, drawing.y_title) == ("Heat saved a year, MWh", f"€/{unit}")


@pytest.mark.parametrize(("tariff_kwh", "shown_mwh"), [(0.084, 890), (0.083, 810), (0.001, 460)])
def test_the_curve_goes_up_to_three_tariffs_and_over_half_the_saving(
    profile, tariff_kwh, shown_mwh
):
    money = made_up_stock.settings().money.model_copy(update={"price_growth_percent": 0})
    curve = replace(profile.curve, level_tariff_kwh=tariff_kwh)
    drawing, is_cut = charts.cost_curve_chart(curve, money, ENGLISH)
    assert series(drawing, "Cost of saved heat")[0][-1] == approx(shown_mwh, abs=0.5)
    assert (is_cut, len(drawing.legend)) == (shown_mwh < 890, 2)


@pytest.mark.parametrize("size", [1, 1e6])
def test_the_budget_chart_marks_the_programme_and_the_worst_first(size):
    """At a million times the money, the axis is in billions."""
    programme = made_up_stock.programme()
    points = [replace(point, budget=point.budget * size) for point in programme.other_budgets]
    drawing = charts.budget_chart(replace(programme, other_budgets=points), "EUR", ENGLISH)
    budget = 310e3 if size == 1 else 310
    budgets, saved_mwh = series(drawing, "Best choice")
    assert budgets / budget == approx([0.25, 0.5, 0.75, 1, 1.25, 1.5, 2], abs=0.002)
    assert saved_mwh == approx([point.value / 1000 for point in points], abs=1)
    assert np.ravel(series(drawing, "This programme")) == approx([budget, 665], rel=0.002)
    assert np.ravel(series(drawing, "Worst kWh/m² first")) == approx([budget, 550], rel=0.002)


def test_with_a_target_the_worst_first_stands_at_its_own_cost():
    programme = made_up_stock.programme((math.inf,), target=Target(11, is_percent=True))
    points = [replace(point, budget=point.budget * 100) for point in programme.other_budgets]
    dearer = replace(programme, other_budgets=points, usual=replace(programme.usual, cost=30e6))
    drawing = charts.budget_chart(dearer, "EUR", ENGLISH)
    assert drawing.x_title == "Budget over all years, € million"
    assert np.ravel(series(drawing, "This programme")) == approx([10, 440], rel=0.003)
    assert np.ravel(series(drawing, "Worst kWh/m² first")) == approx([30, 550], rel=0.003)


def test_units_keep_figures_short():
    energy = [charts.energy_unit(kwh, ENGLISH) for kwh in (9.9e6, 1e7)]
    assert [(unit.size, unit.name) for unit in energy] == [(1e3, "MWh"), (1e6, "GWh")]
    money = [charts.money_unit(amount, "EUR", ENGLISH) for amount in (1.9e6, 2e6, 1.9e9, 2e9)]
    assert [(unit.size, unit.name) for unit in money] == [
        (1, "€"),
        (1e6, "€ million"),
        (1e6, "€ million"),
        (1e9, "€ billion"),
    ]


@pytest.mark.parametrize(
    ("objective", "value", "expected"),
    [
        ("energy", 5e6, (1e3, "Heat saved a year, MWh")),
        ("co2", 5e6, (1, "CO₂ avoided a year, t")),
        ("npv", -5e6, (1e6, "Net present value, € million")),
    ],
)
def test_the_objective_names_its_unit(objective, value, expected):
    programme = made_up_stock.programme()
    programme = replace(programme, terms=replace(programme.terms, objective=objective), value=value)
    unit = charts.value_unit(programme, "EUR", ENGLISH)
    assert (unit.size, unit.name) == expected
