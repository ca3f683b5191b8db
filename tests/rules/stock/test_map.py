import numpy as np
import pandas as pd
import pytest

from rules.stock.map import heat_levels, places_of, year_levels

# A degree of a great circle: 40,030 km / 360.
DEGREE_KM = 111.19


def places(*points):
    return places_of(pd.DataFrame(points, columns=["latitude", "longitude"], dtype=float))


def test_a_degree_east_is_half_as_long_at_sixty_north():
    found = places((60, 30), (60.01, 30), (60, 30.01))
    assert found.north_km[1] == pytest.approx(0.01 * DEGREE_KM, rel=1e-3)
    assert found.east_km[2] == pytest.approx(0.005 * DEGREE_KM, rel=1e-3)


def test_far_points_are_counted_and_do_not_move_the_frame():
    town = [(56.8 + step / 1000, 60.6) for step in range(20)]
    found = places(*town, (50.81, 60.6), (60.6, 56.8), (None, None))
    assert list(np.flatnonzero(found.outside)) == [20, 21]
    assert found.inside.sum() == 20
    assert found.farthest_km == pytest.approx(6 * DEGREE_KM, rel=0.01)


def test_one_wrong_point_among_three():
    assert list(places((56.8, 60.6), (56.801, 60.6), (40, 30)).inside) == [True, True, False]


def test_neighbours_across_the_date_line_stay_together():
    assert places((65, 179.999), (65, -179.999)).inside.all()


def test_no_coordinates_no_map():
    assert places((None, None), (55, None)) is None


def test_distance_and_bearing_are_true_far_from_the_middle():
    """From 60° N 0° E to 60° N 90° E, by the spherical law of cosines and Napier's rules."""
    found = places((60, 0), (60, 0), (60, 90))
    distance_km, bearing = np.degrees(np.arccos(0.75)) * DEGREE_KM, np.arctan(1 / np.sin(np.pi / 3))
    expected_km = distance_km * np.sin(bearing), distance_km * np.cos(bearing)
    assert (found.east_km[2], found.north_km[2]) == pytest.approx(expected_km, rel=1e-4)


@pytest.mark.parametrize(
    ("town_km", "far_km", "is_inside"),
    [(1, 2.9, True), (1, 3.1, False), (0.1, 1.9, True), (0.1, 2.1, False)],
)
def test_the_map_reaches_three_times_as_far_as_the_town_and_at_least_2_km(
    town_km, far_km, is_inside
):
    north_km = [-town_km, -town_km / 2, 0, town_km / 2, far_km]
    found = places(*((50 + km / DEGREE_KM, 30) for km in north_km))
    assert (found.inside[-1], found.outside_count) == (is_inside, not is_inside)


def test_levels_of_heat_are_the_better_half_the_worst_tenth_and_those_between():
    levels, limits_kwh_m2 = heat_levels(pd.DataFrame({"heat_kwh_m2": np.arange(100.0, 201, 10)}))
    assert limits_kwh_m2.tolist() == [150, 190]
    assert levels.tolist() == [0] * 6 + [1] * 4 + [2]


def test_levels_of_a_programme_put_the_first_year_on_top():
    funded = pd.DataFrame({"building": [3, 0, 2], "year": [1, 2, 3]})
    assert year_levels(4, funded).tolist() == [1, 0, 1, 2]


def test_the_middle_is_the_median_building():
    found = places(*((50 + step / 100, 30 + step / 100) for step in range(5)))
    assert (found.east_km[2], found.north_km[2]) == pytest.approx((0, 0), abs=1e-9)
