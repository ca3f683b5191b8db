"""The logo of the reports. A picture that a report would leave out or draw in part is refused."""

import base64
import io
from pathlib import Path
from xml.etree import ElementTree

from audit.errors import InputError, in_file
from reports.messages import Message

MAX_LOGO_BYTES = 5_000_000
_RASTER_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_NO_PICTURE = Message("the logo must be a PNG, JPEG or SVG file")
_DAMAGED = Message("the logo is damaged or cut short; save it again")


def logo_url(path: Path, data: bytes) -> str:
    """Return the logo as a data URL, since reports fetch no files and workers share no disk."""
    kinds = [kind for start, kind in _RASTER_SIGNATURES.items() if data.startswith(start)]
    try:
        if kinds:
            _require_whole_raster(data)
        else:
            _require_whole_svg(data)
    except InputError as error:
        raise InputError(in_file(path, error)) from error
    kind = kinds[0] if kinds else "image/svg+xml"
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _require_whole_raster(data: bytes) -> None:
    from PIL import Image, ImageFile

    # Once imported, WeasyPrint has Pillow accept pictures that are cut short.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        Image.open(io.BytesIO(data)).verify()
        Image.open(io.BytesIO(data)).load()
    except Image.DecompressionBombError as error:
        raise InputError(Message("the logo has too many pixels; save it smaller")) from error
    except (OSError, SyntaxError, ValueError, IndexError) as error:
        raise InputError(_DAMAGED) from error
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _require_whole_svg(data: bytes) -> None:
    if b"<svg" not in data:
        raise InputError(_NO_PICTURE)
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(_DAMAGED) from error
    if root.tag.rpartition("}")[2] != "svg":
        raise InputError(_NO_PICTURE)
    for picture in root.iterfind(".//{*}image"):
        link = picture.get("href") or picture.get("{http://www.w3.org/1999/xlink}href", "data:")
        if not link.lstrip().startswith("data:"):
            raise InputError(
                Message("the logo links to {link!r}; embed that picture in it", link=link[:80])
            )
