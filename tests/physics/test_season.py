import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from physics.ranges import OutOfRangeError
from physics.season import (
    duration_curve_c,
    hours_below,
    normal_t_outdoor_c,
    season_bins,
    sun_weight,
)

MOSCOW = (-26.0, 204.0, -2.2, 135.0, -5.3)


@st.composite
def seasons(draw):
    t_design_c = draw(st.floats(-60, 5))
    frost = draw(st.tuples(st.floats(0, 366), st.floats(-40, 1)) | st.just((None, None)))
    return t_design_c, draw(st.floats(1, 366)), t_design_c + draw(st.floats(0.01, 45)), *frost


@given(seasons(), st.integers(2, 300))
def test_any_curve_rises_from_the_design_temperature_and_keeps_the_mean(season, slices):
    curve_c = duration_curve_c(*season, slices=slices)
    assert len(curve_c) == slices
    assert curve_c[0] == season[0]
    assert curve_c.mean() == pytest.approx(season[2], abs=1e-9)
    assert np.diff(curve_c).min() > -1e-9


@given(seasons(), st.integers(2, 300))
def test_bins_keep_the_length_and_the_mean(season, slices):
    t_outdoor_c, hours = season_bins(duration_curve_c(*season, slices=slices), season[1])
    assert t_outdoor_c.shape == hours.shape == (7,)
    assert hours.sum() == pytest.approx(24 * season[1])
    assert np.average(t_outdoor_c, weights=hours) == pytest.approx(season[2], abs=1e-9)
    assert np.diff(t_outdoor_c).min() > -1e-9


def test_the_frost_period_has_its_length_and_mean():
    curve_c = duration_curve_c(*MOSCOW)
    assert hours_below(curve_c, 204.0, 0.0) / 24 == pytest.approx(135, abs=1)
    assert curve_c[curve_c < 0].mean() == pytest.approx(-5.3, abs=0.05)


@pytest.mark.parametrize("frost", [(0, -5), (204, -5), (135, 0), (135, -30), (200, -20), (60, -1)])
def test_a_frost_period_that_does_not_fit_is_left_out(frost):
    assert (duration_curve_c(*MOSCOW[:3], *frost) == duration_curve_c(*MOSCOW[:3])).all()


@pytest.mark.parametrize("t_mean_c", [4.6, 8.0, 9.0])
def test_a_mild_season_still_spreads_above_its_mean(t_mean_c):
    assert t_mean_c + 2 < duration_curve_c(-15.0, 220.0, t_mean_c)[-1] < 18


@pytest.mark.parametrize(
    ("season", "cause"),
    [
        ((-5, 200, -5), "above the design"),
        ((np.nan, 200, 0), "above the design"),
        ((-20, 0, 0), "0 days"),
        ((-20, 400, 0), "400 days"),
        ((-20, 200, 0, None, None, 1), "2 slices"),
    ],
)
def test_impossible_seasons_are_refused(season, cause):
    with pytest.raises(OutOfRangeError, match=cause):
        duration_curve_c(*season)


def test_hours_below_a_straight_curve_are_proportional():
    curve_c = -20 + 28 * (np.arange(240) + 0.5) / 240
    hours = [hours_below(curve_c, 100.0, t_c) for t_c in (-30, -13, -0.3, 9)]
    assert hours == pytest.approx([0, 2400 * 7 / 28, 2400 * 19.7 / 28, 2400])


def test_sun_weight_is_positive_rises_with_temperature_and_broadcasts():
    weights = sun_weight(np.linspace(-60, 20, 81), np.array([[-20.0], [0.0]]))
    assert weights.shape == (2, 81)
    assert weights[0, 40] == weights[1, 60] == 1
    assert (np.diff(weights) >= 0).all()
    assert 0.5 < weights.min() < 1 < weights.max() < 2


def test_the_frost_and_the_thaw_are_each_a_power_law_with_its_own_mean():
    shares = (np.arange(240) + 0.5) / 240
    frost_share, t_thaw_c = 135 / 204, (204 * -2.2 - 135 * -5.3) / 69
    # The mean of x^k from 0 to 1 is 1/(1 + k).
    frost_c = -26 + 26 * (shares / frost_share) ** (26 / (26 - 5.3) - 1)
    thaw_c = 8 * (np.maximum(shares - frost_share, 0) / (1 - frost_share)) ** (8 / t_thaw_c - 1)
    expected_c = np.where(shares < frost_share, frost_c, thaw_c)
    assert duration_curve_c(*MOSCOW)[5:] == pytest.approx(expected_c[5:], abs=0.05)


@pytest.mark.parametrize(("t_frost_c", "is_used"), [(-4.4, True), (-4.3, False)])
def test_a_frost_period_needs_an_exponent_of_a_fifth(t_frost_c, is_used):
    # 4.33/(26 − 4.33) is 0.2.
    plain_c = duration_curve_c(*MOSCOW[:3])
    assert (duration_curve_c(*MOSCOW[:4], t_frost_c) != plain_c).any() == is_used


def test_a_mild_season_ends_a_quarter_of_its_cold_spread_above_its_mean():
    assert duration_curve_c(-15.0, 220.0, 9.0)[-1] == pytest.approx(9 + 24 / 4, abs=0.05)


@pytest.mark.parametrize(("season_share", "t_mean_c"), [(0.56, -2.2), (0.4, 3.0)])
def test_the_normal_year_has_the_seasons_length_and_mean(season_share, t_mean_c):
    years = (np.arange(10_000) + 0.5) / 10_000 - 0.5
    t_c = normal_t_outdoor_c(years, season_share, t_mean_c)
    assert (t_c < 8).mean() == pytest.approx(season_share, abs=1e-3)
    assert t_c[t_c < 8].mean() == pytest.approx(t_mean_c, abs=0.01)
    assert abs(years[t_c.argmin()]) < 1e-3
