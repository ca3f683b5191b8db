"""The columns that each kind of file may have, and the meaning of one heading."""

import difflib
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import product
from typing import Literal

from audit.reading.cells.text import data_file, fold
from audit.reading.cells.units import unit_factors
from reports.messages import Message

# The name of a file in data/columns.
Kind = str
KINDS = sorted(
    file.name.removesuffix(".toml")
    for file in files("audit.reading").joinpath("data", "columns").iterdir()
)


OWN_NAME = 0
_ALTERNATIVES = re.compile(r"\|(?![^(]*\))")
_GROUP = re.compile(r"\(([^)]*)\)")
_FILLERS = frozenset({"of", "the", "in", "в", "у"})
_LONGEST_HEADING = 300
_LONGEST_UNIT_WORDS = 5


@dataclass(frozen=True)
class Column:
    """As a file in data/columns declares it."""

    name: str
    meaning: str
    default: str = ""
    serves: str | None = None
    type: str = "number"
    unit: str | None = None
    symbol: str = ""
    range: Sequence[float] = (-math.inf, math.inf)
    above: bool = False
    choices: Sequence[int] = ()
    zero: Literal["missing", "ours"] | None = None
    merged: bool = False
    several: bool = False
    headings: Sequence[str] = ()


@dataclass(frozen=True)
class Meaning:
    """The column that a heading stands for, and the factor of the unit that it names.

    Of two headings for one column, the one with the lower `rank` is read.
    """

    column: Column
    rank: float
    factor: float | None = None


def _spellings(pattern: str) -> Iterator[str]:
    """
    >>> list(_spellings("(roof|attic) area|top"))
    ['roof area', 'attic area', 'top']
    """
    for alternative in _ALTERNATIVES.split(pattern):
        yield from map("".join, product(*(part.split("|") for part in _GROUP.split(alternative))))


def _key(words: list[str]) -> str:
    return " ".join(sorted(set(words) - _FILLERS))


class Catalogue:
    def __init__(self, kind: Kind) -> None:
        self.columns: dict[str, Column] = {}
        self._by_own_name: dict[str, Column] = {}
        self._by_words: dict[str, Meaning] = {}
        self._spellings: dict[str, str] = {}
        for name, entry in data_file(f"columns/{kind}.toml").items():
            column = Column(name, **entry)
            self.columns[name] = self._by_own_name[name.replace("_", "")] = column
            for rank, pattern in enumerate([*column.headings, name], start=1):
                for spelling in map(fold, _spellings(pattern)):
                    self._by_words.setdefault(_key(spelling.split()), Meaning(column, rank))
                    self._spellings.setdefault(spelling, name)
        self._by_words.pop("", None)

    def meaning(self, heading: str) -> Meaning | None:
        """Look a heading up among the known spellings, with or without a unit after it.

        >>> found = catalogue("buildings").meaning("Площадь общая, тыс. м²")
        >>> found.column.name, found.factor
        ('total_area_m2', 1000.0)
        """
        words = fold(heading[:_LONGEST_HEADING]).split()
        if column := self._by_own_name.get("".join(words)):
            return Meaning(column, OWN_NAME)
        for length in range(len(words), max(len(words) - _LONGEST_UNIT_WORDS - 1, 0), -1):
            if found := self._by_words.get(_key(words[:length])):
                unit, factors = "".join(words[length:]), unit_factors(found.column.unit)
                if not unit or unit in factors:
                    return Meaning(found.column, found.rank, factors.get(unit))
        # A bare "Гкал" can only head the heat.
        if "heat" in self.columns and (factor := unit_factors("energy").get("".join(words))):
            return Meaning(self.columns["heat"], len(self.columns), factor)
        return None

    def limits(self, name: str) -> str:
        """The range of a column in words; empty if it has none.

        >>> catalogue("buildings").limits("floors"), catalogue("risers").limits("flow_share")
        ('1 to 100', 'above 0 to 1')
        """
        if name not in self.columns or self.columns[name].range[1] == math.inf:
            return ""
        low, high = self.columns[name].range
        if self.columns[name].above:
            return Message("above {low:,g} to {high:,.10g}", low=low, high=high)
        return Message("{low:,g} to {high:,.10g}", low=low, high=high)

    def resembling(self, heading: str) -> str | None:
        """The column that a heading without a meaning may have been meant for."""
        heading = heading[:_LONGEST_HEADING]
        # What follows a comma or a bracket is a unit, or a remark, that is not understood.
        if found := self.meaning(re.split(r"[,(\[]", heading)[0]):
            return found.column.name
        close = difflib.get_close_matches(fold(heading), self._spellings, n=1, cutoff=0.84)
        return self._spellings[close[0]] if close else None


@cache
def catalogue(kind: Kind) -> Catalogue:
    return Catalogue(kind)
