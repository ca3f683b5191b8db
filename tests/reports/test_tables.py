"""The rounding of the tables, and the rows that are laid out here."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from reports.csv_text import csv_text
from reports.geojson import plan_geojson
from reports.tables import decimals, floors_table, roadmap_table
from rules.plan.sums import PLAN_COLUMNS


def test_floors_have_a_row_for_each_outdoor_temperature_with_rounded_figures():
    def floor(number):
        base = np.array([10.126, 20.126]) + 100 * number
        names = "t_in_c", "t_out_c", "output_w", "t_room_c", "residual_w", "t_mixed_c", "pipe_w"
        return SimpleNamespace(floor=number, **{name: base + at for at, name in enumerate(names)})

    riser = SimpleNamespace(riser_id="r", count=6, floors=[floor(1), floor(2)])
    today = SimpleNamespace(risers=[riser], t_outdoor_c=[-20.0, -0.001], hours=[30.0, 900.0])
    assert csv_text(floors_table(SimpleNamespace(building_id="a", today=today))).splitlines() == [
        "a,r,1,-20.0,110.13,111.13,112.1,113.13,114.1,115.13,116.1,30.0,6",
        "a,r,1,0.0,120.13,121.13,122.1,123.13,124.1,125.13,126.1,900.0,6",
        "a,r,2,-20.0,210.13,211.13,212.1,213.13,214.1,215.13,216.1,30.0,6",
        "a,r,2,0.0,220.13,221.13,222.1,223.13,224.1,225.13,226.1,900.0,6",
    ]


def test_a_building_without_a_roadmap_has_no_stages():
    assert roadmap_table(SimpleNamespace(building_id="a", roadmap=None)).empty


@pytest.mark.parametrize(
    ("columns", "count"),
    [
        ("year_built thickness_mm new_bypasses cost own_cost heat_cost npv yearly_saving", 0),
        ("bill energy_cost programme_npv owners_npv extra_cost bill_saving saving_kwh", 0),
        ("degree_days output_w", 1),
        ("payback_years heat_kwh_m2", 2),
        ("u_after value threshold co2_t", 3),
        ("heat_price break_even_heat_price cv_rmse nmbe cost_per_kwh", 4),
        ("latitude longitude", 6),
    ],
)
def test_each_column_keeps_the_decimals_that_it_needs(columns, count):
    """Money and kWh are whole, a tariff can be per kWh, and a place is good to a decimetre."""
    assert {name: decimals(name) for name in columns.split()} == dict.fromkeys(
        columns.split(), count
    )


def test_the_map_file_has_a_point_for_each_building_with_a_place():
    places = {"latitude": [55.5, np.nan, 60.0], "longitude": [49.1, 49.2, 30.0]}
    funded = pd.DataFrame(dict.fromkeys(PLAN_COLUMNS, 1.5) | places | {"building": [2, 1, 0]})
    funded["payback_years"] = [np.inf, 1.0, 2.0]
    pieces = plan_geojson(funded, SimpleNamespace(outside=[True, False, False]))
    features = json.loads(b"".join(pieces))["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [[49.1, 55.5], [30, 60]]
    told = [feature["properties"] for feature in features]
    assert [(row["payback_years"], row["far_from_stock"]) for row in told] == [
        (None, False),
        (2.0, True),
    ]
