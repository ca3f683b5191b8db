"""Heat transfer from a wall to a coolant, by the formula that suits the flow."""

from typing import Literal, TypeAlias

import numpy as np

from physics.arrays import Array, Values
from physics.constants import GRAVITY_M_S2
from physics.coolants.properties import Properties
from physics.ranges import require_within

Regime: TypeAlias = Literal["laminar", "transitional", "turbulent", "free_convection"]

LAMINAR_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 10_000.0
# Assumed: the straight run between bends, over which a laminar boundary layer grows.
RUN_BORES = 50.0


def reynolds_number(coolant: Properties, speed_m_s: Values, bore_m: Values) -> Array:
    """Return the Reynolds number of a flow in a tube, v·d/ν."""
    require_within("speed", speed_m_s, 0.0, 10.0, "m/s")
    require_within("bore", bore_m, 0.004, 1.0, "m")
    return np.asarray(speed_m_s * bore_m / coolant.viscosity_m2_s)


def forced_regime(reynolds: float) -> Regime:
    """Name of the regime of a pumped flow.

    >>> forced_regime(5000.0)
    'transitional'
    """
    if reynolds <= LAMINAR_REYNOLDS:
        return "laminar"
    return "transitional" if reynolds < TURBULENT_REYNOLDS else "turbulent"


def forced_film_w_m2k(coolant: Properties, speed_m_s: Values, bore_m: Values) -> Array:
    """Film coefficient of a pumped flow in a tube.

        turbulent    Nu = 0.021·Re^0.8·Pr^0.43
        laminar      Nu = max(4.364, 1.953·(Re·Pr·d/ℓ)^(1/3))

    Between them Nu is linear in Re. The factor (Pr/Pr_wall)^0.25 is left out, as in Khavanov's
    comparison; on a heated wall that understates the film.

    >>> round(float(forced_film_w_m2k(Properties(972, 4195, 0.669, 0.366e-6), 1.0, 0.02)), -1)
    6120.0
    """
    reynolds = reynolds_number(coolant, speed_m_s, bore_m)
    graetz = np.minimum(reynolds, LAMINAR_REYNOLDS) * coolant.prandtl / RUN_BORES
    laminar = np.maximum(4.364, 1.953 * np.cbrt(graetz))
    turbulent = 0.021 * np.maximum(reynolds, TURBULENT_REYNOLDS) ** 0.8 * coolant.prandtl**0.43
    weight = np.interp(reynolds, (LAMINAR_REYNOLDS, TURBULENT_REYNOLDS), (0, 1))
    return (laminar + weight * (turbulent - laminar)) * coolant.conductivity_w_m_k / bore_m


def free_film_w_m2k(coolant: Properties, expansion_1_k: Values, flux_w_m2: Values) -> Array:
    """Film coefficient of turbulent free convection on an upright wall that passes this flux.

        Nu = 0.15·Ra^(1/3) / [1 + (0.492/Pr)^(9/16)]^(16/27)

    That is Churchill and Chu's equation for a tall wall. The height cancels; Δt = q/α closes it.

    >>> round(float(free_film_w_m2k(Properties(972, 4195, 0.669, 0.366e-6), 6.4e-4, 50e3)), -1)
    1290.0
    """
    prandtl = coolant.prandtl
    buoyancy = GRAVITY_M_S2 * np.maximum(expansion_1_k, 0) * prandtl / coolant.viscosity_m2_s**2
    shape = 0.15 / (1 + (0.492 / prandtl) ** (9 / 16)) ** (16 / 27)
    at_one_kelvin = shape * coolant.conductivity_w_m_k * np.cbrt(buoyancy)
    return at_one_kelvin**0.75 * flux_w_m2**0.25
