import pytest
from pytest import approx

from tests.estimated import described

PREMISES_M2 = 3500 / 1.15


@pytest.mark.parametrize(
    ("cells", "name", "expected"),
    [
        ({}, "residents", PREMISES_M2 / 21.8),
        ({"area_m2": 20}, "residents", 1),
        ({"residents": 200}, "tap_m3_day", 11),
        ({"floors": 2}, "hot_water", "individual"),
        ({"floors": 3}, "hot_water", "central"),
        ({"heat_source": "individual"}, "hot_water", "individual"),
        ({"flats": 100}, "circulation_w", 17_000),
        ({"flats": 100, "hot_water": "substation"}, "circulation_w", 0.85 * 17_000),
        ({"flats": 100, "year_built": 2012}, "circulation_w", 0.65 * 17_000),
        ({}, "lighting_kwh", 5 * PREMISES_M2),
        ({"led_lighting": True}, "lighting_kwh", 1.5 * PREMISES_M2),
        ({"year_built": 2012}, "lighting_kwh", 1.5 * PREMISES_M2),
        ({"year_built": 2012, "led_lighting": False}, "lighting_kwh", 5 * PREMISES_M2),
        ({"floors": 5}, "lifts_kwh", 0),
        ({"floors": 6}, "lifts_kwh", 3 * PREMISES_M2),
        ({}, "other_kwh", 2 * PREMISES_M2),
    ],
)
def test_hot_water_and_common_electricity_are_as_the_manual_says(cells, name, expected):
    assert getattr(described(**cells), name).item() == approx(expected)
