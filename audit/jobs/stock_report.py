"""The report on a whole stock, and the steps that `plan` shares with it."""

from collections.abc import Sequence

from audit.jobs.leftovers import STOCK_FILES
from audit.jobs.provenance import provenance_of
from audit.jobs.run import Run
from audit.running.documents import Presentation
from reports.stock.pages import Subject, stock_html
from rules.stock.map import places_of
from rules.stock.profile import stock_profile
from rules.stock.records import StockRecorder, StockRecords


def report_on_stock(run: Run) -> None:
    """Assess the stock, and write its tables and its report."""
    presentation = run.presentation(html_will_do=True)
    records = assessed_stock(run, STOCK_FILES)
    html = stock_html(subject_of(run, records), presentation.style)
    write_report(run, "stock", html, presentation)
    if written := [name for name in STOCK_FILES if name in run.folder.written]:
        run.summary.lines.append(run.summary.words.stock_report(written))


def assessed_stock(run: Run, superseded: Sequence[str] = ()) -> StockRecords:
    """Assess the stock and write the ordinary tables. Return the records that a plan needs."""
    recorder = StockRecorder()
    run.write_tables([recorder.add], superseded)
    return recorder.records()


def write_report(run: Run, stem: str, html: str, presentation: Presentation) -> None:
    """Write a page in each of the formats that were asked for."""
    run.write_report(stem, presentation.files(html), run.on_the_tables)


def subject_of(run: Run, records: StockRecords) -> Subject:
    """Gather all that the reports show of the stock."""
    settings = run.sources.settings
    profile, places = stock_profile(records, settings), places_of(records.buildings)
    return Subject(
        records,
        profile,
        places,
        provenance_of(run.request, settings),
        records.totals.settings_for(settings),
    )
