"""A server's folder for temporary files, which also marks its project as being served.

The server holds a lock on a file in it. The system drops that lock when the process ends in any
way, so a crash never leaves the project locked.
"""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from audit.errors import InputError
from reports.messages import Message

SCRATCH_PREFIX = ".scratch-"
_LOCK_FILE = "heataudit.lock"
# It is written once the lock is held. So a file that has it and is not locked is from a crash.
_MARK = b"Made by `heataudit serve`, which removes this folder.\n"
_HELD_BY_ANOTHER = (errno.EAGAIN, errno.EACCES, errno.EDEADLK)


@contextmanager
def claimed(scratch: Path) -> Iterator[None]:
    """Make the scratch folder, keep temporary files in it, and remove it at the end.

    Raises InputError if another server is running on the same project.
    """
    scratch.mkdir()
    try:
        with (scratch / _LOCK_FILE).open("xb", buffering=0) as own:
            # Some network drives have no locks. The page works there without this check.
            with suppress(OSError):
                _lock(own)
                own.write(_MARK)
            for other in scratch.parent.glob(f"{SCRATCH_PREFIX}*/{_LOCK_FILE}"):
                if other.parent != scratch and not other.parent.is_symlink():
                    _require_stopped(other)
            with _temporary_files_in(scratch):
                yield
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _require_stopped(lock_file: Path) -> None:
    """Raise if the server of this lock is running. If it has crashed, remove what it left."""
    try:
        file = lock_file.open("r+b")
    except OSError:
        return  # Its server has just ended, or it is another user's and cannot be tried.
    with file:
        try:
            _lock(file)
        except OSError as error:
            if error.errno not in _HELD_BY_ANOTHER:
                return
            raise InputError(
                Message(
                    "{folder} is being served already. Use the address that the other `heataudit "
                    "serve` printed, or stop it with Ctrl+C in its window",
                    folder=lock_file.parent.parent,
                )
            ) from None
        is_left_over = file.read(len(_MARK)) == _MARK
    if is_left_over:
        shutil.rmtree(lock_file.parent, ignore_errors=True)


def _lock(file: BinaryIO) -> None:
    """Lock a file until it is closed. Raises OSError at once if that cannot be done."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def _temporary_files_in(folder: Path) -> Iterator[None]:
    """Uploads, workbooks and PDFs pass through temporary files, which stay in the project too."""
    former, former_of_workers = tempfile.tempdir, os.environ.get("TMPDIR")
    tempfile.tempdir = os.environ["TMPDIR"] = str(folder)
    try:
        yield
    finally:
        tempfile.tempdir = former
        if former_of_workers is None:
            del os.environ["TMPDIR"]
        else:
            os.environ["TMPDIR"] = former_of_workers
