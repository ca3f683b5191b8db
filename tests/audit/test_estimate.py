import numpy as np
import pandas as pd
import pytest

import audit
from audit.detail.building import audit_building
from audit.sources import Request, Sources
from tests.support import FIXTURES, assess, blocks, settings_file, stock_audit

AS_NEW = {"typology": {"heating": {"output_share_by_year": [[0, 1.0]]}}}
ENVELOPE = {
    "wall_area_m2": 2000,
    "wall_u": 1.2,
    "window_area_m2": 500,
    "window_u": 2.6,
    "roof_area_m2": 800,
    "roof_u": 0.9,
    "floor_area_m2": 800,
    "floor_u": 0.5,
    "ceiling_height_m": 2.5,
    "air_changes_per_h": 0.7,
}
LOSS_W_K = 2000 * 1.2 + 500 * 2.6 + 800 * 0.9 + 800 * 0.5 + 0.34 * 0.7 * 3500 * 2.5
CLIMATE = {"t_design_c": -25, "heating_days": 200, "t_season_mean_c": -3}


def detail(changes, **request):
    sources = Sources(Request(blocks(changes), **request))
    (case,) = sources
    return audit_building(case, sources.settings)


def test_given_values_make_the_steady_balance_of_a_hand_calculation():
    gains = {"internal_gains_w_m2": 3, "solar_gains_kwh_m2": 8}
    (result,) = assess(ENVELOPE | CLIMATE | gains).results.to_dict("records")
    assert result["degree_days"] == 23 * 200
    assert result["heat_loss_w_k"] == pytest.approx(LOSS_W_K, abs=0.01)
    assert result["design_load_kw"] == pytest.approx((LOSS_W_K * 45 - 3 * 3500) / 1000, abs=0.01)
    expected_kwh_m2 = LOSS_W_K * 23 * 200 * 0.024 / 3500 - 3 * 200 * 0.024 - 8
    assert result["need_kwh_m2"] == pytest.approx(expected_kwh_m2, abs=0.01)


def test_every_value_knows_where_it_came_from():
    inputs = {row.name: row for row in detail({"wall_u": 0.77, "feed": "top"}).inputs}
    assert (inputs["wall_u"].value, inputs["wall_u"].origin) == (0.77, "given")
    assert (inputs["feed"].value, inputs["feed"].origin) == ("top", "given")
    assert (inputs["roof_u"].origin, inputs["t_design_c"].origin) == ("estimated", "station")
    assert "recuperator_area_m2" not in inputs


def test_floors_area_and_a_climate_are_enough():
    bare = pd.DataFrame([{"floors": floors, "area_m2": 500 * floors} for floors in (1, 5, 40)])
    results = audit.assess(bare, city="Kyiv", strict=True).results
    assert results["heat_kwh_m2"].between(40, 450).all()
    assert results["heat_kwh_m2"].is_monotonic_decreasing


def test_walls_are_better_in_colder_places_later_years_and_timber():
    variants = {}, {"city": "Якутск"}, {"year_built": 2015}, {"wall_material": "wood"}
    base, *others = stock_audit(*variants).facts.cohort.inputs.u_w_m2k["wall"]
    assert 0.9 < base < 1.6
    assert max(others) < base


def test_the_rooms_add_up_to_the_building():
    stock = stock_audit({}, {"area_m2": 160}).facts.cohort
    for name in ("wall", "window", "roof", "floor"):
        rooms_m2 = getattr(stock.blocks.rooms, f"{name}_m2")
        assert stock.blocks.total(rooms_m2) == pytest.approx(stock.inputs.area_of(name))
    assert stock.blocks.total(stock.blocks.rooms.area_m2) == pytest.approx([3500, 160])


@pytest.mark.parametrize("system", ["one_pipe", "one_pipe_no_bypass", "two_pipe"])
@pytest.mark.parametrize("feed", ["top", "bottom"])
def test_radiators_carry_the_design_load(system, feed):
    as_designed = {"window_u": 2.6, "air_changes_per_h": 0.66, "internal_gains_w_m2": 5.5}
    risers = {"system": system, "feed": feed, "balanced": True, "heat_node": "direct"}
    today = detail(risers | as_designed, config=AS_NEW).today
    middle, corner = today.risers
    inlets_c = [floor.t_in_c[0] for floor in middle.floors][:: -1 if feed == "top" else 1]
    assert inlets_c[0] == pytest.approx(95)
    assert (inlets_c[-1] == inlets_c[0]) if system == "two_pipe" else (np.diff(inlets_c) < 0).all()
    for floor, on_corner in zip(middle.floors, corner.floors, strict=True):
        assert floor.sections == pytest.approx(floor.required_sections, abs=0.5)
        assert floor.sections < on_corner.sections
        assert 19 < floor.t_room_c[0] < 24


def test_radiators_follow_a_given_wall_only_until_it_tells_of_later_insulation():
    """The wall of 1968 has 0.84 m²·K/W, so the limit is 1/(0.84 + 0.8) = 0.61 W/(m²·K)."""
    old, better, at_limit, insulated = stock_audit(
        {}, {"wall_u": 0.65}, {"wall_u": 0.6}, {"wall_u": 0.3}
    ).facts.cohort.blocks.rooms.nominal_w.sum(axis=(0, 1))
    assert old > better > at_limit == insulated


def test_the_draught_is_strongest_on_the_lowest_floors():
    floors = detail({"floors": 16, "area_m2": 6000}).today.risers[0].floors
    assert (np.diff([floor.infiltration_m3_h for floor in floors]) < 0).all()
    # Entrances and stairs add 0.1 changes an hour to a room of 17 m² and 2.5 m.
    for floor in floors:
        assert floor.exhaust_m3_h - floor.infiltration_m3_h == pytest.approx(0.1 * 17 * 2.5)


def test_the_flow_share_follows_the_node_unless_it_is_given():
    variants = {}, {"bypass_diameter_mm": 20}, {"valve_kv": 1.0}, {"flow_share": 0.21}
    usual, wide_bypass, tight_valve, given = stock_audit(*variants).facts.cohort.inputs.flow_share
    assert max(wide_bypass, tight_valve) < usual
    assert given == 0.21


def test_glycol_reaches_the_riser():
    water, glycol = (
        stock_audit({}, {"coolant": "ethylene_glycol"})
        .facts.today.state.output_w[:, 0, 0]
        .sum(axis=0)
    )
    assert 0.93 < glycol / water < 0.995


def test_a_users_own_emitter(tmp_path):
    text = (
        "[emitters.tube]\nsection_w = 100\nrating_excess_k = 50\nexponent_n = 0.25\nheight_m = 0.6"
    )
    floor = (
        detail({"radiator": "tube"}, config=settings_file(tmp_path, text)).today.risers[0].floors[0]
    )
    # The radiators of a block of 1968 give 83 % of their rating.
    assert floor.nominal_w == pytest.approx(0.83 * floor.sections * 100 * 1.4**1.25)


def test_the_reference_riser_replaces_the_generated_ones(tmp_path):
    risers = pd.read_csv(FIXTURES / "reference_riser.csv").assign(building_id="0", pipe_w_k=0)
    tower = {"floors": 14, "area_m2": 5200} | CLIMATE | {"t_design_c": -23, "heat_node": "direct"}
    apart = {"assumptions": {"neighbour_u_w_m2k": 0.0}}
    surveyed, generated = detail(tower, risers=risers, config=apart), detail(tower)
    (riser,) = surveyed.today.risers
    assert (riser.floors[-1].t_room_c[0], riser.floors[0].t_room_c[0]) == pytest.approx(
        (21.54, 20.41), abs=0.05
    )
    assert riser.t_return_c[0] == pytest.approx(69.44, abs=0.05)
    assert riser.count * (12 * 41.97 + 2 * 46.85) == pytest.approx(
        generated.result["heat_loss_w_k"]
    )


def test_a_survey_may_give_only_radiators_and_skip_the_ground_floor():
    risers = pd.DataFrame(
        {"building_id": "0", "riser_id": "a", "floor": [2, 3, 4, 5], "sections": [9, 9, 10, 17]}
    )
    partial = detail({}, risers=risers)
    assert [floor.floor for floor in partial.today.risers[0].floors] == [2, 3, 4, 5]
    assert 15 < partial.result["t_room_min_c"] < partial.result["t_room_max_c"]
    # Residents who air away the whole surplus hold every room at 24 °C or below.
    at_once = {"assumptions": {"airing_band_k": 0, "airing_m3_h_m2_k": 100}}
    assert detail({}, risers=risers, config=at_once).result["t_room_max_c"] < 24.1
    assert partial.result["heat_kwh"] == pytest.approx(detail({}).result["heat_kwh"], rel=0.15)


def test_a_blocked_riser_is_found():
    rooms = {"building_id": "0", "floor": [1, 2, 3, 4, 5], "sections": 9, "room_loss_w_k": 30}
    risers = pd.concat(
        pd.DataFrame(rooms | {"riser_id": name, "flow_kg_h": flow})
        for name, flow in (("a", 250), ("b", 0))
    )
    findings = assess({}, risers=risers).findings.set_index("rule")
    assert findings.loc["underheating", ["severity", "riser_id"]].tolist() == ["critical", "b"]
    assert findings.loc["undersized_radiators", "case"] == "starved"


def sample(floors, **columns):
    rooms = {
        "building_id": "0",
        "riser_id": "a",
        "floor": list(floors),
        "room_loss_w_k": 32,
        "gains_w": 150,
    }
    return pd.DataFrame(rooms | {"sections": 11, "flow_kg_h": 280} | columns)


@pytest.mark.parametrize(
    "risers",
    [
        sample(range(1, 5)),
        sample(range(2, 6)),
        sample(range(1, 6), room_loss_w_k=None, room_area_m2=16, wall_area_m2=22, sections=16),
    ],
    ids=["no top floor", "no ground floor", "gable"],
)
def test_a_sample_has_the_areas_that_are_paid_for(risers):
    stock = stock_audit({}, risers=risers).facts.cohort
    for name in ("wall", "window", "roof", "floor"):
        modelled_m2 = stock.blocks.total(getattr(stock.blocks.rooms, f"{name}_m2"))
        assert modelled_m2 == pytest.approx(stock.inputs.area_of(name), rel=0.03)
    assert stock.inputs.radiators == stock_audit({}).facts.cohort.inputs.radiators


def test_a_whole_survey_is_the_building():
    risers = sample(range(1, 6), room_loss_w_k=None, room_area_m2=17, wall_area_m2=10, count=40)
    whole = detail({}, risers=risers)
    quantities = {row["measure"]: row["quantity"] for row in whole.measures}
    assert whole.today.risers[0].count == 40
    assert (quantities["walls"], quantities["trv"]) == pytest.approx((40 * 5 * 10, 40 * 5))


@pytest.mark.parametrize("odd", [sample(range(2, 6)), sample(range(1, 6), flow_kg_h=0)])
def test_a_missing_floor_or_a_blocked_riser_does_not_drive_the_substation(odd):
    usual = sample(range(1, 6), count=40)
    both = pd.concat([usual, odd.assign(riser_id="b", count=1)])
    alone_c, together_c = (
        detail({"control": "weather"}, risers=one).today.t_supply_c for one in (usual, both)
    )
    # A dead riser's rooms still draw heat from their neighbours: a fortieth of the building's.
    assert together_c == pytest.approx(alone_c, abs=1.5)


def test_a_flow_share_of_one_is_a_riser_without_bypasses():
    tables = assess(
        {"control": "trv", "flow_share": 1}, {"control": "trv", "system": "one_pipe_no_bypass"}
    )
    assert tables.results["heat_kwh"].nunique() == 1
    assert tables.findings.query("rule == 'valves_without_bypass'")["building_id"].tolist() == [
        "0",
        "1",
    ]


def test_a_single_storey_keeps_its_bypasses():
    findings = assess({"floors": 1, "area_m2": 120, "control": "trv"}).findings
    assert "valves_without_bypass" not in findings["rule"].tolist()


def test_an_estimate_that_the_survey_replaces_is_not_listed():
    replaced = {"flow_share", "internal_gains_w_m2", "solar_gains_kwh_m2"}
    partly, wholly = (
        {one.name for one in detail({}, risers=sample(range(1, 6), **columns)).inputs}
        for columns in ({"gains_w": None}, {"flow_share": 0.4})
    )
    assert replaced <= partly
    assert not replaced & wholly
