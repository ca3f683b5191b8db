"""Turning a page into a PDF. WeasyPrint is imported only when a PDF is asked for."""

import atexit
import calendar
import datetime
import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from multiprocessing.util import Finalize
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reports.garbage import collection_paused
from reports.messages import Message
from reports.style import Style, embedded_fonts, font_faces

if TYPE_CHECKING:
    from weasyprint.text.fonts import FontConfiguration


class PdfUnavailable(RuntimeError):  # noqa: N818
    """The system libraries that lay out text are missing."""


def require_pdf_support() -> None:
    """Import WeasyPrint, or raise `PdfUnavailable` with advice on what to install."""
    try:
        # Without Pango, the import prints a banner of its own before it fails.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), collection_paused():
            import weasyprint  # noqa: F401
    except (ImportError, OSError) as error:
        raise PdfUnavailable(
            Message(
                "PDFs need WeasyPrint and the Pango library. Debian or Ubuntu: apt install "
                "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0; macOS: brew install pango; "
                "Windows: pacman -S mingw-w64-x86_64-pango in MSYS2."
            )
        ) from error


def pdf_bytes(html: str, style: Style, archival: bool = False) -> bytes:
    """Lay the page out and return the PDF, as PDF/A if `archival`.

    The same page and date give the same bytes. The page can fetch nothing but data URLs.
    """
    require_pdf_support()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    from reports.lean_layout import LeanHTML, split_styles
    from reports.pdfa import archival_pdf

    # The packaged font is read from its files: parsing it out of the CSS takes far longer.
    html = html.replace(embedded_fonts(), "")
    # A page's own fonts must not linger for the next page.
    own_fonts = "@font-face" in html
    fonts = _packaged_fonts() if own_fonts else _kept_fonts(os.getpid(), threading.get_ident())

    page_type, stylesheets = HTML, None
    if not style.templates:
        page_type = LeanHTML
        html, stylesheets = split_styles(html)

    def write_pdf(page: str, fetcher: URLFetcher, **options: Any) -> bytes:
        return page_type(string=page, url_fetcher=fetcher).write_pdf(
            font_config=fonts, stylesheets=stylesheets, **options
        )

    with _font_clock_at(style.date), collection_paused():
        if archival:
            return archival_pdf(html, write_pdf)
        return write_pdf(html, URLFetcher(allowed_protocols={"data"}))


def _packaged_fonts() -> "FontConfiguration":
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher

    fonts = FontConfiguration()
    fetcher = URLFetcher(allowed_protocols={"file"})
    CSS(string=font_faces(Path.as_uri), font_config=fonts, url_fetcher=fetcher)
    return fonts


@cache
def _kept_fonts(process: int, thread: int) -> "FontConfiguration":
    """Return this thread's fonts. A new configuration for each page would leak memory."""
    fonts = _packaged_fonts()
    # It has a temporary folder, and a worker process ends without running destructors or atexit.
    Finalize(None, fonts.__del__, exitpriority=0)
    return fonts


# The fonts' destructor prints an error if it runs after Python has taken WeasyPrint apart.
atexit.register(_kept_fonts.cache_clear)


@contextmanager
def _font_clock_at(date: datetime.date) -> Iterator[None]:
    """Set the time that fontTools stamps on fonts, where it subsets them in place of HarfBuzz."""
    name = "SOURCE_DATE_EPOCH"
    if name in os.environ:
        yield
        return
    os.environ[name] = str(max(calendar.timegm(date.timetuple()), 0))
    try:
        yield
    finally:
        os.environ.pop(name, None)
