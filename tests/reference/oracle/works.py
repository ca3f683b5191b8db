"""Where each measure is offered, its bill, and what it changes: docs/methods/savings.md."""

from copy import deepcopy

from . import LIMITS, MONEY, SETTINGS, TYPICAL, WORKS
from .air import draught_beside_inlets
from .estimates import EXHAUST_FANS_W_PER_M3_H, bill_by_use
from .room import still_loss_w_k
from .year import year

ORDER = (
    *("bypasses", "pipe_insulation", "weather_control", "node_adjustment", "trv", "residual_stop"),
    *("two_pipe", "allocators", "air_inlets", "air_sealing", "roof", "windows", "walls", "floor"),
    *("exhaust_heat_pump", "balancing", "circulation", "lighting"),
)
ENOUGH_AIR_SHARE = 0.9
DESIGN_COLD_K, BELOW_SET_POINT_K = 2, 1
INSULATED = {"walls": "wall", "roof": "roof", "floor": "floor"}
R_PER_MM = WORKS["insulation_homogeneity"] / WORKS["insulation_conductivity_w_mk"] / 1000


def price(name, quantity, thickness_mm=0, repaired=True):
    cost = SETTINGS["costs"][name]
    each = cost["unit"] + cost.get("per_cm", 0) * thickness_mm / 10
    works = cost["fixed"] + quantity * (each + repaired * cost.get("repair", 0))
    return MONEY["cost_factor"] * (works + works * MONEY["design_share"])


def bills(b):
    """For each measure on offer, its columns of measures.csv that say what to order."""
    risers = sum(riser.count for riser in b.risers)
    radiators, shared = round(risers * b.floors), not b.individual
    spare_air = b.stray_m3_h_m2 - b.stairs_m3_h_m2
    may_leak = not b.modern or spare_air > (1 - ENOUGH_AIR_SHARE) * b.norm_m3_h_m2
    load_kw = year(b).design_load_kw
    metered_flats = b.modern and "allocator" not in b.given
    flats_air = b.exhaust_m3_h_m2 - b.stray_m3_h_m2
    offers = {
        "bypasses": ("trv" in b.control and b.no_bypass, radiators),
        "pipe_insulation": (shared and not b.mains_insulated, b.mains_m),
        "weather_control": (shared and not b.substation, load_kw),
        "node_adjustment": (shared and not b.substation, load_kw),
        "trv": (shared and "trv" not in b.control, radiators),
        "residual_stop": (not b.two_pipe and not b.residual_stop, radiators),
        "two_pipe": (not b.two_pipe, radiators),
        "air_sealing": (may_leak and b.stray_m3_h_m2 > 0, b.window_area_m2),
        "allocators": (shared and b.allocator == "none" and not metered_flats, radiators),
        "air_inlets": (flats_air < ENOUGH_AIR_SHARE * b.needed_m3_h_m2, b.flats),
        "exhaust_heat_pump": (shared, b.norm_m3_h),
        "circulation": (b.buys_water and not b.modern, b.flats),
        "lighting": (not b.led_lighting, b.flats),
        "balancing": (shared and not b.balanced, round(risers)),
    }
    for name, element in (INSULATED | {"windows": "window"}).items():
        missing = 1 - 1 / getattr(b, f"{element}_u") / b.required_r[element]
        worse = b.real_u[element] / b.usual_u[element] - 1
        is_due = not b.modern or worse > LIMITS["envelope_tolerance"]
        offers[name] = (
            is_due and missing > LIMITS["envelope_tolerance"],
            getattr(b, f"{element}_area_m2"),
        )
    return {name: _bill(b, name, offers[name][1]) for name in ORDER if all(offers[name])}


def _bill(b, name, quantity):
    bill, mm = {"quantity": quantity}, 0
    if name in INSULATED:
        r_now, required = 1 / getattr(b, f"{INSULATED[name]}_u"), b.required_r[INSULATED[name]]
        sizes = WORKS["insulation_sizes_mm"]
        mm = next((mm for mm in sizes if r_now + mm * R_PER_MM >= required), sizes[-1])
        u_after = 1 / min(max(required, r_now + sizes[0] * R_PER_MM), r_now + mm * R_PER_MM)
        bill |= {"thickness_mm": mm, "u_after": u_after}
    elif name == "windows":
        bill["u_after"] = min(WORKS["new_window_u"], 1 / b.required_r["window"])
    elif name == "air_sealing":
        sealed = WORKS["sealed_share"] * b.stray_m3_h_m2
        has_inlets = b.exhaust_m3_h_m2 - b.stray_m3_h_m2 < ENOUGH_AIR_SHARE * b.needed_m3_h_m2
        air = b.needed_m3_h_m2 + b.stray_m3_h_m2 if has_inlets else b.exhaust_m3_h_m2
        bill["air_changes_per_h"] = (air - sealed) / b.ceiling_height_m
    elif name == "air_inlets":
        bill["air_changes_per_h"] = (b.needed_m3_h_m2 + b.stray_m3_h_m2) / b.ceiling_height_m
    elif name == "trv":
        bill["new_bypasses"] = b.no_bypass * quantity
    bypasses = price("bypasses", quantity) if bill.get("new_bypasses") else 0
    # A cold attic's floor is insulated without a repair of the roof.
    repaired = name != "roof" or b.attic != "cold"
    return bill | {
        "cost": price(name, quantity, mm, repaired) + bypasses,
        "energy_cost": price(name, quantity, mm, repaired=False) + bypasses,
    }


def after(block, ordered):
    """The block with these works done. `ordered` is a part of `bills`."""
    b = deepcopy(block)
    rooms = [room for riser in b.risers for room in riser.rooms]
    if "pipe_insulation" in ordered:
        b.mains_w_k = min(b.mains_w_k, b.mains_m * WORKS["insulated_mains_w_mk"])
    if "weather_control" in ordered:
        cool_c = b.coldest_today_c if b.surveyed else b.t_indoor_c - BELOW_SET_POINT_K
        b.substation, b.least_c = True, min(cool_c, LIMITS["t_room_min_c"])
    elif "node_adjustment" in ordered:
        b.adjusted, b.least_c = True, max(b.t_indoor_c - DESIGN_COLD_K, LIMITS["t_room_min_c"])
    if "trv" in ordered or "bypasses" in ordered:
        b.valves = True
        for room in () if b.two_pipe else rooms:
            room.share = min(room.share, WORKS["most_valved_flow_share"])
    if "residual_stop" in ordered:
        b.residual_share = WORKS["residual_stop_leak_share"]
    if "two_pipe" in ordered:
        b.two_pipe = b.valves = True
        for room in rooms:
            room.branch, room.share = room.share, 1
    if "allocators" in ordered:
        b.allocator = "electronic"
    # Paying by use tells once there are valves too, whichever of the two came last.
    if b.allocator != "none" and not (block.valves and block.allocator != "none"):
        bill_by_use(b)
    if "air_inlets" in ordered:
        added = max(b.needed_m3_h_m2 + b.stray_m3_h_m2 - b.exhaust_m3_h_m2, 0)
        b.exhaust_m3_h_m2 += added
        b.draught_m3_h_m2 = draught_beside_inlets(b, b.draught_m3_h_m2, added)
    if "air_sealing" in ordered:
        b.exhaust_m3_h_m2 -= WORKS["sealed_share"] * b.stray_m3_h_m2
        b.draught_m3_h_m2 = min(b.draught_m3_h_m2, b.exhaust_m3_h_m2)
    if "windows" in ordered:
        b.window_u = min(b.window_u, ordered["windows"]["u_after"])
        stopped = b.leaks_m3_h_m2 * max(1 - WORKS["new_window_leakage_kg_h_m2"] / b.leakage, 0)
        needed = min(b.needed_m3_h_m2 + b.stairs_m3_h_m2, b.exhaust_m3_h_m2)
        b.exhaust_m3_h_m2 = max(b.exhaust_m3_h_m2 - stopped, needed)
        b.draught_m3_h_m2 = max(b.draught_m3_h_m2 - stopped, 0)
        b.solar_gains_kwh_m2 *= WORKS["new_window_sun_share"]
    for name in INSULATED.keys() & ordered:
        # The layer was chosen for the U that was estimated, and goes on the U that is there.
        u = f"{INSULATED[name]}_u"
        added_r = 1 / ordered[name]["u_after"] - 1 / b.estimated_u[INSULATED[name]]
        setattr(b, u, 1 / (1 / getattr(b, u) + added_r))
    if "walls" in ordered:
        live_behind_better_wall(b, block.wall_u)
    if "exhaust_heat_pump" in ordered:
        b.heat_pump_m3_h = min(b.norm_m3_h, b.exhaust_m3_h_m2 * b.area_m2)
        b.fans_w = EXHAUST_FANS_W_PER_M3_H * b.norm_m3_h
    if "circulation" in ordered:
        b.circulation_w *= WORKS["circulation_loss_share"]
        missed_w = TYPICAL["hot_water"]["useful_loss_share"] * (
            block.circulation_w - b.circulation_w
        )
        b.internal_gains_w_m2 -= missed_w / b.area_m2
    if "lighting" in ordered:
        b.led_lighting = True
    if "balancing" in ordered:
        b.balanced, b.worst_flow = True, 1
        losses = [(sum(still_loss_w_k(b, room) for room in one.rooms), one) for one in b.risers]
        water_kg_h = sum(one.count * one.flow_kg_h for one in b.risers)
        for loss, riser in losses:
            riser.flow_kg_h = water_kg_h * loss / sum(one.count * each for each, one in losses)
    return b


def live_behind_better_wall(b, old_u):
    cured = 1 - b.wall_u / old_u
    b.bridged = max(b.bridged, cured)
    for name in ("wanted_c", "valves_c", "airing_c"):
        setattr(b, name, getattr(b, name) + cured * WORKS["warmer_rooms_k"])
