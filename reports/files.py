"""Output files: each appears whole or not at all, inside its folder, and never over an input."""

import hashlib
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import Any, BinaryIO

from reports.messages import Message
from reports.record import UNKNOWN, FileOrigin, FolderRecord, files_of, sha256_of

# The documents that can go with a building's report.
ATTACHMENTS = ("class", "roadmap")
ASIDE = "replaced"
_UNSAFE = re.compile(r"[^\w.-]+")
_LONGEST_STEM_BYTES = 120
# The reports on a stock and of a verification, and the names that Windows keeps for devices.
_RESERVED = re.compile(r"plan|stock|verification(-.*)?|con|prn|aux|nul|(com|lpt)[0-9]")


class OutputError(ValueError):
    """A file cannot be written. The message is one line that names the cause."""


class LockedError(OutputError):
    """On Windows, a file that is open in Excel or in a PDF viewer cannot be replaced."""

    def __init__(self, *paths: Path) -> None:
        super().__init__(
            Message(
                "close {files} and run again: a file that is open in another program, or "
                "read-only, cannot be replaced",
                files=", ".join(map(str, paths)),
            )
        )


class OutputFolder:
    """A folder to write into, which never writes over the `inputs`.

    With `keeps_record`, it records its own files. Any other file that is in the way is then moved
    to the subfolder `replaced`.
    """

    def __init__(self, path: Path, inputs: Iterable[Path] = (), keeps_record: bool = False) -> None:
        self.path = path
        self.record = FolderRecord(path)
        self.written: set[str] = set()
        # Where the files that were in the way are now.
        self.set_aside: list[Path] = []
        self._keeps_record = keeps_record
        inputs = list(inputs)
        self._input_folders = [source for source in inputs if source.is_dir()]
        self._input_files = {_identity(file) for source in inputs for file in files_of(source)}
        self._waiting: dict[str, FileOrigin] | None = None

    def require_free(self, *names: str) -> None:
        """Refuse, before any work is done, to write over an input or a file that is in use."""
        self.require_no_input(*names)
        if locked := [self.path / name for name in names if _is_locked(self.path / name)]:
            raise LockedError(*locked)

    def require_no_input(self, *names: str) -> None:
        """Refuse to write over an input or a folder, or into a folder of inputs."""
        for folder in self._input_folders:
            if self.path.resolve().is_relative_to(folder.resolve()):
                raise OutputError(
                    Message(
                        "the output would go into {folder}, and every file there is read as an "
                        "input; choose another -o",
                        folder=folder,
                    )
                )
        for name in names:
            target = self.path / name
            if target.is_dir():
                raise OutputError(
                    Message("{path} is a folder; move it, or choose another -o", path=target)
                )
            if target.exists() and _identity(target) in self._input_files:
                raise OutputError(
                    Message(
                        "{path} is an input and would be overwritten; choose another -o",
                        path=target,
                    )
                )

    @contextmanager
    def together(self) -> Iterator[None]:
        """Give the files that are written within their names at the end: all of them, or none."""
        if self._waiting is not None:
            yield
            return
        waiting: dict[str, FileOrigin] = {}
        self._waiting = waiting
        try:
            yield
            self._replace(waiting)
        finally:
            self._waiting = None
            for name in waiting:
                self._hidden(name, "part").unlink(missing_ok=True)

    @contextmanager
    def writing(self, name: str, origin: FileOrigin = UNKNOWN) -> Iterator[BinaryIO]:
        """Yield a file under a hidden name. It takes its real name only if all went well."""
        partial = self._hidden(name, "part")
        self.require_no_input(name, partial.name, self._hidden(name, "old").name)
        self.path.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        try:
            with io.BufferedWriter(_Partial(partial, self.path / name)) as file:
                yield file
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
        with self.together():
            assert self._waiting is not None
            self._waiting[name] = origin

    def write(self, name: str, content: bytes, origin: FileOrigin = UNKNOWN) -> None:
        """Write a whole file."""
        with self.writing(name, origin) as file:
            file.write(content)

    def remove(self, name: str) -> bool:
        """Remove a file that we wrote, unless it is edited, in use or an input. Say if it went."""
        if not self.record.proves(name):
            return False
        try:
            self.require_free(name)
            (self.path / name).unlink()
        except (OutputError, OSError):
            return False
        return True

    def _replace(self, origins: dict[str, FileOrigin]) -> None:
        """Give the hidden files their real names, and record them."""
        self.require_free(*origins)
        hashes = {name: sha256_of(self._hidden(name, "part")) for name in origins}
        kept = {
            name: self._place_aside(name)
            for name in origins
            if self._is_foreign(name, hashes[name])
        }
        # Where there are several, the old files step aside first, so that they can come back.
        ours = {
            name: self._hidden(name, "old")
            for name in origins
            if len(origins) > 1 and name not in kept and (self.path / name).exists()
        }
        self._move_all(
            [(name, self.path / name, place) for name, place in (ours | kept).items()]
            + [(name, self._hidden(name, "part"), self.path / name) for name in origins]
        )
        self.written.update(origins)
        self.set_aside += kept.values()
        for place in ours.values():
            with suppress(OSError):
                place.unlink()
        for name in origins if self._keeps_record else ():
            self.record.add(name, origins[name], hashes[name])

    def _move_all(self, moves: list[tuple[str, Path, Path]]) -> None:
        """Make each move of (name, source, target). If one fails, undo those before it."""
        with ExitStack() as undo:
            for name, source, target in moves:
                try:
                    source.replace(target)
                except PermissionError as error:
                    raise LockedError(self.path / name) from error
                except OSError as error:
                    raise OSError(error.errno, error.strerror, str(self.path / name)) from error
                undo.callback(target.replace, source)
            undo.pop_all()

    def _is_foreign(self, name: str, new_sha256: str) -> bool:
        """Return whether replacing the file would lose something that we did not write."""
        if not (self._keeps_record and (self.path / name).is_file()):
            return False
        found = sha256_of(self.path / name)
        return not found or found not in (new_sha256, self.record.sha256(name))

    def _place_aside(self, name: str) -> Path:
        first = self.path / ASIDE / name
        first.parent.mkdir(exist_ok=True)
        numbered = (first.with_stem(f"{first.stem} ({number})") for number in count(2))
        return next(place for place in chain([first], numbered) if not place.exists())

    def _hidden(self, name: str, ending: str) -> Path:
        return self.path / f".{name}.{ending}"


class _Partial(io.FileIO):
    """A file under its hidden name. Its errors, such as a full disk, give the real name."""

    def __init__(self, path: Path, known_as: Path) -> None:
        self._known_as = str(known_as)
        with blaming(self._known_as):
            super().__init__(path, "xb")

    def write(self, data: Any, /) -> int:
        with blaming(self._known_as):
            return super().write(data)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Make an OSError name `place`, if it names a hidden file or none."""
    try:
        yield
    except OSError as error:
        if error.filename is None or str(error.filename).endswith(".part"):
            error.filename = place
        raise


def _identity(path: Path) -> tuple[int, int]:
    """The device and the inode, which are the same for every link to a file."""
    status = path.stat()
    return status.st_dev, status.st_ino


def _is_locked(path: Path) -> bool:
    """Try to open and to rename a file, since Windows can forbid either. Neither changes it."""
    try:
        if path.is_file():
            path.open("r+b").close()
            path.replace(path)
    except PermissionError:
        return True
    return False


class FileStems:
    """A file name for each building ID, distinct even where letter case counts for nothing.

    >>> stems = FileStems()
    >>> [stems.of(name)[:6] for name in ("a1", "A1", "../x", "12/3")]
    ['a1', 'A1-16a', 'x-d6b9', '12-3-a']
    """

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, building_id: str) -> str:
        """Return a safe stem that no earlier building has. A changed ID gets a short hash."""
        plain = _UNSAFE.sub("-", unicodedata.normalize("NFKC", building_id))
        stem = plain.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore").strip(".-")
        if _RESERVED.fullmatch(stem.split(".")[0].casefold()):
            stem = stem.replace(".", "-") + "-"
        if not stem or stem != building_id:
            stem = _marked(stem, building_id)
        while self._clashes(stem.casefold()):
            stem = _marked(stem, building_id)
        self._taken.add(stem.casefold())
        return stem

    def _clashes(self, stem: str) -> bool:
        """The report on "1-class" must not take the place of the class sheet of "1"."""
        endings = [f"-{name}" for name in ATTACHMENTS]
        alike = [stem, *(stem + ending for ending in endings), *map(stem.removesuffix, endings)]
        return not self._taken.isdisjoint(alike)


def document_name(stem: str, attachment: str, form: str) -> str:
    """Return the file name of an attachment, or with none, of the report itself.

    >>> document_name("17", "class", "pdf"), document_name("17", "", "html")
    ('17-class.pdf', '17.html')
    """
    return f"{stem}-{attachment}.{form}" if attachment else f"{stem}.{form}"


def _marked(stem: str, building_id: str) -> str:
    mark = hashlib.sha256(building_id.encode(errors="surrogatepass")).hexdigest()[:8]
    return f"{stem.rstrip('-')}-{mark}".lstrip("-")
