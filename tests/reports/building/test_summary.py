"""Every figure and every condition of the first page, for a made-up audit."""

from dataclasses import replace

import pytest

from rules.evidence import DecisiveFact
from rules.meter_fit import MeterFit
from tests.reports.building.made_up import (
    finding,
    front,
    made_up,
    package,
    period,
    rows,
    settings,
    step,
    text,
)

QUICK = {"cost": 8870.0, "saving_percent": 5.4, "payback_years": 3.04}
DEEP = {"cost": 403_000.0, "saving_percent": 61.0, "npv": -188_000.0}
DEEP |= {"break_even_heat_price": 152.64}


def said(*packages, result=None, **changes):
    return text(front(made_up(result, list(packages) or None, **changes)))


def test_the_heading_and_the_lead():
    assert (
        "Made-up Street, 7 b7 · 3 floors · 2,500 m² · ≈ 50 flats · built in 1968 · climate: Kazan "
        "This building's energy costs about €52,300 a year, of which heating is €40,700. "
        "We recommend works for €45,600 that would cut its heat use by about 20%."
    ) in said()
    assert "b7 3 floors" in said(result={"address": ""})


def test_today_against_after():
    assert rows(front(made_up()))[1:] == [
        "Today | After the works",
        "Heat in a normal year | 582,000 kWh (500 Gcal) | 465,000 kWh (400 Gcal)",
        "For each square metre | 233 kWh/m² (likely 210–260) | 186 kWh/m²",
        "Yearly bill, with hot water and common electricity | €52,300 | €44,200",
        "Coldest and warmest room | 17.2 … 26.5 °C | 19.0 … 23.5 °C",
    ]


def test_the_recommendation():
    assert (
        "Recommended package: best value "
        "1 Turning down the heat node: a smaller nozzle 2 Insulation of the walls "
        "Cost of the works €45,600 €912 for an average flat "
        "Saving in a year, net of upkeep €7,680 100 Gcal, likely 60–150 Gcal "
        "Payback 5.9 years likely 4.1–11 years "
        "For an average flat, each month Saving on the bills €13 spread over twelve months "
        "Loan payment €7 15 years at 5.5% Better off by €6 until the loan is repaid "
        "How sure is this? Across all that is uncertain, the chance that these works pay is 85%."
    ) in said()


def test_a_grant_and_a_loan_that_costs_more_than_is_saved():
    page = said(package(own_cost=36_480.0, monthly_payment_per_flat=20.4))
    assert "€45,600 €36,500 after the grant" in page and "Pays more by €7 until" in page


@pytest.mark.parametrize(("percent", "is_named"), [(1.0, True), (0.99, False)])
def test_a_saving_under_one_percent_is_not_named(percent, is_named):
    page = said(package(saving_percent=percent))
    assert ("by about 1%" in page) == is_named
    assert ("We recommend works for €45,600." in page) != is_named


def test_the_quick_wins_and_the_deep_retrofit_are_set_beside_it():
    page = said(package(), package("quick_wins", **QUICK), package("deep", **DEEP))
    assert (
        "begin with the quick wins: they cost €8,870 and save 5% of the heat, with a payback of "
        "3 years (likely 4.1–11 years). A deep retrofit would save 61% for €403,000, but pays only "
        "at a tariff above €153/MWh; today's is €70.25/MWh."
    ) in page


@pytest.mark.parametrize(
    "change", [{"cost": 45_600.0}, {"payback_years": None}, {"saving_percent": 0.99}]
)
def test_quick_wins_that_are_no_cheaper_or_save_nothing_are_not_offered(change):
    assert "quick wins" not in said(package(), package("quick_wins", **QUICK | change))


@pytest.mark.parametrize("change", [{"npv": 0.0}, {"break_even_heat_price": None}])
def test_the_tariff_of_a_deep_retrofit_is_told_only_if_it_does_not_pay_yet(change):
    assert "deep retrofit" not in said(package(), package("deep", **DEEP | change))


def test_where_nothing_pays_the_deep_retrofit_is_only_compared():
    assert (
        "A deep retrofit would cost €403,000 and save 116,000 kWh (100 Gcal) a year. It is shown "
        "for comparison only. Over 30 years it would leave the owners €188,000 worse off. It would "
        "pay at a tariff above €153/MWh; today's is €70.25/MWh. How sure is this? No single"
    ) in said(package("deep", **DEEP))
    assert "some rooms too cold" in said(package("deep", t_room_min_c=17.9))
    assert "some rooms too cold" not in said(package("deep", t_room_min_c=18.0))


def test_safety_fixes_get_no_chance_of_paying():
    page = said(package("safety", recommended=True), result={"package": "safety"})
    assert "We recommend safety fixes for €45,600" in page and "the chance" not in page


def test_a_condemned_building_has_no_after():
    page = front(made_up({"condemned": True}, [], measures=[]))
    assert "It is condemned" in page and "No single" not in page
    assert rows(page)[2] == "Heat in a normal year | 582,000 kWh (500 Gcal)"


def test_the_clients_package_and_its_warning():
    chosen = package("chosen", cost=99_000.0, saving_percent=31.0, payback_years=14.2)
    assert (
        "The client's own package costs €99,000 and saves 31% of the heat. Payback: 14 years. "
        "With the client's package, rooms would cool to 16.4 °C, against a minimum of 18 °C."
    ) in said(package(), chosen, findings=[finding("chosen_package", 16.4, 18.0, case="chills")])


def test_rooms_that_stay_cold_are_named_only_with_a_finding():
    cold, warning = [finding("underheating")], "stay too cold even after"
    assert warning in said(package(t_room_min_c=17.9), findings=cold)
    assert warning not in said(package(t_room_min_c=18.0), findings=cold)
    assert warning not in said(package(t_room_min_c=17.9))


def test_a_rise_of_heat_use_is_explained_by_the_steps_that_cause_it():
    steps = [step(1, "walls", -5.0, 1.0, "fresh_air"), step(2, "walls", 0.0, 1.0, "hot_return")]
    page = said(package(steps=steps, saving_kwh=-5.0))
    assert "fresh air that they now lack" in page and "return water hotter" not in page
    assert "fresh air" not in said(package(steps=steps, saving_kwh=0.0))


@pytest.mark.parametrize(
    ("count", "remedies", "has_message"),
    [
        (1, "new windows; insulation of the walls.", True),
        (2, "new windows.", True),
        (3, "new windows.", False),
    ],
)
def test_more_critical_findings_get_fewer_words(count, remedies, has_message):
    cold = finding("underheating", 12.0, 18.0, "critical", ("windows", "walls"))
    page = said(findings=[cold] * count + [finding("condemned")])
    assert page.count("Critical: rooms are too cold.") == count
    assert page.count(f"What to do: {remedies}") == count
    assert ("cool to 12.0 °C" in page) == has_message


@pytest.mark.parametrize(
    ("case", "saving_kwh", "question"),
    [
        ("perhaps", 12_345.0, "But is the facade insulated already? If so, they save 12,000 kWh."),
        ("perhaps_controlled", -9.0, "weather control already? If so, they save 0 kWh."),
    ],
)
def test_an_open_question_stands_in_the_lead(case, saving_kwh, question):
    details = {"saving_kwh": 1.0, "saving_if_done_kwh": saving_kwh}
    page = said(findings=[finding("already_renovated", case=case, details=details)])
    assert question in page and "No single" not in page


@pytest.mark.parametrize(
    ("fact", "advice"),
    [
        (
            DecisiveFact("air", True, ("roof",), ("windows", "walls")),
            "If the flats get more air than we assume, choose “Insulation of the roof or attic "
            "floor”, in place of “New windows”, “Insulation of the walls”.",
        ),
        (
            DecisiveFact("air", False, ("windows",), ()),
            "less air than we assume, add “New windows”.",
        ),
        (DecisiveFact("air", False, (), ("windows",)), "we assume, leave out “New windows”."),
    ],
)
def test_the_decisive_fact(fact, advice):
    assert advice in said(decisive_fact=fact)


def test_how_far_the_figures_were_checked():
    fit = MeterFit((period(1, 1.0, 1.0),), normal_weather=False)
    assert "There are no usable meter readings" in said()
    assert "readings could not be used" in said(meter_fit=fit)
    assert "is calibrated against" in said(result={"calibrated": True}, meter_fit=fit)
    assert "known heat of the whole stock" in said(result={"level_basis": "known_heat"})
    assert "have not been checked against meters" in said(result={"level_basis": "none"})
    assert "Our defaults" not in said()


def test_the_notes_under_the_class():
    held_back, stand_in = "A better class needs", "These norms stand in"
    assert held_back not in said() and stand_in not in said()
    assert held_back in said(package(class_is_capped=True))
    assert held_back in said(result={"class_is_capped": True})
    assert stand_in in said(result={"norms_stand_in": True})
    no_class = said(result={"norms_stand_in": True, "energy_class": ""})
    assert "Required resistances are those of SP 50.13330." in no_class


@pytest.mark.parametrize(
    ("scheme", "phrase"),
    [
        ({"counts": "primary"}, "heat and all electricity, weighted by carrier. Today"),
        ({"counts": "everything"}, "heating, hot water and common electricity. Today"),
        ({"counts": "heating", "is_verified": False}, "heating alone. Its limits are unverified."),
    ],
)
def test_the_scale_says_what_it_counts(scheme, phrase):
    assert phrase in said(settings=settings(scheme={"is_verified": True} | scheme))


@pytest.mark.parametrize(
    ("tariff", "costs", "caveat"),
    [
        (True, ("walls",), "The heat tariff and the prices of works are illustrative"),
        (True, ("roof",), "The heat tariff is illustrative"),
        (False, ("walls",), "Prices of works are illustrative"),
        (False, ("roof",), None),
    ],
)
def test_only_prices_that_this_building_uses_get_a_caveat(tariff, costs, caveat):
    page = said(settings=settings(illustrative_tariff=tariff, illustrative_costs=costs))
    assert caveat in page if caveat else page.endswith("is not an energy certificate.")


def test_a_crowded_first_page_is_set_tight():
    """With two steps no line is extra. Each 34 signs of the title add two, and five are many."""
    results = ({"address": "x" * length, "level_basis": "own_meter"} for length in (101, 102))
    short, long = (front(made_up(result)) for result in results)
    assert ('class="tight"' in short, 'class="tight"' in long) == (False, True)
    assert "In the order of works: turning down the heat node: a smaller nozzle; insul" in text(
        long
    )


def test_the_letterhead():
    details = {"organisation": "Example & Co", "auditor": "A. Auditor", "number": "17/3"}
    own = settings(report=settings().report.model_copy(update=details))
    heading = rows(front(replace(made_up(), settings=own)))[0]
    assert heading == "Energy audit No. 17/3 · 31 March 2025 | Example & Co A. Auditor"
