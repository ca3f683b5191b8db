"""An inventory with cells changed and buildings added. They are checked as the file's own are."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from audit.errors import InputError
from audit.reading.buildings.building import Building
from audit.reading.buildings.inventory import Inventory
from audit.reading.cells.text import shortened
from audit.reading.cells.words import BadCellError, DoubtfulCellError
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.tables.columns import OWN_NAME, Meaning, catalogue
from audit.reading.tables.header import Heading
from audit.reading.tables.parsers import Parsers
from audit.reading.tables.records import Record
from audit.reading.understanding import Understanding

CellsById = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class Amendments:
    """Like the risers and the meters, they name buildings that the inventory may lack."""

    understanding: Understanding
    by_building: CellsById
    added: Collection[str]
    ignored_headings: Collection[str]
    problems: list[Problem] = field(default_factory=list)


class EditedInventory(Inventory):
    """Without a source, it holds the added buildings alone."""

    def __init__(
        self, source: "Source | None", options: ReadOptions, amendments: Amendments
    ) -> None:
        stand_in = pd.DataFrame({"floors": [1], "area_m2": [100], "city": ["-"]})
        super().__init__(stand_in if source is None else source, options)
        self._amendments, self._has_file = amendments, source is not None
        self._originals: dict[str, list[Record]] | None = None
        self.row_estimate = self.row_estimate * self._has_file + len(amendments.added)
        if source is None:
            self.notes = list(options.climate.notes if options.climate else ())
            self.understanding = amendments.understanding
            self._table.name = amendments.understanding.file
        else:
            unread, told = amendments.ignored_headings, self.understanding
            self.understanding = replace(
                told,
                read=tuple(pair for pair in told.read if pair[0] not in unread),
                ignored=(*told.ignored, *(text for text, _ in told.read if text in unread)),
            )

    def keep_originals(self) -> dict[str, list[Record]]:
        """The next pass fills this with each ID's rows as they were before any edit."""
        self._originals = defaultdict(list)
        return self._originals

    def __iter__(self) -> Iterator[Building | Problem]:
        yield from super().__iter__()
        self._originals = None

    def edited(self, original: Record, name: str, cells: Mapping[str, str]) -> Building | Problem:
        record = replace(original, values=dict(original.values), faults=dict(original.faults))
        for column in (*cells, *outdated_by(cells)):
            record.values.pop(column, None)
            record.faults.pop(column, None)
        for column, text in cells.items():
            self._enter(record, column, text)
        item = super()._build(record, name)
        if not cells:
            return item

        def as_typed(problem: Problem) -> Problem:
            if problem.column not in cells:
                return problem
            file = self._amendments.understanding.file
            return replace(problem, file=file, value=shortened(cells[problem.column]))

        if isinstance(item, Problem):
            return as_typed(item)
        return replace(item, warnings=tuple(map(as_typed, item.warnings)))

    def _records(self) -> Iterator[Record]:
        last_row, unread = 0, self._amendments.ignored_headings
        for record in super()._records() if self._has_file else ():
            for name, heading in self._table.headings.items() if unread else ():
                if heading.text in unread:
                    record.values.pop(name, None)
                    record.faults.pop(name, None)
                    # The cell's words may tell of another column too.
                    record.cells = [
                        "" if at == heading.index else cell for at, cell in enumerate(record.cells)
                    ]
            last_row = record.row
            yield record
        for row, name in enumerate(self._amendments.added, start=last_row + 1):
            # Without floors, a name such as "North district" would be taken for a caption.
            yield Record(row, [], {"building_id": name, "floors_min": None}, {})

    def _build(self, record: Record, name: str) -> Building | Problem:
        if not record.cells:
            record.values = {"building_id": name}
        elif name in self._amendments.added:
            raise InputError(
                f'{self._amendments.understanding.file} adds a building "{name}", and row '
                f"{record.row} of {self._table.name} has that ID too; remove one of them"
            )
        if self._originals is not None:
            self._originals[name].append(record)
        return self.edited(record, name, self._amendments.by_building.get(name, {}))

    def _enter(self, record: Record, name: str, text: str) -> None:
        meaning = Meaning(catalogue("buildings").columns[name], OWN_NAME)
        heading = Heading(0, name, meaning)
        parse = Parsers([heading], [[text]], None, self._options).for_heading(heading, meaning)
        try:
            if text.strip() and (value := parse(text)) is not None:
                record.values[name] = value
        except BadCellError as fault:
            record.faults[name] = fault
            if isinstance(fault, DoubtfulCellError):
                record.values[name] = fault.value


def outdated_by(cells: Mapping[str, str]) -> set[str]:
    """The columns that would overrule these. Other areas stay, to tell the size of the flats."""
    if not cells:
        return set()
    columns, settled = catalogue("buildings").columns, cells.keys() - {"area_m2"}
    layers = [name for name, text in cells.items() if text and columns[name].type == "layers"]
    return {name.replace("_layers", "_u") for name in layers} | {
        name for name, column in columns.items() if column.serves in settled
    }
