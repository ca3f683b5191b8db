"""Thermostatic valves, and the heat that they hold back.

A floor of a riser stands for many like rooms. In some the valve holds the set point, in some it is
set warmer, and in the rest it is wide open. A room that is turned down draws heat from the flats
above and below, whose residents may do otherwise. All of them air by their mean temperature.
"""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Mask, Values, at_least
from physics.radiator import LEAST_EXCESS_K
from physics.riser.room import Room, Tangent

# Residual heat is tabulated at these excesses of inlet water over room air, and linear between.
RESIDUAL_NODES_K = (20.0, 40.0, 60.0, 80.0, 100.0)


@dataclass(frozen=True)
class Valves:
    """Thermostatic valves, which throttle a radiator down to its residual heat."""

    # The share of the radiators whose valves are there and in use.
    fitted: bool | Mask | Array
    t_set_c: Values
    # Floors first, then a value for each of RESIDUAL_NODES_K.
    residual_w: Array
    # Half the rooms have this share more gains than the mean, and half as much less. A valve sees
    # the difference between a kitchen and a north bedroom, which a supply curve cannot.
    gain_swing: Values = 0.0
    # Likewise for the rooms' losses, against the radiators that they were given.
    loss_swing: Values = 0.0
    # The share of the valves in use that are set warmer, and by how much.
    warm_share: Values = 0.0
    warm_k: Values = 0.0
    # Floors first: from each room to the flats above and below.
    slabs_w_k: Array | None = None


class Throttle:
    """The valves of a riser, prepared for the march along its floors.

    A valve at work holds back lever·surplus − (lever − 1)·r, where r is the mean over the floor.
    So r is the root of a linear equation, once it is known which valves are at work: the cool
    ones alone, both kinds, or the warm ones while the cool ones are shut. Of these three cases,
    the true one is found by taking the greatest and the least.
    """

    def __init__(self, valves: Valves, t_outdoor_c: Values, like: Array) -> None:
        """`like` has the shape and the precision of one floor's arrays."""
        self._valves = valves
        self._residual_slopes = _hinge_slopes(valves.residual_w)
        self._swing_k = valves.loss_swing * (valves.t_set_c - t_outdoor_c) * np.ones_like(like)
        self._in_use = valves.fitted * np.ones_like(like)
        warm = self._in_use * valves.warm_share
        self._cool, self._idle = self._in_use - warm, 1 - self._in_use
        self._warmer_k = warm * valves.warm_k
        # The three cases × windows shut or open × bright or dull rooms.
        self._at_work = np.array([self._cool, self._in_use, warm])[:, None, None]
        self._others = 1 - self._at_work

    def withheld_w(
        self,
        floor: int,
        room: Room,
        tangent: Tangent,
        t_water_c: Array,
        loss_w_k: Array,
        gains_w: Array,
    ) -> Array:
        """Return the mean heat that the floor's valves take off the output of open radiators."""
        valves = self._valves
        stiffness_w_k = room.conductance_w_k + tangent.slope_w_k
        # The heat that it takes to keep one room a kelvin below the others.
        apart_w_k = stiffness_w_k + (0 if valves.slabs_w_k is None else valves.slabs_w_k[floor])
        set_excess_k = t_water_c - valves.t_set_c
        most_w = self._most_w(floor, room, tangent, set_excess_k, apart_w_k)
        cool_shut_w, warm_less_w = self._cool * most_w, self._warmer_k * apart_w_k

        # What open radiators would give too much at the set point, with windows shut and open.
        shut_w = stiffness_w_k * set_excess_k - room.demand_w + tangent.intercept_w
        surplus_w = np.array([shut_w, shut_w + room.airing_w_k * set_excess_k - room.airing_w])
        lever = (apart_w_k / np.array([stiffness_w_k, stiffness_w_k + room.airing_w_k]))[:, None]
        swing_w = gains_w * valves.gain_swing + loss_w_k * self._swing_k
        cases_w = self._at_work * (lever * (surplus_w[:, None] + np.array([swing_w, -swing_w])))
        cases_w[1] -= warm_less_w
        cases_w[2] += cool_shut_w - warm_less_w
        cases_w /= self._at_work * lever + self._others

        # Open windows only ever lessen the surplus.
        cool_w, both_w, warm_w = np.minimum(cases_w[:, 0], cases_w[:, 1])
        at_work_w = np.minimum(np.maximum(cool_w, both_w), np.maximum(cool_shut_w, warm_w))
        bright_w, dull_w = np.minimum(at_least(at_work_w, 0), self._in_use * most_w)
        return (bright_w + dull_w) / 2

    def _most_w(
        self, floor: int, room: Room, tangent: Tangent, set_excess_k: Array, apart_w_k: Array
    ) -> Array:
        """Return the heat that one shut valve holds back: the open output less the residual."""
        set_excess_k = at_least(set_excess_k, LEAST_EXCESS_K)
        residual_w = at_least(_hinges(self._residual_slopes[floor], set_excess_k), 0)
        held = Tangent(tangent.intercept_w, tangent.slope_w_k - residual_w / set_excess_k)
        # Rooms may stay above the set point with every valve shut. Then there is less to hold back.
        cooler = apart_w_k / (apart_w_k - held.slope_w_k * self._idle)
        share = self._in_use * cooler
        all_shut = Tangent(
            (1 - share) * tangent.intercept_w, tangent.slope_w_k - share * held.slope_w_k
        )
        all_shut_w = cooler * held.output_w(room.excess_k(all_shut))
        return at_least(np.minimum(all_shut_w, held.output_w(set_excess_k)), 0)


def tabulated_residual_w(table_w: Array, excess_k: Array) -> Array:
    """Interpolate each floor's residual heat in a table laid out as `Valves.residual_w`."""
    return at_least(_hinges(np.moveaxis(_hinge_slopes(table_w), 1, 0), excess_k), 0)


def _hinge_slopes(table_w: Array) -> Array:
    """Return the table's change of slope at zero and at each node.

    A piecewise linear function is a sum of hinges, max(θ − node, 0), each times that change. This
    form is faster than a table look-up.
    """
    spacing_k = RESIDUAL_NODES_K[0]
    slopes = table_w / spacing_k
    for _ in range(2):
        for node in range(len(RESIDUAL_NODES_K) - 1, 0, -1):
            slopes[:, node] -= slopes[:, node - 1]
    return slopes


def _hinges(slopes: Array, excess_k: Array) -> Array:
    """Evaluate the piecewise linear function that has these changes of slope."""
    total_w = slopes[0] * excess_k
    highest_k = excess_k.max()
    for slope, node_k in zip(slopes[1:], RESIDUAL_NODES_K, strict=False):
        if node_k < highest_k:
            total_w += slope * at_least(excess_k - node_k, 0)
    return total_w
