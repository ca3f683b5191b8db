"""The recuperator that a building has, and the one that it would get."""

import numpy as np

from physics import heat_recovery
from physics.arrays import Array, Index
from physics.heat_recovery import Performance, Protection, Unit
from rules.inputs import Description
from rules.settings import Settings


def installed_unit(inputs: Description, building: int) -> Performance:
    """Return the performance of the recuperator that a building already has."""
    supply_kg_h = inputs.recuperator_flow_kg_h[building]
    ntu = heat_recovery.unit_ntu(
        inputs.recuperator_area_m2[building],
        supply_kg_h,
        inputs.recuperator_film_w_m2k[building],
    )
    flow_ratio = inputs.recuperator_exhaust_flow_kg_h[building] / supply_kg_h
    return _unit(inputs, building, float(ntu), flow_ratio)


def warming_shares(unit: Performance, t_inlet_c: Array, protection: Protection) -> Array:
    """Return the shares of the supply air's heating need that the exhaust and a preheater meet.

    The two are stacked along a new first axis.
    """
    preheat = unit.preheat_share(t_inlet_c) if protection == "preheat" else np.zeros_like(t_inlet_c)
    return np.array([unit.recovery(t_inlet_c, protection), preheat])


def _unit(inputs: Description, building: int, ntu: float, flow_ratio: float) -> Performance:
    # The figures are rounded, far within their errors, so that similar units share one solution.
    return heat_recovery.performance(
        Unit(
            ntu=float(f"{ntu:.3g}"),
            flow_ratio=round(float(flow_ratio), 2),
            t_exhaust_c=round(2 * float(inputs.t_indoor_c[building])) / 2,
            rh_percent=round(float(inputs.indoor_rh_percent[building])),
        )
    )


class RecommendedUnits:
    """The new recuperators of a whole cohort. Each distinct unit is solved once."""

    def __init__(self, inputs: Description, settings: Settings) -> None:
        # A complex number holds the pair, so that `np.unique` can find the distinct pairs quickly.
        exhausts = inputs.t_indoor_c + 1j * inputs.indoor_rh_percent
        _, examples, self._kind = np.unique(exhausts, return_index=True, return_inverse=True)
        self._units = [
            _unit(inputs, example, settings.works.recuperator_ntu, 1.0) for example in examples
        ]
        self._protection = settings.works.recuperator_frost_protection

    def of(self, building: int) -> Performance:
        """Return the performance of the unit that a building would get."""
        return self._units[self._kind[building]]

    def warming_shares(self, t_inlet_c: Array, buildings: Index) -> Array:
        """Return the two shares for temperatures × runs. `buildings` gives each run's building."""
        shares = np.zeros((2, *t_inlet_c.shape))
        kinds = self._kind[buildings]
        for kind in np.flatnonzero(np.bincount(kinds)):
            runs = kinds == kind
            shares[..., runs] = warming_shares(
                self._units[kind], t_inlet_c[:, runs], self._protection
            )
        return shares
