"""The figures of each fault, and a case on either side of its limit."""

from dataclasses import replace

import numpy as np
import pytest

from rules.metering.history import history_of
from rules.metering.normal_year import NormalSeason
from rules.verification.faults import meter_faults, warm_heating
from rules.verification.site import DesignCurve
from rules.verification.water import water_faults
from tests.rules.metering.logs import SEASON_KWH, daily, day, monthly, seasons
from tests.rules.verification.sites import retrofitted, reviewed, site, works

CURVE = DesignCurve(95, 70, 20, -25)


def figures(faults):
    return {fault.rule: (fault.value, fault.threshold, fault.excess_kwh) for fault in faults}


def near(*expected):
    return tuple(figure and pytest.approx(figure, rel=0.003) for figure in expected)


def winter(kwh_day, **more):
    return history_of(daily(kwh_day, t_outdoor_c=np.resize([0, -5], len(kwh_day)), **more))


@pytest.mark.parametrize(("kwh", "rule"), [(0, "meter_stopped"), (700, "meter_stuck")])
@pytest.mark.parametrize(("days", "severity"), [(27, "warning"), (28, "critical")])
def test_a_meter_that_stands_for_four_weeks_is_critical(kwh, rule, days, severity):
    (fault,) = meter_faults(winter([900, *[kwh] * days, 1000]))
    assert (fault.rule, fault.severity, fault.value) == (rule, severity, days)
    assert (fault.start, fault.end) == (day("2021-01-02"), day(f"2021-01-{days + 1}"))
    assert fault.evidence == {"days": days}


def test_each_season_has_a_fault_of_its_own():
    stopped = np.where(np.isin(range(12), [5, 7]), 0, 1)
    found = meter_faults(history_of(seasons(stopped, stopped)))
    assert [(str(fault.start), str(fault.end), fault.value) for fault in found] == [
        ("2020-12-01", "2021-02-28", 59),
        ("2021-12-01", "2022-02-28", 59),
    ]


def test_the_highest_impossible_reading_is_given_in_usual_days():
    (fault,) = meter_faults(winter([900, 1000] * 10 + [4000, 7000]))
    assert (fault.rule, fault.severity, fault.value) == ("meter_impossible", "warning", 7)


@pytest.mark.parametrize("days", [6, 7])
def test_a_week_of_bad_water_readings_is_a_fault(days):
    kwh_day, is_bad = np.resize([900.0, 1000], 20), np.arange(20) < days
    flow_t = kwh_day / 1.163 / 20 * np.where(is_bad, 0.4, 1)
    unbalanced = winter(kwh_day, t_supply_c=70, t_return_c=50, flow_t=flow_t)
    swapped = winter(kwh_day, t_supply_c=50, t_return_c=np.where(is_bad, 62, 40))
    found = figures([*meter_faults(unbalanced), *meter_faults(swapped)])
    due = {"meter_unbalanced": near(40, None, None), "return_above_supply": (12, None, None)}
    assert found == (due if days == 7 else {})


@pytest.mark.parametrize(
    ("tap", "heating", "days", "fires"),
    [(100, 205, 7, 1), (100, 195, 7, 0), (100, 205, 6, 0), (600, 305, 7, 1), (600, 295, 7, 0)],
)
def test_heating_in_warm_weather(tap, heating, days, fires):
    kwh_day = tap + np.r_[[1000] * 5, [heating] * days, [0] * 30]
    t_outdoor_c = np.where(np.arange(len(kwh_day)) < 5, 0, 20)
    found = [*warm_heating(history_of(daily(kwh_day, t_outdoor_c=t_outdoor_c, with_hot_water=1)))]
    assert len(found) == fires
    for fault in found:
        assert (fault.value, fault.threshold, fault.excess_kwh) == near(7, 7, 7 * heating)
        assert fault.evidence == {"days": 7, "winter_percent": pytest.approx(heating / 10)}


@pytest.mark.parametrize(
    ("factors", "severities"),
    [
        ((1, 1.24), ["warning"]),
        ((1, 1.26), ["critical"]),
        ((1, 0.7), ["info"]),
        ((1, 1.5, 1), ["info", "info"]),
    ],
)
def test_only_a_rise_that_still_holds_is_a_warning(factors, severities):
    faults = reviewed(seasons(*factors)).faults
    assert [fault.severity for fault in faults] == severities
    change = factors[1] - 1
    rule, excess_kwh = (
        ("lasting_rise", change * SEASON_KWH) if change > 0 else ("lasting_fall", None)
    )
    assert figures(faults[:1]) == {rule: near(100 * change, 10, excess_kwh)}
    assert str(faults[0].end) == ("2022-06-30" if len(factors) == 2 else "2022-09-30")


@pytest.mark.parametrize(
    ("start", "end", "at_works"),
    [
        ("2021-12-02", "2021-12-03", True),
        ("2021-12-03", "2021-12-03", False),
        ("2021-01-01", "2021-01-29", True),
        ("2021-01-01", "2021-01-28", False),
    ],
)
def test_a_change_within_62_days_of_works_is_put_down_to_them(start, end, at_works):
    # The last old month is April 2021, and the first new one October.
    review = reviewed(seasons(1, 0.7), works(start, end))
    assert [explained for _, explained in review.changes] == [at_works]
    assert ("lasting_fall" in figures(review.faults)) != at_works


def test_a_rise_after_works_is_critical_and_costs_a_year_of_it():
    (fault,) = reviewed(seasons(1, 1.2, 1.2), works()).faults
    assert figures([fault]) == {"rose_after_works": near(20, None, 0.2 * SEASON_KWH)}
    assert (fault.severity, str(fault.start), str(fault.end)) == (
        "critical",
        "2021-09-01",
        "2023-06-30",
    )


def test_a_saving_falls_short_if_even_its_p90_is_under_70_percent():
    year = reviewed(retrofitted(), works()).outcomes[0].normal_year
    limit_kwh = year.range_kwh[1] / 0.7
    assert not reviewed(retrofitted(), works(predicted_saving_kwh=0.99 * limit_kwh)).faults
    predicted_kwh = 1.01 * limit_kwh
    found = figures(reviewed(retrofitted(), works(predicted_saving_kwh=predicted_kwh)).faults)
    short = near(100 * year.kwh / predicted_kwh, 70, predicted_kwh - year.kwh)
    assert found == {"saving_shortfall": short}


def on_curve_c(t_outdoor_c):
    """The supply and the return of 95/70 for −25 °C, from the textbook."""
    load = (20 - np.asarray(t_outdoor_c, float)) / 45
    mean_c = 20 + 62.5 * load ** (1 / 1.3)
    return mean_c + 12.5 * load, mean_c - 12.5 * load


def water(supply_k=0.0, return_k=0.0, days=28, curve=CURVE, t_outdoor_c=(-5.0,), **given):
    t_outdoor_c = np.resize(t_outdoor_c, days)
    supply_c, return_c = on_curve_c(t_outdoor_c)
    logged = {"t_supply_c": supply_c + supply_k, "t_return_c": return_c + return_k} | given
    log = daily(np.resize([990, 1010], days), t_outdoor_c=t_outdoor_c, **logged)
    return {fault.rule: fault for fault in water_faults(history_of(log), curve)}


def on(days, kelvins):
    return np.where(np.arange(28) < days, kelvins, 0.0)


@pytest.mark.parametrize(
    ("column", "sign", "rule"),
    [
        ("supply_k", 1, "supply_above_curve"),
        ("supply_k", -1, "supply_below_curve"),
        ("return_k", 1, "hot_return"),
    ],
)
def test_water_is_off_the_curve_by_over_5_k_on_a_quarter_of_four_weeks(column, sign, rule):
    fault = water(**{column: on(7, sign * 5.2)})[rule]
    assert (fault.value, fault.threshold, fault.evidence["days"]) == near(5.2, 5, 7)
    assert (fault.severity, str(fault.end)) == ("warning", "2021-01-07")
    for harmless in (on(6, sign * 5.2), on(7, sign * 4.8)):
        assert rule not in water(**{column: harmless})
    assert not water(**{column: sign * 5.2}, days=27)


def test_a_hot_supply_wastes_its_share_of_the_difference_to_outdoors():
    supply_c, return_c = on_curve_c(-5)
    fault = water(10, t_return_c=np.nan)["supply_above_curve"]
    assert fault.excess_kwh == pytest.approx(28_000 * 10 / (supply_c + 10 + 5), rel=0.005)
    assert fault.evidence["t_outdoor_c"] == -5
    assert water(-10)["supply_below_curve"].excess_kwh is None
    assert water(0, 6)["hot_return"].evidence["t_return_c"] == pytest.approx(return_c + 6)
    assert not water(10, curve=replace(CURVE, t_outdoor_c=None))


def test_a_drop_under_60_percent_of_the_curves_is_small():
    due_k = 25 * 25 / 45
    assert "small_drop" not in water(0, 0.39 * due_k)
    fault = water(0, 0.41 * due_k)["small_drop"]
    assert (fault.value, fault.threshold, fault.evidence["due_k"]) == near(
        0.59 * due_k, 0.6 * due_k, due_k
    )
    # Above the design supply, no more than the design drop is due.
    assert water(t_supply_c=120, t_return_c=110)["small_drop"].evidence["due_k"] == 25


@pytest.mark.parametrize(
    ("slope", "coldest_c", "fires"), [(0.29, -6.1, True), (0.31, -6.1, False), (0.29, -5.9, False)]
)
def test_a_supply_that_hardly_follows_six_kelvins_of_weather(slope, coldest_c, fires):
    t_outdoor_c = np.resize([0, coldest_c], 28)
    found = water(t_outdoor_c=t_outdoor_c, t_supply_c=60 - slope * t_outdoor_c)
    assert ("no_weather_control" in found) == fires
    if fires:
        fault = found["no_weather_control"]
        assert (fault.value, fault.threshold) == near(0.29, 0.3)
        assert fault.evidence == {"t_coldest_c": -6.1, "t_warmest_c": 0, "days": 28}


def test_standing_water_mild_months_and_earlier_years_are_not_held_against_the_curve():
    assert not water(t_supply_c=24, t_return_c=21)
    assert "supply_below_curve" in water(t_supply_c=26, t_return_c=21)

    def faults(excess_k):
        t_outdoor_c = np.resize([6.0, -1, -6, -10], 16)
        supply_c = on_curve_c(t_outdoor_c)[0] + excess_k
        log = monthly(
            100 * (20 - t_outdoor_c), "2020-10", t_outdoor_c=t_outdoor_c, t_supply_c=supply_c
        )
        return [fault.evidence["days"] for fault in water_faults(history_of(log), CURVE)]

    assert faults(np.resize([9, 0, 0, 0], 16)) == faults(np.repeat([9, 0], [4, 12])) == []
    # March, November, December and January are the cold months of the last year.
    assert faults(9) == [123]


def test_without_real_weather_a_change_names_its_higher_threshold():
    log, conditions = seasons(1, 0.5, t_outdoor_c=np.nan), site(season=NormalSeason(212, -2.2))
    review = reviewed(log, conditions=conditions)
    assert review.basis == "normal_year"
    assert figures(review.faults) == {"lasting_fall": near(-50, 25, None)}


def test_a_hot_supply_wastes_none_of_the_hot_water():
    is_winter, supply_c = np.arange(48) < 28, on_curve_c(-5)[0] + 10
    kwh_day = 300 + np.where(is_winter, np.resize([990, 1010], 48), 0)
    weather = {"t_outdoor_c": np.where(is_winter, -5, 20), "t_supply_c": supply_c}
    (fault,) = water_faults(history_of(daily(kwh_day, with_hot_water=1, **weather)), CURVE)
    assert fault.excess_kwh == pytest.approx(28_000 * 10 / (supply_c + 5))


def test_heating_in_warm_weather_needs_a_cold_day_to_compare_with():
    kwh_day, t_outdoor_c = [1000] * 5 + [400] * 7, [8] * 5 + [20] * 7
    assert not [
        *warm_heating(history_of(daily(kwh_day, t_outdoor_c=t_outdoor_c, with_hot_water=0)))
    ]
