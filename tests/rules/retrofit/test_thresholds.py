"""The limits by which measures and packages are allowed, on both their sides."""

from copy import copy
from dataclasses import replace

import numpy as np
import pytest

from physics.year import simulate
from rules.retrofit import packages
from rules.retrofit.measures import envelope, heating
from rules.retrofit.scenarios import batches_of
from rules.retrofit.selection import BIT, bits_of, names_in
from tests.rules.facts import AT, usual_facts, with_cohort, with_stated


def scenarios_with_rooms(today_c, after_c):
    """The coldest room is at `after_c` with any works, and no return is too hot."""
    scenarios = copy(usual_facts().scenarios)
    scenarios.t_room_min_c = lambda _, works: np.where(works, after_c, today_c)
    scenarios.t_return_excess_k = lambda _, works: np.zeros(works.shape)
    return scenarios


@pytest.mark.parametrize(
    ("today_c", "after_c", "is_sound"),
    [(21, 18.01, True), (21, 17.99, False), (16, 15.91, True), (16, 15.89, False)],
)
def test_works_may_not_take_a_room_below_18_c_or_a_cold_one_lower(today_c, after_c, is_sound):
    nothing, works = np.zeros(len(AT), int), np.full(len(AT), BIT["trv"])
    assert packages.is_sound(scenarios_with_rooms(today_c, after_c), nothing, works)[0] == is_sound


def test_no_package_is_sound_without_the_safety_fixes():
    safety, works = np.full(len(AT), BIT["bypasses"]), np.full(len(AT), BIT["roof"])
    assert not packages.is_sound(scenarios_with_rooms(20, 20), safety, works).any()


@pytest.mark.parametrize(
    ("today_c", "after_c", "is_due"), [(15.9, 18, True), (15.9, 17.8, False), (16.1, 20, False)]
)
def test_a_substation_that_warms_a_cold_room_by_2_k_is_a_safety_fix(
    today_c, after_c, is_due, monkeypatch
):
    facts = usual_facts()
    monkeypatch.setattr(
        type(facts.scenarios),
        "t_room_min_c",
        lambda _, __, works: np.where(works, after_c, today_c),
    )
    nothing = np.zeros(len(AT), int)
    measured = facts.scenarios.of_fitted(with_stated(facts, t_room_measured_c=19.0).cohort, nothing)
    assert names_in(measured.safety[0]) == (("weather_control",) if is_due else ())
    assert facts.scenarios.of_fitted(facts.cohort, nothing).safety[0] == 0


def test_works_that_are_found_done_are_built_in_and_offered_no_more():
    facts, done = usual_facts(), np.full(len(AT), bits_of(["walls", "bypasses"]))
    fitted = facts.scenarios.of_fitted(facts.cohort, done)
    gone = facts.scenarios.applicable[0] & ~fitted.applicable[0]
    assert names_in(gone) == ("two_pipe", "walls", "moving_layer")
    assert facts.scenarios.safety[AT["no bypasses"]] and not fitted.safety[AT["no bypasses"]]
    after_kwh = facts.scenarios.outcome(fitted.everyone, done).heat_kwh
    assert fitted.today.heat_kwh == pytest.approx(after_kwh, rel=1e-4)


@pytest.mark.parametrize(
    ("saved_share", "before_c", "after_c", "helps"),
    [
        (0.011, 19, 19, True),
        (0.009, 19, 19.45, False),
        (0, 19, 19.55, True),
        # The set point is 20 °C, and warmth above it is no help.
        (0, 19.6, 22, False),
    ],
)
def test_a_measure_helps_by_a_hundredth_of_the_heat_or_half_a_kelvin(
    saved_share, before_c, after_c, helps
):
    scenarios = copy(usual_facts().scenarios)
    real = scenarios.outcome

    def outcome(building, works):
        today, has_it = real(building, 0 * works), works & BIT["balancing"] != 0
        energy = replace(today.energy, kwh=today.energy.kwh * (1 - saved_share * has_it))
        return replace(today, energy=energy, t_room_min_c=np.where(has_it, after_c, before_c))

    # Each further measure costs more than it saves.
    scenarios.outcome, scenarios.lifetime_cost = outcome, lambda _, works: np.bitwise_count(works)
    deep = names_in(packages._deep_retrofit(scenarios)[0])
    assert ("balancing" in deep) == helps
    assert not {"residual_stop", "two_pipe", "recuperator"} & set(deep)


def test_batches_hold_each_run_once_with_like_controls_together():
    blocks = usual_facts().cohort.blocks
    kinds = [[], ["weather_control"], ["weather_control", "trv"], ["trv"]]
    kind = np.arange(5000) % 4
    chosen = np.array([bits_of(names) for names in kinds])[kind]
    batches = batches_of(np.zeros(5000, int), chosen, blocks)
    # Two risers a run are 10,000, and a batch holds 4,096.
    assert len(batches) == 3
    assert np.concatenate(batches).tolist() == np.argsort(kind, kind="stable").tolist()


def test_a_rough_run_has_three_bins_unless_it_sizes_a_nozzle():
    scenarios, twice = usual_facts().scenarios, np.zeros(2, int)
    works = np.array([0, BIT["node_adjustment"]])
    rough_kwh = scenarios.adjusted_heat_kwh(twice, works, lambda blocks, _: blocks, rough=True)
    expected_kwh = [
        simulate(scenarios.cohort.blocks.in_three_bins()).heat_kwh[0],
        scenarios.outcome(twice, works).heat_kwh[1],
    ]
    assert rough_kwh == pytest.approx(expected_kwh, abs=2)


@pytest.mark.parametrize(("share_of_need", "gets_inlets"), [(0.985, True), (0.995, False)])
def test_inlets_are_offered_below_99_percent_of_the_need(share_of_need, gets_inlets):
    air = {"air_needed_m3_h_m2": 1.0, "stray_air_m3_h_m2": 0.2, "ceiling_height_m": 2.5}
    facts = with_cohort(
        usual_facts(), "inputs", air_changes_per_h=(share_of_need + 0.2) / 2.5, **air
    )
    assert envelope.air_inlets(facts.cohort, facts.settings).applies[0] == gets_inlets


@pytest.mark.parametrize(
    ("modern", "stray", "usual", "is_sealed"),
    [
        (False, 0.021, 0, True),
        (False, 0.019, 0, False),
        (True, 0.51, 0.3, True),
        (True, 0.49, 0.3, False),
    ],
)
def test_sealing_needs_a_hundredth_of_the_norm_or_in_a_new_block_a_tenth_over_the_usual(
    modern, stray, usual, is_sealed
):
    air = {"air_norm_m3_h_m2": 2.0, "stray_air_m3_h_m2": stray, "usual_stray_air_m3_h_m2": usual}
    facts = with_cohort(usual_facts(), "inputs", modern=modern, **air)
    assert envelope.air_sealing(facts.cohort, facts.settings).applies[0] == is_sealed


@pytest.mark.parametrize(("times_usual", "is_due"), [(1.09, False), (1.11, True)])
def test_a_new_blocks_wall_is_improved_if_it_is_a_tenth_worse_than_usual(times_usual, is_due):
    facts = with_cohort(usual_facts(), "inputs", modern=True)
    inputs = facts.cohort.inputs
    usual = {"wall": inputs.real_u_w_m2k["wall"] / times_usual}
    cohort = replace(facts.cohort, inputs=replace(inputs, usual_u_w_m2k=usual))
    assert envelope.below_norm(cohort, "wall", facts.settings)[0] == is_due


def test_billing_by_use_moves_the_odds_of_careless_residents():
    """The usual odds of an idle valve fall from 1:1 to 15:85, and so 4:1 falls to 12:17."""
    facts = with_cohort(usual_facts(), "blocks", idle_valve_share=0.8)
    everywhere = np.full(len(AT), True)
    billed = heating.billed_by_use(facts.cohort.blocks, everywhere, facts.settings)
    shares = billed.idle_valve_share[[AT["plain"], AT["valved"]]]
    assert shares == pytest.approx([0.8, 12 / 29])
