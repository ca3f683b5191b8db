"""The heat balance of one floor's room."""

from dataclasses import dataclass

import numpy as np

from physics import radiator
from physics.arrays import Array, Values, at_least
from physics.radiator import LEAST_EXCESS_K


@dataclass(frozen=True)
class Tangent:
    """An open radiator's output, linearised at its working point: Q = intercept + slope·θ."""

    intercept_w: Array
    slope_w_k: Array

    def output_w(self, excess_k: Array) -> Array:
        return self.intercept_w + self.slope_w_k * excess_k


@dataclass(frozen=True)
class Room:
    """A room's balance in the excess θ of inlet water over room air: Q = demand − conductance·θ."""

    demand_w: Array
    conductance_w_k: Array
    # Open windows take airing_w − airing_w_k·θ, wherever that is above zero.
    airing_w: Array
    airing_w_k: Values

    def balanced_k(self, surplus_w: Array, conductance_w_k: Array) -> Array:
        """Return the θ at which `surplus_w` − conductance·θ, with any airing, is zero."""
        open_k = (surplus_w + self.airing_w) / (conductance_w_k + self.airing_w_k)
        return at_least(np.maximum(surplus_w / conductance_w_k, open_k), LEAST_EXCESS_K)

    def excess_k(self, tangent: Tangent) -> Array:
        """Return the θ at which the room takes what the radiator gives."""
        return self.balanced_k(
            self.demand_w - tangent.intercept_w, self.conductance_w_k + tangent.slope_w_k
        )

    def with_open_radiator(
        self, curve: radiator.OutputCurve, kept: Array, guess_k: Array, steps: int
    ) -> tuple[Tangent, Array]:
        """Solve the balance by Newton's method, and return the last tangent and θ.

        θ lies on that tangent, so the balance closes exactly.

        `kept` is the share of θ that the bare pipe leaves for the radiator.
        """
        excess_k = at_least(guess_k, LEAST_EXCESS_K)
        for _ in range(steps):
            output_w, slope_w_k = curve.at(excess_k * kept)
            slope_w_k = slope_w_k * kept
            tangent = Tangent(output_w - slope_w_k * excess_k, slope_w_k)
            excess_k = self.excess_k(tangent)
        return tangent, excess_k
