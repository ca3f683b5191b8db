"""Programmes for the made-up stock, against sums by hand and against trying every schedule."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

from rules.plan.comparisons import RuleOfThumb
from rules.plan.programme import draw_up
from rules.plan.sums import Work
from rules.plan.terms import Target, Terms
from tests import made_up_stock
from tests.made_up_stock import BUDGETS, programme, range_of_sum

UNLIMITED = (math.inf,)


def most_saving_kwh(budgets):
    offered = made_up_stock.packages().query("has_safety_fixes and building_id != 'office'")
    menus = [
        [
            (0, 0, 0),
            *((row.cost, row.saving_kwh, year) for row in rows.itertuples() for year in (0, 1)),
        ]
        for _, rows in offered.groupby("building_id")
    ]
    return max(
        sum(saving for _, saving, _ in picks)
        for picks in product(*menus)
        if all(sum(cost for cost, _, at in picks if at == year) <= budgets[year] for year in (0, 1))
    )


def funded(plan):
    return {row.building_id: row.package for row in plan.funded.itertuples()}


def test_who_is_funded_and_when():
    rows = programme().funded
    # Within a year, the most kWh for the money comes first.
    assert rows[["building_id", "package", "year"]].to_numpy().tolist() == [
        ["c", "best_npv", 1],
        ["d", "best_npv", 1],
        ["a", "safety", 1],
        ["b", "deep", 2],
    ]
    last = rows.iloc[-1]
    assert (last["energy_class"], last["energy_class_after"]) == ("F", "B")
    assert (last["npv"], last["owners_npv"], last["heat_kwh_m2"]) == (90e3, 110e3, 200)


def test_the_totals():
    plan, total = programme(), programme().total
    assert (total.buildings, total.calibrated, total.flats, total.area_m2) == (4, 2, 440, 23_000)
    assert (total.heat_kwh, total.cost, total.saving_kwh) == (3300e3, 300e3, 665e3)
    assert (total.npv, total.owners_npv, total.co2_t) == (414e3, 444e3, approx(133))
    assert total.payback_years == approx(300e3 / 47_250)
    expected_kwh = range_of_sum([240e3, 20e3, 5e3, 400e3])
    assert [total.saving_p10_kwh, total.saving_p90_kwh] == approx(expected_kwh, abs=1)
    assert (plan.saving_percent, plan.unspent) == (approx(100 * 665 / 4000), 10e3)
    assert (plan.unprofitable, plan.unsafe, plan.unsafe_unfunded) == (1, 1, 0)
    assert (plan.value, plan.bound, plan.gap_percent) == (665e3, approx(665e3), approx(0, abs=1e-6))


def test_the_sums_by_year_by_package_and_by_work():
    plan = programme()
    assert [(year.number, year.budget, year.sums.cost) for year in plan.years] == [
        (1, 105e3, 100e3),
        (2, 205e3, 200e3),
    ]
    by_package = {name: sums.saving_kwh for name, sums in plan.by_package.items()}
    assert by_package == {"best_npv": 260e3, "safety": 5e3, "deep": 400e3}
    assert plan.works == [
        Work("bypasses", 1, 10e3),
        Work("trv", 2, 100e3),
        Work("walls", 1, 160e3),
        Work("lighting", 1, 30e3),
    ]


def test_the_rules_of_thumb_under_a_budget():
    plan = programme()
    # d, b and c get their quick packages, and then only a's deep retrofit still fits.
    assert plan.payback_first == RuleOfThumb(4, 230e3, 610e3, approx(100 * (665 / 610 - 1)))
    # The deep retrofits of a and b take both years' money.
    assert plan.usual == RuleOfThumb(2, 300e3, 550e3, approx(100 * (665 / 550 - 1)))
    assert plan.usual_recommended == RuleOfThumb(4, 140e3, 465e3, approx(100 * (665 / 465 - 1)))


def test_other_budgets_give_the_best_of_all_schedules():
    points = programme().other_budgets
    assert [point.factor for point in points] == [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2]
    for point in points:
        best_kwh = most_saving_kwh(np.multiply(BUDGETS, point.factor))
        assert (point.budget, point.value) == (310e3 * point.factor, best_kwh)
        assert point.change_percent == approx(100 * (best_kwh / 665e3 - 1))


def test_a_budget_too_small_for_an_included_building_is_no_point_of_comparison():
    points = programme((100e3,), include=("c",)).other_budgets
    assert [point.factor for point in points] == [0.75, 1, 1.25, 1.5, 2]


def test_a_target_and_its_rules_of_thumb():
    plan = programme(UNLIMITED, target=Target(11, is_percent=True))
    assert (plan.target, plan.stop, plan.unspent) == (440e3, "target", None)
    assert (funded(plan), plan.years[0].budget) == ({"b": "best_npv", "c": "best_npv"}, None)
    assert plan.payback_first == RuleOfThumb(3, 130e3, 460e3, approx(100 * (1 - 100 / 130)))
    assert plan.usual == RuleOfThumb(2, 300e3, 550e3, approx(100 * (1 - 100 / 300)))
    assert plan.usual_recommended == RuleOfThumb(3, 110e3, 445e3, approx(100 * (1 - 100 / 110)))
    # They are multiples of the 100,000 that is spent. Half of that buys a and b.
    half = plan.other_budgets[1]
    assert (half.budget, half.value) == (50e3, 205e3)


def test_a_rule_of_thumb_that_misses_the_target_has_no_gain_to_compare():
    plan = programme(UNLIMITED, target=Target(600e3))
    assert plan.usual_recommended == RuleOfThumb(4, 140e3, 465e3, None)


def test_worst_first_keeps_all_included_buildings_though_fewer_reach_the_target():
    plan = programme(UNLIMITED, target=Target(50e3), include=("c", "d"))
    assert (plan.usual.buildings, plan.usual.value) == (2, 340e3)
    # An included building may take any of its packages.
    assert plan.usual_recommended.value == 340e3


def test_a_percent_of_co2_is_of_the_heats_co2():
    plan = programme(UNLIMITED, objective="co2", target=Target(5, is_percent=True))
    assert (plan.target, funded(plan)) == (approx(40), {"b": "best_npv"})


@pytest.mark.parametrize(
    ("budgets", "terms", "stop", "expected"),
    [
        ((45e3,), {}, "budget", {"b": "best_npv"}),
        ((45e3,), {"safety_first": True}, "budget", {"a": "safety", "d": "best_npv"}),
        ((45e3,), {"objective": "npv"}, "budget", {"d": "best_npv"}),
        ((20e3,), {"include": ("office",)}, "budget", {"office": "best_npv"}),
        ((1e6, 0), {"max_buildings_per_year": 1}, "cap", {"b": "deep"}),
        ((45e3, 1), {"max_buildings_per_year": 1}, "budget", {"b": "best_npv"}),
        ((1e6,), {"exclude": ("a", "b")}, "all_done", {"c": "best_npv", "d": "deep"}),
        (
            (1e6,),
            {"objective": "npv", "include": ("a",), "exclude": ("b", "c", "d")},
            "all_done",
            {"a": "deep"},
        ),
        ((9e3,), {}, "too_dear", {}),
        ((1e6,), {"objective": "npv", "exclude": ("b", "c", "d")}, "no_gain", {}),
        ((1e6,), {"exclude": ("a", "b", "c", "d")}, "no_packages", {}),
    ],
)
def test_what_the_terms_fund_and_why_no_more(budgets, terms, stop, expected):
    plan = programme(budgets, **terms)
    assert (plan.stop, funded(plan)) == (stop, expected)


def test_an_empty_programme_knows_the_cheapest_package_that_would_help():
    plan = programme((9e3,))
    assert (plan.cheapest_cost, plan.other_budgets, plan.total.payback_years) == (10e3, [], None)
    assert (plan.unsafe_unfunded, plan.payback_first.gain_percent) == (1, None)
    assert programme((9e3,), objective="npv").cheapest_cost == 30e3


def test_a_building_that_may_get_no_money_is_not_counted_as_left_unsafe():
    records = made_up_stock.records(condemned=[True, False, False, False, False, True])
    plan = draw_up(records, Terms((40e3,)), made_up_stock.settings().money)
    assert (plan.unsafe, plan.unsafe_unfunded) == (0, 0)


def test_the_gap_is_given_in_percent(monkeypatch):
    """Without branching, the bound is that of fractions: all of b, and 25,000 of c."""
    monkeypatch.setattr(
        "rules.plan.solver.search.branched", lambda _, prices, *__: (None, prices.bound)
    )
    money = made_up_stock.settings().money
    plan = draw_up(made_up_stock.usual_records(), Terms((65e3,)), money)
    bound_kwh = 200e3 + 240e3 * 25 / 60
    assert (plan.value, plan.bound) == (240e3, approx(bound_kwh, rel=1e-4))
    assert plan.gap_percent == approx(100 * (1 - 240e3 / bound_kwh), rel=1e-3)
