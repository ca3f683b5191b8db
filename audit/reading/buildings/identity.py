"""Finding the row that an edit was made for, where the inventory gives it no ID of its own.

Such a row is named by its address or its place: "Mira 1", "Mira 1 (row 7)" or "row-7". Those names
pass to other buildings when rows are moved. So the edits file also keeps what the row held.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from audit.reading.formats.grid import as_text
from audit.reading.tables.records import Record
from reports.messages import Message

_PLACE_IN_NAME = re.compile(r"^row-\d+$|(?: \(row \d+\))+$")


class RowIdentity(BaseModel):
    """What a row held when it was edited."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    # By our column name, as they were read. A blank cell is "".
    cells: dict[str, str]
    # No other row had this address, so the address is enough for as long as that stays true.
    had_own_address: bool = False
    # How many rows held exactly these cells, and which of them this was.
    equal_rows: int = Field(default=1, ge=1)
    place_among_equal: int = Field(default=1, ge=1)


@dataclass
class Placement:
    """Where edits go, by their names in the edits file. Any other edit goes by its name alone."""

    rows: dict[str, int] = field(default_factory=dict)
    # The reason why each of these is not applied.
    held_back: dict[str, str] = field(default_factory=dict)


def address_of_edit(edit_name: str, identity: RowIdentity | None) -> str:
    """Return the address of the row that an edit was made for, or "" for a row without one.

    >>> [address_of_edit(name, None) for name in ("Mira 1", "Mira 1 (row 7)", "row-7")]
    ['Mira 1', 'Mira 1', '']
    """
    if identity and "address" in identity.cells:
        return identity.cells["address"]
    return _PLACE_IN_NAME.sub("", edit_name)


class RowFinder:
    """An index of an inventory's rows, as they are before any edit."""

    def __init__(self, rows: Iterable[tuple[str, Record]], columns: Collection[str]) -> None:
        """`rows` are records with their names, and `columns` are our names of those read."""
        self._columns = [name for name in columns if name not in ("building_id", "address")]
        # A rejected row passes its name on, so the last row of a name is the building's.
        self._by_name: dict[str, Record] = {}
        self._by_address: dict[str, list[Record]] = defaultdict(list)
        for name, record in sorted(rows, key=lambda named: named[1].row):
            self._by_name[name] = record
            self._by_address[record.values.get("address", "")].append(record)
        self._names = {record.row: name for name, record in self._by_name.items()}

    def name_of(self, row: int) -> str | None:
        """Return the row's building ID, or None if a later row has taken that name."""
        return self._names.get(row)

    def identity_of(self, name: str) -> RowIdentity | None:
        """Describe a building's row so that it can be found again. None if it has its own ID."""
        record = self._by_name.get(name)
        if record is None or "building_id" in record.values:
            return None
        address = record.values.get("address", "")
        cells = {"address": address}
        cells |= {column: _text(record.values.get(column)) for column in self._columns}
        equal = [other.row for other in self._rows_holding(address, cells)]
        return RowIdentity(
            cells=cells,
            had_own_address=bool(address) and len(self._by_address[address]) == 1,
            equal_rows=len(equal),
            place_among_equal=equal.index(record.row) + 1,
        )

    def place(self, edit_names: Iterable[str], identities: Mapping[str, RowIdentity]) -> Placement:
        """Find the row of each edit, and hold back those whose row cannot be told."""
        placement = Placement()
        taken: dict[int, str] = {}
        for name in edit_names:
            try:
                identity = identities.get(name)
                row = self._row_by_identity(name, identity) if identity else self._row_by_name(name)
            except _UnplacedError as error:
                placement.held_back[name] = error.reason
                continue
            if row in taken:
                placement.held_back[name] = Message(
                    'the edit of "{name}" is NOT applied: the edit of "{other}" is for the same '
                    "row. Keep one of them",
                    name=name,
                    other=taken[row],
                )
            elif row is not None:
                placement.rows[name], taken[row] = row, name
        return placement

    def _is_own_id(self, name: str) -> bool:
        return name in self._by_name and "building_id" in self._by_name[name].values

    def _row_by_name(self, name: str) -> int | None:
        if self._is_own_id(name):
            return None
        address = address_of_edit(name, None)
        records = self._by_address.get(address, [])
        rows = [record.row for record in records if "building_id" not in record.values]
        if len(rows) <= 1:
            return next((row for row in rows if name in (address, f"row-{row}")), None)
        if address:
            doubt = Message(
                "rows {first} and {second} have this address", first=rows[0], second=rows[1]
            )
        else:
            doubt = Message("rows without an ID or an address may have moved since it was made")
        raise _UnplacedError(
            Message(
                'the edit of "{name}" is NOT applied: {doubt}, and the edit does not say which '
                "building it is for. Enter it again on the page, or add cells that tell its row "
                'to the edits file, such as floors = 5 under [rows."{name}".cells]',
                name=name,
                doubt=doubt,
            )
        )

    def _row_by_identity(self, name: str, identity: RowIdentity) -> int | None:
        address = address_of_edit(name, identity)
        at_address = self._by_address.get(address, [])
        if identity.had_own_address and len(at_address) == 1:
            return at_address[0].row
        equal = self._rows_holding(address, identity.cells)
        if len(equal) == identity.equal_rows >= identity.place_among_equal:
            return equal[identity.place_among_equal - 1].row
        if self._is_own_id(name):
            return None
        raise _UnplacedError(
            Message(
                'the edit of "{name}" is NOT applied: the row that it was made for has changed or '
                "gone, or cannot be told from another. Enter it again on the page, or correct "
                '[rows."{name}"] in the edits file',
                name=name,
            )
        )

    def _rows_holding(self, address: str, cells: Mapping[str, str]) -> list[Record]:
        """Columns that are no longer read do not count."""
        wanted = {column: _text(cells[column]) for column in self._columns if column in cells}
        return [
            record
            for record in self._by_address.get(address, [])
            if all(_text(record.values.get(column)) == text for column, text in wanted.items())
        ]


class _UnplacedError(Exception):
    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def _text(value: Any) -> str:
    """Write a value so that a number is the same however it was typed.

    >>> _text(3500.0), _text("3500,0"), _text(5), _text("brick"), _text(None)
    ('3500', '3500', '5', 'brick', '')
    """
    text = "" if value is None else str(value)
    try:
        return as_text(float(text.replace(",", ".")))
    except ValueError:
        return text
