from dataclasses import replace

import pytest

from reports.language import language
from reports.stock.conclusions import PlanConclusions
from reports.stock.words import price_caveat, saving_range
from rules.plan.comparisons import RuleOfThumb
from tests import made_up_stock

ENGLISH = language("en")


def said(sentence, programme=None, **changes):
    programme = replace(programme or made_up_stock.programme(), **changes)
    conclusions = PlanConclusions(programme, ENGLISH, made_up_stock.settings())
    return getattr(conclusions, sentence)().replace("\u00a0", " ")


def with_terms(**changes):
    return replace(made_up_stock.programme().terms, **changes)


def test_the_outcome():
    assert said("outcome") == (
        "The programme funds 4 buildings in 2 years. It costs €300,000 and saves about 665,000 kWh "
        "(572 Gcal) of heat a year, 16.6% of what the whole stock uses."
    )
    assert "No building can be funded" in said("outcome", made_up_stock.programme((9e3,)))


@pytest.mark.parametrize(
    ("objective", "target", "words"),
    [
        ("energy", None, "the most heat saved"),
        ("co2", None, "the most CO₂ avoided"),
        ("npv", None, "the greatest net present value"),
        ("energy", 44e3, "the least cost of saving 44,000 kWh a year"),
        ("co2", 40, "the least cost of saving 40 t of CO₂ a year"),
    ],
)
def test_the_aim(objective, target, words):
    assert said("aim", terms=with_terms(objective=objective), target=target) == words


@pytest.mark.parametrize(
    ("gap_percent", "words"),
    [
        (0.9e-7, "is zero."),
        (1.1e-7, "is 0.001%:"),
        (0.0981, "is 0.099%:"),
        (0.101, "is 0.2%:"),
        (3.21, "is 3.3%: on these terms no choice can achieve more than 687,000 kWh a year."),
    ],
)
def test_the_gap_is_rounded_up(gap_percent, words):
    assert words in said("gap", gap_percent=gap_percent, bound=687e3)


def test_the_bound_is_in_the_objectives_unit_or_for_a_target_in_money():
    gap = {"gap_percent": 1, "bound": 2e3}
    assert "the target for less than €2,000." in said("gap", target=5e3, **gap)
    assert "€2,000 of net present value" in said("gap", terms=with_terms(objective="npv"), **gap)


@pytest.mark.parametrize(
    ("target", "gain_percent", "ending"),
    [
        (None, 9.94, "achieves 9.9% more than funding the best paybacks first, which would give 7"),
        (None, 10.4, "achieves 10% more"),
        (None, 0.06, "achieves 0.1% more"),
        (None, 0.04, "would give 7 kWh a year for €50. The programme gains nothing over that."),
        (1, 23.0, "costs 23% less than funding the best paybacks first, which would need €50."),
        (1, None, "would miss the target, with 7 kWh a year."),
    ],
)
def test_the_gain(target, gain_percent, ending):
    assert ending in said("gain", target=target, payback_first=RuleOfThumb(1, 50, 7, gain_percent))


def test_no_gain_is_claimed_or_denied_without_a_figure_to_compare():
    assert said("gain", payback_first=RuleOfThumb(1, 50, 0, None)).endswith("for €50.")
    assert "nothing either" in said("gain", made_up_stock.programme((9e3,)))


@pytest.mark.parametrize(
    ("percent", "under_budget", "for_target"),
    [(None, "—", "—"), (0.04, "0.0%", "0.0%"), (0.06, "+0.1%", "0.1%"), (-12.3, "−12%", "−12%")],
)
def test_a_gain_has_a_plus_sign_and_a_lower_cost_has_none(percent, under_budget, for_target):
    for target, expected in ((None, under_budget), (1, for_target)):
        programme = replace(made_up_stock.programme(), target=target)
        conclusions = PlanConclusions(programme, ENGLISH, made_up_stock.settings())
        assert conclusions.gain_over(RuleOfThumb(1, 1, 1, percent)) == expected


def test_the_owners_value_is_told_only_where_a_grant_makes_it_differ():
    assert said("money").endswith("is €414,000. With the grant, that of the owners is €444,000.")
    rounded_apart = replace(made_up_stock.programme().total, owners_npv=414_003)
    assert said("money", total=rounded_apart).endswith("value is €414,000.")
    assert said("money", made_up_stock.programme((9e3,))) == ""


@pytest.mark.parametrize(
    ("budget", "stop", "sentence"),
    [
        (302_900, "budget", ""),
        (303_100, "budget", "€3,100 is left over: no more useful works fit into any one year."),
        (400e3, "cap", "€100,000 is left over: the limit on buildings a year is reached."),
        (400e3, "all_done", "€100,000 is left over: every building already has its best package."),
        (400e3, "target", ""),
        (float("inf"), "all_done", ""),
    ],
)
def test_money_that_is_left_is_explained_from_a_hundredth_of_the_cost(budget, stop, sentence):
    assert said("stop", terms=with_terms(budgets=(budget,)), stop=stop) == sentence


def test_an_empty_programme_gives_the_cheapest_package_to_the_last_digit():
    empty = made_up_stock.programme((9e3,))
    sentence = said("stop", empty, cheapest_cost=10_001, terms=with_terms(budgets=(5, 9_999)))
    assert "costs €10,001, and the largest yearly budget is €9,999." in sentence


def test_buildings_that_are_left_unsafe():
    assert said("safety") == ""
    assert said("safety", unsafe_unfunded=2).startswith("2 buildings need safety fixes")


def test_a_range_has_two_digits_and_one_unit_and_explains_a_loss():
    def text(low_kwh, high_kwh):
        return saving_range(low_kwh, high_kwh, ENGLISH).replace("\u00a0", " ")

    assert text(8_765e3, 12_345e3).endswith("8.8 GWh and 12 GWh a year (eight chances in ten).")
    assert "Below zero" in text(-0.5, 10) and "Below zero" not in text(0, 10)
    assert text(5, 5) == ""


@pytest.mark.parametrize(
    ("status", "start"),
    [
        ({}, ""),
        ({"illustrative_tariff": True}, "Some prices"),
        ({"illustrative_costs": ("walls",)}, "Some prices"),
        ({"illustrative_costs": ("walls",), "mixed_currencies": True}, "The currency"),
    ],
)
def test_the_caveat_on_prices(status, start):
    own = {"illustrative_tariff": False, "illustrative_costs": (), "mixed_currencies": False}
    caveat = price_caveat(made_up_stock.settings().model_copy(update=own | status), ENGLISH)
    assert " ".join(caveat.split()[:2]) == start
