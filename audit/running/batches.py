"""A stock, one batch of rows at a time, so that memory does not follow its size.

Within a batch the buildings are regrouped by shape for the engine, and their results are put back
into the order of the file.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np
import pandas as pd

from audit.pipeline import Case, audit_alike
from audit.reading.buildings.inventory import Inventory, ReadOptions
from audit.reading.problems import Problem
from audit.running.chunks import Audited, Chunk, audit_chunk
from audit.running.workers import Workers
from audit.sources import Sources
from reports.csv_text import csv_lines
from reports.tables import REJECTED_COLUMNS, Tables, audit_tables, problems_table
from rules.settings import Settings

BATCH_ROWS = 10_000
# Rooms in one chunk: enough to hide the fixed cost of a chunk, few enough to share out evenly.
CHUNK_ROOMS = 32_000
MOST_CHUNK_BUILDINGS = 2500
# A building without a survey counts as having so many risers.
_UNSURVEYED_RISERS = 2
# Fewer rows are done before a worker process would have started.
SMALL_STOCK_ROWS = 800


@dataclass(frozen=True)
class Batch:
    """The results of consecutive rows of the inventory."""

    tables: Tables
    # By table, where CSV was asked for: its lines.
    lines: dict[str, list[str]]
    # The findings' messages in the language that was asked for.
    local_messages: list[str]
    # Those of the warnings that must be told in full.
    file_problems: list[Problem]


@dataclass
class _Gathering:
    """A batch whose chunks are still with the workers."""

    chunks_left: int = 0
    parts: list[Audited] = field(default_factory=list)
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def audit_batches(
    sources: Sources,
    workers: Workers,
    *,
    wants_csv: bool = False,
    language: str | None = None,
    advance: Callable[[int], None] = lambda rows: None,
) -> Iterator[Batch]:
    """Assess the stock, and yield its batches in the order of the file: always at least one.

    `advance` is called with the number of rows that were just finished. The problems of the other
    files come with the last batch, because their IDs can be matched only then.
    """
    open_batches: list[_Gathering] = []

    def chunks() -> Iterator[Chunk]:
        items = iter(sources)
        while rows := list(islice(items, BATCH_ROWS)):
            cases = [item for item in rows if isinstance(item, Case)]
            groups = cohorts_of(cases)
            problems = [item for item in rows if isinstance(item, Problem)]
            rejected = [problem for problem in problems if not problem.is_about_file]
            warnings = [warning for case in cases for warning in case.building.warnings]
            warnings += [problem for problem in problems if problem.is_about_file]
            open_batches.append(_Gathering(len(groups), [], rejected, warnings))
            advance(len(rejected))
            yield from (Chunk(group, sources.settings, wants_csv, language) for group in groups)

    def finished_batches() -> Iterator[Batch]:
        while open_batches and not open_batches[0].chunks_left:
            yield _batch(open_batches.pop(0), sources.settings, wants_csv)

    is_small = sources.inventory.row_estimate < SMALL_STOCK_ROWS
    for chunk, outcome in workers.map(audit_chunk, chunks(), is_small=is_small):
        yield from finished_batches()
        for part in outcome.result():
            if isinstance(part, Problem):
                open_batches[0].rejected.append(part)
            else:
                open_batches[0].parts.append(part)
        open_batches[0].chunks_left -= 1
        advance(len(chunk.cases))

    if not open_batches:
        open_batches.append(_Gathering())
    open_batches[-1].warnings.extend(chain(*map(sources.problems_of, sources.companions)))
    open_batches[-1].warnings.extend(sources.level_warnings)
    yield from finished_batches()


def cohorts_of(cases: list[Case]) -> list[list[Case]]:
    """Split buildings into chunks of one shape, each small enough for one task.

    The largest come first, so that the small ones fill the workers' time at the end.
    """
    by_shape = defaultdict(list)
    for case in cases:
        by_shape[case.shape].append(case)
    chunks = []
    for (floors, risers, _), group in by_shape.items():
        rooms = floors * max(risers, _UNSURVEYED_RISERS)
        most = min(max(CHUNK_ROOMS // rooms, 1), MOST_CHUNK_BUILDINGS)
        count = math.ceil(len(group) / most)
        chunks += [group[start::count] for start in range(count)]
    return sorted(chunks, key=lambda chunk: -len(chunk) * chunk[0].shape[0])


def _batch(gathered: _Gathering, settings: Settings, wants_csv: bool) -> Batch:
    parts = gathered.parts or [_nothing(settings)]
    tables, lines, messages = {}, {}, []
    for name in parts[0].tables:
        table = pd.concat([part.tables[name] for part in parts])
        order = np.argsort(table.index, kind="stable")
        tables[name] = table.take(order).reset_index(drop=True)
        lines[name] = _in_order((part.lines.get(name, []) for part in parts), order)
        if name == "findings":
            messages = _in_order((part.local_messages for part in parts), order)
    tables["rejected"] = problems_table(
        sorted(gathered.rejected, key=lambda problem: problem.row), REJECTED_COLUMNS
    )
    tables["warnings"] = problems_table(gathered.warnings)
    if wants_csv:
        lines |= {name: csv_lines(tables[name]) for name in ("rejected", "warnings")}
    file_problems = [problem for problem in gathered.warnings if problem.is_about_file]
    return Batch(Tables(**tables), lines, messages, file_problems)


def _in_order(lists: Iterable[list[str]], order: np.ndarray) -> list[str]:
    joined = list(chain(*lists))
    return [joined[position] for position in order.tolist()] if joined else []


def _nothing(settings: Settings) -> Audited:
    """Return tables with all their columns and no rows, by assessing a stand-in building."""
    stand_in = pd.DataFrame(
        [
            {
                "floors": 1,
                "area_m2": 100,
                "t_design_c": -20,
                "heating_days": 200,
                "t_season_mean_c": 0,
            }
        ]
    )
    cases = [
        Case(item) for item in Inventory(stand_in, ReadOptions()) if not isinstance(item, Problem)
    ]
    tables = audit_tables(audit_alike(cases, settings), [0])
    return Audited({name: table.iloc[:0] for name, table in tables.items()}, {}, [])
