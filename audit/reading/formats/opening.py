"""Telling what a source is. The first bytes decide, for extensions often lie."""

from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from audit.errors import InputError
from audit.reading.formats.delimited import text_grids
from audit.reading.formats.geojson import geojson_grid, is_json_object
from audit.reading.formats.grid import Grid
from audit.reading.formats.workbook import workbook_grids

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | pd.DataFrame"

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_TABLES = {
    "a PDF document": (b"%PDF-",),
    "an archive": (b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ"),
    "a picture": (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"),
    "a web page or XML": (b"<!DOCTYPE", b"<!doctype", b"<html", b"<HTML", b"<?xml", b"<table"),
    "a JSON file": (b'{"', b"[{", b"{\n", b"[\n"),
    "a Parquet file": (b"PAR1\x15",),
}


def source_name(source: Source) -> str:
    return source.name if isinstance(source, Path) else "DataFrame"


def open_grids(source: Source, encoding: str | None) -> list[Grid]:
    """Each way to see the source as a table, the likeliest first."""
    if not isinstance(source, Path):
        from audit.reading.formats.frame import frame_grid

        return [frame_grid(source)]
    try:
        return _file_grids(source, encoding)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from error


def _file_grids(path: Path, encoding: str | None) -> list[Grid]:
    if not path.is_file():
        raise InputError("is not an ordinary file" if path.exists() else "there is no such file")
    with path.open("rb") as file:
        head = file.read(512)
    if not head:
        raise InputError("the file is empty")
    if head.startswith(_WORKBOOK_MARKS):
        return workbook_grids(path)
    if is_json_object(head):
        return [geojson_grid(path, encoding)]
    for kind, marks in _NOT_TABLES.items():
        if head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(marks):
            raise InputError(f"this is {kind}, not a table; give a CSV, XLSX, XLS or ODS file")
    return text_grids(path, encoding)
