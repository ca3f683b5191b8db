import pytest

from audit.reading.cells.words import BadCellError
from audit.reading.meters.remarks import Remarks
from audit.reading.problems import DISAGREEMENT, DOUBTFUL_READING, LEFT_OUT, TOTAL_ROW, Problem

BAD = BadCellError("bad", "not_a_number")


@pytest.fixture
def remarks():
    return Remarks("m.csv")


@pytest.mark.parametrize(
    ("buildings", "told", "only"),
    [
        ([""], "Odd.", ""),
        (["a", "a"], "Odd (a).", "a"),
        (["a", "b"], "Odd (a and 1 more).", ""),
        (["a", "b", "c", "b"], "Odd (a and 2 more).", ""),
    ],
)
def test_a_remark_is_told_once_with_its_buildings(remarks, buildings, told, only):
    for name in buildings:
        remarks.note("Odd", name)
        remarks.warn(LEFT_OUT, "Odd", name)
    assert remarks.notes == [told]
    assert remarks.problems == [Problem("m.csv", 0, only, "", "", told, LEFT_OUT)]


def test_warnings_come_first_and_then_faults_by_row(remarks):
    remarks.row(9.0, "a", "heat", BAD, "x")
    remarks.row(4.0, "b", "flow_t", BAD)
    remarks.warn(LEFT_OUT, "Odd")
    assert [problem.message for problem in remarks.problems] == [
        "m.csv: Odd.",
        "m.csv, row 4, building b, flow_t: bad",
        'm.csv, row 9, building a, heat "x": bad',
    ]


@pytest.mark.parametrize(
    ("count", "last"), [(50, "bad"), (53, "bad (and 3 more of this building)")]
)
def test_each_building_has_fifty_faults_listed_and_all_counted(remarks, count, last):
    for row in range(2, 2 + count):
        remarks.row(row, "a", "heat", BAD)
    remarks.row(99, "b", "heat", BAD)
    assert [problem.reason for problem in remarks.problems] == [*["bad"] * 49, last, "bad"]
    assert [problem.row for problem in remarks.problems] == [*range(2, 52), 99]
    assert remarks.counts == {("heat", "not_a_number"): count + 1}


def test_only_the_named_fault_or_cause_is_withdrawn(remarks):
    for row in (2, 3):
        remarks.row(row, "a", "heat", BAD)
    remarks.row(4, "a", "", BadCellError("total", TOTAL_ROW))
    remarks.withdraw(2, "a", "heat", "not_a_number")
    assert [problem.row for problem in remarks.problems] == [3, 4]
    remarks.withdraw_all(TOTAL_ROW)
    assert [problem.row for problem in remarks.problems] == [3]


def test_another_tables_notes_are_taken_over_without_its_warnings(remarks):
    other = Remarks("n.csv")
    other.note("Plain", "a")
    other.warn(DISAGREEMENT, "Odd")
    other.warn(DOUBTFUL_READING, "Odd")
    remarks.add_notes_of(other)
    assert (remarks.notes, remarks.problems) == (["Plain (a)."], [])
