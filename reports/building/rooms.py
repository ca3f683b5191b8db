"""Choosing the risers and floors to show, so that a large survey still makes a short report."""

from dataclasses import dataclass

from reports.charts.drawing import Drawing
from reports.charts.room_map import Comfort, room_legend, room_map
from reports.language import Language
from reports.names import name_of
from reports.scales import spread_indices
from rules.evidence import BuildingAudit, PackageDetail, RiserFloor, RiserProfile, Season

MOST_LISTED_RISERS = 8
MOST_MAPPED_FLOORS = 14
_LONGEST_RISER_NAME = 12


@dataclass(frozen=True)
class RiserRange:
    """A riser, with its coldest and its warmest room in any weather."""

    riser: RiserProfile
    t_room_min_c: float
    t_room_max_c: float


@dataclass(frozen=True)
class RoomMaps:
    """The maps of room temperatures, and whether they leave out any floor or riser."""

    today: Drawing
    after: Drawing | None
    legend: list[tuple[Drawing, str]]
    omits_floors: bool
    omits_risers: bool


def coldest_first(season: Season) -> list[RiserProfile]:
    """Return the risers, sorted by their coldest room."""
    return sorted(season.risers, key=_coldest_c)


def listed_risers(season: Season) -> list[RiserRange]:
    """Return the risers to list. Of many, these are the ones with the coldest and warmest rooms."""
    risers, half = coldest_first(season), MOST_LISTED_RISERS // 2
    if len(risers) > MOST_LISTED_RISERS:
        risers = risers[:half] + sorted(risers[half:], key=_warmest_c)[-half:]
    return [RiserRange(riser, _coldest_c(riser), _warmest_c(riser)) for riser in risers]


def room_maps(audit: BuildingAudit, shown: PackageDetail | None, language: Language) -> RoomMaps:
    """Draw the riser with the coldest room and the warmest of the others, today and after."""
    coldest, *others = coldest_first(audit.today)
    risers = [coldest, max(others, key=_warmest_c)] if others else [coldest]
    rooms = [floor for riser in risers for floor in riser.floors]
    floors, comfort = _mapped_floors(rooms), _comfort(audit)

    def draw(season: Season) -> Drawing:
        by_id = {riser.riser_id: riser for riser in season.risers}
        panels = [(_caption(riser.riser_id, language), by_id[riser.riser_id]) for riser in risers]
        return room_map(panels, floors, season.t_outdoor_c, comfort, language)

    return RoomMaps(
        today=draw(audit.today),
        after=draw(shown.after) if shown else None,
        legend=room_legend(comfort, language),
        omits_floors=len(floors) < len({room.floor for room in rooms}),
        omits_risers=len(risers) < len(audit.today.risers),
    )


def _mapped_floors(rooms: list[RiserFloor]) -> list[int]:
    """Return the floors to draw: of many, an even spread with the coldest and the warmest."""
    numbers = sorted({room.floor for room in rooms})
    if len(numbers) <= MOST_MAPPED_FLOORS:
        return numbers
    extremes = {
        min(rooms, key=lambda room: min(room.t_room_c)).floor,
        max(rooms, key=lambda room: max(room.t_room_c)).floor,
    }
    spread = spread_indices(len(numbers), MOST_MAPPED_FLOORS - len(extremes))
    return sorted(extremes | {numbers[index] for index in spread})


def _comfort(audit: BuildingAudit) -> Comfort:
    """Return the limits of the map's colours. Where a finding gives a limit, the map uses it."""
    limits = {finding.rule: finding.threshold for finding in audit.findings}
    t_set_c = next(float(entry.value) for entry in audit.inputs if entry.name == "t_indoor_c")
    return Comfort(
        limits.get("underheating", min(audit.settings.limits.t_room_min_c, t_set_c)),
        t_set_c,
        limits.get("overheating", audit.settings.assumptions.t_airing_c),
    )


def _caption(riser_id: str, language: Language) -> str:
    name = name_of("riser", riser_id, language)
    if len(name) > _LONGEST_RISER_NAME:
        # Long names tend to differ at the end.
        name = "…" + name[1 - _LONGEST_RISER_NAME :]
    return language.gettext("Riser: {name}").format(name=name)


def _coldest_c(riser: RiserProfile) -> float:
    return min(min(floor.t_room_c) for floor in riser.floors)


def _warmest_c(riser: RiserProfile) -> float:
    return max(max(floor.t_room_c) for floor in riser.floors)
