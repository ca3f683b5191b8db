"""What an inventory's row leaves out: docs/methods/estimates.md."""

from math import inf, sqrt
from types import SimpleNamespace

from numpy import interp

from . import ASSUMED, ELEMENTS, MONEY, SETTINGS, TYPICAL, WORKS
from .air import draught_beside_inlets, natural_exhaust
from .room import AIR_KG_M3

# A dictionary with numbers for keys reads "from this year, or this many floors, on".
YEAR_BY_FLOORS = {1: 1958, 3: 1960, 5: 1970, 6: 1982, 10: 1990, 17: 2004}
FLAT_M2 = 55
CEILING_M = {0: 3.0, 1958: 2.5, 1980: 2.6, 2000: 2.7}
SLAB_M = 0.3
FOOTPRINT_PER_M2 = 1.2
DEPTH_M = {1: 10, 3: 12, 6: 13, 10: 15}
LOGGIA_FACTOR = {1: 1.0, 6: 1.1, 10: 1.2}
WINDOW_PER_M2, MOST_WINDOW_SHARE, LEAST_WALL_SHARE = 0.15, 0.4, 0.2
LIVING_SHARE = 0.55

BUILT_FOR_C_BY_DEGREE_DAYS = {5500: -26, 10500: -52}
SURFACE_DROP_K = {"wall": 6, "roof": 4, "floor": 2}
LEAST_R = {"wall": 0.65, "roof": 0.8, "floor": 1.3}
WALL_WEAR = {"wood": 1.15, "insulated": 1}
ROOF_WEAR = 0.85
ERA_FACTOR = {0: 1.15, 1958: 1.0, 1980: 1.1}
INSULATED_NORM_SHARE = 0.75
WINDOW_NORM_SHARE = {0: 0, 2001: 0.78, 2022: 1}
TIMBER_R_BY_LIFT_K = {0: 0.39, 44: 0.42, 55: 0.53}
SEALED_R = 0.55
TIMBER_LEAKAGE, SEALED_LEAKAGE, TIMBER_LESS_SEALED_U = 10, 3.5, 0.56
FILMS_R = 1 / 8.7 + 1 / 23
CONDUCTIVITY = {"clay_brick": 0.81, "cement_plaster": 0.93, "mineral_wool": 0.045}
EXHAUST_FANS_W_PER_M3_H, BALANCED_FANS_W_PER_M3_H = 0.2, 0.5

EXTRA_AIR_PER_H = {0: 0.1, 2001: 0.05}
INLET_SHARE = {0: 0, 2001: 1}
# The residents' need is a share of the norm, and is reckoned against this usual one.
USUAL_NORM_M3_H_M2 = 3
WINDOW_SUN_SHARE = 0.4
FACADE_SUN_KWH_M2_BY_DAYS = {204: 195, 220: 222}

MAINS_PER_OUTLINE = {1: 0.5, 2: 1, 3: 2}
BEYOND_R = {"basement": 0.9, "cold": 0.2, "warm": 0.7, "none": 0}
WORN_MAINS_W_MK = 0.6
NETWORK_C, KINK_C, KINK_BELOW_DESIGN_K = 150, 70, 25
RISER_MM = {1: 20, 10: 25}
PANEL_YEAR, WARM_ATTIC_YEAR, SEALED_YEAR = 1958, 1976, 2001
MODERN_YEAR = 2012

RUSSIA = {
    "norm_share": {0: 0, 1997: 0.5, 2001: 0.6, 2012: 0.85},
    "masonry_wear": 1,
    "floor_wear": 0.7,
    "replaced_share": 0.5,
    "household_w_m2": 14,
    "substation_year": 2005,
}
UKRAINE = RUSSIA | {
    "norm_share": {0: 0, 1995: 0.5, 2008: 0.65, 2015: 0.8, 2023: 1},
    "masonry_wear": 1.13,
    "replaced_share": 0.75,
}
BALTIC = UKRAINE | {
    "norm_share": {0: 0, 1997: 0.4, 2003: 0.6, 2016: 1},
    "floor_wear": 1,
    "household_w_m2": 11,
    "substation_year": 0,
}
COUNTRY_BY_STANDARD = {"sp50": RUSSIA, "dbn": UKRAINE, "ee": BALTIC, "lv": BALTIC, "lt": BALTIC}


def estimated(row, standard="sp50"):
    """A block with every column of the row, and an estimate of each other one."""
    block = SimpleNamespace(**row, given=set(row), **COUNTRY_BY_STANDARD[standard])
    for element in ELEMENTS:
        if f"{element}_layers" in row and f"{element}_u" not in row:
            setattr(block, f"{element}_u", _layered_u(row[f"{element}_layers"]))
            block.given.add(f"{element}_u")
    for part in (_shape, _resistances, _air, _gains, _heating, _node, _residents, _services):
        part(block, vars(block).setdefault, standard)
    block.needed_m3_h_m2 = _needed_m3_h_m2(block)
    return block


def _layered_u(text):
    layers = (layer.split(":") for layer in text.split(";"))
    return 1 / (FILMS_R + sum(float(metres) / CONDUCTIVITY[name] for name, metres in layers))


def _at(stairs, value):
    stairs = dict(stairs)
    return stairs[max(start for start in stairs if start <= value)]


def _between(points, value):
    return float(interp(value, list(points), list(points.values())))


def _bridged(plain_u):
    """The share of the bridges that counts on a wall."""
    all_from_u = 1 / TYPICAL["envelope"]["insulated_from_m2k_w"]
    return _between({all_from_u: 1, all_from_u + 1.25 * WORKS["bridges_w_m2k"]: 0}, plain_u)


def _shape(b, guess, _):
    year = guess("year_built", _at(YEAR_BY_FLOORS, b.floors))
    guess("flats", max(round(b.area_m2 / FLAT_M2), 1))
    b.storey_m = guess("ceiling_height_m", _at(CEILING_M, year)) + SLAB_M
    footprint = FOOTPRINT_PER_M2 * b.area_m2 / b.floors
    depth = min(_at(DEPTH_M, b.floors), sqrt(footprint))
    b.outline_m = 2 * depth + 2 * footprint / depth
    facade = b.outline_m * _at(LOGGIA_FACTOR, b.floors) * b.floors * b.storey_m
    windows = guess("window_area_m2", min(WINDOW_PER_M2 * b.area_m2, MOST_WINDOW_SHARE * facade))
    guess("wall_area_m2", max(facade - windows, LEAST_WALL_SHARE * facade))
    guess("roof_area_m2", footprint)
    guess("floor_area_m2", footprint)
    if b.floors >= 9 and year >= WARM_ATTIC_YEAR:
        guess("attic", "warm")
    guess("attic", "none" if 5 <= b.floors <= 8 and year >= PANEL_YEAR else "cold")
    if year >= SEALED_YEAR:
        guess("wall_material", "monolith")
    guess("wall_material", "panel" if b.floors >= 5 and year >= PANEL_YEAR else "brick")


def _resistances(b, guess, standard):
    year, norm = b.year_built, SETTINGS["norms"]["envelope"][standard]
    b.degree_days = (guess("t_indoor_c", 20) - b.t_season_mean_c) * b.heating_days
    b.norm_degree_days = (20 - b.t_season_mean_c) * b.heating_days
    b.required_r, b.design_u, b.usual_u, b.estimated_u, b.real_u = {}, {}, {}, {}, {}
    b.bridges_u = WORKS["bridges_w_m2k"]
    wall_wear = WALL_WEAR.get(b.wall_material, b.masonry_wear)
    wear = {"wall": wall_wear, "roof": ROOF_WEAR, "floor": b.floor_wear}
    lift_k = 18 - _between(BUILT_FOR_C_BY_DEGREE_DAYS, b.norm_degree_days)
    for element in ELEMENTS:
        row = "attic_floor" if element == "roof" and b.attic != "none" else element
        required = float(interp(b.norm_degree_days, norm["degree_days"], norm[row]))
        if element == "window":
            timber = _between(TIMBER_R_BY_LIFT_K, lift_k)
            built = max(timber, _at(WINDOW_NORM_SHARE, year) * required)
            today_u = (1 - b.replaced_share) / built + b.replaced_share / max(built, SEALED_R)
        else:
            sanitary = max(lift_k / (8.7 * SURFACE_DROP_K[element]), LEAST_R[element])
            soviet = sanitary * wear[element] * _at(ERA_FACTOR, year)
            built = max(soviet, _at(b.norm_share, year) * required)
            if element == "wall" and guess("series", "").split("/")[0] in TYPICAL["series_wall_u"]:
                built = max(built, 1 / TYPICAL["series_wall_u"][b.series.split("/")[0]])
            if element == "roof" and b.attic == "cold":
                built += BEYOND_R["cold"]
            today_u = 1 / built
        if element == "wall" and b.wall_material == "insulated":
            today_u = min(today_u, 1 / (INSULATED_NORM_SHARE * required))
        if element == "wall":
            built = 1 / (1 / built + _bridged(1 / built) * b.bridges_u)
            today_u += _bridged(today_u) * b.bridges_u
        u = guess(f"{element}_u", today_u)
        if element != "wall" and f"{element}_layers" in b.given:
            u = 1 / (1 / u + BEYOND_R["basement" if element == "floor" else b.attic])
            setattr(b, f"{element}_u", u)
        b.estimated_u[element] = u
        if element == "wall":
            # A stated or estimated U has its bridges in it; one from layers has not.
            b.bridged = ("wall_layers" in b.given) * _bridged(u)
            u += b.bridged * b.bridges_u
        # The designer knew the U, but for what is too good for the block's era.
        best_r = built + (element != "window") * TYPICAL["envelope"]["later_insulation_m2k_w"]
        b.required_r[element], b.design_u[element] = required, max(u, 1 / best_r)
        b.usual_u[element], b.real_u[element] = today_u, u


def _air(b, guess, _):
    """All flows are in m³/h for a m² of floor."""
    b.norm_m3_h_m2 = norm = SETTINGS["norms"]["ventilation_m3_h_m2"] * LIVING_SHARE
    b.norm_m3_h, b.heat_pump_m3_h = norm * b.area_m2, 0
    is_new, leakages = b.year_built >= SEALED_YEAR, {0: TIMBER_LEAKAGE, 1: SEALED_LEAKAGE}
    usual_sealed = 1 if is_new else b.replaced_share
    more_sealed = 0 if is_new else (b.usual_u["window"] - b.window_u) / TIMBER_LESS_SEALED_U
    b.design_leakage = _between(leakages, usual_sealed)
    b.leakage = _between(leakages, usual_sealed + more_sealed)
    b.leakage *= _at(TYPICAL["use"]["natural_air_share_by_year"], b.year_built)
    natural, b.swing, b.most_swing = natural_exhaust(b)

    # A supply fan's air, and by outdoor temperature the shares of its need: recovered, preheated.
    supplied, leaks, b.warming = 0, natural, lambda t_c: (0, 0)
    if guess("ventilation", "natural") == "recuperator":
        supplied = guess("recuperator_flow_kg_h", b.norm_m3_h * AIR_KG_M3) / AIR_KG_M3 / b.area_m2
        leaks = natural / 2
    by_inlets = norm * (_at(INLET_SHARE, b.year_built) if b.ventilation == "natural" else 1)
    stairs = _at(EXTRA_AIR_PER_H, b.year_built) * b.ceiling_height_m
    usual = max(natural + stairs, by_inlets + stairs, supplied + leaks)
    whole = guess("air_changes_per_h", usual / b.ceiling_height_m) * b.ceiling_height_m
    by_windows = whole - max(stairs, supplied)
    b.exhaust_m3_h_m2, b.supplied_m3_h_m2, b.stairs_m3_h_m2 = whole, supplied, stairs
    b.leaks_m3_h_m2 = min(leaks, by_windows)
    b.draught_m3_h_m2 = draught_beside_inlets(b, b.leaks_m3_h_m2, by_windows - b.leaks_m3_h_m2)
    b.stray_m3_h_m2 = min(max(stairs, whole - max(norm, supplied)), whole - supplied)
    b.fans_w = (b.ventilation == "exhaust") * EXHAUST_FANS_W_PER_M3_H * b.norm_m3_h


def _needed_m3_h_m2(b):
    """The air that the flats need: so much for each resident, but no more than the norm."""
    use, usual_m3_h = TYPICAL["use"], USUAL_NORM_M3_H_M2 * LIVING_SHARE * b.area_m2
    for_rooms_m3_h = use["least_air_changes_per_h"] * b.ceiling_height_m * b.area_m2
    needed_m3_h = min(max(use["air_m3_h_person"] * b.residents, for_rooms_m3_h), usual_m3_h)
    return b.norm_m3_h_m2 * needed_m3_h / usual_m3_h


def _gains(b, guess, _):
    guess("internal_gains_w_m2", b.household_w_m2 * LIVING_SHARE)
    if "solar_gains_kwh_m2" not in b.given:
        sun_kwh = WINDOW_SUN_SHARE * b.window_area_m2 * FACADE_SUN_KWH_M2_BY_DAYS[b.heating_days]
        b.solar_gains_kwh_m2 = sun_kwh / b.area_m2


def _heating(b, guess, _):
    b.modern = b.year_built >= MODERN_YEAR
    b.individual = guess("heat_source", "district") == "individual"
    years = TYPICAL["heating"]
    has_curve = b.year_built >= b.substation_year
    if b.heat_source != "district":
        has_curve = has_curve and b.year_built >= years["boiler_controls_from_year"]
    has_curve = b.heat_node == "substation" if "heat_node" in b.given else has_curve
    if b.individual or (b.modern and has_curve):
        guess("control", "weather_trv")
    control = guess("control", "weather" if has_curve else "trv" if b.modern else "none")
    b.two_pipe = guess("system", "two_pipe" if b.individual else "one_pipe") == "two_pipe"
    b.no_bypass = b.system == "one_pipe_no_bypass"
    b.substation, b.valves = "weather" in control, "trv" in control and not b.no_bypass
    b.residual_share = WORKS["residual_stop_leak_share"] if guess("residual_stop", False) else 1
    guess("feed", "bottom" if b.attic == "none" else "top")
    guess("balanced", b.modern or b.individual)
    guess("radiator", "steel_panel_12" if b.year_built >= SEALED_YEAR else "cast_iron")
    guess("riser_diameter_mm", _at(RISER_MM, b.floors))
    b.mains_m = 0 if b.individual else b.outline_m * _at(MAINS_PER_OUTLINE, b.floors)
    insulated = b.individual or b.year_built >= years["insulated_mains_from_year"]
    insulated = guess("mains_insulated", insulated)
    b.mains_w_k = b.mains_m * (WORKS["insulated_mains_w_mk"] if insulated else WORN_MAINS_W_MK)

    room_c = b.t_indoor_c
    # A network of 95 °C or less is not mixed down, and neither is one behind a direct node.
    network_c = vars(b).get("t_network_design_c", inf)
    if network_c <= 95 or (network_c < inf and vars(b).get("heat_node") == "direct"):
        guess("t_supply_design_c", network_c)
    proportion = (70 - room_c) / (95 - room_c)
    if "t_return_design_c" in b.given:
        return_c = b.t_return_design_c
        guess("t_supply_design_c", min(room_c + (return_c - room_c) / proportion, return_c + 25))
    supply_c = guess("t_supply_design_c", 95)
    guess("t_return_design_c", min(room_c + (supply_c - room_c) * proportion, 70))
    b.in_service = _at(TYPICAL["heating"]["output_share_by_year"], b.year_built)
    b.in_service = b.in_service if b.ventilation == "natural" else max(b.in_service, 1)
    b.worst_flow = 1 if b.balanced or b.individual else ASSUMED["unbalanced_flow_share"]
    b.curve_end_c = 0 if b.individual else min(ASSUMED["t_curve_end_c"], b.t_return_design_c)
    b.margin_k = 0 if b.individual else ASSUMED["curve_margin_k"]


def _node(b, guess, _):
    b.on_network = b.heat_source == "district"
    is_direct = guess("heat_node", "elevator" if b.on_network else "direct") == "direct"
    guess("t_network_design_c", b.t_supply_design_c if is_direct else NETWORK_C)
    usual_kink_c = min(KINK_C, b.t_network_design_c - KINK_BELOW_DESIGN_K)
    guess("t_network_kink_c", usual_kink_c if b.on_network else -inf)
    guess("t_network_cutoff_c", inf)
    b.surveyed = False
    # How well the schedule is kept; and what works on the node promise the coldest room.
    b.supply_factor, b.adjusted, b.least_c = 1, False, None


def _residents(b, guess, _):
    """What they want, what their valves hold, and when they air."""
    b.wanted_c, b.valves_c = b.t_indoor_c, b.t_indoor_c + ASSUMED["valve_excess_k"]
    band_k = ASSUMED["airing_band_k"]
    b.airing_c = max(ASSUMED["t_airing_c"] - band_k, b.t_indoor_c + band_k)
    b.airing_m3_h_m2_k = ASSUMED["airing_m3_h_m2_k"]
    b.gain_swing, b.loss_swing = ASSUMED["gain_swing"], ASSUMED["loss_swing"]
    # The share of the valves that are wide open, and the share of the others that are set warm.
    b.idle = 0 if b.individual else ASSUMED["idle_valve_share"]
    b.warm = 0 if b.individual else ASSUMED["warm_valve_share"]
    if guess("allocator", "none") != "none":
        bill_by_use(b)


def odds(share):
    return share / (1 - share)


def with_odds_times(share, factor):
    return 1 - 1 / (1 + odds(share) * factor)


def bill_by_use(b):
    """Residents who are more careless than most stay so, by the same odds."""
    if b.valves:
        b.valves_c -= WORKS["billed_cooler_k"]
        b.airing_m3_h_m2_k *= WORKS["billed_waste_share"]
        for use in ("idle", "warm"):
            factor = odds(WORKS[f"billed_{use}_valve_share"]) / odds(ASSUMED[f"{use}_valve_share"])
            setattr(b, use, with_odds_times(getattr(b, use), factor))


def _services(b, guess, _):
    water, power = TYPICAL["hot_water"], TYPICAL["electricity"]
    guess("heat_price", MONEY["heat_price"])
    b.premises_m2 = guess("premises_area_m2", b.area_m2 / ASSUMED["flats_to_heated_area"])
    guess("residents", max(b.premises_m2 / water["premises_m2_person"], 1))
    own_heaters = b.individual or b.floors < water["central_from_floors"]
    b.buys_water = guess("hot_water", "individual" if own_heaters else "central") != "individual"
    b.circulation_w = b.buys_water * b.flats * water["circulation_w_flat"]
    b.circulation_w *= water["own_substation_share"] if b.hot_water == "substation" else 1
    b.circulation_w *= WORKS["circulation_loss_share"] if b.modern else 1
    guess("led_lighting", b.modern)
    b.has_lifts = b.floors >= power["lifts_from_floors"]
