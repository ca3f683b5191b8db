"""How a document is to look. The process that makes PDFs needs this, so it imports little."""

import base64
import datetime
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from reports.charts.drawing import FONT_FAMILY

# By weight.
FONT_FILES = {400: "SourceSansPro-Regular.ttf", 600: "SourceSansPro-Semibold.ttf"}

# The user's own templates, as (name, source).
Overrides = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Style:
    """The language and date of a document, and the user's own templates.

    It holds the templates' text and not their folder, since cluster workers share no disk.
    """

    language: str
    date: datetime.date
    templates: Overrides = ()


class TemplateFault(ValueError):  # noqa: N818
    """One of the user's templates cannot be used. The message is one line that names the cause."""


def font_faces(url_of: Callable[[Path], str]) -> str:
    """Return the @font-face rules of the packaged font. `url_of` gives the URL of a font file."""
    folder = Path(str(files("font_source_sans_pro"))) / "files"
    return "".join(
        f'@font-face{{font-family:"{FONT_FAMILY}";font-weight:{weight};'
        f'src:url("{url_of(folder / name)}")}}'
        for weight, name in FONT_FILES.items()
    )


@cache
def embedded_fonts() -> str:
    """Return the @font-face rules with the font files inside them, as data URLs."""
    return font_faces(
        lambda path: f"data:font/ttf;base64,{base64.b64encode(path.read_bytes()).decode()}"
    )
