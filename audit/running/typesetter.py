"""A process that makes PDFs. It loads WeasyPrint while the command loads and audits.

This module is imported first, and by that process too, so it must import little.
"""

import datetime
import gc
import sys
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager

from audit.running.processes import LocalWorkers
from audit.running.workers import usable_cores
from reports.charts.drawing import FONT_FAMILY
from reports.pdf import pdf_bytes, require_pdf_support
from reports.style import Style

_SMALL_PAGE = (
    f'<html lang="en" style="font-family:{FONT_FAMILY}">'
    '<table style="width:9mm"><td style="font-weight:600">a b c d e f g h</table>a'
    f'<svg width="9" height="9"><text font-family="{FONT_FAMILY}">a</text></svg>'
)


class Typesetter:
    """One process that turns pages into PDFs, in the order in which they are handed in."""

    def __init__(self) -> None:
        self._process = LocalWorkers(1)
        self._loaded = self._process.submit(_load)
        self._templates = self._process.submit(_compile_templates)
        self._process.submit(_warm_up)

    def require_pdf_support(self) -> None:
        """Wait until WeasyPrint is loaded, and raise `PdfUnavailable` if it cannot be."""
        self._loaded.result()

    def compiled_templates(self) -> dict[str, bytes]:
        """Wait for the report's templates, which the other process compiles while it is idle."""
        return self._templates.result()

    def submit(self, html: str, style: Style, archival: bool) -> Future[bytes]:
        """Begin `pdf_bytes` in the other process, and return at once."""
        return self._process.submit(pdf_bytes, html, style, archival)

    def close(self) -> None:
        """End the process. Work that is not finished is given up."""
        self._process.shutdown()


@contextmanager
def early_typesetter(
    formats: str, jobs: int | None, scheduler: str | None
) -> Iterator[Typesetter | None]:
    """Yield a running typesetter, or None where these options leave no use or no core for it."""
    has_spare_core = min(jobs or usable_cores(), usable_cores()) > 1
    if "pdf" not in formats or scheduler or not has_spare_core or "weasyprint" in sys.modules:
        yield None
        return
    typesetter = Typesetter()
    try:
        yield typesetter
    finally:
        typesetter.close()


def _load() -> None:
    # This process makes only a few PDFs, and none should wait for the garbage of its own layout.
    gc.disable()
    require_pdf_support()


def _compile_templates() -> dict[str, bytes]:
    from reports.compiling import compile_report_templates

    return compile_report_templates()


def _warm_up() -> None:
    """The first PDF of a process also loads fonts and further modules, so make a small one now."""
    pdf_bytes(_SMALL_PAGE, Style("en", datetime.date(2000, 1, 1)))
