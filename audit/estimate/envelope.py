"""Areas from floors and heated area; U-values from era, wall material and climate."""

import numpy as np

from audit.estimate.staircase import ramp, step
from physics.arrays import Array
from physics.blocks import ELEMENTS
from physics.constants import INSIDE_FILM_W_M2K
from rules import norms
from rules.inputs import Envelope, Geometry, Site, Stated, Text
from rules.settings import Settings

# However large the windows that were given, some of the facade is wall.
_LEAST_WALL_SHARE = 0.2
_BRIDGES_RAMP = 1.25


def geometry_of(stated: Stated, site: Site, settings: Settings) -> Geometry:
    """Estimate the heights and the envelope's areas.

    The block is taken as a slab of the usual depth, or as a square tower if it is too small for
    that.
    """
    typical, eras = settings.typology["geometry"], settings.typology["heating"]
    floors, area_m2, year = site.floors, site.area_m2, site.year_built
    ceiling_m = stated.ceiling_height_m.otherwise(step(typical["ceiling_m_by_year"], year))
    storey_m = ceiling_m + typical["slab_m"]
    footprint_m2 = area_m2 / floors * typical["footprint_per_heated_m2"]
    depth_m = np.minimum(step(typical["depth_m_by_floors"], floors), np.sqrt(footprint_m2))
    outline_m = 2 * (depth_m + footprint_m2 / depth_m)
    facade_m2 = outline_m * step(typical["outline_factor_by_floors"], floors) * storey_m * floors
    most_window_m2 = facade_m2 * typical["most_window_share"]
    window_m2 = stated.window_area_m2.otherwise(
        np.minimum(area_m2 * typical["window_per_heated_m2"], most_window_m2)
    )
    wall_m2 = np.maximum(facade_m2 - window_m2, facade_m2 * _LEAST_WALL_SHARE)
    warm_attic = (floors >= 9) & (year >= eras["warm_attic_from_year"])
    flat_roof = (floors >= 5) & (floors < 9) & (year >= eras["flat_roof_from_year"])
    return Geometry(
        ceiling_height_m=ceiling_m,
        storey_m=storey_m,
        outline_m=outline_m,
        wall_area_m2=stated.wall_area_m2.otherwise(wall_m2),
        window_area_m2=window_m2,
        roof_area_m2=stated.roof_area_m2.otherwise(footprint_m2),
        floor_area_m2=stated.floor_area_m2.otherwise(footprint_m2),
        attic=stated.attic.otherwise(np.select([warm_attic, flat_roof], ["warm", "none"], "cold")),
    )


def envelope_of(stated: Stated, site: Site, geometry: Geometry, settings: Settings) -> Envelope:
    """Estimate the U-values: today's, those that the designer took, and the norm's."""
    typical = settings.typology["envelope"]
    required = norms.required_resistances(
        settings.norms.envelope_norm, site.norm_degree_days, geometry.attic != "none"
    )
    material = _wall_material(stated, site, settings)
    as_built = _resistances_as_built(stated, site, material, required, settings)
    insulated_share = np.where(material == "insulated", typical["insulated_wall_norm_share"], 0)
    replaced = typical["replaced_window_share"]
    replacement = np.maximum(as_built["window"], typical["replaced_window_resistance"])
    beyond = typical["beyond_layers_m2k_w"]
    as_built["roof"] = as_built["roof"] + np.where(geometry.attic == "cold", beyond["cold"], 0)
    built_u = {element: 1 / resistance for element, resistance in as_built.items()}
    usual_u = built_u | {
        "wall": 1 / np.maximum(as_built["wall"], insulated_share * required["wall"]),
        "window": (1 - replaced) / as_built["window"] + replaced / replacement,
    }
    # A given U-value includes the thermal bridges, so an estimate must include them too.
    bridges_w_m2k = settings.works.bridges_w_m2k
    for u_values in (built_u, usual_u):
        plain_u = u_values["wall"]
        u_values["wall"] = plain_u + _bridged_share(plain_u, settings) * bridges_w_m2k
    # Layers describe the slab alone. The attic or the basement beyond it adds resistance.
    attic_m2k_w = [beyond[attic] for attic in geometry.attic]
    beyond_m2k_w = {
        "roof": np.where(stated.roof_layers.given, attic_m2k_w, 0),
        "floor": np.where(stated.floor_layers.given, beyond["basement"], 0),
    }
    u_w_m2k = {}
    for element in ELEMENTS:
        u = stated.columns[f"{element}_u"].otherwise(usual_u[element])
        u_w_m2k[element] = u / (1 + u * beyond_m2k_w.get(element, 0))
    share = np.where(stated.wall_layers.given, _bridged_share(u_w_m2k["wall"], settings), 0)
    real_u = u_w_m2k | {"wall": u_w_m2k["wall"] + share * bridges_w_m2k}
    # A U-value far below that of the block's era tells of later works, which left the radiators
    # alone. Windows are replaced, and not added to, so any better window is a later one.
    margins_m2k_w = dict.fromkeys(ELEMENTS, typical["later_insulation_m2k_w"]) | {"window": 0}
    design_u = {
        element: np.maximum(real_u[element], 1 / (1 / built_u[element] + margin_m2k_w))
        for element, margin_m2k_w in margins_m2k_w.items()
    }
    return Envelope(material, u_w_m2k, design_u, required, usual_u, share, real_u)


def _bridged_share(plain_u_w_m2k: Array, settings: Settings) -> Array:
    """Return the share of an insulated wall's thermal bridges that this wall has, 0 to 1.

    The share grows more slowly than the wall improves, so a better wall never loses more heat.
    """
    short_w_m2k = plain_u_w_m2k - 1 / settings.typology["envelope"]["insulated_from_m2k_w"]
    return np.clip(1 - short_w_m2k / (_BRIDGES_RAMP * settings.works.bridges_w_m2k + 1e-9), 0, 1)


def _series_m2k_w(series: str, settings: Settings) -> float:
    """Return the wall resistance of a standard series, or 0 if the series is not listed.

    A variant such as 1-515/9 or П-44Т belongs to its series, 1-515 or П-44.
    """
    if not series:
        return 0.0
    for name, u_w_m2k in settings.typology["series_wall_u"].items():
        variant = series.removeprefix(name)
        if series.startswith(name) and not variant[:1].isdigit():
            return float(1 / u_w_m2k)
    return 0.0


def _wall_material(stated: Stated, site: Site, settings: Settings) -> Text:
    year, known, typical = site.year_built, stated.wall_material.values, settings.typology
    sealed = year >= typical["envelope"]["sealed_windows_from_year"]
    mass_housing = (site.floors >= 5) & (year >= typical["heating"]["flat_roof_from_year"])
    usual = np.select([sealed, mass_housing], ["monolith", "panel"], "brick")
    # A material that was read off the series is an estimate too, but a better one.
    return np.where(known != "", known, usual)


def _resistances_as_built(
    stated: Stated, site: Site, material: Text, required: dict[str, Array], settings: Settings
) -> dict[str, Array]:
    """Return each element's resistance by the norms of the building's era and climate."""
    typical, year = settings.typology["envelope"], site.year_built
    difference_k = typical["t_sanitary_indoor_c"] - ramp(
        typical["built_for_c_by_degree_days"], site.norm_degree_days
    )
    wear_factors = {
        "wall": np.array([typical["wall_factor"][name] for name in material]),
        "roof": typical["roof_factor"],
        "floor": typical["floor_factor"],
    }
    resistances = {}
    for element, factor in wear_factors.items():
        sanitary = difference_k / (INSIDE_FILM_W_M2K * typical["surface_drop_k"][element])
        soviet = np.maximum(sanitary, typical["least_resistance"][element]) * factor
        resistances[element] = np.maximum(
            soviet * step(typical["era_factor_by_year"], year),
            step(typical["norm_share_by_year"], year) * required[element],
        )
    # A series that was built for many climates had thicker walls in the colder ones.
    of_series = np.array([_series_m2k_w(name, settings) for name in stated.series.values])
    resistances["wall"] = np.maximum(resistances["wall"], of_series)
    resistances["window"] = np.maximum(
        ramp(typical["window_resistance_by_difference"], difference_k),
        step(typical["window_norm_share_by_year"], year) * required["window"],
    )
    return resistances
