"""Bytes that are put aside until they are wanted: in memory at first, and then in a file."""

import tempfile
import threading
import weakref

from audit.errors import InputError
from reports.messages import Message

_IN_MEMORY_BYTES = 32 * 2**20


class Shelf:
    """The file has no name, and goes when the shelf does."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._size, self._lock = 0, threading.Lock()
        weakref.finalize(self, self._file.close)

    def put(self, content: bytes) -> int:
        """Returns the place at which the content begins."""
        with self._lock:
            try:
                self._file.seek(place := self._size)
                self._size += self._file.write(content)
                self._file.flush()
            except OSError as error:
                raise InputError(
                    Message(
                        "the readings do not fit into the temporary folder {folder} "
                        "({reason}); free some room there, or set TMPDIR to another folder",
                        folder=tempfile.gettempdir(),
                        reason=error.strerror,
                    )
                ) from error
        return place

    def get(self, place: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(place)
            return self._file.read(size)
