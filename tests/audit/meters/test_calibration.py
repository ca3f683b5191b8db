"""The model is fitted to a meter, or the meter is refused with its reason."""

import numpy as np
import pandas as pd
import pytest

import audit
from tests.audit.meters.made_up import (
    SUMMER_C,
    TRUE_KWH_M2,
    WINTER_C,
    alone,
    audited,
    daily_kwh,
    readings,
    winter,
)
from tests.support import assess, blocks, stock_audit


def result(meters):
    return assess({}, meters=meters).results.iloc[0]


def fit(meters):
    return stock_audit({}, meters=meters).meter_fits[0]


def test_the_model_follows_the_meter_and_so_do_savings_and_ranges():
    estimated, calibrated = result(None), result(readings())
    assert estimated["heat_kwh_m2"] > 1.15 * TRUE_KWH_M2
    assert calibrated["calibrated"] and not estimated["calibrated"]
    assert calibrated["heat_kwh_m2"] == pytest.approx(TRUE_KWH_M2, rel=0.03)
    assert calibrated["cv_rmse"] < 0.05
    assert calibrated["saving_kwh"] < 0.9 * estimated["saving_kwh"]
    before, after = (
        row["heat_p90_kwh_m2"] - row["heat_p10_kwh_m2"] for row in (estimated, calibrated)
    )
    assert after < before / 3


def test_given_values_are_left_alone_and_the_rest_stay_near_their_priors():
    before, after = (
        stock_audit({"wall_u": 1.2}, meters=meters).facts.cohort.blocks
        for meters in (None, readings())
    )
    assert after.wall_u == 1.2
    for name in ("roof_u", "window_u", "exhaust_m3_h_m2"):
        assert getattr(after, name) != getattr(before, name)
        assert getattr(after, name) == pytest.approx(getattr(before, name), rel=0.25)


def test_missing_months_zeros_and_a_slip_do_not_move_the_fit():
    meters = readings(times=np.array([1, 1, 10, 1, 0, 1, 1])).drop(index=1)
    assert [period.use for period in fit(meters).periods] == [
        "heating",
        "outlier",
        "heating",
        "zero",
        "heating",
        "heating",
    ]
    assert result(meters)["heat_kwh_m2"] == pytest.approx(TRUE_KWH_M2, rel=0.03)


def test_uneven_periods_count_at_their_real_length():
    days = np.array([12, 45, 30, 20, 38, 31, 9])
    starts = pd.Timestamp("2023-10-15") + pd.to_timedelta(days.cumsum() - days, "D")
    meters = (
        readings()
        .drop(columns="month")
        .assign(start=starts, end=starts + pd.to_timedelta(days - 1, "D"))
    )
    meters["heat"] = daily_kwh(meters["t_outdoor_c"]) * days
    assert result(meters)["heat_kwh_m2"] == pytest.approx(TRUE_KWH_M2, rel=0.03)


def test_summer_zeros_of_a_heating_meter_are_no_fault():
    tables = assess({}, meters=readings(WINTER_C | SUMMER_C))
    assert tables.results["calibrated"][0]
    assert not tables.findings["rule"].str.startswith("meter").any()


def test_readings_without_temperatures_use_a_normal_year_and_say_less():
    with_weather, without = result(readings()), result(readings().drop(columns="t_outdoor_c"))
    assert without["heat_kwh_m2"] == pytest.approx(TRUE_KWH_M2, rel=0.08)
    assert (
        without["heat_p90_kwh_m2"] - without["heat_p10_kwh_m2"]
        > with_weather["heat_p90_kwh_m2"] - with_weather["heat_p10_kwh_m2"]
    )


@pytest.mark.parametrize(
    ("meters", "reason"),
    [
        (readings().head(1), "too_few_periods"),
        (readings(times=0.0), "too_few_periods"),
        (readings(times=1 / 1163), "wrong_scale"),
        (readings(times=4.187), "wrong_scale"),
        (readings().assign(t_outdoor_c=[-14, -9, 0, 5, 4, -4, -12]), "no_weather_response"),
        (readings(times=np.array([0.4, 1.9, 0.45, 1.8, 1.0, 0.5, 1.7])), "poor_fit"),
    ],
)
def test_too_little_or_contradictory_data_is_refused_with_its_reason(meters, reason):
    tables = audit.assess(blocks({}), meters=meters)
    assert tables.findings.query("rule == 'meter_not_used'")["case"].tolist() == [reason]
    assert not tables.results["calibrated"][0]
    assert tables.results["heat_kwh"][0] == result(None)["heat_kwh"]


def test_an_unknown_unit_is_an_error():
    with pytest.raises(audit.InputError, match="BTU"):
        result(readings().assign(unit="BTU"))


def test_a_survey_keeps_its_values_and_the_number_of_its_risers_moves():
    rooms = {"building_id": "0", "riser_id": "a", "floor": range(1, 6), "room_loss_w_k": 32}
    risers = pd.DataFrame(rooms | {"nominal_w": 1900, "flow_kg_h": 280, "pipe_w_k": 3})
    before, after = (
        stock_audit({}, risers=risers, meters=one).facts.today for one in (None, readings())
    )
    assert after.loss_w_k == pytest.approx(32)
    for given, value in (
        (after.riser.nominal_w, 1900),
        (after.riser.pipe_w_k, 3),
        (after.blocks.flow_kg_h, 280),
    ):
        assert given == pytest.approx(value)
    assert after.blocks.riser_count < 0.9 * before.blocks.riser_count
    assert after.heat_kwh / 3500 == pytest.approx(TRUE_KWH_M2, rel=0.03)


def test_the_fit_is_scored_as_ashrae_does_on_the_readings_that_it_used():
    found = alone(readings(times=np.array([1.1, 0.9, 1.1, 3, 0.9, 1.1, 0.9])))
    used = [one for one in found.fit.periods if one.use == "heating"]
    measured_kwh, model_kwh = np.array([(one.measured_kwh, one.model_kwh) for one in used]).T
    errors = (measured_kwh - model_kwh) / measured_kwh.mean()
    assert len(used) == 6
    assert (found.cv_rmse, found.nmbe) == pytest.approx(
        (np.sqrt(errors @ errors / 5), errors.sum() / 5)
    )
    assert abs(found.nmbe) < 0.02


def test_more_readings_narrow_the_range_as_far_as_the_meters_own_bias():
    def seasons(count):
        return readings({month: t for at in range(count) for month, t in winter(2018 + at).items()})

    found = audited({0: readings()[2:5]} | {count: seasons(count) for count in (1, 2, 6)})
    # A month errs by 7 %, and the meter by 3 %. No more than 14 months count.
    # A range comes from one run for each unknown, so it may be a twentieth too wide.
    of_the_meter = 2.563 * np.hypot(0.03, 0.07 / np.sqrt([7, 14]))
    assert 2.563 * 0.03 * 0.95 < found[2].width < 1.05 * of_the_meter[1]
    assert found[1].width < of_the_meter[0]
    assert found[0].width > found[1].width > found[2].width
    assert found[6].width == pytest.approx(found[2].width, rel=0.01)


def test_a_buildings_results_depend_neither_on_its_neighbours_nor_on_the_order():
    cases = {
        "plain": None,
        "metered": readings(),
        "renovated": readings(kwh_m2=85, t_balance_c=17),
        "long": readings(winter(2020) | winter(2021) | winter(2022), tap_kwh_per_day=500),
        "refused": readings(times=np.array([0.4, 1.9, 0.45, 1.8, 1.0, 0.5, 1.7])),
        "logged": ({"t_room_measured_c": 23}, None),
    }
    together = audited(cases)
    backwards = audited(dict(reversed(cases.items())))
    for name, case in cases.items():
        for other in (backwards[name], audited({name: case})[name]):
            assert other.result.drop("building").equals(together[name].result.drop("building"))
            assert other.fit == together[name].fit
