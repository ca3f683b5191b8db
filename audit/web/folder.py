"""The project's folder: which file is which, the edits beside them, and the commands on them."""

import os
import re
import secrets
import shlex
import subprocess
import threading
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from audit.config.edits_file import Edits, read_edits
from audit.config.settings_file import MAX_SETTINGS_BYTES, read_toml
from audit.errors import InputError

MAX_UPLOAD_BYTES = 100_000_000
EDITS_FILE = "edits.toml"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
# By the option that takes it: the name that a file is known by, and its endings.
ROLES = {
    "buildings": ("buildings", _TABLES),
    "meters": ("meters", _TABLES),
    "risers": ("risers", _TABLES),
    "works": ("works", _TABLES),
    "temperatures": ("temperatures", _TABLES),
    "weather": ("weather", (".epw",)),
    "config": ("settings", (".toml",)),
    "local": ("local", (".toml",)),
}
_LONGEST_STEM = 80
_NEW_PROJECT = Edits().with_page(prices_follow_country=True)


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        # Its name is new, so that removing it takes nothing of the user's or of another server's.
        self.scratch = self.inside(f".scratch-{secrets.token_hex(6)}")
        # Held from reading the edits to writing them.
        self.lock = threading.RLock()
        self._parsed: tuple[bytes | None, Edits] = None, _NEW_PROJECT

    def inside(self, name: str) -> Path:
        """Neither `..` nor a link may lead out of the folder."""
        if not (self.path / name).resolve().is_relative_to(self.path):
            raise InputError(f"{name} lies outside {self.path}; copy it into that folder")
        return self.path / name

    def output(self, name: str) -> Path:
        folder = self.inside(f"out/{name}")
        for path in folder.rglob("*"):
            self.inside(str(path))
        return folder

    @property
    def edits(self) -> Edits:
        """As on disk now, since they may have been changed by hand."""
        with self.lock:
            path = self.inside(EDITS_FILE)
            content = path.read_bytes() if path.exists() else None
            if content != self._parsed[0]:
                self._parsed = content, _NEW_PROJECT if content is None else read_edits(path)
            return self._parsed[1]

    def change(self, edit: Callable[[Edits], Edits]) -> None:
        with self.lock:
            edits = edit(self.edits)
            content = edits.text().encode()
            if len(content) > MAX_SETTINGS_BYTES:
                raise InputError(f"{EDITS_FILE} is full; move some changes into the inventory")
            self._write(EDITS_FILE, content)
            self._parsed = content, edits

    def candidates(self, role: str) -> list[str]:
        return sorted(
            path.name
            for path in self.path.iterdir()
            if path.suffix.lower() in ROLES[role][1]
            and path.name != EDITS_FILE
            and not path.name.startswith((".", "~$"))
            and path.is_file()
            and path.resolve().is_relative_to(self.path)
            and path.name.isprintable()
        )

    def files(self, edits: Edits) -> dict[str, str]:
        """By role: the chosen file, or else the one that is named for the role."""
        found = {
            role: next((name for name in self.candidates(role) if _stem(name) == stem), "")
            for role, (stem, _) in ROLES.items()
        }
        chosen = {role: name for role, name in edits.page.files.items() if role in ROLES}
        others = set(self.candidates("buildings")) - {*found.values(), *chosen.values()}
        if len(others) == 1 and not found["buildings"] and not chosen:
            found["buildings"] = others.pop()
        return {role: name for role, name in (found | chosen).items() if name}

    def paths(self, edits: Edits) -> dict[str, Path]:
        paths = {role: self.inside(name) for role, name in self.files(edits).items()}
        if config := paths.get("config"):
            report = read_toml(config).get("report")
            if isinstance(report, dict) and isinstance(logo := report.get("logo"), str):
                self.inside(str(config.parent / logo))
        return paths

    def keep(self, role: str, given_name: str, content: bytes) -> None:
        """Stores a file under a name that is free, and gives it the role."""
        given = PureWindowsPath(given_name)
        stem = re.sub(r"[^\w.()-]+", "-", given.stem)[:_LONGEST_STEM].strip(".-") or role
        suffix = given.suffix.lower()
        with self.lock:
            files = self.files(self.edits)
            for number in count(1):
                name = f"{stem}{f'-{number}' * (number > 1)}{suffix}"
                path = self.path / name
                if name.lower() == EDITS_FILE or path.is_symlink():
                    continue
                if not path.exists():
                    self._write(name, content)
                if path.is_file() and path.read_bytes() == content:
                    break
            # Its name must not earn it a second role.
            by_name = {one: "" for one, (known, _) in ROLES.items() if known == _stem(name)}
            self.change(lambda edits: edits.with_page(files=by_name | edits.page.files | files))
            self.choose_files({role: name})

    def choose_files(self, chosen: dict[str, str]) -> None:
        with self.lock:
            files = self.edits.page.files | self.files(self.edits) | chosen
            self.change(lambda edits: edits.with_page(files=files))

    def arguments(self, job: str, edits: Edits) -> dict[str, Any]:
        """A job's keywords for these files. The first is its positional argument."""
        paths = self.paths(edits)
        if self.inside(EDITS_FILE).exists():
            paths["edits"] = self.inside(EDITS_FILE)
        if job == "verify":
            paths.pop("risers", None)
            if edits.added:
                paths.setdefault("buildings", paths["edits"])
            if "buildings" not in paths:
                paths.pop("local", None)
            return {"meters": paths.pop("meters"), **paths}
        paths.pop("works", None)
        return {"buildings": paths.pop("buildings", self.path / EDITS_FILE), **paths}

    def command(self, job: str, edits: Edits, options: Iterable[str]) -> str:
        """To be run in the folder."""
        first, *others = (
            (name, os.path.relpath(path, self.path))
            for name, path in self.arguments(job, edits).items()
        )
        words = ["heataudit", job, f".{os.sep}" * first[1].startswith("-") + first[1]]
        words += [word for name, file in others for word in (f"--{name}", file)]
        return quoted([*words, *options])

    def _write(self, name: str, content: bytes) -> None:
        """Whole or not at all, and on the disk before the page says so."""
        partial = self.path / f".{name}.part"
        partial.unlink(missing_ok=True)
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(self.inside(name))


def quoted(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _stem(name: str) -> str:
    return Path(name).stem.lower()
