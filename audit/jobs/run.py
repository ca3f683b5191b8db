"""What the jobs that write to a folder have in common."""

import datetime
import hashlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from audit.config.local_file import local_text
from audit.errors import InputError, OptionError
from audit.jobs.leftovers import PAGE_SUFFIXES, Leftovers
from audit.jobs.level import LOCAL_FILE, set_level
from audit.jobs.summary import Narrator, Observer, Summary, count_faults, file_warnings
from audit.reading.problems import Problem
from audit.running.batches import audit_batches
from audit.running.workers import Workers
from audit.sources import Request, Sources
from reports.csv_text import header_line
from reports.document import Style, TemplateFault, read_overrides
from reports.files import LockedError, OutputError, OutputFolder
from reports.language import language
from reports.locale import language_codes
from reports.messages import Message, joined, text_of
from reports.record import FileOrigin
from reports.tables import TABLE_NAMES, Tables
from reports.terminal.jobs import JobWording
from reports.workbook.results import ResultsWorkbook
from rules.settings import Settings

if TYPE_CHECKING:
    from audit.running.documents import Presentation
    from audit.running.typesetter import Typesetter

Location = str | os.PathLike[str]
TableSource = Location | pd.DataFrame

WORKBOOK = "results.xlsx"
TABLE_FILES = (*(f"{name}.csv" for name in TABLE_NAMES), WORKBOOK)


@dataclass(frozen=True)
class JobOptions:
    """How a job runs and what it writes. Each field is the command's option of that name."""

    strict: bool = False
    jobs: int | None = 1
    scheduler: str | None = None
    lang: str = "en"
    formats: str = "pdf"
    pdfa: bool = False
    templates: Location | None = None
    date: datetime.date | None = None
    observer: Observer = field(default_factory=Observer)

    def __post_init__(self) -> None:
        if self.lang not in language_codes():
            raise OptionError(f"lang must be one of {', '.join(language_codes())}")
        if self.formats not in ("pdf", "html", "pdf,html", "html,pdf"):
            raise OptionError('formats must be "pdf", "html" or "pdf,html"')


@dataclass(frozen=True)
class Job:
    """A running job: its options, settings, output folder and workers."""

    options: JobOptions
    settings: Settings
    folder: OutputFolder
    workers: Workers
    narrator: Narrator
    leftovers: Leftovers

    def resting_on(self, tables: Iterable[str]) -> FileOrigin:
        """Return the origin of a file that is valid for as long as these tables do not change."""
        # The warnings name files, which may move while no figure changes.
        hashes = [self.folder.record.sha256(name) for name in tables if "warnings" not in name]
        return FileOrigin(hashlib.sha256("".join(hashes).encode()).hexdigest()[:24])

    @property
    def date(self) -> datetime.date:
        """The date on the reports: that of the options, or of the settings, or else today."""
        return self._given_date or datetime.date.today()

    @property
    def _given_date(self) -> datetime.date | None:
        return self.options.date or self.settings.report.date

    def presentation(
        self, *, html_will_do: bool = False, typesetter: "Typesetter | None" = None
    ) -> "Presentation":
        """Return the language, templates and formats of the reports.

        Call it before the work starts. If PDFs cannot be made, it stops the run, or with
        `html_will_do` changes to HTML.
        """
        from audit.running.documents import Presentation
        from reports.pdf import PdfUnavailable, require_pdf_support

        options = self.options
        # The PDF comes first, however the formats were given.
        formats = tuple(sorted(options.formats.split(","), reverse=True))
        try:
            if typesetter:
                typesetter.require_pdf_support()
            elif "pdf" in formats:
                require_pdf_support()
        except PdfUnavailable as error:
            if not html_will_do:
                advice = Message("`assess` and `--format html` work without it.")
                raise InputError(joined([error, advice], " ")) from None
            self.narrator.note(self.narrator.words.html_instead(error))
            formats = ("html",)
        overrides = read_overrides(Path(options.templates)) if options.templates else ()
        style = Style(options.lang, self.date, overrides)
        return Presentation(style, formats, options.pdfa, self._given_date is not None)

    def write_report(self, stem: str, files: Mapping[str, bytes], origin: FileOrigin) -> None:
        """Write a report's files, given by format. One that is in use is skipped, unless strict."""
        for form, content in files.items():
            try:
                self.folder.write(f"{stem}.{form}", content, origin)
            except LockedError as error:
                if self.options.strict:
                    raise
                self.narrator.note(text_of(error))


@dataclass(frozen=True)
class Run(Job):
    """A job on an inventory."""

    request: Request
    sources: Sources
    summary: Summary
    # The run has learnt a level of its own, and writes it to local.toml.
    writes_local: bool

    @property
    def on_the_tables(self) -> FileOrigin:
        """The origin of a file that is made from this run's tables."""
        return self.resting_on(f"{name}.csv" for name in TABLE_NAMES)

    def write_tables(
        self, listeners: Sequence[Callable[[Tables], None]] = (), superseded: Sequence[str] = ()
    ) -> None:
        """Assess every building, and write the CSV tables and the workbook.

        The listeners get the tables too, one batch of rows at a time. `superseded` are files of an
        earlier run that are removed even if the tables come out the same.
        """
        sources, lang, words = self.sources, self.options.lang, self.summary.words
        file_problems: list[Problem] = []
        with self.folder.together(), ExitStack() as stack:
            enter = stack.enter_context
            files = {name: enter(self.folder.writing(f"{name}.csv")) for name in TABLE_NAMES}
            book = enter(self.folder.writing(WORKBOOK))
            workbook = enter(ResultsWorkbook(book, language(lang), sources.settings, self.date))
            advance = enter(
                self.options.observer.progress(words.assessing, sources.inventory.row_estimate)
            )
            for batch in audit_batches(
                sources, self.workers, wants_csv=True, language=lang, advance=advance
            ):
                for name, file in files.items():
                    header = "" if file.tell() else header_line(batch.tables[name].columns)
                    file.write("".join([header, *batch.lines[name]]).encode(errors="replace"))
                workbook.add(batch.tables, batch.local_messages)
                for listener in (self.summary.add, *listeners):
                    listener(batch.tables)
                file_problems += batch.file_problems
            workbook.warn(file_warnings(file_problems))
        if self.writes_local and sources.settings.local:
            self.folder.write(
                LOCAL_FILE, local_text(sources.settings.local).encode(), self.on_the_tables
            )
            self.summary.lines.append(words.repeats(self.folder.path / LOCAL_FILE))
        self.leftovers.clear(sources, self.on_the_tables.basis, superseded)
        self.summary.note_problems(file_problems)
        if not self.summary.assessed:
            raise InputError(words.none_assessed)


def split_options(
    arguments: dict[str, Any], reading: Collection[str]
) -> tuple[dict[str, Any], JobOptions]:
    """Split a job's keywords into those that are named in `reading`, and its `JobOptions`."""
    rest = {name: value for name, value in arguments.items() if name not in reading}
    return {name: arguments[name] for name in reading if name in arguments}, JobOptions(**rest)


@contextmanager
def opened(
    folder: OutputFolder,
    writes: Sequence[str],
    options: JobOptions,
    settings: Settings,
    narrator: Narrator,
) -> Iterator[Job]:
    """Check the output folder, start the workers, and yield the job.

    At the end, it tells what became of the files of earlier runs.
    """
    leftovers = Leftovers(folder)
    try:
        # A report that is in use costs only itself, so it does not stop the run.
        folder.require_no_input(*writes)
        folder.require_free(*(name for name in writes if not name.endswith(PAGE_SUFFIXES)))
        with Workers(options.jobs, options.scheduler) as workers:
            yield Job(options, settings, folder, workers, narrator, leftovers)
    except (OutputError, TemplateFault) as error:
        raise InputError(text_of(error)) from error
    finally:
        leftovers.tell(narrator)


@contextmanager
def started(
    buildings: Any, output: Location, arguments: dict[str, Any], also_writes: Sequence[str] = ()
) -> Iterator[Run]:
    """Open the inputs and the workers, and yield the run. At the end, tell its summary.

    `arguments` are the fields of `Request` and `JobOptions`. With `strict`, any fault in the input
    raises InputError after the files have been written.
    """
    reading, options = split_options(arguments, Request.__match_args__)
    request = Request(buildings, **reading)
    sources, folder = Sources(request), OutputFolder(Path(output), request.paths, keeps_record=True)
    has_own_level = set_level(sources, options.observer, JobWording(options.lang).learning)
    summary = Summary(folder.path, sources.settings, options.observer, options.lang)
    for note in sources.notes:
        summary.note(note)
    writes = [*TABLE_FILES, *also_writes]
    if has_own_level:
        writes.append(LOCAL_FILE)
    with opened(folder, writes, options, sources.settings, summary) as job:
        yield Run(
            **vars(job),
            request=request,
            sources=sources,
            summary=summary,
            writes_local=has_own_level,
        )
    options.observer.finished(str(summary))
    if not options.strict:
        return
    if faults := summary.faulty_rows + count_faults(sources.faults(), summary.file_problems):
        raise InputError(summary.words.too_many_faults(faults))
