"""Heat for tap water: what is drawn, and what the circulation loses whether any is drawn or not."""

import numpy as np

from physics.arrays import Array, Values
from physics.constants import HOURS_PER_DAY, SECONDS_PER_HOUR, WATER_HEAT_CAPACITY_J_KG_K

# As in Russian design practice, from third-party transcriptions. The days of supply are unverified.
T_HOT_C, T_COLD_WINTER_C, T_COLD_SUMMER_C = 60.0, 5.0, 15.0
SUMMER_DRAW_SHARE = 0.9
SUPPLY_DAYS = 350.0


def tap_kwh(volume_m3: Values, rise_k: Values, loss_share: Values = 0.0) -> Values:
    """Return the heat to warm tap water: Q = 1.163·V·Δt·(1 + K).

    K is the norms' allowance for pipes and towel rails, if any.

    >>> round(tap_kwh(1.0, 55.0))
    64
    """
    return volume_m3 * rise_k * (1 + loss_share) * WATER_HEAT_CAPACITY_J_KG_K / SECONDS_PER_HOUR


def drawn_days(heating_days: Values, other_days: Values) -> Values:
    """Return the number of heating-season days that draw as much water as these days do.

    Less water is drawn on a day outside the heating season.
    """
    return heating_days + SUMMER_DRAW_SHARE * other_days


def tap_kwh_per_daily_m3(heating_days: Values, other_days: Values) -> Values:
    """Return the tap water's heat over these days, for a draw of 1 m³ a day in the season."""
    in_summer_kwh = tap_kwh(SUMMER_DRAW_SHARE * other_days, T_HOT_C - T_COLD_SUMMER_C)
    return tap_kwh(heating_days, T_HOT_C - T_COLD_WINTER_C) + in_summer_kwh


def year_kwh(tap_m3_day: Values, circulation_w: Values, heating_days: Array) -> Array:
    """Return a year's heat for hot water: what is drawn, and the loss of the circulation."""
    other_days = np.maximum(SUPPLY_DAYS - heating_days, 0)
    circulation_kwh = circulation_w * (heating_days + other_days) * HOURS_PER_DAY / 1000
    return np.add(tap_m3_day * tap_kwh_per_daily_m3(heating_days, other_days), circulation_kwh)
