"""Which files the page offers, with a stand-in for the job that writes them."""

import re

import pytest

from audit.web.screens import downloads
from tests.audit.web.support import Visitor


@pytest.fixture
def calls(monkeypatch):
    """The keywords of each job that was run."""
    made = []

    def job(output, **arguments):
        made.append(arguments)
        output.mkdir(parents=True, exist_ok=True)
        for name in ("results.csv", "stock.html", "plan.csv", "warnings.csv"):
            (output / name).write_text(f"all of {name}")

    for name, (command, _, offered) in downloads._JOBS.items():
        monkeypatch.setitem(downloads._JOBS, name, (command, job, offered))
    return made


@pytest.fixture
def unread(tmp_path):
    """A project whose inventory nothing but the job needs."""
    (tmp_path / "buildings.csv").touch()
    (tmp_path / "edits.toml").write_text('[page.plan]\nbudget = "5"')
    return Visitor(tmp_path)


def test_the_job_runs_once_and_only_its_chief_files_are_offered(unread, calls):
    page = unread.get("download?of=stock")
    assert re.findall(" download>([^<]+)<", page) == ["stock.html", "results.csv"]
    answer = unread.client.get("/en/download?of=stock&file=results.csv")
    assert answer.text == "all of results.csv"
    assert answer.headers["Content-Disposition"] == "attachment; filename=results.csv"
    for name in ("warnings.csv", "stock.pdf"):
        unread.get(f"download?of=stock&file={name}", status=404)
    assert len(calls) == 1


def test_the_job_gets_the_language_and_only_the_plan_its_terms(unread, calls):
    unread.get("download?of=stock")
    unread.get("download?of=plan", "uk")
    assert [(call["lang"], call.get("budget")) for call in calls] == [("en", None), ("uk", ["5"])]


@pytest.mark.parametrize("name", ["meters", "nothing"])
def test_a_job_without_its_input_is_not_run(unread, calls, name):
    unread.get(f"download?of={name}", status=404)
    assert calls == []
