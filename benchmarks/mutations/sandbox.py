"""Scratch copies of the project, and forks of this process that run the code in them.

The parent imports the libraries but never the product. So a fork starts at once, and still imports
the product afresh, with empty caches and with its constants as the copy has them.
"""

import ast
import contextlib
import gc
import importlib.util
import marshal
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

PACKAGES = ("physics", "rules", "reports", "audit")
_LIBRARIES = (
    *("babel.dates", "babel.messages.pofile", "babel.numbers", "click.testing", "flask.testing"),
    *("hypothesis.strategies", "openpyxl", "pandas", "pdfplumber", "pydantic.main", "pypdf"),
    *("pytest", "rich.console", "rich.table", "scipy.optimize", "weasyprint", "xlsxwriter"),
)
# The CPU limit does not stop a job that waits, or whose subprocess hangs. This much waiting does.
_WAIT_PER_CPU_SECOND = 4
_UNCHECKED_BYTECODE = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


def import_libraries() -> None:
    """Import the product's and the tests' libraries, so that no fork has to."""
    for library in _LIBRARIES:
        # Without Pango there is no WeasyPrint, and the tests that need it fail and are left out.
        with contextlib.suppress(OSError):
            import_module(library)


def copy_project(root: Path, copy: Path) -> Path:
    """Copy the project without its hidden folders and its bytecode, and return the copy."""

    def left_out(folder: str, names: list[str]) -> list[str]:
        is_top = Path(folder) == root
        return [name for name in names if name == "__pycache__" or (is_top and name[0] == ".")]

    return Path(shutil.copytree(root, copy, ignore=left_out))


def write_bytecode(file: Path, tree: ast.Module) -> None:
    """Make Python run `tree` in place of the file, in subprocesses too.

    The source stays as it is, so no test can notice a fault by reading or hashing the source.
    """
    bytecode = _bytecode_of(file)
    bytecode.parent.mkdir(exist_ok=True)
    bytecode.write_bytes(_UNCHECKED_BYTECODE + marshal.dumps(compile(tree, file, "exec")))


@contextlib.contextmanager
def replaced(file: Path, tree: ast.Module) -> Iterator[None]:
    """Within this context, Python runs `tree` in place of the file."""
    write_bytecode(file, tree)
    try:
        yield
    finally:
        _bytecode_of(file).unlink()


def _bytecode_of(file: Path) -> Path:
    return Path(importlib.util.cache_from_source(str(file)))


def forked(copy: Path, cpu_seconds: float, job: Callable[[], Result]) -> Result | None:
    """Run a job silently on the code in `copy`. Return None if it dies or runs out of time."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, receiver:
        child = os.fork()
        if not child:
            try:
                _enter(copy, scratch)
                signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
                sender.send(job())
            finally:
                os._exit(0)
        sender.close()
        try:
            result: Any = None
            if receiver.poll(_WAIT_PER_CPU_SECOND * cpu_seconds):
                with contextlib.suppress(EOFError):
                    result = receiver.recv()
            return result
        finally:
            # The child leads a group of its own, which holds any servers that its tests started.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _enter(copy: Path, scratch: str) -> None:
    os.setpgid(0, 0)
    # Collecting the parent's objects would copy all its memory, and double the time.
    gc.freeze()
    os.chdir(copy)
    sys.path.insert(0, str(copy))
    sys.dont_write_bytecode = False
    os.environ |= {"PYTHONPATH": str(copy), "TMPDIR": scratch}
    tempfile.tempdir = scratch
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
