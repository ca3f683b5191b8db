"""A script that prints the text of a PDF as JSON: a line for each page, with each glyph's place."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from audit.reading.formats.isolated import print_lines

# Characters are on one line if their middles are nearer than this share of their height.
_SAME_LINE = 0.35
# In points. A rule is often drawn twice, as the edges of two cells or of a thin rectangle.
_SAME_RULE = 2.0


def _pages(path: str, most_pages: int) -> Iterator[object]:
    import pdfplumber
    from pdfminer.pdfdocument import PDFEncryptionError
    from pdfplumber.utils.exceptions import PdfminerException

    try:
        with pdfplumber.open(path) as document:
            if len(document.pages) > most_pages:
                yield {"error": "too_many_pages"}
                return
            for page in document.pages:
                yield {"lines": list(_lines(page)), "has_picture": bool(page.images)}
                page.close()
    except PdfminerException as error:
        is_locked = any(isinstance(cause, PDFEncryptionError) for cause in error.args)
        yield {"error": "password" if is_locked else "damaged"}


def _middle(char: dict[str, Any]) -> float:
    return float(char["top"] + char["bottom"]) / 2


def _lines(page: Any) -> Iterator[list[tuple[str, float, float]]]:
    upright = [char for char in page.chars if char["upright"]]
    lines: list[list[dict[str, Any]]] = []
    for char in sorted([*upright, *_turned_words(page)], key=_middle):
        if lines and _middle(char) - _middle(lines[-1][0]) < _SAME_LINE * char["height"]:
            lines[-1].append(char)
        else:
            lines.append([char])
    edges = sorted(page.vertical_edges, key=lambda edge: edge["x0"])
    for chars in lines:
        glyphs = [(char["text"], char["x0"], char["x1"]) for char in chars]
        middle = _middle(chars[0])
        glyphs += [("|", e["x0"], e["x0"]) for e in edges if e["top"] <= middle <= e["bottom"]]
        yield _without_doubles(sorted(glyphs, key=lambda glyph: glyph[1] + glyph[2]))


def _turned_words(page: Any) -> Iterator[dict[str, Any]]:
    """Headings that are set on end, each as one character where its text is highest."""
    turned = [char for char in page.chars if not char["upright"]]
    by_place: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for char in turned:
        by_place[round(char["x0"])].append(char)
    for chars in by_place.values():
        first = min(chars, key=lambda char: char["top"])
        size = first["x1"] - first["x0"]
        text = "".join(char["text"] for char in chars)
        yield first | {"text": f"{text} ", "bottom": first["top"] + size, "height": size}


def _without_doubles(glyphs: list[tuple[str, float, float]]) -> list[tuple[str, float, float]]:
    """Some programs make bold type by printing each character twice."""
    kept: list[tuple[str, float, float]] = []
    for text, left, right in glyphs:
        least_step = 0.3 * (right - left) or _SAME_RULE
        if not (kept and kept[-1][0] == text and left - kept[-1][1] < least_step):
            kept.append((text, round(left, 2), round(right, 2)))
    return kept


if __name__ == "__main__":
    print_lines(_pages(sys.argv[2], int(sys.argv[3])), memory_bytes=int(sys.argv[1]))
