"""Each rule of the manual's table of heated areas, on both sides of its threshold."""

import pytest

from audit.reading.buildings.area import area_notes, heated_area


def area_of(**values):
    names = {"total": "total_area_m2", "of_flats": "flats_area_m2", "premises": "premises_area_m2"}
    return heated_area({names.get(name, name): value for name, value in values.items()}, 1.15)


@pytest.mark.parametrize(
    ("floors", "total_m2", "heated_m2"),
    [
        # Just the premises: the stairs are added. Then 1.15 falls by 2 for each 1 of the total.
        (5, 950, 1150),
        (5, 1000, 1150),
        (5, 1020, 1110),
        # The least: 0.6 of the usual 15 % in a walk-up, and all of it with lifts.
        (5, 1060, 1090),
        (6, 1060, 1150),
        (5, 1100, 1100),
        (5, 1250, 1250),
        # Above 1.25 it falls by 2 for each 1, until it meets the total less one floor of six.
        (5, 1270, 1210),
        (5, 1380, 1150),
        (2, 1400, 1090),
        (9, 1440, 1250),
        (5, 1450, 1208.33),
        # The "flats" are living rooms.
        (5, 1451, 1451),
        (5, 3000, 3000),
    ],
)
def test_a_total_beside_a_thousand_square_metres_of_flats(floors, total_m2, heated_m2):
    area = area_of(floors=floors, total=total_m2, of_flats=1000)
    assert (area.area_m2, area.doubt) == (heated_m2, None)


@pytest.mark.parametrize(
    ("values", "heated_m2", "premises_m2"),
    [
        # 28 flats have 35.7 m² each, and 27 have 37.
        ({"total": 1380, "of_flats": 1000, "flats": 28}, 1380, None),
        ({"total": 1380, "of_flats": 1000, "flats": 27}, 1150, 1000),
        ({"total": 1200, "of_flats": 1000, "flats": 28}, 1200, 1000),
        ({"total": 1020, "of_flats": 1000, "flats": 28}, 1110, 1000),
        # A column of premises is never the living rooms: 1,560 less a sixth is over the limit.
        ({"total": 1560, "premises": 1000}, 1250, 1000),
        ({"total": 1200, "premises": 1000}, 1200, 1000),
        # Basement shops that the total leaves out.
        ({"total": 1100, "of_flats": 1000, "non_residential_area_m2": 300}, 1265, 1300),
        ({"of_flats": 1000, "non_residential_area_m2": -300}, 1150, 1000),
        ({"of_flats": 1000, "premises": 950}, 1092.5, 950),
        ({"of_flats": 1000, "premises": 949}, 1150, 1000),
        ({"area_m2": 950, "of_flats": 1000}, 950, 1000),
        ({"area_m2": 1450, "of_flats": 1000}, 1450, 1000),
        ({"area_m2": 1451, "of_flats": 1000}, 1451, None),
        ({"area_m2": 1000, "of_flats": 1000, "non_residential_area_m2": 100}, 1000, None),
    ],
)
def test_the_premises(values, heated_m2, premises_m2):
    area = area_of(floors=5, **values)
    assert (area.area_m2, area.premises_m2, area.doubt) == (heated_m2, premises_m2, None)


@pytest.mark.parametrize(
    ("values", "heated_m2", "told"),
    [
        ({"area_m2": 949}, 949, "(1000 m²) are larger than the house"),
        ({"total": 949}, 949, "larger than the house (949 m²); the total is used"),
        ({"total": 3001}, 3001, "under a third of the house (3001 m²); the total is used"),
        # A flat has 20 to 150 m², and a floor has 50 to 3,000.
        ({"total": 3001, "flats": 20}, 1150, "the flats' area is used"),
        ({"total": 3001, "flats": 21}, 3001, "the total is used"),
        ({"total": 399, "flats": 20}, 1150, "the flats' area is used"),
        ({"total": 400, "flats": 20}, 400, "the total is used"),
        ({"total": 399, "flats": 51}, 399, "the total is used"),
        ({"total": 3001, "flats": 6}, 3001, "the total is used"),
        ({"total": 249}, 1150, "the flats' area is used"),
        ({"total": 250}, 250, "the total is used"),
        ({"total": 15001}, 1150, "the flats' area is used"),
        ({"total": 15000}, 15000, "the total is used"),
    ],
)
def test_areas_that_contradict_each_other(values, heated_m2, told):
    area = area_of(floors=5, of_flats=1000, **values)
    assert area.area_m2 == heated_m2 and told in area.doubt


def test_the_notes_give_the_limits_and_the_columns():
    columns = ("area_m2", "total_area_m2", "flats_area_m2", "non_residential_area_m2")
    headings = dict(zip((*columns, "premises_area_m2"), "HTFNP", strict=True))
    first, second = area_notes(headings, 1.2)
    assert first == 'The heated area is column "H", as it stands.'
    assert second.startswith('Where that is blank, the heated area is the total area "T"')
    assert 'between 1.12 and 1.3 times the premises ("P", or else "F" plus "N")' in second
    assert area_notes({"total_area_m2": "T"}, 1.2) == [
        'The heated area is taken to equal the total area, column "T".'
    ]


@pytest.mark.parametrize("heading", ["area_m2", "Общая площадь", "Площадь квартир"])
@pytest.mark.parametrize(("cell", "cause"), [("", "missing"), ("-5", "out_of_range")])
def test_a_row_without_an_area_is_rejected_under_the_area(read, heading, cell, cause):
    (problem,) = read(f"address;floors;{heading}\nМира 1;5;{cell}")
    assert (problem.column, problem.cause, problem.value) == ("area_m2", cause, cell)
