"""The local, edits and works files of release 295f89b, and its folders, open whole."""

import shutil

import pandas as pd
import pytest

import audit
from audit.config.local_file import read_local
from tests.audit.web.support import Visitor, controls, listed_ids
from tests.promises import STORED_LATER
from tests.support import run

PROJECT = STORED_LATER / "project"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED_LATER, tmp_path / "stored")


def test_its_local_file_opens_and_never_corrects_twice(tmp_path):
    buildings, local = PROJECT / "buildings.csv", PROJECT / "local.toml"
    assert read_local(local).level.blocks == 6
    tables = audit.assess(buildings, local=local)
    assert tables.results.equals(audit.assess(buildings).results)
    assert tables.warnings["reason"].str.contains("learnt again").any()
    outcome = run("assess", buildings, "--local", local, "--jobs", 1, "-o", tmp_path)
    assert outcome.exit_code == 0 and "learnt again" in outcome.output


def test_its_edits_mean_the_cells_that_they_change():
    typed = pd.read_csv(PROJECT / "buildings.csv").assign(wall_u=[None, 0.35, *[None] * 4])
    edited = audit.assess(PROJECT / "buildings.csv", edits=PROJECT / "edits.toml")
    assert edited.results["heat_kwh"].equals(audit.assess(typed).results["heat_kwh"])


def test_its_project_opens_on_the_page_and_no_file_changes(stored):
    folder = stored / "project"
    before = {file: file.read_bytes() for file in folder.iterdir()}
    visitor = Visitor(folder)
    assert sorted(listed_ids(visitor.get("stock"))) == list("012345")
    assert controls(visitor.get("building?id=1"))["wall_u"] == "0,35"
    assert all(file.read_bytes() == content for file, content in before.items())


def test_its_works_are_verified_again_into_its_folder(stored):
    project, out = stored / "project", stored / "verified"
    (out / "visit.txt").write_text("The basement key is at flat 3.")
    then = pd.read_csv(out / "verification.csv")
    files = [f"--{name}={project / name}.csv" for name in ("works", "buildings")]
    outcome = run("verify", project / "meters.csv", *files, "--no-reports", "--jobs", 1, "-o", out)
    assert outcome.exit_code == 0, outcome.output
    now = pd.read_csv(out / "verification.csv")
    assert set(now) >= set(then) and (out / "visit.txt").exists()
    # The readings after the works were made 30 % lower.
    assert now["saving_percent"].dropna().tolist() == pytest.approx([30], abs=0.1)
