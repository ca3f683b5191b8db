"""A building's meters as one. A period that lacks one of its heating meters is left out."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from audit.reading.cells.services import Service
from audit.reading.cells.words import BadCellError
from audit.reading.meters.merging import MeterPart
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import SUMS
from audit.reading.meters.spans import Span, Spans, added
from audit.reading.problems import LEFT_OUT
from reports.messages import Message

# Assumed. Meters are read a few days apart, and so need only cover this much of a period.
_ENOUGH = 0.8
_SUMMER = range(5, 10)
_FLAG = "includes_hot_water"


@dataclass
class Meter:
    """A meter, or several that followed one another. Its spans are in order, and apart."""

    name: str
    service: Service
    spans: list[Span]

    def overlapping(self, span: Span) -> Iterator[tuple[Span, int]]:
        """Its spans that share days with this one, and how many."""
        at = bisect_right(self.spans, span.first, key=lambda own: own.stop)
        while at < len(self.spans) and (own := self.spans[at]).first < span.stop:
            yield own, min(own.stop, span.stop) - max(own.first, span.first)
            at += 1

    def is_off(self, span: Span) -> bool:
        """Whether the meter is off for the summer. Suppliers write no rows for heating then."""
        return (
            _month(span) in _SUMMER and not self._runs_in_july and not any(self.overlapping(span))
        )

    @cached_property
    def _runs_in_july(self) -> bool:
        return any(span.heat_kwh and _month(span) == 7 for span in self.spans)

    def within(self, span: Span) -> Span | None:
        """What it counted in the days of another's span, shared out by days where they differ."""
        parts = list(self.overlapping(span))
        length, shared = span.stop - span.first, sum(days for _, days in parts)
        if shared < _ENOUGH * length:
            return None
        scaled = [
            _scaled(own, days / (own.stop - own.first) * length / shared) for own, days in parts
        ]
        return added(span, scaled, sum(part.days for part in scaled))


def sum_meters(building_id: str, meters: Sequence[MeterPart]) -> Spans:
    """All the heat of a building's meters. Faults are told under the table of the first meter."""
    marked = [replace(meter, spans=_marked(meter.spans, meter.service)) for meter in meters]
    if len(marked) == 1 and marked[0].service not in ("hot_water", "water"):
        return marked[0].spans
    listed = [Meter(meter.name, meter.service, meter.spans.one_by_one()) for meter in marked]
    return Spans.of(_summed(building_id, listed, meters[0].remarks) if meters else [])


def _summed(building_id: str, meters: Sequence[Meter], remarks: Remarks) -> list[Span]:
    lines = _successions(meters)
    heating = [line for line in lines if line.service not in ("hot_water", "water")]
    taps = [line for line in lines if line.service == "hot_water"]
    if not heating:
        text = Message("Only hot water is metered, so the heating cannot be judged")
        remarks.warn(LEFT_OUT, text, building_id)
        heating, taps = taps, []
    if not heating:
        return []
    if len(heating + taps) > 1:
        remarks.note(Message("Several meters of a building are summed"), building_id)

    coarsest = max(heating, key=lambda line: _usual_days(line.spans))
    spans = []
    for span in _periods(coarsest, heating + taps):
        parts = [line.within(span) for line in heating]
        tap_parts = [line.within(span) for line in taps]
        silent = [line for line, part in zip(heating, parts, strict=True) if part is None]
        if absent := next((line for line in silent if not line.is_off(span)), None):
            name = (
                Message("meter {name}", name=absent.name)
                if absent.name
                else Message("the heating's meter")
            )
            reason = Message(
                "{meter} has no reading from {day}; none is used",
                meter=name,
                day=date.fromordinal(span.first),
            )
            remarks.row(span.row, building_id, "meter_id", BadCellError(reason, "blank_reading"))
            continue
        counted = [part for part in parts if part]
        if None not in tap_parts:
            # A meter of both has counted the hot water already.
            is_within = any(line.service == "both" for line in heating) and counted
            counted += [replace(p, heat_kwh=0) if is_within else p for p in tap_parts if p]
        if counted:
            spans.append(added(span, counted, _days_of_sum(counted)))
            if taps:
                spans[-1].values.setdefault(_FLAG, 0.0)
    for span in spans:
        drawn = [line.within(span) for line in lines if line.service == "water"]
        if drawn and None not in drawn:
            span.values["hot_water_m3"] = sum(part.heat_kwh for part in drawn if part)
    return spans


def _marked(spans: Spans, service: Service) -> Spans:
    """The spans, with what their service tells of hot water."""
    if service in ("heat", "water"):
        return spans
    stated = spans.values.get(_FLAG, np.full(len(spans), np.nan))
    values = spans.values | {_FLAG: np.nan_to_num(stated, nan=float(service != "heating"))}
    if service == "hot_water":
        # Its pipes are not the heating's.
        for name in ("t_supply_c", "t_return_c", "flow_t"):
            values.pop(name, None)
        values["hot_water_kwh"] = spans.heat_kwh
    return replace(spans, values=values)


def _successions(meters: Sequence[Meter]) -> list[Meter]:
    """Joins each meter to the one that it replaced. They may share the period of the change."""
    lines: list[Meter] = []
    for meter in sorted(meters, key=lambda meter: meter.spans[0].first):
        for line in lines:
            kinds = {line.service, meter.service}
            if len(kinds) > 1 and kinds & {"hot_water", "water"}:
                continue
            shared = [span for span in meter.spans if any(line.overlapping(span))]
            if not shared:
                line.spans = sorted(line.spans + meter.spans, key=lambda span: span.first)
                break
            old, new = line.spans[-1], meter.spans[0]
            goes_on = len(line.spans) > 1 and len(meter.spans) > 1 and new.first >= old.first
            if shared == [new] and goes_on:
                both = replace(old, stop=max(old.stop, new.stop))
                change = added(both, [old, new], min(old.days + new.days, both.stop - both.first))
                line.spans = [*line.spans[:-1], change, *meter.spans[1:]]
                break
        else:
            lines.append(replace(meter))
    return lines


def _periods(coarsest: Meter, lines: Sequence[Meter]) -> list[Span]:
    """The periods of the coarsest meter, and those of the others where it has none."""
    grid = replace(coarsest)
    for line in lines:
        apart = [span for span in line.spans if not any(grid.overlapping(span))]
        grid.spans = sorted(grid.spans + apart, key=lambda span: span.first)
    return grid.spans


def _month(span: Span) -> int:
    return date.fromordinal((span.first + span.stop) // 2).month


def _usual_days(spans: Sequence[Span]) -> int:
    return sorted(span.stop - span.first for span in spans)[len(spans) // 2]


def _days_of_sum(parts: Sequence[Span]) -> float:
    """The length at which the sum's heat per day equals the sum of its parts' heat per day."""
    daily_kwh = sum(part.heat_kwh / part.days for part in parts)
    return round(sum(p.heat_kwh for p in parts) / daily_kwh if daily_kwh else parts[0].days, 4)


def _scaled(span: Span, share: float) -> Span:
    values = {name: value * share if name in SUMS else value for name, value in span.values.items()}
    return Span(span.row, span.first, span.stop, span.days * share, span.heat_kwh * share, values)
