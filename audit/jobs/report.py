"""The `report` job: write the tables, and a report for each building that is chosen."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from typing import Any

from audit.errors import InputError, OptionError
from audit.jobs.leftovers import FLOORS_FILE, ROADMAP_FILE, named_cases
from audit.jobs.run import Location, Run, TableSource, started
from audit.jobs.summary import Summary
from audit.reading.problems import Problem
from audit.running.documents import (
    PendingReport,
    Presentation,
    ReportTask,
    begin_report,
    render_report,
    report_tasks,
    write_report,
)
from audit.running.typesetter import Typesetter
from audit.sources import Sources
from reports.csv_text import header_line
from reports.files import ATTACHMENTS
from reports.messages import Message, joined
from reports.tables import FLOOR_COLUMNS, ROADMAP_COLUMNS, Tables

# So many reports are made sooner than worker processes would start.
FEW_REPORTS = 2


def report(
    buildings: TableSource,
    output: Location,
    *,
    only: str | Sequence[str] = (),
    top: int | None = None,
    attach: str | Sequence[str] = (),
    typesetter: Typesetter | None = None,
    **options: Any,
) -> Summary:
    """Do what `heataudit report` does. The keywords are its options; see docs/python-api.md.

    Only the command passes a `typesetter`, which it starts before it loads this module.
    """
    if top is not None and top < 1:
        raise OptionError(f"top must be at least 1, not {top}")
    attachments = _attachments(attach)
    tables = [FLOORS_FILE, ROADMAP_FILE] if "roadmap" in attachments else [FLOORS_FILE]
    with started(buildings, output, options, tables) as run:
        presentation = replace(run.presentation(typesetter=typesetter), attachments=attachments)
        named = [only] if isinstance(only, str) else list(map(str, only))
        shortlist = Shortlist(named, top)
        shortlist.require_known(run.sources)

        # Where the few buildings are known already, their PDFs are made beside the tables.
        pending: Iterable[PendingReport] = []
        most_reports = len(named) or run.sources.inventory.row_estimate
        if typesetter and top is None and most_reports <= FEW_REPORTS:
            tasks = _tasks(run, presentation, named or None)
            pending = [begin_report(task, typesetter) for task in islice(tasks, FEW_REPORTS)]
        run.write_tables([shortlist.add])
        ids = shortlist.ids()
        if {task.case.building.building_id for task, _ in pending} != ids:
            pending = _begin_reports(run, presentation, ids, typesetter)
        _write_reports(run, presentation, pending, len(ids))
    return run.summary


def _attachments(attach: str | Sequence[str]) -> tuple[str, ...]:
    """Return the attachments that are named. Each text may hold several, with commas between."""
    listed = attach if isinstance(attach, str) else ",".join(map(str, attach))
    names = {name.strip() for name in listed.split(",")} - {""}
    if unknown := sorted(names.difference(ATTACHMENTS)):
        raise OptionError(f"attach takes {' and '.join(ATTACHMENTS)}, not {unknown[0]}")
    return tuple(name for name in ATTACHMENTS if name in names)


class Shortlist:
    """The buildings named by --only and, of those, the --top by their recommended saving."""

    def __init__(self, only: Sequence[str], top: int | None) -> None:
        self._only, self._top = set(only), top
        # By ID: the saving, and then the heat for a m², which decides between equal savings.
        self._ranks: dict[str, tuple[float, float]] = {}

    def require_known(self, sources: Sources) -> None:
        """Refuse an ID of --only that no building has, or whose row is rejected."""
        if not self._only:
            return
        ids, rejected = set(), {}
        for item in sources:
            if isinstance(item, Problem):
                rejected[item.building_id] = item
            else:
                ids.add(item.building.building_id)
        for wanted in sorted(self._only - ids):
            if problem := rejected.get(wanted):
                reason = Message(
                    "row {row} is rejected: {reason}", row=str(problem.row), reason=problem.reason
                )
            elif close := difflib.get_close_matches(wanted, ids, n=1):
                reason = Message("no building has this ID; did you mean {close}?", close=close[0])
            else:
                reason = Message("no building has this ID")
            raise OptionError(joined([f"--only {wanted}", reason], ": "))

    def add(self, tables: Tables) -> None:
        """Rank the buildings of one batch of results."""
        results = tables.results
        if self._only:
            results = results[results["building_id"].isin(self._only)]
        ranks = zip(results["saving_kwh"], results["heat_kwh_m2"], strict=True)
        self._ranks.update(zip(results["building_id"], ranks, strict=True))

    def ids(self) -> set[str]:
        """Return the IDs of the buildings to report on, once all results have been added."""
        return set(sorted(self._ranks, key=self._ranks.__getitem__, reverse=True)[: self._top])


def _tasks(
    run: Run, presentation: Presentation, ids: Collection[str] | None
) -> Iterator[ReportTask]:
    """Yield the tasks of these buildings, or with None of all, in the order of the inventory."""
    cases = (
        (stem, case)
        for stem, case in named_cases(run.sources)
        if ids is None or case.building.building_id in ids
    )
    return report_tasks(cases, run.sources.settings, presentation, run.folder)


def _begin_reports(
    run: Run, presentation: Presentation, ids: set[str], typesetter: Typesetter | None
) -> Iterator[PendingReport]:
    tasks, are_few = _tasks(run, presentation, ids), len(ids) <= FEW_REPORTS
    if typesetter and are_few:
        return iter([begin_report(task, typesetter) for task in tasks])
    if typesetter:
        typesetter.close()  # The workers make their own PDFs, and need the memory.
    outcomes = run.workers.map(render_report, tasks, is_small=are_few)
    return ((task, outcome.result) for task, outcome in outcomes)


def _write_reports(
    run: Run, presentation: Presentation, pending: Iterable[PendingReport], count: int
) -> None:
    """Write the documents, floors.csv and roadmap.csv, and add their counts to the summary."""
    written = kept = failed = 0
    words = run.summary.words
    with ExitStack() as stack:
        floors = stack.enter_context(run.folder.writing(FLOORS_FILE, run.on_the_tables))
        floors.write(header_line(FLOOR_COLUMNS).encode())
        if "roadmap" in presentation.attachments:
            stages = stack.enter_context(run.folder.writing(ROADMAP_FILE, run.on_the_tables))
            stages.write(header_line(ROADMAP_COLUMNS).encode())
        advance = stack.enter_context(run.options.observer.progress(words.reporting, count))
        for task, wait in pending:
            rendered = write_report(task, wait, run.folder)
            floors.write("".join(rendered.floor_lines).encode(errors="replace"))
            if rendered.roadmap_lines:
                stages.write("".join(rendered.roadmap_lines).encode(errors="replace"))
            if rendered.failure:
                run.summary.note(words.no_report(task.case.building.building_id, rendered.failure))
                failed += 1
            if rendered.files:
                written += 1
            if not task.missing:
                kept += 1
            advance(1)
    if not written and not kept:
        raise InputError(words.no_reports)
    if failed and run.options.strict:
        raise InputError(words.reports_failed(failed))
    run.summary.lines.append(words.reports(written, presentation.formats, kept, failed))
