"""What each special method has to show for one building, where it applies."""

import numpy as np

from physics import heat_recovery, residual
from physics import moving_layer as layer
from physics.arrays import Array
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K, HOURS_PER_YEAR
from physics.coolants.boiler import BREAKDOWN_C
from physics.season import SEASON_LIMIT_C, hours_below
from rules.evidence import FourStages, Glycol, MovingLayer, Recuperator, ResidualHeat, Row
from rules.findings.finding import Facts
from rules.findings.residual_heat import is_judged, shut_radiators
from rules.retrofit.measures import ventilation
from rules.retrofit.recuperators import RecommendedUnits, installed_unit, warming_shares
from rules.retrofit.selection import BIT, with_measure, without_measure

_POINTS = 40
_STUDIED = ("residual_stop", "moving_layer", "recuperator", "four_stage", "exhaust_heat_pump")
_PROTECTIONS: tuple[heat_recovery.Protection, ...] = ("none", "preheat", "bypass")
_STAGES = ("facade", "attic", "exchanger", "ducts")


def residual_heat(facts: Facts) -> ResidualHeat | None:
    """Describe the worst shut radiator, with its residual heat by connection length."""
    if not is_judged(facts)[0]:
        return None
    shut, inputs = shut_radiators(facts), facts.cohort.inputs
    diameter_mm, length_m = inputs.connection_diameter_mm[0], inputs.connection_length_m[0]
    lengths_m = np.linspace(min(0.1, length_m), max(1.2, length_m), _POINTS)
    curve_w = residual.residual_w(
        diameter_mm, shut.nominal_w, shut.height_m, lengths_m, shut.excess_k, shut.exponent_n
    )
    return ResidualHeat(
        diameter_mm=float(diameter_mm),
        length_m=float(length_m),
        nominal_w=shut.nominal_w.item(),
        excess_k=shut.excess_k.item(),
        residual_w=shut.residual_w.item(),
        threshold_w=shut.threshold_w.item(),
        with_stop_device_w=shut.residual_w.item() * facts.settings.works.residual_stop_leak_share,
        curve_length_m=lengths_m.tolist(),
        curve_residual_w=curve_w.tolist(),
    )


def glycol(facts: Facts) -> Glycol | None:
    """Return the assessment of the building's glycol system, if it has one."""
    return Glycol(facts.cohort.glycol[0], BREAKDOWN_C) if facts.cohort.glycol else None


def recuperator(facts: Facts) -> Recuperator | None:
    """Describe the season of the installed or proposed recuperator, if there is one."""
    cohort, settings, inputs = facts.cohort, facts.settings, facts.cohort.inputs
    installed = bool(ventilation.has_recuperator(cohort)[0])
    if not installed and not facts.proposes("recuperator", "four_stage")[0]:
        return None
    units = RecommendedUnits(inputs, settings)
    unit = installed_unit(inputs, 0) if installed else units.of(0)
    protection = (
        inputs.frost_protection[0] if installed else settings.works.recuperator_frost_protection
    )
    everyone = facts.scenarios.everyone
    blocks = facts.scenarios.after_works(everyone, facts.scenarios.applicable & BIT["recuperator"])
    t_outdoor_c = blocks.weather.t_outdoor_c
    supply_w_k = AIR_HEAT_CAPACITY_WH_M3_K * blocks.supplied_m3_h_m2 * inputs.area_m2
    need_w = supply_w_k * np.maximum(blocks.t_indoor_c - t_outdoor_c, 0)
    recovered_w, preheater_w = warming_shares(unit, t_outdoor_c, protection) * need_w

    def kwh(power_w: Array) -> float:
        return facts.today.season_kwh(power_w).item()

    onset_c, frost_hours = unit.frost_onset_c, 0.0
    if onset_c is not None:
        frost_hours = hours_below(cohort.season_curves_c[0], inputs.heating_days[0], onset_c)
    curve_c = np.linspace(inputs.t_design_c[0], SEASON_LIMIT_C, 2 * _POINTS)
    return Recuperator(
        installed=installed,
        protection=protection,
        frost_onset_c=onset_c,
        frost_hours=frost_hours,
        recovered_kwh=kwh(recovered_w),
        preheater_kwh=kwh(preheater_w),
        fan_kwh=blocks.fan_w.item() * HOURS_PER_YEAR / 1000,
        curve_t_outdoor_c=curve_c.tolist(),
        curve_t_plate_min_c=unit.t_plate_min_c(curve_c).tolist(),
        curve_recovery={way: unit.recovery(curve_c, way).tolist() for way in _PROTECTIONS},
        four_stages=_four_stages(facts, units) if facts.proposes("four_stage")[0] else None,
    )


def _four_stages(facts: Facts, units: RecommendedUnits) -> FourStages:
    cohort, everyone = facts.cohort, facts.scenarios.everyone
    stages = ventilation.stages_of(cohort, cohort.blocks, everyone, everyone, units, facts.settings)
    t_outdoor_c = cohort.blocks.weather.t_outdoor_c[:, 0]
    usual = np.abs(t_outdoor_c - cohort.inputs.t_season_mean_c).argmin()
    return FourStages(
        saving_kwh={
            name: facts.today.season_kwh(getattr(stages, f"{name}_w")).item() for name in _STAGES
        },
        t_air_c={name: getattr(stages, f"t_{name}_c").item(usual, 0) for name in _STAGES},
        t_outdoor_c=t_outdoor_c.item(usual),
    )


def considered(facts: Facts) -> list[Row]:
    """Tell what each special measure that is not proposed would add to the deep retrofit."""
    scenarios, everyone = facts.scenarios, facts.scenarios.everyone
    deep, rows = facts.packages.chosen["deep"] | scenarios.safety, []
    for name in _STUDIED:
        after = with_measure(deep, name, scenarios.applicable)
        if facts.proposes(name)[0] or not after[0] & BIT[name]:
            continue
        sets = np.array([without_measure(deep, name, scenarios.applicable), after])
        cost, heat_kwh, lifetime_cost = (
            np.diff(figure[:, 0]).item()
            for figure in (
                scenarios.costs.first(everyone, sets),
                scenarios.outcome(everyone, sets).heat_kwh,
                scenarios.lifetime_cost(everyone, sets),
            )
        )
        rows.append({"measure": name, "cost": cost, "saving_kwh": -heat_kwh, "npv": -lifetime_cost})
    return rows


def moving_layer(facts: Facts) -> MovingLayer | None:
    """Describe the proposed moving air layer in the walls, if there is one."""
    if not facts.proposes("moving_layer")[0]:
        return None
    inputs, r_outer = facts.cohort.inputs, facts.settings.works.layer_cladding_m2k_w
    r_inner = 1 / facts.cohort.blocks.wall_u.item()
    r_required = inputs.required_m2k_w["wall"].item()
    t_indoor_c = inputs.t_indoor_c.item()
    air_m3_h_m2 = ventilation.layer_air_m3_h_m2(facts.cohort).item()
    t_outdoor_c = np.linspace(inputs.t_design_c.item(), SEASON_LIMIT_C, 5)
    design = layer.design(r_inner, r_outer, r_required, t_indoor_c, t_outdoor_c, t_indoor_c)
    required_m3_h_m2 = design.air_m3_h_m2.item(0)
    flows_m3_h_m2 = np.linspace(0, 1.2 * max(required_m3_h_m2, air_m3_h_m2), _POINTS)
    exhaust = r_inner, r_outer, air_m3_h_m2, t_indoor_c, inputs.indoor_rh_percent.item()
    return MovingLayer(
        resistance_today_m2k_w=r_inner,
        resistance_reached_m2k_w=float(
            layer.effective_resistance_m2k_w(r_inner, r_outer, air_m3_h_m2)
        ),
        resistance_required_m2k_w=r_required,
        available_air_m3_h_m2=air_m3_h_m2,
        required_air_m3_h_m2=required_m3_h_m2,
        schedule_t_outdoor_c=t_outdoor_c.tolist(),
        schedule_heat_w_m2=design.heat_w_m2.tolist(),
        condensation_onset_c=float(layer.condensation_onset_c(*exhaust)),
        freezing_onset_c=float(layer.freezing_onset_c(*exhaust)),
        curve_air_m3_h_m2=flows_m3_h_m2.tolist(),
        curve_resistance_m2k_w=layer.effective_resistance_m2k_w(
            r_inner, r_outer, flows_m3_h_m2
        ).tolist(),
    )
