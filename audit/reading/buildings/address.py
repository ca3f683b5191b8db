"""One address from the parts that registers keep in columns of their own."""

import re
from typing import Any

from audit.reading.cells.spoiled import MADE_A_DATE, is_date
from audit.reading.cells.words import BadCellError

# What follows the house number, with the word that tells each from a block.
_PARTS = {"house_block": "", "house_structure": "стр. ", "house_letter": "лит. "}
_ANY_PART = frozenset({"street", "house_number", *_PARTS})
_ENDS_IN_NUMBER = re.compile(r"\d\w?(?:$|,)")
_TOKEN = re.compile(r"\d+|[^\W\d]+")
_HAS_ITS_WORD = re.compile(r"[^\W\d]{3}|[^\W\d]\.")


def compose_address(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    if _ANY_PART.isdisjoint(values):
        return
    for name in ("house_number", *_PARTS):
        if name in values and is_date(values[name]):
            faults[name] = BadCellError(MADE_A_DATE, "made_a_date")
    parts = [name for name in _PARTS if name in values]
    if "address" not in values:
        if "street" not in values and "house_number" not in values:
            return
        start = ["city", "street", "house_number"]
    elif "house_number" in values and not (
        "street" in values or _ENDS_IN_NUMBER.search(values["address"])
    ):
        start = ["address", "house_number"]  # Beside house numbers, it is just the street.
    else:
        start = ["address"]
        parts = [name for name in parts if not _holds(values["address"], values[name])]
    texts = [values[name] for name in start if name in values]
    texts += [_PARTS[n] * (not _HAS_ITS_WORD.match(values[n])) + values[n] for n in parts]
    values["address"] = ", ".join(texts)


def _holds(address: str, part: str) -> bool:
    """Whether the part closely follows a number in the address.

    >>> _holds("Мира, д. 2, корп. 2", "2"), _holds("Мира 5А", "а"), _holds("Мира, д. 2", "2")
    (True, True, False)
    """
    tokens, last = _TOKEN.findall(address.lower()), _TOKEN.findall(part.lower())[-1:]
    return any(
        [token] == last and any(map(str.isdigit, tokens[max(at - 3, 0) : at]))
        for at, token in enumerate(tokens)
    )
