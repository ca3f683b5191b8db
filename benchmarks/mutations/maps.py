"""Mapping what the scenarios and the tests reach, before any fault is made."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from benchmarks.mutations import scenarios, suite
from benchmarks.mutations.reach import Source
from benchmarks.mutations.sandbox import PACKAGES, copy_project, forked

_MOST_SECONDS = 600


def digest_of(root: Path, parts: Iterable[str]) -> str:
    """Hash the given files and folders of a project that has no bytecode in it."""
    digest = hashlib.sha256()
    for part in parts:
        for file in sorted([root / part, *(root / part).rglob("*")]):
            if file.is_file():
                digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


class Mapper:
    """Runs scenarios and test files, each in a fork of its own, on a copy that has probes."""

    def __init__(self, scratch: Path, pool: Executor) -> None:
        self._project, self._inputs, self._pool = scratch / "project", scratch / "inputs", pool
        probed = copy_project(self._project, scratch / "probed")
        self._places = Source(probed).add_probes(probed)
        self._run = partial(forked, probed, _MOST_SECONDS)

    def baselines(self) -> list[scenarios.Baseline]:
        """Record every scenario, and check that a second run shows the same."""
        jobs = [
            partial(scenarios.record, name, self._inputs, self._places) for name in scenarios.NAMES
        ]
        baselines = []
        for name, baseline in zip(scenarios.NAMES, self._pool.map(self._run, jobs), strict=True):
            if not isinstance(baseline, scenarios.Baseline):
                raise click.ClickException(f"the scenario {name!r} fails with no fault: {baseline}")
            baselines.append(baseline)
        repeats = [
            partial(scenarios.first_change, half, self._inputs)
            for half in (baselines[::2], baselines[1::2])
        ]
        for change in self._pool.map(self._run, repeats):
            if change != "":
                raise click.ClickException(f"a scenario varies with no fault: {change}")
        return baselines

    def coverages(self, files: Sequence[str], store: Path) -> list[suite.Coverage]:
        """Return what each test file reaches. Only new, changed and failing files are run."""
        store.mkdir(parents=True, exist_ok=True)
        source_digest = digest_of(self._project, PACKAGES)
        coverages, blanks = [], []

        def stored_at(file: str) -> Path:
            return store / f"{file.replace('/', '.')}.json"

        for file in files:
            blank = suite.Coverage(file, digest_of(self._project, [file]), source_digest)
            if stored_at(file).exists():
                stored = suite.Coverage(**json.loads(stored_at(file).read_text()))
                if stored.file_digest == blank.file_digest and not stored.failing:
                    coverages.append(stored)
                    continue
            blanks.append(blank)

        jobs = [partial(suite.measure_coverage, blank, self._places) for blank in blanks]
        for blank, coverage in zip(blanks, self._pool.map(self._run, jobs), strict=True):
            if coverage is None:
                click.echo(f"Left out, since it did not finish: {blank.file}", err=True)
                continue
            click.echo(f"Mapped in {sum(coverage.seconds):5.1f} s: {coverage.file}", err=True)
            for test in coverage.failing:
                click.echo(f"Left out, since it fails with no fault: {test}", err=True)
            stored_at(coverage.file).write_text(json.dumps(asdict(coverage)))
            coverages.append(coverage)
        return coverages
