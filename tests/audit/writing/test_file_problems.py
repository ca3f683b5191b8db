"""A problem with a whole file is told in full by every command, in the reader's language."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import audit
from audit.jobs.summary import MOST_FILE_PROBLEMS, file_warnings
from audit.reading.meters import read_meters
from audit.reading.problems import DISAGREEMENT, LEFT_OUT, Problem
from audit.reading.understanding import Check, Understanding
from reports.messages import Message
from tests.audit.web.support import Visitor, words
from tests.made_up_meters import days, meters, months
from tests.support import blocks, run

# Any message of the catalogues will do.
REASON = Message("no reading can be used")
TOLD = {
    "en": "Warning: march.pdf, row 7, building 0: no reading can be used",
    "ru": "Внимание: march.pdf, строка 7, дом 0: нет ни одного пригодного показания",
}
LACKING = "These figures lack rows or tables that could not be used, in: march.pdf."


@pytest.fixture
def reader(monkeypatch):
    """Makes the meter reader find a problem of the given cause, and give the given account."""

    def finding(cause, **account):
        def read(*arguments):
            found = read_meters(*arguments)
            problem = Problem("march.pdf", 7, "0", "", "", REASON, cause)
            understanding = replace(found.understanding, **account)
            return replace(found, problems=[problem], understanding=understanding)

        for module in ("sources", "verification.inputs", "jobs.check"):
            monkeypatch.setattr(f"audit.{module}.read_meters", read)

    return finding


@pytest.fixture
def readings(tmp_path):
    meters(months(days("0", years=1))).to_csv(tmp_path / "meters.csv", index=False)
    return tmp_path / "meters.csv"


def cells(workbook, sheet=0):
    return [cell for row in load_workbook(workbook).worksheets[sheet].values for cell in row]


def test_the_terminal_and_the_workbooks_are_in_russian_and_the_csv_in_english(
    reader, job, stock, readings, out
):
    reader(DISAGREEMENT)
    said = job("plan", stock({}), "--meters", readings, "--lang", "ru", "--strict", status=1).stderr
    assert TOLD["ru"] in said.splitlines()
    assert said.splitlines()[-1].startswith("Ошибка: --strict")
    assert said.splitlines()[-1].endswith(": 1")
    assert TOLD["ru"] in cells(out / "results.xlsx")
    assert TOLD["ru"] in cells(out / "plan.xlsx")
    assert cells(out / "results.xlsx", -1)[-1] == "нет ни одного пригодного показания"
    assert (out / "warnings.csv").read_text().endswith(f"{REASON},disagreement\n")


@pytest.mark.parametrize(("cause", "is_lacking"), [(DISAGREEMENT, False), (LEFT_OUT, True)])
@pytest.mark.parametrize("command", ["assess", "verify", "learn"])
def test_the_summary_says_when_rows_were_left_out(
    reader, stock, readings, out, command, cause, is_lacking
):
    reader(cause)
    calls = {
        "assess": [stock({}), "--meters", readings, "--jobs", 1],
        "verify": [readings, "--no-reports", "--jobs", 1],
        "learn": [stock({}).with_name("two.csv"), "--meters", readings, "--known-heat=100kWh/m2"],
    }
    blocks({}, {}).to_csv(calls["learn"][0], index=False)
    outcome = run(command, *calls[command], "-o", out)
    assert outcome.exit_code == 0, outcome.output
    assert TOLD["en"] in outcome.stderr.splitlines()
    assert (LACKING in outcome.stdout) == is_lacking


def test_verify_and_learn_tell_it_in_russian_and_fail_when_strict(reader, stock, readings, out):
    reader(DISAGREEMENT)
    options = "--strict", "--lang", "ru", "-o", out
    for outcome in (
        run("learn", stock({}), "--meters", readings, *options),
        run("verify", readings, "--no-reports", "--jobs", 1, *options),
    ):
        assert outcome.exit_code == 1
        assert TOLD["ru"] in outcome.stderr.splitlines()
        assert outcome.stderr.splitlines()[-1].startswith("Ошибка: --strict")
    assert TOLD["ru"] in cells(out / "verification.xlsx")
    assert cells(out / "verification.xlsx", -1)[-1] == "нет ни одного пригодного показания"


def test_the_function_has_it_among_its_warnings_as_plain_text(reader, readings):
    reader(DISAGREEMENT)
    warnings = audit.assess(blocks({}), meters=readings).warnings
    assert warnings[["file", "row", "reason"]].to_numpy().tolist() == [["march.pdf", 7, REASON]]
    assert type(warnings["reason"][0]) is str
    assert warnings["reason"].dtype == warnings["cause"].dtype
    with pytest.raises(audit.InputError, match="1 set aside or in doubt; the first is march"):
        audit.assess(blocks({}), meters=readings, strict=True)


def test_every_screen_with_figures_tells_it(reader, readings, tmp_path):
    reader(DISAGREEMENT)
    visitor = Visitor(tmp_path)
    assert TOLD["ru"] in words(visitor.get("start", "ru"))
    blocks({}, {}).to_csv(tmp_path / "buildings.csv", index=False)
    for screen in ("start", "stock", "plan", "building?id=0", "meters", "meter?id=0"):
        assert TOLD["ru"] in words(visitor.get(screen, "ru")), screen
    assert "march.pdf" not in visitor.get("building?id=1")
    assert "нет ни одного пригодного" in visitor.get("problems?kind=warnings", "ru")


def printout(name, total_agrees, heading="Q"):
    checks = (
        Check("The total row", total_agrees, f"{name} has a total of 9"),
        Check("The counters", None, f"{name} has no counters"),
    )
    return Understanding(name, read=((heading, "heat"),), outcome="31 days.", checks=checks)


PARTS = printout("a.pdf", True), printout("b.pdf", False), printout("c.pdf", True, "Qо")


def test_check_gives_a_line_for_each_printout_and_details_where_one_is_wrong(reader, readings):
    reader(DISAGREEMENT, parts=PARTS, outcome="Three printouts.")
    outcome = run("check", "--meters", readings)
    lines = [line.strip() for line in outcome.stdout.splitlines() if line.strip()]
    assert outcome.exit_code == 0
    assert lines[:12] == [
        "meters.csv",
        "Three printouts.",
        "Tables (3)",
        "a.pdf: 31 days. Agrees: the total row. Not checked: the counters.",
        "b.pdf: 31 days. Disagrees: the total row. Not checked: the counters.",
        "The total row: disagrees. b.pdf has a total of 9",
        "The counters: not checked. b.pdf has no counters",
        "c.pdf: 31 days. Agrees: the total row. Not checked: the counters.",
        "Columns read in a.pdf and 1 more",
        "Q  → heat",
        "Columns read in c.pdf",
        "Qо  → heat",
    ]
    assert "12 accepted; buildings covered: 1" in lines
    assert lines[-1] == TOLD["en"].removeprefix("Warning: ")
    assert run("check", "--meters", readings, "--strict").exit_code == 1


def test_the_page_gives_a_row_for_each_printout(reader, readings, tmp_path):
    reader(DISAGREEMENT, parts=PARTS)
    start = words(Visitor(tmp_path).get("start"))
    assert "a.pdf 31 days. The total row: agrees The counters: not checked b.pdf" in start
    assert "The total row: disagrees b.pdf has a total of 9" in start
    assert "Columns read in a.pdf and 1 more Column in the file Read as Q Heat in the" in start


def test_one_table_has_every_check_with_its_figures(reader, readings, tmp_path):
    reader(DISAGREEMENT, checks=PARTS[0].checks, outcome="31 days.")
    said = run("check", "--meters", readings).stdout
    assert "The total row: agrees. a.pdf has a total of 9" in said
    assert "The counters: not checked. a.pdf has no counters" in said
    start = words(Visitor(tmp_path).get("start"))
    assert "31 days." in start
    assert "The total row: agrees a.pdf has a total of 9" in start


@pytest.mark.parametrize(("extra", "last"), [(0, "Warning: a: b"), (2, "of this kind: 2.")])
def test_a_flood_of_warnings_is_cut_short_and_counted(extra, last):
    of_file, of_row = (Problem("a", 0, "", "", "", "b", cause) for cause in (LEFT_OUT, "missing"))
    lines = file_warnings([of_row, *[of_file] * (MOST_FILE_PROBLEMS + extra)])
    assert len(lines) == MOST_FILE_PROBLEMS + bool(extra)
    assert last in lines[-1]


def test_a_register_that_disagrees_with_its_total_is_told_by_verify_too(readings, tmp_path, out):
    rows = ["id,floors,area_m2,city", "0,5,3500,Kazan", "1,5,3500,Kazan", "Total,,9000,"]
    (register := tmp_path / "town.csv").write_text("\n".join(rows))
    options = "--buildings", register, "--no-reports", "--jobs", 1, "--strict", "-o", out
    outcome = run("verify", readings, *options)
    assert outcome.exit_code == 1
    assert "Warning: town.csv, row 4" in outcome.stderr


def test_a_folder_with_a_broken_file_from_the_upload_to_the_command(tmp_path):
    files = {
        "2023.csv": b"building_id,month,heat_gcal\na,2023-12,90\nTotal,,90",
        "2024.txt": b"building_id,month,heat_gcal\na,2024-01,100\na,2024-02,80",
        "scan.pdf": b"%PDF-1.4 and nothing more",
    }
    visitor = Visitor(tmp_path)
    uploads = [(io.BytesIO(content), name) for name, content in files.items()]
    visitor.client.post("/en/upload", data={"meters": uploads})
    start = words(visitor.get("start"))
    assert "How the files in meters were read" in start
    assert "3 accepted; buildings covered: 1" in start
    assert "Left out: scan.pdf" in start
    assert "row of totals, not a building" not in start
    (tmp_path / "meters/scan.pdf").write_bytes(b"")
    said = run("check", "--meters", tmp_path / "meters").stdout
    assert "3 accepted; buildings covered: 1, 1 captions or totals skipped" in said
    found = audit.verify(tmp_path / "meters", tmp_path / "out", reports=False)
    assert found.periods["heat_kwh"].tolist() == [90 * 1163, 100 * 1163, 80 * 1163]
    assert "These figures lack rows or tables" in str(found)
