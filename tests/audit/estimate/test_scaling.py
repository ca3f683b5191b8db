import pytest
from pytest import approx

from physics.blocks import ELEMENTS
from physics.year import still_loss_w_k
from tests.estimated import cohort_of, riser


@pytest.fixture(scope="module")
def generated():
    return cohort_of()


def test_radiators_and_risers_are_counted_in_whole_numbers(generated):
    assert (generated.inputs.radiators, generated.inputs.risers) == (206, 41)


@pytest.mark.parametrize(
    ("floors", "share_of_loss", "is_whole"),
    [
        (range(1, 6), 0.74, False),
        (range(1, 6), 0.76, True),
        (range(1, 6), 1.32, True),
        (range(1, 6), 1.35, False),
        (range(1, 5), 0.9, False),
        (range(2, 6), 0.9, False),
    ],
)
def test_a_survey_of_all_floors_within_a_third_of_the_loss_is_the_building(
    generated, floors, share_of_loss, is_whole
):
    room_w_k = share_of_loss * generated.today.heat_loss_w_k.item() / (30 * len(floors))
    cohort = cohort_of(risers=riser(floors, room_loss_w_k=room_w_k, count=30))
    blocks, inputs = cohort.blocks, cohort.inputs
    assert blocks.riser_count == approx(30 if is_whole else 30 / share_of_loss)
    assert (inputs.radiators, inputs.risers) == ((150, 30) if is_whole else (206, 41))
    assert still_loss_w_k(blocks)[blocks.rooms.present] == approx(room_w_k)
    for element in ELEMENTS:
        modelled_m2 = blocks.total(blocks.rooms.surface_m2(element))
        assert inputs.area_of(element) == approx(modelled_m2, rel=0.01)
        assert (inputs.area_of(element) == generated.inputs.area_of(element)) != is_whole


def test_a_sample_gets_its_missing_roof_and_floor_on_its_end_floors():
    rooms = cohort_of(risers=riser([2, 3, 4], room_loss_w_k=30)).blocks.rooms
    assert rooms.floor[rooms.roof_m2 > 0].tolist() == [4]
    assert rooms.floor[rooms.floor_m2 > 0].tolist() == [2]


def test_a_whole_survey_may_lack_a_floor_but_not_walls_and_leaves_a_given_area_alone(generated):
    areas_m2 = {"room_area_m2": 17, "wall_area_m2": 0, "floor_area_m2": 0, "window_area_m2": 8}
    inputs = cohort_of(risers=riser(**areas_m2, count=41), roof_area_m2=850).inputs
    assert (inputs.floor_area_m2, inputs.window_area_m2) == (0, 41 * 5 * 8)
    assert (inputs.wall_area_m2, inputs.roof_area_m2) == (generated.inputs.wall_area_m2, 850)
