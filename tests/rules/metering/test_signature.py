import numpy as np
import pytest
from scipy import stats

from rules.metering.history import History, history_of
from rules.metering.signature import Signature, fit_signature, fit_statistics_of
from tests.rules.metering.logs import YEAR_C, daily, monthly, seasons


def fitted(history):
    return fit_signature(history, np.ones(len(history.log), bool))


def rounded(gap_k, knee_k):
    return knee_k * np.log(1 + np.exp(gap_k / knee_k))


@pytest.mark.parametrize(("lag", "t_balance_c"), [(0, 8), (0.25, 15), (0.5, 12)])
def test_daily_readings_give_back_their_balance_point_and_lag(lag, t_balance_c):
    t_outdoor_c = np.r_[[0] * 7, np.random.default_rng(0).integers(-15, 25, 200)]
    weights = np.array([0, 32, 16, 8, 4, 2, 1]) / 63
    previous_c = np.convolve(t_outdoor_c, weights)[: len(t_outdoor_c)]
    kwh_day = 300 + 100 * rounded(t_balance_c - (1 - lag) * t_outdoor_c - lag * previous_c, 0.5)
    history = history_of(daily(kwh_day, t_outdoor_c=t_outdoor_c))
    found = fitted(history)
    assert (found.t_balance_c, found.lag) == (t_balance_c, lag)
    assert (found.base_kwh_day, found.slope_kwh_day) == pytest.approx((300, 100))
    assert found.daily_kwh(history) == pytest.approx(kwh_day)


def test_months_that_follow_the_weather_all_year_get_one_line_with_a_wider_knee():
    found = fitted(history_of(monthly(300 + 100 * rounded(11 - YEAR_C, 1.8), t_outdoor_c=YEAR_C)))
    assert (found.t_balance_c, found.off_kwh_day) == (11, None)
    assert (found.base_kwh_day, found.slope_kwh_day) == pytest.approx((300, 100))


@pytest.mark.parametrize("tap_kwh_day", [0, 300])
def test_a_season_by_decree_has_its_own_summer_mean(tap_kwh_day):
    history = history_of(seasons(1, tap_kwh_day=tap_kwh_day))
    found = fitted(history)
    assert found.off_kwh_day == tap_kwh_day
    assert found.on_line(history).tolist() == (YEAR_C < 10).tolist()
    assert found.daily_kwh(history) == pytest.approx(history.log.daily_kwh, rel=1e-3)
    warmer_kwh_day = history.log.daily_kwh - 200 * (YEAR_C < 10)
    assert found.daily_kwh(history, 2) == pytest.approx(warmer_kwh_day, rel=1e-3)


def by_load(kwh_day, load):
    return History(monthly(kwh_day, "2020-10", with_hot_water=0), "comparison", np.array(load))


def test_neither_base_nor_slope_is_negative():
    load = np.array([0.4, 0.7, 1.0])
    days, steep = np.array([31, 30, 31]), 1000 * load - 300
    through_zero = fitted(by_load(steep, load))
    assert through_zero.base_kwh_day == 0
    assert through_zero.slope_kwh_day == pytest.approx(days @ (load * steep) / (days @ load**2))
    flat = fitted(by_load([900, 800, 700], load))
    assert (flat.base_kwh_day, flat.slope_kwh_day) == pytest.approx((800, 0))


@pytest.mark.parametrize(
    "misses", [[60, 50, 20, -40, -70, -30, 45], [50, -50, 50, -50, 50, -50, 9]]
)
def test_the_statistics_are_those_of_weighted_least_squares(misses):
    load = np.array([0.3, 0.6, 0.9, 1.0, 0.8, 0.5, 0.4, 1.2, 1.1, 0.9])
    history = by_load(200 + 1500 * load + np.r_[misses, 0, 0, 0], load)
    baseline = np.arange(10) < 7
    found = fit_statistics_of(fit_signature(history, baseline), history, baseline, ~baseline)

    days, kwh_day = history.log.days[:7], history.log.daily_kwh[:7]
    design = np.column_stack([np.ones(10), load])
    inverse = np.linalg.inv(design[:7].T * days @ design[:7])
    residuals = (kwh_day - design[:7] @ inverse @ (design[:7].T * days) @ kwh_day) * days**0.5
    day_variance = residuals @ residuals / 5
    rho = max(residuals[1:] @ residuals[:-1] / (residuals @ residuals), 0)
    later = history.log.days[7:] @ design[7:]
    variance = day_variance * (later[0] + later @ inverse @ later) * (1 + rho) / (1 - rho)
    assert (found.periods, found.freedom) == (7, 5)
    assert found.autocorrelation == pytest.approx(rho)
    assert found.margin_kwh == pytest.approx(stats.t.ppf(0.9, 5) * variance**0.5)
    mean_kwh_day = np.average(kwh_day, weights=days)
    assert found.cv_rmse == pytest.approx((day_variance / days.mean()) ** 0.5 / mean_kwh_day)
    covariance = np.cov(load[:7], kwh_day, aweights=days)
    assert found.r_squared == pytest.approx(covariance[0, 1] ** 2 / covariance.diagonal().prod())


def test_a_balance_point_costs_a_degree_of_freedom_and_a_constant_miss_is_capped():
    history = history_of(daily([2100] * 50, t_outdoor_c=np.linspace(0, 1e-3, 50)))
    every = np.ones(50, bool)
    found = fit_statistics_of(Signature(0, 100, 20), history, every, every)
    assert (found.freedom, found.autocorrelation, found.r_squared) == (47, 0.9, 0)
