"""Wall material and series from the free text of registers."""

import re
from functools import cache, lru_cache

from audit.reading.cells.text import data_file, fold
from audit.reading.cells.words import BadCellError, checked_text, is_missing
from audit.reading.formats.grid import Cell
from reports.messages import Message

_CYRILLIC_TWINS = str.maketrans("ABCEHKMOPTX", "АВСЕНКМОРТХ")
_LEADING_WORDS = re.compile(r"^(?:(?:СЕРИЯ|СЕРІЯ|SERIES|ТИПОВОЙ|ТИПОВИЙ|ПРОЕКТ)\b[ :.№]*)+")
_DASH = re.compile(r" ?[-–—−‑] ?")
# Typists put I for 1, and 11, 2 or П for II. П-44 and its kin really begin with the letter.
_RESPELLINGS = (
    (re.compile(r"^[IІL1][- ]?(?=[345]\d\d(?!\d))"), "1-"),
    (re.compile(r"^(?:[IІ]{2}[- ]?|(?:11|2)[- ])(?=\d\d(?!\d))"), "II-"),
    (re.compile(r"^П[- ]?(?=(?:03|14|18|28|29|32|49|57|68)(?!\d))"), "II-"),
    (re.compile(r"^П[- ]?З(?=-?М|$)"), "П-3"),
    (re.compile(r"^П ?(?=\d)"), "П-"),
)


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    return {key: re.compile(text) for key, text in data_file("construction.toml")[table].items()}


@cache
def _series_materials() -> list[tuple[re.Pattern[str], str]]:
    entries = data_file("construction.toml")["by_series"]["entries"]
    return [(re.compile(rf"(?:{e['pattern']})(?!\d|\.\d)"), e["material"]) for e in entries]


def _materials_named(text: str) -> list[str]:
    folded = fold(text)
    return [material for material, pattern in _patterns("words").items() if pattern.search(folded)]


def _single(materials: list[str]) -> str | None:
    """Return the material that decides the wall, or None for a mix.

    Insulation and a cast frame decide it, whatever else it holds.
    """
    if len(materials) == 1 or (materials and materials[0] in ("insulated", "monolith")):
        return materials[0]
    return None


def parse_wall_material(cell: Cell) -> str | None:
    """Return our name of the material that a cell names, or None if it names no single one.

    >>> parse_wall_material("Каменные, кирпичные"), parse_wall_material("Смешанные")
    ('brick', None)
    """
    text = checked_text(cell)
    materials = _materials_named(text)
    if materials or is_missing(text) or _patterns("vague")["material"].search(fold(text)):
        return _single(materials)
    reason = Message("not one of {names}", names=", ".join(_patterns("words")))
    raise BadCellError(reason, "unknown_value")


def parse_series(cell: Cell) -> str | None:
    """Return the usual spelling of a series. Text without a number is left as it is.

    >>> [parse_series(text) for text in ("I-511", "11-18", "п44т", "нет отметки в паспорте")]
    ['1-511', 'II-18', 'П-44Т', None]
    """
    text = checked_text(cell)
    if is_missing(text) or not text.strip("0.,"):
        return None
    if not any(char.isdigit() for char in text):
        says_nothing = _patterns("vague")["series"].search(fold(text))
        return None if says_nothing and not _materials_named(text) else text
    text = _DASH.sub("-", _LEADING_WORDS.sub("", text.upper()))
    if not re.search("[A-Z]{3}", text):
        text = text.translate(_CYRILLIC_TWINS)
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return text


@lru_cache(maxsize=4096)
def material_of_series(series: str) -> str | None:
    """Return the material that a series' own words name, or else that series' usual one.

    >>> material_of_series("1-447С-37"), material_of_series("1-447С-37, БЛОЧНЫЙ")
    ('brick', 'block')
    """
    if materials := _materials_named(series):
        return _single(materials)
    usual = (material for pattern, material in _series_materials() if pattern.match(series.upper()))
    return next(usual, None)
