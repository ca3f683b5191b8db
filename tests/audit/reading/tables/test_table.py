"""The rows that a table is said to have, and the numbers by which they are named."""

import pytest

from audit.errors import InputError
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions

HEADINGS = "id;floors;area_m2"


@pytest.fixture
def opened(write, fallback):
    return lambda *lines: Inventory(write("\n".join(lines)), ReadOptions(fallback))


def test_rows_are_numbered_as_a_spreadsheet_shows_them(opened):
    inventory = opened("Перечень домов", "", HEADINGS, "1;2;3", "a;5;3000", "", "b;5;3000", ";5;90")
    assert inventory.understanding.header_rows == (3, 3)
    assert [(item.row, item.building_id) for item in inventory] == [
        (5, "a"),
        (7, "b"),
        (8, "row-8"),
    ]


@pytest.mark.parametrize("ending", [[], [""]])
def test_the_estimate_of_rows_leaves_out_the_title_and_the_headings(opened, ending):
    assert opened("Перечень домов", HEADINGS, "a;5;3000", "b;5;3000", *ending).row_estimate == 2


def test_headings_in_two_rows_are_both_named(opened):
    inventory = opened("Перечень домов", "id;floors;Общая площадь", ";;кв. м", "a;5;3000")
    assert inventory.understanding.header_rows == (2, 3)


def test_a_plain_file_has_only_the_note_on_its_area(opened):
    told = opened("area_m2;Лифты;floors;;id", "3000;0;5;;a").understanding
    assert told.format == "text in utf-8, separated by semicolons"
    assert [name for _, name in told.read] == ["area_m2", "floors", "building_id"]
    assert (told.ignored, told.register, len(told.notes)) == (("Лифты",), None, 1)


@pytest.mark.parametrize(("count", "ending"), [(8, "g, h);"), (9, "g, h, …);")])
def test_unusable_headings_are_quoted_up_to_the_eighth(opened, count, ending):
    with pytest.raises(InputError) as error:
        opened("", ";".join("abcdefghi"[:count]), ";".join("7" * count))
    assert f"headings in row 2 (a, b, c, d, e, f, {ending}" in str(error.value)


def test_twin_columns_are_counted_from_one(opened):
    with pytest.raises(InputError, match=r'columns 2 \("floors"\) and 4 \("floors"\)'):
        opened(f"{HEADINGS};floors", "a;5;3000;9")
    assert len(opened(f"{HEADINGS};floors", "a;5;3000;5", "b;5;3000;").notes) == 1


def test_a_change_of_headings_is_placed_by_its_rows(opened):
    inventory = opened("Перечень", HEADINGS, "a;5;3000", "id;area_m2;floors", "b;2000;4")
    assert "change above row 5" in inventory.notes[1] and "of row 2 are" in inventory.notes[1]
    assert [(item.row, item.values.floors) for item in inventory] == [(3, 5), (5, 4)]


def test_a_row_of_another_width_is_doubted_or_refused_with_both_counts(opened):
    rows = "a;5;3000;60", "b;5;3000", "c;5;3000;5;60", "d;5;3000;60", "e;5;3000;60"
    sound, short, long, *_ = opened(f"{HEADINGS};flats", *rows)
    assert sound.warnings == ()
    assert short.warnings[0].reason.startswith("the row has 3 cells under 4 headings")
    assert long.reason.startswith("the row has 5 cells under 4 headings")


def test_rows_that_all_end_in_a_separator_are_sound(opened):
    assert [item.warnings for item in opened(HEADINGS, "a;5;3000;", "b;5;3000;")] == [(), ()]


def test_a_repeated_id_names_both_rows(opened):
    first, _, again = opened(HEADINGS, "a;5;3000", "b;5;3000", "a;9;7000")
    assert isinstance(first, Building) and again.row == 4
    assert again.reason == "duplicate ID in rows 2 and 4; row 2 is kept"
