"""How the files of a verification are joined, and which of their problems are told."""

from types import SimpleNamespace

import pytest

from audit.errors import InputError, OptionError
from audit.reading.problems import TOTAL_ROW, Problem
from audit.verification.inputs import MeterRequest, MeterSources, _nothing_read
from tests.audit.meters.made_up import corrections, readings
from tests.made_up_meters import days, meters, months, works
from tests.support import blocks

READINGS = meters(*(months(days(name, years=1)) for name in "012"))
SUMMER = "2021-07-01", "2021-08-31"


def test_corrections_need_an_inventory():
    MeterRequest(READINGS, buildings=blocks({}), local=corrections())
    with pytest.raises(OptionError, match="needs --buildings"):
        MeterRequest(READINGS, local=corrections())


def test_sound_meters_alone_have_no_works_and_no_problems():
    sources = MeterSources(MeterRequest(READINGS))
    sources.consult_model()
    assert (sources.works, sources.works_file, sources.problems) == ([], "", [])
    assert list(sources.sites) == ["0", "1", "2"]


def test_only_the_inventorys_rows_that_have_a_meter_are_spoken_of_and_each_once():
    # Block 1 is rejected, 2 is not listed, and the last two have no meter.
    stock = blocks(
        {"year_built": "old"},
        {"floors": "many"},
        {"building_id": "8", "floors": "many"},
        {"building_id": "9", "year_built": "old"},
    )
    sources = MeterSources(MeterRequest(READINGS, buildings=stock))
    sources.consult_model()
    assert [problem.building_id for problem in sources.problems] == ["0", "1", "2"]
    assert [problem.column for problem in sources.problems[:2]] == ["year_built", "floors"]


def test_works_without_a_prediction_are_noted_with_their_row_and_measures():
    rows = works(("0", *SUMMER), measures="roof;walls")
    sources = MeterSources(MeterRequest(READINGS[:12], rows, blocks({"building_id": "9"})))
    sources.consult_model()
    noted, (row,) = sources.problems[-1], sources.works
    assert (noted.cause, noted.row, noted.value) == ("no_prediction", row.row, "roof;walls")
    sources.note_on(row, "end", "why", "cause")
    assert (sources.problems[-1].column, sources.problems[-1].value) == ("end", "")


@pytest.mark.parametrize(
    ("is_named", "in_works", "renamed"),
    [(False, ["Elm"], True), (False, ["Elm", "Oak"], False), (True, ["Elm"], False)],
)
def test_a_meter_without_an_id_takes_that_of_the_only_building_with_works(
    is_named, in_works, renamed
):
    table = readings() if is_named else readings().drop(columns="building_id")
    sources = MeterSources(MeterRequest(table, works(*((name, *SUMMER) for name in in_works))))
    assert (list(sources.logs) == ["Elm"]) is renamed


def test_a_file_without_a_usable_reading_is_refused():
    with pytest.raises(InputError, match="no reading can be used"):
        MeterSources(MeterRequest(readings().assign(heat=-5)))


def why_not(*problems):
    understanding = SimpleNamespace(file="m.csv", notes=["a note"])
    found = [Problem("m.csv", row, "", "heat", "", why, cause) for row, why, cause in problems]
    return _nothing_read(SimpleNamespace(problems=found, understanding=understanding)).split("; ")


def test_the_refusal_gives_three_faults_of_the_file_and_the_first_of_a_row():
    rows = (2, "a total", TOTAL_ROW), (3, "first", "bad"), (4, "second", "bad")
    found = why_not(*rows, *((0, why, "bad") for why in "abcd"))
    assert found == ["m.csv: no reading can be used", "a", "b", "c", "row 3, heat: first"]


def test_the_refusal_gives_the_readers_notes_where_it_has_no_fault_to_name():
    assert why_not((2, "a total", TOTAL_ROW))[1:] == ["a note"]
