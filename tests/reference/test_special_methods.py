"""Heat recovery, the moving layer and glycol within a building.

Their own physics is tested elsewhere. Here its public results are put into the oracle.
"""

from copy import deepcopy
from functools import cache

import pytest
from pytest import approx

from physics import glycol_system, heat_recovery, moving_layer
from physics.year import simulate
from tests.reference.buildings import (
    CONVERGED,
    REFERENCE,
    ROUNDS,
    ROWS,
    TWO_MARCHES,
    after_works,
    assert_money,
    assert_years,
    assess,
    assessed,
    heat_tolerance_kwh,
    rows_of,
    worked_out,
)
from tests.reference.oracle import WORKS
from tests.reference.oracle.design import designed
from tests.reference.oracle.estimates import (
    BALANCED_FANS_W_PER_M3_H,
    EXHAUST_FANS_W_PER_M3_H,
    FACADE_SUN_KWH_M2_BY_DAYS,
)
from tests.reference.oracle.room import AIR_KG_M3, AIR_WH_M3_K
from tests.reference.oracle.season import bins
from tests.reference.oracle.works import after, live_behind_better_wall, price
from tests.reference.oracle.year import year
from tests.support import calc_json

YEAR_HOURS = 8760


def with_recuperator(block, ntu, protection, flow_ratio=1.0):
    unit = heat_recovery.performance(heat_recovery.Unit(ntu, flow_ratio, block.t_indoor_c, 40))
    block = deepcopy(block)
    block.warming = cache(
        lambda t_c: (
            float(unit.recovery(t_c, protection)),
            float(unit.preheat_share(t_c)) if protection == "preheat" else 0,
        )
    )
    return block


def with_supply_fans(block):
    """They bring the norm's air, and half of the leaks let air out."""
    block, leaks_m3_h_m2 = deepcopy(block), block.leaks_m3_h_m2 / 2
    block.supplied_m3_h_m2 = block.norm_m3_h_m2
    block.exhaust_m3_h_m2 = max(block.exhaust_m3_h_m2, block.norm_m3_h_m2 + leaks_m3_h_m2)
    block.draught_m3_h_m2 = min(block.draught_m3_h_m2, leaks_m3_h_m2)
    return block


def assert_heat(row, measure, block):
    """The product's converged heat with this measure alone is that of the oracle's block."""
    found = simulate(after_works(row, [[measure] if measure else []]), ROUNDS)
    assert_years(found, year(block), CONVERGED["valves" if block.valves else "open"])


@pytest.mark.parametrize("name", ["reference", "valves with stops", "measured"])
def test_a_new_recuperator(name):
    row, retrofit = rows_of(assessed().measures, name, "measure")["recuperator"], worked_out(name)
    block = with_recuperator(with_supply_fans(retrofit.block), WORKS["recuperator_ntu"], "preheat")
    assert_heat(ROWS[name], "recuperator", block)
    flow_m3_h, before = block.norm_m3_h, {"node_adjustment"}
    saving_kwh = retrofit.year(before).heat_kwh
    saving_kwh -= year(after(block, retrofit.ordered(before))).heat_kwh
    assert row["saving_kwh"] == approx(saving_kwh, abs=heat_tolerance_kwh(retrofit, before))
    assert row["extra_electricity_kwh"] == approx(
        BALANCED_FANS_W_PER_M3_H * flow_m3_h * YEAR_HOURS / 1000, abs=1
    )
    assert row["cost"] == approx(price("recuperator", flow_m3_h), abs=1)
    earlier = rows_of(assessed().measures, name, "measure")["node_adjustment"]["cost"]
    assert_money(row, {"recuperator": row["cost"]}, before={"node_adjustment": earlier})


def test_a_recuperator_that_is_there_already():
    unit = {"recuperator_flow_kg_h": 2400, "recuperator_area_m2": 67, "recuperator_film_w_m2k": 30}
    rows = {
        "described": REFERENCE | unit | {"recuperator_exhaust_flow_kg_h": 1920},
        "preheated": REFERENCE | {"ventilation": "recuperator", "frost_protection": "preheat"},
    }
    tables = assess(rows)
    # Two films of 30 in series on 67 m², against 670 W/K of air.
    described = designed(rows["described"] | {"ventilation": "recuperator"}), 1.5
    blocks = {
        "described": with_recuperator(*described, "none", flow_ratio=0.8),
        "preheated": with_recuperator(
            designed(rows["preheated"]), WORKS["recuperator_ntu"], "preheat"
        ),
    }
    for name, block in blocks.items():
        assert_heat(rows[name], None, block)
        result, today = rows_of(tables.results, name)[name], year(block)
        for column in ("heat_loss_w_k", "design_load_kw"):
            assert result[column] == approx(getattr(today, column), rel=2e-4), (name, column)
    assert not {"recuperator", "moving_layer", "four_stage"} & {*tables.measures["measure"]}
    assert "frost_protection" not in rows_of(tables.measures, "preheated", "measure")
    fix = rows_of(tables.measures, "described", "measure")["frost_protection"]
    assert fix["quantity"] == approx(2400 / AIR_KG_M3, abs=0.06)
    protected = with_recuperator(*described, "preheat", flow_ratio=0.8)
    assert_heat(rows["described"], "frost_protection", protected)


@pytest.mark.parametrize("name", ["valves with stops", "hot return"])
def test_a_moving_layer(name):
    row, retrofit = rows_of(assessed().measures, name, "measure")["moving_layer"], worked_out(name)
    before, block = retrofit.needed_for("walls"), deepcopy(retrofit.block)
    air_m3_h = min(block.norm_m3_h_m2, retrofit.block.exhaust_m3_h_m2) * block.area_m2
    old_u = block.wall_u
    block.wall_u = 1 / moving_layer.effective_resistance_m2k_w(
        1 / block.wall_u, WORKS["layer_cladding_m2k_w"], air_m3_h / block.wall_area_m2
    )
    live_behind_better_wall(block, old_u)
    assert_heat(ROWS[name], "moving_layer", block)
    saving_kwh = retrofit.year(before).heat_kwh
    saving_kwh -= year(after(block, retrofit.ordered(before))).heat_kwh
    fans_w = EXHAUST_FANS_W_PER_M3_H * block.norm_m3_h_m2 * block.area_m2
    assert row["u_after"] == approx(block.wall_u, abs=6e-4)
    assert row["saving_kwh"] == approx(saving_kwh, abs=heat_tolerance_kwh(retrofit, before))
    assert row["extra_electricity_kwh"] == approx(fans_w * YEAR_HOURS / 1000, abs=1)
    assert row["cost"] == approx(price("moving_layer", block.wall_area_m2), abs=1)


def test_four_stages_cost_their_glazing_on_top_of_a_recuperator():
    offered = rows_of(assessed().measures, "tower", "measure")
    glazed_m2 = WORKS["glazed_facade_share"] * worked_out("tower").block.wall_area_m2
    extra = offered["four_stage"]["cost"] - offered["recuperator"]["cost"]
    assert extra == approx(price("four_stage", glazed_m2), abs=1)
    assert "four_stage" in rows_of(assessed().measures, "nine floors, 1976", "measure")
    assert "four_stage" not in rows_of(assessed().measures, "nine floors, 1975", "measure")


def test_four_stages_save_what_the_calculator_gives_in_each_bin():
    row = REFERENCE | {"attic": "warm", "roof_u": 0.5}
    block = with_supply_fans(designed(row))
    flow_m3_h = block.norm_m3_h
    air_w_k = AIR_WH_M3_K * flow_m3_h
    options = (
        f"--flow-kg-h {flow_m3_h * AIR_KG_M3} --rh-percent 40 --protection preheat "
        f"--film-w-m2k 20 --area-m2 {WORKS['recuperator_ntu'] * air_w_k / 10} "
        f"--facade-m2 {WORKS['glazed_facade_share'] * block.wall_area_m2} --wall-u {block.wall_u} "
        # The roof's U is that of the ceiling and of the attic's own roof, 1.2, in series.
        f"--attic-m2 {block.roof_area_m2} --ceiling-u {1 / (1 / 0.5 - 1 / 1.2)} "
    )
    shares = {}
    for t_c, _, sun_share in bins(block.t_design_c, block.t_season_mean_c, block.heating_days):
        sun = 1000 * FACADE_SUN_KWH_M2_BY_DAYS[block.heating_days] * sun_share
        weather = f"--t-outdoor-c {t_c} --facade-sun-w-m2 {sun} --roof-sun-w-m2 {sun}"
        unit = calc_json("recuperator", options + weather)
        need_w = air_w_k * (block.t_indoor_c - t_c)
        preheated = unit["stages_preheater_w"] / need_w
        shares[t_c] = min(unit["stages_total_w"] / need_w, 1 - preheated), preheated
    block.warming = shares.get
    assert_heat(row, "four_stage", block)


def test_glycol_carries_less_heat_and_its_removal_brings_water_back():
    water = REFERENCE | {"heat_source": "flow_through_boiler"}
    rows = {"glycol": water | {"coolant_freeze_c": -25, "boiler_kw": 200}}
    rows["safe"] = rows["glycol"] | {"heat_source": "steel_boiler", "t_supply_design_c": 60}
    tables, block = assess(rows), designed(water)
    on_water = year(block)
    ratios = glycol_system.assess_glycol("ethylene", -25, None, None, None, 95, 70, 1000)
    for riser in block.risers:
        riser.flow_kg_h /= ratios.flow_ratio
        for room in riser.rooms:
            room.nominal_w *= ratios.radiator_output_ratio
    on_glycol = year(block)
    assert_heat(rows["glycol"], None, block)
    removal = rows_of(tables.measures, "glycol", "measure")["glycol_removal"]
    assert_heat(rows["glycol"], "glycol_removal", designed(water))
    within_kwh = TWO_MARCHES["open"].heat_share * on_water.heat_kwh
    assert removal["saving_kwh"] == approx(on_glycol.heat_kwh - on_water.heat_kwh, abs=within_kwh)
    assert (removal["quantity"], removal["for_safety"]) == (200, True)
    assert "glycol_removal" not in rows_of(tables.measures, "safe", "measure")
    # Water warms the rooms more, so this saving is negative. Its range still flattens out below.
    safety = rows_of(tables.packages, "glycol", "package")["safety"]
    low, middle, high = (safety[f"saving{p}_kwh"] for p in ("_p10", "", "_p90"))
    assert 0 < middle - low < high - middle < -middle


def test_a_boiler_of_unknown_size_is_as_large_as_its_designer_made_it():
    row = REFERENCE | {"heat_source": "flow_through_boiler", "coolant_freeze_c": -25}
    removal = rows_of(assess({"glycol": row}).measures, "glycol", "measure")["glycol_removal"]
    load_kw = sum(riser.count * riser.design_load_w for riser in designed(row).risers) / 1000
    assert removal["quantity"] == approx(load_kw, abs=0.006)


def test_exhaust_fans_that_are_there_already_are_not_paid_for_twice():
    tables, block = assess({"fans": REFERENCE | {"ventilation": "exhaust"}}), designed(REFERENCE)
    offered = rows_of(tables.measures, "fans", "measure")
    air_m3 = block.norm_m3_h * YEAR_HOURS
    more_kwh = (BALANCED_FANS_W_PER_M3_H - EXHAUST_FANS_W_PER_M3_H) * air_m3 / 1000
    assert offered["recuperator"]["extra_electricity_kwh"] == approx(more_kwh, abs=1)
    assert offered["moving_layer"]["extra_electricity_kwh"] == 0
