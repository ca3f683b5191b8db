"""Rows amid the data that are not data: totals, and captions such as a district's name."""

import re
from collections.abc import Collection, Sequence
from functools import cache

from audit.reading.cells.text import data_file, fold
from audit.reading.formats.grid import Cell, as_text, is_blank

# The first letters of every word for "total": a cheap test to run before the full one.
MAYBE_TOTAL = re.compile(
    r"\W*(?:ито|всег|раз|в?у?сь|під|общ|пром|заг|барл|жиын"
    r"|gra|su|tot|сум|сред|серед|за |[123] дек|ave)",
    re.I,
)
# The only numbers in a caption: its place in a list, a date or a year, and that of a part.
_CAPTION_NUMBERS = re.compile(
    r"^[\d.]+[.)](?: |$)|\b(?:\d\d\.\d\d\.)?(?:19[5-9]|20\d)\d(?![\d;\t|])"
    r"|(?:раздел|розділ|этап|етап|участок|дільниця|ж[эе][ук]|section|page|страница|лист) ?№? ?\d+",
    re.I,
)
_TOWN = re.compile(r"\b(?:город |місто |[гм]\. ?)[^»\"(]+", re.I)


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile("|".join(data_file("words.toml")[name]))


def is_total(cells: Sequence[Cell], labels: Sequence[int]) -> bool:
    """Whether this is a row of totals. `labels` are the columns of IDs and addresses."""
    first = cells[0] if cells[0] != "" else next((cell for cell in cells if cell != ""), "")
    if says_total(first):
        return True
    for index in labels:  # noqa: SIM110 (a generator is slower, and this runs for every row)
        if cells[index] is not first and says_total(cells[index]):
            return True
    return False


def says_total(cell: Cell) -> bool:
    """Whether the cell is a word such as "Итого" or "Average"."""
    if isinstance(cell, str) and MAYBE_TOTAL.match(cell):
        return _pattern("total").fullmatch(fold(cell[:200])) is not None
    return False


def caption_of(cells: Sequence[Cell], understood: Collection[int]) -> str | None:
    """The words of a row that holds nothing else, but for its number in a list.

    In a column that could be read, they may be a building of which nothing more is known.
    """
    filled = [(at, as_text(cell)) for at, cell in enumerate(cells) if not is_blank(cell)]
    if (
        len(filled) == 2
        and filled[0][0] not in understood
        and not filled[0][1].strip("0123456789.")
    ):
        del filled[0]
    if len({text for _, text in filled}) != 1:
        return None
    at, text = filled[0]
    if not fold(text) and not text.startswith("#"):
        return text  # A ruled line.
    if len(filled) == 1 and at in understood:
        return text if names_a_group(text) else None
    return text if _is_words(text) else None


def names_a_group(text: str) -> bool:
    """
    >>> [names_a_group(text) for text in ("2. Ленинский район", "2025 год", "г. Уфа, Мира 1")]
    [True, True, False]
    """
    return "," not in text and _is_words(text) and bool(_pattern("caption").fullmatch(fold(text)))


def place_in(caption: str) -> str:
    """
    >>> place_in("1. МО «Город Омск»"), place_in("Омск")
    ('Город Омск', 'Омск')
    """
    return town[0] if "," not in caption and (town := _TOWN.search(caption)) else caption


def _is_words(text: str) -> bool:
    has_figures = any(map(str.isdigit, _CAPTION_NUMBERS.sub("", text)))
    return any(map(str.isalpha, text)) and not has_figures and not text.startswith("#")
