"""A stock's view of the recuperator: each distinct unit is solved once, then interpolated."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, TypeAlias

import numpy as np

from physics.arrays import Array, Values
from physics.moist_air import RH_RANGE_PERCENT
from physics.ranges import require_within
from physics.recuperator import exchanger as recuperator
from physics.recuperator import frost as recuperator_frost
from physics.recuperator.plate import (
    EXHAUST_RANGE_C,
    FLOW_RATIO_RANGE,
    NTU_RANGE,
    OUTDOOR_RANGE_C,
    Unit,
    unit_ntu,
)

__all__ = [
    "BALANCED_FAN_W_PER_M3_H",
    "EXHAUST_FAN_W_PER_M3_H",
    "EXHAUST_RANGE_C",
    "FLOW_RATIO_RANGE",
    "NTU_RANGE",
    "OUTDOOR_RANGE_C",
    "RH_RANGE_PERCENT",
    "Performance",
    "Protection",
    "Unit",
    "fan_power_w",
    "performance",
    "unit_ntu",
]

Protection: TypeAlias = Literal["none", "preheat", "bypass"]

# Assumed: 1.8 kW per m³/s for the two fans of a balanced unit with filters, 0.72 for exhaust only.
BALANCED_FAN_W_PER_M3_H = 0.5
EXHAUST_FAN_W_PER_M3_H = 0.2

_TABLE_POINTS = 48
_BYPASS_POINTS = 48
# The share recovered is 0/0 at the exhaust temperature, so the table stops just short of it.
_LEAST_DIFFERENCE_K = 0.01


@dataclass(frozen=True, eq=False)
class Performance:
    """One unit at any outdoor temperature. Each table is solved when it is first needed.

    Above the exhaust temperature there is nothing to heat, and every value stays as it is there.
    """

    unit: Unit
    frost_onset_c: float | None

    def recovery(self, t_outdoor_c: Values, protection: Protection) -> Array:
        """Share of the heat to warm the supply to the exhaust temperature that the exhaust gives.

        Below the frost onset, a preheater lifts the air to the onset, and its heat is not counted
        as recovered; a bypass takes just enough of the supply round the core; and a unit with no
        protection is taken to ice shut and recover nothing.

        >>> unit = performance(Unit(2.6, 1.0, 20.0, 40.0))
        >>> [round(float(unit.recovery(-10.0, way)), 2) for way in ("none", "preheat", "bypass")]
        [0.0, 0.48, 0.2]
        """
        t_c = _checked(t_outdoor_c)
        clean = np.interp(np.maximum(t_c, self._t_safe_c), self._table_c, self._clean_share)
        match protection:
            case "none":
                return np.where(t_c < self._t_safe_c, 0.0, clean)
            case "preheat":
                return clean * (1.0 - self._preheat_share(t_c))
            case "bypass":
                return np.where(t_c < self._t_safe_c, np.interp(t_c, *self._bypass_table), clean)
        raise ValueError(f"protection must be none, preheat or bypass, not {protection!r}")

    def preheat_share(self, t_outdoor_c: Values) -> Array:
        """Return the preheater's share of the supply air's heating need.

        share = (t_onset − t_out) / (t_exhaust − t_out), or zero above the frost onset
        """
        return self._preheat_share(_checked(t_outdoor_c))

    def t_plate_min_c(self, t_outdoor_c: Values) -> Array:
        """Return the coldest plate temperature of the unprotected unit, before any ice forms."""
        return np.interp(_checked(t_outdoor_c), self._table_c, self._corner_c)

    def condensate_kg_per_kg(self, t_outdoor_c: Values) -> Array:
        """Return the water and ice that a kilogram of exhaust leaves in the unprotected unit."""
        return np.interp(_checked(t_outdoor_c), self._table_c, self._core.condensate_kg_per_kg)

    def _preheat_share(self, t_outdoor_c: Array) -> Array:
        lift_k = np.maximum(self._t_safe_c - t_outdoor_c, 0.0)
        return lift_k / (lift_k + self.unit.t_exhaust_c - self._t_safe_c)

    @property
    def _t_safe_c(self) -> float:
        return OUTDOOR_RANGE_C[0] if self.frost_onset_c is None else self.frost_onset_c

    @cached_property
    def _table_c(self) -> Array:
        """Outdoor temperatures, the onset among them; dense in mild weather, where shares bend."""
        widest_k = self.unit.t_exhaust_c - OUTDOOR_RANGE_C[0]
        steps = np.linspace(0.0, 1.0, _TABLE_POINTS) ** 1.5
        t_c = self.unit.t_exhaust_c - np.maximum(widest_k * steps, _LEAST_DIFFERENCE_K)
        return np.union1d(np.maximum(t_c, OUTDOOR_RANGE_C[0]), [self._t_safe_c])

    @cached_property
    def _core(self) -> recuperator.Core:
        return recuperator.solve(self.unit, self._table_c)

    @cached_property
    def _clean_share(self) -> Array:
        return (self._core.t_supply_c - self._table_c) / (self.unit.t_exhaust_c - self._table_c)

    @cached_property
    def _corner_c(self) -> Array:
        return recuperator_frost.t_plate_min_c(self.unit, self._table_c)

    @cached_property
    def _bypass_table(self) -> tuple[Array, Array]:
        # The damper moves fastest just below the onset, so the points crowd there.
        steps = np.linspace(1.0, 0.0, _BYPASS_POINTS) ** 3
        t_c = OUTDOOR_RANGE_C[0] * steps + self._t_safe_c * (1.0 - steps)
        t_c = np.maximum(t_c, OUTDOOR_RANGE_C[0])
        core_share = recuperator_frost.frost_free_core_share(self.unit, t_c)
        rise_k = recuperator.solve(self.unit, t_c, core_share).t_supply_c - t_c
        return t_c, core_share * rise_k / (self.unit.t_exhaust_c - t_c)


@lru_cache(maxsize=2048)
def performance(unit: Unit) -> Performance:
    """The unit's performance, shared by every building that has an equal unit.

    Each cell of a cross-flow grid balances the exhaust e and the supply s at the plate p:

        α_e·(t_e − t_p) + (α_e/c_p)·r·max(w_e − w_sat(t_p), 0) = α_s·(t_p − t_s)

    Args:
        unit: The recuperator and its exhaust. `Unit` has checked their ranges.

    Returns:
        A `Performance`. Its `frost_onset_c` is the outdoor temperature in °C below which the plate
        frosts, or None if it stays clear down to −65 °C. Its methods take outdoor temperatures of
        −65 to 20 °C, and raise `OutOfRangeError` for others.

    Source: Lipko, Lankovich and Nikiforova. The grid and the frost protection are additions;
    see docs/methods/recuperator.md.

    >>> round(float(performance(Unit(0.433, 1.0, 20.0, 15.0)).recovery(-5.0, "none")), 3)
    0.297
    """
    return Performance(unit, recuperator_frost.frost_onset_c(unit))


def fan_power_w(flow_m3_h: Values, specific_power_w_per_m3_h: Values) -> Array:
    """Electric power of the fans. None of it is credited as heat.

    >>> float(fan_power_w(3000.0, BALANCED_FAN_W_PER_M3_H))
    1500.0
    """
    require_within("air flow", flow_m3_h, 0.0, 1e8, "m³/h")
    require_within("specific fan power", specific_power_w_per_m3_h, 0.0, 5.0, "W per m³/h")
    return np.multiply(flow_m3_h, specific_power_w_per_m3_h)


def _checked(t_outdoor_c: Values) -> Array:
    require_within("outdoor temperature", t_outdoor_c, *OUTDOOR_RANGE_C, "°C")
    return np.asarray(t_outdoor_c, dtype=float)
