"""Savings that can be worked out by hand, and the limits of enough data."""

from dataclasses import replace

import numpy as np
import pytest

from rules.metering.history import History, history_of
from rules.metering.normal_year import NormalSeason
from rules.verification.saving import AvoidedEnergy, verify_saving
from tests.rules.metering.logs import (
    HEATING_KWH_DAY,
    SEASON_KWH,
    YEAR_C,
    daily,
    monthly,
    places,
    seasons,
)
from tests.rules.verification.sites import retrofitted, reviewed, site, works

# From September 2021 to June 2023.
DAYS_AFTER = 668


def saving_of(log, *rows, **more):
    return reviewed(log, *(rows or [works()]), **more).outcomes[0]


def near(expected):
    return pytest.approx(expected, rel=1e-3)


def test_avoided_energy_has_a_range_and_a_verdict():
    saving = AvoidedEnergy(1000, 600, np.log(1.25))
    assert (saving.kwh, saving.percent) == (400, 40)
    assert saving.range_kwh == near((200, 650)) and saving.range_percent == near((25, 52))
    verdicts = [replace(saving, measured_kwh=kwh).verdict for kwh in (799, 801, 1249, 1251)]
    assert verdicts == ["saved", "unclear", "unclear", "rose"]


def test_every_figure_of_a_known_saving():
    saving = saving_of(retrofitted(), works(predicted_saving_kwh=400_000))
    assert (places(saving.before), places(saving.after)) == ([*range(12)], [*range(14, 36)])
    assert {cause: places(mask) for cause, mask in saving.left_out.items()} == {"works": [12, 13]}
    assert saving.period.expected_kwh == near(2 * SEASON_KWH + 300 * DAYS_AFTER)
    assert (saving.heating_kwh, saving.hot_water_kwh) == near((0.6 * SEASON_KWH, 150 * DAYS_AFTER))
    year_kwh = 0.3 * SEASON_KWH + 150 * 365
    assert saving.normal_year.kwh == pytest.approx(year_kwh, rel=0.002)
    assert saving.realised == saving.meaningful_ratio == saving.normal_year.kwh / 400_000
    # The middles lie half a baseline, the works, and half the time after apart.
    years = (365 / 2 + 62 + DAYS_AFTER / 2) / 365.25
    assert (saving.years_apart, saving.drift) == near((years, 0.038 * years**0.5))
    margin = np.hypot(0.038 * years**0.5, 0.055)
    assert (saving.period.margin, saving.normal_year.margin) == near((margin, margin))
    # September saves hot water alone, and October 30 % of 1,500 kWh a day too.
    assert saving.cumulative_kwh[:2] == near([4500, 4500 + 31 * 600])
    low, high = saving.cumulative_range_kwh
    assert [low[0], high[0]] == near(9000 * np.exp([-margin, margin]) - 4500)
    assert (low[-1], high[-1]) == near(saving.period.range_kwh)


def test_a_prediction_within_the_margin_gives_no_meaningful_ratio():
    # The margin is 7.3 % of a year's 581,000 kWh.
    small, large = (
        saving_of(retrofitted(), works(predicted_saving_kwh=kwh)) for kwh in (41_000, 44_000)
    )
    assert small.meaningful_ratio is None and large.meaningful_ratio == large.realised


def test_a_comparison_group_takes_out_the_towns_drift_but_not_the_scatter():
    log = seasons(np.resize([1.05, 0.95], 12), 0.7).take(np.arange(24) < 20)
    history = History(log, "comparison", np.tile(HEATING_KWH_DAY, 2)[:20] / 2800)
    saving = verify_saving(history, works("2021-05-01", "2021-05-31"), season=NormalSeason(200, -9))
    assert saving.scatter == saving.fit_statistics.margin_kwh / saving.period.expected_kwh > 0.02
    assert (saving.town_drift, saving.years_apart, saving.is_climate_normal) == (0, 1, False)
    assert saving.period.margin == near(np.hypot(saving.scatter, 0.038))
    assert saving.period.percent == pytest.approx(30, abs=1)


def test_a_normal_year_is_as_cold_as_the_climate():
    # The 151 coldest days read are November to March, at a mean of −5.4 °C.
    saving = saving_of(seasons(1, 0.7, 0.7), conditions=site(season=NormalSeason(151, -8.4)))
    assert saving.is_climate_normal
    assert saving.normal_year.kwh == pytest.approx(0.3 * (SEASON_KWH + 300 * 212), rel=0.002)


def test_a_normal_year_needs_every_winter_month():
    log = seasons(1, 0.7, 0.7)
    assert saving_of(log.take(log.month % 12 != 10)).normal_year is None
    assert saving_of(log.take(log.month % 12 != 9)).normal_year


def test_the_baseline_is_the_last_year_or_two_if_that_is_too_little():
    log, late = seasons(1, 1, 1, 0.7), works("2023-07-01", "2023-08-31")
    assert places(saving_of(log, late).before) == [*range(24, 36)]
    gappy = log.take(~np.isin(np.arange(48), range(27, 31)))
    assert places(saving_of(gappy, late).before) == [*range(12, 32)]


def around_works(before, after, spread_k=10.0, step=1, basis="weather"):
    """So many periods of winter on each side of works that take one period."""
    driver = np.r_[np.linspace(0, -spread_k, before), 0, np.linspace(0, -3, after)]
    log = daily(100 * (20 - driver), "2020-11-01", step=step)
    history = History(log, basis, driver if basis == "weather" else 0.6 - driver / 20)
    first, last = log.span(np.array([before]))
    return verify_saving(history, works(str(first), str(last)))


@pytest.mark.parametrize(
    ("enough", "too_little", "refusal"),
    [
        ((120, 56), (119, 56), ("short_baseline", 119, 120)),
        ((120, 56), (120, 55), ("short_after", 55, 56)),
        ((5, 2, 10, 31), (4, 2, 10, 31), ("few_readings", 4, 5)),
        ((120, 56, 4.1), (120, 56, 3.9), ("even_weather", None, None)),
        (
            (120, 56, 4.1, 1, "comparison"),
            (120, 56, 3.9, 1, "comparison"),
            ("even_weather", None, None),
        ),
    ],
)
def test_the_limits_of_enough_data(enough, too_little, refusal):
    assert around_works(*enough).period.verdict == "unclear"
    found = around_works(*too_little)
    assert (found.cause, found.found, found.needed, found.is_crowded) == (*refusal, False)


@pytest.mark.parametrize(
    ("start", "end", "cause"),
    [
        ("2020-06-01", "2020-06-30", "outside_readings"),
        ("2020-06-01", "2020-07-01", "short_baseline"),
        ("2023-07-01", "2023-07-02", "outside_readings"),
        ("2023-06-30", "2023-07-02", "short_after"),
        ("2021-07-01", None, "bad_row"),
    ],
)
def test_works_at_the_edges_of_the_readings(start, end, cause):
    assert saving_of(retrofitted(), works(start, end)).cause == cause


@pytest.mark.parametrize(
    ("basis", "seen", "allowed", "too_warm"),
    [("weather", 0, 4.9, 5.1), ("comparison", 0.6, 0.31, 0.29)],
)
def test_a_baseline_without_a_summer_reaches_only_a_little_further(basis, seen, allowed, too_warm):
    colder = np.linspace(0, 1, 5) * (-10 if basis == "weather" else 0.5)
    driver = np.r_[seen + colder, seen, seen, seen, allowed, too_warm]
    log = monthly(np.r_[np.linspace(2000, 3000, 5), 2000, 1900, 2100, 1500, 1400], "2020-11")
    saving = verify_saving(History(log, basis, driver), works("2021-04-01", "2021-04-30"))
    assert (places(saving.after), places(saving.left_out["unlike_baseline"])) == ([6, 7, 8], [9])


def test_an_odd_month_is_left_out_of_the_baseline_but_paid_for_after_the_works():
    odd = np.where(np.arange(12) == 6, 2, 1)
    saving = saving_of(seasons(odd, 0.7, 0.7 * odd))
    assert places(saving.left_out["outlier"]) == [6]
    assert saving.period.kwh == near(0.6 * SEASON_KWH - 0.7 * 93_000)


def test_earlier_works_go_on_saving_through_later_ones():
    log = seasons(1, 0.8, 0.4, tap_kwh_day=np.repeat([300, 150], [14, 22]))
    first, second = reviewed(log, works(), works("2022-09-01", "2022-09-30")).outcomes
    assert (places(first.after), places(first.continued)) == ([*range(14, 26)], [*range(26, 36)])
    assert places(second.before) == [*range(14, 26)]
    assert (first.heating_kwh, first.hot_water_kwh) == near((0.4 * SEASON_KWH, 150 * DAYS_AFTER))
    assert (first.later_saving_kwh, second.period.kwh) == near((0.4 * SEASON_KWH,) * 2)
    assert first.cumulative_kwh[-1] == near(first.period.kwh)


def test_a_date_that_cannot_be_read_is_taken_a_year_from_the_other():
    log = seasons(1, 1, 0.7, 0.7)
    rows = works("2019-09-01", None, fault="bad_row"), works(None, "2024-01-15", fault="bad_row")
    saving = saving_of(log.take(np.arange(48) != 11), works("2021-06-01", "2021-06-30"), *rows)
    assert saving.history.log.span(saving.before)[0].isoformat() == "2020-09-01"
    assert saving.history.log.span(saving.after)[1].isoformat() == "2022-12-31"


def test_works_too_close_to_others_say_so():
    pair = reviewed(retrofitted(), works(), works("2021-11-01", "2021-11-30")).outcomes
    assert [(found.cause, found.is_crowded) for found in pair] == [
        ("short_after", True),
        ("short_baseline", True),
    ]


def test_hot_water_comes_from_its_own_meter_or_else_from_its_volume():
    log = retrofitted()
    tap_kwh = np.repeat([300, 150], [14, 22]) * log.days
    winters, stated = np.tile(YEAR_C, 3) < 10, np.ones(36)
    for figures in ({"hot_water_kwh": tap_kwh}, {"hot_water_m3": tap_kwh / 58}):
        known = replace(log, with_hot_water=stated, **figures).take(winters)
        assert saving_of(known).hot_water_kwh == near(150 * 2 * 212)
    assert saving_of(replace(log, with_hot_water=stated).take(winters)).heating_kwh is None


@pytest.mark.parametrize(("months", "is_refused"), [(2, False), (3, True)])
def test_hot_water_may_be_missing_on_a_tenth_of_the_days(months, is_refused):
    log = replace(retrofitted(), with_hot_water=1.0 * (np.arange(36) < 36 - months))
    outcome = verify_saving(history_of(log), works())
    assert (getattr(outcome, "cause", None) == "hot_water_changed") == is_refused


def test_the_nearest_other_works_bound_both_sides():
    others = [works(f"{year}-09-01", f"{year}-09-30") for year in (2020, 2021, 2023, 2024)]
    history = history_of(seasons(1, 1, 1, 1, 1))
    saving = verify_saving(history, works("2022-07-01", "2022-08-31"), others)
    assert (places(saving.before), places(saving.after)) == ([*range(15, 24)], [*range(26, 38)])


def test_two_summer_months_on_each_side_tell_the_hot_water():
    log = retrofitted()
    for month in (5, 7):
        assert saving_of(log.take(log.month % 12 != month)).hot_water_kwh > 0
    assert saving_of(log.take(~np.isin(log.month % 12, [5, 6]))).hot_water_kwh is None
