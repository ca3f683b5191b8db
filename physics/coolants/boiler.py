"""Temperature of a boiler's hottest wetted wall, where glycol breaks down first."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from physics.arrays import Array, Values
from physics.coolants.film import (
    Regime,
    forced_film_w_m2k,
    forced_regime,
    free_film_w_m2k,
    reynolds_number,
)
from physics.coolants.properties import Fluid, Properties
from physics.ranges import OutOfRangeError, require_within

Suitability: TypeAlias = Literal["unsuitable", "slow_start_only", "local_overheating_risk"]

# Khavanov's figure for ethylene glycol; assumed for propylene glycol too.
BREAKDOWN_C = 150.0
# Assumed: absolute pressure in the boiler.
PRESSURE_BAR = 3.0

_MOLAR_MASS_G_MOL = {"water": 18.015, "ethylene": 62.07, "propylene": 76.09}


@dataclass(frozen=True)
class BoilerType:
    """Typical conditions on a boiler's water side, and Khavanov's verdict on glycol in it."""

    mean_flux_w_m2: float
    peak_factor: float  # flux in the furnace over the mean
    speed_m_s: float
    bore_m: float
    verdict: Suitability

    def peak_flux_w_m2(self, boiler_kw: float | None, wetted_area_m2: float | None) -> float:
        """Flux through the hottest wall. It takes both power and area to replace the typical one.

        >>> round(BOILER_TYPES["flow_through_boiler"].peak_flux_w_m2(24.0, 0.12))
        200000
        """
        if boiler_kw is None or wetted_area_m2 is None:
            return self.peak_factor * self.mean_flux_w_m2
        require_within("boiler power", boiler_kw, 1.0, 1e5, "kW")
        require_within("wetted area", wetted_area_m2, 0.01, 1e4, "m²")
        return self.peak_factor * 1000 * boiler_kw / wetted_area_m2


# From Khavanov: 35 kW on 0.12 m² of tube, and 0.01 to 0.05 m/s in large boilers.
# The rest is assumed.
BOILER_TYPES = {
    "flow_through_boiler": BoilerType(35_000 / 0.12, 1.0, 1.0, 0.02, "unsuitable"),
    "cast_iron_boiler": BoilerType(25_000.0, 2.0, 0.05, 0.04, "slow_start_only"),
    "steel_boiler": BoilerType(40_000.0, 2.0, 0.02, 0.10, "local_overheating_risk"),
}


def boiler_type(name: str) -> BoilerType:
    """The typical boiler of this name."""
    if name not in BOILER_TYPES:
        raise OutOfRangeError(f"boiler {name!r} is not one of {', '.join(BOILER_TYPES)}")
    return BOILER_TYPES[name]


def wall_temperature_c(
    coolant: Properties,
    bulk_c: Values,
    flux_w_m2: Values,
    speed_m_s: Values,
    bore_m: Values,
    expansion_1_k: Values,
) -> Array:
    """t_wall = t_bulk + q/α, with α that of the pumped flow or of free convection, if greater.

    This is the temperature that a clean wall needs to pass the flux without boiling. Above
    `boiling_point_c` the real wall stays cooler, because the coolant boils on it; read the figure
    then as a measure of how hard it boils.

    >>> glycol = Properties(1029, 3680, 0.469, 1.351e-6)
    >>> round(float(wall_temperature_c(glycol, 80.0, 35_000 / 0.12, 1.0, 0.02, 7e-4)))
    178
    """
    require_within("heat flux", flux_w_m2 / 1000, 0.0, 2000.0, "kW/m²")
    film_w_m2k = np.maximum(
        forced_film_w_m2k(coolant, speed_m_s, bore_m),
        free_film_w_m2k(coolant, expansion_1_k, flux_w_m2),
    )
    return bulk_c + flux_w_m2 / film_w_m2k


def wall_regime(
    coolant: Properties, flux_w_m2: float, speed_m_s: float, bore_m: float, expansion_1_k: float
) -> Regime:
    """The kind of flow that cools the wall in `wall_temperature_c`."""
    free_w_m2k = free_film_w_m2k(coolant, expansion_1_k, flux_w_m2)
    if free_w_m2k > forced_film_w_m2k(coolant, speed_m_s, bore_m):
        return "free_convection"
    return forced_regime(float(reynolds_number(coolant, speed_m_s, bore_m)))


def boiling_point_c(
    fluid: Fluid, mass_fraction: Values, pressure_bar: Values = PRESSURE_BAR
) -> Array:
    """Boiling point at this absolute pressure, by Raoult's law and Antoine's equation for water.

    >>> round(float(boiling_point_c("ethylene", 0.454)))
    141
    """
    require_within("glycol's mass fraction", mass_fraction, 0.0, 0.7)
    require_within("absolute pressure", pressure_bar, 1.0, 17.0, "bar")
    water_mol = (1 - mass_fraction) / _MOLAR_MASS_G_MOL["water"]
    glycol_mol = mass_fraction / _MOLAR_MASS_G_MOL[fluid]
    pure_water_mm_hg = 750.06 * pressure_bar * (water_mol + glycol_mol) / water_mol
    return 1810.94 / (8.14019 - np.log10(pure_water_mm_hg)) - 244.485
