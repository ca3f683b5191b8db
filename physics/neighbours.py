"""Heat that passes between neighbouring rooms, through slabs and partitions.

Each room gains K·(t_neighbour − t_room). The first axis of every array runs over floors, and the
last two over risers and buildings.
"""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array
from physics.blocks import add_up

_LEAST_W_K = 1e-9


@dataclass(frozen=True)
class Exchange:
    """The heat that each room gains from its neighbours. Over a building, each part sums to 0."""

    through_slabs_w: Array
    through_partitions_w: Array


def settle(
    t_room_c: Array,
    stiffness_w_k: Array,
    slab_w_k: Array,
    partition_w_k: Array,
    riser_count: Array,
    before: Exchange | None = None,
) -> tuple[Array, Exchange]:
    """Let the rooms even out: first along each riser, then across each floor.

    Args:
        t_room_c: The rooms, with the exchange `before` already among their gains.
        stiffness_w_k: The gain that warms a room by one kelvin: its loss, and what its radiator
            then gives less.
        slab_w_k: K between each floor and the next; one floor fewer than the rooms.
        partition_w_k: K between a room and the other rooms of its floor.
        riser_count: How many risers each one stands for.
        before: The result of an earlier call. Repeated calls converge on the exact solution.

    Returns:
        The rooms' new temperatures, and the exchange that gives them.
    """
    t_alone_c = t_room_c - before.through_slabs_w / stiffness_w_k if before else t_room_c
    t_room_c = _along_risers_c(t_alone_c, stiffness_w_k, slab_w_k)
    through_slabs_w = stiffness_w_k * (t_room_c - t_alone_c)

    t_alone_c = t_room_c - before.through_partitions_w / stiffness_w_k if before else t_room_c
    # Which risers adjoin is not known, so each room's neighbours are the mean of its floor.
    moved_share = partition_w_k / (stiffness_w_k + partition_w_k)
    series_w_k = stiffness_w_k * moved_share
    weight = series_w_k * riser_count + _LEAST_W_K
    t_floor_c = add_up(weight * t_alone_c, axis=-2) / add_up(weight, axis=-2)
    difference_k = t_floor_c[..., None, :] - t_alone_c
    exchange = Exchange(through_slabs_w, series_w_k * difference_k)
    return t_alone_c + moved_share * difference_k, exchange


def _along_risers_c(t_alone_c: Array, stiffness_w_k: Array, slab_w_k: Array) -> Array:
    """Solve the tridiagonal balance of a stack of rooms by the Thomas algorithm."""
    # Each room, with all the rooms before it, acts as one conductance to one temperature.
    t_room_c, follows_next = np.empty_like(t_alone_c), []
    t_room_c[0], conductance_w_k = t_alone_c[0], stiffness_w_k[0]
    for floor, slab in enumerate(slab_w_k, start=1):
        follows_next.append(slab / (conductance_w_k + slab))
        through_w_k = conductance_w_k * follows_next[-1]
        conductance_w_k = stiffness_w_k[floor] + through_w_k
        pull_k = (t_room_c[floor - 1] - t_alone_c[floor]) * through_w_k / conductance_w_k
        t_room_c[floor] = t_alone_c[floor] + pull_k
    for floor, share in reversed(list(enumerate(follows_next))):
        t_room_c[floor] += share * (t_room_c[floor + 1] - t_room_c[floor])
    return t_room_c
