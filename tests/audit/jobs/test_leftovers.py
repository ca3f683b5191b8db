"""Which files of an earlier run go, which stay, and what is told of them."""

from types import SimpleNamespace

import pytest

from audit.jobs.leftovers import Leftovers
from audit.jobs.summary import Narrator, Observer
from audit.sources import Request, Sources
from reports.files import OutputFolder
from reports.record import FileOrigin
from tests.support import blocks

NOW, OLD = FileOrigin("now"), FileOrigin("old")
REPORT_NOW, REPORT_OLD = FileOrigin("now", "print"), FileOrigin("old", "print")


@pytest.fixture(scope="module")
def sources():
    return Sources(Request(blocks({}, {})))


@pytest.fixture
def second_run(tmp_path, monkeypatch, sources):
    """Clears a folder in which an earlier run has left files of these origins."""
    monkeypatch.setattr("audit.running.documents.report_basis", lambda case, settings: "now")

    def run(earlier, superseded=(), before=(), after=(), verifies=False):
        first = OutputFolder(tmp_path, keeps_record=True)
        for name, origin in earlier.items():
            first.write(name, b"earlier", origin)
        folder, narrator = OutputFolder(tmp_path, keeps_record=True), Narrator(Observer())
        leftovers = Leftovers(folder)
        for name in before:
            folder.write(name, b"new", OLD)
        if verifies:
            leftovers.clear_verification("now")
        else:
            leftovers.clear(sources, "now", superseded)
        for name in after:
            folder.write(name, b"new", NOW)
        leftovers.tell(narrator)
        left = {path.name for path in tmp_path.glob("[!.]*")}
        return SimpleNamespace(gone=earlier.keys() - left, left=left, notes=narrator.notes)

    return run


def test_files_that_agree_with_the_tables_stay_without_a_word(second_run):
    files = {"plan.csv": NOW, "roadmap.csv": NOW, "0.pdf": REPORT_NOW, "other.csv": OLD}
    outcome = second_run(files | {"0-roadmap.pdf": REPORT_NOW, "verification.pdf": OLD})
    assert (outcome.gone, outcome.notes) == (set(), [])


def test_files_on_other_tables_go_and_so_do_superseded_ones(second_run):
    files = {"floors.csv": OLD, "stock.html": NOW, "plan.csv": NOW}
    outcome = second_run(files, superseded=["plan.csv"])
    assert outcome.left == {"stock.html"}
    assert outcome.notes == [
        "Outdated files of an earlier run were removed (2): floors.csv, plan.csv"
    ]


@pytest.mark.parametrize(
    ("outdated", "origin", "gone"),
    [
        ("1-roadmap.html", NOW, ["1-roadmap.html", "roadmap.csv"]),
        ("1-roadmap.html", OLD, ["roadmap.csv", "1-roadmap.html"]),
        ("1-class.html", NOW, ["1-class.html"]),
    ],
)
def test_the_table_of_roadmaps_goes_with_any_outdated_roadmap(second_run, outdated, origin, gone):
    outcome = second_run({outdated: REPORT_OLD, "roadmap.csv": origin, "0.pdf": REPORT_NOW})
    assert outcome.gone == set(gone)
    (note,) = outcome.notes
    assert note.endswith(f"({len(gone)}): {', '.join(gone)}")


def test_a_table_of_roadmaps_that_never_was_is_not_told_of(second_run):
    (note,) = second_run({"1-roadmap.pdf": REPORT_OLD}).notes
    assert note.endswith("(1): 1-roadmap.pdf")


def test_the_files_of_this_run_are_neither_removed_nor_told_of(second_run):
    outcome = second_run({"plan.csv": OLD}, before=["floors.csv", "0.pdf"], after=["plan.csv"])
    assert (outcome.left, outcome.notes) == ({"plan.csv", "floors.csv", "0.pdf"}, [])


def test_a_report_on_a_building_that_is_gone_stays_and_is_named(second_run):
    outcome = second_run({"7.pdf": REPORT_OLD, "letter.pdf": OLD})
    (note,) = outcome.notes
    assert outcome.gone == set()
    assert note.endswith("rejected or gone (1): 7.pdf")


def test_a_file_that_we_did_not_write_stays_and_is_named(second_run, tmp_path):
    (tmp_path / "plan.xlsx").write_text("the user's own")
    outcome = second_run({})
    (note,) = outcome.notes
    assert outcome.left == {"plan.xlsx"}
    assert note.endswith("edited or in use: plan.xlsx")


def test_a_verification_removes_only_its_own_outdated_reports(second_run):
    ours = {"verification.pdf": OLD, "verification-1.html": OLD}
    others = {"verification-2.pdf": NOW, "verification-3.pdf": REPORT_OLD, "plan.pdf": OLD}
    assert second_run(ours | others, verifies=True).gone == ours.keys()
