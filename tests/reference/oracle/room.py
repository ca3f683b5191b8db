"""One room's loss, and what its radiator and pipe give: docs/methods/riser.md."""

from math import log

from numpy import exp, maximum

from . import ASSUMED, ELEMENTS

AIR_WH_M3_K, AIR_KG_M3 = 0.34, 0.34 * 3600 / 1005
WATER_WH_KG_K = 4187 / 3600
RESIDUAL_NODES_K = (20, 40, 60, 80)


def transmission_w_k(block, room):
    bridges_w_k = room.m2["wall"] * block.bridges_u * block.bridged
    return bridges_w_k + sum(room.m2[part] * getattr(block, f"{part}_u") for part in ELEMENTS)


def air_weight_n_m3(t_c):
    return 3463 / (273.15 + t_c)


def leaks_m3_h(leakage, room, t_room_c, t_outdoor_c):
    """As a designer takes them."""
    outside, inside = air_weight_n_m3(t_outdoor_c), air_weight_n_m3(t_room_c)
    pa = 0.55 * room.stack_m * (outside - inside) + 0.03 * outside * ASSUMED["wind_m_s"] ** 2
    return leakage * room.m2["window"] * (pa / 10) ** (2 / 3) / AIR_KG_M3


def loss_w_k(block, room, t_outdoor_c, draughty=True):
    air_m3_h_m2 = block.exhaust_m3_h_m2 - block.supplied_m3_h_m2 * sum(block.warming(t_outdoor_c))
    if draughty and not room.loss_is_given:
        air_m3_h_m2 += block.draught_m3_h_m2 * block.swing(room.floor, t_outdoor_c)
    return transmission_w_k(block, room) + AIR_WH_M3_K * air_m3_h_m2 * room.area_m2


def still_loss_w_k(block, room):
    return loss_w_k(block, room, block.t_design_c, draughty=False)


def pipe_w(room, water_w_k, excess_k):
    return water_w_k * maximum(excess_k, 0) * (1 - exp(-room.pipe_w_k / water_w_k))


def radiator_w(room, water_w_k, excess_k):
    """With the valve open, on the water that the pipe has left."""
    inlet_k = maximum(excess_k, 0) - pipe_w(room, water_w_k, excess_k) / water_w_k
    n, own_w_k = room.exponent_n, room.share * water_w_k
    k = room.nominal_w / 70 ** (1 + n)
    return own_w_k * inlet_k * (1 - (1 + n * k * inlet_k**n / own_w_k) ** (-1 / n))


def residual_table_w(nominal_w, h, length_m):
    """The published regression for DN20, which holds for connections of 0.1 to 0.3 m."""
    q, x = log(nominal_w), 1 / length_m
    level = 496.21 - 24.791 * q - 307.24 * h - 76.881 * x - 6.0281 * q * q - 46.06 * h * h
    level += -0.8471 * x * x + 40.750 * q * h + 10.7865 * q * x + 9.663 * h * x
    slope = -13.9486 + 1.56527 * q + 2.3119 * h + 0.60731 * x
    return [max(level + slope * k + 0.0331 * k * k, 0) for k in RESIDUAL_NODES_K]
