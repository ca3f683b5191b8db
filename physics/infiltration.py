"""Outdoor air that stack and wind pressure drive in through the windows, and up the ducts."""

import numpy as np

from physics.arrays import Array, Values
from physics.constants import AIR_DENSITY_KG_M3, AIR_HEAT_CAPACITY_WH_M3_K, ZERO_CELSIUS_K

# Assumed: the form that is customary in Soviet and Russian design practice.
_AIR_WEIGHT_N_K_M3 = 3463.0
_STACK_SHARE = 0.55
_WIND_FACTOR = 0.03
_REFERENCE_PA = 10.0
_DUCT_STEPS = 4
# Assumed: with balanced fans, as many leaks let air out as let it in.
INWARD_LEAK_SHARE = 0.5


def pressure_pa(
    stack_height_m: Values, t_indoor_c: Values, t_outdoor_c: Values, wind_m_s: Values
) -> Array:
    """Return the designer's pressure difference across a window.

        Δp = 0.55·h·(γ_out − γ_in) + 0.03·γ_out·v²

    h runs from the window up to the exhaust mouth, and γ is the air's specific weight.

    >>> round(float(pressure_pa(40.0, 20.0, -23.0, 4.0)), 1)
    51.3
    """
    stack_pa_m, wind_pa = _stack_and_wind(t_indoor_c, t_outdoor_c, wind_m_s)
    return stack_height_m * _STACK_SHARE * stack_pa_m + wind_pa


def _stack_and_wind(
    t_indoor_c: Values, t_outdoor_c: Values, wind_m_s: Values
) -> tuple[Array, Array]:
    """Return the stack pressure for a metre of height, and the wind pressure."""
    outdoor_n_m3 = np.divide(_AIR_WEIGHT_N_K_M3, ZERO_CELSIUS_K + t_outdoor_c)
    indoor_n_m3 = _AIR_WEIGHT_N_K_M3 / (ZERO_CELSIUS_K + t_indoor_c)
    return np.maximum(outdoor_n_m3 - indoor_n_m3, 0), _WIND_FACTOR * outdoor_n_m3 * wind_m_s**2


def natural_exhaust_m3_h(
    stack_height_m: Values,
    t_indoor_c: Values,
    t_outdoor_c: Values,
    wind_m_s: Values,
    window_m2: Values,
    leakage_kg_h_m2: Values,
    duct_pa_h2_m6: Values,
) -> Array:
    """Return the air flow L through shut windows and an exhaust duct in series.

    h·(γ_out − γ_in) + wind = 10·(ρ·L/(g10·A))^1.5 + S·L², with h up to the shaft's mouth.

    >>> round(float(natural_exhaust_m3_h(26.4, 20.0, -5.0, 0.0, 7.5, 6.0, 8 / 110**2)))
    70
    """
    stack_pa_m, wind_pa = _stack_and_wind(t_indoor_c, t_outdoor_c, wind_m_s)
    driving_pa = np.maximum(stack_height_m * stack_pa_m + wind_pa, 1e-9)
    # As shares: of the flow that the windows alone would pass, and of the pressure that it needs.
    ductless_m3_h = infiltration_m3_h(window_m2, leakage_kg_h_m2, driving_pa)
    duct_share = duct_pa_h2_m6 * ductless_m3_h**2 / driving_pa
    share = 1 / np.sqrt(1 + duct_share)
    for _ in range(_DUCT_STEPS):
        root = np.sqrt(share)
        excess = share * (root + duct_share * share) - 1
        share = share - excess / (1.5 * root + 2 * duct_share * share)
    return ductless_m3_h * share


def infiltration_m3_h(window_m2: Values, leakage_kg_h_m2: Values, pressure_pa: Values) -> Array:
    """Return the flow through windows that pass `leakage_kg_h_m2` at 10 Pa; L ~ Δp^(2/3).

    >>> round(float(infiltration_m3_h(2.0, 6.0, 80.0)), 1)
    39.4
    """
    at_one_pa_m3_h = window_m2 * leakage_kg_h_m2 / (AIR_DENSITY_KG_M3 * _REFERENCE_PA ** (2 / 3))
    return at_one_pa_m3_h * np.cbrt(pressure_pa) ** 2


def draught_beside_inlets_m3_h(draught_m3_h: Array, inlets_m3_h: Array, most_swing: Array) -> Array:
    """Return the part of the mean air flow that varies with floor and weather, given inlets.

    Residents, or the inlets themselves, shut them where the draught is strong. So the strongest
    flow, which is `most_swing` above the draught's mean, grows only when all the others have
    caught up with it.

    >>> draught_beside_inlets_m3_h(np.array(1.0), np.array([0.0, 0.5, 2.0]), np.array(1.0))
    array([1. , 0.5, 0. ])
    """
    return np.maximum(draught_m3_h - inlets_m3_h / np.maximum(most_swing, 1e-6), 0)


def air_loss_w_k(exhaust_m3_h: Values, infiltration_m3_h: Values = 0.0) -> Array:
    """Return the designer's ventilation loss, by the larger of the exhaust and the leaks.

    >>> round(float(air_loss_w_k(3 * 23.4)) * 43)
    1026
    """
    return AIR_HEAT_CAPACITY_WH_M3_K * np.maximum(exhaust_m3_h, infiltration_m3_h)
