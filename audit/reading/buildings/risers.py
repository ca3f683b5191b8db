"""The risers file: surveyed risers, a row for each floor."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from pydantic import ValidationError

from audit.hints import alternatives
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import LEFT_OUT, TOTAL_ROW, Problem
from audit.reading.tables.columns import OWN_NAME
from audit.reading.tables.row_models import RiserRow
from audit.reading.tables.table import Record, Table
from audit.reading.tables.validation import complaints
from audit.reading.understanding import Understanding
from reports.messages import Message

_OF_THE_WHOLE_RISER = ("flow_kg_h", "feed", "count")
# A smaller flow is probably in t/h, and a smaller output is that of one section (both assumed).
_LEAST_FLOW_KG_H = 5.0
_LEAST_SECTION_W = 40.0


@dataclass(frozen=True)
class Surveys:
    """What a risers file holds: the usable risers of each building, and the faults of the rest."""

    # Riser by riser, each from its lowest floor up. Flow, feed and count are on every row.
    by_building: dict[str, tuple[RiserRow, ...]]
    problems: list[Problem]
    # Buildings that lost a riser, with the first reason.
    spoiled: dict[str, Problem]
    understanding: Understanding = field(default_factory=Understanding)


def read_risers(source: Source, options: ReadOptions, need_building_id: bool = True) -> Surveys:
    """Read a risers file. Raises InputError if the source is unusable.

    A riser with a bad row is left out whole, since its later floors would get the wrong water.
    Without `need_building_id`, absent ID columns stand for building "" and riser "1".
    """
    table = Table(source, "risers", options, lambda names: _lacks(names, need_building_id))
    surveys = Surveys({}, [], {}, table.understanding)
    risers, left_out = _grouped(table, surveys.problems), 0
    for (building_id, _), records in risers.items():
        rows, problems = _riser(table, building_id, records)
        surveys.problems.extend(problems)
        if problems:
            left_out += 1
            surveys.spoiled.setdefault(building_id, problems[0])
        else:
            surveys.by_building[building_id] = (*surveys.by_building.get(building_id, ()), *rows)
    surveys.problems.sort(key=lambda problem: problem.row)
    if len(risers) > 1 and left_out > len(risers) / 2:
        reason = Message(
            "risers that are left out because of bad rows: {count:,} of {total:,}",
            count=left_out,
            total=len(risers),
        )
        surveys.problems.append(Problem(table.name, 0, "", "", "", reason, LEFT_OUT))
    return surveys


def _lacks(names: set[str], need_building_id: bool) -> str | None:
    needed = ("building_id", "riser_id", "floor") if need_building_id else ("floor",)
    absent = [name for name in needed if name not in names]
    if not names & {"nominal_w", "sections"}:
        absent.append(Message("nominal_w (or sections)"))
    return Message("no column for {names}", names=alternatives(absent)) if absent else None


def _grouped(table: Table, problems: list[Problem]) -> dict[tuple[str, str], list[Record]]:
    """Group the rows by building and riser. A row without its IDs spoils the riser above it."""
    risers = defaultdict(list)
    stand_ins = {"building_id": "", "riser_id": "1"}
    absent = {name: text for name, text in stand_ins.items() if name not in table.headings}
    key = "", "1"
    for record in table:
        record.values.update(absent)
        building_id = record.values.get("building_id", key[0])
        if record.refusal and record.refusal.cause == TOTAL_ROW:
            problems.append(table.problem(record, building_id, "", record.refusal))
            continue
        if record.doubt:
            problems.append(table.problem(record, building_id, "", record.doubt))
        key = building_id, record.values.get("riser_id", key[1])
        risers[key].append(record)
    return _respelt_joined(risers)


def _respelt_joined(
    risers: dict[tuple[str, str], list[Record]],
) -> dict[tuple[str, str], list[Record]]:
    """Names such as "Ст 1" and "ст. 1" are one riser, unless both have the same floor."""
    joined: dict[tuple[str, str], list[Record]] = {}
    first_spellings: dict[tuple[str, str], str] = {}
    for (building_id, name), records in risers.items():
        first = first_spellings.setdefault((building_id, fold(name)), name)
        if first != name and _floors(records).isdisjoint(_floors(joined[building_id, first])):
            for record in records:
                if "riser_id" in record.values:
                    record.values["riser_id"] = first
            joined[building_id, first] += records
        else:
            joined[building_id, name] = records
    return joined


def _floors(records: list[Record]) -> set[int | None]:
    return {record.values.get("floor") for record in records}


def _riser(
    table: Table, building_id: str, records: list[Record]
) -> tuple[list[RiserRow], list[Problem]]:
    """Return a riser's valid rows from the lowest floor up, and the problems of the others."""
    for record in records:
        _check_units(table, record)
    shared = _shared_values(records)
    rows = [row for record in records if (row := _row(record, shared))]
    if len(rows) == len(records):
        _check_floors(records)
    problems = [
        table.problem(record, building_id, column, fault)
        for record in records
        for column, fault in record.faults.items()
    ]
    return sorted(rows, key=lambda row: row.floor), problems


def _check_units(table: Table, record: Record) -> None:
    """Refuse figures that a vague heading, such as "Расход" or "Мощность", gives in other terms."""
    values = record.values
    if 0 < values.get("flow_kg_h", 0) < _LEAST_FLOW_KG_H:
        meaning = table.headings["flow_kg_h"].meaning
        if meaning and meaning.rank != OWN_NAME and meaning.factor is None:
            reason = Message(
                "too small for kg/h; name the unit in the heading, such as t/h or kg/h"
            )
            record.faults["flow_kg_h"] = BadCellError(reason, "unknown_unit")
    if 0 < values.get("nominal_w", 0) < _LEAST_SECTION_W * values.get("sections", 0):
        meaning = table.headings["nominal_w"].meaning
        if meaning and meaning.rank != OWN_NAME:
            reason = Message(
                "too small for a radiator of {sections:g} sections; give the output of the whole "
                "radiator in W, and not that of one section",
                sections=values["sections"],
            )
            record.faults["nominal_w"] = BadCellError(reason, "implausible")


def _shared_values(records: list[Record]) -> dict[str, object]:
    """Return the values that hold for a whole riser. A row that differs gets a fault."""
    shared = {}
    for name in _OF_THE_WHOLE_RISER:
        giving = [record for record in records if name in record.values]
        if not giving:
            continue
        shared[name] = giving[0].values[name]
        differing = [record for record in giving if record.values[name] != shared[name]]
        if differing:
            reason = Message(
                "a riser has one {column}, but row {row} gives {value}",
                column=name,
                row=giving[0].row,
                value=shared[name],
            )
            differing[0].faults[name] = BadCellError(reason, "contradiction")
    return shared


def _row(record: Record, shared: dict[str, object]) -> RiserRow | None:
    if record.refusal:
        record.faults = {"": record.refusal}
    if record.faults:
        return None
    try:
        return RiserRow.model_validate(shared | record.values)
    except ValidationError as error:
        for column, fault in complaints("risers", error):
            # A bad shared value is blamed on the rows that hold it.
            if column in record.values or column not in shared:
                record.faults[column] = fault
        return None


def _check_floors(records: list[Record]) -> None:
    for below, above in pairwise(sorted(records, key=lambda record: record.values["floor"])):
        low, high = below.values["floor"], above.values["floor"]
        if low == high:
            reason = Message(
                "floor {floor} of this riser is in rows {first} and {second}",
                floor=low,
                first=below.row,
                second=above.row,
            )
            above.faults["floor"] = BadCellError(reason, "duplicate_floor")
        elif high > low + 1:
            reason = Message("this riser has no row for floor {floor}", floor=low + 1)
            above.faults["floor"] = BadCellError(reason, "missing_floor")
