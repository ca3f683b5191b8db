"""What real registers do: uses, headings that change, captions, and addresses in parts."""

import pytest

from audit.climate.stations import find_station
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.buildings.risers import read_risers
from audit.reading.meters import read_meters


def causes(building):
    return [warning.cause for warning in building.warnings]


@pytest.mark.parametrize(
    "heading",
    [
        *("Назначение", "Тип объекта", "Вид объекта недвижимости", "Класс", "Категория здания"),
        *("Функціональне призначення", "Фактическое использование", "object_type", "building"),
    ],
)
def test_a_column_of_uses_is_read_in_any_wording(read, heading):
    items = read(f"{heading};floors;area_m2\nжилой дом;5;3000\nсклад;1;400\nжилой дом;9;7000")
    assert [bool(item.values.non_residential) for item in items] == [False, True, False]
    assert not any(item.warnings for item in items)


@pytest.mark.parametrize(
    "use",
    [
        *("МКД", "Жилой дом с нежилыми помещениями", "многоквартирный дом со встроенным магазином"),
        *("Общежитие", "Специализированный жилищный фонд", "житловий будинок", "тұрғын үй"),
        *("apartments", "yes", "панельный", "Хрущёвка", "1122.1", "административно-жилое"),
    ],
)
def test_homes(one, use):
    building = one(house_type=use)
    assert (building.values.non_residential, building.warnings) == (None, ())


@pytest.mark.parametrize(
    "use",
    [
        *("не жилое", "Гараж жилого дома", "ЦТП", "Дет. ясли и сады", "Дом культуры", "garages"),
        *(
            "Жилищно-эксплуатационная контора",
            "нежитлова будівля",
            "тұрғын емес",
            "Другое строение",
        ),
    ],
)
def test_other_uses(one, use):
    building = one(house_type=use)
    assert (building.values.non_residential, building.warnings) == (True, ())


@pytest.mark.parametrize(
    ("cells", "non_residential", "warned"),
    [
        ({"purpose": "голубятня"}, True, ["unknown_use"]),
        ({"purpose": "голубятня", "flats": 60}, None, ["unknown_use"]),
        ({"purpose": "7"}, None, ["unknown_use"]),
        ({"purpose": "голубятня", "Класс": "жилые"}, None, []),
        ({"purpose": "голубятня", "non_residential": "no"}, False, []),
        ({"purpose": "общежитие", "Класс": "нежилые"}, True, ["contradiction"]),
    ],
)
def test_a_doubtful_use_is_a_warning(one, cells, non_residential, warned):
    building = one(**cells)
    assert (building.values.non_residential, causes(building)) == (non_residential, warned)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Класс", "C"), ("Тип", "ИТП"), ("Тип ГВС", "ЦТП"), ("Использование подвала", "склад")],
)
def test_other_classes_and_kinds_are_no_use(one, heading, cell):
    building = one(**{heading: cell})
    assert (building.values.non_residential, building.warnings) == (None, ())


def test_each_row_is_read_by_the_headings_above_it(write, fallback):
    path = write(
        "Адрес;Этажность;Подъездов;Площадь\na 1;5;4;3000\n"
        "Адрес;Подъездов;Площадь, тыс. м2;Год постройки;Этажность\nb 1;2;9,5;скоро;16\n"
        "Адрес;Этажность;Подъездов;Площадь\n\nАдрес;Площадь;Этажность\nc 1;4000;9\n"
        "Адрес;Этажность;Подъездов;Площадь\nd 1;2;1;500"
    )
    inventory = Inventory(path, ReadOptions(fallback))
    items = list(inventory)
    assert [(b.row, b.values.floors, b.values.entrances, b.values.area_m2) for b in items] == [
        (2, 5, 4, 3000),
        (4, 16, 2, 9500),
        (8, 9, None, 4000),
        (10, 2, 1, 500),
    ]
    assert [(w.column, w.value) for b in items for w in b.warnings] == [("year_built", "скоро")]
    assert any("headings change above row 4" in note for note in inventory.notes)
    assert list(inventory) == items


def test_richer_headings_further_down_do_not_hide_the_first_rows(read):
    items = read("floors;area_m2\n5;3000\nflats;area_m2;floors\n140;7000;9")
    assert [item.values.floors for item in items] == [5, 9]


@pytest.mark.parametrize("first", ["Адрес;Год\na 1;1970", "Адрес;Год;Подъездов\na 1;1970;4"])
def test_a_house_under_poorer_first_headings_is_rejected_and_not_lost(read, first):
    poor, full = read(f"{first}\nАдрес;Год;Этажность;Площадь\nb 1;1970;5;3000")
    assert (poor.row, poor.building_id, poor.cause, full.values.floors) == (2, "a 1", "missing", 5)


def test_figures_in_a_title_are_no_row(read):
    (building,) = read("Адрес;Заречье\nДоговор;123\n\nАдрес;Этажность;Площадь\na 1;5;3000")
    assert building.row == 5


def test_headings_that_are_mostly_unknown_still_end_the_earlier_ones(read):
    _, second = read("Адрес;Этажность;Площадь\na 1;5;3000\nАдрес;Лифтов;Участок\nb 1;2;4000")
    assert (second.row, second.cause) == (4, "missing")


def test_headings_that_change_beyond_the_sample(read):
    items = read(
        "floors;entrances;area_m2\n" + "5;4;3000\n" * 1100 + "entrances;floors;area_m2\n2;9;4000"
    )
    assert (len(items), items[-1].values.floors) == (1101, 9)


@pytest.mark.parametrize(
    "header",
    [
        "Адрес;Количество;Площадь\n;этажей;общая\n;;м2\n1;2;3\n",
        ";Сведения о доме;\nАдрес;Этажность;Площадь\n",
    ],
)
def test_headings_of_several_rows_may_repeat_on_each_page(read, header):
    items = read(f"{header}a 1;5;3000\nb 1;нет данных;-\n{header}c 1;9;7000")
    assert [(item.building_id, isinstance(item, Building)) for item in items] == [
        ("a 1", True),
        ("b 1", False),
        ("c 1", True),
    ]


def test_rows_under_headings_that_cannot_be_followed_are_rejected(read):
    first, second = read("floors;area_m2\n5;3000\nfloors;area_m2;area_m2\n9;7000;6000")
    assert (first.values.floors, second.row, second.cause) == (5, 4, "changed_headings")


def test_risers_and_meters_follow_their_headings_too(write):
    risers = "id;riser;floor;sections\na;1;1;7\nid;riser;sections;floor\na;1;9;2"
    rows = read_risers(write(risers), ReadOptions()).by_building["a"]
    assert [(row.floor, row.sections) for row in rows] == [(1, 7), (2, 9)]
    meters = "id;month;heat, MWh\na;2023-01;90\nid;month;heat, Gcal\na;2023-02;80"
    found = read_meters(write(meters), ReadOptions())
    assert [(problem.row, problem.cause) for problem in found.problems] == [(4, "changed_headings")]


@pytest.mark.parametrize(
    "caption",
    [
        *("Заречный городской округ;;;", ";Ленинский район;;", "2.;Ленинский район;;", "2025 год"),
        *(
            "Панельные дома;;;",
            "-----",
            ";Ленинский район;;7000",
            "Раздел 2;Раздел 2;Раздел 2;Раздел 2",
        ),
    ],
)
def test_a_caption_is_listed_and_is_no_fault(read, fallback, caption):
    _, row, last = read(f"№;Адрес;Этажность;Площадь\n1;a 1;5;3000\n{caption}\n2;b 1;9;7000")
    assert (row.row, row.is_fault, last.climate) == (3, False, fallback)


@pytest.mark.parametrize(
    "row", ["2;Мира 5;;", ";Ленинский район, Мира 5;;", ";Мира;;", "2,b,9,7000"]
)
def test_a_building_without_figures_is_no_caption(read, row):
    assert read(f"№;Адрес;Этажность;Площадь\n1;a 1;5;3000\n{row}")[1].is_fault


@pytest.mark.parametrize("town", ["г. Омск", "МО «Город Омск»"])
def test_a_town_in_a_caption_gives_the_climate_up_to_the_next(read, fallback, town):
    items = read(f"address;floors;area_m2\n{town}\nМира 1;5;3000\nЗаречный район\nМира 2;5;3000")
    assert (items[1].climate, causes(items[1])) == (find_station("Омск"), ["other_city"])
    assert items[3].climate == fallback


@pytest.mark.parametrize(
    ("headings", "cells", "address"),
    [
        ("Улица;Дом;Номер корпуса;Номер строения", "Мира;4;2;3", "Мира, 4, 2, стр. 3"),
        ("Улица;Дом;Корпус;Строение", "Мира;4;;стр. 2", "Мира, 4, стр. 2"),
        ("Вулиця;Будинок;Літера", "Миру;4;Б", "Миру, 4, лит. Б"),
        ("Адрес;Корпус;Литера", "Мира, д. 2;2;А", "Мира, д. 2, 2, лит. А"),
        (
            "Адрес;Корпус;Литера",
            "Мира, д. 4, корп. 2, литера А;2;А",
            "Мира, д. 4, корп. 2, литера А",
        ),
        ("addr:city;addr:street;addr:housenumber", "Омск;Мира;4", "Омск, Мира, 4"),
        ("street;house_number;building", "Мира;4;", "Мира, 4"),
    ],
)
def test_address_parts(read, headings, cells, address):
    (building,) = read(f"{headings};floors;area_m2\n{cells};5;3000")
    assert building.building_id == address


@pytest.mark.parametrize("cell", ["5-12", "12/9", "5, 9, 12", "9,12", "от 9 до 12", "9–12 эт."])
def test_the_greatest_of_several_heights_is_taken(one, cell):
    building = one(floors=cell)
    assert (building.values.floors, causes(building)) == (12, ["several_heights"])


@pytest.mark.parametrize("cell", ["2,5", "2,50", "5+1", "5-", "1-464", "5-9 м"])
def test_other_pairs_of_numbers_are_no_heights(one, cell):
    assert one(floors=cell).column == "floors"


@pytest.mark.parametrize(
    ("areas", "area_m2", "premises_m2"),
    [
        ({"Площадь помещений МКД, всего": 2000}, 2300, 2000),
        ({"total_sq": 2400, "total_rooms_sq": 2000, "living_rooms_sq": 1500}, 2400, 2000),
        ({"flats_area_m2": 1800, "non_residential_area_m2": 200}, 2300, 2000),
        ({"area_m2": 2500, "flats_area_m2": 2000}, 2500, 2000),
        ({"total_area_m2": 3000}, 3000, None),
        ({"total_area_m2": 3200, "flats_area_m2": 2000}, 3200, None),
        ({"total_area_m2": 2800, "flats_area_m2": 2000, "flats": 70}, 2800, None),
        ({"total_area_m2": 3000, "premises_area_m2": 30000, "flats": 60}, 3000, None),
    ],
)
def test_premises_are_kept_where_they_are_credible(one, areas, area_m2, premises_m2):
    building = one(**{"area_m2": None, **areas})
    assert (building.values.area_m2, building.premises_m2) == (area_m2, premises_m2)


@pytest.mark.parametrize(
    "header",
    [
        "mkd_code;commission_year;number_floors_max;total_sq",
        "@id;start_date;building:levels;area",
        "Код;Салынған жылы;Қабат саны;Жалпы ауданы, м2",
    ],
)
def test_further_layouts(read, header):
    (building,) = read(f"{header}\n7;1971;9;6400")
    values = building.values
    assert (values.building_id, values.year_built, values.floors) == ("7", 1971, 9)
    assert values.area_m2 == 6400
