"""The tables, and a report for each building that is chosen."""

import difflib
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from audit.errors import InputError, OptionError
from audit.jobs.leftovers import FLOORS_FILE, ROADMAP_FILE, named_cases
from audit.jobs.run import Location, Run, TableSource, started
from audit.jobs.summary import Summary
from audit.reading.problems import Problem
from audit.running.documents import Presentation, write_reports
from audit.sources import Sources
from reports.csv_text import header_line
from reports.files import ATTACHMENTS
from reports.tables import FLOOR_COLUMNS, ROADMAP_COLUMNS, Tables


def report(
    buildings: TableSource,
    output: Location,
    *,
    only: str | Sequence[str] = (),
    top: int | None = None,
    attach: str | Sequence[str] = (),
    **options: Any,
) -> Summary:
    """Do what `heataudit report` does. The keywords are its options; see docs/python-api.md."""
    if top is not None and top < 1:
        raise OptionError(f"top must be at least 1, not {top}")
    attachments = _attachments(attach)
    tables = [FLOORS_FILE, *[ROADMAP_FILE] * ("roadmap" in attachments)]
    with started(buildings, output, options, tables) as run:
        presentation = replace(run.presentation(), attachments=attachments)
        shortlist = Shortlist([only] if isinstance(only, str) else list(map(str, only)), top)
        shortlist.require_known(run.sources)
        run.write_tables([shortlist.add])
        _report_on(shortlist.ids(), run, presentation)
    return run.summary


def _attachments(attach: str | Sequence[str]) -> tuple[str, ...]:
    """From names, or from lists of them with commas between."""
    listed = attach if isinstance(attach, str) else ",".join(map(str, attach))
    names = {name.strip() for name in listed.split(",")} - {""}
    if unknown := sorted(names.difference(ATTACHMENTS)):
        raise OptionError(f"attach takes {' and '.join(ATTACHMENTS)}, not {unknown[0]}")
    return tuple(name for name in ATTACHMENTS if name in names)


class Shortlist:
    """The buildings named by --only and, of those, the --top by their recommended saving."""

    def __init__(self, only: Sequence[str], top: int | None) -> None:
        self._only, self._top = set(only), top
        self._ranks: dict[str, tuple[float, float]] = {}

    def require_known(self, sources: Sources) -> None:
        if not self._only:
            return
        ids, reasons = set(), {}
        for item in sources:
            if isinstance(item, Problem):
                reasons[item.building_id] = f"row {item.row} is rejected: {item.reason}"
            else:
                ids.add(item.building.building_id)
        for wanted in sorted(self._only - ids):
            close = difflib.get_close_matches(wanted, ids, n=1)
            unknown = "no building has this ID" + (f"; did you mean {close[0]}?" if close else "")
            raise OptionError(f"--only {wanted}: {reasons.get(wanted, unknown)}")

    def add(self, tables: Tables) -> None:
        results = tables.results
        if self._only:
            results = results[results["building_id"].isin(self._only)]
        ranks = zip(results["saving_kwh"], results["heat_kwh_m2"], strict=True)
        self._ranks.update(zip(results["building_id"], ranks, strict=True))

    def ids(self) -> set[str]:
        return set(sorted(self._ranks, key=self._ranks.__getitem__, reverse=True)[: self._top])


def _report_on(ids: set[str], run: Run, presentation: Presentation) -> None:
    written = kept = failed = 0
    words = run.summary.words
    progress = run.options.observer.progress(words.reporting, len(ids))
    with ExitStack() as stack:
        floors = stack.enter_context(run.folder.writing(FLOORS_FILE, run.on_the_tables))
        floors.write(header_line(FLOOR_COLUMNS).encode())
        if "roadmap" in presentation.attachments:
            stages = stack.enter_context(run.folder.writing(ROADMAP_FILE, run.on_the_tables))
            stages.write(header_line(ROADMAP_COLUMNS).encode())
        advance = stack.enter_context(progress)
        cases = (one for one in named_cases(run.sources) if one[1].building.building_id in ids)
        for task, rendered in write_reports(
            cases, len(ids), run.sources.settings, presentation, run.folder, run.workers
        ):
            floors.write("".join(rendered.floor_lines).encode(errors="replace"))
            if rendered.roadmap_lines:
                stages.write("".join(rendered.roadmap_lines).encode(errors="replace"))
            if rendered.failure:
                run.summary.note(words.no_report(task.case.building.building_id, rendered.failure))
            failed += bool(rendered.failure)
            written += bool(rendered.files)
            kept += not task.missing
            advance(1)
    if not written + kept:
        raise InputError(words.no_reports)
    if failed and run.options.strict:
        raise InputError(words.reports_failed(failed))
    run.summary.lines.append(words.reports(written, presentation.formats, kept, failed))
