"""A PDF with text, as one grid of all its pages."""

import json
from functools import partial
from pathlib import Path

from audit.errors import InputError
from audit.reading.formats.aligned import aligned_rows
from audit.reading.formats.grid import Grid
from audit.reading.formats.isolated import CrashError, run_script
from audit.reading.limits import MAX_PDF_BYTES, MAX_PDF_PAGES, MAX_PDF_SECONDS
from reports.messages import Message

_MEMORY_BYTES = 2 * 2**30
# A scanner may stamp a few words on the picture of a page.
_LEAST_GLYPHS = 60
_ERRORS = {
    "damaged": Message("the PDF is damaged or cut short"),
    "password": Message("the PDF is protected by a password; save a copy without one"),
    "too_many_pages": Message(
        "the PDF has more pages than the limit of {limit}; split it", limit=MAX_PDF_PAGES
    ),
}
_SCAN = Message(
    "the PDF is a scan: it has pictures, and no text; ask for the heat calculator's own export, "
    "or type the readings into a table"
)


def pdf_grids(path: Path) -> list[Grid]:
    """The grid of the pages with text; and a refused one if some pages are scans."""
    pages = _pages(path)
    scans = [number for number, page in enumerate(pages, start=1) if _is_scan(page)]
    lines = [line for page in pages for line in page["lines"]]
    if scans and len(scans) == len(pages):
        raise InputError(_SCAN)
    glyphs = [text for line in lines for text, _, _ in line]
    if not glyphs or sum(text.startswith("(cid:") for text in glyphs) > 0.1 * len(glyphs):
        raise InputError(
            Message("the PDF has no text that can be read; export the readings as text or XLSX")
        )
    rows = aligned_rows(lines)
    grids = [Grid.aligned(Message("PDF"), rows)]
    if scans:
        listed = ", ".join(map(str, scans))
        refusal = Message("these pages are scans, and are not read: {pages}", pages=listed)
        grids.append(Grid(Message("PDF"), partial(iter, []), 0, refusal=refusal))
    return grids


def _pages(path: Path) -> list[dict]:
    if path.stat().st_size > MAX_PDF_BYTES:
        raise InputError(
            Message("the PDF is larger than the limit of {limit} MB", limit=MAX_PDF_BYTES // 2**20)
        )
    arguments = path, MAX_PDF_PAGES
    try:
        output, is_whole = run_script("pdf_dump.py", arguments, _MEMORY_BYTES, MAX_PDF_SECONDS)
    except TimeoutError as error:
        raise InputError(
            Message("the PDF did not open in {limit} s; split it", limit=MAX_PDF_SECONDS)
        ) from error
    except CrashError as error:
        raise InputError(_ERRORS["damaged"]) from error
    pages = [json.loads(line) for line in output]
    if not (is_whole and pages) or "error" in pages[-1]:
        raise InputError(_ERRORS[pages[-1]["error"] if is_whole and pages else "damaged"])
    return pages


def _is_scan(page: dict) -> bool:
    return bool(page["has_picture"]) and sum(map(len, page["lines"])) < _LEAST_GLYPHS
