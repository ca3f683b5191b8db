"""An inventory with cells changed and buildings added. They are checked as the file's own are."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from audit.errors import InputError
from audit.reading.buildings.building import Building
from audit.reading.buildings.identity import Placement, RowFinder, RowIdentity, address_of_edit
from audit.reading.buildings.inventory import Inventory
from audit.reading.buildings.totals import AreaTotals
from audit.reading.cells.text import shortened
from audit.reading.cells.words import BadCellError, DoubtfulCellError
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import LEFT_OUT, Problem
from audit.reading.tables.columns import OWN_NAME, Meaning, catalogue
from audit.reading.tables.header import Heading
from audit.reading.tables.parsers import Parsers
from audit.reading.tables.records import Record
from audit.reading.understanding import Understanding
from reports.messages import Message

CellsById = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class Amendments:
    """The edits of an inventory. Like risers and meters, they may name buildings that it lacks."""

    understanding: Understanding
    by_building: CellsById
    added: Collection[str]
    ignored_headings: Collection[str]
    identities: Mapping[str, RowIdentity] = field(default_factory=dict)
    # The edits that are held back.
    problems: list[Problem] = field(default_factory=list)
    # The edits that were matched with a row, whatever that row is called now.
    rows: Mapping[str, int] = field(default_factory=dict)


class EditedInventory(Inventory):
    """An inventory with its edits applied. Without a source, it holds the added buildings alone."""

    def __init__(
        self, source: "Source | None", options: ReadOptions, amendments: Amendments
    ) -> None:
        stand_in = pd.DataFrame({"floors": [1], "area_m2": [100], "city": ["-"]})
        super().__init__(stand_in if source is None else source, options)
        self.amendments, self._has_file = amendments, source is not None
        self._originals: dict[str, list[Record]] | None = None
        if source is None:
            self.row_estimate = 0
            self.notes = list(options.climate.notes if options.climate else ())
            self.understanding = amendments.understanding
            self._table.name = amendments.understanding.file
        else:
            self.understanding = _with_ignored(self.understanding, amendments.ignored_headings)
        self.row_estimate += len(amendments.added)
        self.amendments = _placed(amendments, self._placement())
        self._cells_by_row = {
            row: amendments.by_building[name] for name, row in self.amendments.rows.items()
        }

    def keep_originals(self) -> dict[str, list[Record]]:
        """Return a mapping that the next pass fills with each ID's rows, before any edit."""
        self._originals = defaultdict(list)
        return self._originals

    def row_finder(self, rows: Iterable[tuple[str, Record]]) -> RowFinder:
        """Index these rows of the inventory, each given with its building's ID."""
        ignored = self.amendments.ignored_headings
        columns = [name for name, at in self._table.headings.items() if at.text not in ignored]
        return RowFinder(rows, columns)

    def __iter__(self) -> Iterator[Building | Problem]:
        yield from super().__iter__()
        self._originals = None

    def edited(self, original: Record, name: str, cells: Mapping[str, str]) -> Building | Problem:
        """Build a row with these cells in place of its own. The original is left as it is."""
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
            file = self.amendments.understanding.file
            return replace(problem, file=file, value=shortened(cells[problem.column]))

        if isinstance(item, Problem):
            return as_typed(item)
        return replace(item, warnings=tuple(map(as_typed, item.warnings)))

    def _placement(self) -> Placement:
        """Match the edits with rows. This takes a pass over the file, since a twin may follow."""
        amendments = self.amendments
        names = [name for name in amendments.by_building if name not in amendments.added]
        if not names:
            return Placement()
        addresses = {address_of_edit(name, amendments.identities.get(name)) for name in names}
        candidates = (
            (name, record)
            for name, record in self._named_records(AreaTotals(self._area_headings))
            if record.refusal is None
            and (name in amendments.by_building or record.values.get("address", "") in addresses)
        )
        return self.row_finder(candidates).place(names, amendments.identities)

    def _records(self) -> Iterator[Record]:
        last_row = 0
        if self._has_file:
            for record in super()._records():
                if self.amendments.ignored_headings:
                    self._blank_ignored(record)
                last_row = record.row
                yield record
        for row, name in enumerate(self.amendments.added, start=last_row + 1):
            # Without floors, a name such as "North district" would be taken for a caption.
            yield Record(row, [], {"building_id": name, "floors_min": None}, {})

    def _blank_ignored(self, record: Record) -> None:
        for name, heading in self._table.headings.items():
            if heading.text in self.amendments.ignored_headings:
                record.values.pop(name, None)
                record.faults.pop(name, None)
                # The cell's words may tell of another column too.
                record.cells = [
                    "" if at == heading.index else cell for at, cell in enumerate(record.cells)
                ]

    def _build(self, record: Record, name: str) -> Building | Problem:
        amendments, is_added = self.amendments, not record.cells
        if is_added:
            record.values = {"building_id": name}
        elif name in amendments.added:
            raise InputError(
                Message(
                    '{edits} adds a building "{name}", and row {row} of {file} has that ID too; '
                    "remove one of them",
                    edits=amendments.understanding.file,
                    name=name,
                    row=record.row,
                    file=self._table.name,
                )
            )
        if self._originals is not None:
            self._originals[name].append(record)
        cells = self._cells_by_row.get(record.row, {})
        if "building_id" in record.values and name not in amendments.rows:
            cells = {**amendments.by_building.get(name, {}), **cells}
        return self.edited(record, name, cells)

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


def _with_ignored(understanding: Understanding, headings: Collection[str]) -> Understanding:
    newly_ignored = [text for text, _ in understanding.read if text in headings]
    return replace(
        understanding,
        read=tuple((text, name) for text, name in understanding.read if text not in headings),
        ignored=(*understanding.ignored, *newly_ignored),
    )


def _placed(amendments: Amendments, placement: Placement) -> Amendments:
    file, held_back = amendments.understanding.file, placement.held_back
    return replace(
        amendments,
        by_building={
            name: cells for name, cells in amendments.by_building.items() if name not in held_back
        },
        problems=held_back_problems(file, held_back),
        rows=placement.rows,
    )


def held_back_problems(file: str, held_back: Mapping[str, str]) -> list[Problem]:
    """Return a problem of the edits file for each reason why an edit is not applied."""
    return [Problem(file, 0, "", "", "", reason, LEFT_OUT) for reason in held_back.values()]


def outdated_by(cells: Mapping[str, str]) -> set[str]:
    """Return the columns whose values would overrule these edited cells.

    An edited area leaves the other areas, since they still tell the size of the flats.
    """
    if not cells:
        return set()
    columns, settled = catalogue("buildings").columns, cells.keys() - {"area_m2"}
    layers = [name for name, text in cells.items() if text and columns[name].type == "layers"]
    u_values = {name.replace("_layers", "_u") for name in layers}
    return u_values | {name for name, column in columns.items() if column.serves in settled}
