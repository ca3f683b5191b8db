"""Checked rows into columns, with the climate and the plainest estimates filled in."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from audit.climate import curves, months
from audit.climate.stations import latin_name
from audit.estimate.staircase import step
from audit.materials import layers_u_w_m2k
from audit.reading.buildings.inventory import Building
from audit.reading.tables.columns import Column, catalogue
from audit.reading.tables.row_models import BuildingRow, holds_text
from physics.arrays import Array
from physics.blocks import Weather, add_up
from physics.season import sun_weight
from rules import norms
from rules.inputs import Site, Stated, StatedColumn
from rules.settings import Settings


def stated_of(buildings: Sequence[Building]) -> Stated:
    """Turn the buildings' rows into columns, and mark the values that the user gave."""
    rows, declared = (
        [vars(building.values) for building in buildings],
        catalogue("buildings").columns,
    )
    columns = {
        name: _column(declared[name], [row[name] for row in rows])
        for name in BuildingRow.model_fields
    }
    inferred = {
        "area_m2": [building.area_basis == "flats" for building in buildings],
        "wall_material": [building.material_from_series for building in buildings],
    }
    for name, mask in inferred.items():
        columns[name] = replace(columns[name], given=columns[name].given & ~np.array(mask))
    for element in ("wall", "roof", "floor"):
        layers, u = columns[f"{element}_layers"], columns[f"{element}_u"]
        if layers.given.any():
            layered_u = [layers_u_w_m2k(text) if text else np.nan for text in layers.values]
            columns[f"{element}_u"] = StatedColumn(u.otherwise(layered_u), u.given | layers.given)
    return Stated(columns)


def _column(column: Column, cells: list[Any]) -> StatedColumn:
    if holds_text(column):
        text = np.array([cell or "" for cell in cells], dtype=object)
        return StatedColumn(text, text != "")
    if cells.count(None) == len(cells):
        return StatedColumn(np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool))
    numbers = np.array(cells, dtype=float)
    return StatedColumn(numbers, ~np.isnan(numbers))


def site_of(buildings: Sequence[Building], stated: Stated, settings: Settings) -> Site:
    """Gather each building's size, age and climate, with estimates for what is missing."""
    climates, typical = [building.climate for building in buildings], settings.typology["identity"]

    def of_climates(name: str) -> Array:
        return np.array([getattr(climate, name) for climate in climates], dtype=float)

    names = [climate.name for climate in climates]
    latin = {name: name if name.isascii() else latin_name(name) for name in set(names)}
    floors, area_m2 = stated.floors.values, stated.area_m2.values
    t_indoor_c = stated.t_indoor_c.otherwise(settings.typology["use"]["t_indoor_c"])
    days, t_mean_c = of_climates("heating_days"), of_climates("t_season_mean_c")
    premises_m2 = np.array([building.premises_m2 for building in buildings], dtype=float)
    is_native = settings.norms.country == climates[0].country
    regions = [climate.region if is_native else "" for climate in climates]
    return Site(
        floors=floors,
        area_m2=area_m2,
        area_basis=np.array([building.area_basis for building in buildings], dtype=object),
        year_built=stated.year_built.otherwise(step(typical["year_by_floors"], floors)),
        flats=stated.flats.otherwise(np.maximum(np.round(area_m2 / typical["flat_m2"]), 1)),
        condemned=stated.condemned.values == 1,
        non_residential=stated.non_residential.values == 1,
        climate=np.array(names, dtype=object),
        climate_latin=np.array([latin[name] for name in names], dtype=object),
        t_design_c=of_climates("t_design_c"),
        heating_days=days,
        t_season_mean_c=t_mean_c,
        facade_sun_kwh_m2=np.array([curves.facade_sun_kwh_m2(climate) for climate in climates]),
        t_months_c=np.array([months.monthly_t_outdoor_c(climate) for climate in climates]).T,
        sun_months_w_m2=np.array([months.monthly_sun_w_m2(climate) for climate in climates]).T,
        months_estimated=np.array([not climate.t_months_c for climate in climates]),
        t_indoor_c=t_indoor_c,
        degree_days=(t_indoor_c - t_mean_c) * days,
        norm_degree_days=norms.norm_degree_days(
            settings.norms.envelope_norm, t_mean_c, days, regions
        ),
        country=np.array([climate.country or "" for climate in climates], dtype=object),
        premises_m2=np.where(
            np.isnan(premises_m2),
            area_m2 / settings.assumptions.flats_to_heated_area,
            np.minimum(premises_m2, area_m2),
        ),
        heat_price=stated.heat_price.otherwise(settings.money.heat_price),
    )


def weather_of(buildings: Sequence[Building], site: Site) -> Weather:
    """Return the outdoor temperatures to simulate: the design cold, then the season's bins.

    The design cold counts for comfort, but has no hours and no sun.
    """
    t_bins_c, hours = np.array([curves.bins(building.climate) for building in buildings]).transpose(
        1, 2, 0
    )
    sun = sun_weight(t_bins_c, site.t_season_mean_c)
    nothing = np.zeros(len(buildings))
    return Weather(
        t_outdoor_c=np.vstack([site.t_design_c, t_bins_c]),
        hours=np.vstack([nothing, hours]),
        sun_share_per_h=np.vstack([nothing, sun / add_up(sun * hours)]),
    )
