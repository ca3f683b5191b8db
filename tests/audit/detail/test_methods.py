"""The studies of the special methods: each must get this building's own figures."""

import numpy as np
from pytest import approx

from physics import heat_recovery, moving_layer
from physics.residual import residual_w


def test_a_study_is_made_only_where_its_method_applies(plain, valved, ventilated):
    studies = ("residual_heat", "moving_layer", "recuperator", "glycol")
    assert [
        [name for name in studies if getattr(audit, name)] for audit in (valved, ventilated)
    ] == [["residual_heat", "recuperator"], ["recuperator"]]
    assert plain.moving_layer and not plain.recuperator


def test_residual_heat_by_the_length_of_the_connection(valved):
    study = valved.residual_heat
    assert (study.diameter_mm, study.length_m) == (20, 0.25)
    assert study.threshold_w == approx(study.nominal_w * (5 / 70) ** 1.3)
    assert study.with_stop_device_w == approx(study.residual_w / 10)
    assert study.curve_length_m == approx(np.linspace(0.1, 1.2, 40))
    expected_w = residual_w(20, study.nominal_w, 0.5, np.linspace(0.1, 1.2, 40), study.excess_k)
    assert study.curve_residual_w == approx(expected_w)


def test_the_season_of_an_installed_recuperator(ventilated):
    study, season = ventilated.recuperator, ventilated.today
    unit = heat_recovery.performance(heat_recovery.Unit(1.5, 1.0, 20.0, 40.0))
    t_outdoor_c, kwh_per_k = np.array(season.t_outdoor_c), 1.34 * np.array(season.hours)
    assert (study.installed, study.protection, study.four_stages) == (True, "preheat", None)
    assert study.frost_onset_c == approx(unit.frost_onset_c, abs=0.01)
    lift_k = np.maximum(study.frost_onset_c - t_outdoor_c, 0)
    assert study.preheater_kwh == approx(lift_k @ kwh_per_k)
    recovered_k = unit.recovery(t_outdoor_c, "preheat") * (20 - t_outdoor_c)
    assert study.recovered_kwh == approx(recovered_k @ kwh_per_k, rel=1e-3)
    assert study.fan_kwh == approx(0.5 * 1340 / 0.34 * 8.76)
    # The season's duration curve is t = −25 + 33·share^0.5, whose mean is −3 °C.
    assert study.frost_hours == approx(4800 * ((study.frost_onset_c + 25) / 33) ** 2, rel=0.01)
    curve_c = np.linspace(-25, 8, 80)
    assert study.curve_t_outdoor_c == approx(curve_c)
    assert study.curve_t_plate_min_c == approx(unit.t_plate_min_c(curve_c), abs=0.01)
    assert study.curve_recovery["bypass"] == approx(unit.recovery(curve_c, "bypass"), abs=1e-3)


def test_four_stages_are_shown_in_the_bin_nearest_the_seasons_mean(valved):
    study, stages = valved.recuperator, valved.recuperator.four_stages
    assert (study.installed, study.protection) == (False, "preheat")
    assert stages.t_outdoor_c == min(valved.today.t_outdoor_c, key=lambda t_c: abs(t_c + 3))
    temperatures_c = [stages.t_outdoor_c, *stages.t_air_c.values(), 20]
    assert temperatures_c == sorted(set(temperatures_c))
    # The supply is the norm's 3 m³/h for 55 % of the floor, and it needs 23 K over 4,800 hours.
    need_kwh = 0.34 * 3 * 0.55 * 3500 * 23 * 4.8
    assert study.recovered_kwh < sum(stages.saving_kwh.values()) < 1.2 * need_kwh


def test_the_moving_layer_of_this_wall(plain):
    study, r_required = plain.moving_layer, plain.required_resistances["wall"]
    assert r_required == approx(0.00035 * 4600 + 1.4)  # SP 50.13330
    air_m3_h_m2 = 3 * 0.55 * 3500 / 2000
    assert (study.resistance_today_m2k_w, study.available_air_m3_h_m2) == approx((0.8, air_m3_h_m2))
    t_outdoor_c = np.array([-25, -16.75, -8.5, -0.25, 8])
    allowed_w_m2 = (20 - t_outdoor_c) / r_required
    heat_w_m2 = (20 - 0.8 * allowed_w_m2 - t_outdoor_c) / 0.35 - allowed_w_m2
    assert study.schedule_t_outdoor_c == approx(t_outdoor_c)
    assert study.schedule_heat_w_m2 == approx(heat_w_m2)
    needed_m3_h_m2 = heat_w_m2[0] / (0.34 * 0.8 * allowed_w_m2[0])
    assert study.required_air_m3_h_m2 == approx(needed_m3_h_m2)
    assert study.curve_air_m3_h_m2 == approx(np.linspace(0, 1.2 * needed_m3_h_m2, 40))
    assert study.curve_resistance_m2k_w[0] == approx(1.15)
    wall = 0.8, 0.35, air_m3_h_m2
    assert study.resistance_reached_m2k_w == approx(moving_layer.effective_resistance_m2k_w(*wall))
    assert study.freezing_onset_c == approx(moving_layer.freezing_onset_c(*wall, 20, 40))


def test_a_considered_measure_has_the_figures_that_it_would_add_to_the_deep_retrofit(audited):
    before = audited({"air_changes_per_h": 0.6})
    deep = before.packages["deep"].row
    (row,) = [row for row in before.considered if row["measure"] == "exhaust_heat_pump"]
    chosen = {"air_changes_per_h": 0.6, "chosen_measures": f"{deep['measures']};exhaust_heat_pump"}
    after = audited(chosen)
    assert "exhaust_heat_pump" not in [row["measure"] for row in after.considered]
    for name in ("cost", "saving_kwh", "npv"):
        assert row[name] == approx(after.packages["chosen"].row[name] - deep[name], abs=1), name
