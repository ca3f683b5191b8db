"""Heat between rooms, against worked values and a dense linear solution."""

import numpy as np
import pytest

from physics.neighbours import settle


def settled(t_alone_c, stiffness_w_k, slab_w_k, partition_w_k, count, calls):
    """Floors × risers in, and out."""
    arrays = [
        np.array(one, dtype=float)[:, None, :, None]
        for one in (t_alone_c, stiffness_w_k, slab_w_k, partition_w_k)
    ]
    t_room_c, exchange = arrays[0], None
    for _ in range(calls):
        t_room_c, exchange = settle(t_room_c, *arrays[1:], np.array(count)[:, None], exchange)
    return t_room_c[:, 0, :, 0], exchange


def nine_rooms(partition_w_k, calls):
    """H is 25 W/K, it is −10 °C, and floor 5 gets 150 W of 750. Countless side rooms have 20 °C."""
    t_alone_c = np.full((9, 2), 20.0)
    t_alone_c[4, 0] = -10 + 150 / 25
    ones = np.ones((9, 2))
    return settled(t_alone_c, 25 * ones, 42.5 * ones[1:], partition_w_k * ones, [1, 1e9], calls)[0]


def test_a_dead_radiator_is_warmed_from_above_and_below():
    assert nine_rooms(0, 1)[:5, 0] == pytest.approx([19.37, 19.00, 18.03, 15.91, 11.39], abs=0.005)


def test_and_from_the_rooms_beside_it():
    assert nine_rooms(60, 30)[4, 0] == pytest.approx(15.92, abs=0.005)


def test_any_rooms_settle_as_a_dense_solution_says_and_no_heat_is_made():
    random, floors, count = np.random.default_rng(0), 6, np.array([7.0, 2.0, 1.0])
    t_alone_c = random.uniform(10, 28, (floors, 3))
    stiffness, slab, side = (
        random.uniform(20, 70, (rows, 3)) for rows in (floors, floors - 1, floors)
    )
    matrix = np.diag(stiffness.ravel())
    for floor, riser in np.ndindex(floors, 3):
        at, weight = 3 * floor + riser, count * side[floor]
        matrix[at, at] += side[floor, riser]
        matrix[at, 3 * floor : 3 * floor + 3] -= side[floor, riser] * weight / weight.sum()
        if floor:
            pair = np.ix_([at, at - 3], [at, at - 3])
            matrix[pair] += slab[floor - 1, riser] * np.array([[1, -1], [-1, 1]])
    expected_c = np.linalg.solve(matrix, (stiffness * t_alone_c).ravel())

    assert settled(t_alone_c, stiffness, slab, side, count, 40)[0].ravel() == pytest.approx(
        expected_c
    )
    _, first = settled(t_alone_c, stiffness, slab, side, count, 1)
    for gained_w in (first.through_slabs_w, first.through_partitions_w):
        assert (gained_w[:, 0, :, 0] * count).sum() == pytest.approx(0, abs=1e-4)
