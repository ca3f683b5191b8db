"""The heat node, and a building's linear response to its supply, against plain arithmetic."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from physics.heat_node import HeatNode, Response, mixed_water_c


def response(over_airing_k=-5.0, room_slope=0.25):
    return Response(
        t_supply_c=60.0,
        drop_k=12.0,
        drop_slope=0.2,
        t_low_c=19.0,
        t_coldest_c=18.0,
        room_slope=room_slope,
        over_airing_k=over_airing_k,
        airing_share=1.5,
    )


def test_the_drop_is_linear_in_the_supply():
    assert response().drop_at(70.0) == pytest.approx(14)


def test_the_mixed_water_satisfies_the_elevators_balance():
    t_mixed_c = mixed_water_c(100.0, 2.2, response())
    t_return_c = t_mixed_c - (12 + 0.2 * (t_mixed_c - 60))
    assert t_mixed_c == pytest.approx((100 + 2.2 * t_return_c) / 3.2)


@pytest.mark.parametrize("over_airing_k", [-5, -1, -0.5, 0, 0.6, 3])
@pytest.mark.parametrize("warmer_k", [-1, 0.3, 2])
def test_warming_takes_more_supply_for_the_rooms_that_are_aired(over_airing_k, warmer_k):
    rooms_k = over_airing_k + np.linspace(-0.7, 0.7, 20_001)
    aired_k = np.maximum(rooms_k + warmer_k, 0).mean() - np.maximum(rooms_k, 0).mean()
    expected_c = 60 + (warmer_k + 1.5 * aired_k) / 0.25
    assert response(over_airing_k).supply_warming_by(warmer_k) == pytest.approx(expected_c, 1e-5)


def test_dead_risers_ask_for_a_finite_supply():
    assert response(room_slope=0.0).supply_warming_by(1.0) == pytest.approx(60 + 1 / 0.02)


# A 150/95/70 °C node at the design cold, which mixes at u = 2.2. The drop is a third of the
# supply's excess over 20 °C, so the elevator gives t3 = 20 + (t1 − 20)/(1 + u/3).
DESIGN = {
    "t_indoor_c": 20.0,
    "t_wanted_c": 20.0,
    "t_design_c": -30.0,
    "t_network_design_c": 150.0,
    "t_supply_design_c": 95.0,
    "t_return_design_c": 70.0,
    "t_network_kink_c": 70.0,
    "t_return_kink_c": 42.0,
    "t_network_cutoff_c": 150.0,
    "supply_factor": 1.0,
    "least_flow_share": 1.0,
    "mixing_ratio": 2.2,
    "on_network": True,
    "node_adjusted": False,
    "has_substation": False,
    "least_nozzle_share": 0.5,
    "curve_shortfall_k": 0.5,
    "curve_margin_k": 0.0,
    "t_room_least_c": 18.0,
    "t_curve_end_c": 30.0,
    "substation_boost_k": 5.0,
    "substation_flow_share": 3.0,
}


def node(t_outdoor_c=-30.0, **changed):
    figures = {name: np.array([value]) for name, value in (DESIGN | changed).items()}
    weather = SimpleNamespace(t_outdoor_c=np.array([[t_outdoor_c]]))
    return HeatNode(SimpleNamespace(weather=weather, **figures))


def supply_c(heat_node, t_low_c=22.0, t_coldest_c=21.0):
    """The rooms are these at a supply of 95 °C, and gain 1 K for every 4 K of supply."""
    at_design = {"t_supply_c": 95.0, "drop_k": 25.0, "drop_slope": 1 / 3}
    rooms = {"t_low_c": t_low_c, "t_coldest_c": t_coldest_c}
    return heat_node.supply_c(replace(response(-50.0), **at_design, **rooms)).item()


@pytest.mark.parametrize(
    ("changed", "t_network_c", "t_return_c"),
    [
        ({}, 150, 70),
        ({"supply_factor": 0.8}, 20 + 0.8 * 130, 70),
        ({"t_network_cutoff_c": 124.0}, 124, 20 + 50 * 104 / 130),
        ({"t_outdoor_c": 15.0}, 70, 42),
    ],
)
def test_the_network_follows_its_schedule_between_kink_and_cutoff(changed, t_network_c, t_return_c):
    heat_node = node(**changed)
    assert heat_node.t_network_c.item() == pytest.approx(t_network_c)
    assert heat_node.t_scheduled_return_c.item() == pytest.approx(t_return_c)


@pytest.mark.parametrize(
    ("changed", "expected_c"),
    [
        ({}, 95),
        ({"supply_factor": 0.8}, 20 + 0.8 * 75),
        # A riser with half its flow has a mean colder by half the drop: u falls by 0.5.
        ({"least_flow_share": 0.5}, 20 + 130 / (1 + 1.7 / 3)),
        ({"least_flow_share": 0.5, "mixing_ratio": 0.0, "t_network_design_c": 95.0}, 95),
    ],
)
def test_an_elevator_mixes_by_its_ratio(changed, expected_c):
    assert supply_c(node(**changed)) == pytest.approx(expected_c)


def test_only_a_boiler_is_turned_up_for_a_starved_riser():
    direct = {"least_flow_share": 0.5, "mixing_ratio": 0.0, "t_network_design_c": 95.0}
    assert supply_c(node(supply_factor=0.8, **direct)) == pytest.approx(80)
    boiler = node(supply_factor=0.8, on_network=False, **direct)
    assert supply_c(boiler) == pytest.approx(20 + 60 / (1 - 0.5 / 3))


@pytest.mark.parametrize(
    ("changed", "t_coldest_c", "expected_c"),
    [
        ({}, 21.0, 95 - 4 * 3),
        ({"curve_margin_k": 2.0}, 21.0, 95 - 4 * 3 + 2),
        ({}, 16.0, 95),
        # Half of today's network flow: 1 + u = 6.4.
        ({}, 30.0, 20 + 130 / (1 + 5.4 / 3)),
    ],
)
def test_a_smaller_nozzle_keeps_the_coldest_room_at_its_limit(changed, t_coldest_c, expected_c):
    adjusted = node(node_adjusted=True, **changed)
    assert supply_c(adjusted, t_coldest_c=t_coldest_c) == pytest.approx(expected_c)


@pytest.mark.parametrize(
    ("changed", "rooms_c", "expected_c"),
    [
        ({}, (22, 21), 95 - 4 * 2.5),
        ({}, (22, 19), 95 - 4 * 1),
        ({"curve_margin_k": 3.0}, (22, 21), 85 + 3),
        ({"t_curve_end_c": 90.0}, (22, 21), 90),
        ({"least_flow_share": 0.8}, (22, 21), 85 + 0.125 * 65 / 3),
        ({}, (15, 14), 95),
        # A cool network: the elevator would give 80 °C.
        ({"supply_factor": 0.8, "curve_margin_k": 3.0}, (23.5, 23), 80),
        ({"supply_factor": 0.8}, (15, 14), 80 + 5),
        # A tenth more network water than the nozzle took.
        (
            {"supply_factor": 0.8, "substation_flow_share": 1.1},
            (15, 14),
            20 + 104 / (1 + (3.2 / 1.1 - 1) / 3),
        ),
    ],
)
def test_a_substation_serves_the_rooms_within_its_limits(changed, rooms_c, expected_c):
    assert supply_c(node(has_substation=True, **changed), *rooms_c) == pytest.approx(expected_c)


def test_the_return_behind_an_elevator_follows_from_the_heat():
    assert node().return_c(90.0, 20.0).item() == pytest.approx(150 - 3.2 * 20)
    assert node(has_substation=True).return_c(90.0, 20.0).item() == pytest.approx(70)
    assert node(on_network=False).return_c(90.0, 20.0).item() == pytest.approx(70)
