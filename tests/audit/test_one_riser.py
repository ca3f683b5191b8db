from dataclasses import replace

import pytest
from pytest import approx

from audit.errors import InputError
from audit.one_riser import Conditions, solve_one_riser
from physics.hydraulics import flow_share
from physics.ranges import OutOfRangeError
from tests.estimated import riser, settings_with

USUAL = Conditions(
    t_outdoor_c=-25,
    t_supply_c=95,
    t_indoor_c=20,
    design_drop_k=25,
    two_pipe=False,
    u_w_m2k={"wall": 1.0, "window": None, "roof": None, "floor": None},
    leakage_kg_h_m2=6,
    storey_m=3,
    riser_diameter_mm=20,
    bypass_diameter_mm=15,
    connection_diameter_mm=20,
    connection_length_m=0.35,
    valve_kv=None,
)


def solved(rows, **conditions):
    return solve_one_riser(rows, replace(USUAL, **conditions), settings_with())


@pytest.mark.parametrize("conditions", [{"t_supply_c": 20}, {"t_supply_c": 25, "t_outdoor_c": 26}])
def test_the_supply_must_be_warmer_than_both_airs(conditions):
    with pytest.raises(OutOfRangeError, match="must be warmer"):
        solved(riser(room_loss_w_k=20), **conditions)


def test_a_riser_of_given_losses_is_top_fed_and_shows_no_air_and_no_pipes():
    result = solved(riser([1, 2], room_loss_w_k=20))
    assert (result["feed"], [floor["load_w"] for floor in result["floors"]]) == ("top", [900, 900])
    assert not {"pipe_w", "exhaust_m3_h", "infiltration_m3_h"} & result["floors"][0].keys()


def test_given_pipes_add_to_the_output_and_the_water_pays_for_both():
    result = solved(riser([1, 2], room_loss_w_k=20, pipe_w_k=2, flow_kg_h=100))
    assert all(floor["pipe_w"] > 0 for floor in result["floors"])
    output_w = sum(floor["output_w"] + floor["pipe_w"] for floor in result["floors"])
    assert result["output_w"] == approx(output_w)
    assert result["t_return_c"] == approx(95 - output_w / (100 * 4187 / 3600))


def test_a_given_loss_is_final_beside_a_room_that_is_given_by_its_areas():
    given = riser([2], room_loss_w_k=20, room_area_m2=10, roof_area_m2=10)
    upper, ground = solved(riser([1], room_area_m2=10, wall_area_m2=8) + given)["floors"]
    assert (upper["load_w"], upper["exhaust_m3_h"], upper["infiltration_m3_h"]) == (800, None, None)
    assert ground["load_w"] == approx((8 + 0.34 * 30) * 45 - 100)
    assert (ground["exhaust_m3_h"], ground["infiltration_m3_h"]) == (30, 0)


def test_the_floor_that_lacks_both_a_loss_and_an_area_is_named():
    with pytest.raises(InputError, match="floor 2 needs"):
        solved(riser([1], room_area_m2=10) + riser([2]) + riser([3], room_loss_w_k=20))


def test_a_room_that_its_gains_keep_warm_has_no_load():
    rows = riser([1], room_loss_w_k=20, gains_w=1000, flow_kg_h=100)
    assert solved(rows)["floors"][0]["load_w"] == 0


def test_a_given_valve_sets_the_flow_share_of_floors_that_have_none():
    cells = {"room_loss_w_k": 20, "flow_kg_h": 300, "feed": "bottom"}
    rows = riser([1], **cells) + riser([2], flow_share=0.6, **cells)
    shares = [floor["flow_share"] for floor in solved(rows, valve_kv=1.0)["floors"]]
    assert shares == approx([float(flow_share(20, 15, 20, 0.35, 1.0, 300)), 0.6])
