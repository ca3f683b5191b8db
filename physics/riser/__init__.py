"""A riser, floor by floor.

The first axis of every per-floor array follows the water: the top floor comes first in a top-fed
riser. The other axes (outdoor temperatures, risers, buildings) broadcast.
"""

from dataclasses import dataclass

import numpy as np

from physics import radiator
from physics.arrays import Array, Mask, Values, at_least
from physics.constants import SECONDS_PER_HOUR, WATER_HEAT_CAPACITY_J_KG_K
from physics.radiator import LEAST_CAPACITY_W_K, LEAST_EXCESS_K
from physics.riser.room import Room, Tangent
from physics.riser.valves import Throttle, Valves

_FIRST_GUESS_ROOM_C = 21.0
_ALL_AIRED_W_K = 1e12


@dataclass(frozen=True)
class Riser:
    """What is installed on each floor, in the water's order.

    nominal_w is the output at a mean excess of 70 K, from 0; exponent_n is that of the radiator
    law, 0 to 0.6; pipe_w_k is the bare pipe's output, from 0. Nothing is checked.
    """

    nominal_w: Array
    exponent_n: Array
    # The water that passes the floor: all of it in a one-pipe riser, one branch's in a two-pipe.
    passing_w_k: Array
    # The share of that water which enters the radiator: α.
    flow_share: Array
    pipe_w_k: Array
    two_pipe: bool | Mask = False


@dataclass(frozen=True)
class RiserState:
    """The solution for a riser. All but `delivered_w` and `t_return_c` are given by floor."""

    t_in_c: Array
    t_room_c: Array
    output_w: Array
    pipe_w: Array
    delivered_w: Array
    # At the design flow. Closing valves cut a two-pipe riser's flow, so there it is an upper bound.
    t_return_c: Array
    # How much more the open radiator and the pipe give for a kelvin of warmer water.
    slope_w_k: Array


def water_capacity_w_k(flow_kg_h: Values) -> Array:
    """Heat capacity rate in W/K of a flow of water in kg/h, from 0, at 4,187 J/(kg·K).

    >>> round(float(water_capacity_w_k(770.8)), 1)
    896.5
    """
    return np.multiply(flow_kg_h, WATER_HEAT_CAPACITY_J_KG_K / SECONDS_PER_HOUR)


def solve_riser(
    riser: Riser,
    loss_w_k: Array,
    gains_w: Array,
    t_outdoor_c: Values,
    t_supply_c: Values,
    valves: Valves | None = None,
    t_airing_c: Values = np.inf,
    newton_steps: int = 3,
    airing_w_k: Array | None = None,
    t_guess_c: Array | None = None,
) -> RiserState:
    """Balance every room: radiator + pipe + gains = H·(t_room − t_outdoor) + airing.

    After Elistratova and Seminenko, with the radiator integrated along its length. Water that is
    colder than a room gives it nothing and takes nothing from it. Nothing is checked.

    Args:
        riser: What is installed on each floor.
        loss_w_k: H of each floor's room, above 0.
        gains_w: Each room's gains, with any heat from its neighbours.
        t_outdoor_c: Outdoor temperature.
        t_supply_c: The water that enters the riser.
        valves: Thermostatic valves, set no higher than `t_airing_c`.
        t_airing_c: Above this, residents open the windows.
        newton_steps: For each room; three are ample.
        airing_w_k: What each room airs away for each kelvin above `t_airing_c`, from 0.
            Without it, they air away the whole surplus.
        t_guess_c: Each room's temperature, as a start. Without it, that of the floor before.

    Returns:
        Each floor's inlet, room and outputs, and the riser's return.
    """
    floors = len(loss_w_k)
    shape = np.broadcast_shapes(
        *(np.shape(value) for value in (t_outdoor_c, t_supply_c)),
        *(array.shape[1:] for array in (loss_w_k, gains_w, riser.nominal_w, riser.passing_w_k)),
    )
    t_in_c, t_room_c, output_w, pipe_w, slope_w_k = np.empty(
        (5, floors, *shape), dtype=loss_w_k.dtype
    )
    passing_w_k = np.maximum(riser.passing_w_k, LEAST_CAPACITY_W_K)
    # The bare pipe comes first, as an exchanger of its own; the radiator gets what is left.
    pipe_share = -np.expm1(-riser.pipe_w_k / passing_w_k)
    pipe_w_k = pipe_share * passing_w_k
    kept = np.maximum(1 - pipe_share, LEAST_EXCESS_K)
    cooling_k_w = np.where(riser.two_pipe, 0, 1 / passing_w_k)
    curves = radiator.OutputCurve(
        riser.nominal_w, riser.exponent_n, passing_w_k * riser.flow_share
    ).by_floor()
    throttle = None if valves is None else Throttle(valves, t_outdoor_c, t_in_c[0, ...])

    t_water_c = np.broadcast_to(t_supply_c, shape)
    t_last_c: Values = _FIRST_GUESS_ROOM_C
    delivered_w = np.zeros(shape, dtype=loss_w_k.dtype)
    for floor in range(floors):
        loss, gains = loss_w_k[floor], gains_w[floor]
        aired_w_k = _ALL_AIRED_W_K if airing_w_k is None else airing_w_k[floor]
        room = Room(
            demand_w=loss * (t_water_c - t_outdoor_c) - gains,
            conductance_w_k=loss + pipe_w_k[floor],
            airing_w=aired_w_k * at_least(t_water_c - t_airing_c, LEAST_EXCESS_K),
            airing_w_k=aired_w_k,
        )
        guess_k = t_water_c - (t_last_c if t_guess_c is None else t_guess_c[floor])
        tangent, excess_k = room.with_open_radiator(
            curves[floor], kept[floor], guess_k, newton_steps
        )
        if throttle:
            withheld_w = throttle.withheld_w(floor, room, tangent, t_water_c, loss, gains)
            tangent = Tangent(tangent.intercept_w - withheld_w, tangent.slope_w_k)
            excess_k = room.excess_k(tangent)

        t_in_c[floor] = t_water_c
        output_w[floor] = at_least(tangent.output_w(excess_k), 0)
        np.multiply(pipe_w_k[floor], excess_k, out=pipe_w[floor, ...])
        np.add(tangent.slope_w_k, pipe_w_k[floor], out=slope_w_k[floor, ...])
        total_w = output_w[floor] + pipe_w[floor]
        t_last_c = t_water_c - excess_k
        if excess_k.min() <= LEAST_EXCESS_K:  # Some water is no warmer than its room.
            t_unheated_c = t_outdoor_c + gains / loss
            aired_share = 1 - loss / (loss + aired_w_k)
            t_free_c = t_unheated_c - np.maximum(t_unheated_c - t_airing_c, 0) * aired_share
            t_last_c = np.where(excess_k > LEAST_EXCESS_K, t_last_c, t_free_c)
        t_room_c[floor] = t_last_c
        t_water_c = t_water_c - total_w * cooling_k_w[floor]
        delivered_w += total_w

    whole_flow_w_k = np.where(riser.two_pipe, passing_w_k.sum(axis=0), passing_w_k[0])
    t_return_c = t_supply_c - delivered_w / whole_flow_w_k
    return RiserState(t_in_c, t_room_c, output_w, pipe_w, delivered_w, t_return_c, slope_w_k)


def water_temperatures_c(riser: Riser, state: RiserState) -> tuple[Array, Array, Array]:
    """Return the water temperatures at each radiator's outlet, after each floor, and at the end."""
    passing_w_k = np.maximum(riser.passing_w_k, LEAST_CAPACITY_W_K)
    t_radiator_in_c = state.t_in_c - state.pipe_w / passing_w_k
    inlet_k = np.maximum(t_radiator_in_c - state.t_room_c, 0)
    outlet_k = radiator.outlet_excess_k(riser.nominal_w, riser.exponent_n, inlet_k, state.output_w)
    t_outlet_c = state.t_room_c + outlet_k
    t_mixed_c = np.where(riser.two_pipe, t_outlet_c, t_radiator_in_c - state.output_w / passing_w_k)

    branch_w_k = np.maximum(
        state.output_w / np.maximum(inlet_k - outlet_k, LEAST_EXCESS_K), LEAST_CAPACITY_W_K
    )
    t_gathered_c = (branch_w_k * t_outlet_c).sum(axis=0) / branch_w_k.sum(axis=0)
    return t_outlet_c, t_mixed_c, np.where(riser.two_pipe, t_gathered_c, state.t_return_c)
