"""The network's schedule, and the supply that a heat node makes of it.

See docs/methods/heating-system.md.
"""

from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq

from . import ASSUMED, WORKS

CURVE_EXPONENT = 1.3
DEVIATIONS = NormalDist().inv_cdf(1 - ASSUMED["curve_percentile"] / 100)
# A controller keeps the water at least this much above the rooms.
LEAST_EXCESS_K = 2


def _planned_c(block, x):
    """t1, t3 and t2 at a share x of the design load."""
    room_c, hot_c, cool_c = block.t_indoor_c, block.t_supply_design_c, block.t_return_design_c
    mean_c = room_c + ((hot_c + cool_c) / 2 - room_c) * x ** (1 / CURVE_EXPONENT)
    mixed_c, return_c = (mean_c + side * (hot_c - cool_c) * x / 2 for side in (1, -1))
    return return_c + (block.t_network_design_c - cool_c) * x, mixed_c, return_c


def schedule(block, outdoor_c):
    room_c, kink_c = block.t_indoor_c, block.t_network_kink_c
    x = (room_c - outdoor_c) / (room_c - block.t_design_c)
    kink_x = brentq(lambda x: _planned_c(block, x)[0] - kink_c, 0, 2) if kink_c > room_c else 0
    held_c, _, return_c = _planned_c(block, np.maximum(x, kink_x))
    sent_k = np.minimum(held_c, block.t_network_cutoff_c) - room_c
    return SimpleNamespace(
        network_c=room_c + block.supply_factor * sent_k,
        central_c=room_c + block.supply_factor * (_planned_c(block, x)[1] - room_c),
        return_c=room_c + (return_c - room_c) * sent_k / (held_c - room_c),
    )


def _starved_share(block):
    return (1 / block.worst_flow - 1) / 2


def mixing_ratio(block):
    """Of the nozzle that is there today."""
    mixed_down_k = (block.heat_node != "direct") * (
        block.t_network_design_c - block.t_supply_design_c
    )
    ratio = mixed_down_k / block.design_drop_k - _starved_share(block)
    return max(ratio, 0) if block.on_network else ratio


def mixed(balance, network_c, ratio):
    """Each part of the network's water takes in `ratio` parts of the return.

    A boiler that is turned up has a negative ratio, and stops at the risers' design supply.
    """
    hottest_c = np.maximum(network_c, balance.block.t_supply_design_c)

    def too_hot_k(state):
        return_c = state.supply_c - state.drop_k
        return state.supply_c - np.minimum((network_c + ratio * return_c) / (1 + ratio), hottest_c)

    return balance.where(too_hot_k)


def _just_enough(balance, spare_k):
    """The state at the lowest supply that leaves `spare_k(state)` no less than zero."""
    lowest_c = balance.block.wanted_c + LEAST_EXCESS_K
    return balance.where(lambda state: np.minimum(spare_k(state), state.supply_c - lowest_c))


def _coldest_at_its_limit(balance):
    def spare_k(state):
        return state.rooms_c[..., balance.served].min(axis=-1) - balance.block.least_c

    return _just_enough(balance, spare_k)


def _percentile_c(balance, state):
    served_m2 = balance.count * balance.area_m2 * balance.served
    weights = served_m2 / served_m2.sum()
    mean_c = state.rooms_c @ weights
    variance = (state.rooms_c - mean_c[..., None]) ** 2 @ weights
    excess_k = state.water_c - state.rooms_c
    slope_w_k = (balance.open_w(excess_k + 0.05) - balance.open_w(excess_k - 0.05)) / 0.1
    swing_k = balance.swing_w @ balance.count / ((balance.loss_w_k + slope_w_k) @ balance.count)
    return mean_c - DEVIATIONS * np.sqrt(variance + swing_k**2)


def curve_c(balance, planned):
    """A substation's supply. `balance` has its valves open."""
    block = balance.block
    uncontrolled_c = mixed(balance, planned.network_c, mixing_ratio(block)).supply_c
    low_c = block.wanted_c - ASSUMED["curve_shortfall_k"]
    served = _just_enough(balance, lambda state: _percentile_c(balance, state) - low_c)
    enough_c = served.supply_c + _starved_share(block) * served.drop_k
    if block.least_c is not None:
        enough_c = np.maximum(enough_c, _coldest_at_its_limit(balance).supply_c)
    generous_c = np.maximum(enough_c, block.curve_end_c) + block.margin_k
    limits_c = [
        np.maximum(enough_c, uncontrolled_c),
        np.maximum(uncontrolled_c, planned.central_c + ASSUMED["substation_boost_k"]),
    ]
    if block.on_network:
        # The share of the risers' water that the network can give, with the valve wide open.
        own_share = min(ASSUMED["substation_flow_share"] / (1 + mixing_ratio(block)), 1)
        limits_c.append(mixed(balance, planned.network_c, 1 / own_share - 1).supply_c)
    return np.minimum(np.min([generous_c, *limits_c], axis=0), block.t_supply_design_c)


def adjusted_ratio(balance, planned):
    """Of the smallest nozzle that gives the coldest room its supply in every weather."""
    block, served = balance.block, _coldest_at_its_limit(balance)
    needed = balance.at(served.supply_c + _starved_share(block) * served.drop_k + block.margin_k)

    def spare_k(flow_share):
        """The network's flow is cut to this share, and the return makes up the rest."""
        own_share = flow_share / (1 + mixing_ratio(block))
        return_c = needed.supply_c - needed.drop_k
        return (return_c + own_share * (planned.network_c - return_c) - needed.supply_c).min()

    least = WORKS["least_nozzle_share"]
    share = 1 if spare_k(1) <= 0 else least if spare_k(least) >= 0 else brentq(spare_k, least, 1)
    return (1 + mixing_ratio(block)) / share - 1
