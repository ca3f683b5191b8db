"""Telling what a source is. The first bytes decide, for extensions often lie."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from audit.errors import InputError, os_reason
from audit.reading.formats.compressed import Unpacked
from audit.reading.formats.delimited import aligned_grid, text_grids
from audit.reading.formats.geojson import geojson_grid, is_json_object
from audit.reading.formats.grid import Grid
from audit.reading.formats.workbook import workbook_grids
from reports.messages import Message

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | pd.DataFrame"

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_GZIP_MARK, _PDF_MARK = b"\x1f\x8b", b"%PDF-"
_NOT_TABLES = {
    Message("a PDF document"): (_PDF_MARK,),
    Message("an archive"): (_GZIP_MARK, b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ"),
    Message("a picture"): (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*"),
    Message("a web page or XML"): (
        b"<!DOCTYPE",
        b"<!doctype",
        b"<html",
        b"<HTML",
        b"<?xml",
        b"<table",
    ),
    Message("a JSON file"): (b'{"', b"[{", b"{\n", b"[\n"),
    Message("a Parquet file"): (b"PAR1\x15",),
}


def source_name(source: Source) -> str:
    return source.name if isinstance(source, Path) else "DataFrame"


def open_grids(source: Source, encoding: str | None, reads_printouts: bool = False) -> list[Grid]:
    """Each way to see the source as a table, the likeliest first.

    Only with `reads_printouts` are a PDF, and text that is aligned in columns, among them.
    """
    if not isinstance(source, Path):
        from audit.reading.formats.frame import frame_grid

        return [frame_grid(source)]
    try:
        if not _head_of(source).startswith(_GZIP_MARK):
            return _file_grids(source, encoding, reads_printouts)
        unpacked = Unpacked(source)
        grids = _file_grids(unpacked.path, encoding, reads_printouts)
        return [replace(grid, unpacked=unpacked) for grid in grids]
    except OSError as error:
        raise InputError(Message("cannot be read: {reason}", reason=os_reason(error))) from error


def _head_of(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(
            Message("is not an ordinary file")
            if path.exists()
            else Message("there is no such file")
        )
    with path.open("rb") as file:
        head = file.read(512)
    if not head:
        raise InputError(Message("the file is empty"))
    return head


def _file_grids(path: Path, encoding: str | None, reads_printouts: bool) -> list[Grid]:
    head = _head_of(path)
    if reads_printouts and head.lstrip().startswith(_PDF_MARK):
        from audit.reading.formats.pdf import pdf_grids

        return pdf_grids(path)
    if head.startswith(_WORKBOOK_MARKS):
        return workbook_grids(path)
    if is_json_object(head):
        return [geojson_grid(path, encoding)]
    for kind, marks in _NOT_TABLES.items():
        if head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(marks):
            raise InputError(
                Message("this is {kind}, not a table; give a CSV, XLSX, XLS or ODS file", kind=kind)
            )
    aligned = aligned_grid(path, encoding) if reads_printouts else None
    return [*text_grids(path, encoding), *filter(None, [aligned])]
