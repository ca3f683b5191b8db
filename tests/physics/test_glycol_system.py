import json
from dataclasses import asdict, astuple

import fluids
import numpy as np
import psychrolib
import pytest

from physics.coolants.boiler import BREAKDOWN_C
from physics.coolants.properties import Properties, properties
from physics.glycol_system import assess_glycol
from physics.ranges import OutOfRangeError

SHEET = Properties(1029, 3680, 0.469, 1.351e-6)


def assess(**changes):
    system = {
        "fluid": "ethylene",
        "freeze_c": -30,
        "boiler": None,
        "boiler_kw": None,
        "wetted_area_m2": None,
        "t_supply_c": 95,
        "t_return_c": 70,
        "system_volume_l": 1000,
        "data_sheet": None,
    }
    return assess_glycol(**system | changes)


def test_the_published_case_from_end_to_end():
    result = assess(boiler="flow_through_boiler", t_supply_c=80, t_return_c=80, data_sheet=SHEET)
    ratios = (result.film_ratio, result.flow_ratio, result.friction_ratio, result.speed_ratio)
    assert ratios == pytest.approx((0.488, 1.08, 1.54, 2.45), rel=0.01)
    assert (result.wall_water_c, result.wall_glycol_c) == pytest.approx((128, 178), rel=0.01)
    assert result.wall_water_c < BREAKDOWN_C < result.wall_glycol_c
    assert result.expansion_water_l == pytest.approx(1000 * (998 / 972 - 1), rel=0.02)
    assert result.expansion_glycol_l > result.expansion_water_l


@pytest.mark.parametrize(
    ("boiler", "verdict", "regime"),
    [
        ("flow_through_boiler", "unsuitable", "turbulent"),
        ("cast_iron_boiler", "slow_start_only", "free_convection"),
        ("steel_boiler", "local_overheating_risk", "free_convection"),
    ],
)
def test_each_boiler_has_its_verdict_and_a_rising_curve(boiler, verdict, regime):
    result = assess(boiler=boiler)
    assert (result.verdict, result.regime) == (verdict, regime)
    assert result.wall_curve[0] == (0, 95, 95)
    assert result.wall_curve[-1] == (1, result.wall_water_c, result.wall_glycol_c)
    assert (np.diff(result.wall_curve, axis=0) > 0).all()
    assert result.wall_glycol_c > result.wall_water_c


def test_a_flow_through_boiler_is_unsuitable_even_with_a_cool_wall():
    result = assess(boiler="flow_through_boiler", boiler_kw=10, wetted_area_m2=1)
    assert result.wall_glycol_c < BREAKDOWN_C
    assert result.verdict == "unsuitable"


def test_without_a_boiler_there_is_no_wall():
    result = assess()
    assert (result.verdict, result.regime, result.wall_glycol_c) == (None, None, None)
    assert result.wall_curve == ()


@pytest.mark.parametrize("fluid", ["ethylene", "propylene"])
@pytest.mark.parametrize("freeze_c", [-50, -5])
@pytest.mark.parametrize(("t_supply_c", "t_return_c"), [(45, 35), (105, 70), (130, 120)])
def test_results_are_plain_and_sensible_over_the_range(fluid, freeze_c, t_supply_c, t_return_c):
    temperatures = {"t_supply_c": t_supply_c, "t_return_c": t_return_c}
    result = assess(fluid=fluid, freeze_c=freeze_c, boiler="steel_boiler", **temperatures)
    fields = asdict(result)
    assert {type(value) for value in fields.values()} == {float, bool, str, tuple}
    assert "NaN" not in json.dumps(fields)
    assert result.film_ratio < 1 < result.friction_ratio < result.cold_start_ratio
    assert result.extrapolated == (t_supply_c > 100)


@pytest.mark.parametrize(
    "changes",
    [
        {"t_supply_c": 150},
        {"t_return_c": 96},
        {"system_volume_l": -1},
        {"boiler": "steel_boiler", "boiler_kw": 500, "wetted_area_m2": 0},
        {"boiler": "steel_boiler", "boiler_kw": 500, "wetted_area_m2": 0.12},
    ],
)
def test_impossible_systems_are_refused(changes):
    with pytest.raises(OutOfRangeError):
        assess(**changes)


def pumped_film_w_m2k(coolant, speed_m_s, bore_m):
    """The table of regimes in docs/methods/glycol.md."""
    density, heat_capacity, conductivity, viscosity = astuple(coolant)
    prandtl = viscosity * density * heat_capacity / conductivity
    reynolds = speed_m_s * bore_m / viscosity
    laminar = max(4.364, 1.953 * (min(reynolds, 2300) * prandtl / 50) ** (1 / 3))
    turbulent = 0.021 * max(reynolds, 1e4) ** 0.8 * prandtl**0.43
    return np.interp(reynolds, [2300, 1e4], [laminar, turbulent]) * conductivity / bore_m


def friction_head(coolant, speed_m_s, bore_m):
    reynolds = float(speed_m_s * bore_m / coolant.viscosity_m2_s)
    return max(64 / reynolds, fluids.Alshul_1952(reynolds, 0.2e-3 / bore_m)) * speed_m_s**2


@pytest.mark.parametrize(
    ("riser", "regime"),
    [
        ({}, "transitional"),
        ({"riser_speed_m_s": 0.002}, "laminar"),
        ({"riser_speed_m_s": 0.07}, "laminar"),
        ({"riser_speed_m_s": 0.1}, "transitional"),
        ({"riser_speed_m_s": 0.37}, "turbulent"),
    ],
)
def test_the_riser_is_compared_at_the_mean_temperature_in_its_own_regime(riser, regime):
    result, speed_m_s = assess(**riser), riser.get("riser_speed_m_s", 0.3)
    water = properties("water", 82.5)
    cold, warm, hot = (properties("ethylene", t_c, -30) for t_c in (20, 82.5, 95))
    flow_ratio = water.heat_capacity_j_m3_k / warm.heat_capacity_j_m3_k
    film_w_m2k, water_w_m2k = (
        pumped_film_w_m2k(coolant, speed_m_s, 0.0212) for coolant in (warm, water)
    )
    water_head = friction_head(water, speed_m_s, 0.0212)
    expected = {
        "riser_film_ratio": film_w_m2k / water_w_m2k,
        "riser_friction_ratio": friction_head(warm, flow_ratio * speed_m_s, 0.0212) / water_head,
        "riser_cold_start_ratio": friction_head(cold, flow_ratio * speed_m_s, 0.0212) / water_head,
        "cold_start_ratio": flow_ratio**1.774
        * (cold.viscosity_m2_s / water.viscosity_m2_s) ** 0.226,
        "radiator_output_ratio": 1 / (0.98 + 0.02 / result.film_ratio),
        "expansion_glycol_l": 1000 * (cold.density_kg_m3 / hot.density_kg_m3 - 1),
    }
    assert {name: getattr(result, name) for name in expected} == pytest.approx(expected)
    assert result.riser_regime == regime


@pytest.mark.parametrize(
    ("boiler", "flux_w_m2"), [("cast_iron_boiler", 2 * 25e3), ("steel_boiler", 2 * 40e3)]
)
def test_a_large_boilers_wall_is_cooled_by_free_convection_at_every_load(boiler, flux_w_m2):
    result, hot = assess(boiler=boiler), properties("ethylene", 95, -30)
    expansion_1_k = (properties("ethylene", 90, -30).density_kg_m3 / hot.density_kg_m3 - 1) / 5
    shape = 0.15 / (1 + (0.492 / hot.prandtl) ** 0.5625) ** (16 / 27)
    assert result.flux_w_m2 == flux_w_m2
    assert [row[0] for row in result.wall_curve] == pytest.approx(np.arange(11) / 10)
    for load_share, _, wall_c in result.wall_curve[1:]:
        rayleigh = 9.81 * expansion_1_k * (wall_c - 95) * hot.prandtl / hot.viscosity_m2_s**2
        film_w_m2k = shape * rayleigh ** (1 / 3) * hot.conductivity_w_m_k
        assert film_w_m2k * (wall_c - 95) == pytest.approx(load_share * flux_w_m2, rel=2e-3)


@pytest.mark.parametrize(("fluid", "molar_g"), [("ethylene", 62.07), ("propylene", 76.09)])
def test_glycol_boils_where_its_water_has_a_vapour_pressure_of_three_bar(fluid, molar_g):
    result = assess(fluid=fluid, boiler="steel_boiler")
    water_mol, glycol_mol = (1 - result.mass_fraction) / 18.015, result.mass_fraction / molar_g
    psychrolib.SetUnitSystem(psychrolib.SI)
    pure_pa = psychrolib.GetSatVapPres(result.boiling_c)
    assert pure_pa * water_mol / (water_mol + glycol_mol) == pytest.approx(3e5, rel=0.01)
