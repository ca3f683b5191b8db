"""Savings, lasting changes and faults, from the meters alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from audit.errors import InputError
from audit.jobs.leftovers import PAGE_SUFFIXES
from audit.jobs.provenance import provenance_of
from audit.jobs.run import Job, Location, TableSource, opened, split_options
from audit.jobs.summary import Narrator, file_warnings
from audit.reading.problems import Problem
from audit.running.documents import Presentation
from audit.verification.inputs import MeterRequest, MeterSources
from audit.verification.reviewing import reviewed_parts, whole_review
from reports.csv_text import csv_text, header_line
from reports.document import Style
from reports.files import FileStems, OutputFolder
from reports.language import language
from reports.terminal.verify import VerifyWording
from reports.verification.pages import ReportContent, programme_html, saving_html
from reports.verification.tables import FILES, periods_table, verification_tables
from reports.verification.words import refusal_message
from reports.verification.workbook import MOST_ROWS, write_verification_workbook
from rules.verification.building import BuildingReview
from rules.verification.review import Review
from rules.verification.saving import VerifiedSaving

WORKBOOK, PROGRAMME = "verification.xlsx", "verification"
_WRITES = (*FILES.values(), WORKBOOK, *(PROGRAMME + suffix for suffix in PAGE_SUFFIXES))
_WORKS_ROWS_SHOWN = 10
# The workbook shows so many readings of an archive that it cannot hold whole.
_PERIODS_OF_ARCHIVE = 2000


@dataclass(frozen=True)
class Verification:
    """What `verify` did. As text, it is what the command prints."""

    folder: Path
    # All the results, with each period's expected heat, for charts.
    review: Review
    # As in the CSV files.
    changes: pd.DataFrame
    verification: pd.DataFrame
    findings: pd.DataFrame
    warnings: pd.DataFrame
    notes: list[str]
    # The names of the files, the programme's first.
    reports: list[str]
    lang: str = "en"
    # The rows of `warnings`, with reasons that can be translated.
    problems: Sequence[Problem] = ()
    # The summary's line on rows or tables that were left out, if any were.
    left_out: Sequence[str] = ()

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The rows of periods.csv. They are made on first use, since a city's fill the memory."""
        review = self.review
        table = periods_table(
            [
                (review.histories[name], building.outcomes)
                for name, building in review.buildings.items()
            ]
        )
        return table.astype(dict.fromkeys(("building_id", "start", "left_out"), str))

    def __str__(self) -> str:
        first_file = [*self.reports, WORKBOOK][0]
        return VerifyWording(self.lang).summary(self.review, self.folder, first_file, self.left_out)


def verify(
    meters: TableSource, output: Location, *, reports: bool = True, **arguments: Any
) -> Verification:
    """Do what `heataudit verify` does. The keywords are its options; see docs/verification.md."""
    reading, options = split_options(arguments, MeterRequest.__match_args__)
    request = MeterRequest(meters if isinstance(meters, pd.DataFrame) else Path(meters), **reading)
    folder = OutputFolder(Path(output), request.paths, keeps_record=True)
    narrator = Narrator(options.observer, options.lang)
    sources = MeterSources(request)
    for note in sources.notes:
        narrator.note(note)
    with opened(folder, _WRITES, options, sources.settings, narrator) as job:
        presentation = job.presentation(html_will_do=True) if reports else None
        sources.consult_model()
        with folder.together():
            found, first_periods = _review(job, sources)
            provenance = provenance_of(request, job.settings)
            content = ReportContent(found, job.settings, provenance, len(sources.problems))
            tables = _write_tables(job, content, sources, first_periods)
        job.leftovers.clear_verification(job.resting_on(FILES.values()).basis)
        narrator.tell_file_problems(sources.problems)
        for line in _remarks(job, found, sources):
            narrator.note(line)
        written = _write_reports(job, content, presentation) if presentation else []
    result = Verification(
        folder.path,
        found,
        **tables,
        notes=narrator.notes,
        reports=written,
        lang=options.lang,
        problems=sources.problems,
        left_out=narrator.left_out_lines(),
    )
    options.observer.finished(str(result))
    if options.strict and (faults := sum(problem.is_fault for problem in sources.problems)):
        raise InputError(narrator.words.too_many_faults(faults))
    return result


def _review(job: Job, sources: MeterSources) -> tuple[Review, pd.DataFrame]:
    """Review every building and write periods.csv. Return the review, and the workbook's rows."""
    label = VerifyWording(job.options.lang).verifying
    is_short = sum(sources.logs.lengths.values()) <= MOST_ROWS
    reviews: list[BuildingReview] = []
    shown = []
    with (
        job.options.observer.progress(label, len(sources.logs)) as advance,
        job.folder.writing(FILES["periods"]) as file,
    ):
        for part in reviewed_parts(sources, job.workers):
            if not reviews:
                file.write(header_line(part.periods.columns).encode())
            file.write(part.periods_csv)
            if is_short or not reviews:
                shown.append(part.periods if is_short else part.periods.head(_PERIODS_OF_ARCHIVE))
            reviews += part.buildings
            advance(len(part.buildings))
    found = whole_review(sources, reviews)
    for refusal in found.refusals:
        if not refusal.works.fault:
            sources.note_on(refusal.works, "start", refusal_message(refusal), refusal.cause)
    return found, pd.concat(shown, ignore_index=True)


def _write_tables(
    job: Job, content: ReportContent, sources: MeterSources, periods: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    tables = verification_tables(content.review, sources.problems, language("en"))
    for name, table in tables.items():
        text = header_line(table.columns) + csv_text(table)
        job.folder.write(FILES[name], text.encode(errors="replace"))
    with job.folder.writing(WORKBOOK) as file:
        style = Style(job.options.lang, job.date)
        write_verification_workbook(
            file, content, sources.problems, periods, style, file_warnings(sources.problems)
        )
    return tables


def _remarks(job: Job, found: Review, sources: MeterSources) -> Iterator[str]:
    lang, words = job.options.lang, job.narrator.words
    if sources.problems:
        yield words.warnings(len(sources.problems), job.folder.path / FILES["warnings"])
        yield words.warnings_sheet(WORKBOOK)
    wording = VerifyWording(lang)
    of_works = [
        problem
        for problem in sources.problems
        if problem.file == sources.works_file and problem.is_fault and not problem.is_about_file
    ]
    refused = {
        (refusal.works.row, refusal.cause) for refusal in found.refusals if not refusal.works.fault
    }
    for problem in sorted(of_works, key=lambda problem: problem.row)[:_WORKS_ROWS_SHOWN]:
        # A refusal is a whole sentence about the row. Any other fault is that of one cell.
        is_refusal = (problem.row, problem.cause) in refused
        column, cause = ("", "") if is_refusal else (problem.column, problem.cause)
        subject = ", ".join(filter(None, [problem.building_id, column]))
        yield wording.works_row(problem.file, problem.row, subject, cause, problem.reason)
    if of_works[_WORKS_ROWS_SHOWN:]:
        yield "  …"
    yield from wording.unchecked(found)


def _write_reports(job: Job, content: ReportContent, presentation: Presentation) -> list[str]:
    origin, count = job.resting_on(FILES.values()), len(content.review.savings) + 1
    pages, lay_out = _pages(content, presentation.style), partial(_lay_out, presentation)
    names: list[str] = []
    with job.options.observer.progress(job.narrator.words.reporting, count) as advance:
        for (stem, _), outcome in job.workers.map(lay_out, pages, is_small=count < 4):
            job.write_report(stem, outcome.result(), origin)
            names += [f"{stem}.{form}" for form in presentation.formats]
            advance(1)
    return [name for name in names if name in job.folder.written]


def _pages(content: ReportContent, style: Style) -> Iterator[tuple[str, str]]:
    """Yield the stem and the HTML of each report.

    Every row of the works takes a name, so that a name does not depend on the other verdicts.
    """
    yield PROGRAMME, programme_html(content, style)
    stems = FileStems()
    for outcome in content.review.outcomes:
        stem = stems.of(outcome.works.building_id)
        if isinstance(outcome, VerifiedSaving):
            yield f"{PROGRAMME}-{stem}", saving_html(outcome, content, style)


def _lay_out(presentation: Presentation, page: tuple[str, str]) -> dict[str, bytes]:
    return presentation.files(page[1])
