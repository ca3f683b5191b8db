"""The service of each row: from its own cells, or else from the caption or the title above it."""

from functools import cached_property
from itertools import islice

from audit.reading.cells.services import Service, service_of
from audit.reading.cells.text import shortened
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.title import service_in
from audit.reading.meters.units import Units
from audit.reading.problems import DOUBTFUL_READING, LEFT_OUT
from audit.reading.tables.table import Record, Table
from reports.messages import Message

_SAMPLE_ROWS = 5000
# Each different text gives a line of its own, so a column of free text must not give thousands.
_MOST_NAMED = 20
_LONGEST_CAPTION_WORDS = 6


class RowServices:
    """`stated` is the service of the whole table, as its title or its name tells it."""

    def __init__(self, table: Table, units: Units, remarks: Remarks, stated: Service) -> None:
        self._table, self._units, self._remarks = table, units, remarks
        self._stated, self._caption = stated, ""
        self._service = stated
        self._has_columns = not table.headings.keys().isdisjoint(("service", "meter_id", "unit"))
        self._named: set[str] = set()
        self.has_skipped = False

    def of(self, record: Record) -> Service:
        if not self._has_columns:
            return self._service
        named = record.values.get("service", "")
        service = service_of(named, record.values.get("meter_id", ""))
        if service == "unknown" and named == self._only_name:
            text = Message(
                'The service "{name}" is not known. The file has no other, so it is taken for heat',
                name=shortened(named, 60),
            )
            self._remarks.warn(DOUBTFUL_READING, text)
            service = "heat"
        if service == "heat" and not named:
            service = self._service
        if service == "hot_water" and self._units.is_in_cubic_metres(record):
            return "water"
        return "unknown" if service != "other" and self._units.volume_unit(record) else service

    def follow_caption(self, caption: str) -> None:
        """A caption such as "ГВС" or "Электроэнергия" holds for the rows below it."""
        if len(caption.split()) > _LONGEST_CAPTION_WORDS:
            return
        service = service_in(caption)
        if service in ("hot_water", "other"):
            self._service, self._caption = service, caption
        elif service == "heating" or service_of(caption) == "heat":
            self._service, self._caption = "heat" if self._stated != "heating" else "heating", ""

    def tell_of_skipped(self, record: Record, service: Service) -> None:
        """Name what a row that is left out counts. It is a warning if that may be heat."""
        self.has_skipped, values = True, record.values
        name = shortened(values.get("service") or self._caption or values.get("meter_id", ""), 60)
        if name not in self._named and len(self._named) >= _MOST_NAMED:
            name = "…"
        self._named.add(name)
        if service == "other" and name:
            text = Message(
                'Rows of "{name}" are not metered heat, or are a part of other rows, '
                "and are skipped",
                name=name,
            )
            self._remarks.note(text)
        elif service == "other":
            text = Message("By its title, its name or its heading, this table is not of heat")
            self._remarks.warn(LEFT_OUT, text)
        elif unit := self._units.volume_unit(record):
            text = Message(
                'Rows in "{unit}" give a volume and no heat, and are left out', unit=unit
            )
            self._remarks.warn(LEFT_OUT, text)
        else:
            text = Message(
                'The service "{name}" is not known, and its rows are left out. If they are of '
                'heat, call it "heating" or "hot water"',
                name=name,
            )
            self._remarks.warn(LEFT_OUT, text)

    @cached_property
    def _only_name(self) -> str | None:
        """The service that all the rows have, if they all have one."""
        records = islice(self._table, _SAMPLE_ROWS)
        names = {record.values.get("service") for record in records if not record.refusal}
        return names.pop() if len(names) == 1 else None
