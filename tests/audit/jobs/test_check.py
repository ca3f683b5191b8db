"""The accounts that `check` and the page give of a file."""

from types import SimpleNamespace

import pandas as pd
import pytest

from audit.jobs.check import FileAccount, by_columns, doubts_of, meters_alone
from audit.reading.problems import Problem
from audit.reading.understanding import Check, Understanding
from audit.verification.inputs import MeterRequest


def test_an_account_tells_faults_of_rows_and_of_the_file_apart_from_totals():
    causes = "missing", "total_row", "missing", "disagreement", "total_row", "total_row"
    problems = [Problem("a.csv", row, "", "heat", "", "", name) for row, name in enumerate(causes)]
    found = SimpleNamespace(understanding=Understanding(), by_building={"a": "12", "b": "123"})
    account = FileAccount.of(found, problems)
    assert (account.records, account.buildings, account.total_rows) == (5, 2, 3)
    assert account.file_problems == [problems[3]]
    assert account.row_problems.counts == {("missing", "heat"): 2}


@pytest.mark.parametrize(
    ("verdicts", "shown"),
    [
        ([True, False, None], [False]),
        ([True, None], []),
        ([False, None], [False, None]),
        ([None], [None]),
    ],
)
def test_checks_that_were_not_made_are_shown_only_where_none_agrees(verdicts, shown):
    part = Understanding(checks=tuple(Check("", agrees, "") for agrees in verdicts))
    assert [check.agrees for check in doubts_of(part)] == shown


def test_tables_are_grouped_by_their_read_and_ignored_columns():
    heat = (("Q", "heat"),)
    parts = [
        Understanding("a", read=heat),
        Understanding("unread"),
        Understanding("b", read=heat, ignored=("P",)),
        Understanding("c", read=heat),
    ]
    assert [[part.file for part in group] for group in by_columns(parts)] == [["a", "c"], ["b"]]


def test_meters_alone_are_read_under_the_edits(tmp_path):
    (tmp_path / "edits.toml").write_text('meter_unit = "MWh"\n[columns]\nheat = "Ours"')
    months = ["2023-01", "2023-02", "2023-01"]
    meters = pd.DataFrame({"building_id": list("aab"), "month": months, "Ours": [90, 80, 70]})
    account = meters_alone(MeterRequest(meters, edits=tmp_path / "edits.toml"))
    assert (account.records, account.buildings, account.problems) == (3, 2, [])
