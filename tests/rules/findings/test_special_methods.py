"""The findings on residual heat, exhaust air and glycol carry the figures of their methods."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from physics import moving_layer, residual
from physics.year import simulate
from rules.findings import exhaust, glycol
from rules.findings.residual_heat import is_judged, residual_heat, shut_radiators
from tests.rules.facts import (
    AT,
    found,
    usual_facts,
    with_cohort,
    with_packages,
    with_settings,
    with_stated,
)


def hours_colder_than(t_c, block):
    cohort, at = usual_facts().cohort, AT[block]
    return np.mean(cohort.season_curves_c[at] < t_c) * 24 * cohort.inputs.heating_days[at]


def test_the_worst_shut_radiator_and_what_it_costs_at_the_buildings_own_tariff():
    facts, at = usual_facts(), AT["valved"]
    blocks, residual_w = facts.cohort.blocks, facts.today.residual_w[..., at]
    floor, weather, riser = np.unravel_index(residual_w.argmax(), residual_w.shape)
    nominal_w, hours = blocks.rooms.nominal_w[..., at], blocks.weather.hours[:, at]
    threshold_w = nominal_w * (5 / 70) ** 1.3
    (finding,) = found(residual_heat, facts, "valved")
    assert (finding.value, finding.threshold) == approx(
        (residual_w.max(), threshold_w[floor, riser])
    )
    assert finding.place.t_outdoor_c == blocks.weather.t_outdoor_c[weather, at]
    is_counted = [(residual_w[:, column] > threshold_w).any() for column in range(len(hours))]
    shut_kwh = residual_w[floor, :, riser] @ hours / 1000
    ideal = simulate(replace(blocks, residual_share=np.zeros(len(AT))))
    unwanted_kwh = (facts.today.heat_kwh - ideal.heat_kwh)[at]
    assert unwanted_kwh > 100
    figures = dict(finding.details)
    length_m, height_m = figures.pop("sufficient_length_m"), figures.pop("sufficient_height_m")
    assert figures == approx(
        {
            "hours": hours[is_counted].sum(),
            "shut_radiator_kwh": shut_kwh,
            "shut_radiator_cost": 0.08 * shut_kwh,
            "unwanted_kwh": unwanted_kwh,
            "unwanted_cost": 0.08 * unwanted_kwh,
        },
        rel=0.01,
    )
    state, inputs = facts.today.state, facts.cohort.inputs
    excess_k = (state.t_in_c - state.t_room_c)[floor, weather, riser, at]
    assert shut_radiators(facts).excess_k[at] == excess_k
    radiator = inputs.connection_diameter_mm[at], nominal_w[floor, riser]
    assert residual.residual_w(*radiator, 0.5, length_m, excess_k) == approx(
        finding.threshold, rel=0.05
    )
    assert finding.remedies[:2] == ("residual_stop", "longer_connections")
    assert ("lower_emitter" in finding.remedies) == (height_m is not None)


def test_an_evaporative_allocator_counts_from_nothing_and_no_allocator_is_no_warning():
    facts = with_cohort(usual_facts(), "inputs", allocator="evaporative")
    assert found(residual_heat, facts, "valved")[0].threshold == 0
    facts = with_packages(usual_facts(), chosen=["trv"])
    assert found(residual_heat, facts, "plain")[0].severity == "info"
    facts = with_packages(usual_facts(), chosen=["trv", "allocators"])
    assert found(residual_heat, facts, "plain")[0].severity == "warning"


def test_where_no_radiator_is_counted_the_worst_is_still_the_one_that_gives_most():
    facts = with_settings(usual_facts(), "assumptions", allocator_start_excess_k=100.0)
    assert list(residual_heat(facts)) == []
    assert shut_radiators(facts).residual_w[0] == facts.today.residual_w[..., 0].max()


@pytest.mark.parametrize(
    ("block", "allocator", "packages", "expected"),
    [
        ("plain", "none", {"best_npv": ["trv"]}, False),
        ("plain", "none", {"best_npv": ["trv", "allocators"]}, True),
        ("plain", "none", {"best_npv": ["trv", "residual_stop", "allocators"]}, False),
        ("plain", "none", {"best_npv": ["two_pipe", "allocators"]}, False),
        ("plain", "none", {"chosen": ["trv", "residual_stop"]}, True),
        ("no bypasses", "none", {"safety": ["bypasses"]}, False),
        ("no bypasses", "electronic", {}, False),
        ("no bypasses", "electronic", {"safety": ["bypasses"]}, True),
        ("two pipes", "electronic", {}, False),
    ],
)
def test_which_proposed_valves_are_judged(block, allocator, packages, expected):
    facts = with_packages(with_cohort(usual_facts(), "inputs", allocator=allocator), **packages)
    assert is_judged(facts)[AT[block]] == expected


def test_frost_is_a_finding_while_its_onset_is_above_the_design_temperature():
    facts = with_cohort(usual_facts(), "inputs", frost_protection="none")
    (finding,) = found(exhaust.recuperator_frost, facts, "recuperator")
    assert finding.details["hours"] == approx(
        hours_colder_than(finding.value, "recuperator"), abs=30
    )
    assert (finding.severity, finding.place.t_outdoor_c) == ("warning", finding.value)
    for margin_k, count in ((-0.05, 1), (0.05, 0)):
        milder = with_cohort(facts, "inputs", t_design_c=finding.value + margin_k)
        assert len(found(exhaust.recuperator_frost, milder, "recuperator")) == count
    stated = with_stated(facts, frost_protection="none")
    assert found(exhaust.recuperator_frost, stated, "recuperator")[0].severity == "critical"
    assert not list(
        exhaust.recuperator_frost(with_cohort(facts, "inputs", frost_protection="bypass"))
    )


def test_a_moving_layer_gets_wet_where_the_method_says_for_the_buildings_wall_and_air():
    facts = with_packages(usual_facts(), best_npv=["moving_layer"])
    inputs, at = facts.cohort.inputs, AT["stuffy"]
    air_m3_h_m2 = 0.3 * inputs.ceiling_height_m[at] * 3500 / inputs.wall_area_m2[at]
    layer = 1 / inputs.u_w_m2k["wall"][at], 0.35, air_m3_h_m2, 20, inputs.indoor_rh_percent[at]
    (finding,) = found(exhaust.layer_condensation, facts, "stuffy")
    assert finding.value == approx(moving_layer.condensation_onset_c(*layer))
    assert finding.details["freezing_onset_c"] == approx(moving_layer.freezing_onset_c(*layer))
    assert finding.details["hours"] == approx(hours_colder_than(finding.value, "stuffy"), abs=30)
    for margin_k, count in ((-0.05, 1), (0.05, 0)):
        milder = with_cohort(facts, "inputs", t_design_c=finding.value + margin_k)
        assert len(found(exhaust.layer_condensation, milder, "stuffy")) == count


@pytest.mark.parametrize(
    ("wall_c", "severity", "remedy"),
    [(149, "warning", "slow_starts"), (151, "critical", "glycol_removal")],
)
def test_a_boilers_wall_above_150_c_breaks_glycol_down(wall_c, severity, remedy):
    facts, at = usual_facts(), AT["glycol"]
    systems = {at: replace(facts.cohort.glycol[at], wall_glycol_c=wall_c)}
    (finding,) = glycol.glycol_boiler(replace(facts, cohort=replace(facts.cohort, glycol=systems)))
    assert (finding.value, finding.threshold) == (wall_c, 150)
    assert (finding.severity, finding.remedies[0]) == (severity, remedy)


def test_glycol_is_set_against_water_and_against_the_design_cold():
    facts = with_cohort(usual_facts(), "inputs", t_design_c=-30.0, coolant_freeze_c=-29.9)
    (freezing,), (pumping,) = glycol.glycol_freezing(facts), glycol.glycol_pumping(facts)
    assert (freezing.value, freezing.threshold) == (-29.9, -30)
    assert not list(glycol.glycol_freezing(with_cohort(facts, "inputs", coolant_freeze_c=-30.1)))
    assert (pumping.value, pumping.threshold) == (
        facts.cohort.glycol[AT["glycol"]].friction_ratio,
        1,
    )
