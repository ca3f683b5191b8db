import pickle
import tracemalloc
from dataclasses import replace

import openpyxl
import pytest

from audit.climate.stations import find_station
from audit.errors import InputError
from audit.reading.buildings.inventory import Inventory, ReadOptions
from audit.reading.buildings.references import unmatched_ids
from audit.reading.buildings.tally import Tally


def test_ids_stay_text(read):
    items = read('building_id,floors,area_m2\n00123,5,3000\nNA,5,3000\n1e5,5,3000\n="007",5,3000')
    assert [item.building_id for item in items] == ["00123", "NA", "1e5", "007"]


def test_a_duplicate_id_names_both_rows(read):
    first, _, second = read("building_id,floors,area_m2\na,5,3000\nb,5,3000\na,9,7000")
    assert (first.values.floors, second.cause) == (5, "duplicate_id")
    assert "rows 2 and 4" in second.reason


def test_the_address_or_the_row_serves_as_id(read):
    items = read("address,floors,area_m2\nМира 1,5,3000\nМира 1,9,7000\n,5,3000")
    assert [item.building_id for item in items] == ["Мира 1", "Мира 1 (row 3)", "row-4"]
    assert [warning.cause for warning in items[1].warnings] == ["duplicate_address"]


@pytest.mark.parametrize("heading", ["Улица", "Адрес"])
def test_an_address_in_parts_is_put_together(read, heading):
    (building,) = read(f"{heading};Дом;Корпус;Этажность;Площадь\n8 Марта;5;2;5;3000")
    assert building.building_id == "8 Марта, 5, 2"


@pytest.mark.parametrize("label", ["Итого:", "ВСЕГО по району", "Разом", "Усього", "Total", ""])
def test_a_row_of_totals_is_reported_and_is_no_fault(read, label):
    *_, total = read(f"address;floors;area_m2\na;5;3000\nb;9;7000\n{label};14;10000")
    assert (total.cause, total.is_fault) == ("total_row", False)


def test_a_name_that_begins_like_a_total_is_a_building(read):
    items = read("address;floors;area_m2\nСумская 5;5;3000\nTotal Street 1;5;3000")
    assert [item.values.floors for item in items] == [5, 5]


@pytest.mark.parametrize(
    ("areas", "area_m2", "basis", "doubted"),
    [
        ({"area_m2": 3100, "total_area_m2": 4000}, 3100, "heated", False),
        ({"total_area_m2": 3000}, 3000, "total", False),
        ({"flats_area_m2": 2000}, 2300, "flats", False),
        ({"flats_area_m2": 1800, "non_residential_area_m2": 200}, 2300, "flats", False),
        ({"total_area_m2": 2000, "flats_area_m2": 2000}, 2300, "flats", False),
        ({"total_area_m2": 2400, "flats_area_m2": 2000}, 2400, "total", False),
        # A basement is a sixth level under five floors.
        ({"total_area_m2": 2820, "flats_area_m2": 2000}, 2350, "flats", False),
        ({"total_area_m2": 2800, "flats_area_m2": 2000, "flats": 70}, 2800, "total", False),
        ({"total_area_m2": 3200, "flats_area_m2": 2000}, 3200, "total", False),
        ({"total_area_m2": 3000, "flats_area_m2": 30000, "flats": 60}, 3000, "total", True),
        ({"total_area_m2": 300, "flats_area_m2": 3000, "flats": 60}, 3450, "flats", True),
        ({"total_area_m2": 30000, "flats_area_m2": 3000}, 3450, "flats", True),
    ],
)
def test_heated_area(one, areas, area_m2, basis, doubted):
    building = one(**{"area_m2": None, **areas})
    assert (building.values.area_m2, building.area_basis) == (area_m2, basis)
    assert [warning.cause for warning in building.warnings] == ["areas_disagree"] * doubted


def test_the_notes_name_the_area_column_and_the_factor(write, fallback):
    path = write("Этажность;Площадь квартир\n5;2000")
    inventory = Inventory(path, ReadOptions(fallback, flats_to_heated_area=1.2))
    assert '1.2 times "Площадь квартир"' in inventory.notes[0]
    assert next(iter(inventory)).values.area_m2 == 2400


def test_condemned_and_non_residential_houses_are_kept_and_flagged(one):
    assert one(**{"Состояние дома": "Аварийный"}).values.condemned
    assert not one(**{"Состояние дома": "не аварийный"}).values.condemned
    assert one(**{"Тип дома": "Нежилое здание"}).values.non_residential
    assert one(non_residential_area_m2=3000).values.non_residential


def test_three_given_figures_outrank_the_city(one):
    climate = one(city="Уфа", t_design_c=-20, heating_days=180, t_season_mean_c=0).climate
    assert (climate.source, climate.t_design_c, climate.heating_days) == ("given", -20, 180)


def test_the_city_outranks_the_address_which_outranks_a_fallback_station(read, fallback):
    table = (
        "city;address;floors;area_m2\nУфа;г. Омск, ул. Мира, 1;5;3000\n;г. Омск, ул. Мира, 2;5;3000"
    )
    by_city, by_address = read(table)
    assert (by_city.climate, by_address.climate) == (find_station("Уфа"), find_station("Омск"))
    assert [warning.cause for warning in by_address.warnings] == ["other_city"]
    assert read(table, climate=None)[1].climate == find_station("Омск")
    weather_file = replace(fallback, source="weather_file")
    assert read(table, climate=weather_file)[1].climate == weather_file


def test_a_city_merged_over_rows_holds_for_each(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["city", "floors", "area_m2"], ["Уфа", 5, 3000], [None, 9, 4000]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "merged.xlsx")
    assert [item.climate for item in read(tmp_path / "merged.xlsx")] == [find_station("Уфа")] * 2


@pytest.mark.parametrize("name", ["../x", "Х", "X."])
def test_an_id_of_one_letter_is_not_missing(one, name):
    assert one(building_id=name).building_id == name


def test_some_given_figures_override_the_stations(one, fallback):
    climate = one(heating_days=200).climate
    assert (climate.heating_days, climate.t_design_c) == (200, fallback.t_design_c)
    assert climate.frost_days is None


def test_a_figure_that_contradicts_the_station_is_dropped(one, fallback):
    building = one(t_design_c=-2)
    assert (building.climate, building.values.t_design_c) == (fallback, None)
    assert building.warnings[0].cause == "contradiction"


@pytest.mark.parametrize(
    ("city", "hint"), [("Масква", "Москва"), ("Березово", "2 climate stations")]
)
def test_a_doubtful_city_is_a_question(read, fallback, city, hint):
    table = f"city,floors,area_m2\n{city},5,3000"
    assert hint in read(table, climate=None)[0].reason
    (building,) = read(table)
    assert building.climate == fallback
    assert hint in building.warnings[0].reason


def test_a_namesake_in_another_province_does_not_get_the_station(one, fallback):
    assert one(city="Благовещенск", province="Амурская").climate == find_station("Благовещенск")
    assert one(city="Благовещенск", province="Башкортостан").climate == fallback
    assert one(city="Москва", province="г. Москва").climate == find_station("Москва")


def test_a_file_with_no_way_to_a_climate_is_refused(read):
    with pytest.raises(InputError, match="--city"):
        read("floors,area_m2\n5,3000", climate=None)


def test_buildings_survive_pickling(one):
    building = one(year_built="soon", series="II-18")
    assert pickle.loads(pickle.dumps(building)) == building


def test_memory_does_not_follow_the_size_of_the_file(write, fallback):
    rows = "".join(f"{at},5,3000,{'x' * 2000}\n" for at in range(5000))
    path = write("building_id,floors,area_m2,remark\n" + rows)
    inventory = Inventory(path, ReadOptions(fallback))
    tracemalloc.start()
    count = sum(1 for _ in inventory)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == inventory.row_estimate == 5000
    assert peak_bytes < path.stat().st_size / 5


@pytest.mark.parametrize(("t_design_c", "is_taken"), [(-6, True), (-5.9, False)])
def test_the_design_day_is_a_kelvin_colder_than_the_season(one, t_design_c, is_taken):
    assert (one(t_design_c=t_design_c).climate.t_design_c == t_design_c) == is_taken


def test_own_figures_end_the_estimates_that_they_replace(read, fallback):
    station = replace(fallback, t_design_estimated=True, season_estimated=True)

    def estimated(headings, cells):
        (building,) = read(f"floors,area_m2,{headings}\n5,3000,{cells}", climate=station)
        columns = ("t_design_c", "heating_days")
        return [*map(building.climate.is_estimated, columns), building.climate.frost_days]

    assert estimated("t_design_c", "-35") == [False, True, 150]
    assert estimated("heating_days", "200") == [True, True, None]
    assert estimated("heating_days,t_season_mean_c", "200,-4") == [True, False, None]


def test_the_least_floors_serve_only_where_the_greatest_are_blank(one):
    assert one(floors="", floors_min=3).values.floors == 3
    assert one(floors=5, floors_min=3).values.floors == 5
    assert one(floors="many", floors_min=3).column == "floors"
    assert one(floors="", floors_min="few").column == "floors_min"


def test_the_tally_counts_each_kind_of_row(read):
    tally = Tally()
    rows = ["a,5,3000,II-49,yes", "b,5,3000,,", *(f"{at},{at}x,3000,," for at in (1, 1, 2, 3, 4))]
    for item in read("\n".join(["id,floors,area_m2,series,condemned", *rows, "Total,,,,"])):
        tally.add(item)
    assert (tally.ids, tally.total_rows, tally.materials_from_series) == ({"a", "b"}, 1, 1)
    assert (tally.given["floors"], tally.given["series"], tally.given["year_built"]) == (2, 1, 0)
    assert (tally.flagged, tally.area_bases) == ({"condemned": 1}, {"heated": 2})
    assert (tally.climates, tally.rejections.counts.total()) == ({"Fallback": 2}, 5)
    (examples,) = tally.rejections.examples.values()
    assert [problem.value for problem in examples] == ["1x", "2x", "3x"]


def test_an_unknown_id_is_told_once_with_its_likely_cause():
    ids = ["house-1", "hause-2", "hause-2", "x", "gone"]
    problems = unmatched_ids("meters.csv", ids, {"house-1", "house-2"}, {"gone": 7})
    assert [problem.reason for problem in problems] == [
        'no accepted building has this ID; did you mean "house-2"?',
        "no accepted building has this ID",
        "gone was rejected in row 7, so its rows go unused",
    ]


def test_the_warning_names_what_overruled_the_city(read):
    rows = "г. Омск\nМира 1;5;3000\nг. Уфа, ул. Мира, 2;5;3000"
    _, by_caption, by_address = read(f"address;floors;area_m2\n{rows}")
    assert by_caption.warnings[0].reason.startswith("the caption above names Омск")
    assert by_address.warnings[0].reason.startswith("the address is in Уфа")
    assert read(f"address;floors;area_m2\n{rows}", climate=find_station("Омск"))[1].warnings == ()


def test_a_geocoders_stand_in_is_no_position(one):
    assert one(latitude=55.76, longitude=37.64).values.latitude is None
    assert one(latitude=55.76, longitude=37.65).values.latitude == 55.76
