"""The works file: what was done to which building, and when."""

import difflib
import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import combinations

from audit.hints import did_you_mean
from audit.reading.cells.dates import date_parts
from audit.reading.cells.numerals import may_be_thousands
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError
from audit.reading.formats.grid import as_text
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import TOTAL_ROW, Problem
from audit.reading.tables.columns import catalogue
from audit.reading.tables.table import Record, Table, no_column_for
from audit.reading.understanding import Understanding
from reports.language import language
from reports.locale import language_codes
from reports.messages import Message, joined
from reports.names import name_of
from rules.retrofit.selection import BIT
from rules.verification.site import Intervention

_YEARS = range(1970, 2100)
_YEAR = re.compile(r"(\d{4})(?: ?(?:г|год|р|рік)\.?)?")


@dataclass(frozen=True)
class WorksFile:
    # One for every row but those of totals. A row that cannot be used has its `fault`.
    rows: list[Intervention]
    problems: list[Problem]
    understanding: Understanding


def read_works(
    source: Source, options: ReadOptions, metered: Collection[str], is_unnamed: bool = False
) -> WorksFile:
    """Read the works. `metered` are the IDs of the buildings that have readings.

    Where the meters file names no building, works that all name the same one are taken as its.
    """
    only = next(iter(metered)) if len(metered) == 1 else None

    def lacks(names: set[str]) -> str | None:
        needed = ("start", "end") if only is not None else ("building_id", "start", "end")
        absent = [name for name in needed if name not in names]
        return no_column_for(absent) if absent else None

    table = Table(source, "works", options, lacks)
    records, rows, problems = list(table), {}, []
    named = {record.values.get("building_id") for record in records if not record.refusal}
    if is_unnamed and len(named) == 1:
        metered = {*metered, *filter(None, named)}
    for record in records:
        if "building_id" not in table.headings:
            record.values["building_id"] = only
        if not (record.refusal and record.refusal.cause == TOTAL_ROW):
            rows[record.row] = _intervention(table, record, metered)
    overlaps = _overlaps(rows.values())
    for record in records:
        if other := overlaps.get(record.row):
            reason = Message(
                "these works overlap those in row {row}; join the two in one row", row=other.row
            )
            record.faults["start"] = BadCellError(reason, "overlapping_works")
            rows[record.row] = replace(rows[record.row], fault="overlapping_works")
        whole_row = record.refusal or record.doubt
        faults = {} if record.refusal else record.faults
        for column, fault in (({"": whole_row} if whole_row else {}) | faults).items():
            name = record.values.get("building_id", "")
            problems.append(table.problem(record, name, column, fault))
    return WorksFile(list(rows.values()), problems, table.understanding)


def _intervention(table: Table, record: Record, metered: Collection[str]) -> Intervention:
    """The works of one row. Faults are added to the record; an optional cell costs only itself."""
    name, faults = record.values.get("building_id", ""), record.faults
    start, end = _day(table, record, "start"), _day(table, record, "end")
    if start and end and end < start:
        faults["end"] = BadCellError(
            Message("the works end before their start, {start}", start=start), "bad_period"
        )
    if not name:
        faults.setdefault("building_id", BadCellError(Message("is missing"), "missing"))
    fault = "bad_row" if record.refusal or faults.keys() & {"building_id", "start", "end"} else None
    if name and name not in metered:
        reason = joined([Message("no readings have this ID"), _hint(name, metered)], "; ")
        faults["building_id"] = BadCellError(reason, "unknown_building")
        fault = fault or "unknown_building"
    measures, predicted_kwh = _measures(record), _predicted_kwh(table, record)
    return Intervention(name, start, end, record.row, measures, predicted_kwh, fault=fault)


def _day(table: Table, record: Record, column: str) -> date | None:
    day = record.values.get(column)
    if column in record.faults:
        with suppress(ValueError, OverflowError):
            text = as_text(record.cells[table.headings[column].index])
            whole_year = _YEAR.fullmatch(text)
            edge = whole_year and (int(whole_year[1]), 1 if column == "start" else 12, None)
            match edge or date_parts(text):
                case int(year), month, None:
                    day = date(year, month, 1 if column == "start" else monthrange(year, month)[1])
                    del record.faults[column]
    if day is None:
        record.faults.setdefault(column, BadCellError(Message("is missing"), "missing"))
    elif day.year not in _YEARS:
        record.faults[column] = BadCellError(
            Message("the year {year} is implausible", year=day.year), "not_a_date"
        )
        return None
    return day


def _measures(record: Record) -> tuple[str, ...]:
    """The codes of the row's measures. The user's own words are kept too, for the report."""
    parts = [part.strip() for part in re.split(r"[;,+|]", record.values.get("measures", ""))]
    names: list[str] = []
    for part in filter(None, parts):
        words, code = part.lower().split(), _measure_codes().get(fold(part))
        names += [code] if code else words if BIT.keys() >= set(words) else [part]
    return tuple(dict.fromkeys(names))


@cache
def _measure_codes() -> dict[str, str]:
    """Each measure's code, by the code itself and by its name in each language."""
    readers = [language(lang) for lang in language_codes()]
    return {
        fold(name): code
        for code in BIT
        for name in (code, *(name_of("measure", code, reader) for reader in readers))
    }


def _predicted_kwh(table: Table, record: Record) -> float | None:
    column = "predicted_saving_kwh"
    low, high = catalogue("works").columns[column].range
    if (saving_kwh := record.values.get(column)) is None:
        return None
    if 0 < saving_kwh < 1000 and may_be_thousands(record.cells[table.headings[column].index]):
        reason = Message("could be thousands or a decimal; write it with no separator")
        record.faults[column] = BadCellError(reason, "ambiguous_number")
        return None
    if low < saving_kwh <= high:
        return saving_kwh
    reason = Message("implausible: expected {limits} kWh", limits=catalogue("works").limits(column))
    record.faults[column] = BadCellError(reason, "out_of_range")
    return None


def _hint(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name, known, n=1, cutoff=0.7)
    return did_you_mean([f'"{text}"' for text in close])


def _overlaps(rows: Collection[Intervention]) -> dict[int, Intervention]:
    """By row, other works on the same building at the same time."""
    by_building = defaultdict(list)
    for row in rows:
        if row.start and row.end and not row.fault:
            by_building[row.building_id].append((row.start, row.end, row))
    found: dict[int, Intervention] = {}
    for works in by_building.values():
        for (start, end, row), (other_start, other_end, other) in combinations(works, 2):
            if start <= other_end and other_start <= end:
                found |= {row.row: other, other.row: row}
    return found
