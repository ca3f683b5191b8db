"""Condemned houses and institutions, as registers tell them."""

import pytest

from audit.reading.problems import DOUBTFUL_READING


def causes(building):
    return [warning.cause for warning in building.warnings]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("alarm_reason", "Пожар"),
        ("Основание признания дома аварийным", "Заключение № 12"),
        ("alarm_document_date", "01.02.2020"),
        ("Дата признания МКД аварийным", "2020"),
        ("planned_demolition_date", "2027-12-31"),
        ("Планируемая дата окончания переселения", "IV кв. 2026"),
        ("Дата знесення", "01.09.2027"),
        ("further_use", "Снос"),
        ("Стадия жизненного цикла", "Выведенный из эксплуатации"),
        ("stage", "Снесён"),
        ("Состояние здания", "непригоден для проживания"),
        ("Состояние здания", "не пригоден для проживания"),
        ("Состояние дома", "признан аварийным и подлежащим сносу"),
        ("Стан будівлі", "аварійний"),
        ("building:condition", "ruinous"),
        ("Подлежит сносу", "да"),
        ("Аварийность", "Аварийный"),
        ("Признан аварийным", "12.03.2019"),
    ],
)
def test_a_condemned_house(one, heading, cell):
    building = one(**{heading: cell})
    assert (building.values.condemned, building.warnings) == (True, ())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("alarm_reason", cell) for cell in ("Не заполнено", "не признан", "0", "false")),
        *(("Дата сноса", cell) for cell in ("01.01.1970", "0000-00-00", "не планируется", "-")),
        *(("stage", cell) for cell in ("Эксплуатируемый", "Строящийся", "in use")),
        *(
            ("Состояние дома", cell)
            for cell in (
                *("Исправный", "ветхий", "аварийным не признан", "аварийность отсутствует"),
                *("не подлежит сносу", "Требует капитального ремонта", "неудовлетворительное"),
            )
        ),
        ("Аварийность", "Исправный"),
        ("Признан аварийным", "30.12.1899"),
    ],
)
def test_a_sound_house(one, heading, cell):
    building = one(**{heading: cell})
    assert (bool(building.values.condemned), building.warnings) == (False, ())


@pytest.mark.parametrize(
    ("cells", "condemned", "warned"),
    [
        ({"condition": "категория III"}, None, ["unknown_value"]),
        ({"condemned": "может быть"}, None, ["unknown_value"]),
        ({"condition": "категория III", "condemned": "no"}, False, []),
        ({"further_use": "Реконструкция", "alarm_reason": "износ"}, True, []),
        ({"demolition_date": "2027", "condemned": "no"}, True, ["contradiction"]),
        ({"demolition_date": "2027", "condemned": "yes"}, True, []),
    ],
)
def test_a_state_in_doubt_is_a_warning(one, cells, condemned, warned):
    building = one(**cells)
    assert (building.values.condemned, causes(building)) == (condemned, warned)


@pytest.mark.parametrize(
    ("title", "heading", "is_told"),
    [
        ("Реестр аварийных домов", "Лифты", True),
        ("Реестр домов", "Отметка комиссии о сносе дома", True),
        ("Реестр аварийных домов", "Аварийность", False),
        ("Перечень домов, за исключением признанных аварийными", "Лифты", False),
        ("Реестр домов", "Телефон аварийной службы", False),
    ],
)
def test_a_file_that_speaks_of_condemned_houses_must_tell_them(read, title, heading, is_told):
    _, *problems = read(f"{title}\nАдрес;Этажность;Площадь;{heading}\nМира 1;5;3000;да")
    assert [problem.cause for problem in problems] == [DOUBTFUL_READING] * is_told


@pytest.mark.parametrize(
    ("cells", "non_residential"),
    [
        ({"Тип учреждения / Тип строения": "Отдельно стоящее здание"}, True),
        ({"Наименование учреждения": "МБОУ СОШ № 5"}, True),
        ({"Назва закладу": "Ліцей № 2"}, True),
        ({"Тип строения": "Встроенные помещения"}, True),
        ({"Тип учреждения": "Общежитие"}, None),
        ({"Учреждение": "Университет", "Тип дома": "общежитие"}, None),
        ({"Учреждение": "Университет", "flats": 60}, None),
        ({"non_residential_area_m2": 2850}, True),
        ({"non_residential_area_m2": 2849}, None),
        ({"non_residential_area_m2": 2850, "flats": 4}, None),
    ],
)
def test_an_institution_is_no_home_unless_people_live_there(one, cells, non_residential):
    building = one(**cells)
    assert (building.values.non_residential, building.warnings) == (non_residential, ())


@pytest.mark.parametrize(
    "heading",
    [
        *("Год ввода здания в эксплуатацию", "Дата ввода объекта в эксплуатацию", "Год сдачи дома"),
        *("Рік введення будівлі в експлуатацію", "Рік побудови будівлі", "Completion year"),
    ],
)
def test_headings_of_the_year(one, heading):
    assert one(**{heading: 1936}).values.year_built == 1936


@pytest.mark.parametrize(
    ("cell", "material", "warned"),
    [
        ("утепленный", "insulated", []),
        ("Утепление с защитным штукатурным слоем", "insulated", []),
        ("не утеплен", "brick", []),
        ("без утепления", "brick", []),
        ("сайдинг", "brick", ["unknown_value"]),
    ],
)
def test_a_note_on_the_facade(one, cell, material, warned):
    building = one(wall_material="brick", facade_insulation=cell)
    assert (building.values.wall_material, causes(building)) == (material, warned)
