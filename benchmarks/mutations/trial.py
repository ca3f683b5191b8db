"""The trial of one fault: does it change what users see, and if so, does a test fail?"""

import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Literal, TypeAlias

from benchmarks.mutations import scenarios, suite
from benchmarks.mutations.faults import Mutation
from benchmarks.mutations.sandbox import copy_project, forked, replaced

Fate: TypeAlias = Literal["unreached", "no change", "crash", "caught", "survived", "out of time"]
COUNTED: tuple[Fate, ...] = ("caught", "survived", "out of time")

# A scenario that takes this many times its usual CPU time is taken to hang.
_HANG_FACTOR = 4
_IMPORT_SECONDS = 5


@dataclass(frozen=True)
class Outcome:
    fate: Fate
    # The first difference that a user would see, and the test that caught the fault.
    change: str = ""
    test: str = ""
    cap_seconds: float = 0.0
    # By the clock
    scenario_seconds: float = 0.0
    test_seconds: float = 0.0


@dataclass(frozen=True)
class Trial:
    mutation: Mutation
    scratch: Path
    # The scenarios and the tests that reach the fault, in the order in which to run them.
    baselines: Sequence[scenarios.Baseline]
    selections: Sequence[suite.Selection]
    cap_seconds: float

    def run(self) -> Outcome:
        """The scenarios alone decide whether the fault counts. Only then are the tests run."""
        copy, start = _own_copy(self.scratch), time.monotonic()
        change = self._change(copy)
        middle = time.monotonic()
        if not change:
            fate: Fate = "crash" if change is None else "no change"
            return Outcome(fate, scenario_seconds=round(middle - start, 1))
        test = self._failing_test(copy)
        return Outcome(
            "caught" if test else "out of time" if test is None else "survived",
            change,
            test or "",
            self.cap_seconds,
            scenario_seconds=round(middle - start, 1),
            test_seconds=round(time.monotonic() - middle, 1),
        )

    def _change(self, copy: Path) -> str | None:
        seconds = _IMPORT_SECONDS + _HANG_FACTOR * sum(known.seconds for known in self.baselines)
        job = partial(scenarios.first_change, self.baselines, self.scratch / "inputs")
        return self._with_fault(copy, seconds, job)

    def _failing_test(self, copy: Path) -> str | None:
        """Find a test that fails with the fault and passes without it."""
        selections = self.selections
        while True:
            job = partial(suite.first_failure, selections)
            test = self._with_fault(copy, self.cap_seconds, job)
            if not test or forked(copy, self.cap_seconds, partial(suite.passes, test)):
                return test
            files = [selection.file for selection in selections]
            selections = selections[files.index(test.partition("::")[0]) + 1 :]

    def _with_fault(self, copy: Path, cpu_seconds: float, job: Callable[[], str]) -> str | None:
        with replaced(copy / self.mutation.path, self.mutation.apply(copy)):
            return forked(copy, cpu_seconds, job)


@cache
def _own_copy(scratch: Path) -> Path:
    """Each worker process puts its faults into a copy of its own."""
    return copy_project(scratch / "project", Path(tempfile.mkdtemp(dir=scratch), "project"))
