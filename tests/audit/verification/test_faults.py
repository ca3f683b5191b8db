"""Each fault is found where it was put, and a sound building has none."""

import numpy as np
import pandas as pd
import pytest

from rules.metering.steps import find_steps
from tests.made_up_meters import days, meters, months, scaled

MOSCOW = {"city": "Москва"}


def with_water(supply_k=0.0, drop_share=1.0, t_supply_c=None):
    """The 95/70 curve for −25 °C, from the textbook formula."""
    frame = days(by_decree=True, tap_kwh=0, years=1)
    load = ((20 - frame["t_outdoor_c"]) / 45).clip(lower=0.01)
    supply_c = 20 + 62.5 * load**0.77 + 12.5 * load + supply_k
    frame["t_supply_c"] = supply_c if t_supply_c is None else t_supply_c
    frame["t_return_c"] = frame["t_supply_c"] - drop_share * (frame["t_supply_c"] - 20) * 0.3
    frame["flow_t"] = frame["heating"] / 1.163 / (frame["t_supply_c"] - frame["t_return_c"])
    return frame


@pytest.mark.parametrize("step", [months, pd.DataFrame])
@pytest.mark.parametrize("weather", [True, False])
@pytest.mark.parametrize("kind", [{}, {"by_decree": True, "tap_kwh": 0}], ids=str)
def test_only_the_building_that_changed_is_named(verify, step, weather, kind):
    frames = [days(f"p{n}", seed=n, **kind) for n in range(6)]
    frames[0] = scaled(scaled(frames[0], "2022-12-01", 1.3), "2022-12-01", 1.3, "tap")
    result = verify(meters(*map(step, frames), weather=weather))
    assert result.changes[["building_id", "month"]].values.tolist() == [["p0", "2022-12"]]
    assert result.changes["change_percent"][0] == pytest.approx(30, abs=3)
    assert result.findings[["rule", "visit_rank"]].values.tolist() == [["lasting_rise", 1]]
    assert result.findings["cost"][0] == pytest.approx(
        0.07 * result.findings["excess_kwh"][0], abs=1
    )


def test_one_odd_month_is_no_lasting_change(verify):
    assert verify(
        meters(months(scaled(days(), "2022-01-01", 1.6, until="2022-02-01")))
    ).changes.empty


def test_steps_are_found_in_noise_and_not_made_of_it():
    noise = np.random.default_rng(1).normal(0, 0.03, (200, 35))
    levels = np.repeat([0, -0.4, -0.15], [12, 14, 9])
    assert all(find_steps(one, np.ones(35), 0.1) == [] for one in noise)
    assert np.mean([find_steps(one + levels, np.ones(35), 0.1) == [12, 26] for one in noise]) > 0.95


@pytest.mark.parametrize("weather", [True, False])
@pytest.mark.parametrize(
    ("heat_kwh", "last", "rule"),
    [
        (0, "2022-01-20", "meter_stopped"),
        (1500, "2022-01-31", "meter_stuck"),
        (4e4, "2022-01-05", "meter_impossible"),
    ],
)
def test_a_meter_that_cannot_be_believed_is_found_with_its_dates(
    verify, weather, heat_kwh, last, rule
):
    table = meters(days(), weather=weather)
    table.loc[table["start"].between("2022-01-05", last), "heat"] = heat_kwh
    found = verify(table).findings
    assert found[["rule", "start", "end"]].values.tolist() == [[rule, "2022-01-05", last]]


def test_heating_in_july_is_found_with_its_heat(verify):
    frame = days()
    july = frame["start"].between("2022-07-01", "2022-07-31") & (frame["t_outdoor_c"] >= 14)
    frame.loc[july, "heating"] = 700
    found = verify(meters(frame)).findings
    assert found["rule"].tolist() == ["warm_weather_heating"]
    assert found["excess_kwh"][0] == pytest.approx(700 * july.sum(), rel=0.05)


@pytest.mark.parametrize(
    ("water", "rules"),
    [
        ({}, set()),
        ({"supply_k": 10}, {"supply_above_curve"}),
        ({"supply_k": -10}, {"supply_below_curve"}),
        ({"drop_share": 0.25}, {"hot_return", "small_drop"}),
        ({"t_supply_c": 85.0}, {"no_weather_control", "supply_above_curve"}),
        ({"drop_share": -1}, {"return_above_supply"}),
    ],
)
def test_the_water_is_held_against_the_curve(verify, water, rules):
    table = meters(with_water(**water).drop(columns="flow_t"))
    assert set(verify(table, **MOSCOW).findings["rule"]) == rules


def test_the_curve_is_the_buildings_own_and_needs_a_climate(verify):
    table = meters(with_water(supply_k=10))
    row = {"building_id": "a", "floors": 9, "area_m2": 4000, "t_supply_design_c": 115} | MOSCOW
    assert "supply_above_curve" not in set(
        verify(table, buildings=pd.DataFrame([row])).findings["rule"]
    )
    result = verify(table)
    assert result.findings.empty
    assert any("--city" in note for note in result.notes)


def test_heat_that_the_water_does_not_carry_is_found(verify):
    frame = with_water()
    found = verify(meters(frame.assign(flow_t=frame["flow_t"] / 2))).findings
    assert found["rule"].tolist() == ["meter_unbalanced"]
    assert found["value"][0] == pytest.approx(50, abs=1)


@pytest.mark.parametrize("weather", [True, False])
@pytest.mark.parametrize("rows", [1, 2, 40, 400])
@pytest.mark.parametrize("heat", [0.0, 1000.0, None])
def test_a_scrap_of_an_archive_is_listed_whole(verify, weather, rows, heat):
    frames = [days(f"p{n}", seed=n)[150 : 150 + rows] for n in range(6)]
    table = meters(*frames, weather=weather)
    if heat is not None:
        table.loc[table["building_id"] == "p0", "heat"] = heat
    done = pd.DataFrame([{"building_id": "p0", "start": "2021-07-01", "end": "2021-07-02"}])
    result = verify(table, works=done)
    assert len(result.periods) == 6 * rows
    assert result.verification["verdict"][0] != "saved"
