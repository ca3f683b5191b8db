"""Assess the stock, draw up the programme, and write its files."""

from collections.abc import Sequence
from typing import Any

from audit.jobs.leftovers import PLAN_FILES
from audit.jobs.plan.refusals import programme_or_refusal
from audit.jobs.plan.terms import terms_of, with_known_ids
from audit.jobs.run import Location, Run, TableSource, started
from audit.jobs.stock_report import assessed_stock, subject_of, write_report
from audit.jobs.summary import Summary, file_warnings
from reports.csv_text import csv_lines, header_line
from reports.geojson import plan_geojson
from reports.language import language
from reports.stock.pages import Subject, plan_html
from reports.stock.summary_json import summary_json
from reports.workbook.plan import write_plan_workbook
from rules.plan.programme import Programme
from rules.plan.sums import PLAN_COLUMNS
from rules.plan.terms import Terms


def plan(
    buildings: TableSource,
    output: Location,
    *,
    budget: float | str | Sequence[float | str] = (),
    years: int | None = None,
    objective: str | None = None,
    target: str | None = None,
    include: str | Sequence[str] = (),
    exclude: str | Sequence[str] = (),
    max_buildings: int | None = None,
    safety_first: bool = False,
    **options: Any,
) -> Summary:
    """Do what `heataudit plan` does. The keywords are its options; see docs/python-api.md."""
    terms = terms_of(
        budget, years, objective, target, include, exclude, max_buildings, safety_first
    )
    with started(buildings, output, options, PLAN_FILES) as run:
        _plan_stock(run, terms)
    return run.summary


def _plan_stock(run: Run, terms: Terms) -> None:
    settings = run.sources.settings
    terms = with_known_ids(terms, run.sources)
    presentation = run.presentation(html_will_do=True)
    records = assessed_stock(run, PLAN_FILES)
    programme = programme_or_refusal(records, terms, records.totals.settings_for(settings).money)
    subject = subject_of(run, records)
    with run.folder.together():
        _write_data(run, programme, subject)
    write_report(run, "plan", plan_html(programme, subject, presentation.style), presentation)
    written = [name for name in PLAN_FILES if name in run.folder.written]
    run.summary.lines += run.summary.words.plan(programme, settings, written)


def _write_data(run: Run, programme: Programme, subject: Subject) -> None:
    settings, inputs_hash = subject.settings, subject.provenance.inputs_hash
    origin = run.on_the_tables
    lines = [header_line(PLAN_COLUMNS), *csv_lines(programme.funded[list(PLAN_COLUMNS)])]
    run.folder.write("plan.csv", "".join(lines).encode(errors="replace"), origin)
    run.folder.write("plan_summary.json", summary_json(programme, settings, inputs_hash), origin)
    with run.folder.writing("plan.xlsx", origin) as file:
        reader = language(run.options.lang)
        warnings = file_warnings(run.summary.file_problems)
        write_plan_workbook(file, programme, reader, settings, run.date, inputs_hash, warnings)
    if subject.places:
        with run.folder.writing("plan.geojson", origin) as file:
            file.writelines(plan_geojson(programme.funded, subject.places))
