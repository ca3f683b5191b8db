"""What was written into an output folder, and from what: a line of JSON for each whole file."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

RECORD = ".reports.jsonl"
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class FileOrigin:
    """What an output file was made from."""

    # A hash of what the file's figures rest on. While it holds, the file agrees with the tables.
    basis: str = ""
    # For a building's report, a hash of all that shapes it. While it holds, it is not made again.
    fingerprint: str = ""


UNKNOWN = FileOrigin()


class FolderRecord:
    """The origin and the hash of each file that was written into a folder.

    The lines of early versions have no hash, so they prove nothing about a file's content.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / RECORD
        self._entries: dict[str, tuple[FileOrigin, str]] = {}
        for line in self._path.read_bytes().splitlines() if self._path.is_file() else []:
            try:
                entry = json.loads(line)
                origin = FileOrigin(entry.get("basis", ""), entry["fingerprint"])
                self._entries[entry["file"]] = origin, entry.get("sha256", "")
            except (ValueError, LookupError, TypeError, AttributeError):
                continue  # A line that was cut short only leaves its file unproven.
        self._is_tidy = False

    def origin(self, name: str) -> FileOrigin:
        """Return what a file was made from, or UNKNOWN."""
        return self._entries.get(name, (UNKNOWN, ""))[0]

    def sha256(self, name: str) -> str:
        """Return the hash of a file as it was written, or nothing if that is not recorded."""
        return self._entries.get(name, (UNKNOWN, ""))[1]

    def proves(self, name: str) -> bool:
        """Return whether we wrote the file, and it has not been edited since."""
        written = self.sha256(name)
        return bool(written) and written == sha256_of(self._folder / name)

    def add(self, name: str, origin: FileOrigin, sha256: str) -> None:
        """Record a file that has just been written."""
        if not self._is_tidy:
            self._tidy()
        self._entries[name] = origin, sha256
        with self._path.open("ab") as file:
            file.write(self._line(name))

    def _tidy(self) -> None:
        """Rewrite the record with one line for each file that is still there."""
        present = {path.name for path in self._folder.iterdir()}
        partial = self._path.with_suffix(".part")
        partial.unlink(missing_ok=True)
        try:
            lines = (self._line(name) for name in self._entries if name in present)
            partial.write_bytes(b"".join(lines))
            partial.replace(self._path)
        finally:
            partial.unlink(missing_ok=True)
        self._is_tidy = True

    def _line(self, name: str) -> bytes:
        origin, sha256 = self._entries[name]
        return json.dumps({"file": name, **vars(origin), "sha256": sha256}).encode() + b"\n"


def sha256_of(path: Path) -> str:
    """Return the hash of a file, or nothing if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def files_of(source: Path) -> list[Path]:
    """Return the file itself, or the user's files in a folder and its subfolders."""
    if not source.is_dir():
        return [source] if source.exists() else []
    return sorted(users_files_in(source))


def users_files_in(folder: Path) -> Iterator[Path]:
    """Yield a folder's files, but not hidden ones or those that a system or Excel leaves behind."""
    for path in folder.rglob("*"):
        is_hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        if path.is_file() and not is_hidden and path.name.lower() not in _SYSTEM_FILES:
            yield path
