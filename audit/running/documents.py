"""A report for each building. A batch that was cut short goes on where it stopped."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from audit.detail.building import audit_building, input_hash
from audit.errors import WorkerLostError
from audit.pipeline import Case
from audit.running.workers import Workers
from audit.version import program_digest
from reports.building import document_html
from reports.csv_text import csv_lines
from reports.document import Style, TemplateFault
from reports.files import LockedError, OutputFolder, document_name
from reports.messages import text_of
from reports.pdf import pdf_bytes
from reports.record import FileOrigin
from reports.tables import floors_table, roadmap_table
from rules.settings import Settings


@dataclass(frozen=True)
class Presentation:
    style: Style
    formats: tuple[str, ...]
    archival: bool
    # Without a date of the user's own, yesterday's report still counts as done.
    date_is_given: bool
    # The documents that go with a building's report.
    attachments: tuple[str, ...] = ()

    def files(self, html: str, formats: Iterable[str] | None = None) -> dict[str, bytes]:
        """By format."""
        return {
            form: pdf_bytes(html, self.style, self.archival) if form == "pdf" else html.encode()
            for form in (self.formats if formats is None else formats)
        }


@dataclass(frozen=True)
class ReportTask:
    case: Case
    settings: Settings
    presentation: Presentation
    stem: str
    # By attachment, or "" for the report: its formats that are not yet on disk, if any are not.
    missing: dict[str, list[str]]


@dataclass(frozen=True)
class Rendered:
    # By attachment and format.
    files: dict[tuple[str, str], bytes] = field(default_factory=dict)
    floor_lines: list[str] = field(default_factory=list)
    roadmap_lines: list[str] = field(default_factory=list)
    failure: str | None = None


def write_reports(
    cases: Iterable[tuple[str, Case]],
    count: int,
    settings: Settings,
    presentation: Presentation,
    folder: OutputFolder,
    workers: Workers,
) -> Iterator[tuple[ReportTask, Rendered]]:
    """Takes each case with its file stem, and yields each outcome once its files are on disk."""

    def is_done(name: str, origin: FileOrigin) -> bool:
        return folder.record.origin(name) == origin and folder.record.proves(name)

    def tasks() -> Iterator[ReportTask]:
        for stem, case in cases:
            missing: dict[str, list[str]] = {}
            for attachment in ("", *presentation.attachments):
                origin = _origin(case, settings, presentation, attachment)
                for form in presentation.formats:
                    if not is_done(document_name(stem, attachment, form), origin):
                        missing.setdefault(attachment, []).append(form)
            yield ReportTask(case, settings, presentation, stem, missing)

    for task, outcome in workers.map(render_report, tasks(), is_small=count < 3):
        try:
            rendered = outcome.result()
        except WorkerLostError as error:
            rendered = Rendered(failure=str(error))
        files, failure = {}, rendered.failure
        for (attachment, form), content in rendered.files.items():
            origin = _origin(task.case, settings, presentation, attachment)
            try:
                folder.write(document_name(task.stem, attachment, form), content, origin)
                files[attachment, form] = content
            except LockedError as error:
                failure = text_of(error)
        if rendered.failure:
            # An older report would be taken for this run's.
            for attachment, forms in task.missing.items():
                for form in forms:
                    folder.remove(document_name(task.stem, attachment, form))
        yield task, replace(rendered, files=files, failure=failure)


def render_report(task: ReportTask) -> Rendered:
    presentation, style = task.presentation, task.presentation.style
    year = style.date.year if "roadmap" in presentation.attachments else None
    try:
        audit = audit_building(task.case, task.settings, roadmap_year=year)
        files: dict[tuple[str, str], bytes] = {}
        for attachment, forms in task.missing.items():
            made = presentation.files(document_html(audit, style, attachment), forms)
            files |= {(attachment, form): content for form, content in made.items()}
        stages = csv_lines(roadmap_table(audit)) if year else []
        return Rendered(files, csv_lines(floors_table(audit)), stages)
    except TemplateFault:
        raise
    except Exception as error:  # noqa: BLE001 - one building's failure must cost only its report
        return Rendered(failure=f"{type(error).__name__}: {error}")


def report_basis(case: Case, settings: Settings) -> str:
    """A hash of what the figures of a building's report rest on."""
    return _hash(program_digest(), input_hash(case, settings))


def _origin(
    case: Case, settings: Settings, presentation: Presentation, attachment: str
) -> FileOrigin:
    style = vars(presentation.style) | ({} if presentation.date_is_given else {"date": None})
    if attachment == "roadmap":  # Last year's roadmap begins in the past.
        style["year"] = presentation.style.date.year
    basis = report_basis(case, settings)
    return FileOrigin(
        basis, _hash(basis, settings.report, style, presentation.archival, case.ignored_cells)
    )


def _hash(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]
