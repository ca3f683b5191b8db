"""The table of buildings and its map, both narrowed by the same filters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from audit.web.stock import Stock
from physics.arrays import Index, Mask
from reports.language import Language
from reports.stock.map import Map, fitted, stock_map

PAGE_ROWS = 25
_OF_WORKS = ("cost", "saving_kwh", "payback_years")
SORTS = ("address", "year_built", "floors", "area_m2", "heat_kwh_m2", "energy_class", *_OF_WORKS)
# The map is drawn from a sample of about this many, and from all of a level that is rare.
_MOST_POINTS, _RARE_POINTS = 3000, 500
_SHOWN = ["building_id", "package", "heat_kwh", *SORTS]
_SUMMED = ("area_m2", "heat_kwh", "cost", "saving_kwh")


@dataclass(frozen=True)
class Window:
    """The map as drawn, with what is needed to turn a click into kilometres east and north."""

    map: Map
    count: int
    is_thinned: bool
    middle_km: list[float]
    pt_per_km: float
    # By position in the stock, for the rows of the table.
    pins: dict[int, list[float]]


@dataclass(frozen=True)
class Page:
    """One page of a list of `count` rows. Pages are numbered from 1."""

    number: int
    last: int
    count: int

    @classmethod
    def of(cls, count: int, typed: str) -> "Page":
        """Return the page of the typed number, or the nearest that exists."""
        last = max(math.ceil(count / PAGE_ROWS), 1)
        number = int(typed) if typed.isdecimal() and len(typed) < 9 else 1
        return cls(min(max(number, 1), last), last, count)

    @property
    def rows(self) -> slice:
        return slice((self.number - 1) * PAGE_ROWS, self.number * PAGE_ROWS)


@dataclass(frozen=True)
class BuildingTable:
    """One page of the chosen buildings, with the sums and the map of them all."""

    rows: list[dict[Any, Any]]
    page: Page
    sums: dict[str, float]
    sort: str
    window: Window | None


def listing(
    stock: Stock,
    query: Mapping[str, str],
    legend: tuple[Index, Sequence[str]],
    language: Language,
    among: Mask | None = None,
    funded: pd.DataFrame | None = None,
) -> BuildingTable:
    """Return the buildings that the query chooses, out of those in `among`.

    With `funded`, the works shown are the programme's, and not the recommended ones.
    """
    chosen = _chosen(stock, query)
    if among is not None:
        chosen &= among
    sort = query.get("sort", "")
    sort = sort if sort.removeprefix("-") in SORTS else "-saving_kwh"
    column, descending = sort.removeprefix("-"), sort.startswith("-")
    table = stock.results[_SHOWN]
    if funded is not None:
        works = funded.set_index("building")[["year", "package", *_OF_WORKS]]
        table = table.drop(columns=["package", *_OF_WORKS]).join(works)
    if funded is not None and column in _OF_WORKS:
        order = table[column].sort_values(ascending=not descending, kind="stable").index.to_numpy()
    else:
        order = stock.order(column, descending)
    order = order[chosen[order]]
    page = Page.of(len(order), query.get("page", ""))
    shown = order[page.rows]
    return BuildingTable(
        records(table.take(shown).assign(position=shown)),
        page,
        {name: float(np.nansum(table[name].to_numpy(dtype=float)[chosen])) for name in _SUMMED},
        sort,
        _window(stock, chosen, shown, legend, language),
    )


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the rows as dictionaries, with None for a missing value."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _chosen(stock: Stock, query: Mapping[str, str]) -> Mask:
    chosen = np.ones(len(stock.results), bool)
    if text := query.get("q"):
        chosen &= stock.matching(text[:200])
    for column in ("energy_class", "package"):
        if value := query.get(column):
            chosen &= stock.having(column, value)
    if rule := query.get("rule"):
        chosen &= stock.with_finding(rule, query.get("severity"))
    if (places := stock.places) and (box := _box(query.get("box", ""))):
        west, south, east, north = box
        chosen &= (west <= places.east_km) & (places.east_km <= east)
        chosen &= (south <= places.north_km) & (places.north_km <= north)
    return chosen


def _box(text: str) -> list[float] | None:
    try:
        edges_km = [float(part) for part in text.split(",")]
    except ValueError:
        return None
    return edges_km if len(edges_km) == 4 else None


def _sample(inside: Mask, levels: Index, pinned: Index) -> Mask:
    """Choose the points to draw: the pinned, all of a rare level, and every n-th of the others."""
    step = max(int(inside.sum()) // _MOST_POINTS, 1)
    kept = np.zeros_like(inside)
    kept[pinned] = True
    for level in range(levels.max() + 1):
        members = np.flatnonzero(inside & (levels == level))
        is_rare = len(members) <= _RARE_POINTS
        kept[members if is_rare else members[::step]] = True
    return kept


def _window(
    stock: Stock,
    chosen: Mask,
    shown: Index,
    legend: tuple[Index, Sequence[str]],
    language: Language,
) -> Window | None:
    places = stock.places
    if places is None:
        return None
    inside = chosen & places.inside
    # Far points are left off only while they would dwarf the rest.
    inside = inside if inside.any() else chosen & places.outside
    if not inside.any():
        return None
    count, pinned = int(inside.sum()), shown[inside[shown]]
    inside = _sample(inside, legend[0], pinned)
    drawn = stock_map(replace(places, inside=inside), *legend, stock.ids, language)  # type: ignore[arg-type]
    # In the drawing, y runs to the south.
    points_km = np.column_stack([places.east_km[inside], -places.north_km[inside]])
    points, pt_per_km = fitted(points_km.astype(float), drawn.drawing)
    middle = np.array([drawn.drawing.width, drawn.drawing.height]) / 2
    east_km, south_km = (points_km[0] + (middle - points[0]) / pt_per_km).tolist()
    pins = points[np.flatnonzero(inside).searchsorted(pinned)].round(1)
    return Window(
        drawn,
        count,
        len(points) < count or bool(drawn.cell_km),
        [east_km, -south_km],
        pt_per_km,
        dict(zip(pinned.tolist(), pins.tolist(), strict=True)),
    )
