"""Whether a building is a home, from a register's words for its use or class."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

from audit.reading.cells.construction import material_of_series
from audit.reading.cells.text import data_file, fold
from audit.reading.cells.words import BadCellError, is_missing

USE_COLUMNS = ("house_type", "purpose", "use_class")


@cache
def _words(*lists: str) -> re.Pattern[str]:
    words = data_file("uses.toml")
    return re.compile("|".join(rf"\b(?P<{name}>{'|'.join(words[name])})" for name in lists))


@lru_cache(maxsize=4096)
def use_of(text: str) -> str | None:
    """One of home, other and silent; None if the text is not understood.

    >>> [use_of(text) for text in ("Жилой дом с магазином", "не жилое", "панельный", "маяк")]
    ['home', 'other', 'silent', None]
    """
    if found := _words("home", "other").search(fold(text)):
        return found.lastgroup
    return "silent" if _has(text, "silent") or material_of_series(text) else None


def _has(text: str, *lists: str) -> bool:
    return _words(*lists).search(fold(text[:200])) is not None


def may_head_use(heading: str) -> bool:
    return _has(heading, "purposes", "kinds") and not _has(heading, "other_things")


def tells_use(heading: str, texts: Iterable[str]) -> bool:
    """Whether most of a column's cells name a use. OpenStreetMap's "yes" counts for nothing."""
    stated = [text[:200] for text in texts if not is_missing(text)]
    uses = [use_of(text) for text in stated if text != "yes"]
    if not stated or 2 * (uses.count("home") + uses.count("other")) < len(uses):
        return False
    speaks_of_housing = "home" in uses or any(_has(text, "housing") for text in stated)
    return speaks_of_housing or _has(heading, "purposes", "buildings")


def take_use(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    """Sets `non_residential`, unless the row does."""
    if "non_residential" in values:
        return
    columns = {}
    for name in USE_COLUMNS:
        if name in values:
            columns[use_of(values[name])] = name
    has_flats = "flats" in values or "flats_area_m2" in values
    if "other" in columns:
        values["non_residential"] = True
        if "home" in columns:
            reason = f'not taken for a home, though it is also called "{values[columns["home"]]}"'
            faults[columns["other"]] = BadCellError(reason, "contradiction")
    elif values.get("non_residential_area_m2", 0) >= 0.95 * values["area_m2"] and not has_flats:
        values["non_residential"] = True
    elif None in columns and "home" not in columns:
        # A register's own code may well stand for a home.
        if has_flats or sum(map(str.isalpha, values[columns[None]])) < 3:
            verdict = "it is taken for a home; if it is none, set non_residential to yes"
        else:
            verdict = "it is not taken for a home; if it is one, set non_residential to no"
            values["non_residential"] = True
        faults[columns[None]] = BadCellError(f"this use is not known, and {verdict}", "unknown_use")
