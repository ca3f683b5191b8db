"""A run's input files, opened and joined into one case for each building."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from audit.climate.options import fallback_climate
from audit.climate.site import Climate
from audit.config.edits_file import Edits, read_edits
from audit.config.local_file import model_digest, read_local
from audit.config.settings_file import Config, load_settings
from audit.errors import OptionError
from audit.pipeline import Case
from audit.reading.buildings.edited import Amendments, EditedInventory
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.buildings.references import owner_of, unmatched_ids
from audit.reading.buildings.risers import Surveys, read_risers
from audit.reading.formats.opening import Source
from audit.reading.meters import Meters, read_meters
from audit.reading.problems import Problem
from audit.reading.understanding import Understanding
from rules.local import Local, city_name
from rules.metering.group import LEAST_PEERS, ComparisonGroups
from rules.metering.log import MeterLog

Companion = Surveys | Meters | Amendments

_FILES = {
    "buildings",
    "weather",
    "risers",
    "meters",
    "works",
    "config",
    "temperatures",
    "local",
    "edits",
}
_STALE_LOCAL = (
    "The --local file was learnt with other defaults or assumptions than these, so its effects "
    "may no longer fit. Run `heataudit learn` again."
)
_FORMER_LOCAL = (
    "The --local file is not used: it corrects the defaults of an earlier version, which have been "
    "corrected since. It has to be learnt again, by `heataudit learn` or by a run with --meters."
)


class NamesFiles:
    """A frozen dataclass of a job's options, some of which are files."""

    city: str | None
    weather: Path | None

    def __post_init__(self) -> None:
        if self.city and self.weather:
            raise OptionError("give --city or --weather, not both")
        for name in _FILES & vars(self).keys():
            if isinstance(value := getattr(self, name), str | os.PathLike):
                object.__setattr__(self, name, Path(value))

    @property
    def paths(self) -> list[Path]:
        return [value for value in vars(self).values() if isinstance(value, Path)]


@dataclass(frozen=True)
class Request(NamesFiles):
    """What the user asked to be read."""

    buildings: Source
    city: str | None = None
    weather: Path | None = None
    risers: "Source | None" = None
    meters: "Source | None" = None
    config: Config = None
    encoding: str | None = None
    temperatures: "Source | None" = None
    meter_unit: str | None = None
    local: Path | Local | None = None
    prices: str | None = None
    edits: Path | Edits | None = None
    known_heat: str | None = None
    no_learn: bool = False


class Sources:
    """Raises InputError if any of the files cannot be used."""

    def __init__(self, request: Request) -> None:
        edits = _edits_of(request)
        if edits:
            request = replace(request, **edits.options_under(request))
        self.request, self.edits = request, edits
        # Warnings about the level of the whole run, and not about any row.
        self.level_warnings: list[Problem] = []
        self.settings = load_settings(request.config, request.prices)
        if edits:
            self.settings = edits.over(self.settings)
        if request.local:
            self._take_local(request.local)
        self._fallback_climate = fallback_climate(request.city, request.weather)
        options = ReadOptions(
            climate=self._fallback_climate,
            encoding=request.encoding,
            meter_unit=request.meter_unit,
            temperatures=request.temperatures,
            columns=self.settings.columns,
            emitters=tuple(self.settings.emitters),
            flats_to_heated_area=self.settings.assumptions.flats_to_heated_area,
        )
        self._amendments = edits and _amendments(edits, request)
        self.inventory = (
            EditedInventory(_table_of(request), options, self._amendments)
            if self._amendments
            else Inventory(request.buildings, options)
        )
        self.risers = None if request.risers is None else read_risers(request.risers, options)
        self.meters = None if request.meters is None else read_meters(request.meters, options)
        if self.meters and (name := self.meters.assumed_id):
            file = self.meters.understanding.file
            self.meters = self.meters.given_to(owner_of(file, name, self.inventory))
        self._ids: set[str] = set()
        self._rejected_rows: dict[str, int] = {}
        self._set_aside: dict[str, list[Problem]] = {}
        for problem in (one for found in self.companions for one in found.problems if one.is_fault):
            self._set_aside.setdefault(problem.building_id, []).append(problem)

    def _take_local(self, given: Path | Local) -> None:
        local = read_local(given) if isinstance(given, Path) else given
        if local.format == 1:
            self.warn("stale_local", _FORMER_LOCAL)
            return
        self.settings = self.settings.model_copy(update={"local": local})
        if any(
            city.model_digest != model_digest(self.settings.for_country(city.country))
            for city in local.cities
        ):
            self.warn("stale_local", _STALE_LOCAL)

    def warn(self, cause: str, reason: str) -> None:
        self.level_warnings.append(Problem("", 0, "", "", "", reason, cause))

    @property
    def companions(self) -> list[Companion]:
        edits = self._amendments if self._amendments and self._amendments.by_building else None
        return [found for found in (self.risers, self.meters, edits) if found is not None]

    @property
    def notes(self) -> list[str]:
        """What the readers chose for themselves, such as the area column or a sheet."""
        return [
            *(one.reason for one in self.level_warnings),
            *self.inventory.notes,
            *(
                f"{found.understanding.file}: {note}"
                for found in self.companions
                for note in found.understanding.notes
            ),
        ]

    def __iter__(self) -> Iterator[Case | Problem]:
        """A case or a rejection for every row of the inventory, in its order."""
        for item in self.inventory:
            if self.companions and isinstance(item, Building):
                self._ids.add(item.building_id)
            elif self.companions and isinstance(item, Problem) and item.is_fault:
                self._rejected_rows.setdefault(item.building_id, item.row)
            yield self.case_of(item) if isinstance(item, Building) else item

    def problems_of(self, found: Companion) -> list[Problem]:
        """Whole only once the inventory has been gone through, since IDs are matched with it."""
        file = found.understanding.file
        unmatched = unmatched_ids(file, found.by_building, self._ids, self._rejected_rows)
        return [*found.problems, *unmatched]

    def case_of(self, building: Building) -> Case | Problem:
        risers = self.risers.by_building.get(building.building_id, ()) if self.risers else ()
        meters = self._log_of(building.building_id)
        floors = building.values.floors
        if too_high := next((row for row in risers if row.floor > floors), None):
            reason = f"surveyed riser {too_high.riser_id} reaches floor {too_high.floor}"
            return self._problem(building, str(floors), reason, "riser_above_roof")
        served = [row.floor for row in risers]
        if served and (min(served) > 1 or max(served) < floors):
            reason = (
                f"the surveyed risers serve floors {min(served)} to {max(served)} of {floors}, "
                "and stand for the whole building"
            )
            partial = self._problem(building, "", reason, "partial_survey")
            building = replace(building, warnings=(*building.warnings, partial))
        return Case(building, risers, meters, tuple(self._set_aside.get(building.building_id, ())))

    def _log_of(self, building_id: str) -> MeterLog | None:
        log = self.meters.by_building.get(building_id) if self.meters else None
        return self._groups.compared(log) if log and not log.has_weather else log

    @cached_property
    def _groups(self) -> ComparisonGroups:
        return self.comparison_groups()

    def comparison_groups(self, touched: Collection[str] = ()) -> ComparisonGroups:
        """Of the metered buildings, by their climates. This takes a pass over the inventory."""
        assert self.meters
        logs, climates = self.meters.by_building, {}
        for item in self.inventory if len(logs) >= LEAST_PEERS else ():
            if isinstance(item, Building) and item.building_id in logs:
                climates[item.building_id] = city_of(item.climate)
        fallback = city_of(self._fallback_climate) if self._fallback_climate else None
        return ComparisonGroups(logs, climates, fallback, touched)

    def faults(self) -> list[Problem]:
        """What `strict` refuses beside rejected buildings: every other row that was set aside."""
        found = (one for companion in self.companions for one in self.problems_of(companion))
        return [one for one in found if one.is_fault]

    def _problem(self, building: Building, value: str, reason: str, cause: str) -> Problem:
        file = self.inventory.understanding.file
        return Problem(file, building.row, building.building_id, "floors", value, reason, cause)


def city_of(climate: Climate) -> str:
    return city_name(
        climate.name, climate.t_design_c, climate.heating_days, climate.t_season_mean_c
    )


def _table_of(request: Request) -> "Source | None":
    """Where every building is typed in, the edits file stands in the inventory's place."""
    source = request.buildings
    return None if isinstance(source, Path) and source.suffix == ".toml" else source


def _edits_of(request: Request) -> Edits | None:
    given = request.edits
    if given is None and isinstance(request.buildings, Path) and _table_of(request) is None:
        given = request.buildings
    return read_edits(given) if isinstance(given, Path) else given


def _amendments(edits: Edits, request: Request) -> Amendments:
    file = request.edits.name if isinstance(request.edits, Path) else "edits.toml"
    cells = {name: edits.cells_of(name) for name in (*edits.changed, *edits.added)}
    return Amendments(Understanding(file, "TOML"), cells, list(edits.added), edits.ignored)
