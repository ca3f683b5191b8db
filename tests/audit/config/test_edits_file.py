import tomllib
from pathlib import Path

import pandas as pd
import pytest

from audit.config.edits_file import Edits, read_edits
from audit.config.settings_file import load_settings
from audit.errors import InputError
from audit.sources import Request, Sources


def test_an_option_of_the_call_goes_first():
    edits, stock = Edits(city="Omsk", prices="ru"), Path("stock.csv")
    assert edits.options_under(Request(stock)) == {"city": "Omsk", "prices": "ru"}
    assert edits.options_under(Request(stock, prices="ua")) == {"city": "Omsk"}
    assert edits.options_under(Request(stock, weather=Path("a.epw"))) == {"prices": "ru"}


def test_a_heading_has_one_meaning_and_the_edits_give_it():
    settings = load_settings({"columns": {"floors": "A", "flats": "B", "area_m2": "C"}})
    columns = Edits(columns={"entrances": "B", "area_m2": "D"}).over(settings).columns
    assert columns == {"floors": "A", "entrances": "B", "area_m2": "D"}


def test_numbers_and_flags_are_read_as_typed_cells():
    edits = Edits(changed={"7": {"floors": 9, "wall_u": 0.3, "balanced": True, "condemned": False}})
    assert edits.changed["7"] == {
        "floors": "9",
        "wall_u": "0.3",
        "balanced": "yes",
        "condemned": "no",
    }


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('[changed." "]\nfloors = 5', "ID is blank"),
        ('[changed.a]\nbuilding_id = "b"', "no column to edit"),
        ("[rows.a.cells]\nflors = 5", "did you mean floors"),
        ("[rows.a]\nfloors = 5", "rows.a.cells: is missing"),
    ],
)
def test_a_fault_is_named(tmp_path, text, told):
    (tmp_path / "edits.toml").write_text(text)
    with pytest.raises(InputError, match=told):
        read_edits(tmp_path / "edits.toml")


def test_a_file_of_added_buildings_goes_by_its_own_name(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text('city = "Omsk"\n[added.a]\nfloors = 5\n[added.b]\nfloors = 5\narea_m2 = 3000')
    sources = Sources(Request(path))
    rejected, case = sources
    assert (rejected.file, rejected.column, case.building.building_id) == (
        "ours.toml",
        "area_m2",
        "b",
    )
    assert sources.inventory.row_estimate == 2


@pytest.fixture(scope="module")
def finder():
    """Of a building with an ID, and of one that goes by its address."""
    rows = {"building_id": ["a", None], "address": ["Mira 1", "Mira 2"]}
    stock = pd.DataFrame(rows).assign(floors=5, area_m2=3000, city="Omsk")
    inventory = Sources(Request(stock, edits=Edits())).inventory
    originals = inventory.keep_originals()
    list(inventory)
    return inventory.row_finder((name, records[-1]) for name, records in originals.items())


def test_new_cells_replace_a_buildings_earlier_ones_and_no_others(finder):
    edits = Edits().with_cells("a", {"floors": "9"}, finder)
    edits = edits.with_cells("Mira 2", {"flats": "60"}, finder)
    edits = edits.with_cells("a", {"wall_u": "1"}, finder)
    assert edits.cells_by_building(finder) == {"a": {"wall_u": "1"}, "Mira 2": {"flats": "60"}}
    assert (list(edits.rows), edits.held_back(finder)) == (["Mira 2"], {})
    assert edits.with_cells("Mira 2", {}, finder) == Edits(changed={"a": {"wall_u": "1"}})


def test_the_cells_of_an_added_building_stay_among_the_added(finder):
    edits = Edits(added={"new": {"floors": "5", "flats": "9"}}, changed={"new": {"floors": "7"}})
    assert edits.cells_by_name() == {"new": {"floors": "7", "flats": "9"}}
    assert edits.with_cells("new", {"floors": "2"}, finder) == Edits(added={"new": {"floors": "2"}})


def test_an_edit_that_is_held_back_is_kept_until_it_is_entered_again(finder):
    held = Edits(changed={"Mira 2": {"flats": "60"}}, rows={"Mira 2": {"cells": {"floors": 9}}})
    assert (list(held.held_back(finder)), held.cells_by_building(finder)) == (["Mira 2"], {})
    other = held.with_cells("Mira 2", {"wall_u": "1"}, finder)
    assert other.changed == {"Mira 2": {"flats": "60"}, "Mira 2 (2)": {"wall_u": "1"}}
    assert other.cells_by_building(finder) == {"Mira 2": {"wall_u": "1"}}
    again = held.with_cells("Mira 2", {"flats": "60"}, finder)
    assert (again.changed, again.held_back(finder)) == (held.changed, {})


def test_only_what_was_chosen_is_written():
    edits = Edits(city="Omsk").with_page(include=["a"])
    assert tomllib.loads(edits.text()) == {"city": "Omsk", "page": {"include": ["a"]}}
    assert not edits.page.prices_follow_country
