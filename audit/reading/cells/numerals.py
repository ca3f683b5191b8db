"""Numbers as they are written in any of the three languages. "1,234" is never guessed at."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from audit.reading.cells.spoiled import MADE_A_DATE, is_date
from audit.reading.cells.units import in_own_unit, unit_factors, unit_key
from audit.reading.cells.words import BadCellError, checked_text, is_missing
from audit.reading.formats.grid import Cell
from reports.messages import Message

_TO_ASCII = str.maketrans("−–‑—－’．，０１２３４５６７８９", "-----'.,0123456789")
_PLAIN = re.compile(r"-?(?:\d{1,15}(?:\.\d{1,2}|\.\d{4,17})?)", re.ASCII)
_NUMBER_AND_UNIT = re.compile(r"'?([+-]?) ?([\d.,][\d.,' ]*)([eE][+-]?\d+)? ?(.*)", re.ASCII)
_DECIMAL = re.compile(r"\d+(?:[.,]\d*)?|[.,]\d+")
_GROUPED = re.compile(r"([1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")

_BETWEEN = re.compile(r" ?(?:[-;/\\]|,|\b(?:до|to|и|і|та|and)\b) ?")


@dataclass(frozen=True)
class Marks:
    """What some cells prove about the point and the comma."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()
    # Marks seen before exactly three digits, which proves nothing.
    doubtful: frozenset[str] = frozenset()


def marks_in(cells: Iterable[Cell]) -> Marks:
    """Find which of the point and the comma these cells use for decimals, and for thousands.

    >>> marks_in(["1.234", "2.500,75"]).decimal
    frozenset({','})
    """
    decimal, grouping, doubtful = set(), set(), set()
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit():
            continue
        parts = _split(checked_text(cell[:40]))
        digits = parts[1] if parts else ""
        if ambiguous := _AMBIGUOUS.fullmatch(digits):
            doubtful.add(ambiguous[1])
        elif grouped := _GROUPED.fullmatch(digits):
            grouping.add(grouped[2])
            decimal.add(grouped[3])
        elif _DECIMAL.fullmatch(digits):
            decimal.update(digits[:-1])
    return Marks(*(frozenset(marks & {".", ","}) for marks in (decimal, grouping, doubtful)))


def may_be_thousands(cell: Cell) -> bool:
    """Whether the cell is written like 98.500, which may be 98.5 or 98,500."""
    return bool(marks_in([cell]).doubtful)


def several_counts(cell: Cell) -> list[int]:
    """The numbers of a range or a list; none if the cell is neither.

    >>> [several_counts(text) for text in ("от 5 до 9", "9, 12 эт.", "9,12", "2,5")]
    [[5, 9], [9, 12], [9, 12], []]
    """
    text = re.sub("^(?:от|від|from) ", "", checked_text(cell).translate(_TO_ASCII).lower())
    found = re.fullmatch(r"(\d.*\d) ?(\D*)", text)
    if not found or (found[2] and unit_key(found[2]) not in unit_factors("count")):
        return []
    parts = _BETWEEN.split(found[1])
    if len(parts) < 2 or not all(re.fullmatch("[1-9][0-9]?", part) for part in parts):
        return []
    counts = [int(part) for part in parts]
    # "2,5" and "2,50" are likelier to be fractions.
    is_fraction = _DECIMAL.fullmatch(found[1]) and not max(counts[0], 9) < counts[1] < 25
    return [] if is_fraction else counts


def _split(text: str) -> tuple[str, str, str, str] | None:
    """Sign, digits, exponent and unit."""
    found = _NUMBER_AND_UNIT.fullmatch(text.translate(_TO_ASCII))
    return None if found is None else (found[1], found[2].strip(), found[3] or "", found[4])


@dataclass(frozen=True)
class NumberFormat:
    """How one column writes its numbers."""

    dimension: str | None = None
    # From the unit in the heading, if there is one.
    factor: float | None = None
    in_column: Marks = Marks()
    in_file: Marks = Marks()
    # The decimal mark that the kind of file suggests, for want of any proof.
    customary: str = "."
    bounds: tuple[float, float] = (-math.inf, math.inf)

    def __call__(self, cell: Cell) -> float | None:
        """The number in the product's own unit.

        >>> NumberFormat("area")("1 234,5 кв. м")
        1234.5
        """
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return in_own_unit(float(cell), self.dimension, self.factor)
        number, factor = self.number_and_factor(cell)
        return (
            None if number is None else in_own_unit(number, self.dimension, factor or self.factor)
        )

    def number_and_factor(self, cell: Cell) -> tuple[float | None, float | None]:
        """The bare number, and the factor of the unit that the cell itself names."""
        if not isinstance(cell, str):
            return _finite(cell), None
        text = checked_text(cell)
        if is_date(text):
            raise BadCellError(MADE_A_DATE, "made_a_date")
        parts = _split(text)
        if parts is None or not parts[1].strip(".,"):
            if is_missing(text):
                return None, None
            raise BadCellError(Message("not a number"), "not_a_number")
        sign, digits, exponent, unit = parts
        factor = unit_factors(self.dimension).get(unit_key(unit))
        if unit and factor is None:
            raise BadCellError(Message("not a single number in a known unit"), "not_a_number")
        return _finite(float(sign + self._plain(digits, sign) + exponent)), factor

    def _plain(self, digits: str, sign: str) -> str:
        if ambiguous := _AMBIGUOUS.fullmatch(digits):
            mark = ambiguous[1]
            return digits.replace(mark, "." if self._is_decimal(mark, sign + digits) else "")
        if _DECIMAL.fullmatch(digits):
            return digits.replace(",", ".")
        if grouped := _GROUPED.fullmatch(digits):
            return f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
        raise BadCellError(Message("not a number"), "not_a_number")

    def _is_decimal(self, mark: str, text: str) -> bool:
        """Whether the mark in "1,234" or "1.234" is a decimal one."""
        if (mark in self.in_column.decimal) != (mark in self.in_column.grouping):
            return mark in self.in_column.decimal
        if self.in_file.decimal == {mark} or (not self.in_file.decimal and mark == self.customary):
            return True
        low, high = self.bounds
        as_decimal, as_thousands = (float(text.replace(mark, point)) for point in (".", ""))
        possible = [low <= x * (self.factor or 1.0) <= high for x in (as_decimal, as_thousands)]
        if not all(possible):
            return not possible[1]
        if mark in self.in_file.decimal and not self.in_column.decimal:
            return True
        raise BadCellError(
            Message(
                "could be {small:g} or {large:g}; write it without a thousands mark, "
                "or with another number of decimals",
                small=as_decimal,
                large=as_thousands,
            ),
            "ambiguous_number",
        )


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise BadCellError(Message("not a finite number"), "not_a_number")
    return number
