"""Choosing the function that reads the cells of a column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from audit.reading.cells.construction import parse_series, parse_wall_material
from audit.reading.cells.dates import is_day_first, parse_day, parse_deadline
from audit.reading.cells.lists import parse_layers, parse_measures
from audit.reading.cells.numerals import Marks, NumberFormat, marks_in, several_counts
from audit.reading.cells.spoiled import check_unspoiled, parse_year_in_any_format
from audit.reading.cells.units import unit_factors, unit_key
from audit.reading.cells.words import (
    BadCellError,
    Choice,
    DoubtfulCellError,
    checked_text,
    choice,
    is_missing,
    parse_flag,
    parse_id,
    parse_text,
)
from audit.reading.formats.grid import Cell
from audit.reading.options import ReadOptions
from audit.reading.tables.columns import OWN_NAME, Meaning
from audit.reading.tables.header import Heading
from reports.messages import Message

Parser = Callable[[Cell], Any]
_NUMERIC = ("number", "whole", "heat")


def _parse_energy_unit(cell: Cell) -> float | None:
    text = checked_text(cell)
    factor = unit_factors("energy").get(unit_key(text))
    # Portfolio Manager explains each unit, as in "kWh (thousand Watt-hours)".
    if explained := re.fullmatch(r"(\w+) \((thousand|million) [A-Za-z -]+\)", text):
        factor = factor or unit_factors("energy").get(unit_key(explained[1]))
    if factor is None and not is_missing(text):
        raise BadCellError(Message("unknown unit; use Gcal, kWh, MWh or GJ"), "unknown_unit")
    return factor


_BY_TYPE: dict[str, Parser] = {
    "id": parse_id,
    "text": parse_text,
    "flag": parse_flag,
    "deadline": parse_deadline,
    "year": parse_year_in_any_format,
    "series": parse_series,
    "layers": parse_layers,
    "measures": parse_measures,
    "wall_material": parse_wall_material,
    "energy_unit": _parse_energy_unit,
}


@dataclass(frozen=True)
class Parsers:
    """Makes the parsers of one file, from what a sample of its rows shows of its habits."""

    headings: Sequence[Heading]
    sample: Sequence[Sequence[Cell]]
    separator: str | None
    options: ReadOptions

    def for_heading(self, heading: Heading, meaning: Meaning) -> Parser:
        read, in_text_file = self._of_type(heading, meaning), self.separator is not None

        def parse(cell: Cell) -> Any:
            if isinstance(cell, str) and "#" in cell:
                check_unspoiled(cell, in_text_file)
            return read(cell)

        return parse

    def _of_type(self, heading: Heading, meaning: Meaning) -> Parser:
        match meaning.column.type:
            case "number" | "whole":
                return self._number(heading, meaning)
            case "heat":
                return self._format(heading, meaning).number_and_factor
            case "day":
                return partial(parse_day, day_first=is_day_first(self._cells_of("day")))
            case "radiator":
                return Choice("radiator", self.options.emitters)
            case name:
                return _BY_TYPE.get(name) or choice(name)

    def _cells(self, heading: Heading) -> set[Cell]:
        return {row[heading.index] for row in self.sample if heading.index < len(row)}

    def _cells_of(self, *types: str) -> set[Cell]:
        chosen = [h for h in self.headings if h.meaning and h.meaning.column.type in types]
        return set().union(*map(self._cells, chosen))

    @cached_property
    def _file_marks(self) -> Marks:
        return marks_in(self._cells_of(*_NUMERIC))

    def _format(self, heading: Heading, meaning: Meaning) -> NumberFormat:
        cells = self._cells_of("heat") if heading.month else self._cells(heading)
        return NumberFormat(
            meaning.column.unit,
            meaning.factor,
            marks_in(cells),
            self._file_marks,
            customary="," if self.separator == ";" and "," in self._file_marks.doubtful else ".",
            bounds=(meaning.column.range[0], meaning.column.range[1]),
        )

    def _number(self, heading: Heading, meaning: Meaning) -> Parser:
        read, column = self._format(heading, meaning), meaning.column
        zero_is_missing = column.zero == "missing" or (
            column.zero == "ours" and meaning.rank != OWN_NAME
        )
        whole = column.type == "whole"

        def parse(cell: Cell) -> float | None:
            if column.several and isinstance(cell, str) and (counts := several_counts(cell)):
                reason = Message(
                    "parts of different heights; all is taken to have {count} floors",
                    count=max(counts),
                )
                raise DoubtfulCellError(reason, "several_heights", max(counts))
            number = read(cell)
            if number is None or (zero_is_missing and number == 0):
                return None
            if whole and not number.is_integer():
                raise BadCellError(Message("not a whole number"), "not_a_number")
            return int(number) if whole else number

        return parse
