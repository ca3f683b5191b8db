"""The rooms under their controls in each weather, and the season's sums: docs/methods/riser.md."""

from math import nan
from types import SimpleNamespace

import numpy as np

from . import node
from .balance import Balance
from .room import AIR_WH_M3_K
from .season import bins
from .services import electricity_kwh, heat_pump_w, hot_water_kwh


def year(block):
    season = bins(block.t_design_c, block.t_season_mean_c, block.heating_days)
    outdoor_c, hours, sun_share = np.array(season).T
    gains_w_m2 = block.internal_gains_w_m2 + 1000 * block.solar_gains_kwh_m2 * sun_share
    planned = node.schedule(block, outdoor_c)
    balance = Balance(block, outdoor_c, gains_w_m2, block.valves)
    if block.substation:
        all_open = Balance(block, outdoor_c, gains_w_m2, False) if block.valves else balance
        state = balance.at(node.curve_c(all_open, planned))
    elif block.adjusted:
        state = node.mixed(balance, planned.network_c, node.adjusted_ratio(balance, planned))
    else:
        state = node.mixed(balance, planned.network_c, node.mixing_ratio(block))

    lift_k, return_c = block.t_indoor_c - outdoor_c, state.supply_c - state.drop_k
    waters = zip(return_c, state.supply_c, state.heat_w, strict=True)
    pumped_w, compressor_w = np.array([heat_pump_w(block, *water) for water in waters]).T
    preheated = np.array([block.warming(t_c)[1] for t_c, *_ in season])
    preheater_w_k = AIR_WH_M3_K * block.supplied_m3_h_m2 * block.area_m2 * preheated
    need_w = np.maximum(balance.loss_w_k * lift_k[:, None] - balance.gains_w, 0) @ balance.count
    need_w += preheater_w_k * lift_k
    loss_w_k = balance.loss_w_k @ balance.count + preheater_w_k
    excess_k = np.average(return_c - planned.return_c, weights=hours)
    return SimpleNamespace(
        heat_kwh=hours @ (state.heat_w + preheater_w_k * lift_k - pumped_w) / 1000,
        need_kwh=hours @ need_w / 1000,
        pumped_kwh=hours @ pumped_w / 1000,
        hot_water_kwh=hot_water_kwh(block),
        electricity_kwh=electricity_kwh(block) + hours @ compressor_w / 1000,
        design_load_kw=need_w[0] / 1000,
        heat_loss_w_k=np.average(loss_w_k, weights=hours * lift_k),
        t_room_min_c=state.rooms_c.min(),
        t_room_max_c=state.rooms_c.max(),
        t_return_excess_k=excess_k if block.on_network else nan,
        scheduled_return_c=np.average(planned.return_c, weights=hours),
        # By weather; the rooms riser by riser, in the water's order.
        supply_c=state.supply_c,
        return_c=return_c,
        rooms_c=state.rooms_c,
    )
