"""Which buildings get a report, and what the report job counts."""

import datetime
from types import SimpleNamespace

import pandas as pd
import pytest

import audit
from audit.errors import InputError, OptionError
from audit.jobs.report import Shortlist
from audit.sources import Request, Sources
from tests.support import blocks


@pytest.mark.parametrize(
    ("only", "top", "expected"),
    [("", None, "abcd"), ("", 1, "b"), ("", 2, "bd"), ("ac", None, "ac"), ("ac", 1, "c")],
)
def test_the_top_go_by_saving_and_then_by_heat_for_a_square_metre(only, top, expected):
    shortlist = Shortlist(only, top)
    for batch in ([("a", 1, 900), ("b", 9, 100)], [("c", 5, 200), ("d", 5, 300)]):
        results = pd.DataFrame(batch, columns=["building_id", "saving_kwh", "heat_kwh_m2"])
        shortlist.add(SimpleNamespace(results=results))
    assert shortlist.ids() == set(expected)


@pytest.mark.parametrize(
    ("wanted", "reason"),
    [
        ("lenina-13", r"no building has this ID; did you mean lenina-12\?$"),
        ("x", "no building has this ID$"),
        ("bad", "row 3 is rejected: ."),
    ],
)
def test_an_id_without_a_building_is_refused_with_the_reason(wanted, reason):
    stock = blocks({"building_id": "lenina-12"}, {"building_id": "bad", "floors": -1})
    with pytest.raises(OptionError, match=f"^--only {wanted}: {reason}"):
        Shortlist(["lenina-12", wanted], None).require_known(Sources(Request(stock)))


def test_top_must_be_at_least_one(tmp_path):
    with pytest.raises(OptionError, match="at least 1, not 0"):
        audit.report(blocks({}), tmp_path, top=0)


@pytest.fixture
def failing(monkeypatch):
    """The IDs whose page cannot be made. Every other page is its date."""
    ids = set()

    def page(evidence, style, attachment):
        return 1 / 0 if evidence.building_id in ids else str(style.date)

    monkeypatch.setattr("audit.running.documents.document_html", page)
    return ids


def test_reports_are_counted_as_written_kept_or_failed(tmp_path, failing):
    def report(day, *ids, **options):
        date = datetime.date(2030, 1, day)
        return str(
            audit.report(blocks({}, {}), tmp_path, only=ids, formats="html", date=date, **options)
        )

    assert "Wrote 1 report (HTML)." in report(1, "1")
    failing.add("0")
    summary = report(1)
    assert "1 more were up to date" in summary and "1 failed" in summary
    with pytest.raises(InputError, match=r"\b1 report"):
        report(1, strict=True)
    # The report of another date must not pass for this run's.
    failing.add("1")
    with pytest.raises(InputError, match="o report"):
        report(2, "1")
    assert list(tmp_path.glob("*.html")) == []
