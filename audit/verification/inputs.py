"""The files of one verification, opened and joined."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from audit.climate.options import fallback_climate
from audit.config.edits_file import Edits, read_edits
from audit.config.settings_file import Config, load_settings
from audit.errors import InputError, OptionError, in_file
from audit.reading.buildings.references import unmatched_ids
from audit.reading.formats.opening import Source
from audit.reading.meters import Meters, read_meters
from audit.reading.meters.works import WorksFile, read_works
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.understanding import Understanding
from audit.sources import NamesFiles, Request, Sources, city_of
from audit.verification.model import site_conditions_of, usual_site_conditions, with_predictions
from reports.messages import Message, joined
from rules.local import Local
from rules.metering.group import ComparisonGroups
from rules.metering.log import MeterLog
from rules.settings import Settings
from rules.verification.site import Intervention


@dataclass(frozen=True)
class MeterRequest(NamesFiles):
    """What the user asked to be read."""

    meters: Source
    works: "Source | None" = None
    buildings: "Source | None" = None
    temperatures: "Source | None" = None
    meter_unit: str | None = None
    city: str | None = None
    weather: Path | None = None
    config: Config = None
    encoding: str | None = None
    local: Path | Local | None = None
    prices: str | None = None
    edits: Path | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.local and self.buildings is None:
            raise OptionError(
                Message("--local corrects the model of the buildings, so it needs --buildings")
            )


def meter_read_options(request: MeterRequest, settings: Settings) -> ReadOptions:
    """Return the options for reading the request's meters without an inventory."""
    return ReadOptions(
        climate=fallback_climate(request.city, request.weather),
        encoding=request.encoding,
        meter_unit=request.meter_unit,
        temperatures=request.temperatures,
        columns=settings.columns,
    )


class MeterSources:
    """Raises InputError if any of the files cannot be used."""

    def __init__(self, request: MeterRequest) -> None:
        edits = read_edits(request.edits) if request.edits else Edits()
        request = replace(request, **edits.options_under(request))
        given = {name: value for name, value in vars(request).items() if name != "works"}
        self._stock = stock = None if request.buildings is None else Sources(Request(**given))
        self.settings = (
            stock.settings if stock else edits.over(load_settings(request.config, request.prices))
        )
        options = meter_read_options(request, self.settings)
        self._meters = (stock and stock.meters) or read_meters(request.meters, options)
        if not self._meters.by_building:
            raise InputError(_nothing_read(self._meters))
        climate_notes = options.climate.notes if options.climate else ()
        self.notes = stock.notes if stock else [*_notes(self._meters.understanding), *climate_notes]
        works = None if request.works is None else self._read_works(request.works, options)
        self.works: list[Intervention] = works.rows if works else []
        self.works_file = works.understanding.file if works else ""
        self.problems = [*self._meters.problems, *(works.problems if works else ())]
        self.logs, self._climate = self._meters.by_building, options.climate
        usual = usual_site_conditions(options.climate, self.settings)
        self.sites = dict.fromkeys(self._meters.by_building, usual)

    def _read_works(self, source: Source, options: ReadOptions) -> WorksFile:
        # [columns] is about the meters here, whose `start` is another thing.
        own = {n: v for n, v in options.columns.items() if n not in ("start", "end")}
        is_unnamed = self._meters.assumed_id is not None
        works = read_works(
            source, replace(options, columns=own), self._meters.by_building, is_unnamed
        )
        named = {row.building_id for row in works.rows}
        if is_unnamed and len(named) == 1 and all(named):
            self._meters = self._meters.given_to(*named)
        self.notes += _notes(works.understanding)
        return works

    def log_of(self, building_id: str) -> MeterLog:
        """A building's readings, with its comparison group if it needs one."""
        log = self.logs[building_id]
        return log if log.has_weather else self._groups.compared(log)

    @cached_property
    def _groups(self) -> ComparisonGroups:
        touched = {works.building_id for works in self.works}
        if self._stock and len(self.logs) > 1:
            return self._stock.comparison_groups(touched)
        return ComparisonGroups(
            self.logs, {}, city_of(self._climate) if self._climate else "", touched
        )

    def consult_model(self) -> None:
        """With an inventory: read each building's site conditions, and predict the savings."""
        if self._stock is None:
            return
        periods, cases, rejected = self._meters.by_building, {}, set()
        for item in self._stock:
            if isinstance(item, Problem):
                # A city's register holds many rows that have nothing to do with these meters.
                if item.is_about_file:
                    self.problems.append(item)
                elif item.building_id in periods:
                    rejected.add(item.building_id)
                    self.problems.append(item)
            elif item.building.building_id in periods:
                # Without its readings, which would hold the whole file in memory.
                cases[item.building.building_id] = replace(item, meters=None)
                self.problems += item.building.warnings
        for edits in (found for found in self._stock.companions if found is not self._stock.meters):
            self.problems += [problem for problem in edits.problems if problem.is_about_file]
        unlisted = (name for name in periods if name not in rejected)
        self.problems += unmatched_ids(self._meters.understanding.file, unlisted, cases)
        self.sites.update(site_conditions_of(list(cases.values()), self.settings))
        self.works, failed = with_predictions(self.works, cases, periods, self.settings)
        for works, why in failed:
            self.note_on(
                works,
                "measures",
                Message("no saving is predicted: {reason}", reason=why),
                "no_prediction",
            )

    def note_on(self, works: Intervention, column: str, reason: str, cause: str) -> None:
        value = ";".join(works.measures) if column == "measures" else ""
        self.problems.append(
            Problem(self.works_file, works.row, works.building_id, column, value, reason, cause)
        )


def _notes(understanding: Understanding) -> list[str]:
    return [in_file(understanding.file, note) for note in understanding.notes]


def _nothing_read(meters: Meters) -> str:
    """Why a file gives no reading: what concerns the whole of it, and its first faulty row."""
    faults = [problem for problem in meters.problems if problem.is_fault]
    reasons = [problem.reason for problem in faults if not problem.row][:3]
    for problem in [problem for problem in faults if problem.row][:1]:
        place = joined([Message("row {row}", row=problem.row), problem.column], ", ")
        reasons.append(joined([place, problem.reason], ": "))
    lead = joined([meters.understanding.file, Message("no reading can be used")], ": ")
    return joined([lead, *(reasons or meters.understanding.notes)], "; ")
