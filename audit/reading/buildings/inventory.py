"""The buildings file: every data row becomes a Building or a Problem."""

from collections.abc import Iterator
from dataclasses import replace

from audit.errors import InputError, in_file
from audit.hints import alternatives
from audit.reading.buildings.address import compose_address
from audit.reading.buildings.area import area_notes
from audit.reading.buildings.building import Building, build
from audit.reading.buildings.condition import reread_condemned_cell, unread_condemnation
from audit.reading.buildings.network import take_network
from audit.reading.buildings.row_climate import CLIMATE_COLUMNS
from audit.reading.buildings.totals import AreaTotals
from audit.reading.cells.words import BadCellError
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import DISAGREEMENT, DOUBTFUL_READING, TOTAL_ROW, Problem
from audit.reading.tables.captions import names_a_group, place_in
from audit.reading.tables.layout import AREA_COLUMNS
from audit.reading.tables.table import Record, Table
from reports.messages import Message, joined

__all__ = ["Building", "Inventory", "ReadOptions"]

_FLOOR_COLUMNS = {"floors", "floors_min"}


class Inventory:
    """An open buildings file. Raises InputError if the source is unusable.

    Each iteration reads the file afresh, row by row. After the last row come the problems of the
    file as a whole (`Problem.is_about_file`), and only then are `understanding.checks` known.
    """

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._table = Table(source, "buildings", options, _lacks)
        self._options = options
        headings = {name: heading.text for name, heading in self._table.headings.items()}
        has_climate = headings.keys() & {"city", "address"} or headings.keys() >= {*CLIMATE_COLUMNS}
        if options.climate is None and not has_climate:
            reason = Message(
                "no climate is given; add --city NAME or --weather FILE.epw, a city column, or "
                "the columns {columns}",
                columns=", ".join(CLIMATE_COLUMNS),
            )
            raise InputError(in_file(self._table.name, reason))
        self.row_estimate = self._table.row_estimate
        self.notes = [
            *area_notes(headings, options.flats_to_heated_area),
            *self._table.understanding.notes,
            *(options.climate.notes if options.climate else ()),
        ]
        self.understanding = replace(self._table.understanding, notes=tuple(self.notes))
        self._area_headings = {name: headings[name] for name in AREA_COLUMNS if name in headings}

    def __iter__(self) -> Iterator[Building | Problem]:
        rows_by_id: dict[str, int] = {}
        totals = AreaTotals(self._area_headings)
        for name, record in self._named_records(totals):
            item = self._item(record, name, rows_by_id)
            if isinstance(item, Building):
                rows_by_id[item.building_id] = item.row
            yield item
        yield from self._file_problems(totals)

    def _named_records(self, totals: AreaTotals) -> Iterator[tuple[str, Record]]:
        """Yield each row with its ID, or else its address, or else its number."""
        place = None
        for record in self._records():
            compose_address(record.values, record.faults)
            take_network(record, self._table.headings)
            reread_condemned_cell(record, self._table.headings)
            name = record.values.get("building_id") or record.values.get("address")
            if name and _is_name_of_group(record, name):
                record.mark_as_caption(name)
            if record.caption:
                place = place_in(record.caption)
            if place:
                record.values["caption"] = place
            if record.refusal is None and totals.is_unlabelled_total(record, name):
                record.refusal = BadCellError(Message("the sum of the rows above"), TOTAL_ROW)
            totals.add(record, name)
            yield name or f"row-{record.row}", record

    def _item(self, record: Record, name: str, rows_by_id: dict[str, int]) -> Building | Problem:
        if record.refusal:
            return self._table.problem(record, name, "", record.refusal)
        if name in rows_by_id:
            rows = {"first": rows_by_id[name], "second": record.row}
            if "building_id" in record.values:
                reason = Message(
                    "duplicate ID in rows {first} and {second}; row {first} is kept", **rows
                )
                fault = BadCellError(reason, "duplicate_id")
                return self._table.problem(record, name, "building_id", fault)
            reason = Message(
                "rows {first} and {second} have the same address; both are kept", **rows
            )
            record.faults["address"] = BadCellError(reason, "duplicate_address")
            while name in rows_by_id:
                name = f"{name} (row {record.row})"
        return self._build(record, name)

    def _file_problems(self, totals: AreaTotals) -> Iterator[Problem]:
        table = self._table
        check, disagreement = totals.check()
        if check:
            self.understanding = replace(self.understanding, checks=(check,))
        if check and disagreement:
            advice = Message("rows may be missing or misread, or the total may be out of date")
            reason = joined([check.detail, advice], "; ")
            yield Problem(table.name, disagreement.row, "", "", "", reason, DISAGREEMENT)
        ignored = table.understanding.ignored
        if doubt := unread_condemnation(table.header.title, table.headings, ignored):
            yield Problem(table.name, 0, "", "", "", doubt, DOUBTFUL_READING)

    def _records(self) -> Iterator[Record]:
        return iter(self._table)

    def _build(self, record: Record, name: str) -> Building | Problem:
        return build(self._table, record, name, self._options)


def _is_name_of_group(record: Record, name: str) -> bool:
    """Tell whether a row is a district's name, which may have its subtotals beside it."""
    if record.refusal or record.faults or not _FLOOR_COLUMNS.isdisjoint(record.values):
        return False
    return names_a_group(name)


def _lacks(names: set[str]) -> str | None:
    needed = {"floors": _FLOOR_COLUMNS, "area_m2": {*AREA_COLUMNS}}
    absent = [name for name, columns in needed.items() if not names & columns]
    return Message("no column for {names}", names=alternatives(absent)) if absent else None
