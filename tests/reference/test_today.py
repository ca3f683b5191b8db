"""Each building as it stands, against the oracle."""

import pytest
from pytest import approx

from physics import hydraulics
from physics.year import simulate
from tests.reference.buildings import (
    CONVERGED,
    PIPES_UNKNOWN,
    PLACE,
    ROUNDS,
    ROWS,
    after_works,
    assert_bill,
    assert_rooms_and_return,
    assert_years,
    assess,
    assessed,
    heat_tolerance_kwh,
    rows_of,
    worked_out,
)
from tests.reference.oracle import MONEY, WORKS
from tests.reference.oracle.design import designed
from tests.reference.oracle.estimates import estimated
from tests.reference.oracle.money import KWH_PER_GCAL
from tests.reference.oracle.packages import Retrofit
from tests.reference.oracle.works import ORDER, bills
from tests.reference.oracle.year import year


@pytest.mark.parametrize("name", ROWS)
def test_loss_load_need_heat_and_rooms(name):
    result, retrofit = rows_of(assessed().results, name)[name], worked_out(name)
    block, today = retrofit.block, retrofit.year()
    assert result["flats"] == block.flats
    assert result["degree_days"] == approx(block.degree_days, abs=0.5)
    assert result["heat_loss_w_k"] == approx(today.heat_loss_w_k, abs=0.06)
    assert result["design_load_kw"] == approx(today.design_load_kw, abs=0.006)
    assert result["need_kwh_m2"] == approx(today.need_kwh / block.area_m2, abs=0.07)
    assert result["heat_kwh"] == approx(today.heat_kwh, abs=heat_tolerance_kwh(retrofit))
    assert result["heat_kwh_m2"] == approx(result["heat_kwh"] / block.area_m2, abs=0.06)
    assert result["hot_water_kwh"] == approx(today.hot_water_kwh, abs=0.6)
    assert result["common_electricity_kwh"] == approx(today.electricity_kwh, abs=2)
    price_kwh = block.heat_price / KWH_PER_GCAL
    assert result["heat_cost"] == approx(result["heat_kwh"] * price_kwh, abs=0.6)
    power = result["common_electricity_kwh"] * MONEY["electricity_price_kwh"]
    heat = (result["heat_kwh"] + result["hot_water_kwh"]) * price_kwh
    assert result["bill"] == approx(heat + power, abs=0.6)
    assert_rooms_and_return(result, retrofit)


def test_the_oracle_agrees_with_a_pencil_on_the_reference_building():
    # 480 m² on the ground is 12 m by 40 m, and three storeys of 2.8 m stand on 104 m of outline.
    block = estimated(ROWS["reference"])
    assert (block.window_area_m2, block.roof_area_m2) == approx((180, 480))
    assert block.wall_area_m2 == approx(104 * 8.4 - 180)
    # R = 44/(8.7·6) = 0.843 against a norm of 3.049 at 4,712 degree days: 116 mm, so 120.
    walls = worked_out("reference").bills["walls"]
    assert walls["thickness_mm"] == 120
    assert walls["cost"] == approx(1.1 * 1.08 * (2000 + 693.6 * (50 + 1.6 * 12 + 9)))


KYIV = {"city": "Kyiv", "area_m2": 1200, "floors": 3}
KYIV_CLIMATE = {"t_design_c": -22, "t_season_mean_c": -0.1, "heating_days": 176}
ERAS = {f"{year}": KYIV | {"year_built": year} for year in (1979, 1980, 1995, 2008, 2015, 2023)}
HEIGHTS = {f"{n} floors": PLACE | {"floors": n, "area_m2": 600 * n} for n in (2, 6, 17)}


def test_ukrainian_eras_and_undated_heights():
    tables = assess(ERAS | HEIGHTS)
    only_for_heat = {"flow_share": 0.5, "connection_length_m": 0.3, "solar_gains_kwh_m2": 0}
    for name, row in (ERAS | HEIGHTS).items():
        climate, standard = (KYIV_CLIMATE, "dbn") if name in ERAS else ({}, "sp50")
        block = designed(row | climate | only_for_heat, standard)
        load_kw = rows_of(tables.results, name)[name]["design_load_kw"]
        assert load_kw == approx(year(block).design_load_kw, abs=0.006), name
        offered = rows_of(tables.measures, name, "measure")
        for measure, bill in bills(block).items():
            assert_bill(offered[measure], bill)


@pytest.mark.parametrize(
    ("city", "standard"), [("Tallinn", "ee"), ("Riga", "lv"), ("Vilnius", "lt")]
)
def test_baltic_eras_and_boilers(city, standard):
    row = ROWS["reference"] | {"city": city, "solar_gains_kwh_m2": 10}
    rows = {f"{year}": row | {"year_built": year} for year in (1965, 1997, 2003, 2016)}
    rows["boiler"] = row | {"heat_source": "steel_boiler"}
    tables = assess(rows)
    for name, row in rows.items():
        result, retrofit = rows_of(tables.results, name)[name], Retrofit(designed(row, standard))
        today = retrofit.year()
        assert result["design_load_kw"] == approx(today.design_load_kw, abs=0.006), name
        assert result["heat_kwh"] == approx(today.heat_kwh, abs=heat_tolerance_kwh(retrofit)), name
        offered = rows_of(tables.measures, name, "measure")
        assert [measure for measure in offered if measure in ORDER] == list(retrofit.bills), name
        for measure, bill in retrofit.bills.items():
            assert_bill(offered[measure], bill)


def test_the_heated_area_from_a_total_and_the_premises_agrees_with_a_pencil():
    # With stairs, 1,000 m² of premises are 1,220 m², or 1,132 m² in a walk-up. Up to 1,320 m²
    # may be heated. Past that, a total holds a basement as large as one floor.
    heated_m2 = {
        5: {1000: 1220, 1020: 1180, 1100: 1132, 1200: 1200, 1340: 1280, 1440: 1200, 1600: 1320},
        9: {1100: 1220, 1300: 1300, 1340: 1280, 1400: 1260, 1600: 1320},
    }
    rows = {
        f"{floors} floors, {total}": PLACE
        | {"floors": floors, "total_area_m2": total, "premises_area_m2": 1000}
        for floors, by_total in heated_m2.items()
        for total in by_total
    }
    expected = [m2 for by_total in heated_m2.values() for m2 in by_total.values()]
    assert assess(rows).results["area_m2"].tolist() == approx(expected)


def hydraulic_shares(block, flow_kg_h, mean_load_w):
    """As designed and today: docs/methods/estimates.md, with the product's own hydraulics."""
    given = {"bypass_diameter_mm": 15 if block.floors < 10 else 20} | vars(block)

    def share(kv):
        pipes = block.riser_diameter_mm, given["bypass_diameter_mm"], 20, block.connection_length_m
        height_m = 0.5 if block.radiator == "cast_iron" else 0.25
        sinking_w = mean_load_w if block.feed == "top" else 0
        found = hydraulics.flow_share(*pipes, kv, flow_kg_h, height_m, radiator_output_w=sinking_w)
        return min(float(found), 0.95)

    by_hand = share(hydraulics.hand_valve_kv(20))
    valved = share(given.get("valve_kv", hydraulics.thermostatic_valve_kv(20, wide_open=True)))
    if block.modern or "valve_kv" in given:
        return valved, valved
    if not block.valves:
        return by_hand, by_hand
    if "bypass_diameter_mm" in block.given:
        return by_hand, valved
    return by_hand, min(by_hand, WORKS["most_valved_flow_share"])


def test_flow_shares_that_follow_from_the_pipes():
    variants = [
        {},
        {"feed": "bottom"},
        {"floors": 1, "area_m2": 400},
        {"control": "trv"},
        {"control": "trv", "bypass_diameter_mm": 20},
        {"valve_kv": 1.5},
        {"year_built": 2015, "control": "trv", "residual_stop": True},
    ]
    for row in (PIPES_UNKNOWN | changes for changes in variants):
        block = designed(row, "sp50", hydraulic_shares)
        within = CONVERGED["valves" if block.valves else "open"]
        assert_years(simulate(after_works(row, [()]), ROUNDS), year(block), within, label=row)
