"""Meters: the fit, the lasting changes and the verified savings."""

from bisect import bisect_right
from functools import partial
from typing import Any

import numpy as np
from flask import Blueprint, abort, request

from audit.config.edits_file import Edits
from audit.config.settings_file import load_settings
from audit.jobs.check import row_faults
from audit.reading.cells.text import fold
from audit.reading.problems import Problem
from audit.web.listing import Page
from audit.web.rendering import command, excerpt, project, reader, screen
from reports.building import building_html
from reports.charts.drawing import AFTER, FULL_WIDTH, TODAY, Drawing
from reports.charts.plots import Bars, column_chart
from reports.language import Language
from reports.stock.pages import Provenance
from reports.verification.pages import ReportContent, programme_html, saving_html
from reports.verification.words import fault_message, fault_name
from rules.metering.changes import LastingChange
from rules.metering.log import MeterLog, first_day

routes = Blueprint("meters", __name__)


@routes.get("/meters")
def show() -> str:
    edits = project().folder.edits
    if "meters" not in project().folder.files(edits):
        return screen("meters.html", content=None)
    content, words = _report_content(edits), fold(request.args.get("q", "")).split()
    visits = (visit.building_id for visit in content.review.visits)
    names = [
        name
        for name in dict.fromkeys([*visits, *content.faults, *content.review.buildings])
        if all(word in fold(f"{name} {content.title(name)}") for word in words)
    ]
    page = Page.of(len(names), request.args.get("page", ""))
    problems = project().verification(edits).problems
    return screen(
        "meters.html",
        content=content,
        names=names[page.rows],
        page=page,
        heading=partial(_heading, content),
        warnings=row_faults(problems),
        file_problems=problems,
        report=excerpt(partial(programme_html, content), "verification/frame.html", "meters.html"),
        command=command("verify", edits, "meters"),
    )


@routes.get("/meter")
def of_building() -> str:
    name, edits, lang = request.args["id"], project().folder.edits, reader()
    if "meters" not in project().folder.files(edits):
        abort(404)
    content = _report_content(edits)
    review = content.review
    if name not in review.buildings:
        abort(404)
    fit, commands = _fit(name, edits), [command("verify", edits, "meters")]
    if fit:
        commands.append(command("report", edits, "reports", "--only", name))
    changes = [change for change, _ in review.changes if change.building_id == name]
    return screen(
        "meter.html",
        name=name,
        title=_heading(content, name),
        chart=_monthly_chart(review.histories[name].log, changes, lang),
        changes=changes,
        fit=fit,
        file_problems=project().verification(edits).problems,
        faults=content.faults.get(name, []),
        fault_name=partial(fault_name, language=lang),
        message=partial(fault_message, language=lang, settings=review.sites[name].settings),
        savings=[
            excerpt(partial(saving_html, saving, content), "verification/frame.html", "meters.html")
            for saving in review.savings
            if saving.works.building_id == name
        ],
        command="\n".join(commands),
    )


def _heading(content: ReportContent, name: str) -> str:
    title = content.title(name)
    return title if title != name else reader().gettext("Building {id}").format(id=name)


def _report_content(edits: Edits) -> ReportContent:
    found = project().verification(edits)
    config = project().folder.paths(edits).get("config")
    settings = load_settings(config, edits.prices or None)
    return ReportContent(found.review, settings, Provenance((), ""), len(found.warnings))


def _fit(name: str, edits: Edits) -> Any:
    """Return the report's section on the meter, if the inventory has this building."""
    reading = project().reading(edits) if project().has_buildings(edits) else None
    if reading is None or name not in reading.originals:
        return None
    audit = reading.audit(name, reading.cells_of(name, edits))
    if isinstance(audit, Problem) or not audit.meter_fit:
        return None
    return excerpt(partial(building_html, audit), "building/report.html", "fit.html")


def _monthly_chart(log: MeterLog, changes: list[LastingChange], language: Language) -> Drawing:
    """Draw the heat of each month in MWh. The colour changes at each lasting change."""
    first = int(log.month[0])
    heat_mwh = (np.bincount(log.month - first, np.nan_to_num(log.heat_kwh)) / 1000).tolist()
    months = [first_day(first + at) for at in range(len(heat_mwh))]
    starts = sorted(change.month for change in changes)
    names = [language.gettext("Meter")] + [
        language.gettext("From {month}").format(month=language.month(start)) for start in starts
    ]
    series = [
        Bars(
            name,
            [
                heat if bisect_right(starts, month) == level else None
                for month, heat in zip(months, heat_mwh, strict=True)
            ],
            (TODAY, AFTER)[level % 2],
            slot=0,
        )
        for level, name in enumerate(names)
    ]
    labels = [language.month(month) for month in months]
    return column_chart(labels, series, language, "", language.unit("MWh"), width=FULL_WIDTH)
