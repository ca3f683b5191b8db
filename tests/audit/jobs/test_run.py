"""What every job that writes to a folder does: its options, its tables, and local.toml."""

import datetime

import pandas as pd
import pytest

import audit
from audit.config.local_file import read_local
from audit.jobs.assess import assess_to
from audit.jobs.run import Job, JobOptions
from audit.jobs.summary import Narrator, Observer
from reports.files import OutputFolder
from reports.pdf import PdfUnavailable
from tests.support import blocks

DAY, OTHER_DAY = datetime.date(2025, 3, 31), datetime.date(2024, 2, 29)
SETTINGS = audit.load_settings()


def job_in(folder, settings=SETTINGS, **options):
    output = OutputFolder(folder, keeps_record=True)
    return Job(JobOptions(**options), settings, output, None, Narrator(Observer()), None)


@pytest.fixture(scope="module")
def levelled(tmp_path_factory):
    """A run that has set a level of its own."""
    folder = tmp_path_factory.mktemp("levelled")
    return assess_to(blocks({}), folder, known_heat="500 MWh", config=SETTINGS)


def test_a_run_that_sets_its_own_level_writes_it_and_says_how_to_use_it(levelled):
    file = levelled.folder / "local.toml"
    assert read_local(file).known_heat
    assert levelled.lines == [f"To repeat this run with the same level, give --local {file}."]


def test_a_level_that_was_given_is_used_and_not_written_again(levelled, tmp_path):
    local = levelled.folder / "local.toml"
    summary = assess_to(blocks({}), tmp_path, local=local, config=SETTINGS)
    assert summary.table("results")["heat_kwh"].tolist() == pytest.approx([500_000], rel=0.005)
    assert not (tmp_path / "local.toml").exists()
    assert summary.lines == []


def test_a_new_level_is_not_written_over_the_one_that_was_given(levelled, tmp_path):
    local = tmp_path / "local.toml"
    local.write_bytes((levelled.folder / "local.toml").read_bytes())
    with pytest.raises(audit.InputError, match="is an input and would be overwritten"):
        assess_to(blocks({}), tmp_path, local=local, known_heat="600 MWh", config=SETTINGS)
    assert list(tmp_path.iterdir()) == [local]


def test_a_plain_run_in_batches_writes_the_tables_with_one_header_and_no_more(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("audit.running.batches.BATCH_ROWS", 2)
    stock = blocks({"building_id": "007", "address": "NA"}, {"floors": None}, {"floors": None})
    summary = assess_to(stock, tmp_path, config=SETTINGS)
    assert summary.table("results")["building_id"].tolist() == ["007"]
    assert summary.table("rejected")["row"].tolist() == [3, 4]
    assert {path.suffix for path in tmp_path.glob("[!.]*")} == {".csv", ".xlsx"}
    assert summary.lines == []


def test_strict_counts_the_rejected_rows_and_the_faults_of_other_files(tmp_path):
    risers = pd.DataFrame({"building_id": ["x", "y"], "riser_id": "r", "floor": 1, "sections": 9})
    stock = blocks({}, {"floors": None})
    with pytest.raises(audit.InputError, match=r"found 3$"):
        assess_to(stock, tmp_path, risers=risers, strict=True, config=SETTINGS)
    assert (tmp_path / "results.csv").exists()


def test_a_file_rests_on_every_table_but_the_warnings(tmp_path):
    job = job_in(tmp_path)

    def basis(results, warnings):
        job.folder.write("results.csv", results)
        job.folder.write("warnings.csv", warnings)
        return job.resting_on(["results.csv", "warnings.csv"]).basis

    assert basis(b"1", b"here") == basis(b"1", b"moved") != basis(b"2", b"here")


def test_the_date_is_the_options_or_else_the_settings_or_else_today(tmp_path):
    dated = SETTINGS.model_copy(update={"report": SETTINGS.report.model_copy(update={"date": DAY})})
    assert job_in(tmp_path, dated, date=OTHER_DAY).date == OTHER_DAY
    assert job_in(tmp_path, dated).date == DAY
    assert datetime.date.today() <= job_in(tmp_path).date <= datetime.date.today()


@pytest.mark.parametrize(("date", "is_given"), [(None, False), (DAY, True)])
def test_only_a_date_of_the_users_own_counts_as_given(tmp_path, date, is_given):
    assert job_in(tmp_path, formats="html", date=date).presentation().date_is_given is is_given


@pytest.mark.parametrize(
    ("options", "formats"),
    [
        ({}, ("pdf",)),
        ({"formats": "html,pdf"}, ("pdf", "html")),
        ({"formats": "pdf,html"}, ("pdf", "html")),
        ({"formats": "html", "pdfa": True}, ("html",)),
    ],
)
def test_the_pdf_comes_first_and_is_for_archives_only_if_asked(
    tmp_path, monkeypatch, options, formats
):
    monkeypatch.setattr("reports.pdf.require_pdf_support", lambda: None)
    job = job_in(tmp_path, **options)
    presentation = job.presentation()
    assert (presentation.formats, presentation.archival) == (formats, "pdfa" in options)
    assert job.narrator.notes == []


def test_without_pdfs_a_job_stops_unless_html_will_do(tmp_path, monkeypatch):
    def refuse():
        raise PdfUnavailable("Pango is missing.")

    monkeypatch.setattr("reports.pdf.require_pdf_support", refuse)
    assert job_in(tmp_path, formats="html").presentation().formats == ("html",)
    job = job_in(tmp_path)
    with pytest.raises(audit.InputError, match=r"Pango is missing\. `assess` and"):
        job.presentation()
    assert job.presentation(html_will_do=True).formats == ("html",)
    assert job.narrator.notes == [
        "The report is written as HTML, and not as PDF. Pango is missing."
    ]
