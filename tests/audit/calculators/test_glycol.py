from functools import partial

import pytest

from physics.glycol_system import assess_glycol
from tests import support

run = partial(support.calc, "glycol")
calculate = partial(support.calc_json, "glycol")


@pytest.mark.parametrize(("fluid", "film_ratio"), [("ethylene", 0.558), ("propylene", 0.486)])
def test_the_librarys_mixtures(fluid, film_ratio):
    result = calculate(f"--fluid {fluid} --freeze-c -30 --temperature-c 80")
    assert result["film_ratio"] == pytest.approx(film_ratio, rel=0.01)
    assert "verdict" not in result


def test_the_published_case_from_its_data_sheet():
    result = calculate(
        "--data-sheet 1029 3680 0.469 1.351 "
        "--boiler flow_through_boiler --boiler-kw 35 --wetted-area-m2 0.12"
    )
    names = ["film_ratio", "flow_ratio", "friction_ratio", "speed_ratio", "wall_glycol_c"]
    assert [result[name] for name in names] == pytest.approx([0.488, 1.08, 1.54, 2.45, 178], 0.01)
    assert (result["verdict"], result["above_breakdown"]) == ("unsuitable", True)


def test_a_slow_riser_is_laminar():
    result = calculate("--speed-m-s 0.01")
    assert result["riser_regime"] == "laminar"
    assert result["riser_friction_ratio"] > result["friction_ratio"]


def test_frost_check():
    assert calculate("--freeze-c -20 --t-design-c -23")["freezes_at_design"] is True
    assert calculate("--freeze-c -30 --t-design-c -23")["freezes_at_design"] is False


def test_extrapolation_is_asked_for_and_shown():
    assert "0 to 100 °C" in run("--temperature-c 120").stderr
    assert calculate("--temperature-c 120 --extrapolate")["extrapolated"] is True


def test_the_table_and_the_help():
    assert "wall_by_load" in run("--boiler steel_boiler").stdout
    assert "heataudit calc glycol --" in run("--help").stdout


@pytest.mark.parametrize(
    ("option", "named"),
    [
        ("--freeze-c -70", "-50 to 0 °C"),
        ("--freeze-c nan", "-50 to 0 °C"),
        ("--temperature-c inf", "0 to 100 °C"),
        ("--speed-m-s 0", "m/s"),
        ("--bore-mm nan", "bore"),
        ("--volume-l inf", "volume"),
        ("--t-design-c nan", "design temperature"),
        ("--data-sheet 1029 3.68 0.469 1.351", "heat capacity"),
        ("--boiler steel_boiler --boiler-kw 500", "--wetted-area-m2"),
    ],
)
def test_bad_input_is_a_wrong_call(option, named):
    result = run(option)
    assert result.exit_code == 2
    assert named in result.stderr


def test_the_defaults_are_the_documented_ones():
    spelt_out = "--freeze-c -30 --temperature-c 80 --speed-m-s 0.3 --bore-mm 21.2 --volume-l 1000"
    result = calculate("")
    assert result == calculate(spelt_out)
    in_python = assess_glycol("ethylene", -30, None, None, None, 80, 80, 1000)
    assert result["riser_film_ratio"] == pytest.approx(in_python.riser_film_ratio)


def test_a_cool_wall_is_below_the_breakdown():
    result = calculate("--boiler cast_iron_boiler")
    assert (result["breakdown_c"], result["above_breakdown"]) == (150, False)


def test_frost_and_the_boilers_wall_are_told_of_only_when_asked_for():
    asked = {"freezes_at_design", "above_breakdown", "wall_by_load", "wall_glycol_c"}
    assert asked.isdisjoint(calculate(""))
    assert calculate("--freeze-c -30 --t-design-c -30")["freezes_at_design"] is False


@pytest.mark.parametrize(("t_design_c", "status"), [(-71, 2), (-70, 0), (20, 0), (21, 2)])
def test_the_design_temperature_has_the_range_of_the_weather(t_design_c, status):
    assert run(f"--t-design-c {t_design_c} --json").exit_code == status
