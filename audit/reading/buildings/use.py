"""Whether a building is a home, from a register's words for its use or class."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

from audit.reading.cells.construction import material_of_series
from audit.reading.cells.text import data_file, fold
from audit.reading.cells.words import BadCellError, is_missing
from reports.messages import Message

USE_COLUMNS = ("house_type", "purpose", "use_class")
# A building is no home if its non-residential rooms are this share of it (assumed).
_NON_RESIDENTIAL_SHARE = 0.95
# Text with fewer letters than this is a register's own code.
_LEAST_WORD_LETTERS = 3


@cache
def _words(*lists: str) -> re.Pattern[str]:
    words = data_file("uses.toml")
    return re.compile("|".join(rf"\b(?P<{name}>{'|'.join(words[name])})" for name in lists))


@lru_cache(maxsize=4096)
def use_of(text: str) -> str | None:
    """Return "home", "other", "silent" for words that name no use, or None for unknown words.

    >>> [use_of(text) for text in ("Жилой дом с магазином", "не жилое", "панельный", "маяк")]
    ['home', 'other', 'silent', None]
    """
    if found := _words("home", "other").search(fold(text)):
        return found.lastgroup
    return "silent" if _has(text, "silent") or material_of_series(text) else None


def _has(text: str, *lists: str) -> bool:
    return _words(*lists).search(fold(text[:200])) is not None


def may_head_use(heading: str) -> bool:
    """Tell whether a heading could be that of a column of uses."""
    return _has(heading, "purposes", "kinds") and not _has(heading, "other_things")


def tells_use(heading: str, texts: Iterable[str]) -> bool:
    """Tell whether most cells of a column name a use. OpenStreetMap's "yes" is not counted."""
    stated = [text[:200] for text in texts if not is_missing(text)]
    uses = [use_of(text) for text in stated if text != "yes"]
    if not stated or 2 * (uses.count("home") + uses.count("other")) < len(uses):
        return False
    speaks_of_housing = "home" in uses or any(_has(text, "housing") for text in stated)
    return speaks_of_housing or _has(heading, "purposes", "buildings")


def take_use(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    """Set `values["non_residential"]` from the columns of use, unless the row gives it."""
    if "non_residential" in values:
        return
    column_by_use = {use_of(values[name]): name for name in USE_COLUMNS if name in values}
    has_flats = "flats" in values or "flats_area_m2" in values
    is_called_home = "home" in column_by_use
    if "other" in column_by_use:
        values["non_residential"] = True
        if is_called_home:
            reason = Message(
                'not taken for a home, though it is also called "{text}"',
                text=values[column_by_use["home"]],
            )
            faults[column_by_use["other"]] = BadCellError(reason, "contradiction")
    elif not has_flats and (
        _has_no_living_space(values) or _is_institution(values, is_called_home)
    ):
        values["non_residential"] = True
    elif None in column_by_use and not is_called_home:
        _take_unknown_use(values, faults, column_by_use[None], has_flats)


def _has_no_living_space(values: dict[str, Any]) -> bool:
    least_m2 = _NON_RESIDENTIAL_SHARE * values["area_m2"]
    return bool(values.get("non_residential_area_m2", 0) >= least_m2)


def _is_institution(values: dict[str, Any], is_called_home: bool) -> bool:
    """An institution may own a hostel or a block of flats, and that is still a home."""
    if "institution" not in values or is_called_home:
        return False
    return use_of(values["institution"]) != "home"


def _take_unknown_use(
    values: dict[str, Any], faults: dict[str, BadCellError], column: str, has_flats: bool
) -> None:
    # A register's own code may well stand for a home.
    is_code = sum(map(str.isalpha, values[column])) < _LEAST_WORD_LETTERS
    if has_flats or is_code:
        reason = Message(
            "this use is not known, and it is taken for a home; if it is none, set "
            "non_residential to yes"
        )
    else:
        reason = Message(
            "this use is not known, and it is not taken for a home; if it is one, set "
            "non_residential to no"
        )
        values["non_residential"] = True
    faults[column] = BadCellError(reason, "unknown_use")
