"""One address from the parts that registers keep in columns of their own."""

import re
from typing import Any

from audit.reading.cells.spoiled import MADE_A_DATE, is_date
from audit.reading.cells.words import BadCellError

# What follows the house number, with the word that tells each from a block.
_PREFIXES = {"house_block": "", "house_structure": "стр. ", "house_letter": "лит. "}
_ANY_PART = frozenset({"street", "house_number", *_PREFIXES})
_ENDS_IN_NUMBER = re.compile(r"\d\w?(?:$|,)")
_TOKEN = re.compile(r"\d+|[^\W\d]+")
_STARTS_WITH_WORD = re.compile(r"[^\W\d]{3}|[^\W\d]\.")
# A part of a house follows the house number within this many words and numbers.
_NEAR_TOKENS = 3


def compose_address(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    """Set `values["address"]` from the street, the house number and the parts of the house."""
    if _ANY_PART.isdisjoint(values):
        return
    for name in ("house_number", *_PREFIXES):
        if name in values and is_date(values[name]):
            faults[name] = BadCellError(MADE_A_DATE, "made_a_date")
    parts = [name for name in _PREFIXES if name in values]
    if "address" not in values:
        if "street" not in values and "house_number" not in values:
            return
        start = ["city", "street", "house_number"]
    elif _is_just_a_street(values):
        start = ["address", "house_number"]
    else:
        start = ["address"]
        parts = [name for name in parts if not _holds(values["address"], values[name])]
    texts = [values[name] for name in start if name in values]
    texts += [_with_prefix(name, values[name]) for name in parts]
    values["address"] = ", ".join(texts)


def _is_just_a_street(values: dict[str, Any]) -> bool:
    """Beside a column of house numbers, the "address" may be the street alone."""
    if "house_number" not in values or "street" in values:
        return False
    return _ENDS_IN_NUMBER.search(values["address"]) is None


def _with_prefix(column: str, text: str) -> str:
    return text if _STARTS_WITH_WORD.match(text) else _PREFIXES[column] + text


def _holds(address: str, part: str) -> bool:
    """Tell whether the address has the part already, closely after a number.

    >>> _holds("Мира, д. 2, корп. 2", "2"), _holds("Мира 5А", "а"), _holds("Мира, д. 2", "2")
    (True, True, False)
    """
    tokens, part_tokens = _TOKEN.findall(address.lower()), _TOKEN.findall(part.lower())
    for at, token in enumerate(tokens):
        before = tokens[max(at - _NEAR_TOKENS, 0) : at]
        if part_tokens and token == part_tokens[-1] and any(map(str.isdigit, before)):
            return True
    return False
