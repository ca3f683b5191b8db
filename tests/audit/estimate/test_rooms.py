import numpy as np
import pytest
from pytest import approx

from audit.estimate.emitters import emitters_of
from audit.estimate.rooms import room_plan
from audit.estimate.survey import survey_of
from physics.infiltration import infiltration_m3_h, pressure_pa
from tests.estimated import NORM_M3_H_M2, described, riser, settings_with

# Forty rooms of 17 m² on each floor, with 10 m² of wall and 2 m² of window on average.
BLOCK = {
    "area_m2": 3400,
    "wall_area_m2": 2000,
    "window_area_m2": 400,
    "roof_area_m2": 800,
    "floor_area_m2": 600,
    "wall_u": 1.2,
    "window_u": 2.5,
    "roof_u": 1.0,
    "floor_u": 0.6,
    "air_changes_per_h": 0.8,
}
ROOM_W_K = 10 * 1.2 + 2 * 2.5 + 0.34 * 17 * 2


def plan_of(rows=(), **cells):
    inputs, survey, settings = described(**BLOCK | cells), survey_of(5, [rows]), settings_with()
    return room_plan(inputs, survey, emitters_of(inputs, survey, settings), settings)


@pytest.mark.parametrize(("area_m2", "counts"), [(3400, [36, 4]), (510, [3, 3]), (100, [1, 1])])
def test_four_rooms_of_a_floor_are_corners_but_no_more_than_half(area_m2, counts):
    assert plan_of(area_m2=area_m2).riser_count.ravel() == approx(counts)


def test_corners_have_more_wall_and_the_end_floors_have_the_roof_and_the_floor():
    surfaces_m2 = plan_of().surfaces_m2
    middle_m2 = 400 / (36 + 4 * 2.2)
    assert surfaces_m2["wall"][2].ravel() == approx([middle_m2, 2.2 * middle_m2])
    assert surfaces_m2["roof"][:, 0, 0] == approx([0, 0, 0, 0, 20])
    assert surfaces_m2["floor"][:, 0, 0] == approx([15, 0, 0, 0, 0])


def test_the_design_load_has_the_norms_air_less_household_gains_and_corners_2_k_warmer():
    plan = plan_of()
    loss_w_k = plan.surfaces_m2["wall"][2].ravel() * 1.2 + 2 * 2.5 + 0.34 * 17 * NORM_M3_H_M2
    assert plan.design_load_w[2].ravel() == approx(loss_w_k * [45, 47] - 10 * 0.55 * 17)


def test_the_designer_takes_the_leaks_where_they_exceed_the_norm():
    plan = plan_of(riser(room_area_m2=10, wall_area_m2=0, window_area_m2=8, gains_w=0))
    leaks_m3_h = infiltration_m3_h(8, 6.75, pressure_pa(8.5, 20, -25, 4))
    assert plan.design_load_w[2] == approx((8 * 2.5 + 0.34 * leaks_m3_h) * 45)


@pytest.mark.parametrize(("gains_w", "load_w"), [(200, 700), (800, 450)])
def test_given_gains_take_no_more_than_half_off_a_given_loss(gains_w, load_w):
    plan = plan_of(riser(room_loss_w_k=20, gains_w=gains_w))
    assert plan.design_load_w == approx(load_w)
    assert (plan.given_gains_w == gains_w).all() and not plan.gaining_m2.any()


def test_a_given_loss_keeps_a_typical_rooms_proportions():
    plan = plan_of(riser(room_loss_w_k=2 * ROOM_W_K))
    assert (plan.area_m2[2].item(), plan.gaining_m2[2].item()) == approx((34, 34))
    assert plan.surfaces_m2["wall"][2] == approx(20)
    assert not plan.given_gains_w.any()
    assert plan_of(riser(room_loss_w_k=2 * ROOM_W_K, room_area_m2=12)).gaining_m2 == approx(12)


def test_a_room_without_a_given_loss_is_not_scaled_with_its_neighbours():
    plan = plan_of(riser([1], room_loss_w_k=90) + riser([2], room_area_m2=17))
    assert plan.area_m2[1] == approx(17)


@pytest.mark.parametrize(
    ("cells", "room_wall_and_window_m2"),
    [
        ({"room_area_m2": 34}, (34, 20, 4)),
        ({"room_area_m2": 34, "wall_area_m2": 7}, (34, 7, 4)),
        ({"wall_area_m2": 7}, (17, 7, 2)),
        ({"window_area_m2": 3}, (17, 10, 3)),
    ],
)
def test_missing_areas_are_typical_for_the_rooms_size(cells, room_wall_and_window_m2):
    plan = plan_of(riser(**cells))
    areas_m2 = plan.area_m2, plan.surfaces_m2["wall"], plan.surfaces_m2["window"]
    assert np.array(areas_m2)[:, 2].ravel() == approx(room_wall_and_window_m2)


def test_rooms_with_only_radiators_are_as_large_as_those_can_heat():
    plan = plan_of(riser([2, 3], pipe_w_k=2))
    # The mean water of 95/70 °C is 62.5 K above the rooms.
    installed_w = 1850 * (62.5 / 70) ** 1.3 + 2 * 62.5
    area_m2 = 17 * installed_w / (ROOM_W_K * 45)
    assert plan.area_m2.ravel() == approx([0, area_m2, area_m2, 0, 0])
    assert plan.riser_count == 1
