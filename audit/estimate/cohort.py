"""Putting the estimates together into a cohort."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from audit.climate import curves
from audit.estimate import air, envelope, heating, node
from audit.estimate.emitters import emitters_of
from audit.estimate.risers import Risers, design_risers
from audit.estimate.rooms import room_plan
from audit.estimate.scaling import counts_of, standing_for_building
from audit.estimate.services import services_of
from audit.estimate.site import site_of, stated_of, weather_of
from audit.estimate.survey import survey_of
from audit.reading.buildings.inventory import Building
from audit.reading.tables.row_models import RiserRow
from physics import hydraulics, residual
from physics.arrays import Array, Index, Values
from physics.blocks import Blocks, Weather, add_up
from physics.glycol_system import GlycolAssessment
from physics.riser.valves import RESIDUAL_NODES_K
from rules.cohort import Cohort
from rules.inputs import Description, Inputs
from rules.metering.log import MeterLog
from rules.retrofit.measures.heating import billed_by_use
from rules.settings import Settings

# Residual heat is solved for radiators whose sizes differ by this factor, and is linear between.
_SIZE_STEP = 1.1


def describe(
    buildings: Sequence[Building], meters: Sequence[MeterLog | None], settings: Settings
) -> tuple[Description, Weather]:
    """Fill in every input that was not given, and return the inputs with the weather bins."""
    stated = stated_of(buildings)
    site = site_of(buildings, stated, settings)
    weather = weather_of(buildings, site)
    geometry = envelope.geometry_of(stated, site, settings)
    shell = envelope.envelope_of(stated, site, geometry, settings)
    system = heating.heating_of(stated, site, geometry, settings)
    if metered := node.with_metered_schedules(stated, site, system, meters, settings):
        stated, system = metered, heating.heating_of(metered, site, geometry, settings)
    services = services_of(stated, site, system, settings)
    return Description(
        **vars(site),
        **vars(geometry),
        **vars(shell),
        **vars(air.air_of(stated, site, geometry, shell, weather, services.residents, settings)),
        **vars(system),
        **vars(services),
        stated=stated,
    ), weather


def build_cohort(
    buildings: Sequence[Building],
    risers: Sequence[Sequence[RiserRow]],
    settings: Settings,
    meters: Sequence[MeterLog | None] = (),
) -> Cohort:
    """Build the model of buildings from their rows, surveyed risers and meters.

    The buildings must have the same number of floors, and of surveyed risers.
    """
    inputs, weather = describe(buildings, meters, settings)
    survey = survey_of(buildings[0].values.floors, risers)
    emitters = emitters_of(inputs, survey, settings)
    plan = room_plan(inputs, survey, emitters, settings)
    load_w_m2 = add_up(add_up(plan.design_load_w) * plan.riser_count) / add_up(
        add_up(plan.area_m2) * plan.riser_count
    )
    boiler_kw = inputs.stated.boiler_kw.otherwise(load_w_m2 * inputs.area_m2 / 1000)
    glycol = heating.glycol_systems(inputs, boiler_kw, settings)
    viscosity_m2_s = _coolant(glycol, inputs, "viscosity_m2_s", hydraulics.WATER_VISCOSITY_M2_S)
    designed = design_risers(inputs, survey, emitters, plan, viscosity_m2_s, settings)
    blocks = _blocks(inputs, weather, designed, plan.riser_count, glycol, survey.is_real, settings)
    cohort = Cohort(
        inputs=Inputs(
            **vars(inputs),
            **counts_of(blocks),
            boiler_kw=boiler_kw,
            flow_share=designed.flow_share,
            lacks_bypasses=designed.lacks_bypasses,
        ),
        blocks=blocks,
        surveyed=survey.is_real,
        riser_ids=survey.riser_ids,
        section_w=designed.section_w,
        radiator_height_m=designed.height_m,
        season_curves_c=[curves.season_curve_c(building.climate) for building in buildings],
        glycol=glycol,
    )
    if not survey.is_real:
        return cohort
    return standing_for_building(cohort, build_cohort(buildings, [()] * len(buildings), settings))


def _blocks(
    inputs: Description,
    weather: Weather,
    risers: Risers,
    riser_count: Array,
    glycol: dict[int, GlycolAssessment],
    surveyed: bool,
    settings: Settings,
) -> Blocks:
    """Gather the estimates, and the settings' assumptions, into the model's parameters."""
    assumed, works = settings.assumptions, settings.works
    t_indoor_c = inputs.t_indoor_c
    partitions_m2 = settings.typology["geometry"]["partitions_per_floor_m2"]
    pump_w = settings.typology["electricity"]["pump_w_m2"] * inputs.premises_m2
    worn_w_mk = settings.typology["heating"]["worn_mains_w_mk"]
    shared = inputs.heat_source != "individual"

    def for_all(value: float) -> Array:
        return np.full_like(inputs.floors, value)

    def if_shared(value: Values) -> Array:
        """Return the value, or zero where each flat has a heater of its own."""
        return np.where(shared, value, 0.0)

    # Surveyed risers have their real flows, so none is assumed to be starved.
    starves = ~inputs.balanced & shared & (not surveyed)
    recovery, preheat = air.installed_shares(inputs, weather)
    blocks = Blocks(
        weather=weather,
        rooms=risers.rooms,
        residual_w=_residual_table_w(inputs, risers),
        draught_swing=risers.draught_swing,
        riser_count=riser_count,
        flow_kg_h=risers.flow_kg_h,
        **{f"{element}_u": u for element, u in inputs.u_w_m2k.items()},
        bridges_w_m2k=for_all(works.bridges_w_m2k),
        bridged_share=inputs.bridged_share,
        exhaust_m3_h_m2=inputs.air_changes_per_h * inputs.ceiling_height_m,
        draught_m3_h_m2=inputs.draught_m3_h_m2,
        supplied_m3_h_m2=inputs.supplied_m3_h_m2,
        recovery=recovery,
        preheat=preheat,
        internal_gains_w_m2=inputs.internal_gains_w_m2,
        solar_gains_kwh_m2=inputs.solar_gains_kwh_m2,
        fan_w=air.fan_w(inputs),
        slab_w_m2k=for_all(assumed.neighbour_u_w_m2k),
        partition_w_m2k=for_all(assumed.neighbour_u_w_m2k * partitions_m2),
        t_indoor_c=t_indoor_c,
        t_wanted_c=t_indoor_c,
        # Residents who want it warmer than usual air later too.
        t_airing_c=np.maximum(
            assumed.t_airing_c - assumed.airing_band_k, t_indoor_c + assumed.airing_band_k
        ),
        airing_m3_h_m2_k=for_all(assumed.airing_m3_h_m2_k),
        t_design_c=inputs.t_design_c,
        t_supply_design_c=inputs.t_supply_design_c,
        t_return_design_c=inputs.t_return_design_c,
        on_network=inputs.heat_source == "district",
        t_network_design_c=inputs.t_network_design_c,
        t_network_kink_c=inputs.t_network_kink_c,
        t_network_cutoff_c=inputs.t_network_cutoff_c,
        t_return_kink_c=node.return_at_kink_c(inputs),
        return_offset_k=for_all(0.0),
        supply_factor=for_all(1.0),
        mixing_ratio=node.mixing_ratio(inputs, risers.design_drop_k),
        node_adjusted=np.zeros_like(shared),
        least_nozzle_share=for_all(works.least_nozzle_share),
        two_pipe=inputs.system == "two_pipe",
        has_substation=(inputs.control == "weather") | (inputs.control == "weather_trv"),
        substation_boost_k=for_all(assumed.substation_boost_k),
        substation_flow_share=for_all(assumed.substation_flow_share),
        # Without a bypass, one closing valve stops the whole riser, so they are all left open.
        has_valves=inputs.has_valves & ~risers.lacks_bypasses,
        idle_valve_share=if_shared(assumed.idle_valve_share),
        t_curve_end_c=if_shared(np.minimum(assumed.t_curve_end_c, inputs.t_return_design_c)),
        curve_deviations=for_all(-NormalDist().inv_cdf(assumed.curve_percentile / 100)),
        curve_shortfall_k=for_all(assumed.curve_shortfall_k),
        t_room_least_c=for_all(0.0),
        curve_margin_k=if_shared(assumed.curve_margin_k),
        least_flow_share=np.where(starves, assumed.unbalanced_flow_share, 1.0),
        loss_swing=for_all(assumed.loss_swing),
        valve_excess_k=for_all(assumed.valve_excess_k),
        warm_valve_share=if_shared(assumed.warm_valve_share),
        warm_valve_k=for_all(assumed.warm_valve_k),
        gain_swing=for_all(assumed.gain_swing),
        residual_share=np.where(inputs.residual_stop, works.residual_stop_leak_share, 1.0),
        capacity_ratio=1 / _coolant(glycol, inputs, "flow_ratio", 1.0),
        output_ratio=_coolant(glycol, inputs, "radiator_output_ratio", 1.0),
        mains_w_k=inputs.mains_m
        * np.where(inputs.mains_insulated, works.insulated_mains_w_mk, worn_w_mk),
        t_basement_c=for_all(assumed.t_basement_c),
        heat_pump_m3_h=for_all(0.0),
        buys_hot_water=inputs.buys_hot_water,
        tap_m3_day=inputs.tap_m3_day,
        circulation_w=inputs.circulation_w,
        lighting_kwh=inputs.lighting_kwh,
        lifts_and_other_kwh=inputs.lifts_kwh + inputs.other_kwh,
        substation_pump_w=if_shared(pump_w),
    )
    return billed_by_use(blocks, inputs.allocator != "none", settings)


def _coolant(
    glycol: dict[int, GlycolAssessment], inputs: Description, name: str, water: float
) -> Array:
    """Return a field of each glycol system's assessment, and `water` for other buildings."""
    values = np.full_like(inputs.floors, water)
    values[list(glycol)] = [getattr(system, name) for system in glycol.values()]
    return values


def _residual_table_w(inputs: Description, risers: Risers) -> Array:
    """Tabulate each radiator's residual heat: floors × nodes × risers × buildings.

    The method is slow, so it is solved on a ladder of radiator sizes, and each radiator is
    interpolated between the two nearest.
    """
    rooms = risers.rooms
    # Beyond the method's range of sizes, a radiator is taken as one at its edge.
    nominal_w = np.clip(rooms.nominal_w, *residual.NOMINAL_RANGE_W)
    least_w, most_w = residual.NOMINAL_RANGE_W
    rung = np.floor(np.log(nominal_w / least_w) / np.log(_SIZE_STEP))
    sizes_w = np.minimum(least_w * _SIZE_STEP ** np.array([rung, rung + 1]), most_w)
    connection = inputs.connection_diameter_mm, inputs.connection_length_m
    cases = np.stack(
        np.broadcast_arrays(*connection, sizes_w, risers.height_m, rooms.exponent_n), axis=-1
    )
    distinct, kind = _distinct_rows(cases.reshape(-1, cases.shape[-1]))
    diameter_mm, length_m, kind_w, height_m, exponent_n = distinct.T
    nodes_k = np.array(RESIDUAL_NODES_K)[:, None]
    by_kind_w = residual.residual_w(diameter_mm, kind_w, height_m, length_m, nodes_k, exponent_n)
    # Nodes × the two sizes × floors × risers × buildings; then the nodes go behind the floors.
    by_size_w = by_kind_w[:, kind.reshape(sizes_w.shape)]
    smaller_w, larger_w = np.moveaxis(by_size_w, 0, 2)
    between = (nominal_w - sizes_w[0]) / np.maximum(sizes_w[1] - sizes_w[0], 1e-9)
    table_w = np.ascontiguousarray(smaller_w + (larger_w - smaller_w) * between[:, None])
    return table_w * np.minimum(rooms.nominal_w / nominal_w, 1)[:, None]


def _distinct_rows(table: Array) -> tuple[Array, Index]:
    """Return a table's distinct rows, and the position of each of its rows among them."""
    # Comparing rows as raw bytes is much faster than `np.unique(axis=0)`.
    as_bytes = table.view(f"V{table[0].nbytes}").ravel()
    _, first, position = np.unique(as_bytes, return_index=True, return_inverse=True)
    return table[first], position
