"""Heating by the monthly method of DSTU 9190, from the need to what the source takes in."""

import numpy as np

from physics.arrays import Array, Values
from physics.blocks import add_up
from physics.constants import HOURS_PER_DAY, MONTH_DAYS
from rules.rating.rated import RatedBlocks, Terms

_AIR_WH_M3K = 0.336
# The share of the sun that is left by oblique rays, and the share of a window that is glass.
_OBLIQUE_SHARE, _GLASS_SHARE = 0.9, 0.7
_REFERENCE_TIME_H = 15.0
# The method's border between a hot network and a cool one.
_HOT_NETWORK_C = 110.0


def monthly_balance(
    *,
    loss_w_k: Values,
    capacity_wh_k: Values,
    household_w: Values,
    window_m2: Values,
    glass_g: Values,
    t_room_c: float,
    t_outdoor_c: Values,
    sun_w_m2: Values,
    hours: Values,
) -> Terms:
    """Return each month's heat balance, in which the need is Q_nd = Q_ht − η·(Q_int + Q_sol).

    A month without a loss has NaN for its ratio of gains to losses.
    """
    loss_kwh = np.maximum(loss_w_k * (t_room_c - t_outdoor_c) * hours / 1000, 0)
    household_kwh = household_w * hours / 1000
    sun_kwh = _OBLIQUE_SHARE * _GLASS_SHARE * glass_g * window_m2 * sun_w_m2 * hours / 1000
    gains_kwh, has_loss = household_kwh + sun_kwh, loss_kwh > 0
    time_constant_h = capacity_wh_k / loss_w_k
    inertia = 1 + time_constant_h / _REFERENCE_TIME_H
    ratio = gains_kwh / np.where(has_loss, loss_kwh, 1)
    used_share = np.where(has_loss, gain_utilisation(ratio, inertia), 0)
    return {
        "time_constant_h": time_constant_h,
        "inertia": inertia,
        "month_loss_kwh": loss_kwh,
        "month_household_kwh": household_kwh,
        "month_sun_kwh": sun_kwh,
        "month_gain_ratio": np.where(has_loss, ratio, np.nan),
        "month_used_share": np.where(has_loss, used_share, np.nan),
        "month_need_kwh": np.maximum(loss_kwh - used_share * gains_kwh, 0),
    }


def gain_utilisation(ratio: Values, inertia: Values) -> Array:
    """Return the gain utilisation factor, η = (1 − γ^a)/(1 − γ^(a+1)).

    It tends to a/(a + 1) where the gains equal the losses.

    >>> gain_utilisation(np.array([0.0, 1.0, 2.0]), 1.0).round(4)
    array([1.    , 0.5   , 0.3333])
    """
    # η(γ) = η(1/γ)/γ, so no power need be taken of a figure above 1, where it could overflow.
    above_one = np.maximum(ratio, 1)
    folded = np.minimum(ratio / above_one**2, 1 - 1e-7)
    return (1 - folded**inertia) / (1 - folded ** (inertia + 1)) / above_one


def delivered_kwh(
    need_kwh: Values, hydraulic: Values, emission: Values, other_kwh: Values, generation: Values
) -> Array:
    """Return the energy that the source takes in: (Q_nd·f_hydr/η_em + other losses)/η_gen."""
    return np.maximum(need_kwh * hydraulic / emission + other_kwh, 0) / generation


def monthly_terms(rated: RatedBlocks, known: Terms) -> Terms:
    """Calculate the heating by months. Return it as `calculated_kwh`, with all its working."""
    method, blocks, inputs = rated.scheme.monthly, rated.blocks, rated.inputs
    air_w_k = _AIR_WH_M3K * known["air_m3_h"] * (1 - known["recovered_share"])
    has_three_panes = known["window_u"] <= method.three_panes_below_u
    terms: Terms = {
        "air_w_k": air_w_k,
        "capacity_wh_m2k": method.capacity_wh_m2k,
        "glass_g": np.where(has_three_panes, method.three_panes_g, method.two_panes_g),
        "month_hours": MONTH_DAYS[:, None] * HOURS_PER_DAY,
        "month_t_outdoor_c": inputs.t_months_c[:, rated.building],
        "month_sun_w_m2": inputs.sun_months_w_m2[:, rated.building],
        "months_estimated": inputs.months_estimated[rated.building],
    }
    terms |= monthly_balance(
        loss_w_k=known["envelope_w_k"] + air_w_k,
        capacity_wh_k=method.capacity_wh_m2k * known["area_m2"],
        household_w=known["gains_w_m2"] * known["area_m2"],
        window_m2=known["window_area_m2"],
        glass_g=terms["glass_g"],
        t_room_c=known["t_room_c"],
        t_outdoor_c=terms["month_t_outdoor_c"],
        sun_w_m2=terms["month_sun_w_m2"],
        hours=terms["month_hours"],
    )
    need_kwh, control = add_up(terms["month_need_kwh"]), rated.by_control(method.room_control)
    # The standard adds up the losses of the three partial efficiencies.
    emission = 1 / (4 - (method.stratification + control + method.embedding))
    one_pipe = np.where(rated.balanced, method.one_pipe_balanced, method.one_pipe_unbalanced)
    two_pipe = np.where(rated.balanced, method.two_pipe_balanced, method.two_pipe_unbalanced)
    hydraulic = np.where(blocks.two_pipe, two_pipe, one_pipe)
    season_h = known["heating_days"] * HOURS_PER_DAY
    mains_kwh = blocks.mains_w_k * method.mains_excess_k * season_h / 1000
    sources = _sources(rated)
    generation = np.select(
        list(sources.values()), [getattr(method.generation, name) for name in sources]
    )
    other_kwh = mains_kwh - known["pumped_kwh"]
    return terms | {
        "need_kwh": need_kwh,
        "stratification": method.stratification,
        "room_control": control,
        "embedding": method.embedding,
        "emission": emission,
        "hydraulic": hydraulic,
        "mains_w_k": blocks.mains_w_k,
        "mains_excess_k": method.mains_excess_k,
        "mains_kwh": mains_kwh,
        "source": np.array(list(sources))[np.argmax(list(sources.values()), axis=0)],
        "generation": generation,
        "calculated_kwh": delivered_kwh(need_kwh, hydraulic, emission, other_kwh, generation),
    }


def _sources(rated: RatedBlocks) -> Terms:
    """Return a mask for each row of the table of generation. The first row that holds counts."""
    inputs, building, blocks = rated.inputs, rated.building, rated.blocks
    design_c, cutoff_c = inputs.t_network_design_c[building], inputs.t_network_cutoff_c[building]
    return {
        "boiler": ~blocks.on_network,
        "substation": blocks.has_substation,
        "constant_supply": inputs.t_network_kink_c[building] >= cutoff_c,
        "uncut_schedule": cutoff_c >= design_c,
        "hot_cut_schedule": design_c >= _HOT_NETWORK_C,
        "cool_cut_schedule": design_c < _HOT_NETWORK_C,
    }
