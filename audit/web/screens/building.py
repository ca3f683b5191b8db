"""A building: every input beside what follows from it; and typing one in."""

import datetime
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from flask import Blueprint, Response, abort, g, request
from flask.typing import ResponseReturnValue

from audit.config.edits_file import Cells, Edits
from audit.config.settings_file import load_settings
from audit.pipeline import Case
from audit.reading.buildings.edited import outdated_by
from audit.reading.cells.words import BadCellError, is_missing, parse_id
from audit.reading.problems import Problem
from audit.running.documents import Presentation
from audit.sources import Request, Sources
from audit.web.fields import EDITABLE, MEASURES, as_typed, city_names, field_of, grouped_fields
from audit.web.folder import EDITS_FILE
from audit.web.forms import FieldFault, Form, seen_by_user
from audit.web.project import Reading
from audit.web.rendering import command, excerpt, go_to, link, project, reader, screen
from audit.web.screens.downloads import attachment
from reports.building import building_html, document_html
from reports.building.wording import Wording
from reports.document import Style
from reports.files import ATTACHMENTS, FileStems, document_name
from reports.pdf import PdfUnavailable, require_pdf_support
from rules.retrofit.selection import BIT

routes = Blueprint("building", __name__)

_FIRST_FIELDS = ("address", "city", "floors", "area_m2", "year_built", "wall_material")
# A value that has one of these warnings is used all the same.
_DOUBTS = ("areas_disagree", "other_city", "several_heights", "partial_survey")


@routes.get("/building")
def show() -> str:
    name, edits, reading = _opened()
    return _screen(name, edits, reading, Form(_stored(name, edits, reading)))


@routes.post("/building")
def change() -> ResponseReturnValue:
    """Save the changed fields, or undo the last change, or remove a typed-in building."""
    folder = project().folder
    with folder.lock:
        name, edits, reading = _opened()
        history, stored = project().history[name], _stored(name, edits, reading)
        before = cells = reading.cells_of(name, edits)
        given = request.form.to_dict() | {MEASURES: _in_order(request.form.getlist(MEASURES))}
        if "tick" in given:
            given[MEASURES] = _in_order(given["tick"].split(";"))
        if reverted := given.get("revert"):
            given[reverted] = _stored(name, Edits(), reading).get(reverted, "")
        form = Form.posted(stored, given)
        is_stale = seen_by_user() != {column: text for column, text in stored.items() if text}
        if given.keys() & {"undo", "remove"} and is_stale:
            return _screen(name, edits, reading, form, is_stale=True), 409
        if "remove" in given:
            added = {other: its_cells for other, its_cells in edits.added.items() if other != name}
            folder.change(lambda now: now.with_cells(name, {}, reading.rows).but(added=added))
            history.clear()
            return go_to("stock")
        if "undo" in given:
            cells, form = history[-1] if history else before, Form(stored)
        else:
            cells = _accepted(name, before, form, reading)
        if cells != before:
            folder.change(lambda now: now.with_cells(name, cells, reading.rows))
            history[:] = history[:-1] if "undo" in given else [*history, before]
        edits = folder.edits
    if not form.faults:
        return go_to(link("building", id=name))
    return _screen(name, edits, reading, form.after_saving(_stored(name, edits, reading))), 422


@routes.get("/building.pdf")
def report() -> Response:
    """Send the building's report, or one of its attachments."""
    name, edits, reading = _opened()
    attached, form = request.args.get("attach", ""), "pdf"
    if attached not in ("", *ATTACHMENTS):
        abort(404)
    date = reading.sources.settings.report.date or datetime.date.today()
    year = date.year if attached == "roadmap" else None
    audit = reading.audit(
        name, reading.cells_of(name, edits), for_report=not attached, roadmap_year=year
    )
    if isinstance(audit, Problem):
        abort(404)
    try:
        require_pdf_support()
    except PdfUnavailable:
        form = "html"
    style = Style(g.lang, date)
    html = document_html(audit, style, attached)
    with project().pdf_lock:
        content = Presentation(style, (form,), False, False).files(html)
    return attachment(document_name(FileStems().of(name), attached, form), content[form])


@routes.route("/new", methods=["GET", "POST"])
def add() -> ResponseReturnValue:
    """Show the form for a new building, and add the building once it can be assessed."""
    folder, lang = project().folder, reader()
    form = Form(dict.fromkeys(("building_id", *_FIRST_FIELDS), ""))
    if request.method == "POST":
        with folder.lock:
            form = Form.posted(form.stored)
            cells = {name: text for name, text in form.typed.items() if name != "building_id"}
            if name := _new_name(form, cells, folder.edits):
                folder.change(lambda edits: edits.but(added=edits.added | {name: cells}))
                return go_to(link("building", id=name))
    defaults = load_settings()
    fields = [field_of(name, defaults, lang) for name in _FIRST_FIELDS]
    page = screen(
        "new.html", form=form, fields=fields, cities=city_names(lang), city=folder.edits.city
    )
    return page, 422 if form.faults else 200


def _opened() -> tuple[str, Edits, Reading]:
    name, edits = request.args["id"], project().folder.edits
    if not project().has_buildings(edits):
        abort(404)
    reading = project().reading(edits)
    if name not in reading.originals:
        abort(404)
    return name, edits, reading


def _stored(name: str, edits: Edits, reading: Reading) -> dict[str, str]:
    """Return the text of each field: that of the edits, or else the file's."""
    values, lang = reading.originals[name][-1].values, reader()
    texts = {column: as_typed(values.get(column), lang) for column in EDITABLE}
    cells = reading.cells_of(name, edits)
    cells = dict.fromkeys(outdated_by(cells), "") | cells
    texts |= {column: text for column, text in cells.items() if column in texts}
    return texts | {MEASURES: _in_order(texts[MEASURES].replace(" ", "").split(";"))}


def _in_order(measures: list[str]) -> str:
    return ";".join(name for name in BIT if name in measures)


def _accepted(name: str, before: Cells, form: Form, reading: Reading) -> Cells:
    """Return the cells with every change that can be used. The others get faults in the form."""
    in_file = _stored(name, Edits(), reading)
    was_rejected = isinstance(reading.case(name, before), Problem)
    while typed := form.sound:
        kept = {column: text for column, text in before.items() if column not in outdated_by(typed)}
        cells = {
            column: text
            for column, text in (kept | typed).items()
            if column not in typed or text != in_file[column]
        }
        case = reading.case(name, cells)
        faults = _refused(case, typed)
        outcome = case if faults else reading.audit(name, cells)
        # A row that lacks two things is mended one at a time.
        if isinstance(outcome, Problem) and not faults and not was_rejected:
            faults = dict.fromkeys(typed, FieldFault(outcome.cause, outcome.reason))
        if not faults:
            return cells
        form.faults |= faults
    return before


def _refused(case: Case | Problem, typed: dict[str, str]) -> dict[str, FieldFault]:
    """Return the fault of each typed cell that the reader did not take."""
    problems = [case] if isinstance(case, Problem) else case.building.warnings
    faults = {
        problem.column: FieldFault(problem.cause, problem.reason)
        for problem in problems
        if problem.column in typed and problem.cause not in _DOUBTS
    }
    # A file may write 0 for a blank. Here it would pass for a figure, and be estimated.
    if isinstance(case, Problem):
        unread = [case.column] if case.cause == "missing" and case.column in typed else []
    else:
        values = case.building.values
        unread = [name for name in typed if name not in faults and getattr(values, name) is None]
    for column in unread:
        if not is_missing(typed[column]):
            faults[column] = FieldFault("zero" if 0 in EDITABLE[column].range else "out_of_range")
    return faults


def _new_name(form: Form, cells: Cells, edits: Edits) -> str | None:
    """Return the new building's ID. If it cannot be added, put the reasons in the form."""
    taken = project().reading(edits).originals if project().has_buildings(edits) else {}
    try:
        name = parse_id(form.text("building_id") or form.text("address"))
    except BadCellError as error:
        name, form.faults["building_id"] = None, FieldFault(error.cause, error.reason)
    name = name or next(f"new-{number}" for number in count(1) if f"new-{number}" not in taken)
    if name in taken:
        form.faults["building_id"] = FieldFault("taken")
    folder = project().folder
    paths: dict[str, Any] = folder.paths(edits)
    alone = Edits(city=edits.city, added={name: cells})
    (case,) = Sources(Request(folder.path / EDITS_FILE, weather=paths.get("weather"), edits=alone))
    if isinstance(case, Problem):
        form.faults[case.column] = FieldFault(case.cause, case.reason)
    form.faults |= _refused(case, cells)
    for column in _FIRST_FIELDS:
        if EDITABLE[column].default == "required" and column not in cells:
            form.faults[column] = FieldFault("missing")
    return None if form.faults else name


def _screen(name: str, edits: Edits, reading: Reading, form: Form, is_stale: bool = False) -> str:
    cells, lang = reading.cells_of(name, edits), reader()
    case, outcome = reading.case(name, cells), reading.audit(name, cells)
    problems = [case] if isinstance(case, Problem) else case.building.warnings
    context: dict[str, Any] = {"audit": None, "rejection": outcome, "inputs": {}}
    settings = reading.sources.settings
    if not isinstance(outcome, Problem):
        settings, is_chosen = outcome.settings, "chosen" in outcome.packages
        as_chosen = replace(outcome, shown_package="chosen") if is_chosen else outcome
        template = "building/report.html"
        context = {
            "audit": outcome,
            "inputs": {used.name: used for used in outcome.inputs},
            "words": Wording(outcome, lang),
            "rooms": excerpt(partial(building_html, as_chosen), template, "rooms.html"),
            "report": excerpt(partial(building_html, outcome), template, "building.html"),
        }
    return screen(
        "building.html",
        **context,
        name=name,
        form=form,
        cells=cells,
        file_problems=reading.file_problems(edits),
        notes={problem.column: problem for problem in problems},
        groups=grouped_fields(settings, lang),
        cities=city_names(lang),
        short_money=partial(lang.short_money, currency=settings.money.currency),
        is_added=name in edits.added,
        is_stale=is_stale,
        can_undo=bool(project().history[name]),
        command=command("report", edits, "reports", "--only", name),
    )
