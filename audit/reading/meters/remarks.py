"""What the reader has to tell, in memory that does not grow with an archive's faults."""

from collections import Counter
from dataclasses import replace

from audit.reading.cells.words import BadCellError
from audit.reading.problems import Problem
from audit.reading.tables.table import Record, Table

# Of one cause, column and building. The rest are counted.
_MOST_LISTED = 50


class Remarks:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._listed: dict[tuple[str, str, str], list[Problem]] = {}
        self._unlisted: Counter[tuple[str, str, str]] = Counter()
        self._notes: dict[str, dict[str, None]] = {}

    def cell(self, record: Record, building_id: str, column: str, fault: BadCellError) -> None:
        if self._has_room(building_id, column, fault):
            problem = self._table.problem(record, building_id, column, fault)
            self._listed[building_id, column, fault.cause].append(problem)

    def row(
        self, row: float, building_id: str, column: str, fault: BadCellError, value: str = ""
    ) -> None:
        """For a fault that shows only after the row's cells are gone."""
        if self._has_room(building_id, column, fault):
            self._listed[building_id, column, fault.cause].append(
                Problem(
                    self._table.name,
                    int(row),
                    building_id,
                    column,
                    value,
                    fault.reason,
                    fault.cause,
                )
            )

    def note(self, text: str, building_id: str = "") -> None:
        """A choice that the reader made. It is told once, with the buildings that it concerns."""
        self._notes.setdefault(text, {})[building_id] = None

    @property
    def problems(self) -> list[Problem]:
        problems = []
        for key, listed in self._listed.items():
            *first, last = listed
            if more := self._unlisted[key]:
                last = replace(last, reason=f"{last.reason} (and {more:,} more of this building)")
            problems += [*first, last]
        return sorted(dict.fromkeys(problems), key=lambda problem: problem.row)

    @property
    def notes(self) -> list[str]:
        notes = []
        for text, buildings in self._notes.items():
            first, others = next(iter(buildings)), len(buildings) - 1
            where = f"{first} and {others:,} more" if others else first
            notes.append(f"{text} ({where})." if first else f"{text}.")
        return notes

    def _has_room(self, building_id: str, column: str, fault: BadCellError) -> bool:
        key = building_id, column, fault.cause
        if len(self._listed.setdefault(key, [])) < _MOST_LISTED:
            return True
        self._unlisted[key] += 1
        return False
