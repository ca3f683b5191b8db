"""The files that `heataudit verify` leaves, and how it ends."""

import re

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from tests.support import FIXTURES, blocks, run

METERS, WORKS = (FIXTURES / "verification" / f"{name}.csv" for name in ("meters", "works"))


def test_the_reports_say_what_the_table_says(tmp_path):
    outcome = run("verify", METERS, "--works", WORKS, "-o", tmp_path, "--jobs", 1)
    assert outcome.exit_code == 0
    table = pd.read_csv(tmp_path / "verification.csv", dtype={"building_id": str})
    assert table["verdict"].tolist() == ["saved", "saved", "too_little_data"]
    assert "too early" in outcome.stderr
    pdfs = sorted(path.name for path in tmp_path.glob("*.pdf"))
    assert pdfs == ["verification-1.pdf", "verification-2.pdf", "verification.pdf"]
    pages = PdfReader(tmp_path / "verification-1.pdf").pages
    assert len(pages) == 2
    assert f"{table['saving_kwh'][0]:,.0f}" in pages[0].extract_text()
    sheet = openpyxl.load_workbook(tmp_path / "verification.xlsx")["Savings"]
    assert sheet["E2"].value == table["saving_kwh"][0]


def test_outdated_reports_go_if_they_are_ours_and_are_else_named(tmp_path):
    def verify(*options):
        return run("verify", METERS, "-o", tmp_path, "--format", "html", "--jobs", 1, *options)

    verify("--works", WORKS)
    verify("--works", WORKS, "--no-reports")
    assert len(list(tmp_path.glob("*.html"))) == 3
    (tmp_path / "verification-2.html").write_text("signed")
    *_, removed, left = verify().stderr.splitlines()
    assert removed.endswith("(1): verification-1.html")
    assert left.endswith(": verification-2.html")
    assert (tmp_path / "verification-2.html").read_text() == "signed"


def test_an_audit_and_a_verification_share_a_folder(tmp_path):
    stock, out = tmp_path / "stock.csv", tmp_path / "out"
    blocks({"building_id": "verification"}, {"building_id": "verification-1"}).to_csv(stock)
    usual = "-o", out, "--format", "html", "--jobs", 1
    run("report", stock, *usual)
    audits = {path: path.read_bytes() for path in out.glob("*.html")}
    run("verify", METERS, "--works", WORKS, *usual)
    run("assess", stock, *usual)
    assert {path: path.read_bytes() for path in audits} == audits
    assert len(list(out.glob("*.html"))) == 2 + 3


@pytest.mark.parametrize("lang", ["ru", "uk"])
def test_the_terminal_speaks_the_language(tmp_path, lang):
    said = run("verify", METERS, "--works", WORKS, "-o", tmp_path, "--no-reports", "--lang", lang)
    assert re.findall(r"\b[a-z]{2,} [a-z]{2,}\b", said.output) == []


@pytest.mark.parametrize("lang", ["ru", "uk"])
def test_a_translated_report_has_no_english_and_the_same_tables(tmp_path, lang):
    for code in ("en", lang):
        options = "--lang", code, "--format", "html", "--jobs", 1
        run("verify", METERS, "--works", WORKS, "-o", tmp_path / code, *options)
    for path in (tmp_path / "en").glob("*.csv"):
        assert path.read_bytes() == (tmp_path / lang / path.name).read_bytes()
    for name in ("verification.html", "verification-2.html"):
        page = (tmp_path / lang / name).read_text(encoding="utf-8").partition("<body>")[2]
        assert re.findall(r"\b[a-z]{2,} [a-z]{2,}\b", re.sub(r"<[^>]*>", "|", page)) == []


def test_strict_fails_on_refused_works_after_writing(tmp_path):
    outcome = run("verify", METERS, "--works", WORKS, "-o", tmp_path, "--no-reports", "--strict")
    assert outcome.exit_code == 1
    assert (tmp_path / "verification.csv").exists()


def test_an_input_is_never_overwritten(tmp_path):
    (source := tmp_path / "periods.csv").write_bytes(METERS.read_bytes())
    outcome = run("verify", source, "-o", tmp_path)
    assert outcome.exit_code == 1
    assert source.read_bytes() == METERS.read_bytes()


def test_an_unknown_unit_is_named(tmp_path):
    outcome = run("verify", METERS, "--meter-unit", "BTU", "-o", tmp_path)
    assert outcome.exit_code == 2
    assert "BTU" in outcome.stderr


def test_works_without_dates_are_named(tmp_path):
    (works := tmp_path / "works.csv").write_text("building_id,measures\n1,walls\n")
    outcome = run("verify", METERS, "--works", works, "-o", tmp_path)
    assert outcome.exit_code == 1
    assert "no column for start or end" in outcome.stderr


def test_when_memory_runs_out_the_message_has_a_remedy(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("audit.verification.inputs.read_meters", exhausted)
    outcome = run("verify", FIXTURES / "verification" / "meters.csv", "-o", tmp_path)
    assert outcome.exit_code == 1 and "split the files" in outcome.output
