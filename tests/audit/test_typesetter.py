"""The process that makes the PDFs of a few reports while the tables are written."""

import datetime
import subprocess
import sys
from concurrent.futures import Future

import pytest

import audit
from audit.errors import WorkerLostError
from audit.jobs.report import FEW_REPORTS
from audit.running import typesetter as module
from audit.running.typesetter import Typesetter, early_typesetter
from reports.pdf import PdfUnavailable, pdf_bytes
from reports.style import Style
from tests.support import blocks

DAY = datetime.date(2025, 3, 31)


class StandIn:
    """Gives a page's title as its PDF, and notes whether the tables were on disk by then."""

    def __init__(self, folder=None, error=None):
        self.folder, self.error = folder, error
        self.saw_tables, self.is_closed = [], False

    def require_pdf_support(self):
        pass

    def compiled_templates(self):
        return {}

    def submit(self, html, style, archival):
        self.saw_tables.append((self.folder / "results.csv").exists())
        pdf = Future()
        if self.error and "· 1</title>" in html:
            pdf.set_exception(self.error)
        else:
            pdf.set_result(html.partition("<title>")[2].partition("</title>")[0].encode())
        return pdf

    def close(self):
        self.is_closed = True


def pdfs_in(folder):
    return {path.name: path.read_text("utf-8") for path in folder.glob("*.pdf")}


def test_the_other_process_makes_the_same_bytes():
    page, style = "<h1>Стояк</h1>", Style("uk", DAY)
    typesetter = Typesetter()
    try:
        typesetter.require_pdf_support()
        assert b"How sure is this?" in b"".join(typesetter.compiled_templates().values())
        assert typesetter.submit(page, style, True).result() == pdf_bytes(page, style, True)
    finally:
        typesetter.close()


def test_it_tells_that_pango_is_missing(tmp_path, monkeypatch):
    (tmp_path / "weasyprint.py").write_text("raise OSError('no libpango')\n")
    monkeypatch.syspath_prepend(tmp_path)
    typesetter = Typesetter()
    with pytest.raises(PdfUnavailable, match="Pango"):
        typesetter.require_pdf_support()
    typesetter.close()


def test_it_starts_without_the_heavy_libraries():
    heavy = {"numpy", "pandas", "pydantic", "jinja2", "babel", "weasyprint"}
    script = f"import sys, audit.running.typesetter; print({heavy} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "set()"


@pytest.mark.parametrize(
    ("formats", "jobs", "scheduler", "cores", "starts"),
    [
        ("pdf,html", None, None, 2, True),
        ("pdf", 2, None, 8, True),
        ("html", None, None, 2, False),
        ("pdf", 1, None, 2, False),
        ("pdf", 2, None, 1, False),
        ("pdf", None, "a scheduler", 2, False),
    ],
)
def test_it_starts_only_where_it_helps(monkeypatch, formats, jobs, scheduler, cores, starts):
    monkeypatch.setattr(module, "Typesetter", StandIn)
    monkeypatch.setattr(module, "usable_cores", lambda: cores)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    with early_typesetter(formats, jobs, scheduler) as typesetter:
        assert (typesetter is not None) == starts
    assert typesetter is None or typesetter.is_closed


def test_a_named_building_is_typeset_before_the_tables_and_only_once(tmp_path):
    typesetter, options = StandIn(tmp_path), {"only": "1", "formats": "pdf,html", "date": DAY}
    audit.report(blocks({}, {}, {}), tmp_path, typesetter=typesetter, **options)
    assert pdfs_in(tmp_path) == {"1.pdf": "Energy audit · 1"}
    assert (tmp_path / "1.html").read_text("utf-8").lstrip().startswith("<!DOCTYPE html>")
    again = audit.report(blocks({}, {}, {}), tmp_path, typesetter=typesetter, **options)
    assert typesetter.saw_tables == [False] and "up to date" in str(again)


def test_the_top_building_is_typeset_once_the_tables_have_named_it(tmp_path):
    typesetter = StandIn(tmp_path)
    audit.report(blocks({}, {"area_m2": 9000}), tmp_path, top=1, typesetter=typesetter)
    assert (list(pdfs_in(tmp_path)), typesetter.saw_tables) == (["1.pdf"], [True])


def test_a_batch_lets_it_go(tmp_path, monkeypatch):
    monkeypatch.setattr("audit.running.documents.pdf_bytes", lambda *_: b"by a worker")
    typesetter, count = StandIn(tmp_path), FEW_REPORTS + 1
    audit.report(blocks(*[{}] * count), tmp_path, typesetter=typesetter)
    assert list(pdfs_in(tmp_path).values()) == ["by a worker"] * count
    assert typesetter.is_closed and typesetter.saw_tables == []


@pytest.mark.parametrize("error", [RuntimeError("no room"), WorkerLostError("no room")])
def test_a_pdf_that_fails_costs_only_its_building(tmp_path, error):
    summary = audit.report(blocks({}, {}), tmp_path, typesetter=StandIn(tmp_path, error))
    assert list(pdfs_in(tmp_path)) == ["0.pdf"]
    assert [note for note in summary.notes if "no room" in note] != []
