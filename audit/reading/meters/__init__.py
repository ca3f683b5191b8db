"""The meters file, whatever its step: rows → a series for each meter → spans → periods."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from audit.reading.cells.words import BadCellError
from audit.reading.formats.opening import Source
from audit.reading.meters.dating import choose_datings
from audit.reading.meters.days import FINE_DAYS, archive_spans, counter_spans
from audit.reading.meters.periods import period_spans
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.rows import Rows, lacks
from audit.reading.meters.series import AT, END, MeterSeries, forget_tables
from audit.reading.meters.services import Service
from audit.reading.meters.spans import Spans
from audit.reading.meters.stored import StoredLogs
from audit.reading.meters.summing import sum_meters
from audit.reading.meters.temperatures import Temperatures
from audit.reading.meters.title import address_in
from audit.reading.meters.totals import find_totals
from audit.reading.meters.units import option_factor
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.tables.columns import catalogue
from audit.reading.tables.table import Table
from audit.reading.understanding import Understanding
from physics.arrays import Array
from rules.metering.log import day_of

_MOST_KWH = 2e8


@dataclass(frozen=True)
class Meters:
    by_building: StoredLogs
    problems: list[Problem]
    understanding: Understanding = field(default_factory=Understanding)
    # For a file with no column of IDs: the address in its title, or else its own name.
    assumed_id: str | None = None

    def given_to(self, building_id: str) -> "Meters":
        """The readings of a file with no IDs, as those of this building."""
        return Meters(
            self.by_building.renamed(building_id),
            [replace(problem, building_id=building_id) for problem in self.problems],
            self.understanding,
        )


def read_meters(source: Source, options: ReadOptions) -> Meters:
    """Raises InputError if any reading lacks a known unit. Other faults cost a period at most."""
    unit = option_factor(options.meter_unit)
    table = Table(source, "meters", options, lacks)
    weather = None if options.temperatures is None else Temperatures(options.temperatures, options)
    remarks, owner = Remarks(table), None
    if "building_id" not in table.headings:
        owner = address_in(table.header.title) or Path(table.name).stem
        remarks.note("No column names a building, so all the rows are taken for one building's")
    rows = Rows(table, unit, owner, remarks)
    by_building = StoredLogs()
    try:
        for name, meters in _meters_by_building(rows, remarks):
            if spans := _plausible(
                name, sum_meters(name, meters, remarks), rows.heat_column, remarks
            ):
                by_building.add(name, spans.first, _figures(spans, weather))
    finally:
        forget_tables()
    if weather:
        _note_uncovered(by_building, weather, remarks)
    return Meters(
        by_building,
        remarks.problems + (weather.problems if weather else []),
        replace(table.understanding, notes=(*table.understanding.notes, *remarks.notes)),
        owner,
    )


def _meters_by_building(
    rows: Rows, remarks: Remarks
) -> Iterator[tuple[str, list[tuple[str, Service, Spans]]]]:
    """Lets go of each building's rows as it is done with them."""
    all_series = rows.gather()
    totals = find_totals(all_series, rows.says_total, remarks)
    in_periods = [
        series
        for series, is_total in zip(all_series, totals, strict=True)
        if not is_total and not _is_fine(series)
    ]
    datings = dict(
        zip(
            map(id, in_periods), choose_datings(in_periods, rows.time_columns, remarks), strict=True
        )
    )
    waiting: dict[str, list[tuple[MeterSeries, bool]]] = defaultdict(list)
    for series, is_total in zip(all_series, totals, strict=True):
        waiting[series.building_id].append((series, is_total))
    del all_series, in_periods
    for name in list(waiting):
        meters = []
        for series, is_total in waiting.pop(name):
            if dating := datings.get(id(series)):
                spans = period_spans(series, dating, rows.heat_column, remarks)
            else:
                spans = (counter_spans if is_total else archive_spans)(
                    series, rows.heat_column, remarks
                )
            label = f"meter {series.meter_id}" if series.meter_id else "the heating's meter"
            meters.append((label, series.service, spans))
        yield name, meters


def _is_fine(series: MeterSeries) -> bool:
    if not series.step_days < FINE_DAYS:
        return False
    return not np.any(series.table[:, END] - series.table[:, AT] >= FINE_DAYS)


def _plausible(building_id: str, spans: Spans, column: str, remarks: Remarks) -> Spans:
    most_days = catalogue("meters").columns["days"].range[1]
    too_long, too_large = spans.days > most_days, spans.heat_kwh > _MOST_KWH
    if not (too_long | too_large).any():
        return spans
    for span in spans.take(too_long).one_by_one():
        fault = BadCellError(f"implausible: over {most_days:g} days", "out_of_range")
        remarks.row(span.row, building_id, "days", fault, f"{span.days:g}")
    for span in spans.take(too_large & ~too_long).one_by_one():
        fault = BadCellError(f"implausible: over {_MOST_KWH:,.0f} kWh", "out_of_range")
        remarks.row(span.row, building_id, column, fault, f"{span.heat_kwh:g} kWh")
    return spans.take(~(too_long | too_large))


def _figures(spans: Spans, weather: Temperatures | None) -> dict[str, Array]:
    """The fields of a `MeterLog` that the file has."""
    unknown = np.full(len(spans), np.nan)
    figures = spans.values | {"days": spans.days, "heat_kwh": spans.heat_kwh}
    if weather:
        own_c = figures.get("t_outdoor_c", unknown)
        in_file_c = weather.mean_c(spans.first, spans.stop)
        figures["t_outdoor_c"] = np.where(np.isnan(own_c), in_file_c, own_c)
    flags = figures.pop("includes_hot_water", unknown)
    if (has_own_meter := np.isfinite(figures.get("hot_water_kwh", unknown))).any():
        # Where a meter of its own adds hot water to some periods, the silent ones go without.
        flags = np.where(has_own_meter, 1.0, np.nan_to_num(flags))
    figures["with_hot_water"] = flags
    return {name: values for name, values in figures.items() if not np.isnan(values).all()}


def _note_uncovered(by_building: StoredLogs, weather: Temperatures, remarks: Remarks) -> None:
    count, ends = 0, []
    for one in by_building.values():
        starts = one.start[np.isnan(one.t_outdoor_c)]
        count += len(starts)
        ends += [*starts[:1], *starts[-1:]]
    if count:
        remarks.note(
            f"The temperatures in {weather.name} ({weather.extent}) do not cover {count:,} "
            f"of {sum(by_building.lengths.values()):,} periods, which start from "
            f"{day_of(min(ends))} to {day_of(max(ends))}"
        )
