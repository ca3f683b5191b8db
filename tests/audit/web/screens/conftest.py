"""One small project for all the screens, so that it is read and assessed once."""

import pytest

from tests.audit.web.support import Visitor
from tests.support import blocks


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """A request waits for its work, however busy the machine is."""
    monkeypatch.setattr("audit.web.tasks._PATIENCE_S", 60)


@pytest.fixture(scope="session")
def small_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screens")
    stock = blocks({}, {"wall_u": "warm"}, {"floors": None, "area_m2": None})
    stock.to_csv(folder / "buildings.csv", index=False)
    return Visitor(folder)


@pytest.fixture
def site(small_project):
    """Building 0 is sound, 1 has a cell that is set aside, and 2 is rejected. Nothing is edited."""
    (small_project.folder / "edits.toml").write_text("")
    small_project.project.history.clear()
    return small_project


@pytest.fixture
def excerpts(monkeypatch):
    """Leaves the reports' parts off the screens, and keeps what each was to be made from."""
    subjects = {}

    def note(report, template, part):
        subjects[part] = report.args[0]
        return f"[{part}]"

    for name in ("building", "plan", "meters"):
        monkeypatch.setattr(f"audit.web.screens.{name}.excerpt", note)
    return subjects
