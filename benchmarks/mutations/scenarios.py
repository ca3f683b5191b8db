"""Short sessions of a user, and everything that the user sees in them.

A fault counts if it changes any of that. The scenarios share no code with the tests.
"""

import contextlib
import html
import os
import re
import resource
import shlex
import shutil
import tempfile
import time
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from click.testing import CliRunner
from python_calamine import CalamineWorkbook

from benchmarks.mutations.reach import Marks

_RUN = "--jobs 1 -o out"
_HTML = f"--format html --date 2026-03-02 {_RUN}"
_ATTACHED = f"--attach class,roadmap {_HTML}"
_EXAMPLE = "example/buildings.csv --risers example/risers.csv --meters example/meters.csv"
_RECUPERATOR = "calc recuperator --flow-kg-h 13662"

# Commands of `heataudit`. One that begins with "!" may refuse its input.
_COMMANDS = {
    "calc riser": [
        "calc riser reference_riser.csv --t-outdoor-c -23 --t-supply-c 95",
        "calc riser reference_riser.csv --t-outdoor-c -5 --t-supply-c 60 --two-pipe",
        "calc riser example/risers.csv --riser-id gable --t-outdoor-c -30 --t-supply-c 95"
        " --wall-u 1.1 --window-u 2.6",
    ],
    "calc residual": [
        "calc residual",
        "calc residual --diameter-mm 15 --length-m 0.2 --excess-k 40 --price-per-kwh 0.08",
        "calc residual --diameter-mm 25 --allocator evaporative",
    ],
    "calc glycol": [
        "calc glycol --fluid propylene --t-design-c -33 --boiler steel_boiler",
        "calc glycol --temperature-c 110 --extrapolate --boiler cast_iron_boiler --speed-m-s 0.05",
        "calc glycol --data-sheet 1029 3680 0.469 1.351 --boiler flow_through_boiler"
        " --boiler-kw 30 --wetted-area-m2 0.15",
    ],
    "calc recuperator": [
        f"{_RECUPERATOR} --area-m2 196 --t-outdoor-c -20 --section-m2 0.985 --diameter-mm 20",
        f"{_RECUPERATOR} --area-m2 900 --t-outdoor-c -20 --protection bypass --city Ufa",
        f"{_RECUPERATOR} --area-m2 900 --t-outdoor-c -25 --protection preheat --facade-m2 1500"
        " --attic-m2 800 --wall-u 1.3 --ceiling-u 0.8 --facade-sun-w-m2 100 --roof-sun-w-m2 150",
    ],
    "calc wall": [
        "calc wall --r-inner 1.0 --r-outer 0.35",
        "calc wall --layer lime_plaster:0.02 --layer clay_brick:0.51 --layer 0.04:0.1",
        "calc wall --layer clay_brick:0.51 --layer air --layer eps:0.05 --exhaust-m3-h-m2 2",
    ],
    "check registers": [
        "!check register.csv --city Иваново",
        "!check register.xlsx --city Иваново --lang ru --strict",
        "!check district.csv --risers reference_riser.csv --meters meters.csv",
        "!check meters.csv",
    ],
    "check meters": [
        f"!check house.csv --meters {file}"
        for file in ("counter.csv", "bills.csv", "services.csv", "printout.txt")
    ],
    "assess a register": [f"assess register.csv --city Иваново --stock-report --lang ru {_HTML}"],
    "assess the district": [
        "assess district.csv --risers reference_riser.csv --meters meters.csv --stock-report "
        + _HTML
    ],
    "assess by a weather file": [f"assess bare.csv --weather weather.epw --prices ru {_RUN}"],
    "assess by archives": [
        f"assess house.csv --meters daily.csv --temperatures temperatures.csv {_RUN}",
        f"!assess house.csv --meters printout.txt {_RUN}/printout",
    ],
    "learn": [
        "learn town.csv --meters town_meters.csv -o local.toml",
        f"assess house.csv --local local.toml {_RUN}",
    ],
    "report on the example": [f"report {_EXAMPLE} --only 1 --only 3 {_ATTACHED}"],
    "report on special methods": [f"report special.csv --config dear_heat.toml --lang uk {_HTML}"],
    "report in the Baltic": [f"report baltic.csv {_ATTACHED}"],
    "plan by budget": [
        "plan odd.csv --config settings.toml --known-heat 150kWh/m2 --budget 200000,400000"
        f" --safety-first --exclude 4 {_HTML}"
    ],
    "plan by target": [f"plan town.csv --target 25% --years 3 --max-buildings 3 --lang ru {_HTML}"],
    "verify bills": [f"verify verification/meters.csv --works verification/works.csv {_HTML}"],
    "verify archives": [
        "verify daily.csv --works works.csv --buildings house.csv --temperatures temperatures.csv "
        + _HTML,
        f"!verify counter.csv --no-reports {_RUN}/counter",
        f"!verify services.csv --no-reports {_RUN}/services",
    ],
}
# Addresses of the page. One with a form after it is posted.
_VISITS: dict[str, list[tuple[str, dict[str, str] | None]]] = {
    "page": [
        ("start", None),
        ("example", {}),
        *((address, None) for address in ("start", "stock", "problems", "new", "building?id=1")),
        ("building?id=3", {"wall_u": "0,4"}),
        ("building?id=3", {"floors": "many"}),
        *((address, None) for address in ("stock?q=Street", "meters")),
        ("meter?id=1", None),
        ("plan", {"budget": "200000", "years": "2"}),
        ("plan", None),
    ]
}
NAMES = (*_COMMANDS, *_VISITS)

# The product catches some exceptions, and names them in a message.
_CAUGHT_EXCEPTION = re.compile(r"\b[A-Z]\w+Error: ")
# A hash of the settings changes with any default, even one that no figure depends on.
_HASH = re.compile(r"\b(?=\d*[a-f])[0-9a-f]{12,}\b")
_HIDDEN_FIELD = re.compile(r'type="hidden" name="(seen)" value="([^"]*)"')
_MOST_MEMORY_BYTES = 8 * 2**30
_SHOWN_AROUND = 45


class _CrashError(Exception):
    """The product failed, or refused sound input."""


@dataclass(frozen=True)
class Baseline:
    """A scenario as it goes with no fault."""

    name: str
    # The text of each command, screen and file.
    seen: dict[str, str]
    places: frozenset[str]
    seconds: float


def record(name: str, inputs: Path, places: list[str]) -> Baseline | str:
    """Run a scenario on code with probes. Return a traceback if it crashes."""
    marks, start = Marks(places), time.process_time()
    try:
        seen = _run(name, inputs)
    except Exception:  # noqa: BLE001 - the fork is silent, so the caller has to show it
        return traceback.format_exc()
    return Baseline(name, seen, frozenset(marks.newly_reached()), time.process_time() - start)


def first_change(baselines: Sequence[Baseline], inputs: Path) -> str:
    """Describe the first difference from the baselines, or return "". A crash raises."""
    with contextlib.suppress(ValueError):  # macOS takes no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    for baseline in baselines:
        seen = _run(baseline.name, inputs)
        for part in baseline.seen | seen:
            before, after = baseline.seen.get(part, "(absent)"), seen.get(part, "(absent)")
            if before != after:
                position = len(os.path.commonprefix([before, after]))  # noqa: RUF071
                around = slice(max(position - _SHOWN_AROUND, 0), position + _SHOWN_AROUND)
                return f"{baseline.name}, {part[:40]}: {before[around]!r} → {after[around]!r}"
    return ""


def _run(name: str, inputs: Path) -> dict[str, str]:
    folder = Path(tempfile.mkdtemp(), "work").resolve()
    shutil.copytree(inputs, folder)
    given = set(folder.rglob("*"))
    with contextlib.chdir(folder):
        seen = _commands(_COMMANDS[name]) if name in _COMMANDS else _screens(name, folder / "page")
    for file in sorted(set(folder.rglob("*")) - given):
        path = file.relative_to(folder)
        if file.is_file() and not any(part.startswith(".") for part in path.parts):
            seen[str(path)] = _content(file)
    for text in seen.values():
        if caught := _CAUGHT_EXCEPTION.search(text):
            raise _CrashError(text[caught.start() :][:200])
    return {part: _HASH.sub("#", text.replace(str(folder), "")) for part, text in seen.items()}


def _commands(commands: Sequence[str]) -> dict[str, str]:
    from audit.cli import heataudit

    seen = {}
    for command in commands:
        arguments = shlex.split(command.removeprefix("!"))
        result = CliRunner(env={"COLUMNS": "120"}).invoke(
            heataudit, arguments, catch_exceptions=False
        )
        if result.exit_code and not command.startswith("!"):
            raise _CrashError(result.output)
        seen[command] = f"{result.output}\nExit status {result.exit_code}"
    return seen


def _screens(name: str, folder: Path) -> dict[str, str]:
    from audit.web.app import create_app
    from audit.web.folder import Folder
    from audit.web.project import Project

    folder.mkdir()
    client = create_app(Project(Folder(folder), jobs=1), None).test_client()

    def ask(address: str, form: dict[str, str] | None = None) -> str:
        request = partial(client.open, f"/en/{address}", method="GET" if form is None else "POST")
        answer = request(data=form)
        while "data-running" in answer.text:  # The page is still at work.
            answer = request(data=form)
        if answer.status_code not in (200, 303, 422):
            raise _CrashError(f"{address}: {answer.status}")
        return f"{answer.status}\n{answer.text}"

    seen = {}
    for step, (address, form) in enumerate(_VISITS[name]):
        if form:
            form = dict(_HIDDEN_FIELD.findall(ask(address))) | form
            form = {field: html.unescape(text) for field, text in form.items()}
        seen[f"step {step}, {address}"] = ask(address, form)
    return seen


def _content(file: Path) -> str:
    if file.suffix != ".xlsx":
        return file.read_text(encoding="utf-8", errors="replace")
    book = CalamineWorkbook.from_path(file)
    return repr({name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names})
