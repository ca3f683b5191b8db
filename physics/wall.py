"""Steady conduction through a multilayer wall. Layers are listed from the inside out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Values
from physics.constants import INSIDE_FILM_W_M2K, OUTSIDE_FILM_W_M2K
from physics.ranges import require_within

THICKNESS_RANGE_M = (0.0, 3.0)
CONDUCTIVITY_RANGE_W_MK = (0.003, 400.0)
TEMPERATURE_RANGE_C = (-70.0, 100.0)
_RESISTANCE_RANGE_M2K_W = (0.0, 100.0)
_ROUNDING_M2K_W = 1e-9


@dataclass(frozen=True)
class Layer:
    """One uniform layer of a wall."""

    thickness_m: Values
    conductivity_w_mk: Values

    def __post_init__(self) -> None:
        require_within("layer thickness", self.thickness_m, *THICKNESS_RANGE_M, "m")
        require_within("conductivity", self.conductivity_w_mk, *CONDUCTIVITY_RANGE_W_MK, "W/(m·K)")

    @property
    def resistance_m2k_w(self) -> Array:
        """The layer's thermal resistance, δ/λ."""
        return np.divide(self.thickness_m, self.conductivity_w_mk)


def resistance_m2k_w(
    layers: Sequence[Layer],
    inside_film_w_m2k: Values = INSIDE_FILM_W_M2K,
    outside_film_w_m2k: Values = OUTSIDE_FILM_W_M2K,
) -> Array:
    """Return a wall's resistance from air to air: R = 1/α_in + Σ δ/λ + 1/α_out.

    >>> round(float(resistance_m2k_w([Layer(0.02, 0.93), Layer(0.51, 0.81)])), 2)
    0.81
    """
    return _running_resistance_m2k_w(layers, inside_film_w_m2k, outside_film_w_m2k)[-1]


def temperature_profile_c(
    layers: Sequence[Layer],
    t_inside_c: Values,
    t_outside_c: Values,
    inside_film_w_m2k: Values = INSIDE_FILM_W_M2K,
    outside_film_w_m2k: Values = OUTSIDE_FILM_W_M2K,
) -> Array:
    """Return the temperatures of the inner surface, each joint and the outer surface.

    >>> temperature_profile_c([Layer(0.51, 0.81), Layer(0.1, 0.045)], 20.0, -22.0).round(1)
    array([ 18.4,   9.6, -21.4])
    """
    for t_c in (t_inside_c, t_outside_c):
        require_within("air temperature", t_c, *TEMPERATURE_RANGE_C, "°C")
    *to_faces, total = _running_resistance_m2k_w(layers, inside_film_w_m2k, outside_film_w_m2k)
    flux_w_m2 = (t_inside_c - t_outside_c) / total
    return np.stack([t_inside_c - flux_w_m2 * resistance for resistance in to_faces])


def insulated_resistance_m2k_w(
    r_now: Values, thickness_m: Values, conductivity_w_mk: Values, homogeneity: Values
) -> Array:
    """Return the resistance after insulation: R = R_now + r·δ/λ.

    The homogeneity r allows for fixings and reveals in the new layer. R_now includes its own
    thermal bridges.

    >>> round(float(insulated_resistance_m2k_w(1.0, 0.15, 0.04, 0.8)), 2)
    4.0
    """
    require_within("thermal resistance", r_now, *_RESISTANCE_RANGE_M2K_W, "m²·K/W")
    require_within("thermal homogeneity", homogeneity, 0.1, 1.0)
    return r_now + homogeneity * Layer(thickness_m, conductivity_w_mk).resistance_m2k_w


def insulation_thickness_m(
    r_now: Values,
    r_required: Values,
    conductivity_w_mk: Values,
    homogeneity: Values,
    trade_sizes_m: Sequence[float] | Array,
) -> Array:
    """Return the smallest trade size that reaches the requirement, or else the largest.

    >>> insulation_thickness_m(1.0, np.array([3.0, 3.3, 9.0]), 0.04, 0.8, [0.05, 0.1, 0.15, 0.2])
    array([0.1 , 0.15, 0.2 ])
    """
    require_within("required resistance", r_required, *_RESISTANCE_RANGE_M2K_W, "m²·K/W")
    require_within("number of trade sizes", len(trade_sizes_m), 1, np.inf)
    sizes_m = np.sort(np.asarray(trade_sizes_m, dtype=float))
    require_within("trade size", sizes_m, *THICKNESS_RANGE_M, "m")
    gain_per_m = insulated_resistance_m2k_w(r_now, 1.0, conductivity_w_mk, homogeneity) - r_now
    needed_m = (r_required - r_now - _ROUNDING_M2K_W) / gain_per_m
    return sizes_m[np.minimum(np.searchsorted(sizes_m, needed_m), sizes_m.size - 1)]


def _running_resistance_m2k_w(
    layers: Sequence[Layer], inside_film_w_m2k: Values, outside_film_w_m2k: Values
) -> Array:
    """From the inside air to each face in turn, and last to the outside air."""
    for film_w_m2k in (inside_film_w_m2k, outside_film_w_m2k):
        require_within("surface film", film_w_m2k, 1.0, 200.0, "W/(m²·K)")
    slabs = (layer.resistance_m2k_w for layer in layers)
    steps = np.broadcast_arrays(1.0 / inside_film_w_m2k, *slabs, 1.0 / outside_film_w_m2k)
    return np.cumsum(steps, axis=0)
