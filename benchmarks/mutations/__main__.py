"""`python -m benchmarks.mutations`. It forks, so it needs Linux or macOS."""

import math
import multiprocessing
import shutil
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.mutations import suite
from benchmarks.mutations.faults import Mutation
from benchmarks.mutations.inputs import write_inputs
from benchmarks.mutations.maps import Mapper, digest_of
from benchmarks.mutations.reach import Source
from benchmarks.mutations.sample import Journal, draw
from benchmarks.mutations.sandbox import PACKAGES, copy_project, import_libraries
from benchmarks.mutations.scenarios import Baseline
from benchmarks.mutations.trial import COUNTED, Outcome, Trial

_ROOT = Path(__file__).parents[2]
_STORE = _ROOT / ".mutations"
_OUTCOMES_DEPEND_ON = (*PACKAGES, "templates", "fixtures", "tests", "benchmarks/mutations")


@dataclass(frozen=True)
class _Bench:
    """All that is needed to put a fault on trial."""

    scratch: Path
    source: Source
    baselines: Sequence[Baseline]
    coverages: Sequence[suite.Coverage]
    map_is_old: bool
    journal: Journal
    cap_seconds: float
    pool: Executor

    def start(self, mutation: Mutation) -> Future[Outcome]:
        baselines = self.baselines_reaching(mutation)
        if baselines and mutation not in self.journal.outcomes:
            selections = self._selections(mutation)
            return self.pool.submit(
                Trial(mutation, self.scratch, baselines, selections, self.cap_seconds).run
            )
        known: Future[Outcome] = Future()
        known.set_result(self.journal.outcomes.get(mutation, Outcome("unreached")))
        return known

    def baselines_reaching(self, mutation: Mutation) -> list[Baseline]:
        places = self.source.places_of(mutation)
        reaching = [baseline for baseline in self.baselines if places & baseline.places]
        return sorted(reaching, key=lambda baseline: baseline.seconds)

    def _selections(self, mutation: Mutation) -> list[suite.Selection]:
        catchers = {
            outcome.test.partition("::")[0]
            for other, outcome in self.journal.outcomes.items()
            if Path(other.path).parent == Path(mutation.path).parent
        }
        places = self.source.places_of(mutation)
        is_mapped = any(places & coverage.first_test.keys() for coverage in self.coverages)
        if self.map_is_old and not is_mapped:
            # The statement may be newer than the map.
            places = self.source.functions_of(mutation)
        return suite.selections_for(mutation.path, places, self.coverages, catchers)


@click.command(context_settings={"show_default": True})
@click.argument("sources", nargs=-1)
@click.option("--count", default=152, help="Faults that must count, shared among the SOURCES.")
@click.option("--seed", default=1, help="Another seed draws another sample.")
@click.option("--seconds", default=40.0, help="CPU time for the tests of one fault.")
@click.option("--jobs", default=2, help="Worker processes.")
@click.option("--test", "prefixes", multiple=True, help="Only test files whose paths begin so.")
@click.option("--remap", is_flag=True, help="Map all the tests afresh.")
def main(
    sources: Sequence[str],
    count: int,
    seed: int,
    seconds: float,
    jobs: int,
    prefixes: tuple[str, ...],
    remap: bool,
) -> None:
    """Put random faults into SOURCES, by default the four packages, and count those caught.

    SOURCES are files or folders from the project's root. The same command resumes a run that was
    cut short, and a higher --seconds tries again the faults whose tests ran out of time.
    """
    import_libraries()
    if remap:
        shutil.rmtree(_STORE / "map", ignore_errors=True)
    context = multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(jobs, context) as pool:
        scratch = Path(folder)
        project = copy_project(_ROOT, scratch / "project")
        source = Source(project)
        groups = {group: _mutations_in(group, source) for group in sources or PACKAGES}
        write_inputs(project, scratch / "inputs")
        files = [
            file for file in suite.files_with_tests(project) if file.startswith(prefixes or "")
        ]

        mapper = Mapper(scratch, pool)
        baselines = mapper.baselines()
        for baseline in baselines:
            click.echo(f"Recorded in {baseline.seconds:4.1f} s: {baseline.name}", err=True)
        coverages = mapper.coverages(files, _STORE / "map")
        source_digest = digest_of(project, PACKAGES)
        map_is_old = any(coverage.source_digest != source_digest for coverage in coverages)
        state = digest_of(project, [*_OUTCOMES_DEPEND_ON, *files])
        journal = Journal(_STORE / f"outcomes-{state}.jsonl", seconds)
        bench = _Bench(scratch, source, baselines, coverages, map_is_old, journal, seconds, pool)

        drawn: dict[str, dict[Mutation, Outcome]] = {group: {} for group in groups}
        quota = math.ceil(count / len(groups))
        try:
            for group, mutation, outcome in draw(groups, quota, seed, bench.start, jobs):
                drawn[group][mutation] = outcome
                if mutation not in journal.outcomes:
                    journal.add(mutation, outcome)
                times = f"{outcome.scenario_seconds:4.1f} + {outcome.test_seconds:4.1f} s"
                click.echo(f"{outcome.fate:12}{times}  {source.describe(mutation)}", err=True)
        finally:
            _print_summary(groups, drawn, bench, seed)


def _mutations_in(group: str, source: Source) -> Sequence[Mutation]:
    mutations = [
        Mutation(path, number)
        for path, faults in source.faults.items()
        if Path(path).is_relative_to(group)
        for number in range(len(faults))
    ]
    if not mutations:
        raise click.UsageError(f"no fault can be made in {group}")
    return mutations


def _print_summary(
    groups: dict[str, Sequence[Mutation]],
    drawn: dict[str, dict[Mutation, Outcome]],
    bench: _Bench,
    seed: int,
) -> None:
    all_drawn = {
        mutation: outcome for outcomes in drawn.values() for mutation, outcome in outcomes.items()
    }
    all_possible = [mutation for mutations in groups.values() for mutation in mutations]
    rows = [(group, groups[group], drawn[group]) for group in groups]
    click.echo(
        f"Seed {seed}. Tests that take over {bench.cap_seconds:g} s count as not catching.\n"
    )
    click.echo(
        "| | Possible | Reached by a scenario | Drawn | Unreached | No change | Crash "
        "| Counted | Caught | Survived | Out of time |\n" + "|---" * 11 + "|"
    )
    for name, possible, outcomes in [*rows, ("All", all_possible, all_drawn)]:
        fates = Counter(outcome.fate for outcome in outcomes.values())
        reached = sum(bool(bench.baselines_reaching(mutation)) for mutation in possible)
        counted = sum(fates[fate] for fate in COUNTED)
        caught = f"{fates['caught']} ({100 * fates['caught'] / counted:.0f} %)" if counted else "0"
        cells = [name, len(possible), f"{100 * reached / len(possible):.0f} %", len(outcomes)]
        cells += [fates["unreached"], fates["no change"], fates["crash"], counted, caught]
        cells += [fates["survived"], fates["out of time"]]
        click.echo(f"| {' | '.join(map(str, cells))} |")
    for mutation, outcome in all_drawn.items():
        if outcome.fate in COUNTED and outcome.fate != "caught":
            click.echo(f"\n{outcome.fate.capitalize()}: {bench.source.describe(mutation)}")
            click.echo(f"    {outcome.change}")
    if bench.map_is_old:
        click.echo("\nThe map is older than the code, and may miss tests. --remap renews it.")


if __name__ == "__main__":
    main()
