import numpy as np
import pytest
from pytest import approx

from audit.estimate import node
from audit.estimate.cohort import describe
from audit.estimate.metered_schedule import MeteredSchedule
from tests.estimated import building_of, described, settings_with

BOILER = {"heat_source": "steel_boiler"}


def schedule_of(inputs):
    return tuple(getattr(inputs, name).item() for name in node.SCHEDULE_COLUMNS)


def textbook_c(load_share):
    """The network's supply, the risers' supply and the return, on 150/95/70 °C."""
    t_return_c = 20 + 62.5 * load_share ** (1 / 1.3) - 12.5 * load_share
    return t_return_c + 80 * load_share, t_return_c + 25 * load_share, t_return_c


@pytest.mark.parametrize(
    ("cells", "kind", "schedule_c"),
    [
        ({}, "elevator", (150, 70, 150)),
        ({"control": "trv"}, "elevator", (150, 70, 150)),
        ({"control": "weather"}, "substation", (150, 70, 150)),
        ({"control": "weather_trv"}, "substation", (150, 70, 150)),
        ({"heat_node": "direct"}, "direct", (95, 70, 95)),
        ({"t_network_design_c": 96}, "elevator", (96, 70, 96)),
        ({"t_network_design_c": 80}, "direct", (80, 55, 80)),
        ({"t_network_cutoff_c": 65}, "elevator", (150, 65, 65)),
        ({"t_network_kink_c": 75, "t_network_cutoff_c": 115}, "elevator", (150, 75, 115)),
        (BOILER, "direct", (95, 0, 200)),
        (BOILER | {"control": "weather", "t_network_design_c": 130}, "direct", (95, 0, 200)),
    ],
)
def test_the_node_and_its_networks_design_kink_and_cutoff(cells, kind, schedule_c):
    inputs = described(**cells)
    assert (inputs.heat_node[0], schedule_of(inputs)) == (kind, schedule_c)


def test_a_least_supply_to_the_risers_sets_the_kink_and_the_return_there():
    t_network_c, t_supply_c, t_return_c = textbook_c(0.3)
    inputs = described(settings_with(assumptions={"t_supply_min_c": t_supply_c}))
    assert inputs.t_network_kink_c == approx(t_network_c, abs=0.01)
    assert node.return_at_kink_c(inputs) == approx(t_return_c, abs=0.01)


@pytest.mark.parametrize(
    ("cells", "drop_k", "ratio"),
    [
        ({}, 25, 2.2),
        ({}, 0, 55),
        ({"heat_node": "substation"}, 20, 2.75),
        ({"heat_node": "direct", "t_network_design_c": 130, "t_supply_design_c": 95}, 25, 0),
        ({"heat_node": "elevator", "t_network_design_c": 80, "t_supply_design_c": 95}, 25, 0),
    ],
)
def test_an_elevator_mixes_the_networks_water_down_to_the_risers(cells, drop_k, ratio):
    assert node.mixing_ratio(described(**cells), np.array([drop_k])) == approx(ratio)


@pytest.mark.parametrize(
    ("cells", "found", "schedule_c"),
    [
        ({}, MeteredSchedule(130, 75, 115, 75), (130, 75, 115)),
        ({}, MeteredSchedule(130, None, None, 80), (130, 70, 130)),
        ({}, MeteredSchedule(130, None, None, 60), (130, 60, 130)),
        ({}, None, (150, 70, 150)),
        ({"t_network_kink_c": 65}, MeteredSchedule(130, 75, 115, 75), (130, 65, 115)),
        ({"t_network_design_c": 140}, MeteredSchedule(130, 75, 115, 75), (140, 70, 140)),
        (BOILER, MeteredSchedule(80, 45, 75, 45), (95, 0, 200)),
    ],
)
def test_a_meters_schedule_fills_only_what_was_not_given(monkeypatch, cells, found, schedule_c):
    monkeypatch.setattr(node, "metered_schedule", lambda *_: found)
    inputs, _ = describe([building_of(**cells), building_of()], ["a log", None], settings_with())
    schedules_c = np.array([getattr(inputs, name) for name in node.SCHEDULE_COLUMNS]).T
    assert schedules_c.tolist() == [list(schedule_c), [150, 70, 150]]
