"""The product's physics, marched until it stands still, against the oracle's roots."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from physics.year import simulate
from tests.reference.buildings import (
    CONVERGED,
    ROUNDS,
    ROWS,
    Within,
    after_works,
    assert_years,
    known_miss,
    worked_out,
)
from tests.reference.oracle.works import after
from tests.reference.oracle.year import year

ENVELOPE = ("air_inlets", "roof", "windows", "walls")
ON_VALVES = {"trv", "bypasses", "residual_stop", "two_pipe", "allocators"}
WITH_CURVES = ("2005", "2012", "2022, draughty", "allocators", "stoves")
NODE_WORKS = ("weather_control", "node_adjustment")


def assert_converged_without_allowances(name, sets, swing=True):
    """With no margin and no starved riser, a curve or a nozzle stands at the root itself."""
    retrofit, blocks = worked_out(name), after_works(ROWS[name], sets)
    none = np.zeros(len(sets))
    blocks = replace(blocks, curve_margin_k=none, least_flow_share=none + 1)
    # Where some rooms are aired, a curve rings for many rounds.
    found = simulate(blocks if swing else replace(blocks, gain_swing=none, loss_swing=none), 24)
    for at, names in enumerate(sets):
        block = after(retrofit.block, retrofit.ordered(names))
        block.margin_k, block.worst_flow = 0, 1
        kind = "valves" if block.valves else "curve" if block.substation else "open"
        if not swing:
            block.gain_swing, block.loss_swing, kind = 0, 0, "valves, no swing"
        assert_years(found, year(block), CONVERGED[kind], at, names)


@pytest.mark.parametrize("name", [name for name in ROWS if name not in WITH_CURVES])
def test_today_and_each_measure_with_the_node_left_as_it_is(name):
    retrofit = worked_out(name)
    others = {*NODE_WORKS, *ON_VALVES, "exhaust_heat_pump", "lighting"}
    sets = [(), *([one] for one in retrofit.bills if one not in others)]
    sets += [{one} | retrofit.needed_for(one) for one in sorted(retrofit.bills.keys() & ON_VALVES)]
    found = simulate(after_works(ROWS[name], sets), ROUNDS)
    for at, names in enumerate(sets):
        has_valves = retrofit.block.valves or ON_VALVES & {*names}
        within = CONVERGED["valves" if has_valves else "open"]
        assert_years(found, retrofit.year(names), within, at, names)


@pytest.mark.parametrize(
    "name",
    [
        *("reference", "direct", "cut off", "cool water", "two-pipe", "Siberian", "southern"),
        *("nearly to the norm", "valves with stops", "underheated", "five floors, 1958"),
        *("cut off hard", "cool network", "few residents"),
    ],
)
def test_a_new_curve_and_an_adjusted_nozzle(name):
    offered = worked_out(name).bills.keys()
    sets = [{node, *works} & offered for node in NODE_WORKS for works in ((), ENVELOPE)]
    sets += [{"weather_control", "air_inlets", "exhaust_heat_pump"} & offered]
    sets += [{"weather_control", "trv", "residual_stop", "allocators", "balancing"} & offered]
    assert_converged_without_allowances(name, sets)


@pytest.mark.parametrize("name", ["reference", "nearly to the norm", "direct"])
def test_the_uses_of_valves_by_area_and_by_use(name):
    by_use = {"trv", "residual_stop", "allocators"}
    sets = [{"trv"}, by_use, {"weather_control", *by_use}, {"node_adjustment", "trv", *ENVELOPE}]
    sets += [{"node_adjustment", "two_pipe", "allocators"}]
    offered = worked_out(name).bills.keys()
    assert_converged_without_allowances(name, [names & offered for names in sets], swing=False)


@pytest.mark.parametrize("names", [(), ("trv",)])
def test_a_high_valve_setting_puts_off_airing_only_where_there_are_valves(names):
    retrofit, blocks = worked_out("insulated later"), after_works(ROWS["insulated later"], [names])
    block = after(retrofit.block, retrofit.ordered(names))
    block.valves_c = block.wanted_c + 4
    found = simulate(replace(blocks, valve_excess_k=np.array([4.0])), ROUNDS)
    assert_years(found, year(block), CONVERGED["valves" if names else "open"])


@pytest.mark.parametrize("name", WITH_CURVES)
def test_a_curve_that_is_there_already(name):
    assert_converged_without_allowances(name, [(), *([one] for one in worked_out(name).bills)])


@pytest.mark.parametrize(
    ("name", "measure"),
    [
        ("poor walls", "weather_control"),
        ("fans", "weather_control"),
        ("underheated", "weather_control"),
        ("fans", "node_adjustment"),
        ("direct", "node_adjustment"),
        ("cool water", "node_adjustment"),
    ],
)
def test_the_margin_and_the_starved_riser(name, measure):
    # The product goes from the root to the supply along one slope for the whole building.
    found = simulate(after_works(ROWS[name], [[measure]]), ROUNDS)
    assert_years(found, worked_out(name).year([measure]), Within(2e-3, 0.2, 0.1))


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("nearly to the norm", ("weather_control",)),
        known_miss(
            "reference",
            ("node_adjustment", *ENVELOPE),
            reason="One slope for all rooms sizes the nozzle for 0.53 % too much heat",
        ),
        known_miss(
            "nearly to the norm",
            ("node_adjustment", "two_pipe", "allocators"),
            reason="With throttled rooms, each round widens the nozzle: 1.5 % too much heat",
        ),
    ],
)
def test_the_margin_and_the_starved_riser_where_rooms_are_aired_or_throttled(name, names):
    found = simulate(after_works(ROWS[name], [names]), ROUNDS)
    assert_years(found, worked_out(name).year(names), Within(5e-3, 0.4, 0.3))


@pytest.mark.parametrize(
    ("name", "names", "heat_share"),
    [
        ("reference", (), 5e-3),
        ("reference", ("trv",), 5e-3),
        known_miss(
            "southern",
            ("weather_control",),
            5e-3,
            reason="The curve is left 0.5 K too cool: 1.2 % too little heat",
        ),
        ("undated, measured", ("node_adjustment",), 1e-2),
    ],
)
def test_two_marches_are_as_close_as_they_are_meant_to_be(name, names, heat_share):
    found, expected = simulate(after_works(ROWS[name], [names])), worked_out(name).year(names)
    assert found.heat_kwh.item() == approx(expected.heat_kwh, rel=heat_share)
    assert found.t_room_min_c.item() == approx(expected.t_room_min_c, abs=0.4)
