"""Hot water, the common electricity and the exhaust heat pump."""

from scipy.optimize import brentq

from . import TYPICAL
from .room import AIR_WH_M3_K, WATER_WH_KG_K

SUPPLY_DAYS, SUMMER_DRAW = 350, 0.9
HOT_C, WINTER_COLD_C, SUMMER_COLD_C = 60, 5, 15
COOLED_TO_C, HOTTEST_C, APPROACH_K, CARNOT_SHARE, BEST_COP = 5, 55, 4, 0.5, 6


def hot_water_kwh(block, litres_a_day=None):
    if litres_a_day is None:
        litres_a_day = block.buys_water * block.residents * TYPICAL["hot_water"]["litres_a_day"]
    winter_day_wh = litres_a_day * WATER_WH_KG_K * (HOT_C - WINTER_COLD_C)
    summer_day_wh = SUMMER_DRAW * litres_a_day * WATER_WH_KG_K * (HOT_C - SUMMER_COLD_C)
    taps_wh = winter_day_wh * block.heating_days
    taps_wh += summer_day_wh * (SUPPLY_DAYS - block.heating_days)
    return (taps_wh + block.circulation_w * 24 * SUPPLY_DAYS) / 1000


def electricity_kwh(block):
    power = TYPICAL["electricity"]
    kwh_m2 = power["lighting_kwh_m2"] * (power["led_share"] if block.led_lighting else 1)
    kwh_m2 += power["other_kwh_m2"] + block.has_lifts * power["lifts_kwh_m2"]
    if block.substation and not block.individual:
        kwh_m2 += power["pump_w_m2"] * 24 * block.heating_days / 1000
    return kwh_m2 * block.premises_m2 + block.fans_w * 24 * 365 / 1000


def heat_pump_w(block, return_c, supply_c, load_w):
    """Its heat and its electricity, as it warms the returning water as far as it can."""
    water_c = min(supply_c, HOTTEST_C)
    if not block.heat_pump_m3_h or water_c <= return_c:
        return 0, 0
    condenser_k, evaporator_k = 273.15 + water_c + APPROACH_K, 273.15 + COOLED_TO_C - APPROACH_K
    cop = min(CARNOT_SHARE * condenser_k / (condenser_k - evaporator_k), BEST_COP)
    from_air_w = AIR_WH_M3_K * block.heat_pump_m3_h * (block.wanted_c - COOLED_TO_C)
    most_w = brentq(lambda heat_w: heat_w - heat_w / cop - from_air_w, 0, 10 * from_air_w)
    heat_w = min(most_w, load_w * (water_c - return_c) / (supply_c - return_c))
    return heat_w, heat_w / cop
