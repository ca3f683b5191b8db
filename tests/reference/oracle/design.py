"""A middle and a corner riser, as the block's designer sized them: docs/methods/estimates.md."""

from math import pi
from types import SimpleNamespace

from . import ELEMENTS, SETTINGS
from .air import stack_m
from .estimates import LIVING_SHARE, estimated
from .room import AIR_WH_M3_K, WATER_WH_KG_K, leaks_m3_h, pipe_w, residual_table_w, still_loss_w_k

ROOM_M2 = 17
CORNER_ROOMS, CORNER_WALL_FACTOR, CORNER_ALLOWANCE_K = 4, 2.2, 2
STARVED_SHARE = 0.85
DESIGN_GAINS_W_M2, MOST_GAIN_CREDIT = 10, 0.5
MOST_COOLING_SHARE = 0.6
PIPE_W_MK = {20: 13 * pi * 0.0268, 25: 13 * pi * 0.0335}
HIDDEN_PIPE_SHARE = 0.25


def designed(row, standard="sp50", flow_shares=None):
    """`flow_shares(block, kg/h, mean load)` gives α as designed and today, if the row has none."""
    block = estimated(row, standard)
    across = max(block.area_m2 / block.floors / ROOM_M2, 2)
    corners = min(CORNER_ROOMS, across / 2)
    wall_parts = across - corners + corners * CORNER_WALL_FACTOR
    block.risers = middle, corner = [
        SimpleNamespace(count=count, rooms=_rooms(block, across, wall / wall_parts))
        for count, wall in ((across - corners, 1), (corners, CORNER_WALL_FACTOR))
    ]
    _size(block, middle, block.t_indoor_c, flow_shares)
    _size(block, corner, block.t_indoor_c + CORNER_ALLOWANCE_K, flow_shares)
    block.design_drop_k = design_drop_k(block)
    for riser in block.risers:
        riser.flow_kg_h *= block.in_service
    if not block.balanced:
        middle.flow_kg_h += (1 - STARVED_SHARE) * corner.flow_kg_h * corner.count / middle.count
        corner.flow_kg_h *= STARVED_SHARE
    return block


def design_drop_k(block):
    """Of all the water, at the load for which the nozzle was sized."""
    load_w = sum(riser.count * riser.design_load_w for riser in block.risers)
    return load_w / sum(riser.count * riser.flow_kg_h * WATER_WH_KG_K for riser in block.risers)


def _rooms(block, across, wall_share):
    """In the water's order."""
    pipe_w_k = 0 if block.individual else PIPE_W_MK[block.riser_diameter_mm]
    pipe_w_k *= HIDDEN_PIPE_SHARE if block.modern and block.two_pipe else 1
    area_m2 = block.area_m2 / block.floors / across
    rooms = [
        SimpleNamespace(
            floor=floor,
            area_m2=area_m2,
            gaining_m2=area_m2,
            m2={
                "wall": block.wall_area_m2 / block.floors * wall_share,
                "window": block.window_area_m2 / block.floors / across,
                "roof": block.roof_area_m2 / across if floor == block.floors else 0,
                "floor": block.floor_area_m2 / across if floor == 1 else 0,
            },
            stack_m=stack_m(block, floor),
            loss_is_given=False,
            pipe_w_k=pipe_w_k * block.ceiling_height_m,
        )
        for floor in range(1, block.floors + 1)
    ]
    return rooms[::-1] if block.feed == "top" else rooms


def design_load_w(block, room, t_room_c):
    air = max(
        block.norm_m3_h_m2 * room.area_m2,
        leaks_m3_h(block.design_leakage, room, t_room_c, block.t_design_c),
    )
    loss_w_k = sum(room.m2[part] * block.design_u[part] for part in ELEMENTS) + AIR_WH_M3_K * air
    loss_w_k = still_loss_w_k(block, room) if room.loss_is_given else loss_w_k
    loss_w = loss_w_k * (t_room_c - block.t_design_c)
    return loss_w - min(DESIGN_GAINS_W_M2 * LIVING_SHARE * room.area_m2, MOST_GAIN_CREDIT * loss_w)


def _size(block, riser, t_room_c, flow_shares):
    loads = [design_load_w(block, room, t_room_c) for room in riser.rooms]
    excess_k = block.t_supply_design_c - t_room_c
    drop_k = block.t_supply_design_c - block.t_return_design_c
    riser.design_load_w = sum(loads)
    riser_w_k = sum(loads) / drop_k
    if block.system != "one_pipe":
        share = today = 1
    elif flow_shares:
        share, today = flow_shares(block, riser_w_k / WATER_WH_KG_K, sum(loads) / len(loads))
    else:
        share = today = block.flow_share
    if not block.two_pipe:
        cooling_w = max(sum(loads[:at]) + load / share for at, load in enumerate(loads))
        riser_w_k = max(riser_w_k, cooling_w / max(MOST_COOLING_SHARE * excess_k, drop_k))
    riser.flow_kg_h = riser_w_k / WATER_WH_KG_K

    kind = SETTINGS["emitters"][block.radiator]
    n = kind["exponent_n"]
    for room, load in zip(riser.rooms, loads, strict=True):
        room.branch, room.share, room.exponent_n = load / sum(loads), today, n
        water_w_k = riser_w_k * (room.branch if block.two_pipe else 1)
        from_pipe_w, own_w_k = min(pipe_w(room, water_w_k, excess_k), load), share * water_w_k
        inlet_k = excess_k - from_pipe_w / water_w_k
        outlet_k = inlet_k - (load - from_pipe_w) / own_w_k
        needed_w = own_w_k * (outlet_k**-n - inlet_k**-n) / n * 70 ** (1 + n)
        section_w = kind["section_w"] * (70 / kind["rating_excess_k"]) ** (1 + n)
        section_w *= (own_w_k / WATER_WH_KG_K / 360) ** kind["exponent_p"]
        room.sections = max(needed_w / section_w + 0.5, 1)
        room.nominal_w = room.sections * section_w * block.in_service
        room.residual_table_w = residual_table_w(
            room.nominal_w, kind["height_m"], block.connection_length_m
        )
        excess_k -= 0 if block.two_pipe else load / riser_w_k
