"""What holds for every measure: where it is offered, its bill, and that it keeps to its runs."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from audit.estimate.cohort import build_cohort
from physics.blocks import Columns
from rules.retrofit.measures import MEASURES
from rules.retrofit.measures.measure import price
from tests.estimated import NORM_M3_H_M2, building_of, settings_with

NEW = {"year_built": 2015}
BLOCKS = {
    "old": {},
    "old, no allocators": {"allocator": "none"},
    "old, allocators": {"allocator": "electronic"},
    "new": NEW,
    "new, no allocators": NEW | {"allocator": "none"},
    "new, allocators": NEW | {"allocator": "evaporative"},
    "kept up": dict.fromkeys(
        ("balanced", "mains_insulated", "residual_stop", "led_lighting"), True
    ),
    "substation": {"control": "weather"},
    "valves": {"control": "trv"},
    "no bypasses": {"system": "one_pipe_no_bypass"},
    "valves, no bypasses": {"control": "trv", "system": "one_pipe_no_bypass"},
    "two pipes": {"system": "two_pipe"},
    "own hot water": {"hot_water": "individual"},
    "warm attic": {"attic": "warm", "area_m2": 5000},
    "recuperator": {"ventilation": "recuperator", "attic": "warm"},
    "protected": {"ventilation": "recuperator", "frost_protection": "bypass"},
    "mild": {"ventilation": "recuperator", "climate": {"t_design_c": -2, "t_season_mean_c": 5}},
    "no surfaces": {"window_area_m2": 0, "roof_area_m2": 0, "floor_area_m2": 0},
    "insulated": {"wall_u": 0.3},
    "glycol": {"coolant": "ethylene_glycol"},
    "glycol boiler": {"coolant": "ethylene_glycol", "heat_source": "flow_through_boiler"},
}
AT = {name: position for position, name in enumerate(BLOCKS)}


@cache
def cohort():
    buildings = [building_of(**cells) for cells in BLOCKS.values()]
    return build_cohort(buildings, [()] * len(BLOCKS), settings_with())


@cache
def scopes():
    return {measure.name: measure.scope(cohort(), settings_with()) for measure in MEASURES}


@pytest.mark.parametrize(
    ("measure", "offered", "not_offered"),
    [
        ("glycol_removal", ["glycol boiler"], ["old", "glycol"]),
        ("frost_protection", ["recuperator"], ["old", "protected", "mild"]),
        ("bypasses", ["valves, no bypasses"], ["old", "valves", "no bypasses"]),
        ("pipe_insulation", ["old"], ["new", "kept up"]),
        ("weather_control", ["old", "valves"], ["new", "substation"]),
        ("node_adjustment", ["old", "valves"], ["new", "substation"]),
        ("trv", ["old", "substation", "no bypasses"], ["valves", "valves, no bypasses"]),
        ("residual_stop", ["old", "no bypasses"], ["two pipes", "kept up"]),
        ("two_pipe", ["old", "no bypasses"], ["two pipes"]),
        (
            "allocators",
            ["old", "old, no allocators", "new, no allocators"],
            ["old, allocators", "new", "new, allocators"],
        ),
        ("air_inlets", ["old"], ["new", "recuperator"]),
        ("air_sealing", ["old"], ["new", "no surfaces"]),
        ("roof", ["old"], ["new", "no surfaces"]),
        ("windows", ["old"], ["new", "no surfaces"]),
        ("floor", ["old"], ["new", "no surfaces"]),
        ("walls", ["old", "recuperator"], ["new", "insulated"]),
        ("moving_layer", ["old"], ["new", "insulated", "recuperator"]),
        ("recuperator", ["old", "new"], ["recuperator"]),
        ("four_stage", ["warm attic"], ["old", "recuperator", "protected"]),
        ("exhaust_heat_pump", ["old", "new"], ["recuperator"]),
        ("balancing", ["old"], ["new", "kept up"]),
        ("circulation", ["old"], ["new", "own hot water"]),
        ("lighting", ["old"], ["new", "kept up"]),
    ],
)
def test_a_measure_is_offered_only_where_the_manual_says(measure, offered, not_offered):
    applies = scopes()[measure].applies
    assert [name for name in offered + not_offered if applies[AT[name]]] == offered


@pytest.mark.parametrize(
    ("measure", "quantity", "fixed", "each"),
    [
        *[
            (name, 206, 0, each)
            for name, each in (("trv", 55), ("bypasses", 35), ("two_pipe", 260))
        ],
        ("residual_stop", 206, 0, 14),
        ("allocators", 206, 0, 30),
        ("balancing", 41, 0, 130),
        ("pipe_insulation", 328, 0, 12),
        ("air_inlets", 64, 0, 120),
        ("circulation", 64, 0, 70),
        ("lighting", 64, 0, 30),
        ("air_sealing", 525, 0, 9),
        ("windows", 525, 0, 200),
        ("walls", 1771, 0, 55 + 1.5 * 12),
        ("roof", 840, 0, 25 + 1.2 * 20),
        ("floor", 840, 0, 18 + 15),
        ("moving_layer", 1771, 4000, 60),
        ("recuperator", NORM_M3_H_M2 * 3500, 5000, 20),
        ("frost_protection", NORM_M3_H_M2 * 3500, 1000, 0.5),
        ("exhaust_heat_pump", NORM_M3_H_M2 * 3500, 15_000, 12),
        ("four_stage", 0.4 * 1771, 5000 + 20 * NORM_M3_H_M2 * 3500, 120),
    ],
)
def test_the_old_blocks_bill_at_the_illustrative_prices(measure, quantity, fixed, each):
    scope = scopes()[measure]
    assert scope.quantity[0] == approx(quantity)
    assert scope.cost[0] == approx(fixed + quantity * each, abs=0.51)


def test_a_price_has_its_thickness_its_repairs_its_level_and_its_design():
    settings = settings_with(money={"cost_factor": 2.0, "design_share": 0.1})
    cost = settings.costs["walls"].model_copy(update={"fixed": 1000.0, "repair": 20.0})
    settings = settings.model_copy(update={"costs": {"walls": cost}})
    area_m2 = np.array([100.0])
    assert price(settings, "walls", area_m2) == round(2.2 * (1000 + 100 * 75))
    assert price(settings, "walls", area_m2, 10.0, False) == round(2.2 * (1000 + 100 * 70))


def arrays_of(columns):
    for name, value in vars(columns).items():
        yield from arrays_of(value) if isinstance(value, Columns) else [(name, value)]


@pytest.mark.parametrize("measure", [measure.name for measure in MEASURES])
def test_a_change_touches_only_the_marked_runs_and_takes_each_runs_own_building(measure):
    change, blocks = scopes()[measure].change, cohort().blocks
    buildings = np.array([AT["old"], AT["warm attic"], AT["recuperator"], AT["glycol boiler"]])
    runs = np.tile(buildings, 2)
    mixed = change(blocks.take(runs), runs, np.arange(8) >= 4)
    backwards = change(blocks.take(buildings[::-1]), buildings[::-1], np.full(4, True))
    for (name, found), (_, before), (_, after) in zip(
        *map(arrays_of, (mixed, blocks.take(buildings), backwards)), strict=True
    ):
        assert np.array_equal(found[..., :4], before), name
        assert np.allclose(found[..., 4:], after[..., ::-1]), name
