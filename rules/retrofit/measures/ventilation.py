"""Measures that use the heat of the exhaust air. There is one exhaust, so only one is built."""

import numpy as np

from physics import heat_recovery
from physics import moving_layer as layer
from physics.arrays import Array, Index, Mask
from physics.blocks import Blocks
from physics.constants import AIR_DENSITY_KG_M3, AIR_HEAT_CAPACITY_WH_M3_K
from physics.infiltration import INWARD_LEAK_SHARE
from physics.recuperator.four_stage import Scheme, Stages, four_stages
from rules.cohort import Cohort
from rules.retrofit.measures.envelope import below_norm, with_better_wall
from rules.retrofit.measures.measure import Scope, price
from rules.retrofit.recuperators import RecommendedUnits, installed_unit, warming_shares
from rules.settings import Settings

_LEAST_LIFT_K = 0.1


def norm_flow_m3_h(cohort: Cohort) -> Array:
    """Return the air flow that the norm asks for, by which new ventilation is sized."""
    return cohort.inputs.air_norm_m3_h_m2 * cohort.inputs.area_m2


def has_recuperator(cohort: Cohort) -> Mask:
    """Tell which buildings have a recuperator today."""
    return cohort.inputs.ventilation == "recuperator"


def frost_protection(cohort: Cohort, settings: Settings) -> Scope:
    """Protect an installed recuperator that would ice up above the design temperature."""
    inputs, weather = cohort.inputs, cohort.blocks.weather
    frosts = np.zeros(len(cohort), dtype=bool)
    protected = np.zeros((2, *weather.t_outdoor_c.shape))
    for building in np.flatnonzero(
        has_recuperator(cohort) & (inputs.frost_protection == "none")
    ).tolist():
        unit = installed_unit(inputs, building)
        onset_c = unit.frost_onset_c
        frosts[building] = onset_c is not None and onset_c > inputs.t_design_c[building]
        protected[..., building] = warming_shares(
            unit, weather.t_outdoor_c[:, building], settings.works.recuperator_frost_protection
        )

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        recovery, preheat = protected[..., building]
        return blocks.changed(where, recovery=recovery, preheat=preheat)

    flow_m3_h = inputs.recuperator_flow_kg_h / AIR_DENSITY_KG_M3
    return Scope(frosts, flow_m3_h, price(settings, "frost_protection", flow_m3_h), change)


def recuperator(cohort: Cohort, settings: Settings) -> Scope:
    """Fit balanced ventilation at the norm's flow, with a plate exchanger and frost protection."""
    units = RecommendedUnits(cohort.inputs, settings)
    shares = units.warming_shares(cohort.blocks.weather.t_outdoor_c, np.arange(len(cohort)))

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        return _with_supply_air(cohort, blocks, building, where, shares[..., building])

    flow_m3_h = norm_flow_m3_h(cohort)
    return Scope(
        ~has_recuperator(cohort), flow_m3_h, price(settings, "recuperator", flow_m3_h), change
    )


def four_stage(cohort: Cohort, settings: Settings) -> Scope:
    """Warm the supply air in four stages: a glazed facade, the attic, an exchanger and ducts."""
    units = RecommendedUnits(cohort.inputs, settings)
    flow_m3_h = norm_flow_m3_h(cohort)

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        runs = np.flatnonzero(where)
        stages = stages_of(cohort, blocks, building, runs, units, settings)
        lift_k = np.maximum(blocks.t_indoor_c - blocks.weather.t_outdoor_c, _LEAST_LIFT_K)[:, runs]
        need_w = AIR_HEAT_CAPACITY_WH_M3_K * flow_m3_h[building[runs]] * lift_k
        preheat = stages.preheater_w / need_w
        shares = np.zeros((2, *blocks.recovery.shape))
        # Benefit beyond the air's whole need comes with sun in mild weather, and is not counted.
        shares[..., runs] = np.clip(stages.total_w / need_w, 0, 1 - preheat), preheat
        return _with_supply_air(cohort, blocks, building, where, shares)

    glazed_m2 = cohort.inputs.area_of("wall") * settings.works.glazed_facade_share
    cost = price(settings, "four_stage", glazed_m2) + price(settings, "recuperator", flow_m3_h)
    return Scope(
        ~has_recuperator(cohort) & (cohort.inputs.attic == "warm"), glazed_m2, cost, change
    )


def stages_of(
    cohort: Cohort,
    blocks: Blocks,
    building: Index,
    runs: Index,
    units: RecommendedUnits,
    settings: Settings,
) -> Stages:
    """Solve the four stages for some `runs` of a batch, with the walls and roof of those runs."""
    scheme, inputs, building = Scheme(), cohort.inputs, building[runs]
    glazed_m2 = cohort.inputs.area_of("wall")[building] * settings.works.glazed_facade_share
    roof_m2 = cohort.inputs.area_of("roof")[building]
    flow_m3_h = norm_flow_m3_h(cohort)[building]
    # A roof gets about as much sun in a heating season as the mean facade (assumed).
    sun_w_m2 = 1000 * inputs.facade_sun_kwh_m2[building] * blocks.weather.sun_share_per_h[:, runs]
    # The roof's U runs from the rooms to the outdoors, so the ceiling alone conducts more.
    roof_u = blocks.roof_u[runs]
    attic_roof_u = np.maximum(scheme.attic_roof_u_w_m2k, 2 * roof_u)
    return four_stages(
        t_outdoor_c=blocks.weather.t_outdoor_c[:, runs].astype(float),
        t_indoor_c=blocks.t_indoor_c[runs].astype(float),
        supply_w_k=AIR_HEAT_CAPACITY_WH_M3_K * flow_m3_h,
        wall_w_k=glazed_m2 * blocks.wall_u[runs],
        roof_w_k=roof_m2 / (1 / roof_u - 1 / attic_roof_u),
        facade_sun_w=sun_w_m2 * glazed_m2 * scheme.facade_sun_share,
        attic_sun_w=sun_w_m2 * roof_m2 * scheme.attic_sun_share,
        glazing_w_k=glazed_m2 * scheme.glazing_u_w_m2k,
        attic_roof_w_k=roof_m2 * attic_roof_u,
        duct_w_k=flow_m3_h * scheme.duct_w_k_per_m3_h,
        exchanger=lambda t_c: units.warming_shares(t_c, building)[0],
        preheater=lambda t_c: units.warming_shares(t_c, building)[1],
    )


def _with_supply_air(
    cohort: Cohort, blocks: Blocks, building: Index, where: Mask, shares: Array
) -> Blocks:
    """Return the blocks with supply fans. `shares` are the recovered and the preheated share."""
    supplied_m3_h_m2 = cohort.inputs.air_norm_m3_h_m2[building]
    leaks_m3_h_m2 = INWARD_LEAK_SHARE * cohort.inputs.leaks_m3_h_m2[building]
    return blocks.changed(
        where,
        supplied_m3_h_m2=supplied_m3_h_m2,
        draught_m3_h_m2=np.minimum(blocks.draught_m3_h_m2, leaks_m3_h_m2),
        exhaust_m3_h_m2=np.maximum(blocks.exhaust_m3_h_m2, supplied_m3_h_m2 + leaks_m3_h_m2),
        recovery=shares[0],
        preheat=shares[1],
        fan_w=norm_flow_m3_h(cohort)[building] * heat_recovery.BALANCED_FAN_W_PER_M3_H,
    )


def exhaust_heat_pump(cohort: Cohort, settings: Settings) -> Scope:
    """Fans gather the exhaust, and a heat pump puts its heat into the heating water."""
    flow_m3_h = norm_flow_m3_h(cohort)
    fan_w = flow_m3_h * heat_recovery.EXHAUST_FAN_W_PER_M3_H

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        aired_m3_h = blocks.exhaust_m3_h_m2 * cohort.inputs.area_m2[building]
        drawn_m3_h = np.minimum(flow_m3_h[building], aired_m3_h)
        return blocks.changed(where, heat_pump_m3_h=drawn_m3_h, fan_w=fan_w[building])

    cost = price(settings, "exhaust_heat_pump", flow_m3_h)
    return Scope(~has_recuperator(cohort), flow_m3_h, cost, change)


def layer_air_m3_h_m2(cohort: Cohort) -> Array:
    """Return the exhaust air that the building has for each m² of wall."""
    inputs = cohort.inputs
    air_m3_h_m2 = np.minimum(inputs.air_norm_m3_h_m2, cohort.blocks.exhaust_m3_h_m2)
    return air_m3_h_m2 * inputs.area_m2 / cohort.inputs.area_of("wall")


def moving_layer(cohort: Cohort, settings: Settings) -> Scope:
    """Clad the walls, and blow the exhaust air between the cladding and the old wall."""
    r_outer = settings.works.layer_cladding_m2k_w
    air_m3_h_m2 = layer_air_m3_h_m2(cohort)
    fan_w = norm_flow_m3_h(cohort) * heat_recovery.EXHAUST_FAN_W_PER_M3_H

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        r_inner = 1 / blocks.wall_u.astype(float)
        reached_m2k_w = layer.effective_resistance_m2k_w(r_inner, r_outer, air_m3_h_m2[building])
        blocks = with_better_wall(blocks, where, r_inner / reached_m2k_w, settings)
        return blocks.changed(where, fan_w=fan_w[building])

    area_m2 = cohort.inputs.area_of("wall")
    u_after = 1 / layer.effective_resistance_m2k_w(1 / cohort.blocks.wall_u, r_outer, air_m3_h_m2)
    applies = below_norm(cohort, "wall", settings) & ~has_recuperator(cohort)
    return Scope(
        applies, area_m2, price(settings, "moving_layer", area_m2), change, {"u_after": u_after}
    )
