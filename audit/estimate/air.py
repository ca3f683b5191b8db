"""Air, gains, and the heat recovery that a building already has."""

import numpy as np

from audit.estimate.staircase import step
from physics import heat_recovery, infiltration
from physics.arrays import Array
from physics.blocks import Weather, add_up
from physics.constants import AIR_DENSITY_KG_M3
from physics.infiltration import INWARD_LEAK_SHARE
from physics.recuperator import film as recuperator_film
from rules.inputs import Air, Description, Envelope, Geometry, Site, Stated
from rules.retrofit.recuperators import installed_unit, warming_shares
from rules.settings import Settings

# Assumed: the U-value of a timber window with two panes, less that of a sealed unit.
_TIMBER_LESS_SEALED_W_M2K = 0.56
# For a m² of living floor. A stricter norm in the settings raises the need in proportion.
_USUAL_NORM_M3_H_M2 = 3.0


def air_of(
    stated: Stated,
    site: Site,
    geometry: Geometry,
    envelope: Envelope,
    weather: Weather,
    residents: Array,
    settings: Settings,
) -> Air:
    """Estimate each building's air flows, gains and heat recovery.

    A given air change sets the season's mean. How the air varies about it is still estimated.
    """
    typical, year, ceiling_m = settings.typology["use"], site.year_built, geometry.ceiling_height_m
    living_share = settings.typology["geometry"]["living_share"]
    norm_m3_h_m2 = np.full_like(site.area_m2, settings.norms.ventilation_m3_h_m2 * living_share)
    described = stated.recuperator_area_m2.given | stated.recuperator_flow_kg_h.given
    ventilation = stated.ventilation.otherwise(np.where(described, "recuperator", "natural"))
    norm_kg_h = norm_m3_h_m2 * site.area_m2 * AIR_DENSITY_KG_M3
    flow_kg_h = stated.recuperator_flow_kg_h.otherwise(norm_kg_h)
    has_recuperator = ventilation == "recuperator"
    supplied_m3_h_m2 = np.where(has_recuperator, flow_kg_h / AIR_DENSITY_KG_M3 / site.area_m2, 0)

    design_leakage, leakage = _window_leakages(site, envelope, settings)
    natural_m3_h_m2, swing = _natural_exhaust(site, geometry, weather, leakage, settings)
    stairs_m3_h_m2 = step(typical["extra_air_changes_by_year"], year) * ceiling_m
    inlet_share = np.where(ventilation == "natural", step(typical["inlet_share_by_year"], year), 1)
    # A supply fan brings its own air, and leaks then let as much out as in.
    leaks_m3_h_m2 = natural_m3_h_m2 * np.where(has_recuperator, INWARD_LEAK_SHARE, 1)
    usual_m3_h_m2 = np.maximum(
        np.maximum(natural_m3_h_m2, inlet_share * norm_m3_h_m2) + stairs_m3_h_m2,
        supplied_m3_h_m2 + leaks_m3_h_m2,
    )
    air_changes_per_h = stated.air_changes_per_h.otherwise(usual_m3_h_m2 / ceiling_m)

    all_m3_h_m2 = air_changes_per_h * ceiling_m
    supplied_m3_h_m2 = np.minimum(supplied_m3_h_m2, all_m3_h_m2)
    stairs_m3_h_m2 = np.minimum(stairs_m3_h_m2, all_m3_h_m2 / 2)
    # The air that neither a supply fan nor the stairs bring comes by the windows and inlets.
    let_in_m3_h_m2 = all_m3_h_m2 - np.maximum(supplied_m3_h_m2, stairs_m3_h_m2)
    leaks_m3_h_m2 = np.minimum(leaks_m3_h_m2, let_in_m3_h_m2)
    beyond_m3_h_m2 = all_m3_h_m2 - np.maximum(norm_m3_h_m2, supplied_m3_h_m2)
    stray_m3_h_m2 = np.maximum(stairs_m3_h_m2, beyond_m3_h_m2)

    for_residents_m3_h_m2 = np.maximum(
        typical["air_m3_h_person"] * residents / site.area_m2,
        typical["least_air_changes_per_h"] * ceiling_m,
    )
    needed_share = np.minimum(for_residents_m3_h_m2 / (_USUAL_NORM_M3_H_M2 * living_share), 1)

    household_w_m2 = typical["household_gains_w_m2"] * living_share
    glazing = geometry.window_area_m2 / site.area_m2 * typical["window_sun_share"]
    film_w_m2k = stated.recuperator_film_w_m2k.otherwise(_usual_film_w_m2k(settings))
    plates_m2 = settings.works.recuperator_ntu / heat_recovery.unit_ntu(1.0, flow_kg_h, film_w_m2k)
    return Air(
        air_norm_m3_h_m2=norm_m3_h_m2,
        air_needed_m3_h_m2=norm_m3_h_m2 * needed_share,
        air_changes_per_h=air_changes_per_h,
        stray_air_m3_h_m2=np.minimum(stray_m3_h_m2, all_m3_h_m2 - supplied_m3_h_m2),
        usual_stray_air_m3_h_m2=stairs_m3_h_m2,
        leaks_m3_h_m2=leaks_m3_h_m2,
        draught_m3_h_m2=infiltration.draught_beside_inlets_m3_h(
            leaks_m3_h_m2, let_in_m3_h_m2 - leaks_m3_h_m2, swing.max(axis=(0, 1))
        ),
        draught_swing=swing,
        supplied_m3_h_m2=supplied_m3_h_m2,
        design_leakage_kg_h_m2=design_leakage,
        leakage_kg_h_m2=leakage,
        internal_gains_w_m2=stated.internal_gains_w_m2.otherwise(household_w_m2),
        solar_gains_kwh_m2=stated.solar_gains_kwh_m2.otherwise(glazing * site.facade_sun_kwh_m2),
        indoor_rh_percent=stated.indoor_rh_percent.otherwise(typical["indoor_rh_percent"]),
        ventilation=ventilation,
        frost_protection=stated.frost_protection.otherwise("none"),
        recuperator_flow_kg_h=flow_kg_h,
        recuperator_exhaust_flow_kg_h=stated.recuperator_exhaust_flow_kg_h.otherwise(flow_kg_h),
        recuperator_film_w_m2k=film_w_m2k,
        recuperator_area_m2=stated.recuperator_area_m2.otherwise(plates_m2),
    )


def _window_leakages(site: Site, envelope: Envelope, settings: Settings) -> tuple[Array, Array]:
    """Return the windows' leakage in kg/(h·m²) at 10 Pa: as designed, and as kept in winter."""
    typical, windows = settings.typology["use"], settings.typology["envelope"]
    leakages = typical["timber_window_leakage"], typical["sealed_window_leakage"]
    is_new = site.year_built >= windows["sealed_windows_from_year"]
    usual_share = np.where(is_new, 1.0, windows["replaced_window_share"])
    # A U-value that is better than usual tells of more sealed units, and a worse one of fewer.
    better_w_m2k = envelope.usual_u_w_m2k["window"] - envelope.u_w_m2k["window"]
    sealed_share = np.where(is_new, 1.0, usual_share + better_w_m2k / _TIMBER_LESS_SEALED_W_M2K)
    design, today = (np.interp(share, (0, 1), leakages) for share in (usual_share, sealed_share))
    return design, today * step(typical["natural_air_share_by_year"], site.year_built)


def _natural_exhaust(
    site: Site, geometry: Geometry, weather: Weather, leakage_kg_h_m2: Array, settings: Settings
) -> tuple[Array, Array]:
    """Return the mean natural exhaust for a m² of floor, and its relative deviation.

    The deviation is by floor, outdoor temperature and building.
    """
    typical = settings.typology["use"]
    flow_m3_h_m2 = infiltration.natural_exhaust_m3_h(
        stack_heights_m(site, geometry, settings),
        site.t_indoor_c,
        # In the few days of the design cold, residents stop up what more the draught would bring.
        np.maximum(weather.t_outdoor_c, weather.t_outdoor_c[1]),
        settings.assumptions.wind_m_s,
        geometry.window_area_m2 / site.area_m2,
        leakage_kg_h_m2,
        typical["duct_pa"] / typical["duct_m3_h_m2"] ** 2,
    )
    flow_m3_h_m2 += 1e-12  # A house may have no windows.
    degree_hours = weather.hours * np.maximum(site.t_indoor_c - weather.t_outdoor_c, 0)
    mean_m3_h_m2 = add_up(add_up(flow_m3_h_m2) * degree_hours) / add_up(degree_hours) / site.floors
    return mean_m3_h_m2, flow_m3_h_m2 / mean_m3_h_m2 - 1


def stack_heights_m(site: Site, geometry: Geometry, settings: Settings) -> Array:
    """Return the height from each window's middle to the mouth of the exhaust shaft.

    The axes are floors from the ground up × 1 × buildings.
    """
    floors = int(site.floors[0])
    floors_above = (floors - 0.5 - np.arange(floors))[:, None, None]
    return floors_above * geometry.storey_m + settings.typology["geometry"]["stack_above_roof_m"]


def _usual_film_w_m2k(settings: Settings) -> Array:
    core = settings.typology["recuperator"]
    diameter_m, t_air_c = core["channel_diameter_m"], core["t_air_c"]
    reynolds = recuperator_film.reynolds_number(core["mass_velocity_kg_m2s"], diameter_m, t_air_c)
    return recuperator_film.channel_film_w_m2k(reynolds, diameter_m, t_air_c)


def installed_shares(inputs: Description, weather: Weather) -> tuple[Array, Array]:
    """Return the shares of the supply air's heating need that are recovered, and preheated."""
    shares = np.zeros((2, *weather.t_outdoor_c.shape))
    for building in np.flatnonzero(inputs.ventilation == "recuperator").tolist():
        shares[..., building] = warming_shares(
            installed_unit(inputs, building),
            weather.t_outdoor_c[:, building],
            inputs.frost_protection[building],
        )
    return shares[0], shares[1]


def fan_w(inputs: Description) -> Array:
    """Return the electric power of each building's existing ventilation fans."""
    supplied_m3_h = inputs.supplied_m3_h_m2 * inputs.area_m2
    norm_m3_h = inputs.air_norm_m3_h_m2 * inputs.area_m2
    exhausted_m3_h = np.where(inputs.ventilation == "exhaust", norm_m3_h, 0)
    return (
        supplied_m3_h * heat_recovery.BALANCED_FAN_W_PER_M3_H
        + exhausted_m3_h * heat_recovery.EXHAUST_FAN_W_PER_M3_H
    )
