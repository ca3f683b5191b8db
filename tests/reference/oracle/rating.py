"""The legal class: Order 399/pr with the terms of SP 50.13330, and Ukraine's scale."""

from numpy import interp

from .room import transmission_w_k
from .services import hot_water_kwh

# Two rows of the order's table, which hold the reference climate between them.
FLOORS = (2, 4, 6, 8, 10, 12)
BASE_KWH_M2 = {4000: (256, 239, 234, 229, 225, 223), 5000: (284, 263, 256, 251, 245, 242)}
RUSSIAN = {"A++": -60, "A+": -50, "A": -40, "B": -30, "C": -15, "D": 0, "E": 25, "F": 50}
UKRAINIAN = {"A": -50, "B": -20, "C": 0, "D": 20, "E": 35, "F": 50}
ZONE_I_KWH_M2 = {1: 120, 4: 85, 10: 75, 17: 70}
# Days, °C, and W/m² on the north, east, south and west walls together (DSTU 9190).
KYIV_MONTHS = [
    (days, outdoor_c, walls / 4)
    for days, outdoor_c, walls in zip(
        (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31),
        (-4.7, -3.6, 1, 9, 15.2, 18.3, 19.8, 19, 13.9, 8.1, 1.9, -2.5),
        (106, 168, 244, 281, 360, 379, 371, 328, 267, 169, 84, 73),
        strict=True,
    )
]
# By substation and valves.
GAIN_USE = {(False, False): 0.6, (True, False): 0.7, (False, True): 0.8, (True, True): 0.9}


def russian(b, year):
    """The rated and the base kWh/m², the class, and whether the gate holds it back."""
    air_changes = b.norm_m3_h / (0.85 * _volume_m3(b))
    used = GAIN_USE[b.substation, b.valves] / (1 + 0.5 * air_changes)
    heating_kwh = max(_heating_kwh(b, 20, 17 * 0.55, used) - year.pumped_kwh, 0)
    water_kwh = hot_water_kwh(b, litres_a_day=70 * b.premises_m2 / 20)
    rated = (heating_kwh + water_kwh + year.electricity_kwh) / b.premises_m2
    by_climate = [interp(b.floors, FLOORS, row) for row in BASE_KWH_M2.values()]
    base = interp(b.norm_degree_days, list(BASE_KWH_M2), by_climate)
    earned = _letter(RUSSIAN, rated, base)
    flat_meters = b.allocator != "none" or b.modern or b.individual
    gated = earned[0] in "AB" and not (b.substation and b.led_lighting and flat_meters)
    return rated, base, "C" if gated else earned, gated


def ukrainian(b, _):
    """In Kyiv, of zone I, on a network whose schedule is not cut."""
    rooms = [(one.count, room) for one in b.risers for room in one.rooms]
    loss_w_k = sum(count * transmission_w_k(b, room) for count, room in rooms) + 0.336 * b.norm_m3_h
    a = 1 + 80 * b.area_m2 / loss_w_k / 15
    glass_m2 = 0.9 * (0.70 if b.window_u <= 1.5 else 0.75) * 0.7 * b.window_area_m2
    need_kwh = 0
    for days, outdoor_c, sun_w_m2 in KYIV_MONTHS:
        if outdoor_c < 19:
            lost_w = loss_w_k * (19 - outdoor_c)
            gained_w = 112 / 168 * 5.8 * b.area_m2 + glass_m2 * sun_w_m2
            ratio = gained_w / lost_w
            need_kwh += (lost_w - (1 - ratio**a) / (1 - ratio ** (a + 1)) * gained_w) * days * 0.024
    hydraulic = ((1.09, 1.05), (1.03, 1.0))[b.two_pipe][bool(b.balanced)]
    emitted_kwh = need_kwh * hydraulic * (4 - (0.88 + 0.95) / 2 - (0.93 if b.valves else 0.86) - 1)
    mains_kwh = b.mains_w_k * 40 * b.heating_days * 0.024
    rated = (emitted_kwh + mains_kwh) / (0.96 if b.substation else 0.86) / b.area_m2
    base = ZONE_I_KWH_M2[max(start for start in ZONE_I_KWH_M2 if start <= b.floors)]
    return rated, base, _letter(UKRAINIAN, rated, base), False


def _volume_m3(b):
    return b.area_m2 * b.storey_m


def _heating_kwh(b, room_c, gains_w_m2, used):
    volume, lift_k = _volume_m3(b), room_c - b.t_season_mean_c
    degree_days = lift_k * b.heating_days
    rooms = ((one.count, room) for one in b.risers for room in one.rooms)
    k_envelope = sum(count * transmission_w_k(b, room) for count, room in rooms) / volume
    k_air = 0.28 * b.norm_m3_h * 353 / (273 + b.t_season_mean_c) / volume
    k_household = gains_w_m2 * b.area_m2 / (volume * lift_k)
    k_sun = b.solar_gains_kwh_m2 * b.area_m2 / (0.024 * volume * degree_days)
    return 0.024 * degree_days * volume * (k_envelope + k_air - used * (k_household + k_sun))


def _letter(scale, rated, base):
    return next((name for name, most in scale.items() if rated <= base * (1 + most / 100)), "G")
