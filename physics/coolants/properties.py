"""Properties of water and of its mixtures with glycol, from SecondaryCoolantProps.

The library is scalar and clamps what lies outside its range. So it is tabulated once, strictly
inside that range, and every request is checked here.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from physics.arrays import Array, Index, Values
from physics.constants import ZERO_CELSIUS_K
from physics.ranges import OutOfRangeError, require_within

Fluid: TypeAlias = Literal["water", "ethylene", "propylene"]

FREEZE_RANGE_C: dict[str, tuple[float, float]] = {
    "water": (0.0, 0.0),
    "ethylene": (-50.0, 0.0),
    "propylene": (-50.0, 0.0),
}
LIBRARY_LIMIT_C = 100.0
EXTRAPOLATION_LIMIT_C = 130.0
DATA_SHEET_C = 80.0

_RICHEST_MASS_FRACTION = 0.6
_MIXTURES = 41
_TEMPERATURES = 41
# The trend that is continued above the library's limit is that of its last ten kelvin.
_TREND_SPAN_K = 10.0


@dataclass(frozen=True)
class Properties:
    """A coolant at one temperature, or at an array of them. Viscosity is kinematic."""

    density_kg_m3: Values
    heat_capacity_j_kg_k: Values
    conductivity_w_m_k: Values
    viscosity_m2_s: Values

    @property
    def heat_capacity_j_m3_k(self) -> Values:
        """The volumetric heat capacity, ρ·c."""
        return self.density_kg_m3 * self.heat_capacity_j_kg_k

    @property
    def prandtl(self) -> Values:
        """The Prandtl number, ν·ρ·c/λ."""
        return self.viscosity_m2_s * self.heat_capacity_j_m3_k / self.conductivity_w_m_k


def properties(
    fluid: Fluid,
    temperature_c: Values,
    freeze_c: Values = 0.0,
    *,
    data_sheet: Properties | None = None,
    extrapolate: bool = False,
) -> Properties:
    """Properties of the mixture that freezes at `freeze_c`, from there up to 100 °C.

    With `data_sheet`, a product's values at 80 °C, each property follows the library's trend
    through that value. With `extrapolate`, the range reaches 130 °C: the logarithm of each
    property is continued as a straight line in 1/T.

    >>> round(float(properties("ethylene", 80.0, -30.0).viscosity_m2_s) * 1e6, 2)
    0.86
    """
    _require_liquid(fluid, temperature_c, freeze_c, extrapolate)
    logs = _logs(fluid, np.minimum(temperature_c, LIBRARY_LIMIT_C), freeze_c)
    if np.any(np.greater(temperature_c, LIBRARY_LIMIT_C)):
        logs = logs + _beyond_library(fluid, temperature_c, freeze_c)
    if data_sheet is not None:
        logs = logs + _data_sheet_logs(data_sheet) - _logs(fluid, DATA_SHEET_C, freeze_c)
    return Properties(*np.moveaxis(np.exp(logs), -1, 0))


def mass_fraction(fluid: Fluid, freeze_c: Values) -> Array:
    """Share of glycol, by mass, in the mixture that freezes at `freeze_c`.

    >>> round(float(mass_fraction("ethylene", -30.0)), 3)
    0.454
    """
    _require_mixture(fluid, freeze_c)
    return np.asarray(np.interp(freeze_c, *_freezing_curve(fluid)))


def expansion_1_k(fluid: Fluid, temperature_c: Values, freeze_c: Values = 0.0) -> Array:
    """Cubic expansion coefficient, −(dρ/dt)/ρ, over the five kelvin below `temperature_c`.

    >>> round(float(expansion_1_k("water", 80.0)) * 1e4, 1)
    6.3
    """
    span_k = 5.0
    cooler_c = np.maximum(temperature_c - span_k, freeze_c)
    cooler, warmer = (
        properties(fluid, t_c, freeze_c, extrapolate=True).density_kg_m3
        for t_c in (cooler_c, np.maximum(temperature_c, cooler_c + span_k))
    )
    return np.log(cooler / warmer) / span_k


def _require_mixture(fluid: str, freeze_c: Values) -> None:
    if fluid not in FREEZE_RANGE_C:
        raise OutOfRangeError(f"fluid {fluid!r} is not one of {', '.join(FREEZE_RANGE_C)}")
    require_within("freezing point", freeze_c, *FREEZE_RANGE_C[fluid], "°C")


def _require_liquid(fluid: str, temperature_c: Values, freeze_c: Values, extrapolate: bool) -> None:
    _require_mixture(fluid, freeze_c)
    limit_c = EXTRAPOLATION_LIMIT_C if extrapolate else LIBRARY_LIMIT_C
    t_c, low_c = np.broadcast_arrays(temperature_c, freeze_c)
    outside = ~((t_c >= low_c) & (t_c <= limit_c))
    if outside.any():
        require_within("coolant temperature", t_c[outside][0], low_c[outside][0], limit_c, "°C")


def _data_sheet_logs(sheet: Properties) -> Array:
    # Wide enough for any water-based coolant; narrow enough to catch kJ for J, or mm² for m².
    require_within("density", sheet.density_kg_m3, 900.0, 1300.0, "kg/m³")
    require_within("heat capacity", sheet.heat_capacity_j_kg_k, 2000.0, 4500.0, "J/(kg·K)")
    require_within("conductivity", sheet.conductivity_w_m_k, 0.2, 0.8, "W/(m·K)")
    require_within("viscosity", sheet.viscosity_m2_s * 1e6, 0.2, 10.0, "mm²/s")
    return np.log(np.stack(np.broadcast_arrays(*vars(sheet).values()), axis=-1))


def _beyond_library(fluid: Fluid, temperature_c: Values, freeze_c: Values) -> Array:
    """Change in each logarithm from the library's limit up to `temperature_c`."""
    limit_k = LIBRARY_LIMIT_C + ZERO_CELSIUS_K
    trend = _logs(fluid, LIBRARY_LIMIT_C, freeze_c) - _logs(
        fluid, LIBRARY_LIMIT_C - _TREND_SPAN_K, freeze_c
    )
    beyond = 1 / limit_k - 1 / np.maximum(temperature_c + ZERO_CELSIUS_K, limit_k)
    spans = beyond / (1 / (limit_k - _TREND_SPAN_K) - 1 / limit_k)
    return trend * spans[..., np.newaxis]


def _logs(fluid: Fluid, temperature_c: Values, freeze_c: Values) -> Array:
    """Logarithms of the four properties, on the last axis, by bilinear interpolation."""
    table = _table(fluid)
    richness = np.interp(freeze_c, *_freezing_curve(fluid)) / _RICHEST_MASS_FRACTION
    row, down = _cell(richness, _MIXTURES)
    column, across = _cell((temperature_c - freeze_c) / (LIBRARY_LIMIT_C - freeze_c), _TEMPERATURES)
    lean = (1 - across) * table[row, column] + across * table[row, column + 1]
    rich = (1 - across) * table[row + 1, column] + across * table[row + 1, column + 1]
    return (1 - down) * lean + down * rich


def _cell(position: Values, nodes: int) -> tuple[Index, Array]:
    """The grid cell that holds a position from 0 to 1, and how far into the cell it lies."""
    scaled = np.asarray(position) * (nodes - 1)
    index = np.minimum(scaled.astype(np.intp), nodes - 2)
    return index, (scaled - index)[..., np.newaxis]


class _FreezingCurve(NamedTuple):
    freeze_c: Array
    mass_fraction: Array


@cache
def _freezing_curve(fluid: Fluid) -> _FreezingCurve:
    if fluid == "water":
        return _FreezingCurve(np.zeros(1), np.zeros(1))
    fractions = np.linspace(_RICHEST_MASS_FRACTION, 0, 121)
    mixture = _library_fluid(fluid, 0.0)
    return _FreezingCurve(np.array([mixture.freeze_point(float(x)) for x in fractions]), fractions)


@cache
def _table(fluid: Fluid) -> Array:
    """Logarithms by mass fraction, by temperature from freezing to 100 °C, and by property."""
    fractions = np.linspace(0, _RICHEST_MASS_FRACTION, _MIXTURES).tolist()
    return np.log([_liquid_range(_library_fluid(fluid, fraction)) for fraction in fractions])


def _liquid_range(mixture: Any) -> list[tuple[float, float, float, float]]:
    rows = []
    for t_c in np.linspace(mixture.t_min, LIBRARY_LIMIT_C, _TEMPERATURES).tolist():
        density = mixture.density(t_c)
        kinematic = mixture.viscosity(t_c) / density
        rows.append((density, mixture.specific_heat(t_c), mixture.conductivity(t_c), kinematic))
    return rows


def _library_fluid(fluid: Fluid, fraction: float) -> Any:
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    if fluid == "water":
        return Water()
    return (EthyleneGlycol if fluid == "ethylene" else PropyleneGlycol)(fraction)
