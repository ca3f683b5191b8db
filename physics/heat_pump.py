"""A heat pump that cools the exhaust air, and warms the water that returns from the risers."""

import numpy as np

from physics.arrays import Array
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K, ZERO_CELSIUS_K

# All assumed. They give the COP of 3.0 to 3.7 that was measured in Estonian and Finnish blocks.
T_EXHAUST_OUT_C = 5.0
T_HOTTEST_C = 55.0
_APPROACH_K = 4.0
_CARNOT_SHARE = 0.5
_BEST_COP = 6.0


def exhaust_heat_pump_w(
    exhaust_m3_h: Array, t_exhaust_c: Array, t_return_c: Array, t_supply_c: Array, load_w: Array
) -> tuple[Array, Array]:
    """Return the heat that the pump gives, and the electricity that it takes, in W.

    The heat is limited by the exhaust air, by the load, and by the pump's hottest water. So the
    pump stands still in cold weather, when the return is too hot for it.

    >>> at = (np.array(value) for value in (5000.0, 21.0, 35.0, 42.0, 60e3))
    >>> heat_w, electricity_w = exhaust_heat_pump_w(*at)
    >>> round(float(heat_w) / 1000), round(float(heat_w / electricity_w), 1)
    (38, 3.5)
    """
    t_out_c = np.minimum(t_supply_c, T_HOTTEST_C)
    lift_k = np.maximum(t_out_c - T_EXHAUST_OUT_C + 2 * _APPROACH_K, 1)
    cop = np.minimum(_CARNOT_SHARE * (t_out_c + _APPROACH_K + ZERO_CELSIUS_K) / lift_k, _BEST_COP)
    taken_w = (
        AIR_HEAT_CAPACITY_WH_M3_K * exhaust_m3_h * np.maximum(t_exhaust_c - T_EXHAUST_OUT_C, 0)
    )
    reachable = np.clip((t_out_c - t_return_c) / np.maximum(t_supply_c - t_return_c, 1e-6), 0, 1)
    heat_w = np.minimum(taken_w * cop / (cop - 1), load_w * reachable)
    return heat_w, heat_w / cop
