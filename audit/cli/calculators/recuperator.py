"""`heataudit calc recuperator`: a cross-flow plate recuperator, alone or as one of four stages."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from audit.cli.calculators.output import json_option, print_result
from audit.cli.calculators.quantity import quantity
from physics.constants import (
    AIR_DENSITY_KG_M3,
    AIR_HEAT_CAPACITY_J_KG_K,
    HOURS_PER_DAY,
    SECONDS_PER_HOUR,
)

if TYPE_CHECKING:
    from physics.heat_recovery import Protection, Unit

PROTECTIONS: tuple[Protection, ...] = ("none", "preheat", "bypass")
REFERENCE_FILM_W_M2K = 16.85  # tabulated by Lipko, Lankovich and Nikiforova for their unit
# One film serves the whole season, so the supply's properties are taken at a typical mean.
_SUPPLY_MEAN_C = 0.0


@dataclass(frozen=True)
class _RecuperatorOptions:
    """The command's options."""

    area_m2: float
    flow_kg_h: float
    exhaust_kg_h: float | None
    film_w_m2k: float | None
    section_m2: float | None
    diameter_mm: float | None
    t_outdoor_c: float
    t_exhaust_c: float
    rh_percent: float
    protection: Protection
    fan_w_per_m3_h: float | None
    city: str | None
    facade_m2: float
    wall_u: float
    facade_sun_w_m2: float
    attic_m2: float
    ceiling_u: float
    roof_sun_w_m2: float
    duct_w_k: float | None

    @property
    def exhaust_flow_kg_h(self) -> float:
        return self.flow_kg_h if self.exhaust_kg_h is None else self.exhaust_kg_h

    @property
    def supply_w_k(self) -> float:
        return self.flow_kg_h * AIR_HEAT_CAPACITY_J_KG_K / SECONDS_PER_HOUR


@click.command()
@quantity("--area-m2", "Area of the plates.", required=True)
@quantity("--flow-kg-h", "Supply air flow.", required=True)
@quantity("--exhaust-kg-h", "Exhaust air flow, if it differs from the supply.")
@quantity("--film-w-m2k", f"Film on each side. Without it or a geometry: {REFERENCE_FILM_W_M2K}.")
@quantity("--section-m2", "Free section of one stream, to work out the film.")
@quantity("--diameter-mm", "Equivalent diameter of a channel (twice the gap), likewise.")
@quantity("--t-outdoor-c", "Outdoor temperature.", default=-5.0)
@quantity("--t-exhaust-c", "Temperature of the exhaust, and of the rooms.", default=20.0)
@quantity("--rh-percent", "Relative humidity of the exhaust.", default=50.0)
@click.option(
    "--protection",
    type=click.Choice(PROTECTIONS),
    default="none",
    show_default=True,
    help="What keeps the plates from frosting.",
)
@quantity("--fan-w-per-m3-h", "Power of both fans, if not the assumed figure.")
@click.option("--city", help="Add a season there: frost hours, and the net recovery.")
@quantity("--facade-m2", "Four stages: wall behind the glazing.", default=0.0)
@quantity("--wall-u", "Its U-value, W/(m²·K).", default=1.0)
@quantity("--facade-sun-w-m2", "Sun falling on the glazing.", default=0.0)
@quantity("--attic-m2", "Four stages: floor of the warm attic.", default=0.0)
@quantity("--ceiling-u", "Its U-value, W/(m²·K).", default=1.0)
@quantity("--roof-sun-w-m2", "Sun falling on the roof.", default=0.0)
@quantity("--duct-w-k", "Four stages: conductance between supply and exhaust ducts.")
@json_option
def recuperator(as_json: bool, **options: Any) -> None:
    """A plate recuperator: supply temperature, condensate and frost.

    Temperatures are those with clean plates. A unit that frosts with no protection will ice shut,
    so its lasting recovery is given as zero.

    \b
    Examples:
      heataudit calc recuperator --area-m2 196 --flow-kg-h 13662 --t-outdoor-c -20
      heataudit calc recuperator --area-m2 900 --flow-kg-h 13662 --protection preheat --city Ufa
      heataudit calc recuperator --area-m2 196 --flow-kg-h 13662 --facade-m2 1500 --attic-m2 800
    """
    from physics.heat_recovery import Unit, unit_ntu

    call = _RecuperatorOptions(**options)
    film = _film(call)
    ntu = float(unit_ntu(call.area_m2, call.flow_kg_h, film["film_w_m2k"]))
    unit = Unit(ntu, call.exhaust_flow_kg_h / call.flow_kg_h, call.t_exhaust_c, call.rh_percent)
    result = _state(call, unit) | film | {"k_w_m2k": film["film_w_m2k"] / 2.0, "ntu": ntu}
    if call.city is not None:
        result |= _season(call, unit, call.city)
    if call.facade_m2 or call.attic_m2 or call.duct_w_k is not None:
        result |= _stages(call, unit)
    print_result(result, as_json)


def _film(call: _RecuperatorOptions) -> dict[str, float]:
    """Return the film coefficient to use, with the figures that the geometry gives for it."""
    from physics.recuperator.film import channel_film_w_m2k, mass_velocity_kg_m2s, reynolds_number

    if call.section_m2 is None and call.diameter_mm is None:
        return {"film_w_m2k": REFERENCE_FILM_W_M2K if call.film_w_m2k is None else call.film_w_m2k}
    if call.section_m2 is None or call.diameter_mm is None:
        raise click.UsageError("--section-m2 and --diameter-mm go together.")

    diameter_m = call.diameter_mm / 1000.0
    result, resistance_m2k_w = {}, 0.0
    for side, flow_kg_h, t_c in (
        ("supply", call.flow_kg_h, _SUPPLY_MEAN_C),
        ("exhaust", call.exhaust_flow_kg_h, call.t_exhaust_c),
    ):
        velocity_kg_m2s = mass_velocity_kg_m2s(flow_kg_h, call.section_m2)
        reynolds = reynolds_number(velocity_kg_m2s, diameter_m, t_c)
        resistance_m2k_w += 1.0 / float(channel_film_w_m2k(reynolds, diameter_m, t_c))
        result[f"{side}_mass_velocity_kg_m2s"] = float(velocity_kg_m2s)
        result[f"{side}_reynolds"] = float(reynolds)
    # The model has equal films: take the pair that passes the same heat.
    result["geometry_film_w_m2k"] = equal_w_m2k = 2.0 / resistance_m2k_w
    return result | {"film_w_m2k": equal_w_m2k if call.film_w_m2k is None else call.film_w_m2k}


def _state(call: _RecuperatorOptions, unit: Unit) -> dict[str, Any]:
    """Return the unit's temperatures and powers at the given outdoor temperature."""
    from physics.heat_recovery import performance
    from physics.moist_air import dew_point_c
    from physics.recuperator.operation import operating_point

    point = operating_point(unit, call.t_outdoor_c, call.protection)
    recovered_k = 0.0 if point.frost else point.t_supply_c - point.t_inlet_c
    need_k = call.t_exhaust_c - call.t_outdoor_c
    return {
        "t_supply_c": point.t_supply_c,
        "t_exhaust_out_c": point.t_exhaust_out_c,
        # A protected corner is at 0 °C, and should not print as the solver's last step.
        "t_plate_min_c": round(point.t_plate_min_c, 3) + 0.0,
        "t_dew_c": float(dew_point_c(unit.t_exhaust_c, unit.rh_percent)),
        "regime": point.regime,
        "wet_share": point.wet_share,
        "condensate_kg_h": point.condensate_kg_per_kg * call.exhaust_flow_kg_h,
        "frost": point.frost,
        "frost_onset_c": performance(unit).frost_onset_c,
        "protection": call.protection,
        "bypass_share": 1.0 - point.core_share,
        "preheater_w": call.supply_w_k * (point.t_inlet_c - call.t_outdoor_c),
        "lasting_recovery_w": call.supply_w_k * recovered_k,
        "lasting_recovery_share": recovered_k / need_k if need_k else None,
        "fan_w": _fan_w(call),
    }


def _fan_w(call: _RecuperatorOptions) -> float:
    from physics.heat_recovery import BALANCED_FAN_W_PER_M3_H, fan_power_w

    specific = BALANCED_FAN_W_PER_M3_H if call.fan_w_per_m3_h is None else call.fan_w_per_m3_h
    mean_m3_h = (call.flow_kg_h + call.exhaust_flow_kg_h) / 2.0 / AIR_DENSITY_KG_M3
    return float(fan_power_w(mean_m3_h, specific))


def _season(call: _RecuperatorOptions, unit: Unit, city: str) -> dict[str, Any]:
    """Return a season's frost hours, and its recovery under each kind of protection."""
    from audit.climate.curves import season_curve_c
    from audit.climate.stations import find_station
    from physics.heat_recovery import performance
    from physics.season import hours_below

    climate = find_station(city)
    curve_c, hours = season_curve_c(climate), climate.heating_days * HOURS_PER_DAY
    solved = performance(unit)
    onset_c = solved.frost_onset_c
    frost_hours = 0.0 if onset_c is None else hours_below(curve_c, climate.heating_days, onset_c)
    need_kwh = call.supply_w_k * (unit.t_exhaust_c - curve_c).clip(0.0) * hours / len(curve_c) / 1e3
    preheater_kwh = float(need_kwh @ solved.preheat_share(curve_c))
    fan_kwh = _fan_w(call) * hours / 1e3
    recovered_kwh = {way: float(need_kwh @ solved.recovery(curve_c, way)) for way in PROTECTIONS}
    return {
        "city": climate.name,
        "season_hours": hours,
        "frost_hours": frost_hours,
        "season_need_kwh": float(need_kwh.sum()),
        "season_fan_kwh": fan_kwh,
        "season_net_kwh": recovered_kwh[call.protection] - fan_kwh,
        "season": [
            {
                "protection": way,
                "recovered_kwh": recovered_kwh[way],
                "preheater_kwh": preheater_kwh if way == "preheat" else 0.0,
                "net_kwh": recovered_kwh[way] - fan_kwh,
            }
            for way in PROTECTIONS
        ],
    }


def _stages(call: _RecuperatorOptions, unit: Unit) -> dict[str, Any]:
    """Return the supply temperature and the benefit after each of the four stages."""
    from physics.heat_recovery import performance
    from physics.recuperator.four_stage import Scheme, four_stages

    _check_stages(call, unit)
    scheme, solved = Scheme(), performance(unit)
    assumed_duct_w_k = scheme.duct_w_k_per_m3_h * call.flow_kg_h / AIR_DENSITY_KG_M3
    stages = four_stages(
        call.t_outdoor_c,
        call.t_exhaust_c,
        call.supply_w_k,
        wall_w_k=call.facade_m2 * call.wall_u,
        roof_w_k=call.attic_m2 * call.ceiling_u,
        facade_sun_w=call.facade_m2 * call.facade_sun_w_m2 * scheme.facade_sun_share,
        attic_sun_w=call.attic_m2 * call.roof_sun_w_m2 * scheme.attic_sun_share,
        glazing_w_k=call.facade_m2 * scheme.glazing_u_w_m2k,
        attic_roof_w_k=call.attic_m2 * scheme.attic_roof_u_w_m2k,
        duct_w_k=assumed_duct_w_k if call.duct_w_k is None else call.duct_w_k,
        exchanger=lambda t_c: solved.recovery(t_c, call.protection),
        preheater=solved.preheat_share if call.protection == "preheat" else None,
    )
    onset_c = solved.frost_onset_c
    return {
        "stages_total_w": float(stages.total_w),
        "stages_net_of_fans_w": float(stages.total_w) - _fan_w(call),
        "stages_preheater_w": float(stages.preheater_w),
        "stages_below_onset": onset_c is not None and bool(stages.t_attic_c < onset_c),
        "stages": [
            {"stage": name, "t_supply_c": float(t_c), "benefit_w": float(benefit_w)}
            for name, t_c, benefit_w in (
                ("facade", stages.t_facade_c, stages.facade_w),
                ("attic", stages.t_attic_c, stages.attic_w),
                ("exchanger", stages.t_exchanger_c, stages.exchanger_w),
                ("ducts", stages.t_ducts_c, stages.ducts_w),
            )
        ],
    }


def _check_stages(call: _RecuperatorOptions, unit: Unit) -> None:
    from physics.ranges import require_within

    for name, value, highest, unit_name in (
        ("facade area", call.facade_m2, 1e6, "m²"),
        ("attic area", call.attic_m2, 1e6, "m²"),
        ("wall U-value", call.wall_u, 10.0, "W/(m²·K)"),
        ("ceiling U-value", call.ceiling_u, 10.0, "W/(m²·K)"),
        ("sun on the facade", call.facade_sun_w_m2, 1400.0, "W/m²"),
        ("sun on the roof", call.roof_sun_w_m2, 1400.0, "W/m²"),
    ):
        require_within(name, value, 0.0, highest, unit_name)
    if unit.flow_ratio != 1.0:
        raise click.UsageError("The four stages need equal flows: leave out --exhaust-kg-h.")
