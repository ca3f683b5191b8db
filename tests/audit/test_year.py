"""What must hold for any building that the readers let through."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import audit
from audit.detail.season import heat_balance
from physics.year import simulate
from tests.support import assess, stock_audit

CHOICES = {
    "year_built": [1890, 1958, 1975, 1999, 2024],
    "wall_material": ["panel", "brick", "wood", "insulated"],
    "ceiling_height_m": [2, 6],
    "wall_u": [0.03, 0.3, 6],
    "window_u": [0.3, 7],
    "roof_u": [0.03, 6],
    "floor_u": [0.03, 6],
    "window_area_m2": [0],
    "roof_area_m2": [0],
    "t_indoor_c": [14, 22, 28],
    "air_changes_per_h": [0.05, 1, 5],
    "internal_gains_w_m2": [0, 30],
    "solar_gains_kwh_m2": [0, 150],
    "indoor_rh_percent": [5, 95],
    "system": ["one_pipe", "one_pipe_no_bypass", "two_pipe"],
    "feed": ["top", "bottom"],
    "control": ["none", "weather", "trv", "weather_trv"],
    "t_supply_design_c": [35, 70, 130],
    "t_return_design_c": [25, 32, 95],
    "radiator": ["steel_panel", "aluminium", "convector"],
    "connection_diameter_mm": [15, 25],
    "connection_length_m": [0.05, 3],
    "riser_diameter_mm": [15, 32],
    "bypass_diameter_mm": [15, 32],
    "valve_kv": [0.05, 30],
    "flow_share": [0.01, 1],
    "allocator": ["none", "electronic", "evaporative"],
    "heat_source": ["flow_through_boiler", "steel_boiler", "individual"],
    "coolant": ["ethylene_glycol", "propylene_glycol"],
    "ventilation": ["exhaust", "recuperator"],
    "frost_protection": ["none", "preheat", "bypass"],
    "attic": ["none", "warm"],
}


def odd_stock(count, seed):
    """Rows that mix the extremes of every column."""
    random = np.random.default_rng(seed)
    floors = random.choice([1, 2, 9], count)
    table = {
        "floors": floors,
        "area_m2": floors * random.choice([30, 400, 5000], count),
        "city": random.choice(["Сочи", "Київ", "Оймякон", "Диксон"], count),
    }
    for name, values in CHOICES.items():
        table[name] = pd.Series(random.choice(values, count)).where(random.random(count) < 0.3)
    return pd.DataFrame(table)


def test_extreme_input_gives_finite_results_with_the_right_signs():
    tables = audit.assess(odd_stock(240, seed=0))
    assert tables.rejected.query("cause != 'outside_model_range'")["reason"].tolist() == []
    assert len(tables.results) > 230
    results = tables.results
    never_negative = ["heat_loss_w_k", "design_load_kw", "need_kwh_m2", "heat_p10_kwh_m2", "cost"]
    assert (results[never_negative] >= 0).all(axis=None)
    assert (
        results["heat_kwh_m2"].between(results["heat_p10_kwh_m2"], results["heat_p90_kwh_m2"]).all()
    )
    assert (results["t_room_min_c"] <= results["t_room_max_c"]).all()
    for table in (results, tables.measures, tables.packages):
        assert np.isfinite(table[["saving_kwh", "cost", "npv", "co2_t"]]).all(axis=None)
        assert not (table["payback_years"] < 0).any()


@settings(max_examples=15)
@given(
    element=st.sampled_from(["wall_u", "window_u", "roof_u", "floor_u"]),
    u_values=st.lists(st.floats(0.3, 5), min_size=4, max_size=4),
    building=st.fixed_dictionaries(
        {
            name: st.sampled_from(CHOICES[name])
            for name in ("year_built", "system", "control", "internal_gains_w_m2")
        }
    ),
)
def test_more_insulation_never_raises_need(element, u_values, building):
    need_kwh_m2 = stock_audit(*(building | {element: u} for u in sorted(u_values))).buildings[
        "need_kwh_m2"
    ]
    assert (np.diff(need_kwh_m2) >= -1e-9).all()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"wall_u": 0.3},
        {"control": "weather_trv"},
        {"ventilation": "recuperator", "frost_protection": "preheat"},
    ],
)
def test_the_heat_balance_closes(changes):
    stock = stock_audit(changes).facts.cohort
    balance = heat_balance(simulate(stock.blocks))
    assert sum(balance.losses_kwh.values()) == pytest.approx(sum(balance.sources_kwh.values()))
    assert balance.sources_kwh["sun"] == pytest.approx(stock.inputs.solar_gains_kwh_m2[0] * 3500)


def test_controls_change_the_heat_and_leave_the_need():
    results = assess(*({"control": control} for control in CHOICES["control"])).results
    none, weather, trv, both = results["heat_kwh_m2"]
    assert results["need_kwh_m2"].nunique() == 1
    assert results["need_kwh_m2"][0] < both < min(weather, trv) <= max(weather, trv) < none


def test_insulation_without_controls_goes_out_of_the_windows():
    old_heating = {"typology": {"envelope": {"later_insulation_m2k_w": 1e-9}}}
    plain, insulated = assess({}, {"wall_u": 0.3}, config=old_heating).results.to_dict("records")
    assert (
        plain["heat_kwh_m2"] - insulated["heat_kwh_m2"]
        < (plain["need_kwh_m2"] - insulated["need_kwh_m2"]) / 3
    )
    # Residents air gradually, so the surplus warms the rooms too.
    assert insulated["t_room_max_c"] > max(plain["t_room_max_c"], 24) + 1


def test_single_precision_costs_less_than_a_kwh_in_a_hundred_thousand():
    facts = stock_audit({}, {"control": "weather_trv"}).facts
    assert facts.scenarios.today.heat_kwh == pytest.approx(facts.today.heat_kwh, rel=1e-5)
