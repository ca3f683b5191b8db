"""An edit stays with its building when rows move, or is held back with a message."""

import pytest

from audit.config.edits_file import Edits, read_edits
from audit.config.settings_file import load_settings
from audit.reading.problems import DOUBTFUL_READING, LEFT_OUT
from audit.sources import Request, Sources
from tests.audit.web.support import Visitor, controls, words

SETTINGS = load_settings()
HEADINGS = "address,floors,area_m2,note\n"
LOW, TALL, OTHER = "Mira 1,5,3500,", "Mira 1,9,7000,", "Mira 2,2,600,"
LOW_ROW, TALL_ROW, OTHER_ROW = ",5,3500,", ",9,7000,", ",2,600,"
WALL = {"wall_u": "0.3"}


@pytest.fixture
def opened(write):
    def opened(rows, edits=None, headings=HEADINGS, **files):
        path = write(headings + "\n".join(rows))
        return Sources(Request(path, "Kazan", config=SETTINGS, edits=edits or Edits(), **files))

    return opened


def finder_of(sources):
    originals = sources.inventory.keep_originals()
    list(sources)
    return sources.inventory.row_finder((name, rows[-1]) for name, rows in originals.items())


def outcome(sources):
    """The places of the edited buildings among the rows, and the causes of the faults."""
    edited = [at for at, case in enumerate(sources) if case.building.values.wall_u]
    return edited, [problem.cause for problem in sources.faults()]


@pytest.mark.parametrize(
    ("before", "name", "after", "edited"),
    [
        ([LOW, TALL], "Mira 1", [LOW, TALL], 0),
        ([LOW, TALL], "Mira 1", [TALL, LOW], 1),
        ([LOW, TALL], "Mira 1 (row 3)", [TALL, LOW], 0),
        ([LOW, TALL], "Mira 1 (row 3)", [OTHER, LOW, TALL], 2),
        ([LOW, TALL], "Mira 1 (row 3)", [TALL], 0),
        ([LOW], "Mira 1", [TALL, LOW], 1),
        ([LOW, OTHER], "Mira 1", [OTHER, "Mira 1,5,3600,"], 1),
        ([LOW_ROW, TALL_ROW], "row-3", [OTHER_ROW, LOW_ROW, TALL_ROW], 2),
        ([LOW_ROW, LOW_ROW], "row-3", [OTHER_ROW, LOW_ROW, LOW_ROW], 2),
        ([LOW_ROW, LOW_ROW], "row-2", [OTHER_ROW, LOW_ROW, LOW_ROW], 1),
        ([LOW, TALL], "Mira 1", [TALL], None),
        ([LOW, TALL], "Mira 1", ["Mira 1,5,3600,", TALL], None),
        ([LOW_ROW], "row-2", [TALL_ROW], None),
        ([LOW_ROW, TALL_ROW], "row-2", [LOW_ROW, LOW_ROW, TALL_ROW], None),
    ],
)
def test_an_edit_follows_its_row_or_is_held_back(opened, write, before, name, after, edited):
    edits = Edits().with_cells(name, WALL, finder_of(opened(before)))
    stored = write(edits.text(), name="edits.toml")
    expected = ([], [LEFT_OUT]) if edited is None else ([edited], [])
    assert outcome(opened(after, stored)) == expected


@pytest.mark.parametrize(
    ("rows", "name", "expected"),
    [
        ([OTHER, LOW], "Mira 1", ([1], [])),
        ([OTHER, LOW_ROW], "row-3", ([1], [])),
        ([LOW, TALL], "Mira 1", ([], [LEFT_OUT])),
        ([LOW, TALL], "Mira 1 (row 3)", ([], [LEFT_OUT])),
        ([LOW_ROW, TALL_ROW], "row-2", ([], [LEFT_OUT])),
        ([LOW], "Mira 1 (row 3)", ([], ["unknown_building"])),
    ],
)
def test_an_edit_with_a_name_alone_needs_a_name_that_cannot_move(opened, rows, name, expected):
    assert outcome(opened(rows, Edits(changed={name: WALL}))) == expected


def test_an_own_id_needs_nothing_more(opened):
    headings, rows = "building_id,floors,area_m2\n", ["row-9,5,3500", ",9,7000", ",2,600"]
    edits = Edits().with_cells("row-9", WALL, finder_of(opened(rows, headings=headings)))
    assert edits == Edits(changed={"row-9": WALL})
    assert outcome(opened(rows[::-1], edits, headings)) == ([2], [])


def test_the_advice_of_the_message_applies_the_edit(opened, write):
    text = '[changed."Mira 1"]\nwall_u = 0.3\n'
    sources = opened([TALL, LOW], write(text, name="edits.toml"))
    assert 'floors = 5 under [rows."Mira 1".cells]' in sources.faults()[0].reason
    stored = write(text + '[rows."Mira 1".cells]\nfloors = 5', name="edits.toml")
    assert outcome(opened([TALL, LOW], stored)) == ([1], [])


def test_two_edits_of_one_row_are_not_merged(opened):
    changed = {"Mira 1": WALL, "Mira 1 (row 3)": {"wall_u": "0.9"}}
    edits = Edits(changed=changed, rows={name: {"cells": {"floors": 5}} for name in changed})
    sources = opened([LOW, TALL], edits)
    assert [case.building.values.wall_u for case in sources] == [0.3, None]
    assert "for the same row" in sources.faults()[0].reason


def test_a_new_edit_does_not_take_the_place_of_one_that_has_moved(opened):
    edits = Edits().with_cells("Mira 1", WALL, finder_of(opened([LOW, TALL])))
    finder = finder_of(opened([TALL, LOW]))
    edits = edits.with_cells("Mira 1", {"wall_u": "0.9"}, finder)
    assert edits.cells_by_building(finder) == {"Mira 1": {"wall_u": "0.9"}, "Mira 1 (row 3)": WALL}
    assert [case.building.values.wall_u for case in opened([LOW, TALL], edits)] == [0.3, 0.9]
    assert (
        edits.with_cells("Mira 1", {}, finder).with_cells("Mira 1 (row 3)", {}, finder) == Edits()
    )


def test_a_held_edit_is_kept_until_it_is_entered_again(opened):
    edits, finder = Edits(changed={"Mira 1": WALL}), finder_of(opened([LOW, TALL]))
    edits = edits.with_cells("Mira 1", {"roof_u": "0.2"}, finder)
    assert list(edits.held_back(finder)) == ["Mira 1"]
    edits = edits.with_cells("Mira 1", {"roof_u": "0.2"} | WALL, finder)
    assert (edits.held_back(finder), list(edits.changed)) == ({}, ["Mira 1"])


def test_risers_of_a_shared_address_are_in_doubt(opened, write):
    risers = write("address,riser,floor,sections\nMira 1,a,1,7", name="risers.csv")
    assert outcome(opened([LOW, TALL], risers=risers)) == ([], [DOUBTFUL_READING])
    assert outcome(opened([LOW, OTHER], risers=risers)) == ([], [])


def test_the_page_shows_an_edit_on_its_building_after_a_swap(tmp_path):
    def save(*rows):
        text = "address,floors,area_m2,city\n" + "".join(f"{row}Kazan\n" for row in rows)
        (tmp_path / "buildings.csv").write_text(text)

    save(LOW, TALL)
    (tmp_path / "edits.toml").write_text('[changed."Mira 1"]\nwall_u = "0.3"')
    visitor = Visitor(tmp_path)
    page = visitor.get("building?id=Mira 1")
    assert controls(page)["wall_u"] == "" and "is NOT applied" in words(page)
    visitor.post("building?id=Mira 1", WALL, page)
    assert read_edits(tmp_path / "edits.toml").rows["Mira 1"].cells["floors"] == "5"
    save(OTHER, TALL, LOW)
    assert controls(visitor.get("building?id=Mira 1"))["wall_u"] == ""
    page = visitor.get("building?id=Mira 1 (row 4)")
    assert controls(page)["wall_u"] == "0.3" and "is NOT applied" not in words(page)
