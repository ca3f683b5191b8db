"""The plan: its terms, the buildings that are pinned or barred, and the programme."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from audit.config.edits_file import Edits
from audit.errors import InputError
from audit.jobs.plan.terms import terms_of
from audit.web.forms import FieldFault, Form
from audit.web.listing import listing
from audit.web.rendering import command, excerpt, go_to, here, project, reader, screen
from audit.web.tasks import NotReadyError
from physics.arrays import Mask
from reports.messages import Message, text_of
from reports.stock.pages import heat_legend, plan_html, year_legend

routes = Blueprint("plan", __name__)

_TERMS = ("budget", "target", "years", "objective", "max_buildings", "safety_first")
_COUNTS = ("years", "max_buildings")
_TYPES: dict[str, Any] = dict.fromkeys(_COUNTS, int) | {
    "budget": lambda text: [part.strip() for part in text.split(";")],
    "safety_first": lambda text: text == "yes",
}


@routes.get("/plan")
def show() -> str:
    edits = project().folder.edits
    if not project().has_buildings(edits):
        return screen("empty.html")
    return _screen(edits, Form(_stored(edits)))


@routes.post("/plan")
def set_terms() -> ResponseReturnValue:
    folder = project().folder
    with folder.lock:
        form = Form.posted(_stored(folder.edits), {"safety_first": ""} | request.form.to_dict())
        terms = {name: text for name, text in (form.stored | form.typed).items() if text}
        form.faults |= _faults(terms)
        if form.faults:
            return _screen(folder.edits, form), 422
        folder.change(lambda edits: edits.with_page(plan=terms))
    return go_to(here())


@routes.post("/pin")
def pin() -> ResponseReturnValue:
    """Pin a building into the plan, bar it, or free it again."""

    def pinned(edits: Edits) -> Edits:
        named = {request.form.get(how) for how in ("include", "exclude", "free")}
        lists = {
            how: [name for name in getattr(edits.page, how) if name not in named]
            + request.form.getlist(how)
            for how in ("include", "exclude")
        }
        return edits.with_page(**lists)

    project().folder.change(pinned)
    return go_to(f"./{request.form['back']}")


def plan_arguments(edits: Edits) -> dict[str, Any]:
    """Return the stored terms as keywords of `audit.plan`."""
    terms = {name: text for name, text in _stored(edits).items() if text}
    for name, fault in _faults(terms).items():
        raise InputError(
            Message(
                "page.plan.{name} in the edits cannot be used: {reason}",
                name=name,
                reason=fault.reason,
            )
        )
    return _typed(terms) | {"include": edits.page.include, "exclude": edits.page.exclude}


def _stored(edits: Edits) -> dict[str, str]:
    return {name: edits.page.plan.get(name, "") for name in _TERMS}


def _typed(terms: dict[str, str]) -> dict[str, Any]:
    return {name: _TYPES.get(name, str)(text) for name, text in terms.items()}


def _faults(terms: dict[str, str]) -> dict[str, FieldFault]:
    """Return the fault of each term. They are added one at a time, to find the field at fault."""
    faults, sound = {}, {"budget": "1"}
    for name, text in terms.items():
        if name in _COUNTS and not (text.isdecimal() and len(text) < 9 and int(text)):
            faults[name] = FieldFault("whole", Message("expected a whole number above zero"))
            continue
        try:
            terms_of(**_typed(sound | {name: text}))
            sound[name] = text
        except InputError as error:
            faults[name] = FieldFault(f"bad_{name}", text_of(error))
    return faults


def _options(edits: Edits) -> list[str]:
    """Return the options of `heataudit plan` for the stored terms."""
    words = []
    for name, value in plan_arguments(edits).items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif value is not False:
            for item in value if isinstance(value, list) else [value]:
                words += [flag, str(item)]
    return words


def _funded_in(year: str, funded: pd.DataFrame, count: int) -> Mask | None:
    """Mark the buildings of a year, of "any" year, or of "none". A blank year is no filter."""
    if not year:
        return None
    if year not in ("any", "none"):
        funded = funded[funded["year"].astype(str) == year]
    is_funded = np.isin(np.arange(count), funded["building"])
    return ~is_funded if year == "none" else is_funded


def _screen(edits: Edits, form: Form) -> str:
    stock, lang = project().stock(edits), reader()
    if stock.results.empty:
        return screen("empty.html")
    settings, buildings = stock.settings, stock.results
    context: dict[str, Any] = {"programme": None, "task": None}
    if form.stored["budget"] or form.stored["target"]:
        context["command"] = command("plan", edits, "plan", *_options(edits))
        try:
            context["programme"] = project().plan(edits, plan_arguments(edits))
        except NotReadyError as error:
            context["task"] = task = error.task
            # The last programme keeps its place meanwhile, so that the table does not jump.
            of_stock, last = project().last_plan
            if of_stock is stock and not (task.fault or task.is_cancelled):
                context["programme"] = last
    if programme := context["programme"]:
        funded = programme.funded
        among = _funded_in(request.args.get("year", ""), funded, len(buildings))
        legend = year_legend(buildings, funded, lang)
        context["listing"] = listing(stock, request.args, legend, lang, among, funded)
        report = partial(plan_html, programme, stock.subject)
        context["report"] = excerpt(report, "stock/plan.html", "plan.html")
    else:
        context["listing"] = listing(stock, request.args, heat_legend(buildings, lang), lang)
    return screen(
        "plan.html",
        **context,
        form=form,
        stock=stock,
        settings=settings,
        short_money=partial(lang.short_money, currency=settings.money.currency),
        pins=edits.page,
        edited=stock.cells,
        file_problems=project().reading(edits).file_problems(edits),
    )
