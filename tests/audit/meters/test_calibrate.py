"""The parts of a calibration, on readings that can be followed by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from audit.meters import calibrate
from audit.meters.calibrate import Calibration, Metered, fit_statistics, with_hot_water
from audit.meters.fit_periods import FitPeriods
from audit.meters.observations import CIRCULATING, DRAWN, PARAMETERS, TAP, Observable, bias_slopes
from audit.meters.prior import prior_of
from audit.meters.unknowns import UNKNOWNS, Unknowns
from rules.meter_fit import FittedHotWater, MeterFit
from rules.retrofit.selection import BIT
from tests.audit.meters.made_up import corrections, estimated
from tests.rules.metering.logs import seasons

BOTH = np.arange(2)


def metered(kwh, use=None, estimate_kwh=100.0, tap_kwh=0.0, **changes):
    """Periods of 30 heated days at −5 °C."""
    count = len(kwh)
    figures = {"days": 30.0, "heated_days": 30.0, "t_outdoor_c": -5.0, "seasonal_spread_k": 0.0}
    figures |= dict.fromkeys(("t_supply_c", "hot_water_m3", "hot_water_kwh"), np.nan)
    figures |= {"with_hot_water": False, "measured_kwh": kwh} | changes
    readings = FitPeriods(
        starts=[date(2021, month + 1, 1) for month in range(count)],
        normal_weather=False,
        use=use or ["heating"] * count,
        **{name: np.full(count, value) for name, value in figures.items()},
    )
    return Metered(readings, None, np.full(count, estimate_kwh), np.full(count, tap_kwh), None, ())


def test_the_statistics_are_over_n_less_one_and_the_bias_is_positive_if_the_model_is_low():
    found = fit_statistics(np.array([150.0, 200, 250]), np.array([120.0, 160, 260]))
    assert found == pytest.approx((1300**0.5 / 200, 30 / 200))


def test_a_fit_lists_every_period_and_scores_those_of_heating_and_hot_water():
    uses = ["heating", "hot_water", "outlier", "outside_season"]
    found = metered([160, 40, 900, 5], uses).fit_of(np.array([130.0, 80, 100, 7]))
    assert [period.model_kwh for period in found.periods] == [130, 80, 100, None]
    assert [period.use for period in found.periods] == uses
    first = found.periods[0]
    assert (first.days, first.t_outdoor_c, first.measured_kwh) == (30, -5, 160)
    assert (found.cv_rmse, found.nmbe) == pytest.approx((0.5, -0.1))


def test_a_single_reading_or_a_refused_meter_has_no_score():
    single = metered([90, 0], ["heating", "zero"])
    refused = replace(metered([90, 110]), refusal=("poor_fit", 40, 30))
    for found in (meter.fit_of(meter.estimate_kwh) for meter in (single, refused)):
        assert (found.cv_rmse, found.nmbe) == (None, None)


@pytest.mark.parametrize(
    ("changes", "ratio"),
    [
        ({"t_outdoor_c": [-5, 5, 5.1]}, 0.9),
        ({"t_outdoor_c": [-5, 5.1, 5.1]}, 0.7),
        ({"t_outdoor_c": [-5, 5, 5.1], "heated_days": [30, 29, 30]}, 0.7),
    ],
)
def test_mild_months_count_in_the_ratio_only_without_sixty_colder_days(changes, ratio):
    assert metered([100, 80, 30], **changes).heating_ratio == pytest.approx(ratio)


def test_without_a_summer_the_estimated_hot_water_is_taken_out_of_both_sides():
    assert metered([80, 80], tap_kwh=20.0).heating_ratio == pytest.approx(60 / 80)


@pytest.mark.parametrize(
    ("changes", "tells"),
    [
        ({}, False),
        ({"hot_water_m3": 0.0}, False),
        ({"hot_water_m3": [np.nan, 0.5]}, True),
        ({"with_hot_water": [False, True]}, True),
    ],
)
def test_hot_water_is_fitted_only_where_its_heat_or_its_volume_is_counted(changes, tells):
    outputs = np.ones(3)
    outputs[[DRAWN, CIRCULATING]] = 4, 2.5
    found = metered([90, 110], **changes).hot_water_of(outputs)
    assert found == (FittedHotWater(4, 2500) if tells else None)


def test_only_a_block_whose_meter_shows_hot_water_buys_it_as_fitted():
    cohort = estimated({}, {}, {}).cohort
    before = replace(cohort.blocks, buys_hot_water=np.zeros(3, bool))
    fits = {0: MeterFit((), False), 1: MeterFit((), False, hot_water=FittedHotWater(4, 2500))}
    after = with_hot_water(replace(cohort, blocks=before), fits).blocks
    assert after.buys_hot_water.tolist() == [False, True, False]
    assert after.tap_m3_day.tolist() == [before.tap_m3_day[0], 4, before.tap_m3_day[2]]
    assert after.circulation_w.tolist() == [before.circulation_w[0], 2500, before.circulation_w[2]]


def calibration(scenarios, *logs):
    unknowns = Unknowns(scenarios.cohort, scenarios.settings)
    return Calibration(scenarios, unknowns, prior_of(scenarios, unknowns), logs)


@pytest.fixture(scope="module")
def pair():
    return estimated({}, {})


def test_a_meter_that_tells_nothing_leaves_the_prior_odds_of_the_states_that_are_possible():
    vague = {"typology": {"meters": {"period_noise": 1000.0}}}
    scenarios = estimated({}, {"wall_u": 1.0}, {}, config=vague)
    posterior, fits = calibration(scenarios, seasons(1.4), seasons(1.4), None).fitted()
    expected = [[0.77, 0.03, 0.12, 0.08], np.array([77, 3, 12, 0]) / 92, [1, 0, 0, 0]]
    assert posterior.probability == pytest.approx(np.transpose(expected), abs=1e-4)
    assert posterior.shift == pytest.approx(0, abs=1e-3)
    assert posterior.directions[..., 0] == pytest.approx(np.eye(len(UNKNOWNS)), abs=1e-3)
    assert list(fits) == [0, 1]
    assert fits[1].states["controlled"] == pytest.approx(12 / 92, abs=1e-4)
    assert fits[0].adopted_state == "as_built"
    assert fits[0].implied_area_m2 == pytest.approx(3500, rel=1e-3)


def test_where_only_the_meters_bias_is_in_doubt_it_takes_up_the_whole_difference():
    spread = dict.fromkeys([*UNKNOWNS.keys() - {"level"}, "other_area"], 1e-6)
    typology = {"spread": spread, "evidence": {"level_spread": {"meters": 1e-6}}}
    config = {"typology": typology | {"meters": {"meter_bias": 0.5}}}
    low = calibration(estimated({"control": "none", "wall_u": 1.0}, config=config), seasons(1))
    assert low.metered[0].heating_ratio < 0.8
    assert low.fitted()[1][0].nmbe == pytest.approx(0, abs=0.02)


def test_a_poor_fit_is_refused_in_per_cent_and_leaves_the_block_as_estimated(pair, monkeypatch):
    scores = iter([(0.31, 0.0), (0.29, 0.0)])
    monkeypatch.setattr(calibrate, "fit_statistics", lambda *_: next(scores))
    posterior, fits = calibration(pair, seasons(1.1), seasons(1.1)).fitted()
    assert fits[0].refusal == ("poor_fit", pytest.approx(31), pytest.approx(30))
    assert fits[1].refusal is None
    assert not posterior.shift[..., 0].any() and posterior.shift[..., 1].any()
    assert posterior.probability[:, 0].tolist() == [1, 0, 0, 0]


def test_the_estimate_of_hot_water_is_what_counting_it_adds(pair):
    logs = (seasons(1, tap_kwh_day=300 * counts, with_hot_water=counts) for counts in (0, 1))
    without, counted = calibration(pair, *logs).metered.values()
    assert not without.hot_water_kwh.any() and counted.hot_water_kwh.all()
    assert counted.estimate_kwh - without.estimate_kwh == pytest.approx(counted.hot_water_kwh)


def test_another_area_widens_the_prior_of_the_area_and_of_nothing_else():
    config = {"typology": {"spread": {"heated_area": 0.1, "other_area": 0.3}}}
    found = calibration(estimated({}, {}, config=config), None, None)._prior_of(BOTH, BOTH)
    assert found.covariance[0] == pytest.approx(np.eye(PARAMETERS))
    assert found.covariance[1] == pytest.approx(np.diag([1 + 3**2] + [1] * (PARAMETERS - 1)))


def test_what_was_learnt_is_the_fits_prior_and_lowers_the_bar_for_works():
    scenarios = estimated({}, {"city": "Омск"}, local=corrections(percent=-20.0))
    learnt = calibration(scenarios, None, None)
    found, root = learnt._prior_of(BOTH), learnt._prior.directions[..., 0]
    assert found.mean[:, :TAP] == pytest.approx(learnt._prior.shift[0].T)
    assert not found.mean[:, TAP:].any()
    assert found.covariance[0, :TAP, :TAP] == pytest.approx(root @ root.T)
    assert learnt._least_probability(BOTH).tolist() == [0.7, 0.9]


def test_only_an_accepted_meter_tells_of_works_and_only_a_lower_one_has_fallen():
    logs = seasons(1.3, 1), seasons(1, 1.3), seasons(10), None
    found, everyone = calibration(estimated({}, {}, {}, {}), *logs), np.arange(4)
    assert found._may_have_works(everyone).tolist() == [True, True, False, False]
    assert found._has_fallen(everyone).tolist() == [True, False, False, False]


def test_a_fall_speaks_most_for_works_that_would_save_just_as_much(pair):
    fallen, first = calibration(pair, seasons(1.3, 1), None), np.array([0])
    walls = np.array([BIT["walls"]])
    kept = (pair.outcome(first, walls).heat_kwh / pair.cohort.today.heat_kwh[0])[0]
    gain = fallen._log_odds_of_fall(first, walls) - fallen._log_odds_of_fall(first, 0 * walls)
    expected = (np.log(1.3) ** 2 - np.log(1.3 * kept) ** 2) / (2 * 0.2**2)
    assert gain == pytest.approx(expected, abs=0.1)


def test_a_fall_adds_its_odds_to_the_states_with_works_alone(pair, monkeypatch):
    monkeypatch.setattr(Calibration, "_log_odds_of_fall", lambda *_: np.log(3))
    fits = calibration(pair, seasons(1.5, 1.1), seasons(1.1)).fitted()[1]
    fallen, steady = (np.array(list(fit.states.values())) for fit in fits.values())
    assert fallen / fallen[0] / (steady / steady[0]) == pytest.approx([1, 1, 3, 3], rel=1e-3)


def test_a_logged_room_moves_and_narrows_the_unknowns_as_a_linear_model_says(monkeypatch):
    slopes_k = np.linspace(-0.2, 0.4, TAP)

    def log_outputs(_self, _building, _done, trials):
        """Every output is a room at 21 °C, counted from 100 K below."""
        return np.log(121 + trials[:, :TAP] @ slopes_k)[:, None] + 0 * bias_slopes(np.ones(1))

    monkeypatch.setattr(Observable, "log_outputs", log_outputs)
    posterior, fits = calibration(estimated({"t_room_measured_c": 22}), None).fitted()
    # The log is 1 K warmer than that, and errs by 0.7 K.
    gain, root = slopes_k / (slopes_k @ slopes_k + 0.7**2), posterior.directions[..., 0]
    assert posterior.adopted(posterior.shift)[:, 0] == pytest.approx(gain, abs=0.002)
    assert root @ root.T == pytest.approx(np.eye(TAP) - np.outer(gain, slopes_k), abs=0.002)
    assert not fits and not posterior.probability[2:].any()
