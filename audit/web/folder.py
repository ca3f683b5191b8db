"""The project's folder: which file is which, the edits beside them, and the commands on them."""

import os
import re
import secrets
import shlex
import shutil
import subprocess
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from audit.config.edits_file import Edits, read_edits
from audit.config.toml_file import MAX_TOML_BYTES, read_toml
from audit.errors import InputError
from audit.web.scratch import SCRATCH_PREFIX
from reports.messages import Message
from reports.record import files_of

MAX_UPLOAD_BYTES = 100_000_000
EDITS_FILE = "edits.toml"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_ANY_TABLES = (*_TABLES, ".gz")
# By the option that takes it: the name that a file is known by, and its endings.
ROLES = {
    "buildings": ("buildings", (*_ANY_TABLES, ".geojson", ".json")),
    "meters": ("meters", (*_ANY_TABLES, ".pdf")),
    "risers": ("risers", _ANY_TABLES),
    "works": ("works", _ANY_TABLES),
    "temperatures": ("temperatures", _ANY_TABLES),
    "weather": ("weather", (".epw",)),
    "config": ("settings", (".toml",)),
    "local": ("local", (".toml",)),
}
# The only role that a subfolder can have.
FOLDER_ROLE = "meters"
_OUTPUT_FOLDER = "out"
_LONGEST_STEM = 80
_NEW_PROJECT = Edits().with_page(prices_follow_country=True)


class Folder:
    """A project on disk. Nothing outside it is read or written, and no file is written over."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        # Its name is new, so that removing it takes nothing of the user's or of another server's.
        self.scratch = self.inside(SCRATCH_PREFIX + secrets.token_hex(6))
        # Held from reading the edits to writing them.
        self.lock = threading.RLock()
        self._parsed: tuple[bytes | None, Edits] = None, _NEW_PROJECT

    def inside(self, name: str) -> Path:
        """Return the path of a name in the folder. Neither `..` nor a link may lead out of it."""
        if not (self.path / name).resolve().is_relative_to(self.path):
            raise InputError(
                Message(
                    "{name} lies outside {folder}; copy it into that folder",
                    name=name,
                    folder=self.path,
                )
            )
        return self.path / name

    def output(self, name: str) -> Path:
        """Return the folder for the downloads of one screen."""
        return self._wholly_inside(f"{_OUTPUT_FOLDER}/{name}")

    @property
    def edits(self) -> Edits:
        """The edits as they are on disk now, since the user may have changed them by hand."""
        with self.lock:
            path = self.inside(EDITS_FILE)
            content = path.read_bytes() if path.exists() else None
            if content != self._parsed[0]:
                self._parsed = content, _NEW_PROJECT if content is None else read_edits(path)
            return self._parsed[1]

    def change(self, edit: Callable[[Edits], Edits]) -> None:
        """Apply a change to the edits, and write them."""
        with self.lock:
            edits = edit(self.edits)
            content = edits.text().encode()
            if len(content) > MAX_TOML_BYTES:
                raise InputError(
                    Message("{file} is full; move some changes into the inventory", file=EDITS_FILE)
                )
            self._write(EDITS_FILE, content)
            self._parsed = content, edits

    def candidates(self, role: str) -> list[str]:
        """Return the names of the files, and for meters the subfolders, that can take a role."""
        return [
            path.name
            for path in self._entries()
            if _fits(path, role) or (role == FOLDER_ROLE and _holds_readings(path))
        ]

    def files(self, edits: Edits) -> dict[str, str]:
        """Return the file of each role: the chosen one, or else the one named for the role."""
        # Plain tables go first, so that meters.pdf does not take the place of meters.xlsx.
        paths = sorted(self._entries(), key=lambda path: path.suffix.lower() not in _TABLES)
        found = {}
        for role, (stem, _) in ROLES.items():
            named = (path for path in paths if _stem(path.name) == stem and _fits(path, role))
            found[role] = next((path.name for path in named), "")
        chosen = {role: name for role, name in edits.page.files.items() if role in ROLES}
        if not found["buildings"] and not chosen:
            others = [
                path
                for path in paths
                if _fits(path, "buildings") and path.name not in found.values()
            ]
            others = [path for path in others if path.suffix.lower() in _TABLES] or [
                path for path in others if path.suffix.lower() == ".geojson"
            ]
            if len(others) == 1:
                found["buildings"] = others[0].name
        return {role: name for role, name in (found | chosen).items() if name}

    def paths(self, edits: Edits) -> dict[str, Path]:
        """Return the path of each role. Raises InputError if one leads out of the folder."""
        paths = {role: self._wholly_inside(name) for role, name in self.files(edits).items()}
        if config := paths.get("config"):
            report = read_toml(config).get("report")
            if isinstance(report, dict) and isinstance(logo := report.get("logo"), str):
                self.inside(str(config.parent / logo))
        return paths

    def keep(self, role: str, uploads: Sequence[tuple[str, bytes]]) -> None:
        """Store uploads, given as names and contents, and give them the role.

        One file goes into the folder itself, and several go into a new subfolder. Where the same
        content is there already, it is used.
        """
        with self.lock:
            files = self.files(self.edits)
            if len(uploads) == 1:
                name = self._store_file(role, *uploads[0])
                # Its name must not earn it a second role.
                files = {other: "" for other in ROLES if ROLES[other][0] == _stem(name)} | files
            else:
                name = self._store_folder(role, uploads)
            self.change(lambda edits: edits.with_page(files=edits.page.files | files))
            self.choose_files({role: name})

    def choose_files(self, chosen: dict[str, str]) -> None:
        """Record the file of each of these roles. An empty name stands for no file."""
        with self.lock:
            files = self.edits.page.files | self.files(self.edits) | chosen
            self.change(lambda edits: edits.with_page(files=files))

    def arguments(self, job: str, edits: Edits) -> dict[str, Any]:
        """Return a job's keywords for the project's files, with its positional argument first."""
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
        """Return the command line of a job, to be run in the folder."""
        first, *others = (
            (name, os.path.relpath(path, self.path))
            for name, path in self.arguments(job, edits).items()
        )
        # A name that begins with a dash would be taken for an option.
        argument = f".{os.sep}{first[1]}" if first[1].startswith("-") else first[1]
        words = ["heataudit", job, argument]
        words += [word for name, file in others for word in (f"--{name}", file)]
        words += options
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def _entries(self) -> list[Path]:
        """The files and subfolders that may be inputs, by name."""
        return sorted(
            path
            for path in self.path.iterdir()
            if path.name not in (EDITS_FILE, _OUTPUT_FOLDER)
            and not path.name.startswith((".", "~$"))
            and path.name.isprintable()
            and path.resolve().is_relative_to(self.path)
        )

    def _wholly_inside(self, name: str) -> Path:
        """As `inside`, for a subfolder with all that it holds."""
        path = self.inside(name)
        for held in path.rglob("*") if path.is_dir() else ():
            if held.is_symlink():
                self.inside(str(held))
        return path

    def _store_file(self, role: str, given_name: str, content: bytes) -> str:
        names = _names_for(given_name, role)
        while True:
            name = next(names)
            path = self.path / name
            if name.lower() == EDITS_FILE or path.is_symlink():
                continue
            if not path.exists():
                self._write(name, content)
            if path.is_file() and path.read_bytes() == content:
                return name

    def _store_folder(self, role: str, uploads: Sequence[tuple[str, bytes]]) -> str:
        contents: dict[str, bytes] = {}
        for given_name, content in uploads:
            # Some file systems do not tell capitals from small letters.
            taken = {name.casefold() for name in contents}
            free = (name for name in _names_for(given_name, role) if name.casefold() not in taken)
            contents[next(free)] = content
        names = _names_for(role, role)
        while True:
            path = self.path / next(names)
            if path.is_symlink():
                continue
            if not path.exists():
                self._write_folder(path, contents)
                return path.name
            if _holds_exactly(path, contents):
                return path.name

    def _write_folder(self, path: Path, contents: dict[str, bytes]) -> None:
        """The subfolder appears with all its files, or not at all."""
        partial = self.path / f".{path.name}-{secrets.token_hex(6)}.part"
        partial.mkdir()
        try:
            for name, content in contents.items():
                _write_through(partial / name, content)
            partial.rename(path)
        finally:
            shutil.rmtree(partial, ignore_errors=True)

    def _write(self, name: str, content: bytes) -> None:
        """The file appears whole, or not at all."""
        partial = self.path / f".{name}.part"
        partial.unlink(missing_ok=True)
        try:
            _write_through(partial, content)
            partial.replace(self.inside(name))
        finally:
            partial.unlink(missing_ok=True)


def _write_through(path: Path, content: bytes) -> None:
    """Write a new file, which is on the disk before the page says that it is saved."""
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _fits(path: Path, role: str) -> bool:
    return path.suffix.lower() in ROLES[role][1] and path.is_file()


def _holds_readings(path: Path) -> bool:
    return path.is_dir() and any(_fits(file, FOLDER_ROLE) for file in path.rglob("*"))


def _holds_exactly(folder: Path, contents: dict[str, bytes]) -> bool:
    files = {file.relative_to(folder).as_posix(): file for file in files_of(folder)}
    return files.keys() == contents.keys() and all(
        not file.is_symlink() and file.read_bytes() == contents[name]
        for name, file in files.items()
    )


def _names_for(given_name: str, fallback: str) -> Iterator[str]:
    """Yield a safe form of an uploaded file's name, and then numbered ones without end.

    Spaces and commas stay, because the name of a meter file can be its building's address.

    >>> names = _names_for("C:/data/Мира, 5?.CSV.gz", "meters")
    >>> next(names), next(names)
    ('Мира, 5.csv.gz', 'Мира, 5-2.csv.gz')
    """
    stem, ending = _split_ending(PureWindowsPath(given_name).name)
    stem = re.sub(r"[^\w.(), -]+", "-", stem)[:_LONGEST_STEM].strip(" .-") or fallback
    yield stem + ending
    for number in count(2):
        yield f"{stem}-{number}{ending}"


def _split_ending(name: str) -> tuple[str, str]:
    """Split a name into its stem and its ending in small letters. ".csv.gz" is one ending."""
    path = PureWindowsPath(name)
    inner = PureWindowsPath(path.stem)
    if path.suffix.lower() == ".gz" and inner.suffix.lower() in ROLES["buildings"][1]:
        return inner.stem, inner.suffix.lower() + ".gz"
    return path.stem, path.suffix.lower()


def _stem(name: str) -> str:
    return _split_ending(name)[0].lower()
