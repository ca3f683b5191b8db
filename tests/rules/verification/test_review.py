"""The sum over a programme, and the order of visits."""

from dataclasses import replace

import numpy as np
import pytest

from rules.metering.group import ComparisonGroup, comparison_group
from rules.verification.faults import Fault
from rules.verification.saving import AvoidedEnergy
from tests.rules.metering.logs import SEASON_KWH, day, monthly, seasons
from tests.rules.verification.sites import retrofitted, review_of, site, works


def near(expected):
    return pytest.approx(expected, rel=0.003)


def test_savings_costs_and_predictions_add_up():
    logs = [seasons(1, 0.7, 0.7), seasons(2, 1, 1, name="b"), seasons(1, 1, 1, name="c")]
    rows = [works(predicted_saving_kwh=0.4 * SEASON_KWH), works(name="b"), works(name="c")]
    rows.append(works("2030-01-01", "2030-02-01", "c", predicted_saving_kwh=1e6))
    review = review_of([*logs, monthly([1, 2], "2019-01", "d")], rows, b=site(0.1))
    assert review.verdicts == {"saved": 2, "unclear": 1, "too_little_data": 1}
    assert (review.total.kwh, review.total.percent) == near((2.6 * SEASON_KWH, 32.5))
    assert review.normal_total.kwh == near(1.3 * SEASON_KWH)
    year_cost = (0.3 * 0.05 + 0.1) * SEASON_KWH
    assert (review.saved_cost, review.normal_saved_cost) == near((2 * year_cost, year_cost))
    margin = review.savings[0].period.margin
    assert review.realised == pytest.approx((np.exp([0, -margin, margin]) - 0.7) / 0.4, rel=0.003)
    assert review.span == (day("2019-01-01"), day("2023-06-30"))
    assert (review.without_weather, review.peers) == (1, 0)


def test_two_works_of_one_building_are_a_share_of_the_first_baseline():
    review = review_of([seasons(1, 0.8, 0.4)], [works(), works("2022-07-01", "2022-08-31")])
    assert (review.total.expected_kwh, review.total.percent) == near((2 * SEASON_KWH, 40))
    assert (review.normal_total.expected_kwh, review.normal_total.percent) == near((SEASON_KWH, 60))


def test_own_errors_add_as_squares_and_common_ones_in_full():
    review = review_of([retrofitted()], [works()])
    saving = replace(review.savings[0], scatter=0.03, drift=0.04, town_drift=0.02)
    log = replace(saving.history.log, group=ComparisonGroup(16, None, None, 0))
    saving = replace(saving, history=replace(saving.history, log=log))
    parts = [
        replace(saving, works=works(name=name), period=AvoidedEnergy(kwh, 100, 0))
        for name, kwh in (("a", 300), ("b", 400))
    ]
    # Own: 5 % of 300 and of 400. Common: 2 % of 700, and 4 % / √16 of 700.
    margin_kwh = (15**2 + 20**2 + 14**2 + 7**2) ** 0.5
    assert replace(review, outcomes=parts).total == AvoidedEnergy(700, 200, near(margin_kwh / 700))


def test_visits_go_by_severity_and_then_by_the_largest_excess_of_the_last_year():
    review = review_of([seasons(1, 1, name=name) for name in "abcde"])

    def fault(name, severity, excess_kwh=None, end="2021-06-30"):
        return Fault(name, "", severity, day(end), day(end), 0, None, "", excess_kwh)

    faults = {
        "a": [fault("a", "warning", 60), fault("a", "warning", 70)],
        "b": [fault("b", "warning", 100), fault("b", "info", 500)],
        "c": [fault("c", "warning", 5), fault("c", "critical")],
        "d": [fault("d", "critical", 900, "2021-06-29")],
        "e": [fault("e", "warning")],
    }
    buildings = {name: replace(review.buildings[name], faults=faults[name]) for name in faults}
    visits = replace(review, buildings=buildings).visits
    assert [
        (visit.building_id, [found.excess_kwh for found in visit.faults]) for visit in visits
    ] == [
        ("c", [None, 5]),
        ("b", [100]),
        ("a", [70, 60]),
        ("e", [None]),
    ]


def test_a_review_names_its_comparison_groups_and_who_logs_a_supply():
    group = comparison_group([seasons(1)] * 6)
    # The group was read in the first of these two years only.
    compared = replace(seasons(1, 1, t_outdoor_c=np.nan), group=replace(group, climate="Омск"))
    with_weather = replace(seasons(1, name="b", t_supply_c=60), group=group)
    review = review_of([compared, with_weather])
    assert (review.groups, review.peers, review.without_weather) == ({"Омск": 6}, 6, 0)
    found = [(building.basis, building.has_supply) for building in review.buildings.values()]
    assert found == [("comparison", False), ("weather", True)]
