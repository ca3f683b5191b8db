"""A worker's share of the tables: one chunk of buildings that are alike."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from audit.pipeline import Case, audit_alike
from audit.reading.problems import Problem
from physics.ranges import OutOfRangeError
from reports.csv_text import csv_lines
from reports.findings import finding_message
from reports.language import language
from reports.messages import Message, text_of
from reports.tables import audit_tables
from rules.settings import Settings


@dataclass(frozen=True)
class Chunk:
    """One task for a worker: buildings of one shape, and what to return for them."""

    cases: list[Case]
    settings: Settings
    wants_csv: bool
    # The language to word findings in as well, where that is wanted.
    language: str | None


@dataclass(frozen=True)
class Audited:
    """Each table is indexed by row of the inventory; `lines` has a line of CSV for each row."""

    tables: dict[str, pd.DataFrame]
    lines: dict[str, list[str]]
    local_messages: list[str]


def audit_chunk(chunk: Chunk) -> list[Audited | Problem]:
    """Assess a chunk. Return its tables, and a rejection for each building that failed."""
    return list(_isolating(chunk.cases, chunk))


def _isolating(cases: list[Case], chunk: Chunk) -> Iterator[Audited | Problem]:
    """Halve a chunk that fails until the building at fault is alone, and reject only that one."""
    try:
        yield _audited(cases, chunk)
    except MemoryError:
        raise
    except Exception as error:  # noqa: BLE001 - whatever it was, it goes to rejected.csv by name
        if len(cases) == 1:
            yield _rejection(cases[0], error)
        else:
            yield from _isolating(cases[: len(cases) // 2], chunk)
            yield from _isolating(cases[len(cases) // 2 :], chunk)


def _audited(cases: list[Case], chunk: Chunk) -> Audited:
    # Without this, a NaN would run silently into the results.
    with np.errstate(invalid="raise", divide="raise", over="raise"):
        audit = audit_alike(cases, chunk.settings)
    tables = audit_tables(audit, [case.building.row for case in cases])
    lines = {name: csv_lines(table) for name, table in tables.items()} if chunk.wants_csv else {}
    if chunk.language in (None, "en"):
        return Audited(
            tables, lines, tables["findings"]["message"].tolist() if chunk.language else []
        )
    reader, currency = language(str(chunk.language)), chunk.settings.money.currency
    return Audited(
        tables, lines, [finding_message(finding, reader, currency) for finding in audit.findings]
    )


def _rejection(case: Case, error: Exception) -> Problem:
    building = case.building
    if isinstance(error, OutOfRangeError):
        reason, cause = text_of(error), "outside_model_range"
    else:
        cause = "model_failure"
        reason = Message(
            "the model failed on this row ({kind}: {error})", kind=type(error).__name__, error=error
        )
    return Problem("", building.row, building.building_id, "", "", reason, cause)
