"""Heating by one balance for the whole season, in the terms of SP 50.13330."""

import numpy as np

from physics.arrays import Values
from physics.constants import HOURS_PER_DAY
from rules.norms import NORM_ROOM_C
from rules.rating.rated import RatedBlocks, Terms

# The standard takes this share of a building's volume to be air.
_AIR_SHARE = 0.85


def seasonal_balance(
    *,
    envelope_w_k: Values,
    air_m3_h: Values,
    volume_m3: Values,
    household_w: Values,
    sun_kwh: Values,
    t_mean_c: Values,
    heating_days: Values,
    gain_use: Values,
    air_damping: float = 0.5,
    t_room_c: float = NORM_ROOM_C,
    recovered_share: Values = 0.0,
) -> Terms:
    """Return the season's heat balance, in specific characteristics k of W/(m³·K).

    `need_kwh` is 0.024·D·V·(k_envelope + k_air − β·(k_household + k_sun)).
    """
    degree_days = (t_room_c - t_mean_c) * heating_days
    kwh_for_unit_k = degree_days * volume_m3 * HOURS_PER_DAY / 1000
    density_kg_m3 = 353 / (273 + t_mean_c)
    air_changes_per_h = air_m3_h / (_AIR_SHARE * volume_m3)
    k_envelope = envelope_w_k / volume_m3
    k_air = 0.28 * air_m3_h * density_kg_m3 * (1 - recovered_share) / volume_m3
    k_household = household_w / (volume_m3 * (t_room_c - t_mean_c))
    k_sun = sun_kwh / kwh_for_unit_k
    used_share = gain_use / (1 + air_damping * air_changes_per_h)
    k_net = k_envelope + k_air - used_share * (k_household + k_sun)
    return {
        "degree_days": degree_days,
        "density_kg_m3": density_kg_m3,
        "air_changes_per_h": air_changes_per_h,
        "k_envelope": k_envelope,
        "k_air": k_air,
        "k_household": k_household,
        "k_sun": k_sun,
        "used_share": used_share,
        "k_net": k_net,
        "need_kwh": np.maximum(kwh_for_unit_k * k_net, 0),
    }


def seasonal_terms(rated: RatedBlocks, known: Terms) -> Terms:
    """Calculate the season's heating. Return it as `calculated_kwh`, with all its working."""
    scheme, inputs, building = rated.scheme, rated.inputs, rated.building
    given: Terms = {
        "volume_m3": known["area_m2"] * inputs.storey_m[building],
        "sun_kwh": rated.blocks.solar_gains_kwh_m2 * known["area_m2"],
        "t_mean_c": inputs.t_season_mean_c[building],
        "gain_use": rated.by_control(scheme.gain_use),
        "air_damping": scheme.air_damping,
    }
    shared = ("envelope_w_k", "air_m3_h", "heating_days", "t_room_c", "recovered_share")
    balance = seasonal_balance(
        household_w=scheme.gains_w_m2 * known["area_m2"],
        **given,
        **{name: known[name] for name in shared},
    )
    loss_factor = rated.by_control(scheme.control_losses)
    loss_factor = loss_factor * np.where(rated.balanced, 1, scheme.imbalance_loss)
    calculated_kwh = np.maximum(balance["need_kwh"] * loss_factor - known["pumped_kwh"], 0)
    return {
        **given,
        **balance,
        "storey_m": inputs.storey_m[building],
        "loss_factor": loss_factor,
        "calculated_kwh": calculated_kwh,
    }
