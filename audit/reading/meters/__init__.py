"""Meter files, whatever their step: tables → a series for each meter → spans → periods."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from audit.errors import InputError
from audit.reading.buildings.building import Building
from audit.reading.cells.words import BadCellError
from audit.reading.formats.opening import Source, source_name
from audit.reading.meters.merging import MeterPart, merge_parts
from audit.reading.meters.owners import owners_of
from audit.reading.meters.pieces import Piece, find_pieces, leave_out
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import forget_tables
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.size import check_sizes, winter_load_kw
from audit.reading.meters.spans import Spans
from audit.reading.meters.stored import StoredLogs
from audit.reading.meters.summing import sum_meters
from audit.reading.meters.table_reading import TableReading
from audit.reading.meters.temperatures import Temperatures
from audit.reading.meters.units import option_factor
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.tables.columns import catalogue
from audit.reading.understanding import Check, Understanding
from physics.arrays import Array
from reports.messages import Message
from rules.metering.log import day_of

_MOST_KWH = 2e8
_SUMMARY = re.compile(r"\b(свод|зведен|итог|підсум|всего|summary|totals?\b)", re.IGNORECASE)


@dataclass(frozen=True)
class Meters:
    by_building: StoredLogs
    problems: list[Problem]
    understanding: Understanding = field(default_factory=Understanding)
    # The name that a lone building was given, where no column has its ID.
    assumed_id: str | None = None

    def given_to(self, building_id: str) -> "Meters":
        """The readings of a file with no IDs, as those of this building."""
        return Meters(
            self.by_building.renamed(building_id),
            [replace(problem, building_id=building_id) for problem in self.problems],
            self.understanding,
        )


def read_meters(
    source: Source, options: ReadOptions, inventory: Iterable[Building | Problem] = ()
) -> Meters:
    """Read a file of meters, or a folder of them.

    `inventory` tells whose the tables without IDs are, and the buildings' sizes. It is gone through
    once for each.

    Raises InputError if no table can be used, as where a reading lacks a known unit. Any other
    fault costs a period, or one table among several.
    """
    unit = option_factor(options.meter_unit)
    weather = None if options.temperatures is None else Temperatures(options.temperatures, options)
    if weather:
        options = replace(options, found_elsewhere=weather.columns)
    remarks = Remarks(source_name(source))
    pieces = _without_summaries(find_pieces(source, options, remarks), remarks)
    owners = owners_of(pieces, inventory, remarks)
    by_building, loads_kw = StoredLogs(), {}
    try:
        tables = _read_tables(pieces, owners, unit, remarks)
        for name, parts in _meters_by_building(tables):
            spans = _plausible(name, sum_meters(name, merge_parts(name, parts)), parts[0].remarks)
            if spans:
                by_building.add(name, spans.first, _figures(spans, weather))
                if inventory and (load_kw := winter_load_kw(spans)):
                    loads_kw[name] = load_kw
    finally:
        forget_tables()
    if weather:
        _note_uncovered(by_building, weather, remarks)
    checks = check_sizes(loads_kw, inventory, remarks)
    is_folder = isinstance(source, Path) and source.is_dir()
    understanding = _understanding(tables, remarks, checks, is_folder)
    problems = [*remarks.problems, *(found for table in tables for found in table.remarks.problems)]
    assumed_id = owners[0] if len(set(owners)) == 1 and not inventory else None
    return Meters(
        by_building, problems + (weather.problems if weather else []), understanding, assumed_id
    )


def _without_summaries(pieces: list[Piece], remarks: Remarks) -> list[Piece]:
    """Leaves out sheets that only sum up the others: they would pass for another building."""
    files_with_ids = {piece.stem for piece in pieces if piece.has_ids}
    kept = []
    for piece in pieces:
        if piece.sheet and (
            (piece.stem in files_with_ids and not piece.has_ids) or _SUMMARY.search(piece.sheet)
        ):
            remarks.note(
                Message('Sheet "{name}" is taken for a summary, and is not read', name=piece.sheet)
            )
        else:
            kept.append(piece)
    return kept or pieces[:1]


def _read_tables(
    pieces: list[Piece], owners: list[str | None], unit: float | None, remarks: Remarks
) -> list[TableReading]:
    tables, errors, shelf = [], [], Shelf()
    for piece, owner in zip(pieces, owners, strict=True):
        try:
            tables.append(TableReading(piece, owner, unit, shelf, among_others=len(pieces) > 1))
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    for failure in errors:
        leave_out(failure, remarks)
    return tables


def _meters_by_building(tables: list[TableReading]) -> Iterator[tuple[str, list[MeterPart]]]:
    """One building at a time, so that a city's readings need not fit into memory."""
    tables_of = defaultdict(list)
    for table in tables:
        for name in table.buildings:
            tables_of[name].append(table)
    for name, own_tables in tables_of.items():
        yield name, [part for table in own_tables for part in table.take_meters(name)]


def _understanding(
    tables: list[TableReading], remarks: Remarks, checks: tuple[Check, ...], is_folder: bool
) -> Understanding:
    parts = [table.finish() for table in tables]
    if len(parts) == 1 and not is_folder:
        (only,) = parts
        notes = (*only.notes, *remarks.notes)
        return replace(only, file=remarks.file, notes=notes, checks=(*only.checks, *checks))
    # Many printouts give the same note, which is then told once.
    for table in tables:
        remarks.add_notes_of(table.remarks)
    of_layouts = (note for table in tables for note in table.layout_notes)
    notes = tuple(dict.fromkeys([*of_layouts, *remarks.notes]))
    return Understanding(
        remarks.file,
        Message("a folder") if is_folder else Message("several tables"),
        notes=notes,
        outcome=Message("Tables read: {count:,}.", count=len(parts)),
        checks=checks,
        parts=tuple(parts),
    )


def _plausible(building_id: str, spans: Spans, remarks: Remarks) -> Spans:
    """The spans without those that are impossibly long or large, which are named."""
    most_days = catalogue("meters").columns["days"].range[1]
    too_long, too_large = spans.days > most_days, spans.heat_kwh > _MOST_KWH
    if not (too_long | too_large).any():
        return spans
    for span in spans.take(too_long).one_by_one():
        fault = BadCellError(
            Message("implausible: over {limit:g} days", limit=most_days), "out_of_range"
        )
        remarks.row(span.row, building_id, "days", fault, f"{span.days:g}")
    for span in spans.take(too_large & ~too_long).one_by_one():
        fault = BadCellError(
            Message("implausible: over {limit:,.0f} kWh", limit=_MOST_KWH), "out_of_range"
        )
        remarks.row(span.row, building_id, "heat", fault, f"{span.heat_kwh:g} kWh")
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
    for log in by_building.values():
        starts = log.start[np.isnan(log.t_outdoor_c)]
        count += len(starts)
        ends += [*starts[:1], *starts[-1:]]
    if count:
        remarks.note(
            Message(
                "The temperatures in {file} ({extent}) do not cover {count:,} of {total:,} "
                "periods, which start from {first} to {last}",
                file=weather.name,
                extent=weather.extent,
                count=count,
                total=sum(by_building.lengths.values()),
                first=day_of(min(ends)),
                last=day_of(max(ends)),
            )
        )
