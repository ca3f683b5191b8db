"""Start: the files, how they are read, the city and the prices."""

import codecs
from functools import partial
from importlib.resources import files
from pathlib import PureWindowsPath

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from audit.climate.stations import find_station
from audit.config.edits_file import OPTIONS, Edits
from audit.config.price_lists import price_list, price_list_names
from audit.errors import InputError, OptionError
from audit.failures import failure_message
from audit.jobs.check import FileAccount, InventoryAccount, by_columns, doubts_of
from audit.known_heat import known_heat_in
from audit.reading.problems import Problem
from audit.reading.tables.columns import KINDS, catalogue
from audit.web import words
from audit.web.fields import city_names
from audit.web.folder import FOLDER_ROLE, MAX_UPLOAD_BYTES, ROLES
from audit.web.forms import FieldFault, Form
from audit.web.headings import FileColumn, columns_of
from audit.web.rendering import go_to, project, reader, screen
from audit.web.tasks import NotReadyError, Task
from reports.messages import Message, text_of
from reports.terminal.check import CheckWording
from rules.settings import KWH_PER_UNIT

routes = Blueprint("start", __name__)

_EXAMPLE = {
    role: files("audit") / "data" / "example" / f"{role}.csv"
    for role in ("buildings", "meters", "risers")
}


class _Files:
    """The folder's files, as far as they can be read."""

    def __init__(self) -> None:
        folder = project().folder
        self.edits = edits = folder.edits
        self.names = folder.files(edits)
        self.inventory: InventoryAccount | None = None
        # Of the meters and the risers, by role.
        self.accounts: dict[str, FileAccount] = {}
        self.folders = {role for role, name in self.names.items() if (folder.path / name).is_dir()}
        # What concerns no single file: notes on the settings, and edits that are held back.
        self.run_notes: list[str] = []
        self.held_back: list[Problem] = []
        self.task: Task | None = None
        self.fault = ""
        try:
            if project().has_buildings(edits):
                reading = project().reading(edits)
                self.inventory, self.accounts = reading.inventory, reading.accounts
                self.run_notes, self.held_back = reading.sources.run_notes, reading.held_back(edits)
            elif "meters" in self.names:
                self.accounts = {"meters": project().meters_alone(edits)}
        except NotReadyError as error:
            self.task = error.task
        except (InputError, OSError) as error:
            self.fault = failure_message(error)
        self.understandings = {role: found.understanding for role, found in self.accounts.items()}
        if self.inventory and "buildings" in self.names:
            self.understandings["buildings"] = self.inventory.understanding
        self.columns: dict[str, list[FileColumn]] = {
            role: columns_of(folder.inside(name), role, edits, self.understandings.get(role))
            for role, name in self.names.items()
            if role in KINDS and not self.fault
        }

    @property
    def stored(self) -> dict[str, str]:
        """The text of each field of the form, as it is stored."""
        return (
            {name: getattr(self.edits, name) for name in OPTIONS}
            | {f"file:{role}": self.names.get(role, "") for role in ROLES}
            | {
                f"{role}:{column.heading}": column.name
                for role, columns in self.columns.items()
                for column in columns
            }
        )


@routes.get("/start")
def show() -> str:
    found = _Files()
    return _screen(found, Form(found.stored))


@routes.post("/start")
def choose() -> ResponseReturnValue:
    """Save the chosen files, columns and options, except those that have a fault."""
    folder = project().folder
    with folder.lock:
        found = _Files()
        form = Form.posted(found.stored)
        for name, text in form.sound.items():
            if fault := _fault(name, text, form):
                form.faults[name] = fault
        if refusal := _refusal_of_known_heat(found.edits, form):
            form.faults["known_heat"] = FieldFault("implausible", refusal)
        chosen = {
            name.removeprefix("file:"): text
            for name, text in form.sound.items()
            if name.startswith("file:")
        }
        folder.change(lambda edits: _chosen(edits, form.sound))
        if chosen:
            folder.choose_files(chosen)
            _leave(found.names)
    if not form.faults:
        return go_to("start")
    found = _Files()
    return _screen(found, form.after_saving(found.stored)), 422


@routes.post("/upload")
def upload() -> ResponseReturnValue:
    """Store the uploaded files in the folder, and read them from now on."""
    folder = project().folder
    for role, given in request.files.lists():
        if role not in ROLES:
            abort(400)
        uploads = [(file.filename, file.read()) for file in given if file.filename]
        if not uploads:
            continue
        _require_fitting(role, [name for name, _ in uploads])
        before = folder.files(folder.edits)
        folder.keep(role, uploads)
        _leave(before)
    return go_to("start")


@routes.post("/example")
def example() -> ResponseReturnValue:
    """Copy the example into a project that has no files of its own."""
    folder = project().folder
    if not folder.files(folder.edits).keys() & _EXAMPLE.keys():
        for role, original in _EXAMPLE.items():
            folder.keep(role, [(original.name, original.read_bytes())])
    return go_to("stock")


def _require_fitting(role: str, names: list[str]) -> None:
    """Refuse the whole upload if any of its files cannot take the role."""
    if names[1:] and role != FOLDER_ROLE:
        raise InputError(Message("Give one file here. Only meter readings can be in several."))
    endings = ROLES[role][1]
    for name in names:
        if PureWindowsPath(name).suffix.lower() not in endings:
            raise InputError(
                Message(
                    "{file} is not one of these kinds of file: {kinds}.",
                    file=name,
                    kinds=", ".join(endings),
                )
            )


def _refusal_of_known_heat(edits: Edits, form: Form) -> str:
    """Try a newly typed known heat on the buildings, and return why it is refused, if it is."""
    if not (form.sound.get("known_heat") and project().has_buildings(edits)):
        return ""
    return project().refusal_of_options(_chosen(edits, form.sound))


def _fault(name: str, text: str, form: Form) -> FieldFault | None:
    """Return what is wrong with the text of one field, if anything is."""
    kind, is_of_file, rest = name.partition(":")
    try:
        if text and name == "city":
            find_station(text)
        if text and name == "encoding":
            codecs.lookup(text)
        if text and name == "known_heat":
            known_heat_in(text)
    except OptionError as error:
        return FieldFault("unknown_unit", text_of(error))
    except InputError as error:
        return FieldFault("unknown_city", text_of(error))
    except (LookupError, ValueError):
        return FieldFault("unknown_value")
    if kind == "file":
        allowed = project().folder.candidates(rest)
    elif is_of_file:
        allowed = list(catalogue(kind).columns)
        typed = (other for other, its in form.typed.items() if its == text and other != name)
        if text and any(other.startswith(f"{kind}:") for other in typed):
            return FieldFault("twice")
    else:
        allowed = {"prices": price_list_names(), "meter_unit": list(KWH_PER_UNIT)}.get(name, [text])
    return FieldFault("unknown_value") if text and text not in allowed else None


def _chosen(edits: Edits, typed: dict[str, str]) -> Edits:
    """Return the edits with the typed options and columns."""
    columns, ignored = edits.columns, edits.ignored
    for name, text in typed.items():
        kind, _, heading = name.partition(":")
        if kind in KINDS:
            columns = {ours: theirs for ours, theirs in columns.items() if theirs != heading}
            ignored = [other for other in ignored if other != heading]
            if text:
                columns = columns | {text: heading}
            elif kind == "buildings":
                ignored = [*ignored, heading]
    options = {name: text for name, text in typed.items() if name in OPTIONS}
    if "prices" in options:
        edits = edits.with_page(prices_follow_country=False)
    return edits.but(columns=columns, ignored=ignored, **options)


def _leave(before: dict[str, str]) -> None:
    """Drop the choices that were about files which are no longer read."""
    folder = project().folder
    now = folder.files(folder.edits)
    roles = {role for role, name in before.items() if now.get(role) != name}

    def is_example(role: str, name: str | None) -> bool:
        path = folder.path / (name or "")
        is_ours = path.resolve().is_relative_to(folder.path) and path.is_file()
        return is_ours and path.read_bytes() == _EXAMPLE[role].read_bytes()

    # Its readings and its edits would pass to the user's own buildings 1, 2 and 3.
    if "buildings" in roles and is_example("buildings", before["buildings"]):
        folder.choose_files({role: "" for role in _EXAMPLE if is_example(role, now.get(role))})
        folder.change(
            lambda edits: edits.but(changed={}).with_page(plan={}, include=[], exclude=[])
        )
    names = {name for role in roles & {*KINDS} for name in catalogue(role).columns}
    folder.change(
        lambda edits: edits.but(
            columns={name: text for name, text in edits.columns.items() if name not in names},
            ignored=[] if "buildings" in roles else edits.ignored,
        )
    )


def _screen(found: _Files, form: Form) -> str:
    folder, lang = project().folder, reader()
    return screen(
        "start.html",
        found=found,
        form=form,
        roles={role: lang.gettext(name) for role, name in words.ROLES.items()},
        endings={role: ",".join(endings) for role, (_, endings) in ROLES.items()},
        candidates=folder.candidates,
        known_columns={kind: list(catalogue(kind).columns) for kind in found.columns},
        price_lists={name: price_list(name)["title"] for name in price_list_names()},
        cities=city_names(lang),
        read_as=partial(words.read_as, language=lang),
        doubts_of=doubts_of,
        by_columns=by_columns,
        verdict=CheckWording(lang).verdict,
        folder_role=FOLDER_ROLE,
        most_bytes=MAX_UPLOAD_BYTES,
    )
