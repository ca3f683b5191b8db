"""A run's input files, opened and joined into one case for each building."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from audit.climate.options import fallback_climate
from audit.climate.site import Climate
from audit.config.edits_file import Edits, read_edits
from audit.config.local_file import model_digest, read_local
from audit.config.price_lists import illustrative_list_note
from audit.config.settings_file import Config, load_settings, unused_country_notes
from audit.errors import OptionError, in_file
from audit.pipeline import Case
from audit.reading.buildings.edited import Amendments, EditedInventory
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.buildings.references import ambiguous_ids, unmatched_ids
from audit.reading.buildings.risers import Surveys, read_risers
from audit.reading.formats.opening import Source
from audit.reading.meters import Meters, read_meters
from audit.reading.problems import Problem
from audit.reading.understanding import Understanding
from reports.messages import Message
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
_STALE_LOCAL = Message(
    "The --local file was learnt with other defaults or assumptions than these, so its effects "
    "may no longer fit. Run `heataudit learn` again."
)
_FORMER_LOCAL = Message(
    "The --local file is not used: it corrects the defaults of an earlier version, which have been "
    "corrected since. It has to be learnt again, by `heataudit learn` or by a run with --meters."
)


class NamesFiles:
    """The base of a job's frozen dataclass of options. It makes paths of the files' names."""

    city: str | None
    weather: Path | None

    def __post_init__(self) -> None:
        if self.city and self.weather:
            raise OptionError(Message("give --city or --weather, not both"))
        for name in _FILES & vars(self).keys():
            if isinstance(value := getattr(self, name), str | os.PathLike):
                object.__setattr__(self, name, Path(value))

    @property
    def paths(self) -> list[Path]:
        """The input files, which a job must not write over."""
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
    """The open input files of a run. Raises InputError if any of them cannot be used."""

    def __init__(self, request: Request) -> None:
        edits = _edits_of(request)
        if edits:
            request = replace(request, **edits.options_under(request))
        self.request, self.edits = request, edits
        # Warnings about the whole run, and not about any file or row.
        self.level_warnings: list[Problem] = []
        self.settings = load_settings(request.config, request.prices)
        if edits:
            self.settings = edits.over(self.settings)
        self._settings_notes = unused_country_notes(self.settings)
        self._tell_of_prices()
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
        self.inventory = (
            EditedInventory(_table_of(request), options, _amendments(edits, request))
            if edits
            else Inventory(request.buildings, options)
        )
        self.risers = None if request.risers is None else read_risers(request.risers, options)
        self.meters = (
            None if request.meters is None else read_meters(request.meters, options, self.inventory)
        )
        self._ids: set[str] = set()
        self._rejected_rows: dict[str, int] = {}
        # The address of each building that is not the first to have it, by its ID.
        self._twins: dict[str, str] = {}
        self._set_aside: dict[str, list[Problem]] = {}
        for companion in self.companions:
            for problem in companion.problems:
                if problem.is_fault:
                    self._set_aside.setdefault(problem.building_id, []).append(problem)

    def _tell_of_prices(self) -> None:
        """Note if the settings put the illustrative list in force. Warn if it sets the tariff."""
        own_prices = self.settings.prices_without_list
        if "money.heat_price" in own_prices:
            self._settings_notes.append(illustrative_list_note(own_prices))
        elif own_prices:
            self.warn("illustrative_list", illustrative_list_note(own_prices))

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
        """Add a warning about the whole run."""
        self.level_warnings.append(Problem("", 0, "", "", "", reason, cause))

    @property
    def companions(self) -> list[Companion]:
        """The files that add to the inventory's buildings: risers, meters and edits."""
        companions: list[Companion] = [file for file in (self.risers, self.meters) if file]
        if isinstance(self.inventory, EditedInventory):
            amendments = self.inventory.amendments
            if amendments.by_building or amendments.problems:
                companions.append(amendments)
        return companions

    @property
    def run_notes(self) -> list[str]:
        """What the user should know about the settings and the corrections of the whole run."""
        return [*(warning.reason for warning in self.level_warnings), *self._settings_notes]

    @property
    def notes(self) -> list[str]:
        """What the readers chose for themselves, such as the area column or a sheet."""
        return [
            *self.run_notes,
            *self.inventory.notes,
            *(
                in_file(companion.understanding.file, note)
                for companion in self.companions
                for note in companion.understanding.notes
            ),
        ]

    def __iter__(self) -> Iterator[Case | Problem]:
        """Yield a case or a rejection for every row of the inventory, in its order.

        The problems of the inventory as a whole come last.
        """
        has_companions = bool(self.companions)
        for item in self.inventory:
            if has_companions:
                self._remember_id(item)
            yield self.case_of(item) if isinstance(item, Building) else item

    def _remember_id(self, item: Building | Problem) -> None:
        if isinstance(item, Building):
            self._ids.add(item.building_id)
            if any(warning.cause == "duplicate_address" for warning in item.warnings):
                self._twins[item.building_id] = item.values.address
        elif item.is_fault and not item.is_about_file:
            self._rejected_rows.setdefault(item.building_id, item.row)

    def problems_of(self, companion: Companion) -> list[Problem]:
        """Return a file's problems. They are complete only after a pass over the inventory."""
        file, ids = companion.understanding.file, companion.by_building.keys()
        if isinstance(companion, Amendments):
            to_match, ambiguous = [name for name in ids if name not in companion.rows], []
        else:
            to_match, ambiguous = list(ids), ambiguous_ids(file, ids, self._twins)
        unmatched = unmatched_ids(file, to_match, self._ids, self._rejected_rows)
        return [*companion.problems, *unmatched, *ambiguous]

    def faults(self) -> list[Problem]:
        """Return the problems of the risers, meters and edits that fail `strict`."""
        problems = chain.from_iterable(map(self.problems_of, self.companions))
        return [problem for problem in problems if problem.is_fault]

    def case_of(self, building: Building) -> Case | Problem:
        """Join a building with its risers and its meter. A riser above the roof rejects it."""
        risers = self.risers.by_building.get(building.building_id, ()) if self.risers else ()
        meters = self._log_of(building.building_id)
        floors = building.values.floors
        if too_high := next((row for row in risers if row.floor > floors), None):
            reason = Message(
                "surveyed riser {riser} reaches floor {floor}",
                riser=too_high.riser_id,
                floor=too_high.floor,
            )
            return self._problem(building, str(floors), reason, "riser_above_roof")
        served = [row.floor for row in risers]
        if served and (min(served) > 1 or max(served) < floors):
            reason = Message(
                "the surveyed risers serve floors {lowest} to {highest} of {floors}, and stand for "
                "the whole building",
                lowest=min(served),
                highest=max(served),
                floors=floors,
            )
            partial = self._problem(building, "", reason, "partial_survey")
            building = replace(building, warnings=(*building.warnings, partial))
        return Case(building, risers, meters, tuple(self._set_aside.get(building.building_id, ())))

    def _log_of(self, building_id: str) -> MeterLog | None:
        log = self.meters.by_building.get(building_id) if self.meters else None
        if log and log.counts_hot_water_alone:
            return None
        return self._groups.compared(log) if log and not log.has_weather else log

    @cached_property
    def _groups(self) -> ComparisonGroups:
        return self.comparison_groups()

    def comparison_groups(self, touched: Collection[str] = ()) -> ComparisonGroups:
        """Group the metered buildings by climate. This takes a pass over the inventory."""
        assert self.meters
        logs, climates = self.meters.by_building, {}
        if len(logs) >= LEAST_PEERS:
            for item in self.inventory:
                if isinstance(item, Building) and item.building_id in logs:
                    climates[item.building_id] = city_of(item.climate)
        fallback = city_of(self._fallback_climate) if self._fallback_climate else None
        return ComparisonGroups(logs, climates, fallback, touched)

    def _problem(self, building: Building, value: str, reason: str, cause: str) -> Problem:
        file = self.inventory.understanding.file
        return Problem(file, building.row, building.building_id, "floors", value, reason, cause)


def city_of(climate: Climate) -> str:
    """Return the name under which the buildings of this climate are learnt and compared."""
    return city_name(
        climate.name, climate.t_design_c, climate.heating_days, climate.t_season_mean_c
    )


def _table_of(request: Request) -> "Source | None":
    """Return the inventory, or None if an edits file with added buildings stands in its place."""
    source = request.buildings
    return None if isinstance(source, Path) and source.suffix == ".toml" else source


def _given_edits(request: Request) -> Path | Edits | None:
    if request.edits is None and isinstance(request.buildings, Path) and _table_of(request) is None:
        return request.buildings
    return request.edits


def _edits_of(request: Request) -> Edits | None:
    given = _given_edits(request)
    return read_edits(given) if isinstance(given, Path) else given


def _amendments(edits: Edits, request: Request) -> Amendments:
    given = _given_edits(request)
    understanding = Understanding(given.name if isinstance(given, Path) else "edits.toml", "TOML")
    cells = edits.cells_by_name()
    return Amendments(understanding, cells, list(edits.added), edits.ignored, edits.rows)
