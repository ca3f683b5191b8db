import math
import shlex

import pytest

from physics.hydraulics import flow_share, hand_valve_kv
from physics.radiator import output_w, required_nominal_w
from tests.physics.riser.test_riser import COLD_ROOMS_C, SECTIONS
from tests.support import FIXTURES, calc_json, run

COLD = "--t-outdoor-c", -23, "--t-supply-c", 95


def calculate(path, *options):
    return calc_json("riser", shlex.join(map(str, (path, *options))))


def write(tmp_path, text):
    path = tmp_path / "riser.csv"
    path.write_text(text)
    return path


def test_the_reference_riser():
    result = calculate(FIXTURES / "reference_riser.csv", *COLD)
    assert [floor["floor"] for floor in result["floors"]] == list(range(14, 0, -1))
    assert [floor["t_room_c"] for floor in result["floors"]] == pytest.approx(
        COLD_ROOMS_C, abs=0.05
    )
    assert [floor["required_sections"] for floor in result["floors"]] == SECTIONS.tolist()
    assert result["t_return_c"] == pytest.approx(69.44, abs=0.05)


def test_a_room_given_by_its_areas_and_a_flow_left_to_the_design(tmp_path):
    path = write(
        tmp_path,
        "floor,sections,room_area_m2,wall_area_m2,window_area_m2,flow_share\n1,9,20,10,2,1\n",
    )
    result = calculate(path, *COLD, "--wall-u", 1.0, "--window-u", 2.5)
    load_w = (10 * 1.0 + 2 * 2.5 + 0.34 * 3 * 20) * 43 - 10 * 20
    assert result["floors"][0]["load_w"] == pytest.approx(load_w)
    assert result["flow_kg_h"] == pytest.approx(3.6 * load_w / (4.187 * 25))


def test_zero_flow_solves(tmp_path):
    path = write(tmp_path, "floor,nominal_w,room_loss_w_k,gains_w,flow_kg_h\n1,1500,40,200,0\n")
    (floor,) = calculate(path, *COLD)["floors"]
    assert (floor["t_room_c"], floor["output_w"]) == pytest.approx((-18, 0), abs=1e-6)
    assert floor["required_sections"] is None


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        ("floor,sections\n1,9\n", COLD, 1, "room_loss_w_k"),
        ("floor,sections,room_area_m2,wall_area_m2\n1,9,20,10\n", COLD, 1, "--wall-u"),
        ("floor,sections,room_loss_w_k\n1,9,40\n3,9,40\n", COLD, 1, "floor 2"),
        ("riser_id,floor,sections,room_loss_w_k\na,1,9,40\nb,1,9,40\n", COLD, 1, "--riser-id"),
        ("floor,sections,room_loss_w_k\n1,9,40\n", (*COLD[:3], 400), 2, "20 to 150"),
    ],
)
def test_what_cannot_be_solved_is_named(tmp_path, text, options, status, message):
    outcome = run("calc", "riser", write(tmp_path, text), *options)
    assert outcome.exit_code == status
    assert message in outcome.stderr


AREAS = "floor,radiator,sections,room_area_m2,window_area_m2,feed\n"


def two_floors(tmp_path, feed, radiator="cast_iron"):
    rows = "".join(f"{floor},{radiator},{6 + floor},4,5,{feed}\n" for floor in (1, 2))
    return write(tmp_path, AREAS + rows)


def test_leaks_grow_down_the_stack_and_replace_the_exhaust_where_they_are_larger(tmp_path):
    ground, upper = calculate(two_floors(tmp_path, "bottom"), *COLD, "--window-u", 2.5)["floors"]
    outdoor_n_m3, indoor_n_m3 = 3463 / 250.15, 3463 / 293.15
    for floor, stack_m in ((ground, 1.5 * 2.8 + 1.5), (upper, 0.5 * 2.8 + 1.5)):
        pressure_pa = 0.55 * stack_m * (outdoor_n_m3 - indoor_n_m3) + 0.03 * outdoor_n_m3 * 4**2
        leaks_w_k = 6 * 5 * (pressure_pa / 10) ** (2 / 3) * 1005 / 3600
        assert floor["exhaust_m3_h"] == 12
        assert floor["infiltration_m3_h"] == pytest.approx(leaks_w_k / 0.34)
        assert floor["load_w"] == pytest.approx((12.5 + leaks_w_k) * 43 - 40)
    assert (ground["sections"], upper["sections"]) == pytest.approx((7, 8))


@pytest.mark.parametrize("feed", ["top", "bottom"])
def test_the_flow_share_comes_from_the_pipes_and_gravity_helps_from_the_top(tmp_path, feed):
    result = calculate(two_floors(tmp_path, feed), *COLD, "--window-u", 2.5)
    mean_load_w = sum(floor["load_w"] for floor in result["floors"]) / 2
    node = 25, 20, 20, 0.35, hand_valve_kv(20), result["flow_kg_h"]
    expected = flow_share(*node, radiator_output_w=mean_load_w if feed == "top" else 0)
    assert result["floors"][0]["flow_share"] == pytest.approx(expected)
    assert result["floors"][0]["floor"] == (2 if feed == "top" else 1)


@pytest.mark.parametrize("two_pipe", [False, True])
def test_a_convector_gives_its_output_at_its_own_flow(tmp_path, two_pipe):
    options = "--window-u", 2.5, *(["--two-pipe"] if two_pipe else [])
    result = calculate(two_floors(tmp_path, "top", "convector"), *COLD, *options)
    total_load_w = sum(floor["load_w"] for floor in result["floors"])
    for floor in result["floors"]:
        share = floor["load_w"] / total_load_w if two_pipe else floor["flow_share"]
        flow_kg_h = share * result["flow_kg_h"]
        section_w, water_w_k = 130 * (flow_kg_h / 360) ** 0.07, flow_kg_h * 4187 / 3600
        excess_k = floor["t_in_c"] - floor["t_room_c"]
        expected_w = output_w(floor["sections"] * section_w, 0.3, excess_k, water_w_k)
        assert floor["output_w"] == pytest.approx(expected_w)
    if two_pipe:
        needed_w = required_nominal_w(floor["load_w"], 0.3, 75.0, water_w_k)
        assert floor["required_sections"] == math.ceil(needed_w / section_w)
        assert (floor["t_in_c"], floor["flow_share"]) == (95, 1)


def test_the_defaults_are_the_documented_ones(tmp_path):
    call = two_floors(tmp_path, "top"), *COLD, "--window-u", 2.5
    spelt_out = (
        "--t-indoor-c 20 --design-drop-k 25 --leakage-kg-h-m2 6 --storey-m 2.8 "
        "--riser-diameter-mm 25 --bypass-diameter-mm 20 --connection-diameter-mm 20 "
        "--connection-length-m 0.35"
    )
    assert calculate(*call) == calculate(*call, *spelt_out.split())


@pytest.mark.parametrize(
    ("option", "value", "limits"),
    [
        ("--t-outdoor-c", 21, "-65 to 20 "),
        ("--t-indoor-c", 4, "5 to 30 "),
        ("--design-drop-k", 81, "2 to 80 "),
        ("--leakage-kg-h-m2", -1, " 0 to 50 "),
        ("--storey-m", 1.9, "2 to 7 "),
        ("--roof-u", 0.02, "0.03 to 7 "),
    ],
)
def test_a_value_just_outside_its_range_is_refused(option, value, limits):
    outcome = run("calc", "riser", FIXTURES / "reference_riser.csv", *COLD, option, value)
    assert outcome.exit_code == 2
    assert limits in outcome.stderr


def test_a_riser_is_picked_by_its_building_and_its_name(tmp_path):
    rows = "a,x,1,7,40\na,y,1,8,40\nb,x,1,9,40\nc,x,1,many,40\n"
    path = write(tmp_path, f"building_id,riser_id,floor,sections,room_loss_w_k\n{rows}")
    (floor,) = calculate(path, *COLD, "--building-id", "a", "--riser-id", "y")["floors"]
    assert floor["sections"] == pytest.approx(8)
    assert run("calc", "riser", path, *COLD, "--building-id", "a").stderr.endswith(
        "it has a / x, a / y\n"
    )
    assert "row 5, sections: " in run("calc", "riser", path, *COLD, "--building-id", "c").stderr
