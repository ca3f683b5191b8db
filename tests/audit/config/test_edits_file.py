from pathlib import Path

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
