"""Each rule of docs/methods/verification.md, with a case on either side of its limit."""

from dataclasses import replace

import numpy as np
import pytest

from rules.metering.group import ComparisonGroup
from rules.metering.history import History, history_of
from rules.metering.normal_year import NormalSeason
from rules.metering.record import analyse_meter
from tests.rules.metering.logs import YEAR_C, daily, day, monthly, places, seasons

NAN = np.nan


@pytest.mark.parametrize(
    ("basis", "driver"),
    [
        ("weather", [4.9, 5.1, 11.9, 12.1, 13.9, 14.1]),
        ("comparison", [0.51, 0.49, 0.21, 0.19, 0.051, 0.049]),
    ],
)
def test_cold_heated_and_warm_periods(basis, driver):
    history = History(daily([1000] * 6, with_hot_water=0), basis, np.array(driver))
    assert places(history.cold) == [0]
    assert places(history.heated) == [0, 1, 2]
    assert places(history.warm) == [5]


def test_without_a_driver_the_calendar_tells_the_seasons():
    log = monthly([1000] * 12, "2021-01", with_hot_water=0)
    history = history_of(log)
    assert places(history.cold) == [0, 1, 11]
    assert places(history.heated) == [0, 1, 2, 3, 9, 10, 11]
    assert places(history.warm) == [5, 6, 7]
    assert places(History(log, "weather", np.zeros(12)).cold) == [0, 1, 2, 10, 11]


def test_the_best_driver_at_hand_is_taken():
    log, season = daily([1, 1], "2021-01-19", t_outdoor_c=[3, NAN]), NormalSeason(365.25 / 2, -2)
    assert history_of(log).basis is None
    normal = history_of(log, season)
    # A cosine about 8 °C, whose cold half has a mean of 2/π of its amplitude.
    assert normal.basis == "normal_year" and not normal.has_real_weather
    assert normal.driver == pytest.approx([3, 8 - 10 * np.pi / 2], abs=0.01)
    edges = log.start[0] + np.array([0.0, 2])
    grouped = replace(log, group=ComparisonGroup(5, edges, np.array([0.7]), 0.0))
    assert history_of(grouped, season).driver == pytest.approx([0.7, 0.7])
    assert history_of(replace(grouped, t_outdoor_c=np.zeros(2))).basis == "weather"


def test_each_earlier_day_counts_half_as_much_for_six_days():
    history = history_of(daily([1] * 10, t_outdoor_c=[0, 0, 63] + [0] * 7))
    assert history.t_previous_days_c == pytest.approx([0, 0, 0, 32, 16, 8, 4, 2, 1, 0])


def test_a_winter_day_is_the_median_cold_day_without_metered_hot_water():
    log = daily([0, 900, 1100, 1600, 50], step=2, t_outdoor_c=[0, 0, 0, 0, 9])
    assert history_of(replace(log, hot_water_kwh=np.r_[0, [200.0] * 3, 0])).winter_kwh_day == 1000


def with_summer(summer_kwh_day, **figures):
    """Ten winter days of 1,000 kWh, and then warm days."""
    t_outdoor_c = [0] * 10 + [20] * len(summer_kwh_day)
    return history_of(daily([1000] * 10 + summer_kwh_day, t_outdoor_c=t_outdoor_c, **figures))


@pytest.mark.parametrize(
    ("summer", "figures", "tap_kwh_day"),
    [
        ([100, 140, 500, 900], {}, 130),
        ([400] * 4, {}, 300),
        ([400] * 4, {"with_hot_water": 1}, 400),
        ([400] * 4, {"with_hot_water": 0}, 0),
        ([400] * 4, {"with_hot_water": 1, "hot_water_kwh": 100}, 0),
    ],
)
def test_hot_water_is_the_lower_quartile_of_the_summer(summer, figures, tap_kwh_day):
    assert with_summer(summer, **figures).tap_kwh_day == pytest.approx(tap_kwh_day)


def test_hot_water_comes_from_the_nearest_summer_of_the_same_state():
    t_outdoor_c = np.where(np.isin(range(13), [0, 12]), 18, 0)
    log = monthly([100, *[2000] * 11, 200], t_outdoor_c=t_outdoor_c, with_hot_water=1)
    assert history_of(log).tap_kwh_day[[5, 7]].tolist() == [100, 200]
    changed = replace(history_of(log), state_starts=(day("2020-10-01").toordinal(),))
    assert changed.tap_kwh_day.tolist() == [100] * 3 + [200] * 10


@pytest.mark.parametrize(("days", "tap_kwh_day"), [(13, 100), (14, 200)])
def test_a_summer_of_under_two_weeks_gives_way_to_any_other(days, tap_kwh_day):
    log = monthly([100, *[2000] * 11, 200], t_outdoor_c=[18, *[0] * 11, 18], with_hot_water=1)
    log = replace(
        log, days=np.r_[log.days[:-1], days], heat_kwh=np.r_[log.heat_kwh[:-1], 200 * days]
    )
    history = replace(history_of(log), state_starts=(day("2020-10-01").toordinal(),))
    assert history.tap_kwh_day[-1] == tap_kwh_day


@pytest.mark.parametrize(
    ("summer", "counts"), [([31] * 45, True), ([29] * 45, False), ([31] * 44, False)]
)
def test_a_meter_that_runs_through_the_summer_counts_hot_water(summer, counts):
    assert with_summer(summer).with_hot_water.all() == counts
    assert with_summer([*summer[1:], 0]).left_out["stuck"][-1] == counts
    assert not with_summer(summer, with_hot_water=0).with_hot_water.any()


def test_a_mild_month_is_off_up_to_its_hot_water_and_a_fiftieth_of_winter():
    # 1.3 × 100 + 0.02 × 1,000 kWh
    log = monthly([1000, 100, 149, 151], "2021-03", t_outdoor_c=[0, 20, 9, 9])
    assert places(history_of(log).off) == [1, 2]
    assert places(History(log, "comparison", np.array([1, 0, 0.3, 0.3])).off) == []


def spring(kwh_day):
    """Which of these mild days are off, after a winter of 1,000 kWh and with 100 of hot water."""
    t_outdoor_c = [0] * 10 + [20] * 20 + [9] * len(kwh_day)
    log = daily([1000] * 10 + [100] * 20 + kwh_day, t_outdoor_c=t_outdoor_c)
    return places(history_of(log).off[30:])


def test_a_day_is_off_if_most_of_its_fortnight_is_idle_and_it_did_not_surely_run():
    # Idle is up to 1.3 × 100 + 0.04 × 1,000 kWh, and running is 0.08 × 1,000 more.
    assert spring([169] * 20) == list(range(20))
    assert spring([171] * 20) == []
    assert spring([100] * 8 + [249, 251] + [100] * 8) == [*range(9), *range(10, 18)]
    assert spring([600] * 10 + [100] * 7 + [600] * 10) == []
    assert spring([600] * 10 + [100] * 8 + [600] * 10) == list(range(10, 18))


def test_a_meter_is_stopped_from_a_cold_day_until_it_runs_or_summer_comes():
    kwh_day = [1000, 1000, 0, 0, 19, 21, 1000, 1000, 1000]
    history = history_of(daily(kwh_day, t_outdoor_c=[0, 0, 8, 0, 8, 0, 0, 0, 0]))
    assert places(history.stopped) == [3, 4]
    dead_since_march = history_of(seasons([1] * 8 + [0] * 4))
    assert places(dead_since_march.stopped) == [8, 9, 10]
    assert places(dead_since_march.left_out["stuck"]) == [8, 9, 10, 11]


@pytest.mark.parametrize(
    ("count", "step", "driver", "is_stuck"),
    [
        (7, 1, (0, 4.1), True),
        (6, 1, (0, 4.1), False),
        (7, 1, (0, 3.9), False),
        (7, 1, (6, 11), False),
        (3, 4, (0, 4.1), True),
        (2, 4, (0, 4.1), False),
        (7, 1, (0.8, 0.96), True),
        (7, 1, (0.8, 0.94), False),
    ],
)
def test_one_figure_repeated_through_changing_weather_is_stuck(count, step, driver, is_stuck):
    log = daily([900, *[1000] * count, 1100], step=step)
    basis = "comparison" if driver[0] == 0.8 else "weather"
    history = History(log, basis, np.r_[1, np.linspace(*driver, count), 1])
    assert places(history.repeated) == (list(range(1, count + 1)) if is_stuck else [])


def test_a_norm_is_stuck_whether_it_is_by_the_day_or_by_the_month():
    by_day = monthly([1000] * 3, "2021-01", t_outdoor_c=[-10, -5, 0])
    by_month = replace(by_day, heat_kwh=np.full(3, 30_000.0))
    assert history_of(by_day).repeated.all() and history_of(by_month).repeated.all()


@pytest.mark.parametrize(
    ("before", "last", "is_spike"),
    [(50, 3010, True), (50, 2990, False), (0, 1510, True), (0, 1490, False)],
)
def test_three_times_a_cold_day_is_impossible_and_half_that_after_a_stop(before, last, is_spike):
    log = daily(
        [700, 800, 900, 1000, 1100, before, last], t_outdoor_c=[0] * 5 + [9 * (before > 0), 9]
    )
    history = history_of(log)
    assert history.usual_kwh_day == pytest.approx(1000)
    assert places(history.left_out["impossible"]) == ([6] if is_spike else [])
    assert history.plausible[6] != is_spike


def test_a_usual_cold_day_is_the_greatest_of_three_seasons_in_the_same_state():
    # The upper quartile of the five cold months is February's 2,800 kWh.
    history = history_of(seasons(2, 1, 1))
    assert history.usual_kwh_day[[6, 18, 30]] == pytest.approx([5600, 5600, 2800])
    changed = replace(history, state_starts=(day("2021-07-01").toordinal(),))
    # Mid-July lies within 45 days of the change, and mid-August does not.
    assert changed.usual_kwh_day[[6, 12, 13, 18]] == pytest.approx([5600, 5600, 2800, 2800])
    assert np.isnan(history_of(daily([1, 2], t_outdoor_c=0)).usual_kwh_day).all()


@pytest.mark.parametrize(
    ("times", "is_stray"), [(1.62, 1), (1.58, 0), (1 / 1.62, 1), (1 / 1.58, 0)]
)
def test_a_month_over_1_6_times_off_is_an_outlier_if_it_is_cold(times, is_stray):
    log = seasons(1, tap_kwh_day=500)
    log.heat_kwh[[3, 6]] *= times
    history = analyse_meter(log).history
    assert places(history.stray) == [3, 6] * is_stray
    assert places(history.left_out["outlier"]) == places(~history.usable) == [6] * is_stray


def test_where_over_a_third_of_the_months_stray_none_does():
    assert not analyse_meter(seasons([1, 1, 1, 1, 2, 1, 0.5, 1, 2, 1, 1, 1])).history.stray.any()


def test_a_heated_period_without_a_temperature_is_left_out():
    log = seasons(
        1, 1, t_outdoor_c=np.r_[np.where(np.isin(range(12), [0, 6]), NAN, YEAR_C), YEAR_C]
    )
    history = history_of(log)
    assert places(history.left_out["no_driver"]) == places(~history.usable) == [6]


def test_the_water_must_carry_the_heat_within_30_percent_with_or_without_hot_water():
    water_kwh = np.array([1290, 1310, 570, 550, 550])
    water = {"t_supply_c": 70, "t_return_c": 50, "flow_t": water_kwh / 1.163 / 20}
    log = daily([500] * 5, step=2, t_outdoor_c=[0, 0, 0, 0, 9], hot_water_kwh=200, **water)
    assert history_of(log).water_kwh == pytest.approx(water_kwh)
    assert places(history_of(log).unbalanced) == [1, 3]


def test_changes_and_works_begin_the_states():
    works_days = [day("2020-08-01").toordinal()]
    history = analyse_meter(seasons(1, 0.5), works_days=works_days).history
    assert history.state_starts == (*works_days, day("2021-10-01").toordinal())
    assert history.usable.all()
