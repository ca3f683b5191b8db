"""Making and writing each building's documents. A batch that was cut short resumes."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace

from audit.detail.building import audit_building, input_hash
from audit.errors import WorkerLostError
from audit.pipeline import Case
from audit.running.typesetter import Typesetter
from audit.version import program_digest
from reports.building import document_html
from reports.compiling import adopt_compiled
from reports.csv_text import csv_lines
from reports.files import LockedError, OutputFolder, document_name
from reports.messages import text_of
from reports.pdf import pdf_bytes
from reports.record import FileOrigin
from reports.style import Style, TemplateFault
from reports.tables import floors_table, roadmap_table
from rules.evidence import BuildingAudit
from rules.settings import Settings

# A document's attachment ("" for the report itself), and its format.
DocumentKey = tuple[str, str]


@dataclass(frozen=True)
class Presentation:
    """Which documents a run writes, in which formats and in which style."""

    style: Style
    formats: tuple[str, ...]
    archival: bool
    # Without a date of the user's own, yesterday's report still counts as done.
    date_is_given: bool
    # The documents that go with a building's report.
    attachments: tuple[str, ...] = ()

    def files(self, html: str, formats: Iterable[str] | None = None) -> dict[str, bytes]:
        """Return the page's file content by format: in `formats`, or else in all of the run's."""
        return {
            form: pdf_bytes(html, self.style, self.archival) if form == "pdf" else html.encode()
            for form in (self.formats if formats is None else formats)
        }


@dataclass(frozen=True)
class ReportTask:
    """All that a worker needs to make one building's documents."""

    case: Case
    settings: Settings
    presentation: Presentation
    stem: str
    # The formats that are not yet on disk, by attachment; "" stands for the report itself.
    missing: dict[str, list[str]]


@dataclass(frozen=True)
class Rendered:
    """One building's files and its lines of floors.csv and roadmap.csv, or why there are none."""

    files: dict[DocumentKey, bytes] = field(default_factory=dict)
    floor_lines: list[str] = field(default_factory=list)
    roadmap_lines: list[str] = field(default_factory=list)
    failure: str | None = None


# A task, and a function that waits for its result.
PendingReport = tuple[ReportTask, Callable[[], Rendered]]


def report_tasks(
    cases: Iterable[tuple[str, Case]],
    settings: Settings,
    presentation: Presentation,
    folder: OutputFolder,
) -> Iterator[ReportTask]:
    """Yield a task for each (file stem, case), with the files that are missing or outdated."""

    def is_done(name: str, origin: FileOrigin) -> bool:
        return folder.record.origin(name) == origin and folder.record.proves(name)

    for stem, case in cases:
        missing: dict[str, list[str]] = {}
        for attachment in ("", *presentation.attachments):
            origin = _origin(case, settings, presentation, attachment)
            for form in presentation.formats:
                if not is_done(document_name(stem, attachment, form), origin):
                    missing.setdefault(attachment, []).append(form)
        yield ReportTask(case, settings, presentation, stem, missing)


def render_report(task: ReportTask) -> Rendered:
    """Audit the building, and make its missing documents in this process."""
    return _or_failure(lambda: _rendered(task, _audited(task), task.presentation.files))


def begin_report(task: ReportTask, typesetter: Typesetter) -> PendingReport:
    """Audit the building and fill its pages now, and leave the PDFs to the typesetter."""
    style, archival = task.presentation.style, task.presentation.archival

    def as_html() -> Rendered:
        audit = _audited(task)
        adopt_compiled(typesetter.compiled_templates())
        return _rendered(task, audit, lambda html, forms: dict.fromkeys(forms, html.encode()))

    pages = _or_failure(as_html)
    pdfs: dict[DocumentKey, Future[bytes]] = {
        (attachment, form): typesetter.submit(html.decode(), style, archival)
        for (attachment, form), html in pages.files.items()
        if form == "pdf"
    }

    def with_pdfs() -> Rendered:
        return replace(pages, files=pages.files | {key: pdf.result() for key, pdf in pdfs.items()})

    return task, lambda: _or_failure(with_pdfs)


def write_report(task: ReportTask, wait: Callable[[], Rendered], folder: OutputFolder) -> Rendered:
    """Wait for a building's documents, write them, and return those that could be written."""
    presentation = task.presentation
    try:
        rendered = wait()
    except WorkerLostError as error:
        rendered = Rendered(failure=text_of(error))
    written, failure = {}, rendered.failure
    for (attachment, form), content in rendered.files.items():
        origin = _origin(task.case, task.settings, presentation, attachment)
        try:
            folder.write(document_name(task.stem, attachment, form), content, origin)
            written[attachment, form] = content
        except LockedError as error:
            failure = text_of(error)
    if rendered.failure:
        # An older report would be taken for this run's.
        for attachment, forms in task.missing.items():
            for form in forms:
                folder.remove(document_name(task.stem, attachment, form))
    return replace(rendered, files=written, failure=failure)


def _audited(task: ReportTask) -> BuildingAudit:
    presentation = task.presentation
    year = presentation.style.date.year if "roadmap" in presentation.attachments else None
    return audit_building(task.case, task.settings, roadmap_year=year)


def _rendered(
    task: ReportTask, audit: BuildingAudit, files_of: Callable[[str, list[str]], dict[str, bytes]]
) -> Rendered:
    """`files_of` takes a page and a list of formats, and returns the content by format."""
    style = task.presentation.style
    files: dict[DocumentKey, bytes] = {}
    for attachment, forms in task.missing.items():
        by_format = files_of(document_html(audit, style, attachment), forms)
        files |= {(attachment, form): content for form, content in by_format.items()}
    roadmap_lines = csv_lines(roadmap_table(audit)) if audit.roadmap else []
    return Rendered(files, csv_lines(floors_table(audit)), roadmap_lines)


def _or_failure(render: Callable[[], Rendered]) -> Rendered:
    """Return what `render` returns, or its error as a failure."""
    try:
        return render()
    except (TemplateFault, WorkerLostError):
        raise
    except Exception as error:  # noqa: BLE001 - one building's failure must cost only its report
        return Rendered(failure=f"{type(error).__name__}: {error}")


def report_basis(case: Case, settings: Settings) -> str:
    """Return a hash of the program, input and settings that a report's figures rest on."""
    return _hash(program_digest(), input_hash(case, settings))


def _origin(
    case: Case, settings: Settings, presentation: Presentation, attachment: str
) -> FileOrigin:
    """Return the hashes of a document's figures and of its look, to tell when it is outdated."""
    style = vars(presentation.style) | ({} if presentation.date_is_given else {"date": None})
    if attachment == "roadmap":  # Last year's roadmap begins in the past.
        style["year"] = presentation.style.date.year
    basis = report_basis(case, settings)
    return FileOrigin(
        basis, _hash(basis, settings.report, style, presentation.archival, case.ignored_cells)
    )


def _hash(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]
