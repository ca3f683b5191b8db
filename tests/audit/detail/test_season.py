"""The season that a report shows: its parts must add up to the building's known figures."""

import numpy as np
import pytest
from pytest import approx

from audit.detail.season import season_of
from physics.radiator import output_w
from physics.residual import residual_w
from tests.estimated import cohort_of
from tests.estimated import riser as surveyed_riser


def over_rooms(season, figure):
    return sum(riser.count * figure(floor) for riser in season.risers for floor in riser.floors)


def test_the_bins_add_up_to_the_season_and_its_heat(plain):
    season = plain.today
    assert (season.t_outdoor_c[0], season.hours[0], sum(season.hours)) == approx((-25, 0, 4800))
    assert np.dot(season.heat_kw, season.hours) == approx(plain.result["heat_kwh"], rel=1e-4)
    assert season.balance.sources_kwh == approx(
        {
            "heating": plain.result["heat_kwh"],
            "heat_pump": 0,
            "household": 3 * 3500 * 4.8,
            "sun": 8 * 3500,
        },
        rel=1e-4,
    )
    assert [season.resistances[name] for name in ("wall", "window")] == approx([0.8, 0.4])


def test_the_temperatures_of_the_design_cold_are_the_schedules(plain):
    season = plain.today
    assert (season.t_network_c[0], season.t_scheduled_return_c[0]) == approx((150, 70))
    water_w_k = sum(riser.count * riser.flow_kg_h for riser in season.risers) * 4187 / 3600
    drop_k = np.subtract(season.t_supply_c, season.t_return_c)
    assert drop_k == approx(1000 * np.array(season.heat_kw) / water_w_k, abs=0.3)


def test_windows_lose_heat_by_the_mean_room_temperature(plain):
    balance = plain.today.balance
    degree_hours = (balance.t_room_mean_c + 3) * 4800
    assert balance.losses_kwh["window"] == approx(500 * 2.5 * degree_hours / 1000)
    assert balance.losses_kwh["air"] == approx(0.34 * 2 * 3500 * degree_hours / 1000, rel=0.01)


def test_the_system_is_named(plain, valved, ventilated):
    seasons = [audit.today for audit in (plain, valved, ventilated)]
    assert [(season.system, season.has_valves) for season in seasons] == [
        ("one_pipe", False),
        ("one_pipe", True),
        ("two_pipe", False),
    ]


def test_a_smaller_nozzle_has_the_diameter_that_its_network_flow_needs(insulated):
    def network_flow(season):
        return season.heat_kw[3] / (season.t_network_c[3] - season.t_return_c[3])

    today, after = insulated.today, insulated.packages["chosen"].after
    assert today.nozzle_share == 1 > after.nozzle_share
    assert after.nozzle_share**2 == approx(network_flow(after) / network_flow(today))


@pytest.mark.parametrize("riser_number", [0, 1])
def test_each_floor_of_a_riser_cools_the_water_by_its_own_output(plain, riser_number):
    riser = plain.today.risers[riser_number]
    assert (riser.riser_id, riser.feed) == (("middle", "corner")[riser_number], "bottom")
    assert [floor.floor for floor in riser.floors] == [1, 2, 3, 4, 5]
    water_w_k, t_water_c = riser.flow_kg_h * 4187 / 3600, np.array(plain.today.t_supply_c)
    for floor in riser.floors:
        assert floor.t_in_c == approx(t_water_c)
        t_inlet_c = t_water_c - np.divide(floor.pipe_w, water_w_k)
        radiator_w_k, excess_k = floor.flow_share * water_w_k, t_inlet_c - floor.t_room_c
        assert floor.output_w == approx(
            output_w(floor.nominal_w, 0.3, excess_k, radiator_w_k), 1e-3
        )
        assert floor.t_out_c == approx(t_inlet_c - np.divide(floor.output_w, radiator_w_k), abs=0.1)
        t_water_c = t_inlet_c - np.divide(floor.output_w, water_w_k)
        assert floor.t_mixed_c == approx(t_water_c)
        # Sections of an old system give 0.83 of their 185 W.
        assert floor.sections == approx(floor.nominal_w / (0.83 * 185))
        # Residual heat is solved at every 20 K, and is linear between.
        nodes_k = np.arange(0.0, 101, 20)
        table_w = residual_w(20, floor.nominal_w, 0.5, 0.35, nodes_k)
        expected_w = np.interp(np.subtract(floor.t_in_c, floor.t_room_c), nodes_k, table_w)
        assert floor.residual_w == approx(expected_w, rel=2e-3)
    assert riser.t_return_c == approx(t_water_c)


def test_the_air_of_the_design_cold_is_the_draught_and_a_steady_rest(valved):
    season = valved.today
    steady = [floor.exhaust_m3_h - floor.infiltration_m3_h for floor in season.risers[0].floors]
    assert steady == approx([steady[0]] * 5) and steady[0] > 0
    leaks = [floor.infiltration_m3_h for floor in season.risers[0].floors]
    assert leaks == sorted(leaks, reverse=True) and leaks[-1] >= 0
    assert over_rooms(season, lambda floor: floor.exhaust_m3_h) == approx(2 * 3500, rel=0.1)
    assert over_rooms(season, lambda floor: 1) == approx(3500 / 17)


def simulated(**cells):
    cohort = cohort_of(**cells)
    return season_of(cohort, cohort.today)


def test_valves_without_bypasses_are_shown_though_they_cannot_work():
    season = simulated(control="trv", system="one_pipe_no_bypass", feed="top")
    assert (season.system, season.has_valves) == ("one_pipe_no_bypass", True)
    assert season.risers[0].feed == "top"
    assert [floor.floor for floor in season.risers[0].floors] == [1, 2, 3, 4, 5]


def test_surveyed_rooms_with_given_losses_and_gains_show_no_leaks_and_no_sun():
    season = simulated(risers=surveyed_riser([2, 3], room_loss_w_k=30, gains_w=100, flow_share=0.4))
    (surveyed,) = season.risers
    assert season.system == "one_pipe"
    assert [(floor.sections, floor.infiltration_m3_h) for floor in surveyed.floors] == [(10, 0)] * 2
    assert season.balance.sources_kwh.keys() == {"heating", "heat_pump", "gains"}
    assert season.balance.sources_kwh["gains"] == approx(surveyed.count * 200 * 4.8)


def test_a_preheaters_heat_counts_as_a_loss_by_air_so_that_the_balance_closes(ventilated):
    balance = ventilated.today.balance
    assert sum(balance.losses_kwh.values()) == approx(sum(balance.sources_kwh.values()), rel=1e-4)
