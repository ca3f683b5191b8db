"""The output of one radiator."""

import math

import numpy as np

from physics.arrays import Array, Values
from physics.constants import RATING_EXCESS_K

RATING_FLOW_KG_H = 360.0
_LOG_RATING_EXCESS = math.log(RATING_EXCESS_K)

# Stand-ins for zero, so that no flow and no excess give no output instead of 0/0.
LEAST_CAPACITY_W_K = 1e-12
LEAST_EXCESS_K = 1e-9
LEAST_EXPONENT = 1e-6


def rated_output_w(nominal_w: Values, exponent_n: Values, mean_excess_k: Values) -> Array:
    """Output at a mean excess of water over room air: Q = Q_nom·(Δt/70)^(1+n).

    Args:
        nominal_w: Output at a mean excess of 70 K, W; 0 or more.
        exponent_n: n of the radiator law; 0 or more, and 0.3 for cast iron.
        mean_excess_k: Δt, mean water less room air, K.

    Returns:
        The output in W; zero where the excess is zero or less. No argument is checked.

    Source: Elistratova and Seminenko's radiator law; see docs/methods/riser.md.

    >>> round(float(rated_output_w(1295.0, 0.3, 5.0)), 1)
    41.9
    """
    return nominal_w * (np.maximum(mean_excess_k, 0.0) / RATING_EXCESS_K) ** (1 + exponent_n)


def nominal_from_rating_w(rated_w: Values, exponent_n: Values, rating_excess_k: Values) -> Values:
    """Convert a rating at another excess, such as the 50 K of EN 442, to 70 K.

    Q_nom = Q_rated·(70/Δt_rating)^(1+n).

    Args:
        rated_w: The catalogue's output, W; 0 or more.
        exponent_n: n of the radiator law; 0 or more. A catalogue's exponent is 1 + n.
        rating_excess_k: The mean excess at which the catalogue rates it, K; above 0.

    Returns:
        The output at 70 K, in W. No argument is checked.

    Source: Elistratova and Seminenko's radiator law; see docs/methods/riser.md.

    >>> round(nominal_from_rating_w(551.0, 0.22, 50.0))
    831
    """
    return rated_w * (RATING_EXCESS_K / rating_excess_k) ** (1 + exponent_n)


def flow_factor(flow_kg_h: Values, exponent_p: Values) -> Array:
    """Correction of the nominal output for the flow through the radiator: (G/360)^p."""
    return np.power(flow_kg_h / RATING_FLOW_KG_H, exponent_p)


def output_w(
    nominal_w: Values, exponent_n: Values, inlet_excess_k: Values, capacity_w_k: Values
) -> Array:
    """Output with the water cooling along the radiator, which holds down to zero flow.

    θ_out = θ_in·(1 + n·K·θ_in^n/C)^(−1/n) and Q = C·(θ_in − θ_out), with K = Q_nom/70^(1+n).

    Args:
        nominal_w: Output at a mean excess of 70 K, W; 0 or more.
        exponent_n: n of the radiator law; 0 or more, and 0.3 for cast iron.
        inlet_excess_k: θ_in, entering water less room air, K.
        capacity_w_k: C, the radiator's own flow times the water's heat capacity, W/K; 0 or more.

    Returns:
        The output in W; zero where the excess is zero or less. No argument is checked.

    Source: Elistratova and Seminenko's radiator law, integrated along the radiator in place of
    their arithmetic mean; see docs/methods/riser.md.

    >>> round(float(output_w(1850.0, 0.3, 75.0, 280.0)))
    1903
    """
    curve = OutputCurve(nominal_w, exponent_n, capacity_w_k)
    output, _ = curve.at(np.maximum(inlet_excess_k, LEAST_EXCESS_K))
    return np.where(np.greater(inlet_excess_k, 0), output, 0.0)


def required_nominal_w(
    load_w: Values, exponent_n: Values, inlet_excess_k: Values, capacity_w_k: Values
) -> Array:
    """The inverse of `output_w`; infinite where the water does not carry that much heat.

    Q_nom = 70^(1+n)·C·(θ_out^−n − θ_in^−n)/n, with θ_out = θ_in − Q/C.

    Args:
        load_w: Q, the output wanted, W.
        exponent_n: n of the radiator law; 0 or more, and 0.3 for cast iron.
        inlet_excess_k: θ_in, entering water less room air, K.
        capacity_w_k: C, the radiator's own flow times the water's heat capacity, W/K; 0 or more.

    Returns:
        The output at 70 K, in W, of the radiator that gives the load; zero where the load is zero
        or less. No argument is checked.

    Source: that of `output_w`; see docs/methods/riser.md.

    >>> round(float(required_nominal_w(1903.0, 0.3, 75.0, 280.0)))
    1850
    """
    exponent_n = np.maximum(exponent_n, LEAST_EXPONENT)
    outlet_k = inlet_excess_k - load_w / np.maximum(capacity_w_k, LEAST_CAPACITY_W_K)
    spread = (
        np.maximum(outlet_k, LEAST_EXCESS_K) ** -exponent_n
        - np.maximum(inlet_excess_k, LEAST_EXCESS_K) ** -exponent_n
    )
    nominal_w = capacity_w_k * spread / exponent_n * RATING_EXCESS_K ** (1 + exponent_n)
    return np.where(np.greater(load_w, 0), np.where(outlet_k > 0, nominal_w, np.inf), 0.0)


def outlet_excess_k(
    nominal_w: Values, exponent_n: Values, inlet_excess_k: Array, given_output_w: Array
) -> Array:
    """Find by bisection the outlet excess of a radiator throttled to give `given_output_w`."""
    low_k, high_k = np.zeros_like(inlet_excess_k), inlet_excess_k
    for _ in range(32):
        middle_k = (low_k + high_k) / 2
        capacity_w_k = given_output_w / np.maximum(inlet_excess_k - middle_k, LEAST_EXCESS_K)
        too_warm = output_w(nominal_w, exponent_n, inlet_excess_k, capacity_w_k) > given_output_w
        too_warm |= given_output_w <= 0
        low_k, high_k = np.where(too_warm, low_k, middle_k), np.where(too_warm, middle_k, high_k)
    return high_k


class OutputCurve:
    """Output against inlet excess at a fixed flow, prepared for repeated use."""

    def __init__(self, nominal_w: Values, exponent_n: Values, capacity_w_k: Values) -> None:
        self.exponent_n = np.maximum(exponent_n, LEAST_EXPONENT)
        self.capacity_w_k = np.maximum(capacity_w_k, LEAST_CAPACITY_W_K)
        coefficient = nominal_w * np.exp(-_LOG_RATING_EXCESS * (1 + self.exponent_n))
        self.size = self.exponent_n * coefficient / self.capacity_w_k

    def by_floor(self) -> list["OutputCurve"]:
        """Split the curve into one curve for each floor, which is the first axis."""
        curves = [object.__new__(OutputCurve) for _ in self.size]
        parts = np.broadcast_arrays(self.exponent_n, self.capacity_w_k, self.size)
        for curve, *own in zip(curves, *parts, strict=True):
            curve.exponent_n, curve.capacity_w_k, curve.size = own
        return curves

    def at(self, inlet_excess_k: Array) -> tuple[Array, Array]:
        """Return the output in W, and its slope in W/K. The excess must be above zero."""
        growth = self.size * np.exp(self.exponent_n * np.log(inlet_excess_k))
        grown = 1 + growth
        if growth.dtype == np.float32:
            # log1p and expm1 take eight times as long. The second term is what rounding lost.
            log_grown = np.log(grown) + (growth - (grown - 1))
            cooled = 1 - np.exp(log_grown * (-1 / self.exponent_n))
        else:
            cooled = -np.expm1(np.log1p(growth) * (-1 / self.exponent_n))
        conductance_w_k = self.capacity_w_k * cooled
        slope_w_k = (conductance_w_k + self.capacity_w_k * growth) / grown
        return conductance_w_k * inlet_excess_k, slope_w_k
