"""Each note and line of a summary is there when its reason is, and only then."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import audit
from audit.jobs.summary import Observer, Summary, count_faults, file_warnings
from audit.reading.problems import Problem
from reports.tables import REJECTED_COLUMNS, problems_table
from tests.support import ILLUSTRATIVE, blocks

SETTINGS = audit.load_settings(ILLUSTRATIVE)


def problem(cause, column="", row=2, file="a.csv"):
    return Problem(file, row, "", column, "", "wrong", cause)


@pytest.fixture(scope="module")
def summary_of():
    """Returns the summary of two sound buildings, these rejected rows, and these problems."""
    tables = audit.assess(blocks({}, {}), config=SETTINGS)

    def summarise(rejected=(), file_problems=(), **status):
        summary = Summary(Path("out"), SETTINGS.model_copy(update=status), Observer())
        summary.add(replace(tables, rejected=problems_table(rejected, REJECTED_COLUMNS)))
        summary.note_problems(file_problems)
        return summary

    return summarise


def test_sound_input_has_no_notes(summary_of):
    summary = summary_of()
    assert (summary.notes, summary.left_out_lines()) == ([], [])
    assert (summary.assessed, summary.faulty_rows) == (2, 0)
    assert "Critical" not in str(summary)


def test_rows_of_totals_are_counted_apart_from_the_rejected(summary_of):
    summary = summary_of([problem("total_row")] * 3 + [problem("missing", "floors", row=9)])
    assert [note.partition(";")[0] for note in summary.notes] == [
        "Captions or totals skipped: 3",
        "1 of 3 rows rejected",
        "  1 like row 9, floors: wrong",
    ]


@pytest.mark.parametrize(("groups", "rest"), [(5, []), (7, ["  3 for other reasons"])])
def test_the_five_largest_groups_of_rejected_rows_have_an_example(summary_of, groups, rest):
    sizes = range(1, groups + 1)
    rejected = [problem("missing", f"c{size}", row) for size in sizes for row in range(2, size + 2)]
    examples = [f"  {size} like row 2, c{size}: wrong" for size in sizes[::-1][:5]]
    assert summary_of(rejected).notes[1:] == examples + rest


@pytest.mark.parametrize(("count", "ends"), [(2, []), (3, ["3 of 5."])])
def test_most_of_the_inventory_is_more_than_half(summary_of, count, ends):
    lines = summary_of([problem("missing")] * count).left_out_lines()
    assert [line.rpartition(": ")[2] for line in lines] == ends


def test_only_files_with_rows_left_out_are_named_in_the_summary_and_each_once(summary_of):
    problems = [problem("left_out"), problem("left_out"), problem("disagreement", file="b.csv")]
    summary = summary_of(file_problems=[*problems, problem("missing", file="c.csv")])
    assert (summary.file_problems, len(summary.notes)) == (problems, 3)
    assert "could not be used, in: a.csv. See" in str(summary).splitlines()[1]


@pytest.mark.parametrize(
    ("status", "told"),
    [
        ({}, []),
        ({"listed_tariff": True}, ["Prices are from a list"]),
        ({"illustrative_costs": ("walls",)}, ["Some prices are"]),
        ({"illustrative_tariff": True}, ["The heat tariff is", "Some prices are"]),
        ({"mixed_currencies": True}, ["The currency is"]),
    ],
)
def test_prices_that_are_not_the_users_own_are_told_of(summary_of, status, told):
    own = {"listed_tariff": False, "illustrative_tariff": False, "illustrative_costs": ()}
    summary = summary_of(**own | {"countries": {}} | status)
    text = "\n".join([str(summary), *summary.notes])
    starts = "Prices are from a list", "The heat tariff is", "Some prices are", "The currency is"
    assert [start for start in starts if start in text] == told


@pytest.mark.parametrize(("count", "last"), [(200, "Warning: a.csv"), (202, "of this kind: 2.")])
def test_two_hundred_problems_of_files_are_told_and_the_rest_counted(count, last):
    lines = file_warnings([problem("missing"), *[problem("disagreement")] * count])
    assert len(lines) == min(count, 201)
    assert last in lines[-1]


def test_a_fault_of_a_whole_file_counts_once_and_a_total_never():
    whole = problem("disagreement")
    problems = [problem("missing"), problem("missing"), problem("total_row"), whole]
    assert count_faults(problems, [whole, problem("left_out")]) == 4


def test_a_table_is_read_back_with_its_names_as_text_and_blanks_as_missing(tmp_path):
    (tmp_path / "floors.csv").write_text("building_id,riser_id,address,cost\n007,01,NA,\n")
    (row,) = Summary(tmp_path, SETTINGS, Observer()).table("floors").to_numpy().tolist()
    assert row[:3] == ["007", "01", "NA"]
    assert pd.isna(row[3])
