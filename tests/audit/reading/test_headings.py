import pytest

from audit.errors import InputError
from audit.reading.buildings.inventory import Inventory, ReadOptions
from audit.reading.tables.columns import KINDS, catalogue
from audit.reading.tables.row_models import BuildingRow, RiserRow


@pytest.mark.parametrize(
    "header",
    [
        "YEAR_BUILT; Floors ;areaM2",
        "Year built;Number of storeys;Floor area (m²)",
        "Год постройки, г.;Кол-во этажей, шт.;Общая площадь дома, кв. м",
        "РІК ПОБУДОВИ;Кількість поверхів;Опалювана площа, м2",
        'Год постройки;Этaжность;"Площадь\nобщая"',
        "Реестр домов на 01.01.2024\n\nГод;Этажность;Площадь",
        "Сведения о доме;;\nГод постройки;Этажность;Площадь дома",
        "Год постройки;Количество;Площадь, м2\n;этажей;общая",
        "Год постройки;Этажность;Общая площадь\n;;м2",
        "year_built;floors;area_m2\n-;-;m2",
        "Год постройки;Этажность;Площадь\nyear_built;floors;area_m2",
        "Год постройки;Этажность;Площадь\n1;2;3",
    ],
)
def test_headings_as_people_write_them(read, header):
    (building,) = read(f"{header}\n1965;5;3000")
    values = building.values
    assert (values.year_built, values.floors, values.area_m2) == (1965, 5, 3000)


@pytest.mark.parametrize(
    ("header", "cell", "area_m2"),
    [
        ("Этажность;Площадь, тыс. м²", "3,5", 3500),
        ("Этажность;Площадь\n;тыс. кв. м", "3,5", 3500),
        (";Площади, тыс. м2\nЭтажность;Общая площадь", "3,5", 3500),
        ("floors;Area (sq ft)", "10000", 10000 * 0.3048**2),
    ],
)
def test_a_unit_in_the_heading_is_applied(read, header, cell, area_m2):
    assert read(f"{header}\n5;{cell}")[0].values.area_m2 == pytest.approx(area_m2)


@pytest.mark.parametrize(
    "table",
    [
        "Этажность;Площадь, м2;\n;застройки;общая\n5;700;3000",
        "Этажность;Подвал;Дом\n;Площадь;Площадь\n5;700;3000",
        "Этажность;Площадь подвала;Площадь\n5;700;3000",
    ],
)
def test_another_things_area_is_not_the_buildings(read, table):
    assert read(table)[0].values.area_m2 == 3000


def test_an_area_of_unknown_kind_under_a_group_heading_is_not_taken(read):
    with pytest.raises(InputError, match="no column for area_m2"):
        read("Этажность;Площадь;\n;застройки;участка\n5;700;3000")


def test_a_first_row_without_numbers_is_still_a_row(read):
    first, _ = read("id;floors;area_m2\na;-;нет данных\nb;5;3000")
    assert (first.row, first.building_id, first.cause) == (2, "a", "missing")


@pytest.mark.parametrize(
    ("header", "hint"),
    [("flors;area_m2", '"flors" floors'), ("floors;Площадь, га", '"Площадь, га" total_area_m2')],
)
def test_a_required_column_is_asked_for_with_a_hint(read, header, hint):
    with pytest.raises(InputError, match=f"did you mean.*{hint}"):
        read(f"{header}\n5;3000")


def test_a_misspelt_optional_column_is_noted(write, fallback):
    inventory = Inventory(write("floors,area_m2,year_biult\n5,3000,1965"), ReadOptions(fallback))
    assert 'Column "year_biult" is ignored; did you mean year_built?' in inventory.notes


def test_twin_columns_must_agree(read):
    assert read("floors,area_m2,area_m2\n5,3000,3000")[0].values.area_m2 == 3000
    with pytest.raises(InputError, match="both mean area_m2"):
        read("floors,area_m2,area_m2\n5,3000,2000")


def test_the_settings_name_any_heading_and_outrank_ours(read):
    columns = {"floors": "Korruseid", "area_m2": "S, тыс. м2"}
    (building,) = read("korruseid;area_m2;S, тыс. м2\n5;999;3,2", columns=columns)
    assert (building.values.floors, building.values.area_m2) == (5, 3200)


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"flors": "x"}, "did you mean floors"), ({"flats": "Kortereid"}, 'did you mean "Korterid"')],
)
def test_mistakes_in_the_settings_are_named(read, columns, message):
    with pytest.raises(InputError, match=message):
        read("floors,area_m2,Korterid\n5,3000,60", columns=columns)


REGISTERS = {
    "Reforma ZhKH, 2016": (
        "HOUSE_ID,ADDRESS,YEAR,SERIE,AVAR,LEVELS_MAX,LEVELS_MIN,DOORS,ROOM_COUNT,ROOM_COUNT_LIVE,"
        "AREA,AREA_LIVE,AREA_NONLIVE,AREA_LAND\n"
        "77,Мира 1,1965,кирпичный,Да,5,4,4,62,60,3000.00,2500.00,Незаполнено,900"
    ),
    "Reforma ZhKH, 2014": (
        "HOUSE_ID,ADDRESS,AREA,AREA_LIVE,AREA_NONLIVE,YEAR,STATUS,WALL_MAT,LEVELS,DOORS,"
        "AREA_LIVE_TOTAL,AREA_NONLIVE2,APTS,ROOF_AREA_TOT\n"
        '77,Мира 1,3000,225,225,1965,аварийный,"Каменные, кирпичные",5,4,2500,0.00,60,900'
    ),
    "Reforma ZhKH, official export": (
        "id;region_id;formalname_city;formalname_street;house_number;building;address;built_year;"
        "exploitation_start_year;project_type;is_alarm;floor_count_max;floor_count_min;"
        "entrance_count;living_quarters_count;area_total;area_residential;area_land;wall_material;"
        "heating_type;ventilation_type\n"
        "77;9;Уфа;Мира;1;2;Мира 1;;1965;нет;Да;5;4;4;60;3000,00;2500,00;900;Кирпич;"
        "Центральное;Приточно-вытяжная вентиляция"
    ),
    "dom.mingkh.ru": (
        ";;;;;;Основные сведения;;;;;Фундамент;Фасад\n"
        "№;URL;Адрес;Год постройки;Количество этажей;Материал несущих стен;Дом признан аварийным;"
        "Количество квартир;Количество подъездов;Площадь многоквартирного дома, кв.м;"
        "Площадь жилых помещений м2;Площадь отмостки;Тип наружных стен\n"
        "1;x;Мира 1;1965;5;Стены кирпичные;Да;60;4;3000;2500;100;"
    ),
}


@pytest.mark.parametrize("register", REGISTERS)
def test_register_layouts(write, fallback, register):
    inventory = Inventory(write(REGISTERS[register]), ReadOptions(fallback))
    (building,) = inventory
    expected = {
        "address": "Мира 1",
        "year_built": 1965,
        "floors": 5,
        "entrances": 4,
        "flats": 60,
        "area_m2": 3000,
        "wall_material": "brick",
        "condemned": True,
        "roof_area_m2": None,
        "ventilation": None,
    }
    assert building.values.model_dump(include=set(expected)) == expected
    assert building.building_id == ("Мира 1" if "mingkh" in register else "77")
    assert (inventory.understanding.register, building.warnings) == (register, ())


@pytest.mark.parametrize(("kind", "model"), [("buildings", BuildingRow), ("risers", RiserRow)])
def test_every_field_has_a_column(kind, model):
    assert model.model_fields.keys() <= catalogue(kind).columns.keys()


@pytest.mark.parametrize("kind", KINDS)
def test_every_column_answers_to_its_own_name(kind):
    for name in catalogue(kind).columns:
        assert catalogue(kind).meaning(name.upper()).column.name == name
