import pytest

from audit.reading.buildings.edited import Amendments, EditedInventory
from audit.reading.buildings.inventory import Inventory, ReadOptions

FIGURES = (
    "t_network_design_c",
    "t_supply_design_c",
    "t_return_design_c",
    "t_network_kink_c",
    "t_network_cutoff_c",
)


def figures(building):
    return tuple(getattr(building.values, name) for name in FIGURES)


def warned(building):
    return {(problem.column, problem.cause) for problem in building.warnings}


@pytest.mark.parametrize(
    "headings",
    [
        "Heat node;Network supply temperature, °C;Kink temperature;Cut-off temperature",
        "Тип теплового узла;Расчетная температура сетевой воды;Точка излома;Срезка, °С",
        "Схема присоединения;Температура подачи теплосети;Нижняя срезка;Верхняя срезка",
        "Тип теплового пункту;Розрахункова температура мережевої води;Точка зламу;Зрізка графіка",
    ],
)
def test_headings_in_three_languages(read, headings):
    (building,) = read(f"floors;area_m2;{headings}\n5;3000;elevator;130;65;115")
    assert building.values.heat_node == "elevator"
    assert figures(building) == (130, None, None, 65, 115)


NODES = {
    "elevator": [
        "Элеватор", "элеваторный узел", "Водоструйный", "елеваторний вузол", "jet pump",
        "Зависимая, элеваторная", "ИТП с элеватором", "элеватор от ЦТП",
    ],
    "substation": [
        "ИТП", "ІТП", "АИТП", "АУУ", "Автоматизированный узел управления", "ИТП без элеватора",
        "Індивідуальний тепловий пункт", "individual heating substation",
    ],
    "direct": [
        "Безэлеваторное", "без элеватора", "непосредственное присоединение", "безпосереднє",
    ],
    None: [
        "ЦТП", "ЦТП/ИТП", "без ИТП", "ИТП отсутствует", "элеватор или ИТП", "зависимая", "нет",
        "элеватор демонтирован", "планируется ИТП", "Центральный тепловой пункт",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("node", "words"), [(n, w) for n, all_ in NODES.items() for w in all_])
def test_words_for_the_node(one, node, words):
    building = one(heat_node=words)
    assert (building.values.heat_node, building.warnings) == (node, ())


@pytest.mark.parametrize(
    ("column", "words", "own", "node"),
    [
        ("heat_source", "Центральное (ИТП)", None, "substation"),
        ("heat_source", "Индивидуальный тепловой пункт (ИТП)", None, "substation"),
        ("heat_source", "ІТП", None, "substation"),
        ("heat_source", "Центральное (элеватор)", None, "elevator"),
        ("heat_source", "Центральное", "district", None),
        ("heat_source", "ЦТП", "district", None),
        ("heat_source", "Автономная котельная (крышная, встроенно-пристроенная)", None, None),
        ("heat_source", "Автономная котельная, ИТП", None, None),
        ("heat_source", "Индивидуальное", "individual", None),
        ("control", "элеватор", "none", "elevator"),
        ("control", "Элеваторный узел", "none", "elevator"),
        ("control", "АУУ", None, "substation"),
        ("control", "нет", "none", None),
        ("hot_water", "Закрытая с приготовлением горячей воды на ИТП", "substation", None),
        ("substation", "ИТП-12", "ИТП-12", None),
    ],
)
def test_another_column_may_name_the_node_and_keeps_its_meaning(one, column, words, own, node):
    building = one(**{column: words})
    assert (getattr(building.values, column), building.values.heat_node) == (own, node)
    assert not building.warnings


@pytest.mark.parametrize(
    ("cells", "node"),
    [
        ({"CONSTR_FEAT": "дом оснащен ИТП"}, "substation"),
        ({"CONSTR_FEAT": "дом не оснащен ИТП"}, None),
        ({"Elevators": 2, "Elevator": "yes"}, None),
        ({"ИТП": "ИТП 4"}, None),
        ({"heat_node": "direct", "heat_source": "ИТП"}, "direct"),
        ({"heat_node": "-", "heat_source": "ИТП"}, "substation"),
        ({"heat_node": "elevatr", "heat_source": "ИТП"}, None),
        ({"control": "элеватор", "heat_source": "ИТП"}, None),
    ],
)
def test_which_column_settles_the_node(one, cells, node):
    assert one(**cells).values.heat_node == node


@pytest.mark.parametrize(
    ("cells", "unread", "node"),
    [({}, [], "substation"), ({"heat_node": ""}, [], None), ({}, ["Теплоснабжение"], None)],
)
def test_edits_can_take_back_a_node_from_another_column(write, fallback, cells, unread, node):
    path, options = write("id;floors;area_m2;Теплоснабжение\na;5;3000;ИТП"), ReadOptions(fallback)
    amendments = Amendments(Inventory(path, options).understanding, {"a": cells}, [], unread)
    (building,) = EditedInventory(path, options, amendments)
    assert building.values.heat_node == node


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("150/70", (150, None, 70, None, None)),
        ("150-70 °C", (150, None, 70, None, None)),
        ("150°С – 70°С", (150, None, 70, None, None)),
        ("115/60", (115, None, 60, None, None)),
        ("130", (130, None, None, None, None)),
        ("150/105/70", (150, 105, 70, None, None)),
        ("150/70/95", (150, 95, 70, None, None)),
        ("130/70 со срезкой 115", (130, None, 70, None, 115)),
        ("150/70 (зі зрізкою на 120 °С)", (150, None, 70, None, 120)),
        ("150/70 cut off at 130, kink 65", (150, None, 70, 65, 130)),
        ("150/70 с изломом 70", (150, None, 70, 70, None)),
        ("95/70 со срезкой 65", (95, None, 70, 65, None)),
        ("нет данных", (None,) * 5),
    ],
)
def test_a_schedule_in_one_cell(one, cell, expected):
    building = one(**{"Температурный график, °С": cell})
    assert (figures(building), building.warnings) == (expected, ())


@pytest.mark.parametrize(
    "cell",
    ["70/150", "1500/70", "250/70", "150/70, 95/70", "150/70 до 2020", "срезка 115", "обычный"],
)
def test_a_schedule_that_is_not_understood_gives_only_a_warning(one, cell):
    building = one(network_schedule=cell)
    assert figures(building) == (None,) * 5
    assert [(p.column, p.value) for p in building.warnings] == [("network_schedule", cell)]


@pytest.mark.parametrize(
    ("cells", "expected", "warnings"),
    [
        ({"temperature_schedule": "95/70"}, (None, 95, 70), 1),
        ({"temperature_schedule": "95/70", "heat_node": "elevator"}, (None, 95, 70), 0),
        ({"temperature_schedule": "95/70", "heat_node": "direct"}, (95, 95, 70), 0),
        ({"temperature_schedule": "105/70", "network_schedule": "150/70"}, (150, 105, 70), 0),
        ({"График тепловой сети": "95/70"}, (95, None, 70), 0),
    ],
)
def test_a_cool_schedule_is_the_networks_only_where_the_row_says_so(one, cells, expected, warnings):
    building = one(**cells)
    assert (figures(building)[:3], len(building.warnings)) == (expected, warnings)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"t_network_design_c": 130}, (130, None, 70)),
        ({"t_return_design_c": 60}, (150, None, 60)),
        ({"t_supply_design_c": 70}, (150, 70, None)),
    ],
)
def test_a_figures_own_column_overrules_the_schedule_with_a_warning(one, cells, expected):
    building = one(network_schedule="150/70", **cells)
    assert figures(building)[:3] == expected
    assert warned(building) == {("network_schedule", "overruled")}


@pytest.mark.parametrize(
    "cells",
    [
        {"t_network_kink_c": 80, "t_network_cutoff_c": 80},
        {"t_network_kink_c": 75, "t_network_design_c": 70},
        {"t_network_design_c": 94, "t_supply_design_c": 95},
        {"t_network_design_c": 70, "t_return_design_c": 70},
    ],
)
def test_temperatures_out_of_order_are_both_estimated(one, cells):
    building = one(**cells)
    assert figures(building) == (None,) * 5
    assert warned(building) == {(name, "contradiction") for name in cells}


def test_a_network_may_equal_the_risers_and_lie_below_its_cutoff(one):
    building = one(t_network_design_c=95, t_supply_design_c=95, t_network_cutoff_c=130)
    assert (figures(building), building.warnings) == ((95, 95, None, None, 130), ())
