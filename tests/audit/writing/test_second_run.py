"""No file of an earlier run contradicts the tables unannounced, and none of the user's is lost."""

import json
import shutil

import pytest

LARGER = {"area_m2": 5000}
ON_THE_STOCK = {
    "floors.csv",
    "stock.html",
    "plan.csv",
    "plan.html",
    "plan.xlsx",
    "plan_summary.json",
}


@pytest.fixture(scope="module")
def first_output(tmp_path_factory):
    """Where the first test keeps its full folder, so that the others can copy it."""
    return tmp_path_factory.mktemp("first") / "out"


@pytest.fixture
def full(job, stock, files, out, first_output):
    """A folder with everything in it, for three buildings."""
    if first_output.exists():
        shutil.copytree(first_output, out)
    else:
        path = stock({}, {}, {})
        for command in (["report"], ["plan"], ["assess", "--stock-report"]):
            assert job(command[0], path, *command[1:]).stderr.splitlines()[1:] == []
        shutil.copytree(out, first_output)
    assert files().keys() >= ON_THE_STOCK | {"0.html", "1.html", "2.html"}
    return files()


def test_what_agrees_with_the_tables_stays_without_a_word(full, job, stock, files):
    assert (
        job("report", stock({}, {}, {}), "--only", 1, "--lang", "ru").stderr.splitlines()[1:] == []
    )
    assert files().keys() == full.keys()


def test_our_outdated_files_go_and_reports_on_lost_buildings_are_named(full, job, stock, files):
    said = job("assess", stock({}, LARGER)).stderr
    assert full.keys() - files().keys() == ON_THE_STOCK | {"1.html"}
    assert [name for name in (*ON_THE_STOCK, "1.html", "2.html") if name not in said] == []
    assert "0.html" not in said


def test_a_file_that_is_written_anew_is_not_told_of(full, job, stock):
    said = job("report", stock({}, LARGER, {})).stderr
    assert ("plan.csv" in said, "1.html" in said, "floors.csv" in said) == (True, False, False)


def test_edited_and_foreign_files_stay_and_are_named(full, job, stock, files, out):
    mine = {"1.html": full["1.html"][::-1], "plan.xlsx": b"edited", "plan.pdf": b"a floor plan"}
    for name, content in (mine | {"letter.pdf": b"mine"}).items():
        (out / name).write_bytes(content)
    for _ in range(2):
        said = job("assess", stock({}, LARGER, {})).stderr.splitlines()[-1]
        assert said.endswith(": plan.pdf, plan.xlsx, 1.html")
    assert files().items() >= (mine | {"letter.pdf": b"mine"}).items()


def test_a_folder_of_the_first_version_loses_nothing(full, job, stock, files, out):
    """Its record has only the reports, and only their sizes."""
    lines = [
        {"file": f"{n}.html", "fingerprint": "f", "bytes": len(full[f"{n}.html"])} for n in "012"
    ]
    (out / ".reports.jsonl").write_text("".join(f"{json.dumps(line)}\n" for line in lines))
    said = job("assess", stock({}, LARGER)).stderr
    for name in (*ON_THE_STOCK, "0.html", "1.html", "2.html"):
        assert (name in said, files()[name]) == (True, full[name])
    assert (out / "replaced" / "results.csv").read_bytes() == full["results.csv"]


def test_an_edited_file_in_the_way_is_set_aside_each_time(job, stock, out):
    job("report", stock({}))
    for edit, kept_as in (("signed", "0.html"), ("signed again", "0 (2).html")):
        (out / "0.html").write_text(edit)
        assert job("report", stock({})).stderr.endswith(f"replaced: {kept_as}\n")
    assert sorted(path.read_text() for path in (out / "replaced").iterdir()) == [
        "signed",
        "signed again",
    ]


def test_a_run_that_fails_after_the_tables_still_tells(full, job, stock, files):
    said = job("plan", stock({"floors": 0}), status=1).stderr
    assert ("plan.csv" in files(), "plan.csv" in said, "0.html" in said) == (False, True, True)


def test_a_record_that_points_outside_the_folder_removes_nothing_there(job, stock, out):
    job("report", stock({}))
    (out / "0.html").rename(out.parent / "0.html")
    record = out / ".reports.jsonl"
    record.write_text(record.read_text().replace('"0.html"', '"../0.html"') + "[]\n7\n")
    job("assess", stock(LARGER))
    assert (out.parent / "0.html").exists()
