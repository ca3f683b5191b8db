"""What the fit is told of a building: each observation's weights, value and noise."""

from dataclasses import replace

import numpy as np
import pytest

from audit.meters.calibrate import Calibration, Metered
from audit.meters.fit_periods import fit_periods
from audit.meters.observations import (
    CIRCULATING,
    DRAWN,
    HEAT,
    PARAMETERS,
    TAP,
    Observable,
    bias_slopes,
)
from audit.meters.prior import prior_of
from audit.meters.screening import refusal_of
from audit.meters.states import STATES, adopted_states
from audit.meters.unknowns import Unknowns
from rules.metering.normal_year import NormalSeason
from rules.metering.record import analyse_meter
from tests.audit.meters.made_up import KAZAN, estimated
from tests.rules.metering.logs import daily, monthly, seasons
from tests.support import stock_audit

SEASON = NormalSeason(KAZAN.heating_days, KAZAN.t_season_mean_c)
PLAIN, LOGGED = 0, 1


@pytest.fixture(scope="module")
def scenarios():
    logged = {"t_room_measured_c": 23, "t_supply_cold_c": 75}
    rooms = ({"t_indoor_c": 20, "t_room_measured_c": t_c} for t_c in (19.1, 18.9))
    return stock_audit({}, logged, *rooms).facts.scenarios


@pytest.fixture(scope="module")
def unknowns(scenarios):
    return Unknowns(scenarios.cohort, scenarios.settings)


@pytest.fixture(scope="module")
def observable(scenarios, unknowns):
    return Observable(scenarios, unknowns)


def outputs_of(observable, building=PLAIN, parameters=0.0):
    trial = np.zeros((1, PARAMETERS)) + parameters
    return np.exp(observable.log_outputs(np.array([building]), np.zeros(1, int), trial))[0]


def periods(log):
    return fit_periods(analyse_meter(log, SEASON), SEASON)


def observed(observable, log):
    return observable.observations(PLAIN, outputs_of(observable), periods(log))


def test_a_month_has_the_models_heat_over_days_that_scatter_by_4_k(scenarios, observable):
    cohort = scenarios.cohort
    t_days_c = np.random.default_rng(0).normal(-8, 4, 20_000)
    heat_w = np.interp(t_days_c, cohort.blocks.weather.t_outdoor_c[:, 0], cohort.today.heat_w[:, 0])
    weights = observable.meter_weights(PLAIN, periods(monthly([1], "2021-01", t_outdoor_c=-8)))
    assert weights @ outputs_of(observable) == pytest.approx(0.744 * heat_w.mean(), rel=0.003)


def test_a_deviation_of_the_hot_water_is_its_assumed_spread(scenarios, observable):
    inputs, water = scenarios.cohort.inputs, [DRAWN, CIRCULATING]
    usual = np.array([inputs.tap_m3_day[0], inputs.circulation_w[0] / 1000])
    moved = outputs_of(observable, parameters=np.arange(PARAMETERS) >= TAP)
    assert moved[water] == pytest.approx(usual * np.exp([0.4, 0.6]), rel=1e-5)


def test_a_month_errs_by_7_percent_and_a_longer_or_smaller_reading_as_a_root(observable):
    def deviations(kwh_day, step):
        log = daily(kwh_day, "2020-11-01", step=step, t_outdoor_c=-5)
        return log.heat_kwh / observed(observable, log).values

    assert deviations([1000, 1000], 30) == pytest.approx(2100)
    assert deviations([1000], 120) == pytest.approx(2 * 2100)
    assert deviations([800, 1200], 30) == pytest.approx(2100 * np.sqrt([0.9, 1.1]))


def test_many_readings_count_for_fourteen_months(observable):
    assert observed(observable, seasons(1)).credit == pytest.approx(1)
    assert observed(observable, seasons(1, 1, 1)).credit == pytest.approx(420 / 636)


def test_the_meters_bias_is_wider_where_the_calendar_tells_the_weather(observable):
    logs = seasons(1), seasons(1, t_outdoor_c=np.nan), daily([1000], step=365, t_outdoor_c=5)
    assert [observed(observable, log).meter_bias for log in logs] == [0.03, 0.08, 0.08]


def test_logged_rooms_and_supply_are_compared_at_their_own_weather(scenarios, observable):
    outputs, today = outputs_of(observable, LOGGED), scenarios.cohort.today
    seen = observable.observations(LOGGED, outputs, None)
    t_outdoor_c = today.blocks.weather.t_outdoor_c[:, LOGGED]
    t_room_c = np.interp(KAZAN.t_season_mean_c - 3, t_outdoor_c, today.t_room_mean_c[:, LOGGED])
    t_supply_c = np.interp(-10, t_outdoor_c, today.t_supply_c[:, LOGGED])
    misses = [(23 - t_room_c) / 0.7, (75 - t_supply_c) / 2]
    assert seen.values - seen.weights @ outputs == pytest.approx(misses, abs=0.01)
    assert seen.credit.tolist() == [1, 1]
    assert observable.observations(PLAIN, outputs, None) is None


@pytest.mark.parametrize(("towards_network", "count"), [(0.45, 2), (0.55, 0)])
def test_a_metered_supply_counts_if_it_is_nearer_the_risers_than_the_network(
    scenarios, observable, towards_network, count
):
    today, t_outdoor_c = scenarios.cohort.today, np.array([-2.0, -12, -4, -10])
    risers_c, network_c = (
        np.interp(t_outdoor_c, today.blocks.weather.t_outdoor_c[:, 0], t_c[:, 0])
        for t_c in (today.t_supply_c, today.t_network_c)
    )
    t_supply_c = risers_c + towards_network * (network_c - risers_c)
    log = monthly(
        100 * (20 - t_outdoor_c), "2020-11", t_outdoor_c=t_outdoor_c, t_supply_c=t_supply_c
    )
    seen = observed(observable, log)
    excess_k = (t_supply_c - risers_c).reshape(2, 2).mean(axis=0)[::-1]
    misses = (seen.values - seen.weights @ outputs_of(observable))[4:]
    assert misses == pytest.approx(excess_k[:count] / 2, abs=0.1)


def test_the_volume_and_the_heat_of_hot_water_are_each_observed_within_4_percent(observable):
    outputs = outputs_of(observable)
    day_kwh = 1.163 * 55 * 2 * outputs[DRAWN] + 24 * outputs[CIRCULATING]
    water = {"hot_water_m3": 30 * 2 * outputs[DRAWN], "hot_water_kwh": 30 * day_kwh / 0.8}
    seen = observed(
        observable, daily([5000] * 2, step=30, t_outdoor_c=-5, with_hot_water=1, **water)
    )
    assert seen.values[2:] == pytest.approx(1 / 0.04)
    assert seen.weights[2:] @ outputs == pytest.approx(np.array([0.5, 0.8]) / 0.04, rel=1e-3)
    assert not seen.weights[2:, HEAT].any()


def refusal(kwh_day, t_outdoor_c, step=20, estimate=1.0):
    readings = periods(daily(kwh_day, "2020-12-01", step=step, t_outdoor_c=t_outdoor_c))
    return refusal_of(readings, readings.measured_kwh / estimate)


def test_the_limits_of_a_meter_that_can_be_used():
    assert refusal([1000], -5, step=60) is None
    assert refusal([1000], -5, step=59, estimate=9) == ("too_few_periods", 59, 60)
    scales = [refusal([1000], -5, 60, ratio) for ratio in (0.24, 0.26, 2.4, 2.6)]
    assert scales == [
        ("wrong_scale", pytest.approx(0.24), 0.25),
        None,
        None,
        ("wrong_scale", pytest.approx(2.6), 2.5),
    ]
    assert refusal([1000, 1100, 990], [0, -3, -6.1]) == ("no_weather_response", 0.99, 1)
    assert refusal([1000, 1100, 990], [0, -3, -5.9]) is None
    assert refusal([1000, 900, 1010], [0, -3, -6.1]) is None


def test_the_heating_ratio_takes_the_summers_hot_water_out_of_surely_heated_months():
    # April, at 6 °C, was heated for only a part of its days.
    readings = periods(seasons([1] * 9 + [0.7, 1, 1], tap_kwh_day=300))
    heating_kwh = seasons(1).heat_kwh / 0.8
    tap_kwh = 200 * readings.days
    metered = Metered(readings, None, heating_kwh + tap_kwh, tap_kwh, None, ())
    assert metered.heating_ratio == pytest.approx(0.8)
    changes = analyse_meter(seasons(1, 1.5, 1.1, 0.75)).changes
    assert replace(metered, changes=changes).log_fall == pytest.approx(np.log(2), abs=0.002)
    assert replace(metered, changes=changes[:1]).log_fall == 0


@pytest.mark.parametrize(
    ("probability", "state"),
    [
        ([0.3, 0, 0, 0.7], "insulated"),
        ([0.2, 0.09, 0.31, 0.4], "controlled"),
        ([0.2, 0.09, 0.28, 0.43], "as_built"),
        ([0.2, 0.11, 0.6, 0.09], "as_built"),
        ([0.15, 0.16, 0, 0.69], "other_area"),
    ],
)
def test_works_are_adopted_only_when_they_are_probable_enough(probability, state):
    assert STATES[adopted_states(np.array(probability)[:, None], 0.7)[0]].name == state


def calibration(scenarios, unknowns, log):
    return Calibration(scenarios, unknowns, prior_of(scenarios, unknowns), [log] * 4)


def test_a_fall_changes_the_odds_of_works_by_the_ratio_of_its_two_densities(scenarios, unknowns):
    # No works keep all the heat, so the fall of ln 1.25 is their whole miss.
    fallen = calibration(scenarios, unknowns, seasons(1.25, 1))
    by_works = np.exp(-0.5 * (np.log(1.25) / 0.2) ** 2) / (0.2 * np.sqrt(2 * np.pi))
    by_other_cause = np.exp(-np.log(1.25) / 0.25) / 0.25
    log_odds = fallen._log_odds_of_fall(np.array([PLAIN]), np.zeros(1, int))
    assert np.exp(log_odds) == pytest.approx(10 * by_works / by_other_cause, rel=0.01)
    everyone = np.arange(4)
    assert fallen._may_have_works(everyone).tolist() == [True, True, True, False]
    assert fallen._least_probability(everyone) == pytest.approx(0.7)
    steady = calibration(scenarios, unknowns, seasons(1))
    assert steady._least_probability(everyone) == pytest.approx(0.9)


def test_the_meters_bias_is_in_all_its_heat_and_not_in_volumes_or_temperatures(observable):
    log = daily([5000], step=30, t_outdoor_c=-5, with_hot_water=1, hot_water_m3=100)
    slopes = bias_slopes(np.array([0.03]))[0]
    assert slopes[observable.meter_weights(PLAIN, periods(log))[0] > 0] == pytest.approx(0.03)
    temperatures = observable.observations(LOGGED, outputs_of(observable, LOGGED), None)
    assert not slopes[temperatures.weights.any(axis=0)].any() and slopes[DRAWN] == 0


def test_a_metered_volume_is_heated_by_55_k_whatever_draw_is_fitted(observable):
    def kwh(**water):
        log = daily([5000], step=30, t_outdoor_c=-5, **water)
        return (observable.meter_weights(PLAIN, periods(log)) @ outputs)[0]

    outputs = outputs_of(observable)
    dry_kwh, lost_kwh = kwh(with_hot_water=0), 720 * outputs[CIRCULATING]
    for volume_m3, drawn_m3 in ((100, 100), (np.nan, 30 * outputs[DRAWN])):
        found_kwh = kwh(with_hot_water=1, hot_water_m3=volume_m3) - dry_kwh - lost_kwh
        assert found_kwh == pytest.approx(1.163 * 55 * drawn_m3, rel=1e-3)
    assert kwh(with_hot_water=0, hot_water_m3=100) == dry_kwh


def test_the_heat_of_a_period_is_that_of_its_heated_days_over_both_its_spreads(observable):
    readings = periods(daily([5000], step=30, t_outdoor_c=-5))
    readings = replace(readings, heated_days=np.array([20.0]), seasonal_spread_k=np.array([3.0]))
    hours = observable.meter_weights(PLAIN, readings)[0, HEAT]
    assert hours.sum() == pytest.approx(480)
    wider = observable._shares(PLAIN, np.array([-5.0]), np.array([5.0]))
    assert hours / 480 == pytest.approx(wider[0])


def test_a_directly_fed_block_takes_any_metered_supply_unless_it_gave_the_schedule():
    scenarios = estimated({"heat_node": "direct"})
    direct = Observable(scenarios, Unknowns(scenarios.cohort, scenarios.settings))
    outputs = outputs_of(direct)
    log = monthly(
        [2200, 3200, 2400], "2020-11", t_outdoor_c=[-2, -12, -4], t_supply_c=[100, 130, np.nan]
    )
    readings = periods(log)
    assert direct._metered_supply_c(PLAIN, readings, outputs) == [(-12, 130), (-2, 100)]
    assert direct._metered_supply_c(PLAIN, periods(log.take(np.arange(3) == 0)), outputs) == [
        (-2, 100)
    ]
    assert not direct._metered_supply_c(PLAIN, replace(readings, normal_weather=True), outputs)
    assert not direct._metered_supply_c(PLAIN, replace(readings, use=["outlier"] * 3), outputs)
    scenarios.cohort.inputs.stated.t_network_design_c.values[:] = 130
    assert not direct._metered_supply_c(PLAIN, readings, outputs)


def test_a_mild_supply_is_compared_with_the_models_at_5_degrees():
    scenarios = estimated({"t_supply_mild_c": 55})
    mild = Observable(scenarios, Unknowns(scenarios.cohort, scenarios.settings))
    outputs, today = outputs_of(mild), scenarios.cohort.today
    seen = mild.observations(0, outputs, None)
    t_supply_c = np.interp(5, today.blocks.weather.t_outdoor_c[:, 0], today.t_supply_c[:, 0])
    assert seen.values - seen.weights @ outputs == pytest.approx((55 - t_supply_c) / 2, abs=0.01)


def test_stuck_readings_tell_of_the_scale_but_do_not_make_up_the_sixty_days():
    readings = periods(daily([1000, 1100], "2020-12-01", step=30, t_outdoor_c=-5))
    readings = replace(readings, use=["heating", "outlier"])
    assert refusal_of(readings, readings.measured_kwh) == ("too_few_periods", 30, 60)
    assert refusal_of(readings, readings.measured_kwh / 3)[0] == "wrong_scale"


def test_the_response_to_the_weather_is_judged_by_the_day_and_must_be_a_rise():
    readings = periods(daily([1000, 1100], "2020-12-01", step=40, t_outdoor_c=[0, -10]))
    level = replace(readings, heated_days=np.array([40.0, 44]))
    assert refusal_of(readings, readings.measured_kwh) is None
    assert refusal_of(level, readings.measured_kwh) == ("no_weather_response", 1, 1)
