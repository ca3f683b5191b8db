"""The buildings file: every data row becomes a Building or a Problem."""

import math
from collections.abc import Iterator
from dataclasses import replace

from audit.errors import InputError
from audit.reading.buildings.address import compose_address
from audit.reading.buildings.area import area_notes
from audit.reading.buildings.building import Building, build
from audit.reading.buildings.network import take_network
from audit.reading.buildings.row_climate import CLIMATE_COLUMNS
from audit.reading.cells.words import BadCellError
from audit.reading.formats.opening import Source
from audit.reading.options import ReadOptions
from audit.reading.problems import TOTAL_ROW, Problem
from audit.reading.tables.captions import names_a_group, place_in
from audit.reading.tables.layout import AREA_COLUMNS
from audit.reading.tables.table import Record, Table

__all__ = ["Building", "Inventory", "ReadOptions"]

_FLOORS = {"floors", "floors_min"}


class Inventory:
    """Raises InputError if the source is unusable. Each iteration reads it afresh, row by row."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._table = Table(source, "buildings", options, _lacks)
        self._options = options
        headings = {name: heading.text for name, heading in self._table.headings.items()}
        has_climate = headings.keys() & {"city", "address"} or headings.keys() >= {*CLIMATE_COLUMNS}
        if options.climate is None and not has_climate:
            raise InputError(
                f"{self._table.name}: no climate is given; add --city NAME or --weather FILE.epw, "
                f"a city column, or the columns {', '.join(CLIMATE_COLUMNS)}"
            )
        self.row_estimate = self._table.row_estimate
        self.notes = [
            *area_notes(headings, options.flats_to_heated_area),
            *self._table.understanding.notes,
            *(options.climate.notes if options.climate else ()),
        ]
        self.understanding = replace(self._table.understanding, notes=tuple(self.notes))
        self._area_column = next(name for name in AREA_COLUMNS if name in headings)

    def __iter__(self) -> Iterator[Building | Problem]:
        rows_by_id: dict[str, int] = {}
        areas = _RunningSum()
        caption = None
        for record in self._records():
            compose_address(record.values, record.faults)
            take_network(record, self._table.headings)
            name = record.values.get("building_id") or record.values.get("address")
            # A district's name over its subtotals.
            if (
                record.values.keys().isdisjoint(_FLOORS)
                and name
                and _is_faultless(record)
                and names_a_group(name)
            ):
                record.mark_as_caption(name)
            if caption := place_in(record.caption) if record.caption else caption:
                record.values["caption"] = caption
            if record.refusal is None and areas.is_met_by(
                record.values.get(self._area_column), name
            ):
                record.refusal = BadCellError("the sum of the rows above", TOTAL_ROW)
            item = self._item(record, name or f"row-{record.row}", rows_by_id)
            if isinstance(item, Building):
                rows_by_id[item.building_id] = item.row
            yield item

    def _item(self, record: Record, name: str, rows_by_id: dict[str, int]) -> Building | Problem:
        if record.refusal:
            return self._table.problem(record, name, "", record.refusal)
        if (earlier := rows_by_id.get(name)) is not None:
            if "building_id" in record.values:
                reason = f"duplicate ID in rows {earlier} and {record.row}; row {earlier} is kept"
                return self._table.problem(
                    record, name, "building_id", BadCellError(reason, "duplicate_id")
                )
            reason = f"rows {earlier} and {record.row} have the same address; both are kept"
            record.faults["address"] = BadCellError(reason, "duplicate_address")
            while name in rows_by_id:
                name = f"{name} (row {record.row})"
        return self._build(record, name)

    def _records(self) -> Iterator[Record]:
        return iter(self._table)

    def _build(self, record: Record, name: str) -> Building | Problem:
        return build(self._table, record, name, self._options)


class _RunningSum:
    """Spots a row of totals that has no label: its area is the sum of those above."""

    def __init__(self) -> None:
        self._sum_m2 = 0.0
        self._named_rows = 0

    def is_met_by(self, area_m2: float | None, name: str | None) -> bool:
        if area_m2 is None:
            return False
        if name is None and self._named_rows > 1 and math.isclose(area_m2, self._sum_m2, abs_tol=1):
            return True
        self._sum_m2 += area_m2
        self._named_rows += name is not None
        return False


def _is_faultless(record: Record) -> bool:
    return not (record.refusal or record.faults)


def _lacks(names: set[str]) -> str | None:
    absent = [
        name
        for name, columns in (("floors", _FLOORS), ("area_m2", {*AREA_COLUMNS}))
        if not names & columns
    ]
    return f"no column for {' or '.join(absent)}" if absent else None
