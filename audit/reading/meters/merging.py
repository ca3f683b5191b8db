"""One meter's readings from several tables, such as a printout for each month."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from audit.reading.cells.services import Service
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.spans import Spans
from audit.reading.problems import LEFT_OUT
from physics.arrays import Mask
from reports.messages import Message
from rules.metering.log import day_of

_TAPS = ("hot_water", "water")
# A copy of a printout may round its figures otherwise.
_SAME_SHARE = 0.005
# Fewer equal readings of two meters may be chance.
_LEAST_SAME_READINGS = 3


@dataclass(frozen=True)
class MeterPart:
    """What one table holds of one meter. `name` is empty where nothing names the meter."""

    name: str
    service: Service
    spans: Spans
    # Those of its table.
    remarks: Remarks


def merge_parts(building_id: str, parts: Iterable[MeterPart]) -> list[MeterPart]:
    """A part for each meter. Where two tables give the same days, the earlier one is used."""
    meters: list[MeterPart] = []
    tables: list[set[Remarks]] = []
    for part in (part for part in parts if part.spans):
        for at, meter in enumerate(meters):
            if part.remarks not in tables[at] and _is_same_meter(meter, part):
                meters[at] = _merged(building_id, meter, part)
                tables[at].add(part.remarks)
                break
        else:
            meters.append(part)
            tables.append({part.remarks})
    return meters


def _is_same_meter(known: MeterPart, new: MeterPart) -> bool:
    if known.service != new.service and (known.service in _TAPS or new.service in _TAPS):
        return False
    if known.name == new.name or not (known.name and new.name):
        return True
    overlaps, repeats = _compared(known.spans, new.spans)
    return bool(repeats.sum() >= _LEAST_SAME_READINGS and (overlaps == repeats).all())


def _merged(building_id: str, known: MeterPart, new: MeterPart) -> MeterPart:
    overlaps, repeats = _compared(known.spans, new.spans)
    if (differing := new.spans.take(overlaps & ~repeats)).heat_kwh.size:
        text = Message(
            "Readings from {first} to {last} are left out, because an earlier table has other "
            "figures for those days. If these are two meters, give each its serial number or "
            "meter_id",
            first=day_of(differing.first[0]),
            last=day_of(differing.stop[-1] - 1),
        )
        new.remarks.warn(LEFT_OUT, text, building_id)
    if repeats.any():
        new.remarks.note(
            Message("Readings that an earlier table has too are used once"), building_id
        )
    spans = [*known.spans.one_by_one(), *new.spans.take(~overlaps).one_by_one()]
    in_order = Spans.of(sorted(spans, key=lambda span: span.first))
    return replace(known, name=known.name or new.name, spans=in_order)


def _compared(known: Spans, new: Spans) -> tuple[Mask, Mask]:
    """Which new spans share days with known ones, and which of those merely repeat one."""
    at = np.searchsorted(known.stop, new.first, side="right").clip(max=len(known) - 1)
    overlaps = (known.first[at] < new.stop) & (known.stop[at] > new.first)
    is_same_time = (known.first[at] == new.first) & (known.stop[at] == new.stop)
    return overlaps, is_same_time & np.isclose(known.heat_kwh[at], new.heat_kwh, rtol=_SAME_SHARE)
