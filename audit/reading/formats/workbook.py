"""XLSX, XLS and ODS.

On a damaged workbook calamine can panic, or abort the interpreter while allocating a grid of
billions of cells. So it runs in a process of its own, with limits on memory and time.
"""

import json
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from audit.errors import InputError
from audit.reading.formats.grid import Cell, Grid
from audit.reading.formats.isolated import CrashError, run_script
from audit.reading.limits import (
    MAX_COLUMNS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_BYTES,
    MAX_WORKBOOK_CELLS,
)
from reports.messages import Message, joined

_MEGABYTE = 2**20
_DAMAGED = Message("the workbook is damaged, or is not XLSX, XLS or ODS")
_TOO_LARGE = Message(
    "it spans too many rows and columns; delete stray cells far from the table, or save it as CSV"
)


def workbook_grids(path: Path) -> list[Grid]:
    """A grid for each visible sheet. One that is too large to load costs only itself."""
    grids = list(_grids(path, _unpacked_bytes(path), first_sheet=0))
    if not grids:
        raise InputError(Message("the workbook has no visible sheet with data"))
    return grids


def _grids(path: Path, unpacked_bytes: int, first_sheet: int) -> Iterator[Grid]:
    output, is_whole = _dump(path, unpacked_bytes, first_sheet)
    lines = iter(output)
    for line in lines:
        sheet = json.loads(line)
        if "error" not in sheet:
            sheet |= json.loads(next(lines, b"{}"))
        if "error" in sheet:
            raise InputError(_error_of(sheet))
        rows = list(islice(lines, sheet.get("rows", 0)))
        grid = Grid(
            Message('workbook, sheet "{name}"', name=sheet["name"]),
            partial(_decoded, rows),
            len(rows),
            sheet=sheet["name"],
            merges=tuple(map(tuple, sheet.get("merges", ()))),
            refusal=_refusal_of(sheet),
        )
        if not grid.refusal and len(rows) != sheet.get("rows"):
            yield replace(grid, rows=partial(_decoded, []), refusal=_TOO_LARGE)
            yield from _grids(path, unpacked_bytes, sheet["sheet"] + 1)
            return
        if rows or grid.refusal:
            yield grid
    if not is_whole:
        raise InputError(
            Message(
                "the workbook is damaged, or a sheet spans too many rows and columns; delete "
                "stray cells far from the table, or save it as CSV"
            )
        )


def _decoded(rows: list[bytes]) -> Iterator[list[Cell]]:
    return map(json.loads, rows)


def _unpacked_bytes(path: Path) -> int:
    size = path.stat().st_size
    if size > MAX_WORKBOOK_BYTES:
        raise InputError(
            Message(
                "the workbook is larger than the limit of {limit} MB; save it as CSV",
                limit=MAX_WORKBOOK_BYTES // _MEGABYTE,
            )
        )
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return size
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(Message("the workbook is damaged or cut short")) from error
    size = sum(member.file_size for member in members)
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            Message(
                "the workbook unpacks to more than the limit of {limit} GB",
                limit=MAX_UNPACKED_BYTES // 2**30,
            )
        )
    names = [member.filename.lower() for member in members]
    if not any(name.startswith("xl") or name == "content.xml" for name in names):
        raise InputError(
            Message("this is a ZIP archive or a document, not a workbook; unpack it first")
        )
    return size


def _dump(path: Path, unpacked_bytes: int, first_sheet: int) -> tuple[list[bytes], bool]:
    """The script's lines, and whether it had the memory to finish."""
    memory_bytes = 768 * _MEGABYTE + 12 * unpacked_bytes
    seconds = 30 + unpacked_bytes / _MEGABYTE
    arguments = path, first_sheet, MAX_COLUMNS, MAX_WORKBOOK_CELLS
    try:
        return run_script("workbook_dump.py", arguments, memory_bytes, seconds)
    except TimeoutError as error:
        reason = Message("it did not open in {seconds:.0f} s", seconds=seconds)
        raise InputError(joined([_DAMAGED, reason], ": ")) from error
    except CrashError as error:
        raise InputError(_DAMAGED) from error


def _error_of(sheet: dict) -> Message:
    if sheet["error"] == "password":
        return Message("the workbook is protected by a password; save a copy without one")
    if "limit exceeded" in sheet["error"]:
        return Message("a sheet spans too many cells; delete stray cells far from the table")
    return Message(
        "the workbook is damaged, encrypted, or not XLSX, XLS or ODS ({reason})",
        reason=sheet["error"],
    )


def _refusal_of(sheet: dict) -> Message | None:
    if "too_large" not in sheet:
        return None
    if not sheet["too_large"]:
        return Message("it spans too many cells; delete stray cells far from the table")
    rows, columns = sheet["too_large"]
    return Message(
        "it spans {rows:,} rows and {columns:,} columns, and the limits are {most_columns:,} "
        "columns and {most_cells:,} cells; delete stray cells far from the table",
        rows=rows,
        columns=columns,
        most_columns=MAX_COLUMNS,
        most_cells=MAX_WORKBOOK_CELLS,
    )
