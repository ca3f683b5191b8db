"""Start: the files, how they are read, the city and the prices."""

import codecs
from importlib.resources import files
from pathlib import PureWindowsPath

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from audit.climate.stations import find_station
from audit.config.edits_file import OPTIONS, Edits
from audit.config.price_lists import price_list, price_list_names
from audit.errors import InputError, OptionError
from audit.jobs.verify import Verification
from audit.known_heat import known_heat_in
from audit.reading.buildings.tally import ProblemGroups
from audit.reading.problems import Problem
from audit.reading.tables.columns import KINDS, catalogue
from audit.web import words
from audit.web.fields import city_names
from audit.web.folder import MAX_UPLOAD_BYTES, ROLES
from audit.web.forms import Fault, Form
from audit.web.headings import FileColumn, columns_of
from audit.web.listing import records
from audit.web.project import Reading
from audit.web.rendering import go_to, project, reader, screen
from audit.web.tasks import NotReadyError, Task
from reports.terminal.notes import local_note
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
        self.reading: Reading | None = None
        # Meters alone are read by `verify`, which needs no buildings.
        self.verification: Verification | None = None
        self.task: Task | None = None
        self.fault = ""
        try:
            if project().has_buildings(edits):
                self.reading = project().reading(edits)
            elif "meters" in self.names:
                self.verification = project().verification(edits)
        except NotReadyError as error:
            self.task = error.task
        except (InputError, OSError) as error:
            self.fault = str(error)
        sources = self.reading.sources if self.reading else None
        found = {
            "buildings": sources and sources.inventory,
            "meters": sources and sources.meters,
            "risers": sources and sources.risers,
        }
        self.told = {
            role: one.understanding for role, one in found.items() if one and role in self.names
        }
        self.columns: dict[str, list[FileColumn]] = {
            role: columns_of(folder.inside(name), role, edits, self.told.get(role))
            for role, name in self.names.items()
            if role in KINDS and not self.fault
        }

    @property
    def stored(self) -> dict[str, str]:
        return (
            {name: getattr(self.edits, name) for name in OPTIONS}
            | {f"file:{role}": self.names.get(role, "") for role in ROLES}
            | {
                f"{role}:{column.heading}": column.name
                for role, columns in self.columns.items()
                for column in columns
            }
        )

    def accepted(self, role: str) -> list[int]:
        """Of meters or risers: how many each building has."""
        if self.verification and role == "meters":
            return [len(one.log) for one in self.verification.review.histories.values()]
        if self.reading and role in self.told:
            return list(map(len, getattr(self.reading.sources, role).by_building.values()))
        return []

    def problems(self, role: str) -> list[ProblemGroups]:
        groups = ProblemGroups()
        if self.verification and role == "meters":
            warnings = self.verification.warnings
            groups.add(
                Problem(**row) for row in records(warnings) if row["file"] == self.names[role]
            )
            return [groups]
        if self.reading is None or role not in self.told:
            return []
        if role == "buildings":
            return [self.reading.tally.rejections, self.reading.tally.warnings]
        sources = self.reading.sources
        groups.add(sources.problems_of(getattr(sources, role)))
        return [groups]


@routes.get("/start")
def show() -> str:
    found = _Files()
    return _screen(found, Form(found.stored))


@routes.post("/start")
def choose() -> ResponseReturnValue:
    folder = project().folder
    with folder.lock:
        found = _Files()
        form = Form.posted(found.stored)
        for name, text in form.sound.items():
            if fault := _fault(name, text, form):
                form.faults[name] = fault
        chosen = {name[5:]: text for name, text in form.sound.items() if name.startswith("file:")}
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
    folder = project().folder
    for role, file in request.files.items():
        if role not in ROLES:
            abort(400)
        if not file.filename:
            continue
        endings = ROLES[role][1]
        if PureWindowsPath(file.filename).suffix.lower() not in endings:
            message = reader().gettext("{file} is not one of these kinds of file: {kinds}.")
            raise InputError(message.format(file=file.filename, kinds=", ".join(endings)))
        before = folder.files(folder.edits)
        folder.keep(role, file.filename, file.read())
        _leave(before)
    return go_to("start")


@routes.post("/example")
def example() -> ResponseReturnValue:
    folder = project().folder
    if not folder.files(folder.edits).keys() & _EXAMPLE.keys():
        for role, original in _EXAMPLE.items():
            folder.keep(role, original.name, original.read_bytes())
    return go_to("stock")


def _fault(name: str, text: str, form: Form) -> Fault | None:
    kind, is_of_file, rest = name.partition(":")
    try:
        if text and name == "city":
            find_station(text)
        if text and name == "encoding":
            codecs.lookup(text)
        if text and name == "known_heat":
            known_heat_in(text)
    except OptionError as error:
        return Fault("unknown_unit", str(error))
    except InputError as error:
        return Fault("unknown_city", str(error))
    except (LookupError, ValueError):
        return Fault("unknown_value")
    if kind == "file":
        allowed = project().folder.candidates(rest)
    elif is_of_file:
        allowed = list(catalogue(kind).columns)
        typed = (other for other, its in form.typed.items() if its == text and other != name)
        if text and any(other.startswith(f"{kind}:") for other in typed):
            return Fault("twice")
    else:
        allowed = {"prices": price_list_names(), "meter_unit": list(KWH_PER_UNIT)}.get(name, [text])
    return Fault("unknown_value") if text and text not in allowed else None


def _chosen(edits: Edits, typed: dict[str, str]) -> Edits:
    columns, ignored = edits.columns, edits.ignored
    for name, text in typed.items():
        kind, _, heading = name.partition(":")
        if kind in KINDS:
            columns = {ours: theirs for ours, theirs in columns.items() if theirs != heading}
            ignored = [one for one in ignored if one != heading]
            if text:
                columns = columns | {text: heading}
            elif kind == "buildings":
                ignored = [*ignored, heading]
    options = {name: text for name, text in typed.items() if name in OPTIONS}
    if "prices" in options:
        edits = edits.with_page(prices_follow_country=False)
    return edits.but(columns=columns, ignored=ignored, **options)


def _leave(before: dict[str, str]) -> None:
    """Drops the choices that were about files which are no longer read."""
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
        local_note=lambda note: local_note(note, lang),
        most_bytes=MAX_UPLOAD_BYTES,
    )
