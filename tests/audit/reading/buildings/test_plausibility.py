"""Each limit on values that must fit together, on both of its sides."""

from datetime import date

import pytest

from audit.reading.buildings.plausibility import impossible_size, misfits


@pytest.mark.parametrize(
    ("floors", "possible_m2", "impossible_m2"), [(2, 30, 29), (3, 60, 59), (2, 60_000, 60_001)]
)
def test_the_size_of_a_floor(floors, possible_m2, impossible_m2):
    assert impossible_size(floors, possible_m2) is None
    assert (
        f"{impossible_m2 / floors:,.1f} m² a floor" in impossible_size(floors, impossible_m2).reason
    )


@pytest.mark.parametrize(
    ("column", "fitting", "misfit", "told"),
    [
        ("year_built", date.today().year, date.today().year + 1, "future"),
        ("flats", 375, 376, "8.0 m² a flat"),
        ("flats", 3, 2, "1,500.0 m² a flat"),
        ("entrances", 50, 51, "11.8 m² a floor"),
        ("wall_area_m2", 150, 149, "3000 m²"),
        ("wall_area_m2", 18_000, 18_001, "3000 m²"),
        ("window_area_m2", 3000, 3001, "3000 m²"),
        ("roof_area_m2", 7500, 7501, "3000 m²"),
        ("floor_area_m2", 2400, 2401, "about 600 m²"),
    ],
)
def test_a_value_must_fit_five_floors_of_600_square_metres(column, fitting, misfit, told):
    block = {"floors": 5, "area_m2": 3000}
    assert dict(misfits(block | {column: fitting})) == {}
    assert told in dict(misfits(block | {column: misfit}))[column].reason


@pytest.mark.parametrize(
    ("floors", "floor_m2", "fits"), [(2, 600, True), (2, 601, False), (3, 241, False)]
)
def test_a_low_house_may_have_a_large_lowest_floor(floors, floor_m2, fits):
    found = dict(misfits({"floors": floors, "area_m2": 300, "floor_area_m2": floor_m2}))
    assert (not found) == fits


@pytest.mark.parametrize(
    ("coolant", "freeze_c", "fits"),
    [("water", 0, True), ("water", -5, False), ("meg", -5, True), ("meg", 0, False)],
)
def test_only_water_freezes_at_zero(coolant, freeze_c, fits):
    values = {"floors": 5, "area_m2": 3000, "coolant": coolant, "coolant_freeze_c": freeze_c}
    assert (not dict(misfits(values))) == fits


@pytest.mark.parametrize(
    ("floors", "area_m2", "is_refused"),
    [(2, 1050, True), (2, 950, True), (2, 1051, False), (2, 949, False), (1, 1000, False)],
)
def test_the_area_of_an_outline_is_not_that_of_several_floors(one, floors, area_m2, is_refused):
    item = one(floors=floors, area_m2=None, area=area_m2, footprint_m2=1000)
    assert ("outline on the map (1,000 m²)" in getattr(item, "reason", "")) == is_refused
