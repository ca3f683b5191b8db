"""Readings of any length, with hot water or without."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from audit.meters.fit_periods import fit_periods
from audit.meters.observations import _with_warm_days
from physics.season import sun_weight
from rules.metering.normal_year import NormalSeason
from rules.metering.record import analyse_meter
from tests.audit.meters.made_up import (
    AREA_M2,
    KAZAN,
    SUMMER_C,
    TRUE_KWH_M2,
    WINTER_C,
    alone,
    audited,
    daily_kwh,
    days_in,
    readings,
)
from tests.periods import Period, log_of
from tests.support import stock_audit

YEAR_C = WINTER_C | SUMMER_C
TAP_M3_DAY, CIRCULATION_W = 5.0, 18_000
IS_SUMMER = np.array([month in SUMMER_C for month in YEAR_C])
# Water is heated from 5 °C in the season and from 15 °C outside it, when a tenth less is drawn.
DRAWN_M3_DAY = TAP_M3_DAY * np.where(IS_SUMMER, 0.9, 1)
HOT_WATER_KWH_DAY = 1.163 * DRAWN_M3_DAY * np.where(IS_SUMMER, 45, 55) + 0.024 * CIRCULATION_W
WITH_HOT_WATER = readings(YEAR_C, tap_kwh_per_day=HOT_WATER_KWH_DAY)
SEASON = NormalSeason(210, -5.0)
NORMAL_YEAR_C = SEASON.t_outdoor_c(date(2021, 1, 1).toordinal() + np.arange(365))


def period(start, days, heat_kwh=1000.0, **more):
    start = date.fromisoformat(start)
    return Period(start=start, days=days, heat_kwh=heat_kwh, **more)


def sorted_out(*periods):
    log = log_of(sorted(periods, key=lambda one: one.start))
    return fit_periods(analyse_meter(log, SEASON), SEASON)


def test_the_normal_year_has_the_stations_season_and_is_coldest_in_january():
    days_c = NORMAL_YEAR_C
    assert (days_c <= 8).sum() == pytest.approx(210, abs=1)
    assert days_c[days_c <= 8].mean() == pytest.approx(-5, abs=0.1)
    assert days_c.argmin() == 19


def test_warm_days_get_their_sun_by_the_seasons_own_rule_and_none_of_its_hours():
    cohort = stock_audit({}).facts.cohort
    weather = _with_warm_days(cohort.blocks, cohort.inputs.t_season_mean_c).weather
    per_weight = weather.sun_share_per_h / sun_weight(weather.t_outdoor_c, KAZAN.t_season_mean_c)
    assert per_weight[-2:] == pytest.approx(per_weight[-3, 0])
    assert weather.hours.sum() == pytest.approx(24 * KAZAN.heating_days)


def test_each_period_is_used_by_its_weather():
    found = sorted_out(
        period("2024-07-01", 31, t_outdoor_c=14.5, includes_hot_water=True),
        period("2024-01-01", 31, t_outdoor_c=-10),
        period("2024-02-01", 29, 0.0, t_outdoor_c=-10),
        period("2024-04-01", 30, t_outdoor_c=9.5),
        period("2024-05-01", 31, t_outdoor_c=10.5, includes_hot_water=True),
        period("2024-06-01", 30, t_outdoor_c=18),
    )
    assert found.use == ["heating", "zero", "heating", *["outside_season"] * 2, "hot_water"]
    assert found.heated_days.tolist() == [31, 29, 30, 0, 0, 0]
    assert not found.normal_weather


def test_short_periods_are_summed_by_month_with_means_by_their_days():
    found = sorted_out(
        period("2024-01-01", 15, 300, t_outdoor_c=-10, t_supply_c=70, hot_water_m3=4),
        period("2024-01-16", 5, 100, t_outdoor_c=-2, hot_water_m3=1),
        period("2024-01-21", 11, 0, t_outdoor_c=-2),
    )
    assert found.use == ["heating", "zero"]
    columns = ("days", "measured_kwh", "t_outdoor_c", "t_supply_c", "hot_water_m3")
    assert [getattr(found, name)[0] for name in columns] == [20, 400, -8, 70, 5]


def test_a_year_is_heated_for_the_normal_season_and_is_as_much_warmer_as_its_mean():
    t_normal_c = NORMAL_YEAR_C.mean()
    for t_outdoor_c, warmer_k in ((None, 0), (t_normal_c + 2, 2)):
        found = sorted_out(period("2023-01-01", 365, t_outdoor_c=t_outdoor_c))
        assert found.heated_days == pytest.approx([210], abs=1)
        assert found.t_outdoor_c == pytest.approx([-5 + warmer_k], abs=0.1)
        assert found.normal_weather == (t_outdoor_c is None)


def test_one_long_reading_and_yearly_totals_calibrate_with_a_range_to_match():
    monthly, days = readings(), days_in(WINTER_C)
    season = {"start": "2023-10-01", "end": "2024-04-30", "heat": monthly["heat"].sum()}
    season["t_outdoor_c"] = np.average(monthly["t_outdoor_c"], weights=days)
    years = [
        {"start": f"{year}-01-01", "end": f"{year}-12-31", "heat": TRUE_KWH_M2 * AREA_M2 * times}
        for year, times in ((2021, 1.03), (2022, 0.97), (2023, 1))
    ]
    long, yearly = (alone(pd.DataFrame(rows).assign(unit="kWh")) for rows in ([season], years))
    for one in (long, yearly):
        assert one.calibrated
        assert one.heat_kwh_m2 == pytest.approx(TRUE_KWH_M2, rel=0.05)
        assert one.heat_p10_kwh_m2 < TRUE_KWH_M2 < one.heat_p90_kwh_m2
    assert long.fit.cv_rmse is None
    assert long.width < yearly.width < alone(None).width / 2
    assert alone(monthly).width < yearly.width


def test_daily_readings_give_what_their_monthly_sums_give():
    dates, random = pd.date_range("2023-10-01", "2024-04-30"), np.random.default_rng(0)
    month = dates.strftime("%Y-%m")
    t_outdoor_c = month.map(WINTER_C).to_numpy(float) + random.uniform(-4, 4, len(dates))
    heat = daily_kwh(t_outdoor_c) * random.normal(1, 0.1, len(dates))
    days = pd.DataFrame({"date": dates, "heat": heat, "t_outdoor_c": t_outdoor_c})
    months = days.groupby(month.rename("month")).agg({"heat": "sum", "t_outdoor_c": "mean"})
    daily, monthly = (alone(one.assign(unit="kWh")) for one in (days, months.reset_index()))
    for column in ("heat_kwh", "saving_kwh", "heat_p90_kwh_m2", "saving_p10_kwh"):
        assert daily.result[column] == pytest.approx(monthly.result[column], rel=1e-3)


@pytest.fixture(scope="module")
def stock():
    volume_m3 = DRAWN_M3_DAY * days_in(YEAR_C)
    return audited(
        {
            "heating": readings(),
            "summer": WITH_HOT_WATER,
            "winter": WITH_HOT_WATER[~IS_SUMMER],
            "volume": WITH_HOT_WATER.assign(hot_water_m3=volume_m3),
            "volume_alone": readings(YEAR_C).assign(hot_water_m3=volume_m3),
            "unstated": WITH_HOT_WATER.assign(includes_hot_water=None),
            "denied": pd.concat([readings(), WITH_HOT_WATER[IS_SUMMER]]).assign(
                includes_hot_water=False
            ),
            "leak": readings(YEAR_C, tap_kwh_per_day=60).assign(includes_hot_water=None),
            "own_heaters": ({"hot_water": "individual"}, WITH_HOT_WATER),
        }
    )


def year_kwh(tap_m3_day=TAP_M3_DAY):
    kelvin_days = 55 * KAZAN.heating_days + 0.9 * 45 * (350 - KAZAN.heating_days)
    return 1.163 * tap_m3_day * kelvin_days + 0.024 * CIRCULATION_W * 350


@pytest.mark.parametrize("name", ["summer", "volume", "unstated", "own_heaters"])
def test_summer_readings_part_hot_water_from_heating(stock, name):
    assert stock[name].heat_kwh_m2 == pytest.approx(TRUE_KWH_M2, rel=0.03)
    assert stock[name].hot_water_kwh == pytest.approx(year_kwh(), rel=0.07)


def test_without_summer_readings_hot_water_is_estimated_and_the_range_is_wider(stock):
    assert stock["winter"].heat_kwh_m2 == pytest.approx(TRUE_KWH_M2, rel=0.08)
    assert stock["winter"].width > stock["summer"].width


def test_the_volume_parts_taps_from_circulation(stock):
    found = stock["volume"].fit.hot_water
    assert found.tap_m3_day == pytest.approx(TAP_M3_DAY, rel=0.02)
    assert found.circulation_w == pytest.approx(CIRCULATION_W, rel=0.07)


def test_a_volume_beside_a_heating_meter_sets_the_taps_and_leaves_the_heating(stock):
    assert stock["volume_alone"].fit.hot_water.tap_m3_day == pytest.approx(TAP_M3_DAY, rel=0.02)
    assert stock["volume_alone"].heat_kwh == pytest.approx(stock["heating"].heat_kwh, rel=1e-3)


def test_a_meter_of_its_own_tells_of_hot_water_without_a_summer():
    meters = readings().drop(columns="includes_hot_water")
    found = alone(meters.assign(hot_water_heat=HOT_WATER_KWH_DAY[0] * days_in(WINTER_C)))
    water = found.fit.hot_water
    assert 1.163 * 55 * water.tap_m3_day + 0.024 * water.circulation_w == pytest.approx(
        HOT_WATER_KWH_DAY[0], rel=0.02
    )
    assert found.heat_kwh_m2 == pytest.approx(TRUE_KWH_M2, rel=0.03)


def test_an_explicit_no_stands_against_summer_readings(stock):
    assert stock["denied"].fit.hot_water is None
    assert stock["denied"].heat_kwh == stock["heating"].heat_kwh


def test_a_trickle_in_summer_is_no_hot_water(stock):
    assert stock["leak"].fit.hot_water is None


def test_a_dead_water_meter_does_not_count_the_taps_twice():
    found = alone(WITH_HOT_WATER.assign(hot_water_m3=0))
    assert found.hot_water_kwh == pytest.approx(year_kwh(), rel=0.1)


def test_periods_under_twenty_days_go_together_if_they_are_alike():
    def days_of(**second):
        first = {"days": 10, "t_outdoor_c": -5}
        return sorted_out(
            period("2024-01-01", **first), period("2024-01-11", **first | second)
        ).days

    assert days_of(days=19).tolist() == [29]
    for unlike in ({"days": 20}, {"t_outdoor_c": None}, {"includes_hot_water": True}):
        assert len(days_of(**unlike)) == 2


def test_only_a_period_of_over_125_days_is_told_by_the_calendar():
    short, long = (sorted_out(period("2024-03-01", days, t_outdoor_c=9)) for days in (125, 126))
    assert (short.heated_days, short.t_outdoor_c, short.seasonal_spread_k) == (125, 9, 0)
    normal_c = SEASON.t_outdoor_c(date(2024, 3, 1).toordinal() + np.arange(126))
    season_c = normal_c[normal_c <= 8]
    assert long.heated_days == pytest.approx(len(season_c))
    assert long.seasonal_spread_k == pytest.approx(season_c.std())
    assert long.t_outdoor_c == pytest.approx(season_c.mean() + 9 - normal_c.mean())


@pytest.mark.parametrize(("days", "heated_days"), [(258, 258), (266, 210)])
def test_a_period_four_fifths_within_the_season_is_heated_throughout(days, heated_days):
    found = sorted_out(period("2023-09-15", days))
    assert found.heated_days == pytest.approx([heated_days], abs=1)


@pytest.mark.parametrize(("warm_days", "use"), [(16, "hot_water"), (14, "outside_season")])
def test_days_show_the_hot_water_alone_if_three_quarters_are_warm(warm_days, use):
    warm = period("2024-05-01", warm_days, t_outdoor_c=16, includes_hot_water=True)
    mild = period("2024-05-17", 5, t_outdoor_c=11, includes_hot_water=True)
    assert sorted_out(warm, mild).use == [use]
