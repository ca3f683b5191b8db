"""What calamine leaves out of an XLSX or ODS sheet, taken from the sheet's own XML.

It gives an error as a blank, a formula without a result as a blank or 0, 00123 as 123, and no
merged cells of ODS. An XML parser would double the time of reading, so only rows that show a
sign of these are taken apart.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from zipfile import ZipFile

# In place of a formula whose result the workbook does not hold.
UNCALCULATED = "#UNCALCULATED"
_ERROR = "#ERROR!"
_ZEROS = re.compile(rb"(00+)(?:;@)?")
_ATTRIBUTE = re.compile(rb"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_REFERENCE = re.compile(rb"\$?([A-Z]+)")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>/]*)?>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
# The end of a formula, and then anything but a result other than 0.
_NO_RESULT = rb"f(?:>|/>| [^>]*/>)\s*<(?!/(?:\w+:)?f>|(?:\w+:)?v>(?:[^<0]|0\.\d*[1-9]))"
_TAG = re.compile(rb"<[^>]*>")
_ODS_RESULTS = [b"office:%bvalue" % kind for kind in (b"", b"string-", b"date-", b"boolean-")]
_ODS_SIGNS = re.compile(rb'rows-spanned="(?!1")|:formula=|"error"|<text:p>0\d+<')


class Markup:
    def __init__(self) -> None:
        # What stands in place of calamine's value, by row and column. All are counted from 0.
        self.texts: dict[tuple[int, int], str] = {}
        # First row, last row and column.
        self.merges: list[tuple[int, int, int]] = []


@cache
def _start_tag(name: str) -> re.Pattern[bytes]:
    return re.compile(rb"<(?:\w+:)?(?:%b)(?=[\s/>])([^>]*)>" % name.encode())


def _elements(xml: bytes, name: str) -> Iterator[tuple[bytes, bytes]]:
    """The attributes of each such element, and all that follows up to the next."""
    last = None
    for tag in _start_tag(name).finditer(xml):
        if last:
            yield last[1], xml[last.end() : tag.start()]
        last = tag
    if last:
        yield last[1], xml[last.end() :]


def _attributes(text: bytes) -> dict[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def _listed(xml: bytes, name: str) -> list[dict[bytes, bytes]]:
    return [_attributes(text) for text in _start_tag(name).findall(xml)]


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book = self._part("workbook.xml")
        links = _listed(self._part("_rels/workbook.xml.rels"), "Relationship")
        targets = {link.get(b"Id"): link.get(b"Target", b"").decode() for link in links}
        self._sheets = [
            next((targets.get(value, "") for key, value in s.items() if key.endswith(b":id")), "")
            for s in _listed(book, "sheet")
        ]
        # Libraries that cannot calculate store 0, and ask the spreadsheet to do it on opening.
        self._zero_is_stand_in = any(
            settings.get(b"fullCalcOnLoad") in (b"1", b"true")
            for settings in _listed(book, "calcPr")
        )
        self._digits_by_style = _padded_styles(self._part("styles.xml"))
        # For each kind of cell to look at: bytes that are quick to find, and a closer pattern.
        self._signs = {b't="e"': b't="e"', b"t='e'": b"t='e'"}
        self._signs |= dict.fromkeys((b"<f", b":f>", b":f "), _NO_RESULT)
        self._signs |= {b's="%b"' % style: b's="%b"' % style for style in self._digits_by_style}

    def _part(self, target: str) -> bytes:
        name = self._names.get(posixpath.normpath(posixpath.join("/xl", target.lower()))[1:])
        return self._archive.read(name) if name else b""

    def markup(self, sheet: int) -> Markup:
        markup = Markup()
        xml = self._part(self._sheets[sheet]) if sheet < len(self._sheets) else b""
        xml = xml[: xml.rfind(b"sheetData")]
        signs = re.compile(b"|".join({sign for mark, sign in self._signs.items() if mark in xml}))
        row = -1
        for head, cells in _elements(xml, "row") if signs.pattern and signs.search(xml) else ():
            row = int(_attributes(head).get(b"r", row + 2)) - 1
            if signs.search(cells):
                markup.texts.update(((row, at), text) for at, text in self._texts(cells, signs))
        return markup

    def _texts(self, cells: bytes, signs: re.Pattern[bytes]) -> Iterator[tuple[int, str]]:
        last_head, since = b"", 0
        for head, body in _elements(cells, "c"):
            # A cell that does not name its place follows the one before it.
            last_head, since = (head, 0) if b"r=" in head else (last_head, since + 1)
            if signs.search(head + body) and (text := self._text(head, body)):
                yield _column(_attributes(last_head).get(b"r", b"")) + since, text

    def _text(self, head: bytes, body: bytes) -> str | None:
        attributes = _attributes(head)
        kind = attributes.get(b"t", b"n")
        value = found[1].strip() if (found := _VALUE.search(body)) else b""
        if kind == b"e":
            return value.decode() if value.startswith(b"#") else _ERROR
        if kind == b"n" and _FORMULA.search(body):
            if not value or (self._zero_is_stand_in and value in (b"0", b"0.0")):
                return UNCALCULATED
        elif kind == b"str" and not value and self._zero_is_stand_in and _FORMULA.search(body):
            return UNCALCULATED
        digits = self._digits_by_style.get(attributes.get(b"s", b"0"))
        whole = value.removesuffix(b".0")
        return whole.decode().zfill(digits) if digits and kind == b"n" and whole.isdigit() else None


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """For each style that shows leading zeros, its number of digits."""
    digits = {
        form.get(b"numFmtId"): len(zeros[1])
        for form in _listed(styles, "numFmt")
        if (zeros := _ZEROS.fullmatch(form.get(b"formatCode", b"")))
    }
    cell_styles = next((body for _, body in _elements(styles, "cellXfs")), b"")
    return {
        b"%d" % at: digits[style.get(b"numFmtId")]
        for at, style in enumerate(_listed(cell_styles, "xf"))
        if style.get(b"numFmtId") in digits
    }


def _column(reference: bytes) -> int:
    """
    >>> _column(b"A7"), _column(b"AB12"), _column(b"")
    (0, 27, -1)
    """
    number = 0
    for letter in found[1] if (found := _REFERENCE.match(reference)) else b"":
        number = 26 * number + letter - ord("A") + 1
    return number - 1


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        xml = archive.read("content.xml")
        self._sheets = [b for _, b in _elements(xml, "table")] if _ODS_SIGNS.search(xml) else []

    def markup(self, sheet: int) -> Markup:
        markup, row = Markup(), 0
        xml = self._sheets[sheet] if sheet < len(self._sheets) else b""
        for head, cells in _elements(xml, "table-row"):
            repeats = int(_attributes(head).get(b"table:number-rows-repeated", 1))
            if _ODS_SIGNS.search(cells):
                _mark_ods_rows(markup, range(row, row + repeats), cells)
            row += repeats
        return markup


def _mark_ods_rows(markup: Markup, rows: range, cells: bytes) -> None:
    column = 0
    for head, body in _elements(cells, "table-cell|covered-table-cell"):
        attributes = _attributes(head)
        columns = range(column, column + int(attributes.get(b"table:number-columns-repeated", 1)))
        if (height := int(attributes.get(b"table:number-rows-spanned", 1))) > 1:
            markup.merges += [(rows[0], rows[0] + height - 1, at) for at in columns]
        if text := _ods_text(attributes, body):
            markup.texts.update(((row, at), text) for row in rows for at in columns)
        column = columns.stop


def _ods_text(attributes: dict[bytes, bytes], body: bytes) -> str | None:
    shown, is_formula = _TAG.sub(b"", body).strip(), b"table:formula" in attributes
    if attributes.get(b"calcext:value-type") == b"error" or (
        is_formula and shown.startswith((b"#", b"Err:"))
    ):
        return shown.decode() if shown.startswith(b"#") else _ERROR
    results = set(map(attributes.get, _ODS_RESULTS))
    # A calculated formula shows its result in a paragraph, even if that is empty.
    if is_formula and b"<text:p" not in body and results <= {None, b"", b"0"}:
        return UNCALCULATED
    is_padded = shown.startswith(b"0") and shown.lstrip(b"0") == attributes.get(b"office:value")
    return shown.decode() if is_padded and shown.isdigit() else None


def markup_reader(archive: ZipFile) -> Xlsx | Ods:
    return Ods(archive) if "content.xml" in archive.namelist() else Xlsx(archive)
