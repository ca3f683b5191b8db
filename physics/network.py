"""The schedule of a district heating network: its supply and return by outdoor temperature."""

import numpy as np

from physics.arrays import Array, Values, power

# Networks draw their curves for cast-iron radiators, whatever a building has.
CURVE_EXPONENT_N = 0.3

_KINK_HALVINGS = 30


def load_share(t_outdoor_c: Values, t_indoor_c: Values, t_design_c: Values) -> Array:
    """Return the relative load x: the heat loss at this temperature over the design loss."""
    return np.clip((t_indoor_c - t_outdoor_c) / (t_indoor_c - t_design_c), 0, 1)


def central_curve_c(
    load_share: Values, t_indoor_c: Values, t_supply_design_c: Values, t_return_design_c: Values
) -> tuple[Array, Array]:
    """Return the risers' supply and return: t_indoor + Δt_design·x^(1/(1+n)) ± drop/2·x.

    >>> [round(float(t), 1) for t in central_curve_c(20 / 43, 20.0, 95.0, 70.0)]
    [60.5, 48.9]
    """
    design_excess_k = (t_supply_design_c + t_return_design_c) / 2 - t_indoor_c
    t_mean_c = t_indoor_c + design_excess_k * power(load_share, 1 / (1 + CURVE_EXPONENT_N))
    half_drop_k = (t_supply_design_c - t_return_design_c) / 2 * load_share
    return t_mean_c + half_drop_k, t_mean_c - half_drop_k


def schedule_c(
    load_share: Values,
    t_indoor_c: Values,
    t_network_design_c: Values,
    t_supply_design_c: Values,
    t_return_design_c: Values,
) -> tuple[Array, Array, Array]:
    """Return the network's supply t1, the mixed water t3 and the return t2.

    The kink and the cut-off are not applied.

    >>> [round(float(t), 2) for t in schedule_c(30 / 46, 20.0, 150.0, 95.0, 70.0)]
    [109.01, 73.14, 56.83]
    """
    t_mixed_c, t_return_c = central_curve_c(
        load_share, t_indoor_c, t_supply_design_c, t_return_design_c
    )
    return t_return_c + (t_network_design_c - t_return_design_c) * load_share, t_mixed_c, t_return_c


def load_share_at(
    t_network_c: Values,
    t_indoor_c: Values,
    t_network_design_c: Values,
    t_supply_design_c: Values,
    t_return_design_c: Values,
) -> Array:
    """Find by bisection the relative load at which the network's supply has this temperature.

    >>> round(20 - 46 * float(load_share_at(70.0, 20.0, 150.0, 95.0, 70.0)), 2)
    4.43
    """
    design = t_indoor_c, t_network_design_c, t_supply_design_c, t_return_design_c
    share = np.full(np.broadcast(t_network_c, *design).shape, 0.5)
    for halving in range(2, _KINK_HALVINGS):
        is_too_cool = schedule_c(share, *design)[0] < t_network_c
        step = 0.5**halving
        share = share + np.where(is_too_cool, step, -step)
    return share
