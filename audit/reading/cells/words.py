"""Cells that hold words: what stands for "missing", text, IDs, and choices from a list."""

import difflib
import re
from collections.abc import Collection
from functools import cache

from audit.hints import did_you_mean
from audit.reading.cells.text import data_file, fold, tidy
from audit.reading.formats.grid import Cell, as_text
from audit.reading.limits import MAX_CELL_CHARS
from reports.messages import Message, joined

_KEPT_AS_TEXT = re.compile(r'="(.*)"')
_LONGEST_MISSING = 120


class BadCellError(ValueError):
    """A cell holds something, but not what its column needs."""

    def __init__(self, reason: str, cause: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.cause = cause


class DoubtfulCellError(BadCellError):
    """A cell that gives a value, though only with a warning."""

    def __init__(self, reason: str, cause: str, value: object) -> None:
        super().__init__(reason, cause)
        self.value = value


class BadColumnError(ValueError):
    """A cell's fault that stops work on its row."""

    def __init__(self, column: str, fault: BadCellError) -> None:
        super().__init__(f"{column}: {fault}")
        self.column = column
        self.fault = fault


@cache
def _missing_pattern() -> re.Pattern[str]:
    return re.compile("|".join(data_file("words.toml")["missing"]))


def is_missing(text: str) -> bool:
    """Whether the text is blank, or is a way to say that nothing is known.

    >>> [is_missing(text) for text in ("Не заполнено", " - ", "#Н/Д", "0", "пять")]
    [True, True, True, False, False]
    """
    return len(text) <= _LONGEST_MISSING and _missing_pattern().fullmatch(fold(text)) is not None


def checked_text(cell: Cell) -> str:
    """The cell as one tidy line. Raises BadCellError if it is too long."""
    text = as_text(cell)
    if len(text) > MAX_CELL_CHARS:
        raise BadCellError(
            Message("longer than the limit of {limit:,} characters", limit=MAX_CELL_CHARS),
            "too_long",
        )
    # Exports write ="00123" to stop a spreadsheet from dropping the zeros.
    if text.startswith("=") and (wrapped := _KEPT_AS_TEXT.fullmatch(text)):
        text = wrapped[1]
    return tidy(text)


def parse_text(cell: Cell) -> str | None:
    text = checked_text(cell)
    # Text with a house number in it needs no further look, and most addresses end in one.
    if text[-1:].isdigit():
        return None if text == "0" else text
    return None if is_missing(text) else text


def parse_id(cell: Cell) -> str | None:
    """Read an ID. It may be "NA" or "0", but a dash or a phrase such as "no data" is a blank."""
    if isinstance(cell, str) and cell.isascii() and cell.isalnum() and len(cell) <= MAX_CELL_CHARS:
        return cell
    text = checked_text(cell)
    if text.isascii() and (text.isalnum() or text[-1:].isdigit()):
        return text
    # A lone letter means "none" in other columns, but is a fair name for a building.
    if sum(map(str.isalpha, text)) == 1:
        return text
    return None if is_missing(text) else text


class Choice:
    """Reads a value of one of the lists in words.toml. `keys` are the values allowed."""

    def __init__(self, name: str, keys: Collection[str] | None = None) -> None:
        entries = data_file("words.toml")[name]
        self._patterns = {key: re.compile("|".join(words)) for key, words in entries.items()}
        self._keys = [key for key in entries if key != "unknown"] if keys is None else list(keys)
        self._by_folded_key = {fold(key): key for key in self._keys}

    def __call__(self, cell: Cell) -> str | None:
        text = checked_text(cell)
        if text in self._keys:
            return text
        if key := self.find(text):
            return None if key == "unknown" else key
        if is_missing(text):
            return None
        close = difflib.get_close_matches(text.lower(), self._keys, n=1)
        reason = Message("not one of {choices}", choices=", ".join(self._keys))
        hint = did_you_mean(close)
        raise BadCellError(joined([reason, hint], "; "), "unknown_value")

    def find(self, text: str) -> str | None:
        """The key that the text stands for, which may be "unknown"; None if there is none."""
        folded = fold(text)
        if folded in self._by_folded_key:
            return self._by_folded_key[folded]
        for key, pattern in self._patterns.items():
            if (key in self._keys or key == "unknown") and pattern.fullmatch(folded):
                return key
        return None


@cache
def choice(name: str) -> Choice:
    return Choice(name)


def parse_flag(cell: Cell) -> bool | None:
    text = as_text(cell)
    answer = "yes" if text in ("+", "✓", "✔") else choice("flag")(text)
    return None if answer is None else answer == "yes"
