"""Whether a house is condemned, from the several columns in which registers tell it."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from audit.reading.cells.spoiled import is_date
from audit.reading.cells.text import fold, shortened
from audit.reading.cells.words import BadCellError, choice
from audit.reading.formats.grid import as_text
from audit.reading.tables.header import Heading
from audit.reading.tables.records import Record
from reports.messages import Message

# These name a state, which may be a sound one.
_STATE_COLUMNS = ("condition", "life_stage", "further_use")
# These are filled for condemned houses only.
_EVIDENCE_COLUMNS = ("condemnation_reason", "condemnation_date", "demolition_date")
_CONDITION_COLUMNS = frozenset({"condemned", *_STATE_COLUMNS, *_EVIDENCE_COLUMNS})

# What databases and spreadsheets write for an empty date.
_EMPTY_DATE = re.compile(r"\b(?:0000|0001|1899|1900|1970|9999)\b|^[0\W]+$")
_DENIAL = re.compile(
    r"^(?:no|n|false|ложь)$"
    r"|\b(?:не|not) (?:призна|визна|подлеж|підляг|треб|план|plan)"
)
_SPEAKS_OF_CONDEMNING = re.compile(
    r"аварийн(?:ым|ых|ост|\w+ (?:жил|фонд|дом|мкд|многокв))"
    r"|аварійн(?:им|их|іст|\w+ (?:житл|фонд|буд))"
    r"|\bснос|знесенн|demoli|condemn"
)
_EXCLUDES = re.compile(r"\b(?:не|без|кроме|крім|исключени\w+|винятком|not|except|excluding)\b")


def take_condition(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    """Set `values["condemned"]` if any column says so. A state that is not known gets a warning."""
    states = {name: _state_of(values[name]) for name in _STATE_COLUMNS if name in values}
    signs = [name for name, state in states.items() if state == "condemned"]
    signs += [name for name in _EVIDENCE_COLUMNS if name in values and _is_evidence(values[name])]
    if signs:
        if values.get("condemned") is False:
            reason = Message(
                "another column says that the house is not condemned; it is taken to be "
                "condemned, and gets no works"
            )
            faults[signs[0]] = BadCellError(reason, "contradiction")
        values["condemned"] = True
    elif "condemned" not in values:
        for name in (name for name, state in states.items() if state is None):
            reason = Message(
                "this state is not known, and the house is taken to be sound; if it is not, set "
                "condemned to yes"
            )
            faults[name] = BadCellError(reason, "unknown_value")


def reread_condemned_cell(record: Record, headings: Mapping[str, Heading]) -> None:
    """Read a state or the date of the decision, where a column expects yes or no."""
    if "condemned" not in record.faults:
        return
    text = shortened(as_text(record.cells[headings["condemned"].index]))
    if is_date(text):
        record.values["condemned"] = _is_evidence(text)
    elif state := _state_of(text):
        record.values["condemned"] = state == "condemned"
    else:
        return
    del record.faults["condemned"]


def unread_condemnation(title: str, read: Iterable[str], ignored: Iterable[str]) -> str | None:
    """Return a warning if a file speaks of condemned houses, and no column that is read tells them.

    `read` are our names of the columns that are read, and `ignored` are the other headings.
    """
    if not _CONDITION_COLUMNS.isdisjoint(read):
        return None
    for heading in ignored:
        if _SPEAKS_OF_CONDEMNING.search(fold(heading)):
            return Message(
                'column "{heading}" may tell of condemned houses, but it is not understood, so all '
                "houses may get works. Name it as condemned, condition or demolition_date under "
                "[columns] in the settings",
                heading=heading,
            )
    words = fold(shortened(title, 1000))
    if _SPEAKS_OF_CONDEMNING.search(words) and not _EXCLUDES.search(words):
        return Message(
            "the title speaks of condemned houses, but no column says which they are, so all "
            "houses may get works. Add a column condemned, with yes or no"
        )
    return None


@lru_cache(maxsize=1024)
def _state_of(text: str) -> str | None:
    """Return "condemned" or "sound", or None for words that are not known."""
    return choice("condition").find(text)


def _is_evidence(text: str) -> bool:
    return not (_EMPTY_DATE.search(text) or _DENIAL.search(fold(text)))
