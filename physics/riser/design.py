"""Sizing a riser as its designer does: the flow, then each radiator in the water's order."""

from dataclasses import dataclass

import numpy as np

from physics import radiator
from physics.arrays import Array, Mask, Values
from physics.blocks import add_up
from physics.riser import water_capacity_w_k

# Assumed: a designer lets no outlet fall by more than this share of the supply's excess. It binds
# in short risers, where the whole design drop would else fall on one or two bypassed radiators.
MOST_COOLING_SHARE = 0.6
# Keeps a branch that serves no room from dividing by zero.
_LEAST_LOAD_W = 1e-6


@dataclass(frozen=True)
class RiserDesign:
    """Each floor's water temperatures at the design load, and the radiator that it needs."""

    t_in_c: Array
    t_out_c: Array
    t_mixed_c: Array
    mean_excess_k: Array
    # Infinite where the water that arrives cannot carry the load.
    required_nominal_w: Array


def design_flow_kg_h(load_w: Array, t_supply_c: Values, t_return_c: Values) -> Array:
    """Return G = 3.6·ΣQ / (c·(t_supply − t_return)), with the loads along the first axis.

    >>> round(float(design_flow_kg_h(np.array([22413.0]), 95.0, 70.0)))
    771
    """
    return add_up(load_w) / (water_capacity_w_k(1.0) * (t_supply_c - t_return_c))


def workable_flow_kg_h(
    load_w: Array, flow_share: Array, t_supply_c: Values, t_return_c: Values, t_room_c: Values
) -> Array:
    """Return a one-pipe riser's design flow, raised so that no radiator runs nearly cold."""
    cooling_w = (_upstream(load_w) + load_w / flow_share).max(axis=0)
    most_k = np.maximum(MOST_COOLING_SHARE * (t_supply_c - t_room_c), t_supply_c - t_return_c)
    least_kg_h = cooling_w / (water_capacity_w_k(1.0) * most_k)
    return np.maximum(design_flow_kg_h(load_w, t_supply_c, t_return_c), least_kg_h)


def branch_shares(load_w: Array) -> Array:
    """Return each floor's share of a two-pipe riser's flow, in proportion to its load."""
    load_w = np.maximum(load_w, _LEAST_LOAD_W)
    return load_w / add_up(load_w)


def size_radiators(
    load_w: Array,
    exponent_n: Values,
    passing_w_k: Array,
    flow_share: Values,
    t_supply_c: Values,
    t_room_c: Values,
    pipe_w_k: Values = 0.0,
    two_pipe: bool | Mask = False,
) -> RiserDesign:
    """Size each floor's radiator for its load, with the water that the floors before it leave."""
    passing_w_k = np.maximum(passing_w_k, radiator.LEAST_CAPACITY_W_K)
    t_in_c = t_supply_c - np.where(two_pipe, 0, _upstream(load_w) / passing_w_k)
    pipe_share = -np.expm1(-pipe_w_k / passing_w_k)
    pipe_w = np.clip(pipe_share * passing_w_k * (t_in_c - t_room_c), 0, load_w)
    radiator_w = load_w - pipe_w
    t_radiator_in_c = t_in_c - pipe_w / passing_w_k
    radiator_w_k = passing_w_k * flow_share
    t_out_c = t_radiator_in_c - radiator_w / radiator_w_k
    return RiserDesign(
        t_in_c=t_in_c,
        t_out_c=t_out_c,
        t_mixed_c=t_in_c - load_w / passing_w_k,
        mean_excess_k=(t_radiator_in_c + t_out_c) / 2 - t_room_c,
        required_nominal_w=radiator.required_nominal_w(
            radiator_w, exponent_n, t_radiator_in_c - t_room_c, radiator_w_k
        ),
    )


def whole_sections(required_nominal_w: Array, section_w: Values) -> Array:
    """Return the number of sections to install: rounded up, and at least one."""
    return np.maximum(np.ceil(required_nominal_w / section_w - 1e-9), 1)


def _upstream(load_w: Array) -> Array:
    """Return the summed load of the floors that the water passes before each floor."""
    return np.cumsum(load_w, axis=0) - load_w
