import pytest
from hypothesis import given
from hypothesis import strategies as st

from audit.reading.cells.numerals import NumberFormat
from audit.reading.cells.words import BadCellError


def causes(building):
    return {warning.column: warning.cause for warning in building.warnings}


@pytest.mark.parametrize(
    "cell",
    [
        "3520,5",
        "3 520,5",
        "3\xa0520.5",
        "3\u202f520,50",
        "3,520.5",
        "3.520,5",
        "3'520.5",
        "3.5205E+3",
        "3520,5 м²",
    ],
)
def test_numbers(one, cell):
    assert one(area_m2=cell).values.area_m2 == 3520.5


@given(st.integers(-(10**10), 10**10), st.sampled_from([",.", ".,", " ,", "\xa0."]))
def test_a_formatted_number_reads_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.-", marks + "−"))
    assert NumberFormat()(text) == hundredths / 100


@pytest.mark.parametrize(
    "cell",
    ["5-9", "5/9", "5 9", "1_000", "12 34", "1.2.3", "inf", "1e999", "5%", "ок. 5", "2023-05-05"],
)
def test_what_is_not_one_number_is_refused(cell):
    with pytest.raises(BadCellError):
        NumberFormat("area")(cell)


@pytest.mark.parametrize(
    ("table", "area_m2"),
    [
        ('floors,area_m2\n5,"3,250"', 3250),
        ('floors,area_m2\n5,"30,250"\n5,"3,250.5"', 30250),
        ("floors;area_m2\n1;130,250", 130.25),
        ("floors,area_m2\n1,130.250", 130.25),
        ("floors;area_m2;wall_u\n5;3.250;0,9", 3250),
    ],
)
def test_three_digits_after_a_mark_go_by_the_evidence(read, table, area_m2):
    assert read(table)[0].values.area_m2 == area_m2


def test_without_evidence_they_are_not_guessed(read):
    assert read('floors,area_m2\n5,"30,250"')[0].cause == "ambiguous_number"


@pytest.mark.parametrize(
    "cell",
    [
        "",
        " ",
        "Не заполнено",
        "Незаполнено",
        "нет данных",
        "немає даних",
        "-",
        "—",
        "#VALUE!",
        "#Н/Д",
        "n/a",
        "0",
    ],
)
def test_missing_is_missing(one, cell):
    building = one(year_built=cell, flats=cell, wall_area_m2=cell, series=cell)
    assert building.values.model_dump(exclude_none=True).keys() == {
        "building_id",
        "floors",
        "area_m2",
    }
    assert building.warnings == ()
    assert (one(area_m2=cell).column, one(area_m2=cell).cause) == ("area_m2", "missing")


def test_zero_is_kept_where_it_can_be_meant(one):
    assert one(roof_area_m2=0).values.roof_area_m2 == 0
    assert one(solar_gains_kwh_m2=0).values.solar_gains_kwh_m2 == 0
    assert one(**{"Площадь кровли": 0}).values.roof_area_m2 is None


@pytest.mark.parametrize("cell", ["1965", "1965.0", "1965 г.", "1 965", "31.12.1965", "1965-12-31"])
def test_years(one, cell):
    assert one(year_built=cell).values.year_built == 1965


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("year_built", "2099", "implausible"),
        ("year_built", "65", "out_of_range"),
        ("year_built", "1965-1967", "not_a_number"),
        ("year_built", "19655", "not_a_number"),
        ("flats", "2500", "implausible"),
        ("entrances", "2,5", "not_a_number"),
        ("ceiling_height_m", "270", "out_of_range"),
        ("wall_u", "-1", "out_of_range"),
        ("floor_area_m2", "3000", "implausible"),
        ("connection_diameter_mm", "18", "out_of_range"),
        ("system", "не однотрубная", "unknown_value"),
        ("wall_material", "солома", "unknown_value"),
        ("riser_diameter_mm", "40", "out_of_range"),
        ("address", "x" * 2001, "too_long"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_optional_cell_is_a_warning_and_an_estimate(one, column, cell, cause):
    building = one(**{column: cell})
    assert getattr(building.values, column) is None
    assert causes(building) == {column: cause}
    assert building.warnings[0].value[:50] == cell[:50]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"floors": 2006}, "floors"),
        ({"floors": "5,5"}, "floors"),
        ({"floors": -5}, "floors"),
        ({"area_m2": 1}, "area_m2"),
        ({"area_m2": -3000}, "area_m2"),
        ({"area_m2": 60}, "area_m2"),
    ],
)
def test_a_bad_required_cell_rejects_the_row(one, cells, column):
    problem = one(**cells)
    assert (problem.row, problem.column, problem.value) == (2, column, str(cells[column]))


def test_a_slender_tower_is_not_implausible(one):
    assert one(floors=26, area_m2=1100, floor_area_m2=450).warnings == ()


def test_values_that_contradict_each_other_are_both_estimated(one):
    building = one(t_supply_design_c=70, t_return_design_c=90)
    assert building.values.t_supply_design_c is building.values.t_return_design_c is None
    assert set(causes(building).values()) == {"contradiction"}
    assert causes(one(coolant="вода", coolant_freeze_c=-30)) == {
        "coolant_freeze_c": "contradiction"
    }


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        ("system", "One-Pipe", "one_pipe"),
        ("system", "однотрубная без байпаса", "one_pipe_no_bypass"),
        ("system", "двотрубна", "two_pipe"),
        ("feed", "Верхняя разводка", "top"),
        ("control", "none", "none"),
        ("control", "нет", "none"),
        ("control", "-", None),
        ("control", "weather + TRV", "weather_trv"),
        ("radiator", "МС-140", "cast_iron"),
        ("radiator", "MS-140", "cast_iron"),
        ("radiator", "чавунні", "cast_iron"),
        ("radiator", "steel_panel_12", "steel_panel_12"),
        ("coolant", "Пропиленгликоль", "propylene_glycol"),
        ("attic", "тёплый", "warm"),
        ("balanced", "Так", True),
        ("balanced", "нет", False),
        ("flow_share", "35%", pytest.approx(0.35)),
        ("wall_material", "Крупнопанельные", "panel"),
        ("wall_material", "цегла", "brick"),
        ("wall_material", "шлакоблок", "block"),
        ("wall_material", "Монолитно-кирпичные", "monolith"),
        ("wall_material", "рубленные из бревен", "wood"),
        ("wall_material", "кирпич с утеплением", "insulated"),
        ("wall_material", "кирпич без утепления", "brick"),
        ("wall_material", "кирпич, дерево", None),
    ],
)
def test_words(one, column, cell, value):
    building = one(**{column: cell})
    assert (getattr(building.values, column), building.warnings) == (value, ())


def test_users_may_add_emitters(read):
    (building,) = read("floors,area_m2,radiator\n5,3000,Rifar 500", emitters=["rifar_500"])
    assert building.values.radiator == "rifar_500"


@pytest.mark.parametrize(
    ("spellings", "series", "material"),
    [
        (["I-511", "1-511", "1 - 511", "серия І-511"], "1-511", "brick"),
        (["II-18", "11-18", "П-18", "ii 18"], "II-18", "block"),
        (["П-44Т", "п44т", "П-44T"], "П-44Т", "panel"),
        (["1-4470"], "1-4470", None),
        (["Дом блокированной застройки"], "Дом блокированной застройки", None),
    ],
)
def test_series_selects_the_material(one, spellings, series, material):
    for building in (one(series=spelling) for spelling in spellings):
        assert (building.values.series, building.values.wall_material) == (series, material)
        assert building.material_from_series == (material is not None)


def test_a_stated_material_outranks_the_series(one):
    building = one(series="1-511", wall_material="panel")
    assert (building.values.wall_material, building.material_from_series) == ("panel", False)
