from functools import partial

import pytest

from audit.materials import materials
from tests import support

REFERENCE = "--r-inner 1.0 --r-outer 0.35"


invoke = partial(support.calc, "wall")
calc = partial(support.calc_json, "wall")


def test_reference_case_and_its_schedule():
    result = calc(f"{REFERENCE} --r-required 3.3 --t-indoor-c 20 --t-outdoor-c -22 --t-supply-c 18")
    found = [result[key] for key in ("t_layer_c", "heat_w_m2", "air_m3_h_m2")]
    assert found == pytest.approx([7.27, 70.9, 19.4], rel=0.01)
    assert [row["t_outdoor_c"] for row in result["schedule"]] == [-22, -20, -15, -10, -5, 0, 5, 8]
    assert result["schedule"][0]["air_m3_h_m2"] == result["air_m3_h_m2"]


@pytest.mark.parametrize(
    ("options", "status", "air"),
    [("--r-required 1.2", "complies", 0), ("--t-supply-c 5", "supply_too_cold", None)],
)
def test_degenerate_cases(options, status, air):
    result = calc(f"{REFERENCE} {options}")
    assert (result["status"], result["air_m3_h_m2"]) == (status, air)


def test_a_solid_wall_from_the_table_and_a_given_conductivity():
    result = calc("--layer clay_brick:0.51 --layer 0,04:0,05 --condition A")
    resistance = 1 / 8.7 + 0.51 / 0.7 + 1.25 + 1 / 23
    assert result["r_wall_m2k_w"] == pytest.approx(resistance)
    assert result["r_missing_m2k_w"] == pytest.approx(3.3 - resistance)
    assert result["profile"][0]["t_inner_c"] == pytest.approx(20 - 42 / resistance / 8.7)
    assert (result["status"], result["inner_surface_wet"]) == ("below_norm", False)


def test_a_bare_concrete_wall_is_wet_inside():
    assert calc("--layer reinforced_concrete:0.2")["inner_surface_wet"] is True


def test_layers_round_the_air_give_the_rooms_side_of_a_compliant_wall():
    result = calc("--layer 0.5:0.4 --layer air --layer 0.05:0.02")
    assert result["r_inner_m2k_w"] == pytest.approx(1 / 8.7 + 0.8 + 1 / 10.8)
    assert result["r_outer_m2k_w"] == pytest.approx(1 / 10.8 + 0.4 + 1 / 23)
    assert result["profile"][0]["t_inner_c"] == pytest.approx(20 - 42 / 3.3 / 8.7)


def test_the_exhaust_at_hand():
    result = calc(f"{REFERENCE} --exhaust-m3-h-m2 2")
    assert 1.35 < result["r_effective_m2k_w"] < 3.3
    assert result["room_loss_w_m2"] < result["still_loss_w_m2"] < result["outer_loss_w_m2"]
    assert result["t_surface_min_c"] < 0
    assert (result["condenses"], result["freezes"]) == (True, True)


def test_an_onset_below_any_weather_is_left_out():
    result = calc("--r-inner 0.3 --r-outer 5 --exhaust-m3-h-m2 20")
    assert (result["freezes"], result["freezing_onset_c"]) == (False, None)


def test_every_material_is_listed_with_a_source_and_is_no_better_damp():
    listed = invoke("--list-materials").stdout
    for name, material in materials().items():
        assert name in listed
        assert material.source
        assert 0.02 < material.conductivity_a_w_mk <= material.conductivity_b_w_mk < 3


def test_the_examples_in_the_help_run():
    lines = invoke("--help").stdout.splitlines()
    examples = [line.split("calc wall ")[1] for line in lines if "calc wall --" in line]
    assert len(examples) == 3
    for options in examples:
        assert "r_wall_m2k_w" in invoke(options).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--r-inner 1", "either"),
        (f"{REFERENCE} --layer eps:0.1", "either"),
        (f"{REFERENCE} --t-supply-c nan", "finite"),
        (f"{REFERENCE} --r-required 0", "0.01 to 100"),
        (f"{REFERENCE} --t-outdoor-c 30", "indoor minus outdoor"),
        ("--layer brick:0.5", "clay_brick"),
        ("--layer eps", "MATERIAL:METRES"),
        ("--layer eps:100", "0 to 3 m"),
        ("--layer nan:0.1", "conductivity"),
        ("--layer eps:0.1 --layer air", "each side"),
        ("--layer air:0.05", "no thickness"),
        ("--layer eps:0.1 --exhaust-m3-h-m2 2", "needs a moving layer"),
    ],
)
def test_a_wrong_call_is_explained(options, message):
    result = invoke(options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_defaults_are_the_documented_ones():
    wall = f"{REFERENCE} --exhaust-m3-h-m2 2"
    spelt_out = "--r-required 3.3 --t-indoor-c 20 --t-outdoor-c -22 --t-supply-c 18 --rh-percent 50"
    assert calc(wall) == calc(f"{wall} {spelt_out}")


def test_losses_are_the_difference_over_the_resistance():
    moving = calc(REFERENCE)
    assert (moving["r_wall_m2k_w"], moving["still_loss_w_m2"]) == pytest.approx((1.35, 42 / 1.35))
    solid = calc("--layer 0.04:0.2")
    assert solid["room_loss_w_m2"] == pytest.approx(42 / (1 / 8.7 + 5 + 1 / 23))
    assert (solid["status"], solid["r_missing_m2k_w"]) == ("complies", 0)


def test_the_schedule_steps_by_five_from_any_cold_and_stays_below_the_room():
    schedule = calc(f"{REFERENCE} --t-outdoor-c -60 --t-indoor-c 5 --t-supply-c 5")["schedule"]
    assert [row["t_outdoor_c"] for row in schedule] == list(range(-60, 5, 5))


def test_materials_are_damp_unless_said_otherwise_in_either_case():
    for option, conductivity_w_mk in (("", 0.81), ("--condition a", 0.70)):
        (layer,) = calc(f"--layer clay_brick:0.51 {option}")["profile"]
        assert layer["r_m2k_w"] == pytest.approx(0.51 / conductivity_w_mk)


def test_the_outer_leaf_runs_from_the_moving_layer_to_the_outdoors():
    result = calc("--layer 0.5:0.4 --layer air --layer 0.05:0.02")
    flow_w_m2 = (result["t_layer_c"] + 22) / (1 / 10.8 + 0.4 + 1 / 23)
    assert result["profile"][1]["t_outer_c"] == pytest.approx(-22 + flow_w_m2 / 23)
    assert (result["status"], "condenses" in result) == ("needs_air", False)


def test_mild_weather_neither_wets_nor_freezes_the_layer():
    result = calc(f"{REFERENCE} --exhaust-m3-h-m2 2 --t-outdoor-c 15")
    assert (result["condenses"], result["freezes"]) == (False, False)
    assert result["freezing_onset_c"] < result["condensation_onset_c"] < 15
