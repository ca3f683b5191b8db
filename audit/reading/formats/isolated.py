"""Running a reader in a process of its own, with limits on memory and time.

On a damaged file, a library may crash the interpreter, take all the memory, or never finish.
This module imports nothing of the product, so that such a process starts quickly.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError")


class CrashError(Exception):
    """The script failed, and not for want of memory."""


def run_script(
    name: str, arguments: Iterable[object], memory_bytes: int, seconds: float
) -> tuple[list[bytes], bool]:
    """Run a script of this folder. Returns its lines, and whether it had the memory to finish.

    Raises CrashError, or TimeoutError after `seconds`.
    """
    script = Path(__file__).with_name(name)
    paths = filter(None, (str(script.parents[3]), os.environ.get("PYTHONPATH")))
    try:
        # -P keeps the script's neighbours from shadowing the standard library.
        child = subprocess.run(
            [sys.executable, "-P", *map(str, (script, memory_bytes, *arguments))],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise TimeoutError from error
    if child.returncode and not any(mark in child.stderr for mark in _OUT_OF_MEMORY):
        raise CrashError
    # What follows the last line end is nothing, or a line cut short.
    return child.stdout.split(b"\n")[:-1], child.returncode == 0


def print_lines(lines: Iterable[object], memory_bytes: int) -> None:
    """For the script: limit its own memory, and then print each item as a line of JSON."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # macOS refuses this limit, and a stricter one may be in force already.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
    for line in lines:
        sys.stdout.buffer.write(encode(line).encode(errors="replace") + b"\n")
