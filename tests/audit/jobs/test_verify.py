"""The files, the notes and the progress of `verify`."""

from contextlib import contextmanager

import pandas as pd
import pytest

import audit
from audit.jobs.summary import Observer

SETTINGS = audit.load_settings()
SEASON_MWH = [90, 80, 70, 40, 0, 0, 0, 0, 0, 40, 65, 85]
METERS = pd.DataFrame(
    [
        (name, f"2023-{month:02}", heat, "MWh")
        for name in "ab"
        for month, heat in enumerate(SEASON_MWH, 1)
    ],
    columns=["building_id", "month", "heat", "unit"],
)


class Stages(Observer):
    def __init__(self):
        self.steps = {}

    @contextmanager
    def progress(self, label, total):
        done = []
        yield done.append
        self.steps[label] = sum(done), total


def test_sound_readings_get_a_report_unasked_and_no_warning(tmp_path):
    stages = Stages()
    found = audit.verify(
        METERS, tmp_path, formats="html", strict=True, observer=stages, config=SETTINGS
    )
    assert found.reports == ["verification.html"]
    assert str(found).endswith("start with verification.html.")
    assert stages.steps == {"Verifying": (2, 2), "Reports": (1, 1)}
    assert [note for note in found.notes if "arning" in note or note.startswith("  ")] == []
    written = pd.read_csv(tmp_path / "periods.csv")
    assert written["heat_kwh"].sum() == found.periods["heat_kwh"].sum() == 2000 * sum(SEASON_MWH)


@pytest.mark.parametrize(("count", "rest"), [(10, []), (11, ["  …"])])
def test_ten_faulty_rows_of_the_works_are_told_and_no_row_of_another_file(tmp_path, count, rest):
    works = tmp_path / "works.csv"
    works.write_text("building_id,start,end\n" + "a,soon,2023-06-01\n" * count)
    meters = pd.concat([METERS, METERS.head(1).assign(month="2024-01", heat="plenty")])
    found = audit.verify(meters, tmp_path / "out", works=works, reports=False, config=SETTINGS)
    told = [note.partition(":")[0] for note in found.notes if note.startswith("  ")]
    rows = [f"  works.csv, row {row}, a, start" for row in range(2, 12)]
    assert told[1:] == rows + rest
    assert f"{count + 1} warnings about the input" in " ".join(found.notes)
    assert found.reports == []
    assert str(found).endswith("start with verification.xlsx.")
