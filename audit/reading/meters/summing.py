"""A building's meters as one. A period that lacks one of its heating meters is left out."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from audit.reading.cells.words import BadCellError
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import MEANS, SUMS
from audit.reading.meters.services import Service
from audit.reading.meters.spans import Span, Spans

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
        """Suppliers write no rows for heating in summer."""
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
        return _added(span, scaled, sum(part.days for part in scaled))


def sum_meters(
    building_id: str, meters: Sequence[tuple[str, Service, Spans]], remarks: Remarks
) -> Spans:
    """`meters` are the name, the service and the spans of each."""
    marked = [(name, service, _marked(spans, service)) for name, service, spans in meters if spans]
    if len(marked) == 1 and marked[0][1] not in ("hot_water", "water"):
        return marked[0][2]
    listed = [Meter(name, service, spans.one_by_one()) for name, service, spans in marked]
    return Spans.of(_summed(building_id, listed, remarks))


def _summed(building_id: str, meters: Sequence[Meter], remarks: Remarks) -> list[Span]:
    lines = _successions(meters)
    heating = [line for line in lines if line.service not in ("hot_water", "water")]
    taps = [line for line in lines if line.service == "hot_water"]
    if not heating:
        for line in lines:
            fault = BadCellError("only hot water is metered; no period is used", "missing")
            remarks.row(line.spans[0].row, building_id, "service", fault)
        return []
    if len(heating + taps) > 1:
        remarks.note("Several meters of a building are summed", building_id)

    coarsest = max(heating, key=lambda line: _usual_days(line.spans))
    spans = []
    for span in _periods(coarsest, heating + taps):
        parts = [line.within(span) for line in heating]
        tap_parts = [line.within(span) for line in taps]
        silent = [line for line, part in zip(heating, parts, strict=True) if part is None]
        if absent := next((line for line in silent if not line.is_off(span)), None):
            reason = (
                f"{absent.name} has no reading from {date.fromordinal(span.first)}; none is used"
            )
            remarks.row(span.row, building_id, "meter_id", BadCellError(reason, "blank_reading"))
            continue
        counted = [part for part in parts if part]
        if None not in tap_parts:
            # A meter of both has counted the hot water already.
            is_within = any(line.service == "both" for line in heating) and counted
            counted += [replace(p, heat_kwh=0) if is_within else p for p in tap_parts if p]
        if counted:
            spans.append(_added(span, counted, _days_of_sum(counted)))
            if taps:
                spans[-1].values.setdefault(_FLAG, 0.0)
    for span in spans:
        drawn = [line.within(span) for line in lines if line.service == "water"]
        if drawn and None not in drawn:
            span.values["hot_water_m3"] = sum(part.heat_kwh for part in drawn if part)
    return spans


def _marked(spans: Spans, service: Service) -> Spans:
    """With what the service tells of hot water."""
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
                change = _added(both, [old, new], min(old.days + new.days, both.stop - both.first))
                line.spans = [*line.spans[:-1], change, *meter.spans[1:]]
                break
        else:
            lines.append(replace(meter))
    return lines


def _periods(coarsest: Meter, lines: Sequence[Meter]) -> list[Span]:
    """Those of the coarsest meter, and the others' where it has none."""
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
    """So that the sum's heat per day is the sum of its parts', though one ran for fewer hours."""
    daily_kwh = sum(part.heat_kwh / part.days for part in parts)
    return round(sum(p.heat_kwh for p in parts) / daily_kwh if daily_kwh else parts[0].days, 4)


def _scaled(span: Span, share: float) -> Span:
    values = {name: one * share if name in SUMS else one for name, one in span.values.items()}
    return Span(span.row, span.first, span.stop, span.days * share, span.heat_kwh * share, values)


def _added(period: Span, parts: Sequence[Span], days: float) -> Span:
    values = {}
    for name in {name for part in parts for name in part.values}:
        known = [part for part in parts if name in part.values]
        if name in MEANS:
            by_heat = name != "t_outdoor_c" and any(part.heat_kwh for part in known)
            weights = [part.heat_kwh if by_heat else part.days for part in known]
            weighted = (w * part.values[name] for w, part in zip(weights, known, strict=True))
            values[name] = sum(weighted) / sum(weights)
        else:
            values[name] = (sum if name in SUMS else max)(part.values[name] for part in known)
    heat_kwh = sum(part.heat_kwh for part in parts)
    return Span(period.row, period.first, period.stop, days, heat_kwh, values)
