"""The logo of the reports. A picture that a report would leave out or draw in part is refused."""

import base64
import io
from pathlib import Path
from xml.etree import ElementTree

from audit.errors import InputError

MAX_LOGO_BYTES = 5_000_000
_RASTER_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def logo_url(path: Path, data: bytes) -> str:
    """The logo as a data URL: reports fetch no files, and cluster workers share no disk."""
    kind = next(
        (kind for start, kind in _RASTER_SIGNATURES.items() if data.startswith(start)), None
    )
    if kind:
        _require_whole_raster(path, data)
    elif b"<svg" in data[:2000]:
        kind = "image/svg+xml"
        _require_whole_svg(path, data)
    else:
        raise InputError(f"{path}: the logo must be a PNG, JPEG or SVG file")
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _require_whole_raster(path: Path, data: bytes) -> None:
    from PIL import Image, ImageFile

    # Once imported, WeasyPrint has Pillow accept pictures that are cut short.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        Image.open(io.BytesIO(data)).verify()
        Image.open(io.BytesIO(data)).load()
    except Image.DecompressionBombError as error:
        raise InputError(f"{path}: the logo has too many pixels; save it smaller") from error
    except (OSError, SyntaxError, ValueError, IndexError) as error:
        raise InputError(f"{path}: the logo is damaged or cut short; save it again") from error
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _require_whole_svg(path: Path, data: bytes) -> None:
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path}: the logo is damaged or cut short ({error})") from error
    if root.tag.rpartition("}")[2] != "svg":
        raise InputError(f"{path}: the logo must be a PNG, JPEG or SVG file")
    for picture in root.iterfind(".//{*}image"):
        link = picture.get("href") or picture.get("{http://www.w3.org/1999/xlink}href", "data:")
        if not link.lstrip().startswith("data:"):
            raise InputError(f"{path}: the logo links to {link[:80]!r}; embed that picture in it")
