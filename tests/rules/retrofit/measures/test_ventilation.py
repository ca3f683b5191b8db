import numpy as np
import pytest
from pytest import approx

from physics.heat_recovery import Unit, performance
from physics.moving_layer import effective_resistance_m2k_w
from physics.recuperator.four_stage import Scheme
from rules.retrofit.measures import ventilation
from tests.estimated import NORM_M3_H_M2, settings_with

NORM_M3_H = NORM_M3_H_M2 * 3500


@pytest.mark.parametrize(
    ("measure", "w_per_m3_h"),
    [("recuperator", 0.5), ("four_stage", 0.5), ("exhaust_heat_pump", 0.2), ("moving_layer", 0.2)],
)
def test_new_fans_take_the_place_of_any_old_ones(worked, measure, w_per_m3_h):
    assert worked(measure).after(fan_w=99).fan_w == approx(w_per_m3_h * NORM_M3_H)


@pytest.mark.parametrize(
    ("measure", "cells"),
    [("recuperator", {}), ("frost_protection", {"ventilation": "recuperator"})],
)
@pytest.mark.parametrize("protection", ["preheat", "bypass"])
def test_a_unit_gets_the_frost_protection_of_the_settings(worked, measure, cells, protection):
    settings = settings_with(works={"recuperator_frost_protection": protection})
    after, unit = worked(measure, settings, **cells).after(), performance(Unit(2.0, 1.0, 20.0, 40))
    assert after.recovery == approx(unit.recovery(after.weather.t_outdoor_c, protection))
    assert after.preheat.any() == (protection == "preheat")


def test_supply_fans_bring_the_norm_beside_half_of_the_leaks(worked):
    recuperator = worked("recuperator")
    leaks = recuperator.cohort.inputs.leaks_m3_h_m2[0] / 2
    after = recuperator.after()
    assert (after.supplied_m3_h_m2[0], after.draught_m3_h_m2[0]) == approx((NORM_M3_H_M2, leaks))
    assert after.exhaust_m3_h_m2 == approx(NORM_M3_H_M2 + leaks)
    after = recuperator.after(exhaust_m3_h_m2=4, draught_m3_h_m2=0.1)
    assert (after.exhaust_m3_h_m2, after.draught_m3_h_m2) == (4, 0.1)


@pytest.mark.parametrize(("air_m3_h_m2", "used_m3_h"), [(1, 3500), (3, NORM_M3_H)])
def test_a_heat_pump_or_a_moving_layer_uses_the_exhaust_up_to_the_norm(
    worked, air_m3_h_m2, used_m3_h
):
    cells = {"air_changes_per_h": air_m3_h_m2 / 2.5, "wall_area_m2": 2000, "wall_u": 1.25}
    assert worked("exhaust_heat_pump", **cells).after().heat_pump_m3_h == approx(used_m3_h)
    layer = worked("moving_layer", **cells)
    u_after = 1 / effective_resistance_m2k_w(0.8, 0.35, used_m3_h / 2000)
    assert layer.scope.specification["u_after"] == approx(u_after)
    assert layer.after().wall_u == approx(u_after)
    assert layer.after().t_wanted_c == approx(21 - u_after / 1.25)


@pytest.mark.parametrize("roof_u", [0.2, 3.0])
def test_the_four_stages_are_solved_for_this_blocks_walls_roof_and_sun(worked, monkeypatch, roof_u):
    asked, scheme = {}, Scheme()
    solve = ventilation.four_stages
    monkeypatch.setattr(
        ventilation, "four_stages", lambda **given: asked.update(given) or solve(**given)
    )
    cells = {"wall_area_m2": 2000, "roof_area_m2": 700, "climate": {"facade_sun_kwh_m2": 200.0}}
    after = worked("four_stage", **cells).after(wall_u=0.5, roof_u=roof_u)
    assert asked["supply_w_k"] == approx(0.34 * NORM_M3_H)
    assert asked["wall_w_k"] == approx(800 * 0.5)
    assert asked["glazing_w_k"] == approx(800 * scheme.glazing_u_w_m2k)
    assert asked["duct_w_k"] == approx(NORM_M3_H * scheme.duct_w_k_per_m3_h)
    # The ceiling and the attic's roof in series make up the roof, and the ceiling is half or more.
    assert 1 / asked["roof_w_k"] + 1 / asked["attic_roof_w_k"] == approx(1 / (700 * roof_u))
    assert asked["attic_roof_w_k"] == approx(700 * max(scheme.attic_roof_u_w_m2k, 2 * roof_u))
    facade_kwh, attic_kwh = (
        np.sum(asked[name] * after.weather.hours) / 1000 for name in ("facade_sun_w", "attic_sun_w")
    )
    assert facade_kwh == approx(200 * 800 * scheme.facade_sun_share)
    assert attic_kwh == approx(200 * 700 * scheme.attic_sun_share)
    assert asked["exchanger"](np.array([[5.0]])) > 0.5
    assert asked["preheater"](np.array([[5.0]])) == 0

    stages, need_w = solve(**asked), 0.34 * NORM_M3_H * (20 - after.weather.t_outdoor_c)
    assert after.preheat * need_w == approx(stages.preheater_w)
    assert after.recovery * need_w == approx(
        np.minimum(stages.total_w, need_w - stages.preheater_w)
    )
