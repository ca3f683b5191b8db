"""Running the project's tests within a fork: to map what they reach, and to try them on a fault."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from benchmarks.mutations.reach import Marks
from benchmarks.mutations.sandbox import PACKAGES

# Rewriting assertions would compile a module with doctests from its source, without the fault.
_OPTIONS = ("-n0", "--assert=plain", "--tb=no", "-p", "no:cacheprovider")
_START_UP_SECONDS = 0.3
# Each word that a test file's path shares with a module's makes it worth this much more time.
_WORTH_PER_SHARED_WORD = 3.0
_WORTH_PER_CATCH = 4.0


@dataclass
class Coverage:
    """What the tests of one file reach, when the file is run alone."""

    file: str
    file_digest: str
    source_digest: str
    tests: list[str] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    failing: list[str] = field(default_factory=list)
    # For each place, the position in `tests` of the first test that reaches it. All later tests
    # may depend on it too, through a shared fixture or a cache.
    first_test: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Selection:
    """The tests of a file, but for those left out."""

    file: str
    left_out: frozenset[str]
    seconds: float


def files_with_tests(root: Path) -> list[str]:
    """List the test files, and the modules that have doctests."""
    modules = (file for package in PACKAGES for file in (root / package).rglob("*.py"))
    files = [*root.glob("tests/**/test_*.py"), *(f for f in modules if b">>> " in f.read_bytes())]
    return sorted(str(file.relative_to(root)) for file in files)


def measure_coverage(coverage: Coverage, places: list[str]) -> Coverage:
    """Run one file on code with probes, and fill in its `coverage`."""
    pytest.main([*_OPTIONS, coverage.file], [_Mapper(coverage, Marks(places))])
    return coverage


def selections_for(
    path: str, places: set[str], coverages: Sequence[Coverage], catchers: Collection[str]
) -> list[Selection]:
    """Select the tests that reach any of the places in module `path`, the most promising first.

    `catchers` are the files that have caught other faults in the module's folder.
    """
    selections = []
    for coverage in coverages:
        if reached := places & coverage.first_test.keys():
            first = min(coverage.first_test[place] for place in reached)
            left_out = frozenset(coverage.tests[:first] + coverage.failing)
            selections.append(Selection(coverage.file, left_out, sum(coverage.seconds[first:])))

    def seconds_for_worth(selection: Selection) -> float:
        worth = _WORTH_PER_SHARED_WORD ** len(_words(path) & _words(selection.file))
        if selection.file in catchers:
            worth *= _WORTH_PER_CATCH
        return (_START_UP_SECONDS + selection.seconds) / worth

    return sorted(selections, key=seconds_for_worth)


def first_failure(selections: Sequence[Selection]) -> str:
    """Return the first test that fails, or the file that cannot be collected, or ""."""
    for selection in selections:
        watcher = _Watcher(selection.left_out)
        pytest.main([*_OPTIONS, "-x", selection.file], [watcher])
        if watcher.failed is not None:
            return watcher.failed if "::" in watcher.failed else selection.file
    return ""


def passes(test: str) -> bool:
    return pytest.main([*_OPTIONS, test]) == pytest.ExitCode.OK


def _words(path: str) -> set[str]:
    return {word.removesuffix("s") for word in re.split("[/_]", path.removesuffix(".py"))}


class _Mapper:
    def __init__(self, coverage: Coverage, marks: Marks) -> None:
        self._coverage, self._marks, self._clock = coverage, marks, 0.0

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._coverage.failing.append(self._coverage.file)

    def pytest_runtest_logstart(self) -> None:
        self._clock = _cpu_seconds()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            self._coverage.failing.append(report.nodeid)

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        coverage = self._coverage
        coverage.first_test |= dict.fromkeys(self._marks.newly_reached(), len(coverage.tests))
        coverage.tests.append(nodeid)
        coverage.seconds.append(round(_cpu_seconds() - self._clock, 3))


class _Watcher:
    def __init__(self, left_out: Collection[str]) -> None:
        self._left_out = left_out
        self.failed: str | None = None

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if item.nodeid not in self._left_out]

    def pytest_runtest_logreport(self, report: pytest.TestReport | pytest.CollectReport) -> None:
        if report.failed:
            self.failed = self.failed or report.nodeid

    pytest_collectreport = pytest_runtest_logreport


def _cpu_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
