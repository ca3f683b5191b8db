"""What a job tells of its input, over several batches."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

import audit
from audit.jobs.summary import Observer, Summary
from tests.support import blocks


def test_counts_add_up_over_the_batches():
    found = audit.assess(blocks({}, {"floors": None}, {"wall_u": "warm", "roof_u": "warm"}))
    findings = pd.DataFrame(
        [
            ("0", "meter_not_used", "info", "given"),
            ("0", "overheating", "warning", "given"),
            ("0", "overheating", "warning", "given"),
            ("2", "overheating", "warning", "assumed"),
            ("2", "underheating", "critical", "given"),
        ],
        columns=["building_id", "rule", "severity", "basis"],
    )
    summary = Summary(Path("out"), audit.load_settings(), Observer())
    summary.add(replace(found, findings=findings))
    summary.add(replace(found, findings=findings, rejected=found.rejected.assign(row=99)))
    summary.note_problems([])
    assert [note.partition(";")[0].partition(":")[0] for note in summary.notes] == [
        "2 of 6 rows rejected",
        "  2 like row 3, floors",
        "4 warnings about the input",
        "  In Excel, see the sheet “Warnings” of results.xlsx.",
        "2 buildings not calibrated, for too few or contradictory readings",
    ]
    lines = str(summary).splitlines()
    assert lines[0].startswith("Assessed 4 buildings: 14,000 m², ")
    assert lines[-4:] == [
        "Critical findings: underheating (2).",
        "Warnings: overheating (2).",
        "To check on site, as they rest on assumptions alone: overheating (2).",
        "Files are in out; start with results.xlsx.",
    ]
