"""The fields of a building's form, and the columns that the first screen offers to correct."""

import pytest

from audit.config.edits_file import Edits
from audit.config.settings_file import load_settings
from audit.reading.tables.columns import KINDS, catalogue
from audit.reading.understanding import Understanding
from audit.web.fields import EDITABLE, city_names, field_of, grouped_fields
from audit.web.headings import columns_of
from audit.web.words import COLUMNS
from reports.language import language

SETTINGS, ENGLISH = load_settings(), language("en")


@pytest.mark.parametrize(
    ("name", "unit", "limits", "is_number"),
    [
        ("floors", "", "1 … 100", True),
        ("wall_u", "W/(m²·K)", "0.03 … 6", True),
        ("address", "", "", False),
    ],
)
def test_a_field_has_its_columns_unit_and_limits(name, unit, limits, is_number):
    field = field_of(name, SETTINGS, ENGLISH)
    assert (field.unit, field.limits, field.is_number) == (unit, limits, is_number)
    assert field.choices == {}


def test_the_tariff_is_in_the_currency_and_unit_of_the_settings():
    assert field_of("heat_price", load_settings(None, "ru"), ENGLISH).unit == "₽/Gcal"


def test_choices_are_offered_where_a_column_has_them():
    assert list(field_of("condemned", SETTINGS, ENGLISH).choices) == ["yes", "no"]
    materials = field_of("wall_material", SETTINGS, ENGLISH).choices
    assert {"panel", "brick"} <= materials.keys()
    assert "unknown" not in materials


def test_each_field_is_in_one_group():
    groups = grouped_fields(SETTINGS, ENGLISH)
    group_of = {field.name: title for title, fields in groups.items() for field in fields}
    assert sum(map(len, groups.values())) == len(group_of) == len(EDITABLE) - 1
    assert [group_of[name] for name in ("floors", "city", "wall_u", "system")] == [
        "The building",
        "Climate",
        "Walls, windows, roof and floor",
        "Heating system",
    ]


def test_cities_are_in_the_readers_alphabet():
    assert "Kazan" in city_names(ENGLISH)
    assert "Казань" in city_names(language("ru"))


def test_columns_come_with_their_first_two_different_cells(tmp_path):
    rows = ["floors,area_m2,year_built,remark", f"5,3000,,{'x' * 50}", "5,4000,1970,", "9,5000,,"]
    (file := tmp_path / "a.csv").write_text("\n".join(rows))

    def shown(edits, understanding=None):
        columns = columns_of(file, "buildings", edits, understanding)
        return [(column.heading, column.name, column.examples) for column in columns]

    assert shown(Edits(ignored=["year_built"])) == [
        ("floors", "floors", ["5", "9"]),
        ("area_m2", "area_m2", ["3000", "4000"]),
        ("year_built", "", ["1970"]),
        ("remark", "", ["x" * 39 + "…"]),
    ]
    as_read = Understanding(read=(("remark", "area_m2 (×0.0929)"),))
    assert [name for _, name, _ in shown(Edits(), as_read)] == ["", "", "", "area_m2"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_column_has_a_name_for_people(kind):
    assert catalogue(kind).columns.keys() - COLUMNS.keys() == set()
