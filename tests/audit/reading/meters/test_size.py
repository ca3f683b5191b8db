"""The winter's load that is held against a building's area."""

import pytest

from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions
from tests.audit.reading.meters.readings import checks_of, daily, monthly


@pytest.fixture
def sized(read, write):
    """A day's 24 kWh is 1 W/m² in building a, and half of that in b."""
    buildings = read("id;floors;area_m2\na;3;1000\nb;3;2000\nc;0;0")
    return lambda text: read_meters(write(text, name="m.csv"), ReadOptions(), buildings)


def test_the_load_is_the_median_of_the_days_with_heating(sized):
    found = sized(daily("heat_kwh", [24 * 90, 0, 24 * 41, 0, 24 * 10]))
    assert (checks_of(found), found.problems) == ([(True, "the winter's heat is 41.0 W/m²")], [])


@pytest.mark.parametrize(
    ("month", "is_winter"),
    [("2023-10", False), ("2023-11", True), ("2024-03", True), ("2024-04", False)],
)
def test_winter_is_november_to_march(sized, month, is_winter):
    assert len(checks_of(sized(monthly("heat_mwh", [30], month)))) == is_winter


def test_hot_water_is_no_part_of_the_load(sized):
    found = sized(daily("Отопление, кВт ч;ГВС, кВт ч", [f"{24 * 40};{24 * 15}"] * 2))
    assert checks_of(found) == [(True, "the winter's heat is 40.0 W/m²")]


def test_of_several_buildings_the_range_is_told_and_the_misfit_named(sized):
    found = sized(daily("heat_kwh", [24 * 40] * 2) + daily("", [24 * 4] * 2, building="b"))
    assert checks_of(found) == [(False, "the winter's heat is 2.0 to 40.0 W/m²")]
    (problem,) = found.problems
    assert problem.building_id == "b" and "outside 3 to 250 W/m²" in problem.reason


def test_a_rejected_building_has_no_size(sized):
    assert checks_of(sized(daily("heat_kwh", [900] * 2, building="c"))) == []
