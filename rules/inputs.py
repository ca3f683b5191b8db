"""What is known of buildings before any meter is read: as stated, or else as estimated.

Each field has a value for each building. A field that has the name of a column is that column with
its blanks filled. Nothing here is fitted: a fit changes `Blocks` alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Mask

Text = NDArray[Any]


@dataclass(frozen=True)
class StatedColumn:
    """One column of the inventory, with NaN or "" where the reader found nothing.

    A value that the reader inferred from other columns is in `values`, but is not `given`.
    """

    values: NDArray[Any]
    given: Mask

    @property
    def inferred(self) -> Mask:
        """Where a column of numbers has a value that the user did not give."""
        return ~self.given & ~np.isnan(self.values)

    def otherwise(self, estimate: Any) -> NDArray[Any]:
        """Return the given values, and the estimate where none is given."""
        return np.where(self.given, self.values, estimate)

    def known_or(self, estimate: Any) -> Array:
        """Return the given or inferred numbers, and the estimate where there is none."""
        return np.where(np.isnan(self.values), estimate, self.values)


@dataclass(frozen=True)
class Stated:
    """The inventory's columns, each as an attribute of its own name."""

    columns: dict[str, StatedColumn]

    def __getattr__(self, name: str) -> StatedColumn:
        if name not in vars(self).get("columns", ()):
            raise AttributeError(f"no column {name} is declared")
        return self.columns[name]


@dataclass(frozen=True)
class Site:
    """The building, and the place where it stands."""

    floors: Array
    area_m2: Array
    area_basis: Text
    year_built: Array
    flats: Array
    condemned: Mask
    non_residential: Mask
    climate: Text
    climate_latin: Text
    t_design_c: Array
    heating_days: Array
    t_season_mean_c: Array
    facade_sun_kwh_m2: Array
    # Months × buildings; and where they are estimated from the season.
    t_months_c: Array
    sun_months_w_m2: Array
    months_estimated: Mask
    t_indoor_c: Array
    degree_days: Array
    # The degree days by which the norms' tables are read, whatever the set point.
    norm_degree_days: Array
    country: Text
    # Flats, shops and offices, without the common parts.
    premises_m2: Array
    heat_price: Array


@dataclass(frozen=True)
class Geometry:
    """The heights and lengths of a building, and the areas of its envelope."""

    ceiling_height_m: Array
    storey_m: Array
    outline_m: Array
    wall_area_m2: Array
    window_area_m2: Array
    roof_area_m2: Array
    floor_area_m2: Array
    attic: Text

    def area_of(self, element: str) -> Array:
        """Return the area of the wall, window, roof or floor."""
        return getattr(self, f"{element}_area_m2")


@dataclass(frozen=True)
class Envelope:
    """The U-values of the envelope, and the resistances that the norm requires."""

    wall_material: Text
    # Each by element: today's U-value, the one that the radiators were sized for, and the norm.
    u_w_m2k: dict[str, Array]
    design_u_w_m2k: dict[str, Array]
    required_m2k_w: dict[str, Array]
    # The U-values that would be estimated if none were given.
    usual_u_w_m2k: dict[str, Array]
    # A designer's U-value of an insulated wall leaves out this share of the usual thermal bridges.
    # The real U-values include them.
    bridged_share: Array
    real_u_w_m2k: dict[str, Array]


@dataclass(frozen=True)
class Air:
    """Air, and the gains of the rooms."""

    # What a designer allows for, and what the residents need, which may be less.
    air_norm_m3_h_m2: Array
    air_needed_m3_h_m2: Array
    air_changes_per_h: Array
    # The part that serves no flat or is beyond the norm, and what entrances and stairs add.
    stray_air_m3_h_m2: Array
    usual_stray_air_m3_h_m2: Array
    # The part that leaks in through shut windows, and the part that varies as those leaks do.
    leaks_m3_h_m2: Array
    draught_m3_h_m2: Array
    # The draught's share above its mean: floors from the ground up × temperatures × buildings.
    draught_swing: Array
    # What the fans of an installed recuperator bring in.
    supplied_m3_h_m2: Array
    # Of the windows, at 10 Pa: as their designer took it, and as residents keep them in winter.
    design_leakage_kg_h_m2: Array
    leakage_kg_h_m2: Array
    internal_gains_w_m2: Array
    solar_gains_kwh_m2: Array
    indoor_rh_percent: Array
    ventilation: Text
    frost_protection: Text
    recuperator_flow_kg_h: Array
    recuperator_exhaust_flow_kg_h: Array
    recuperator_film_w_m2k: Array
    recuperator_area_m2: Array


@dataclass(frozen=True)
class Heating:
    """The heat source, the heat node, the risers and their controls."""

    # Built recently enough to have been given controls.
    modern: Mask
    heat_source: Text
    system: Text
    feed: Text
    control: Text
    heat_node: Text
    has_valves: Mask
    balanced: Mask
    mains_insulated: Mask
    mains_m: Array
    residual_stop: Mask
    allocator: Text
    coolant: Text
    coolant_freeze_c: Array
    t_supply_design_c: Array
    t_return_design_c: Array
    t_network_design_c: Array
    t_network_kink_c: Array
    t_network_cutoff_c: Array
    radiator: Text
    radiator_height_m: Array
    riser_diameter_mm: Array
    bypass_diameter_mm: Array
    connection_diameter_mm: Array
    connection_length_m: Array
    valve_kv: Array


@dataclass(frozen=True)
class Services:
    """Hot water, and the electricity of the common parts."""

    residents: Array
    hot_water: Text
    # On a day of the heating season
    tap_m3_day: Array
    circulation_w: Array
    led_lighting: Mask
    lighting_kwh: Array
    lifts_kwh: Array
    other_kwh: Array

    @property
    def buys_hot_water(self) -> Mask:
        """Where hot water is on the building's bill, and not heated in the flats."""
        return (self.hot_water == "central") | (self.hot_water == "substation")


@dataclass(frozen=True)
class Description(Site, Geometry, Envelope, Air, Heating, Services):
    """All that is known of a building before its risers are designed."""

    stated: Stated


@dataclass(frozen=True)
class Inputs(Description):
    """The description, together with what follows from the design of the risers."""

    boiler_kw: Array
    flow_share: Array
    lacks_bypasses: Mask
    radiators: Array
    risers: Array

    def column(self, name: str) -> NDArray[Any]:
        """Return any column of the inventory, with its blanks filled if the model needs it."""
        u_values = {f"{element}_u": u for element, u in self.u_w_m2k.items()}
        return (vars(self) | u_values).get(name, self.stated.columns[name].values)
