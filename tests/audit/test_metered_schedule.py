from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from audit.estimate.metered_schedule import metered_schedule
from tests.periods import Period, log_of

USUAL = (150.0, 70.0, 130.0)
SPREAD_K = 5.0
COLD_MONTHS_C = [7, -2, -11, -17, -14, -6, 4, 6, -4, -13, -19, -16, -8, 5]
COLD_DAYS_C = np.linspace(-26, 10, 180)
SCHEDULES = [(150, 70, 130), (150, 75, 115), (130, 65, 115), (130, 75, 110), (115, 60, 100)]


def supply_c(t_outdoor_c, design_c, kink_c, cutoff_c):
    """The textbook schedule for 20 and −26 °C, with 95/70 in the risers."""
    x = np.clip((20 - t_outdoor_c) / 46, 0, 1)
    t_return_c = 20 + 62.5 * x ** (1 / 1.3) - 12.5 * x
    return np.clip(t_return_c + (design_c - 70) * x, kink_c, cutoff_c)


def readings(means_c, truth, days=1, noise_k=0.0, seed=0):
    random, periods = np.random.default_rng(seed), []
    for at, mean_c in enumerate(means_c):
        offsets_k = random.normal(0, SPREAD_K, days)
        t_days_c = mean_c + offsets_k - offsets_k.mean()
        periods.append(
            Period(
                start=date(2022, 10, 1) + timedelta(days=at * days),
                days=days,
                heat_kwh=1000.0 * days,
                t_outdoor_c=float(mean_c),
                t_supply_c=float(supply_c(t_days_c, *truth).mean() + random.normal(0, noise_k)),
            )
        )
    return periods


def fit(periods):
    found = metered_schedule(log_of(periods), -26.0, 95.0, 70.0, USUAL, SPREAD_K)
    return found and (found.t_network_design_c, found.t_network_kink_c, found.t_network_cutoff_c)


def test_the_made_up_readings_follow_the_published_schedule():
    assert supply_c(-10, 150, 70, 130) == pytest.approx(109.01, abs=0.01)


@pytest.mark.parametrize("truth", SCHEDULES)
@pytest.mark.parametrize(("noise_k", "within_k"), [(0, 0.1), (3, 2.5)])
def test_days_tell_the_whole_schedule(truth, noise_k, within_k):
    assert fit(readings(COLD_DAYS_C, truth, noise_k=noise_k)) == pytest.approx(truth, abs=within_k)


@pytest.mark.parametrize("truth", SCHEDULES)
def test_months_tell_it_through_the_scatter_of_their_days(truth):
    found = fit(readings(COLD_MONTHS_C * 2, truth, days=30, noise_k=0.5))
    assert found == pytest.approx(truth, abs=3)


@pytest.mark.parametrize("design_c", [150, 130, 115])
def test_one_season_of_months_tells_the_design_supply(design_c):
    found = fit(readings([6, -1, -6, -9, -8, -2, 6], (design_c, 70, 130), days=30, noise_k=1))
    assert found[0] == pytest.approx(design_c, abs=4)
    assert found[2] is None


@pytest.mark.parametrize(("means_c", "days"), [(COLD_DAYS_C, 1), (COLD_MONTHS_C * 2, 30)])
def test_a_few_outliers_change_little(means_c, days):
    periods = readings(means_c, (150, 70, 115), days, noise_k=1)
    for at in range(1, len(periods), 11):
        periods[at] = replace(periods[at], t_supply_c=(45.0, 170.0)[at % 2])
    assert fit(periods) == pytest.approx((150, 70, 115), abs=3)


def test_one_bad_reading_in_the_deepest_cold_is_no_cutoff():
    periods = readings([-16, *np.linspace(-10, 10, 60)], (150, 70, 130), noise_k=1)
    periods[0] = replace(periods[0], t_supply_c=105.0)
    assert fit(periods) == pytest.approx((150, 70, None), abs=2)


@pytest.mark.parametrize(
    ("coldest_c", "warmest_c", "truth", "expected"),
    [
        (-12, 10, (150, 70, 130), (150, 70, None)),
        (-26, 0, (150, 70, 130), (150, None, 130)),
        (-14, 0, (150, 70, 130), (150, None, None)),
        (-26, 10, (115, 70, 130), (115, 70, None)),
        (-26, 10, (150, 0, 200), (150, None, None)),
    ],
)
def test_a_limit_that_is_not_reached_is_none(coldest_c, warmest_c, truth, expected):
    periods = readings(np.linspace(coldest_c, warmest_c, 120), truth, noise_k=2)
    assert fit(periods) == pytest.approx(expected, abs=2)


@pytest.mark.parametrize(
    "changes",
    [
        {"t_outdoor_c": 18.0},
        {"t_outdoor_c": None},
        {"t_outdoor_c": float("nan")},
        {"heat_kwh": 0.0},
        {"t_supply_c": 0.0},
        {"t_supply_c": 850.0},
        {"t_supply_c": float("nan")},
        {"t_supply_c": None},
    ],
)
def test_summer_and_dead_periods_are_left_out(changes):
    useless = [replace(period, **changes) for period in readings(COLD_DAYS_C, (115, 60, 100))]
    assert fit(useless) is None
    found = fit(useless * 2 + readings(COLD_DAYS_C, (150, 70, 130)))
    assert found == pytest.approx((150, 70, 130), abs=0.1)


@pytest.mark.parametrize(
    ("means_c", "truth"),
    [
        pytest.param([], USUAL, id="nothing"),
        pytest.param([-20, -10, 0, 5], USUAL, id="too few periods"),
        pytest.param(np.linspace(-7, -3, 60), USUAL, id="one kind of weather"),
        pytest.param(np.linspace(0, 10, 90), (115, 75, 130), id="all on the kink"),
        pytest.param(COLD_DAYS_C, (150, 90, 90), id="a stuck sensor"),
        pytest.param(COLD_DAYS_C, (95, 51, 86), id="after an elevator"),
        pytest.param(COLD_DAYS_C, (105, 0, 200), id="hot risers"),
        pytest.param(COLD_DAYS_C, (75, 0, 200), id="cool risers"),
    ],
)
@pytest.mark.parametrize("days", [1, 30])
def test_readings_that_cannot_tell_the_network_give_none(means_c, truth, days):
    assert fit(readings(means_c, truth, days, noise_k=1.5)) is None


def test_the_same_readings_give_the_same_schedule():
    periods = readings(COLD_DAYS_C, (130, 65, 115), noise_k=3)
    assert fit(periods) == fit(periods) == pytest.approx(fit(periods[::-1]))


PLAIN = (150, 0, 200)


@pytest.mark.parametrize(
    ("means_c", "truth", "is_told"),
    [
        pytest.param([-20, -15, -10, -5, 0], PLAIN, True, id="five periods"),
        pytest.param([-25, *np.linspace(-8, -1.9, 30)], PLAIN, True, id="6.1 K of weather"),
        pytest.param([-25, *np.linspace(-8, -2.1, 30)], PLAIN, False, id="5.9 K of weather"),
        pytest.param(COLD_DAYS_C, (111, 0, 200), True, id="16 K above the risers"),
        pytest.param(COLD_DAYS_C, (109, 0, 200), False, id="14 K above the risers"),
        pytest.param(COLD_DAYS_C, (95, 63, 200), True, id="held at 63 °C"),
        pytest.param(COLD_DAYS_C, (95, 61, 200), False, id="held at 61 °C"),
        pytest.param(COLD_DAYS_C, (82, 63, 200), True, id="13 K below the risers"),
        pytest.param(COLD_DAYS_C, (78, 63, 200), False, id="17 K below the risers"),
        pytest.param(np.linspace(-15, 5, 40), (195, 0, 300), True, id="195 °C"),
        pytest.param(np.linspace(-15, 5, 40), (205, 0, 300), False, id="205 °C"),
    ],
)
def test_each_condition_on_the_evidence_has_two_sides(means_c, truth, is_told):
    assert (fit(readings(means_c, truth)) is not None) == is_told


@pytest.mark.parametrize(
    ("changes", "counts"),
    [
        ({"t_outdoor_c": 10.0}, True),
        ({"t_outdoor_c": 10.5}, False),
        ({"t_supply_c": 36.0}, True),
        ({"t_supply_c": 34.0}, False),
        ({"t_supply_c": 189.0}, True),
        ({"t_supply_c": 191.0}, False),
        ({"days": 62}, True),
        ({"days": 63}, False),
    ],
)
def test_a_fifth_period_counts_if_it_is_cold_live_and_short_enough(changes, counts):
    *periods, last = readings([-20, -15, -10, -5, 9], PLAIN)
    assert (fit([*periods, replace(last, **changes)]) is not None) == counts


def test_the_lowest_supply_is_that_of_the_mildest_reading():
    log = log_of(readings(np.linspace(-20, -2, 30), PLAIN))
    found = metered_schedule(log, -26.0, 95.0, 70.0, USUAL, SPREAD_K)
    assert found.t_lowest_c == pytest.approx(supply_c(-2, *PLAIN), abs=0.1)
