"""What the reader has to tell, in memory that does not grow with an archive's faults."""

from collections import Counter
from dataclasses import replace

from audit.reading.cells.words import BadCellError
from audit.reading.problems import Problem
from audit.reading.tables.table import Record, Table
from reports.messages import Message, joined

# Of one cause, column and building. The rest are counted.
_MOST_LISTED = 50

# The building, the column and the cause.
_Kind = tuple[str, str, str]


class Remarks:
    """The faults, warnings and notes of one table; or, without `table`, of a whole source."""

    def __init__(self, file: str, table: Table | None = None) -> None:
        self.file, self._table = file, table
        self._listed: dict[_Kind, list[Problem]] = {}
        self._unlisted: Counter[_Kind] = Counter()
        # By text, the buildings that each concerns. A note's cause is None.
        self._told: dict[tuple[str | None, str], dict[str, None]] = {}

    def cell(self, record: Record, building_id: str, column: str, fault: BadCellError) -> None:
        """List the fault of a cell, with the cell as it was written."""
        assert self._table
        if self._has_room(building_id, column, fault):
            problem = self._table.problem(record, building_id, column, fault)
            self._listed[building_id, column, fault.cause].append(problem)

    def row(
        self, row: float, building_id: str, column: str, fault: BadCellError, value: str = ""
    ) -> None:
        """List a fault that shows only after the row's cells are gone."""
        if self._has_room(building_id, column, fault):
            self._listed[building_id, column, fault.cause].append(
                Problem(self.file, int(row), building_id, column, value, fault.reason, fault.cause)
            )

    def withdraw(self, row: int, building_id: str, column: str, cause: str) -> None:
        """Take back a fault of a row that has proved to be in order."""
        listed = self._listed.get((building_id, column, cause), [])
        listed[:] = [problem for problem in listed if problem.row != row]

    def withdraw_all(self, cause: str) -> None:
        """Take back all the remarks of one cause."""
        self._listed = {kind: listed for kind, listed in self._listed.items() if kind[2] != cause}

    def add_notes_of(self, other: "Remarks") -> None:
        """Tell another table's notes here too, each once with all its buildings."""
        for (cause, text), buildings in other._told.items():
            if cause is None:
                self._told.setdefault((None, text), {}).update(buildings)

    def note(self, text: str, building_id: str = "") -> None:
        """Tell of a choice that is not in doubt: once, with the buildings that it concerns."""
        self._told.setdefault((None, text), {})[building_id] = None

    def warn(self, cause: str, text: str, building_id: str = "") -> None:
        """Like `note`, for what may make a result wrong. `cause` is one of FILE_CAUSES."""
        self._told.setdefault((cause, text), {})[building_id] = None

    @property
    def counts(self) -> Counter[tuple[str, str]]:
        """The number of faults, listed or not, by column and cause."""
        counts: Counter[tuple[str, str]] = Counter()
        for kind, listed in self._listed.items():
            counts[kind[1:]] += len(listed) + self._unlisted[kind]
        return counts

    @property
    def problems(self) -> list[Problem]:
        """The warnings, and then the faults in the order of their rows."""
        problems = [
            Problem(self.file, 0, _only(buildings), "", "", _with_buildings(text, buildings), cause)
            for (cause, text), buildings in self._told.items()
            if cause
        ]
        for kind, listed in self._listed.items():
            problems += listed
            if listed and (more := self._unlisted[kind]):
                reason = Message(
                    "{reason} (and {count:,} more of this building)",
                    reason=listed[-1].reason,
                    count=more,
                )
                problems[-1] = replace(listed[-1], reason=reason)
        return sorted(dict.fromkeys(problems), key=lambda problem: problem.row)

    @property
    def notes(self) -> list[str]:
        told = self._told.items()
        return [_with_buildings(text, buildings) for (cause, text), buildings in told if not cause]

    def _has_room(self, building_id: str, column: str, fault: BadCellError) -> bool:
        kind = building_id, column, fault.cause
        if len(self._listed.setdefault(kind, [])) < _MOST_LISTED:
            return True
        self._unlisted[kind] += 1
        return False


def _only(buildings: dict[str, None]) -> str:
    return next(iter(buildings)) if len(buildings) == 1 else ""


def _with_buildings(text: str, buildings: dict[str, None]) -> str:
    first, others = next(iter(buildings)), len(buildings) - 1
    if not first:
        return joined([text, "."])
    where = Message("{first} and {count:,} more", first=first, count=others) if others else first
    return joined([text, " (", where, ")."])
