"""Everything that the audit says about one heating system filled with glycol."""

from dataclasses import dataclass, replace

import numpy as np

from physics.coolants import glycol
from physics.coolants.boiler import (
    BoilerType,
    Suitability,
    boiler_type,
    boiling_point_c,
    wall_regime,
    wall_temperature_c,
)
from physics.coolants.film import Regime, forced_regime, reynolds_number
from physics.coolants.properties import (
    EXTRAPOLATION_LIMIT_C,
    LIBRARY_LIMIT_C,
    Fluid,
    Properties,
    expansion_1_k,
    mass_fraction,
    properties,
)
from physics.ranges import require_within

# Khavanov's cold start. The system is assumed to be filled at the same temperature.
COLD_C = 20.0
# Assumed: a DN20 riser that carries 370 kg/h of water.
RISER_SPEED_M_S = 0.3
RISER_BORE_M = 0.0212

_LOAD_SHARES = np.linspace(0, 1, 11).round(1)


@dataclass(frozen=True)
class GlycolAssessment:
    """Ratios are glycol over water, at the mean of supply and return."""

    mass_fraction: float
    heat_capacity_j_kg_k: float
    viscosity_m2_s: float
    extrapolated: bool  # the supply is hotter than the property library reaches

    # In turbulent flow: see `glycol.Comparison`.
    film_ratio: float
    flow_ratio: float
    friction_ratio: float
    local_loss_ratio: float
    speed_ratio: float
    pressure_loss_ratio: float
    pump_head_ratio: float
    cold_start_ratio: float  # friction at 20 °C against hot water's

    # In a riser, where glycol is seldom fully turbulent.
    riser_regime: Regime
    riser_film_ratio: float
    riser_friction_ratio: float
    riser_cold_start_ratio: float

    radiator_output_ratio: float
    expansion_water_l: float
    expansion_glycol_l: float

    # The boiler's hottest wall, at full load and the supply temperature; None without a boiler.
    verdict: Suitability | None = None
    regime: Regime | None = None
    flux_w_m2: float | None = None
    wall_water_c: float | None = None
    wall_glycol_c: float | None = None
    boiling_c: float | None = None  # of the glycol: a wall figure above it means local boiling
    wall_curve: tuple[tuple[float, float, float], ...] = ()  # load share, water °C, glycol °C


def assess_glycol(
    fluid: Fluid,
    freeze_c: float,
    boiler: str | None,
    boiler_kw: float | None,
    wetted_area_m2: float | None,
    t_supply_c: float,
    t_return_c: float,
    system_volume_l: float,
    data_sheet: Properties | None = None,
    *,
    riser_speed_m_s: float = RISER_SPEED_M_S,
    riser_bore_m: float = RISER_BORE_M,
) -> GlycolAssessment:
    """Compare a system that runs on glycol with the same system on water.

        film ratio = (λ ratio)^0.57 · (ν ratio)^−0.37 · (ρc ratio)^0.43      t_wall = t_supply + q/α

    It takes single numbers, not arrays. Between 100 and 130 °C properties are extrapolated, as
    `physics.coolants.properties` describes, and the result says so.

    Args:
        fluid: "ethylene", "propylene" or "water".
        freeze_c: The mixture's freezing point, −50 to 0 °C; 0 for water.
        boiler: "flow_through_boiler", "cast_iron_boiler", "steel_boiler", or None for no boiler.
        boiler_kw: The boiler's power, 1 to 100,000 kW, or None.
        wetted_area_m2: Its wetted area, 0.01 to 10,000 m², or None. Power and area are used, and
            checked, only together and with a boiler. They replace the type's mean flux, and the
            peak flux that follows may be at most 2,000 kW/m².
        t_supply_c: 0 to 130 °C.
        t_return_c: From 0 °C to `t_supply_c`.
        system_volume_l: Coolant in the system, 0 to 1e8 l.
        data_sheet: A product's properties at 80 °C, in place of the library's: density 900 to
            1,300 kg/m³, heat capacity 2,000 to 4,500 J/(kg·K), conductivity 0.2 to 0.8 W/(m·K)
            and kinematic viscosity 0.2e-6 to 10e-6 m²/s.
        riser_speed_m_s: Speed of water in the riser, 0.001 to 10 m/s.
        riser_bore_m: The riser's bore, 0.004 to 1 m.

    Returns:
        A `GlycolAssessment`: ratios of glycol over water, the expansion in litres and, with a
        boiler, its wall temperatures in °C and the verdict.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: Khavanov, with properties from SecondaryCoolantProps; see docs/methods/glycol.md.

    >>> result = assess_glycol("ethylene", -30, "flow_through_boiler", 35, 0.12, 80, 80, 1000, None)
    >>> round(result.film_ratio, 2), round(result.wall_water_c), result.verdict
    (0.56, 128, 'unsuitable')
    """
    require_within("supply temperature", t_supply_c, 0.0, EXTRAPOLATION_LIMIT_C, "°C")
    require_within("return temperature", t_return_c, 0.0, t_supply_c, "°C")
    require_within("riser speed", riser_speed_m_s, 0.001, 10.0, "m/s")
    temperatures_c = np.array([COLD_C, (t_supply_c + t_return_c) / 2, t_supply_c])
    cold_water, water, hot_water = _each(properties("water", temperatures_c, extrapolate=True))
    cold, mean, hot = _each(
        properties(fluid, temperatures_c, freeze_c, data_sheet=data_sheet, extrapolate=True)
    )

    ratios = glycol.compare_with_water(mean, water)
    riser = (riser_speed_m_s, riser_bore_m)
    flow = ratios.flow_ratio
    result = GlycolAssessment(
        mass_fraction=float(mass_fraction(fluid, freeze_c)),
        heat_capacity_j_kg_k=float(mean.heat_capacity_j_kg_k),
        viscosity_m2_s=float(mean.viscosity_m2_s),
        extrapolated=bool(t_supply_c > LIBRARY_LIMIT_C),
        **vars(ratios),
        cold_start_ratio=float(glycol.friction_ratio(cold, water, flow)),
        riser_regime=forced_regime(float(flow * reynolds_number(mean, *riser))),
        riser_film_ratio=float(glycol.film_ratio_in_pipe(mean, water, *riser)),
        riser_friction_ratio=float(glycol.friction_ratio_in_pipe(mean, water, flow, *riser)),
        riser_cold_start_ratio=float(glycol.friction_ratio_in_pipe(cold, water, flow, *riser)),
        radiator_output_ratio=float(glycol.radiator_output_ratio(ratios.film_ratio)),
        expansion_water_l=float(glycol.expansion_l(system_volume_l, cold_water, hot_water)),
        expansion_glycol_l=float(glycol.expansion_l(system_volume_l, cold, hot)),
    )
    if boiler is None:
        return result

    kind = boiler_type(boiler)
    flux_w_m2 = kind.peak_flux_w_m2(boiler_kw, wetted_area_m2)
    expansion = float(expansion_1_k(fluid, t_supply_c, freeze_c))
    water_expansion = float(expansion_1_k("water", t_supply_c))
    water_c = _walls_c(kind, flux_w_m2, hot_water, t_supply_c, water_expansion)
    glycol_c = _walls_c(kind, flux_w_m2, hot, t_supply_c, expansion)
    return replace(
        result,
        verdict=kind.verdict,
        regime=wall_regime(hot, flux_w_m2, kind.speed_m_s, kind.bore_m, expansion),
        flux_w_m2=float(flux_w_m2),
        wall_water_c=water_c[-1],
        wall_glycol_c=glycol_c[-1],
        boiling_c=float(boiling_point_c(fluid, result.mass_fraction)),
        wall_curve=tuple(zip(_LOAD_SHARES.tolist(), water_c, glycol_c, strict=True)),
    )


def _each(coolant: Properties) -> list[Properties]:
    """Properties over several temperatures, as one set of plain floats for each."""
    return [Properties(*row) for row in np.column_stack(list(vars(coolant).values())).tolist()]


def _walls_c(
    kind: BoilerType, full_flux_w_m2: float, coolant: Properties, bulk_c: float, expansion: float
) -> list[float]:
    """Wall temperature at each load share, as the burner turns down and the pump runs on."""
    flux_w_m2 = _LOAD_SHARES * full_flux_w_m2
    walls_c = wall_temperature_c(coolant, bulk_c, flux_w_m2, kind.speed_m_s, kind.bore_m, expansion)
    return walls_c.tolist()
