"""P10 and P90, from a run along each unknown: docs/methods/calibration.md."""

from collections import Counter
from copy import deepcopy
from math import exp, hypot, inf, log
from statistics import NormalDist, fmean

from . import ELEMENTS, MONEY, TYPICAL
from .estimates import with_odds_times
from .money import KWH_PER_GCAL, appraisal, grants, upkeep
from .room import still_loss_w_k
from .works import after
from .year import year

AREAS = tuple(f"{element}_area_m2" for element in ELEMENTS)
# A city's level is known to its designers, in the windows and the air too.
AS_DESIGNED = {"designed_window": "window_u", "designed_air": "air_changes_per_h"}
# The side on which controls save less, and the columns that move.
UNKNOWNS = {
    "heated_area": (-1, *AREAS, "aired", "gaining"),
    "geometry": (-1, "wall_area_m2"),
    "wall": (-1, "wall_u"),
    "window": (1, "window_u"),
    "roof_and_floor": (-1, "roof_u", "floor_u"),
    "air": (1, "air_changes_per_h"),
    "gains": (-1, "internal_gains_w_m2", "solar_gains_kwh_m2"),
    "radiators": (-1, "radiators"),
    "supply": (-1, "supply_factor"),
    "mild_supply": (-1, "t_network_kink_c"),
    "mains": (-1, "mains_w_k"),
    "residents": (1, "t_indoor_c"),
    "airing": (-1, "airing_m3_h_m2_k"),
    "commissioning": (1, "margin_k"),
    "bridges": (1, "bridges_u"),
    "valve_use": (-1, "valve_odds"),
    "level": (-1, *(f"{element}_u" for element in ELEMENTS), "air_changes_per_h", *AS_DESIGNED),
}
BEYOND_MEASURING = ("airing", "commissioning", "bridges", "valve_use", "level")
SETTLED_BY = {"aired": "air_changes_per_h", "gaining": "internal_gains_w_m2"} | AS_DESIGNED
EVIDENCE = TYPICAL["evidence"]
SPREAD = TYPICAL["spread"] | {"level": EVIDENCE["level_spread"][EVIDENCE["checked_by"]]}
GROWS_WITH = {"air_sealing": "window", "windows": "window", "walls": "wall"}
GROWS_WITH |= {"roof": "roof", "floor": "floor"}
MOST_FOR_OUTLAY = 2
Z = NormalDist().inv_cdf(0.9)


def _steps(block, unknown):
    side, *columns = UNKNOWNS[unknown]
    step, undated = side * SPREAD[unknown], "year_built" not in block.given and unknown != "level"
    if unknown == "heated_area" and "floor_area_m2" in block.given:
        return {}
    if unknown == "mains" and "mains_insulated" in block.given:
        step /= 2
    return {
        column: step * (SPREAD["unknown_year_factor"] if undated and column[:-2] in ELEMENTS else 1)
        for column in columns
        if SETTLED_BY.get(column, column) not in block.given
    }


def _aside(block, shifts):
    """The block with each unknown moved by so many of its steps."""
    b, steps = deepcopy(block), Counter()
    for unknown, shift in shifts.items():
        steps.update({column: shift * step for column, step in _steps(block, unknown).items()})

    def times(column):
        return exp(steps[column])

    # First what the designer knew, and the radiators follow.
    for name in ("wall_u", "roof_u", "floor_u"):
        setattr(b, name, getattr(b, name) * times(name))
    b.window_u *= times("designed_window")
    known_air = times("designed_air")
    b.exhaust_m3_h_m2 *= max(times("air_changes_per_h"), known_air) if b.substation else known_air
    for riser, old in zip(b.risers, block.risers, strict=True):
        losses = [still_loss_w_k(block, room) for room in old.rooms]
        for room, loss in zip(riser.rooms, losses, strict=True):
            room.m2 = {part: m2 * times(f"{part}_area_m2") for part, m2 in room.m2.items()}
            room.area_m2 *= times("aired")
            room.gaining_m2 *= times("gaining")
            room.nominal_w *= still_loss_w_k(b, room) / loss * times("radiators")
            room.pipe_w_k *= still_loss_w_k(b, room) / loss
        growth = sum(still_loss_w_k(b, room) for room in riser.rooms) / sum(losses)
        riser.flow_kg_h *= growth * times("radiators")

    factors = ("internal_gains_w_m2", "solar_gains_kwh_m2", "supply_factor", "mains_w_k")
    for name in (*factors, "airing_m3_h_m2_k", "bridges_u"):
        setattr(b, name, getattr(b, name) * times(name))
    b.window_u = block.window_u * times("window_u")
    b.exhaust_m3_h_m2 = block.exhaust_m3_h_m2 * times("air_changes_per_h")
    b.draught_m3_h_m2 *= times("air_changes_per_h")
    b.t_network_kink_c += steps["t_network_kink_c"]
    for name in ("wanted_c", "valves_c", "airing_c"):
        setattr(b, name, getattr(b, name) + steps["t_indoor_c"])
    b.margin_k += steps["margin_k"]
    b.idle, b.warm = (with_odds_times(one, 1 / times("valve_odds")) for one in (b.idle, b.warm))
    return b


def ranges(retrofit, names):
    """Of today's heat, and of the saving and the payback of these works."""
    block, costs = retrofit.block, retrofit.costs(names)
    heat, saving = retrofit.year().heat_kwh, retrofit.saving_kwh(names)

    def heat_and_saving_kwh(shifts):
        other = _aside(block, shifts)
        today_kwh = year(other).heat_kwh
        return today_kwh, today_kwh - year(after(other, retrofit.ordered(names))).heat_kwh

    heat_slopes, slopes, dearer = {}, {}, {}
    for unknown in UNKNOWNS:
        steps = _steps(block, unknown)
        other_heat, other_saving = heat_and_saving_kwh({unknown: 1}) if steps else (heat, saving)
        heat_slopes[unknown], slopes[unknown] = log(other_heat / heat), other_saving - saving
        sizes = (f"{GROWS_WITH[name]}_area_m2" if name in GROWS_WITH else "aired" for name in costs)
        dearer[unknown] = fmean([exp(steps.get(size, 0)) for size in sizes], costs.values()) - 1
    heat_spread, spread = hypot(*heat_slopes.values()), hypot(*slopes.values())
    low, high = (
        heat_and_saving_kwh({one: z * slope / spread for one, slope in slopes.items()})[1]
        for z in (-Z, Z)
    )
    # More wall saves more and costs more, so money goes by the saving for the same outlay.
    for_outlay = hypot(*(slopes[one] - dearer[one] * saving for one in slopes)) / spread
    for_outlay = min(for_outlay, MOST_FOR_OUTLAY)

    old, new, price_kwh = retrofit.year(), retrofit.year(names), block.heat_price / KWH_PER_GCAL
    other_bills = (old.hot_water_kwh - new.hot_water_kwh) * price_kwh
    other_bills += (old.electricity_kwh - new.electricity_kwh) * MONEY["electricity_price_kwh"]
    own_cost, kept_up = sum(costs.values()) - sum(grants(costs).values()), upkeep(costs)
    outlays = -appraisal(costs, 0, 0, block.heat_price)["npv"]
    worth_of_one = appraisal(costs, 1 / price_kwh, 0, block.heat_price)["npv"] + outlays

    grid = [NormalDist().inv_cdf((at + 0.5) / 100) for at in range(100)]
    saved_kwh = [
        saving + for_outlay * abs(z) / Z * ((high if z > 0 else low) - saving) for z in grid
    ]
    # The fall of the bill, over the factor by which the works turn out dearer.
    gains = [
        (kwh * price_kwh + other_bills) / exp(SPREAD["cost"] * z) for kwh in saved_kwh for z in grid
    ]
    paybacks = sorted(own_cost / (gain - kept_up) if gain > kept_up else inf for gain in gains)
    return {
        "heat_kwh": [heat * exp(z * heat_spread) for z in (-Z, Z)],
        "saving_kwh": [low, high],
        "payback_years": [paybacks[1000], paybacks[9000]],
        "probability_pays": fmean(gain * worth_of_one > outlays for gain in gains),
        "worth_measuring": {
            one: (heat_slopes[one] / heat_spread) ** 2 + (slopes[one] / spread) ** 2
            for one in UNKNOWNS
            if one not in BEYOND_MEASURING
        },
        "shared_error_share": sum(
            TYPICAL["shared"][one] * (slope / spread) ** 2 for one, slope in slopes.items()
        ),
    }
