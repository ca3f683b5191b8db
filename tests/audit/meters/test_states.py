"""What a meter tells of works that the inventory does not know of."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from audit.meters.states import STATES
from rules.findings.comfort import CRITICALLY_COLD_K
from tests.audit.meters.made_up import AREA_M2, alone, audited, readings, winter
from tests.support import ILLUSTRATIVE, stock_audit

LOW = readings(kwh_m2=85, t_balance_c=17)
# The network cannot follow mild weather, so a line that ends so low tells of a substation.
STEEP = readings(winter(2022) | winter(2023), kwh_m2=160, t_balance_c=13)


def seasons(*kwh_m2):
    return pd.concat(readings(winter(2020 + at), kwh_m2=one) for at, one in enumerate(kwh_m2))


@pytest.fixture(scope="module")
def stock():
    return audited(
        {
            "unmetered": None,
            "usual": readings(kwh_m2=195, t_balance_c=28),
            "steep": STEEP,
            "low": LOW,
            "double": readings(kwh_m2=465, t_balance_c=28),
            "known_walls": ({"wall_u": 1.1}, LOW),
            "known_control": ({"control": "none"}, STEEP),
            "fall": seasons(200, 200, 115),
            "always_low": seasons(115),
            "rise": seasons(150, 210),
            "two_steps": seasons(240, 170, 110),
            "drift": seasons(190, 176),
        }
    )


@pytest.mark.parametrize(
    ("name", "state", "kwh_m2"),
    [
        ("usual", "as_built", 195),
        ("steep", "controlled", 160),
        ("low", "insulated", 85),
        ("double", "other_area", 465),
    ],
)
def test_each_state_is_found_and_follows_its_meter(stock, name, state, kwh_m2):
    states = stock[name].fit.states
    assert max(states, key=states.get) == state
    assert sum(states.values()) == pytest.approx(1)
    assert stock[name].heat_kwh_m2 == pytest.approx(kwh_m2, rel=0.05)


def test_a_block_that_looks_renovated_is_not_sold_the_same_works(stock):
    for name, case, works in (
        ("low", "insulated", {"walls", "roof", "windows", "weather_control"}),
        ("steep", "controlled", {"weather_control"}),
    ):
        assert stock[name].findings["already_renovated"].case == case
        assert works <= set(stock[name].works_found_done.split(";"))
        assert works <= set(stock["usual"].measures.index) - set(stock[name].measures.index)
    assert "walls" in stock["steep"].measures.index
    assert not stock["usual"].works_found_done
    assert "already_renovated" not in stock["usual"].findings


def test_works_that_the_inventory_rules_out_are_never_found(stock):
    assert stock["known_walls"].fit.states["insulated"] == 0
    assert stock["known_control"].fit.states["controlled"] == 0
    assert "walls" in stock["known_walls"].measures.index


def test_a_state_holds_only_the_works_that_the_inventory_is_silent_on():
    scenarios = stock_audit({}, {"roof_u": 0.9}, {"control": "weather"}).facts.scenarios
    states = {state.name: state for state in STATES}
    assert states["controlled"].is_possible(scenarios).tolist() == [True, True, False]
    assert states["as_built"].is_possible(scenarios).all()
    silent, roof_known, _ = states["insulated"].done(scenarios)
    assert np.bitwise_count(silent ^ roof_known) == 1


def test_no_fit_resizes_the_building_that_is_priced(stock):
    before = stock["unmetered"].measures[["quantity", "cost"]]
    for name in ("usual", "steep", "low", "double", "fall", "rise"):
        after = stock[name].measures[["quantity", "cost"]]
        assert stock[name].area_m2 == AREA_M2
        assert len(after) and after.equals(before.loc[after.index])


def test_another_area_is_named_and_not_adopted(stock):
    finding = stock["double"].findings["meter_implies_area"]
    assert finding.threshold == AREA_M2
    assert 1.5 * AREA_M2 < finding.value < 465 / 195 * AREA_M2
    assert "meter_implies_area" not in stock["usual"].findings


@pytest.mark.parametrize(
    ("name", "year", "before", "after"),
    [("fall", 2022, 200, 115), ("rise", 2021, 150, 210), ("two_steps", 2022, 170, 110)],
)
def test_a_step_is_dated_and_todays_heat_comes_from_after_it(stock, name, year, before, after):
    fit = stock[name].fit
    assert fit.change.start == date(year, 10, 1)
    assert [one.use for one in fit.periods] == ["before_change"] * 7 * (year - 2020) + 7 * [
        "heating"
    ]
    assert stock[name].heat_kwh_m2 == pytest.approx(after, rel=0.04)
    assert stock[name].findings["meter_change"].case == ("fall" if after < before else "rise")


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("fall", 115 / 200),
        ("rise", 210 / 150),
        (
            "two_steps",
            110 / 170,
        ),
    ],
)
def test_a_step_is_measured_from_the_level_just_before_it(stock, name, ratio):
    assert stock[name].fit.change.percent == pytest.approx(100 * (ratio - 1), abs=1)


def test_a_small_difference_between_seasons_is_no_step(stock):
    assert stock["drift"].fit.change is None
    assert 176 < stock["drift"].heat_kwh_m2 < 190


def test_a_fall_speaks_for_the_works_that_would_cause_it_and_a_rise_for_none():
    found = audited(
        {
            "deep": seasons(230, 115),
            "slight": seasons(142, 115),
            "low": readings(winter(2021), kwh_m2=115),
            "rise": seasons(80, 115),
        }
    )
    deep, slight, low, rise = (
        np.array([one.fit.states[name] for name in ("controlled", "insulated")])
        / one.fit.states["as_built"]
        for one in found.values()
    )
    assert rise == pytest.approx(low, rel=1e-3)
    # Weather control saves about a seventh, and insulation about a half.
    assert (deep / low)[1] > 10 > (deep / low)[0]
    assert (slight / low)[0] > 10 > (slight / low)[1]


def test_works_in_doubt_are_kept_and_both_answers_are_given():
    found = alone(readings(kwh_m2=104), config=ILLUSTRATIVE)
    finding = found.findings["already_renovated"]
    assert finding.case == "perhaps" and not found.works_found_done
    assert "walls" in found.measures.index
    assert finding.details["saving_kwh"] == pytest.approx(found.saving_kwh, rel=0.01)
    assert finding.details["saving_if_done_kwh"] < 0.5 * found.saving_kwh


def test_the_savings_range_spans_the_states_that_the_meter_cannot_tell_apart():
    ladder = audited({level: readings(kwh_m2=level) for level in range(100, 135, 3)})
    doubtful = [
        one
        for one in ladder.values()
        if not one.works_found_done and one.fit.states["insulated"] > 0.2
    ]
    assert doubtful
    for one in doubtful:
        deep = one.packages.loc["deep"]
        assert deep["saving_p10_kwh"] < 0.2 * deep["saving_kwh"] < deep["saving_p90_kwh"]


@pytest.mark.parametrize("kept", [slice(9), slice(5, None)])
def test_half_heated_aprils_and_octobers_at_either_end_of_a_file_are_no_step(kept):
    heated_share = np.tile([0.55, 1, 1, 1, 1, 1, 0.55], 2)
    found = alone(readings(winter(2022) | winter(2023), heated_share, kwh_m2=190)[kept])
    assert found.fit.change is None
    assert found.heat_kwh_m2 == pytest.approx(190, rel=0.05)


def test_a_step_never_begins_with_a_month_that_did_not_change():
    change = alone(readings(winter(2022) | winter(2023), np.r_[[1] * 12, 0.5, 0.5])).fit.change
    assert change is None or change.start == date(2024, 3, 1)


def test_cold_rooms_explain_a_low_meter_without_any_works():
    low = readings(winter(2022), kwh_m2=85, t_balance_c=17)
    assert alone(low).works_found_done
    assert not alone(low, {"t_room_measured_c": 16}).works_found_done


def test_a_new_block_with_a_high_meter_is_not_taken_to_be_freezing():
    found = alone(readings(winter(2022), kwh_m2=190), {"year_built": 2018})
    assert found.heat_kwh_m2 == pytest.approx(190, rel=0.06)
    assert found.t_room_min_c > 18 - CRITICALLY_COLD_K


def test_a_lasting_fall_of_a_fifth_is_a_change():
    assert alone(seasons(200, 200, 161)).heat_kwh_m2 == pytest.approx(161, rel=0.04)


def test_a_change_in_mid_winter_begins_with_its_own_month():
    times = np.r_[[1] * 9, [0.6] * 5]
    found = alone(readings(winter(2022) | winter(2023), times))
    assert found.fit.change.start == date(2023, 12, 1)
