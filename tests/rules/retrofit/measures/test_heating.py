from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from physics.coolants.boiler import BREAKDOWN_C
from physics.year import still_loss_w_k
from rules.retrofit.measures.heating import billed_by_use, cannot_take_glycol
from tests.estimated import cohort_of, riser, settings_with

GLYCOL_BOILER = {"coolant": "ethylene_glycol", "heat_source": "flow_through_boiler"}


def habits(blocks):
    names = "valve_excess_k", "airing_m3_h_m2_k", "idle_valve_share", "warm_valve_share"
    return tuple(getattr(blocks, name).item() for name in names)


BY_AREA, BY_USE = (1, 0.3, 0.5, 0.6), (0, 0.15, 0.15, 0.3)


@pytest.mark.parametrize(
    ("verdict", "wall_c", "cannot"),
    [
        ("unsuitable", None, True),
        (None, None, False),
        (None, BREAKDOWN_C, False),
        (None, BREAKDOWN_C + 1, True),
    ],
)
def test_a_boiler_cannot_take_glycol_by_its_kind_or_by_its_hot_wall(verdict, wall_c, cannot):
    assert cannot_take_glycol(SimpleNamespace(verdict=verdict, wall_glycol_c=wall_c)) == cannot


def test_glycol_is_removed_from_the_boiler_or_from_the_whole_load_if_that_is_more(worked):
    small, large = (worked("glycol_removal", boiler_kw=kw, **GLYCOL_BOILER) for kw in (20, 900))
    assert small.scope.quantity == approx(small.cohort.today.design_load_w / 1000)
    assert (large.scope.quantity, large.scope.cost) == (900, 800 + 12 * 900)
    assert (large.after().capacity_ratio, large.after().output_ratio) == (1, 1)


def test_insulated_mains_lose_a_quarter_watt_a_metre_unless_they_lost_less(worked):
    mains = worked("pipe_insulation")
    assert mains.after().mains_w_k == approx(328 / 4)
    assert mains.after(mains_w_k=50).mains_w_k == 50


@pytest.mark.parametrize(
    ("measure", "fixed", "each"), [("weather_control", 8000, 25), ("node_adjustment", 420, 0.4)]
)
def test_works_on_the_node_are_priced_by_the_design_load(worked, measure, fixed, each):
    node = worked(measure)
    load_kw = node.cohort.today.design_load_w / 1000
    assert node.scope.quantity == approx(load_kw)
    assert node.scope.cost == approx(fixed + each * load_kw, abs=0.5)


@pytest.mark.parametrize(
    ("measure", "t_indoor_c", "t_least_c"),
    [
        ("weather_control", 22, 18),
        ("weather_control", 17, 16),
        ("node_adjustment", 22, 20),
        ("node_adjustment", 19, 18),
    ],
)
def test_a_curve_or_a_nozzle_keeps_a_least_room_temperature(worked, measure, t_indoor_c, t_least_c):
    after = worked(measure, t_indoor_c=t_indoor_c).after()
    assert after.t_room_least_c == t_least_c
    assert after.has_substation == (measure == "weather_control")
    assert after.node_adjusted == (measure == "node_adjustment")


def test_a_curve_only_keeps_a_cold_surveyed_room_from_getting_colder(worked):
    control = worked("weather_control", risers=riser(sections=4, room_loss_w_k=30))
    assert control.after().t_room_least_c == control.cohort.today.t_room_min_c < 16


def test_a_substation_has_no_nozzle_to_adjust(worked):
    after = worked("node_adjustment").after(has_substation=True)
    assert not after.node_adjusted and after.t_room_least_c == 0


@pytest.mark.parametrize("measure", ["trv", "bypasses"])
@pytest.mark.parametrize(("before", "after"), [(0.3, 0.3), (1, 0.5)])
def test_a_radiator_keeps_its_flow_share_behind_a_valve_up_to_a_half(
    worked, measure, before, after
):
    blocks = worked(measure, flow_share=before).after()
    assert blocks.has_valves
    assert blocks.rooms.flow_share == approx(after)


@pytest.mark.parametrize("measure", ["trv", "two_pipe"])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({}, BY_AREA),
        ({"allocator": "electronic"}, BY_USE),
        ({"allocator": "electronic", "control": "trv"}, BY_USE),
    ],
)
def test_residents_with_allocators_change_their_habits_once_they_have_valves(
    worked, measure, cells, expected
):
    assert habits(worked(measure, **cells).after()) == approx(expected)


def test_allocators_change_habits_only_where_there_are_valves(worked):
    allocators = worked("allocators")
    assert habits(allocators.after()) == approx(BY_AREA)
    assert habits(allocators.after(has_valves=True)) == approx(BY_USE)


@pytest.mark.parametrize(
    ("usual", "billed", "after"),
    [(0.0, 0.15, 0), (1.0, 0.15, 0.15), (0.1, 0.4, 0.1), (0.5, 1, 0.5)],
)
def test_billing_by_use_never_leaves_more_valves_idle(usual, billed, after):
    settings = settings_with(
        assumptions={"idle_valve_share": usual}, works={"billed_idle_valve_share": billed}
    )
    blocks = billed_by_use(cohort_of(settings, control="trv").blocks, np.array([True]), settings)
    assert blocks.idle_valve_share == approx(after)


def test_a_stop_device_leaves_a_tenth_of_the_residual_heat(worked):
    assert worked("residual_stop").after().residual_share == 0.1


def test_on_two_pipes_each_radiator_has_a_valve_and_the_flow_that_it_had(worked):
    after = worked("two_pipe", flow_share=0.35).after()
    assert after.two_pipe and after.has_valves
    assert after.rooms.branch_share == approx(0.35)


def test_balancing_shares_the_same_water_by_the_losses_that_remain(worked):
    balancing = worked("balancing")
    before, after = balancing.cohort.blocks, balancing.after(wall_u=0.3)
    assert after.flow_kg_h.T @ after.riser_count == approx(before.flow_kg_h.T @ before.riser_count)
    middle, corner = after.flow_kg_h / still_loss_w_k(after).sum(axis=0)
    assert middle == approx(corner)
    assert after.least_flow_share == 1


def test_a_single_surveyed_riser_cannot_be_balanced(worked):
    assert not worked("balancing", risers=riser()).scope.applies
    assert worked("balancing", risers=riser() + riser(name="b")).scope.applies
