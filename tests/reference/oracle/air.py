"""The natural exhaust, by floor and weather: docs/methods/heating-system.md."""

from statistics import fmean

from scipy.optimize import brentq

from . import ASSUMED
from .room import AIR_KG_M3, air_weight_n_m3
from .season import bins

STACK_ABOVE_ROOF_M = 1.5
DUCT_PA, DUCT_M3_H_M2 = 8, 2.2


def stack_m(block, floor):
    return (block.floors - floor + 0.5) * block.storey_m + STACK_ABOVE_ROOF_M


def _exhaust_m3_h_m2(block, floor, t_c):
    outside, inside = air_weight_n_m3(t_c), air_weight_n_m3(block.t_indoor_c)
    pa = stack_m(block, floor) * (outside - inside) + 0.03 * outside * ASSUMED["wind_m_s"] ** 2
    at_10_pa = block.leakage * block.window_area_m2 / block.area_m2 / AIR_KG_M3

    def spare_pa(flow):
        return pa - 10 * (flow / at_10_pa) ** 1.5 - DUCT_PA * (flow / DUCT_M3_H_M2) ** 2

    return brentq(spare_pa, 0, 100)


def natural_exhaust(block):
    """Its mean for a m² of floor; L/L_mean − 1 for a floor and a bin; and the most of that."""
    season = bins(block.t_design_c, block.t_season_mean_c, block.heating_days)
    flows, degree_hours = {}, []
    # The design cold draws no more than the coldest weather that has hours.
    coldest_c = min(t_c for t_c, hours, _ in season if hours)
    for t_c, hours, _ in season:
        for floor in range(1, block.floors + 1):
            flows[floor, t_c] = _exhaust_m3_h_m2(block, floor, max(t_c, coldest_c))
            degree_hours.append(hours * (block.t_indoor_c - t_c))
    mean = fmean(flows.values(), degree_hours)
    return mean, lambda floor, t_c: flows[floor, t_c] / mean - 1, max(flows.values()) / mean - 1


def draught_beside_inlets(block, draught_m3_h_m2, inlets_m3_h_m2):
    return max(draught_m3_h_m2 - inlets_m3_h_m2 / block.most_swing, 0)
