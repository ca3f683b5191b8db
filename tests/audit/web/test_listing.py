"""The table of buildings and its map, on a made-up stock."""

import numpy as np
import pandas as pd
import pytest

from audit.config.settings_file import load_settings
from audit.web.listing import Page, listing
from audit.web.stock import Stock
from reports.language import language

# A hundredth of a degree along the equator or a meridian.
STEP_KM = 2 * np.pi * 6371 / 36_000
TOWN = {
    "building_id": ["a", "b", "c", "d", "e"],
    "address": ["Mira 10", "Mira 9", "", "Lenina 1", "Far 1"],
    "latitude": [0.0, 0.01, 0.0, np.nan, 5.0],
    "longitude": [0.0, 0.0, 0.02, np.nan, 0.0],
    "package": ["best_npv", "best_npv", "none", "safety", "none"],
    "area_m2": [1.0, 2.0, 4.0, 8.0, 16.0],
    "heat_kwh": [100.0, 200.0, 400.0, 800.0, 1600.0],
    "cost": [10.0, 20.0, 0.0, 80.0, 0.0],
    "saving_kwh": [5.0, 7.0, 0.0, -1.0, 0.0],
    "payback_years": [3.0, 2.0, np.nan, 9.0, np.nan],
}
FINDINGS = [
    ("a", "overheating", "warning", "given"),
    ("b", "overheating", "warning", "assumed"),
    ("a", "underheating", "warning", "given"),
    ("c", "underheating", "warning", "given"),
    ("d", "underheating", "critical", "given"),
]


def stock_of(columns, findings=()):
    usual = {"year_built": 1970.0, "floors": 5, "heat_kwh_m2": 100.0, "energy_class": "D"}
    tables = {
        "results": pd.DataFrame(columns).assign(**usual),
        "findings": pd.DataFrame(findings, columns=["building_id", "rule", "severity", "basis"]),
    }
    return Stock(tables, load_settings(), {})


@pytest.fixture(scope="module")
def town():
    return stock_of(TOWN, FINDINGS)


def shown(stock, levels=None, among=None, funded=None, **query):
    levels = np.zeros(len(stock.results), int) if levels is None else levels
    return listing(stock, query, (levels, ["low", "high"]), language("en"), among, funded)


def ids(table):
    return "".join(row["building_id"] for row in table.rows)


@pytest.mark.parametrize(
    ("count", "typed", "number", "last", "first_row"),
    [
        (0, "", 1, 1, 0),
        (25, "2", 1, 1, 0),
        (26, "2", 2, 2, 25),
        (51, "99", 3, 3, 50),
        (51, "0", 1, 3, 0),
        (51, "two", 1, 3, 0),
    ],
)
def test_a_page_has_25_rows(count, typed, number, last, first_row):
    page = Page.of(count, typed)
    assert (page.number, page.last, page.rows) == (number, last, slice(first_row, first_row + 25))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, "baced"),
        ({"sort": "nonsense"}, "baced"),
        ({"sort": "address"}, "cedba"),
        ({"sort": "payback_years"}, "badce"),
        ({"sort": "-payback_years"}, "dabce"),
        ({"q": "MIR 1"}, "a"),
        ({"q": "ira"}, ""),
        ({"package": "none"}, "ce"),
        ({"package": "deep"}, ""),
        ({"rule": "overheating"}, "ba"),
        ({"rule": "overheating", "severity": "check"}, "b"),
        ({"rule": "underheating", "package": "none"}, "c"),
        # West, south, east and north. The edges belong to the box.
        ({"box": "0,0,0,0"}, "a"),
        ({"box": "-1,-1,2.3,1"}, "ac"),
        ({"box": "-1,-1,2.2,1.2"}, "ba"),
        ({"box": "-1,0.1,3,2"}, "b"),
        ({"box": "0.1,-1,3,2"}, "c"),
        ({"box": "1,2,3"}, "baced"),
    ],
)
def test_buildings_are_chosen_and_sorted(town, query, expected):
    assert ids(shown(town, **query)) == expected


def test_the_sums_are_of_the_chosen_buildings(town):
    table = shown(town, among=np.array([True, True, False, False, True]), package="best_npv")
    assert table.sums == {"area_m2": 3, "heat_kwh": 300, "cost": 30, "saving_kwh": 12}
    assert shown(town, among=np.arange(5) > 2).sums["area_m2"] == 24


def test_a_programme_shows_its_own_works(town):
    works = {"cost": [70.0, 90.0], "saving_kwh": [30.0, 20.0], "payback_years": 4.0}
    funded = pd.DataFrame({"building": [2, 0], "year": [1, 2], "package": "deep", **works})
    table = shown(town, funded=funded)
    assert [(row["year"], row["package"], row["cost"]) for row in table.rows[:3]] == [
        (1, "deep", 70),
        (2, "deep", 90),
        (None, None, None),
    ]
    assert (table.sums["cost"], table.sums["saving_kwh"]) == (160, 50)
    assert ids(shown(town, funded=funded, sort="cost")) == "cabde"
    assert ids(shown(town, funded=funded, sort="-area_m2")) == "edcba"


def test_findings_are_listed_by_gravity_and_then_by_count(town):
    assert town.findings == [
        ("underheating", "critical", 1),
        ("underheating", "warning", 2),
        ("overheating", "warning", 1),
        ("overheating", "check", 1),
    ]


def test_the_rings_of_the_map_read_back_into_kilometres(town):
    window = shown(town).window
    drawing, (east_km, north_km) = window.map.drawing, window.middle_km
    assert (east_km, north_km) == pytest.approx((STEP_KM, STEP_KM / 2))
    read_km = {
        position: pytest.approx(
            (
                east_km + (x - drawing.width / 2) / window.pt_per_km,
                north_km - (y - drawing.height / 2) / window.pt_per_km,
            ),
            abs=0.001,
        )
        for position, (x, y) in window.pins.items()
    }
    assert read_km == {0: (0, 0), 1: (0, STEP_KM), 2: (2 * STEP_KM, 0)}
    assert (window.count, window.is_thinned) == (3, False)


def test_a_far_building_is_drawn_when_it_is_chosen_alone(town):
    assert shown(town, q="far").window.middle_km == pytest.approx([0, 500 * STEP_KM])
    assert shown(town, q="lenina").window is None


@pytest.mark.parametrize(("count", "high", "drawn"), [(19, 4, 19), (20, 4, 12), (20, 5, 11)])
def test_a_crowded_map_keeps_a_rare_level_whole(monkeypatch, count, high, drawn):
    """With room for 10, every second one of 20 is drawn: 8 and all 4, or else 8 and 3 of 5."""
    for name, limit in (("_MOST_POINTS", 10), ("_RARE_POINTS", 4), ("PAGE_ROWS", 1)):
        monkeypatch.setattr(f"audit.web.listing.{name}", limit)
    columns = {name: values[:1] * count for name, values in TOWN.items()}
    stock = stock_of(columns | {"longitude": np.linspace(0, 0.01, count)})
    window = shown(stock, levels=(np.arange(count) < high).astype(int)).window
    marks = [shape for shape in window.map.drawing.shapes if shape.fill != "none"][:2]
    assert sum(shape.path.count("z") for shape in marks) == drawn
    assert (window.count, window.is_thinned) == (count, drawn < count)
