"""Removing what PDF/A forbids and WeasyPrint lets through. Importing this loads WeasyPrint."""

import io
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PIL import Image, ImageOps
from weasyprint.urls import URLFetcher, URLFetcherResponse

from reports.messages import Message
from reports.style import TemplateFault

VARIANT = "pdf/a-3b"


def archival_pdf(html: str, write_pdf: Callable[..., bytes]) -> bytes:
    """Return the page as PDF/A: with no smoothed or CMYK picture, and no missing glyph.

    A sign that no font has is written as its code, such as [U+4E2D].
    """
    missing: set[int] = set()

    def finish(document: Any, pdf: Any) -> None:
        missing.update(code for font in document.fonts.values() for code in font.missing)
        for pdf_object in pdf.objects:
            getattr(pdf_object, "extra", {}).pop("Interpolate", None)

    def attempt() -> bytes:
        codes = {code: f"[U+{code:04X}]" for code in missing}
        missing.clear()
        page = html.translate(codes) if codes else html
        return write_pdf(page, _Pictures(codes), pdf_variant=VARIANT, finisher=finish)

    content = attempt()
    if missing:
        content = attempt()
    if missing:
        raise TemplateFault(
            Message(
                "no font has the sign U+{code} of a template or the logo, and PDF/A allows no "
                "missing sign",
                code=format(min(missing), "04X"),
            )
        )
    return content


class _Pictures(URLFetcher):
    """A fetcher that mends each picture: the logo, one within an SVG, or one of a template."""

    def __init__(self, codes: dict[int, str]) -> None:
        super().__init__(allowed_protocols={"data"})
        self._codes = codes

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        response = super().fetch(url, headers)
        body = response.read()
        response.close()
        if response.content_type == "image/svg+xml":
            text = body.decode(errors="surrogateescape").translate(self._codes)
            body = text.encode(errors="surrogateescape")
        else:
            body = _without_cmyk(body)
        return URLFetcherResponse(response.url, body, response.headers)


def _without_cmyk(content: bytes) -> bytes:
    """Return a CMYK picture as an sRGB PNG, and anything else as it is."""
    try:
        picture: Any = Image.open(io.BytesIO(content))
    except OSError:
        return content  # a font or a style sheet
    if picture.mode != "CMYK":
        return content
    picture = ImageOps.exif_transpose(picture)
    if profile := picture.info.get("icc_profile"):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            picture = ImageCms.profileToProfile(
                picture, io.BytesIO(profile), srgb, outputMode="RGB"
            )
    file = io.BytesIO()
    picture.convert("RGB").save(file, "PNG", icc_profile=None)
    return file.getvalue()
