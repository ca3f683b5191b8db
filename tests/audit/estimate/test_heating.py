import numpy as np
import pytest
from pytest import approx

from audit.estimate import heating
from physics.hydraulics import hand_valve_kv, thermostatic_valve_kv
from tests.estimated import described, settings_with

BOILER = {"heat_source": "steel_boiler"}


@pytest.mark.parametrize(
    ("cells", "control", "has_valves", "is_kept_up"),
    [
        ({"year_built": 2004}, "none", False, False),
        ({"year_built": 2005}, "weather", False, False),
        ({"year_built": 2011}, "weather", False, False),
        ({"year_built": 2012}, "weather_trv", True, True),
        ({"year_built": 2012, "heat_node": "elevator"}, "trv", True, True),
        ({"year_built": 2012, "control": "none"}, "none", False, True),
        ({"heat_node": "substation"}, "weather", False, False),
        ({"heat_source": "individual"}, "weather_trv", True, True),
        ({"control": "trv"}, "trv", True, False),
    ],
)
def test_controls_balancing_and_insulated_mains_follow_the_year(
    cells, control, has_valves, is_kept_up
):
    inputs = described(**cells)
    assert (inputs.control[0], inputs.has_valves[0]) == (control, has_valves)
    assert (inputs.balanced[0], inputs.mains_insulated[0]) == (is_kept_up, is_kept_up)


@pytest.mark.parametrize(
    ("cells", "control"),
    [({}, "weather"), (BOILER, "none"), (BOILER | {"year_built": 2005}, "weather")],
)
def test_where_all_blocks_got_substations_an_old_boiler_still_has_no_control(cells, control):
    baltic = settings_with({"heating": {"substations_from_year": 0}})
    assert described(baltic, **cells).control == control


@pytest.mark.parametrize("flag", ["balanced", "mains_insulated", "residual_stop"])
def test_a_given_yes_or_no_wins_over_the_year(flag):
    assert getattr(described(**{flag: True}), flag)
    assert not getattr(described(year_built=2015, **{flag: False}), flag)


@pytest.mark.parametrize(
    ("cells", "name", "expected"),
    [
        ({}, "system", "one_pipe"),
        ({"heat_source": "individual"}, "system", "two_pipe"),
        ({"attic": "none"}, "feed", "bottom"),
        ({"attic": "cold"}, "feed", "top"),
        ({"year_built": 2000}, "radiator", "cast_iron"),
        ({"year_built": 2001}, "radiator", "steel_panel_12"),
        ({"radiator": "convector"}, "radiator_height_m", 0.1),
        ({}, "residual_stop", False),
        ({}, "coolant", "water"),
        ({"coolant_freeze_c": 0}, "coolant", "water"),
        ({"coolant_freeze_c": -0.5}, "coolant", "ethylene_glycol"),
        ({}, "mains_m", 2 * 164),
        ({"floors": 1, "area_m2": 250}, "mains_m", 80 / 2),
        ({"heat_source": "individual"}, "mains_m", 0),
        ({}, "valve_kv", hand_valve_kv(20)),
        ({"control": "trv"}, "valve_kv", thermostatic_valve_kv(20, wide_open=True)),
    ],
)
def test_the_usual_pipes_radiators_and_coolant(cells, name, expected):
    assert getattr(described(**cells), name).item() == approx(expected)


@pytest.mark.parametrize(
    ("cells", "supply_c", "return_c"),
    [
        ({}, 95, 70),
        # The return's excess over the room is two thirds of the supply's.
        ({"t_supply_design_c": 80}, 80, 60),
        ({"t_return_design_c": 60}, 80, 60),
        ({"t_supply_design_c": 105}, 105, 70),
        ({"t_return_design_c": 80}, 105, 80),
        ({"t_network_design_c": 80}, 80, 60),
        ({"t_network_design_c": 130}, 95, 70),
        ({"t_network_design_c": 90, "t_return_design_c": 50}, 90, 50),
        ({"t_network_design_c": 100, "t_return_design_c": 50}, 65, 50),
        ({"t_network_design_c": 100, "t_return_design_c": 90}, 100, 90),
        ({"t_network_design_c": 70, "t_return_design_c": 70}, 72, 70),
        ({"heat_node": "direct"}, 95, 70),
        ({"heat_node": "direct", "t_network_design_c": 130}, 130, 70),
        ({"heat_node": "direct", "t_network_design_c": 180}, 150, 70),
    ],
)
def test_the_risers_design_temperatures(cells, supply_c, return_c):
    inputs = described(**cells)
    assert (inputs.t_supply_design_c[0], inputs.t_return_design_c[0]) == approx(
        (supply_c, return_c)
    )


@pytest.fixture
def glycol_of(monkeypatch):
    """Return what is asked of the glycol method for a boiler of 200 kW, by the building."""
    monkeypatch.setattr(heating, "assess_glycol", lambda *mix, **system: {"mix": mix} | system)
    return lambda **cells: heating.glycol_systems(
        described(**cells), np.array([200.0]), settings_with()
    )


def test_water_is_not_assessed_and_glycol_on_a_network_has_no_boiler(glycol_of):
    assert glycol_of(**BOILER) == {}
    asked = glycol_of(coolant="propylene_glycol", coolant_density_kg_m3=1040)[0]
    assert (asked["mix"], asked["system_volume_l"]) == (("propylene", -30), 15 * 200)
    assert {asked[name] for name in ("boiler", "boiler_kw", "wetted_area_m2", "data_sheet")} == {
        None
    }


def test_a_boilers_figures_and_a_whole_data_sheet_reach_the_method_in_si_units(glycol_of):
    asked = glycol_of(
        **BOILER,
        boiler_kw=150,
        boiler_wetted_area_m2=6,
        coolant_freeze_c=-20,
        coolant_density_kg_m3=1040,
        coolant_heat_capacity_j_kg_k=3600,
        coolant_conductivity_w_m_k=0.4,
        coolant_viscosity_mm2_s=1.2,
    )[0]
    assert (asked["mix"], asked["boiler"]) == (("ethylene", -20), "steel_boiler")
    assert (asked["boiler_kw"], asked["wetted_area_m2"]) == (150, 6)
    assert asked["data_sheet"] == heating.Properties(1040, 3600, 0.4, approx(1.2e-6))
