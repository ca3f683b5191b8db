"""The kind of heating system, its controls and its coolant."""

import numpy as np

from audit.estimate.node import node_of
from audit.estimate.staircase import step
from physics import hydraulics
from physics.arrays import Array
from physics.coolants.properties import Fluid, Properties
from physics.glycol_system import GlycolAssessment, assess_glycol
from rules.inputs import Description, Geometry, Heating, Site, Stated, StatedColumn
from rules.settings import Settings

_FLUIDS: dict[str, Fluid] = {"ethylene_glycol": "ethylene", "propylene_glycol": "propylene"}
# The bounds of the inventory's own columns.
_HOTTEST_SUPPLY_C, _LEAST_DROP_K = 150.0, 2.0
_DATA_SHEET = {
    "coolant_density_kg_m3": 1.0,
    "coolant_heat_capacity_j_kg_k": 1.0,
    "coolant_conductivity_w_m_k": 1.0,
    "coolant_viscosity_mm2_s": 1e-6,
}


def heating_of(stated: Stated, site: Site, geometry: Geometry, settings: Settings) -> Heating:
    """Estimate each building's heating system, controls, design temperatures and pipes."""
    typical, year, floors = settings.typology["heating"], site.year_built, site.floors
    modern = year >= typical["modern_from_year"]
    heat_source = stated.heat_source.otherwise("district")
    # Old blocks got their substations from the network's owner, so an old boiler has none.
    usually_has_substation = (year >= typical["substations_from_year"]) & (
        (heat_source == "district") | (year >= typical["boiler_controls_from_year"])
    )
    substation = np.where(
        stated.heat_node.given, stated.heat_node.values == "substation", usually_has_substation
    )
    # Stoves and flat boilers follow each flat's need, as a fully controlled two-pipe system does.
    individual = stated.heat_source.values == "individual"
    controlled = modern | individual
    usual_control = np.select(
        [individual | (modern & substation), substation, modern],
        ["weather_trv", "weather", "trv"],
        "none",
    )
    control = stated.control.otherwise(usual_control)
    has_valves = (control == "trv") | (control == "weather_trv")
    t_supply_c, t_return_c = _design_temperatures_c(stated, site.t_indoor_c, settings)
    node = node_of(stated, site, heat_source, control, t_supply_c, t_return_c, settings)
    panels = year >= typical["panel_radiators_from_year"]
    emitters = stated.radiator.otherwise(np.where(panels, "steel_panel_12", "cast_iron"))
    heights_m = [settings.emitters[name].height_m for name in emitters]
    diameter_mm = stated.connection_diameter_mm.otherwise(typical["connection_diameter_mm"])
    thermostatic_kv = hydraulics.thermostatic_valve_kv(diameter_mm, wide_open=True)
    usual_kv = np.where(has_valves, thermostatic_kv, hydraulics.hand_valve_kv(diameter_mm))
    mains_m = geometry.outline_m * step(typical["mains_per_outline_by_floors"], floors)
    usual_coolant = np.where(stated.coolant_freeze_c.values < 0, "ethylene_glycol", "water")
    bypass_mm = step(typical["bypass_mm_by_floors"], floors)
    riser_mm = step(typical["riser_mm_by_floors"], floors)
    usually_insulated = individual | (year >= typical["insulated_mains_from_year"])
    return Heating(
        modern=modern,
        heat_source=heat_source,
        system=stated.system.otherwise(np.where(individual, "two_pipe", "one_pipe")),
        feed=stated.feed.otherwise(np.where(geometry.attic == "none", "bottom", "top")),
        control=control,
        has_valves=has_valves,
        balanced=stated.balanced.otherwise(controlled) == 1,
        mains_insulated=stated.mains_insulated.otherwise(usually_insulated) == 1,
        mains_m=np.where(individual, 0, mains_m),
        residual_stop=stated.residual_stop.values == 1,
        allocator=stated.allocator.otherwise("none"),
        coolant=stated.coolant.otherwise(usual_coolant),
        coolant_freeze_c=stated.coolant_freeze_c.otherwise(typical["coolant_freeze_c"]),
        t_supply_design_c=t_supply_c,
        t_return_design_c=t_return_c,
        **vars(node),
        radiator=emitters,
        radiator_height_m=stated.radiator_height_m.otherwise(heights_m),
        riser_diameter_mm=stated.riser_diameter_mm.otherwise(riser_mm),
        bypass_diameter_mm=stated.bypass_diameter_mm.otherwise(bypass_mm),
        connection_diameter_mm=diameter_mm,
        connection_length_m=stated.connection_length_m.otherwise(typical["connection_length_m"]),
        valve_kv=stated.valve_kv.otherwise(usual_kv),
    )


def _design_temperatures_c(stated: Stated, t_indoor_c: Array, settings: Settings) -> list[Array]:
    """Return the risers' design supply and return temperatures.

    Where only one is given, the other keeps the usual proportion, or the usual drop.
    """
    typical, returned = settings.typology["heating"], stated.t_return_design_c
    usual_supply_c, usual_return_c = typical["t_supply_design_c"], typical["t_return_design_c"]
    return_share = (usual_return_c - t_indoor_c) / (usual_supply_c - t_indoor_c)
    from_return_c = np.minimum(
        t_indoor_c + (returned.values - t_indoor_c) / return_share,
        returned.values + usual_supply_c - usual_return_c,
    )
    estimate_c = np.where(returned.given, from_return_c, usual_supply_c)
    # A direct node passes the network's water on, and no node makes it hotter.
    network_c = stated.t_network_design_c.known_or(np.inf)
    is_direct = (stated.heat_node.values == "direct") & np.isfinite(network_c)
    is_direct |= network_c <= usual_supply_c
    passed_c = np.where(is_direct, np.minimum(network_c, _HOTTEST_SUPPLY_C), estimate_c)
    estimate_c = np.fmax(np.minimum(passed_c, network_c), returned.values + _LEAST_DROP_K)
    t_supply_c = stated.t_supply_design_c.otherwise(estimate_c)
    # Hotter schedules, such as 105/70 and 130/70, keep the return.
    scaled_c = t_indoor_c + (t_supply_c - t_indoor_c) * return_share
    return [t_supply_c, returned.otherwise(np.minimum(scaled_c, usual_return_c))]


def glycol_systems(
    inputs: Description, boiler_kw: Array, settings: Settings
) -> dict[int, GlycolAssessment]:
    """Assess the systems that run on glycol, and return them by the building's position."""
    volume_l = boiler_kw * settings.typology["heating"]["system_volume_l_kw"]
    on_glycol = np.flatnonzero(inputs.coolant != "water").tolist()
    return {
        building: _glycol_system(inputs, building, volume_l[building]) for building in on_glycol
    }


def _glycol_system(inputs: Description, building: int, volume_l: float) -> GlycolAssessment:
    def given(column: StatedColumn) -> float | None:
        return float(column.values[building]) if column.given[building] else None

    source, stated = inputs.heat_source[building], inputs.stated
    sheet = [stated.columns[name].values[building] * unit for name, unit in _DATA_SHEET.items()]
    return assess_glycol(
        _FLUIDS[inputs.coolant[building]],
        float(inputs.coolant_freeze_c[building]),
        boiler=source if source.endswith("_boiler") else None,
        boiler_kw=given(stated.boiler_kw),
        wetted_area_m2=given(stated.boiler_wetted_area_m2),
        t_supply_c=float(inputs.t_supply_design_c[building]),
        t_return_c=float(inputs.t_return_design_c[building]),
        system_volume_l=volume_l,
        data_sheet=Properties(*sheet) if np.isfinite(sheet).all() else None,
    )
