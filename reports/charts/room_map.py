"""Room temperatures by floor and outdoor temperature. Every cell bears its figure."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from reports.charts.drawing import (
    AFTER,
    HALF_WIDTH,
    INK,
    TODAY,
    WHITE,
    Drawing,
    Label,
    Shape,
    box,
)
from reports.language import Language
from reports.scales import spread_indices
from rules.evidence import RiserProfile

_FILLS = {
    "cold": AFTER,
    "cool": "#b7d2e4",
    "comfortable": "#f1f3f2",
    "warm": "#f7dcbc",
    "aired": TODAY,
}
_LEFT, _TOP, _ROW, _GAP, _BOTTOM = 16.0, 12.0, 11.5, 7.0, 12.0
_MOST_COLUMNS = 10
_COMFORT_BAND_K = 2


@dataclass(frozen=True)
class Comfort:
    """The room temperatures that part the colours: the minimum, the set point, and overheating."""

    t_min_c: float
    t_set_c: float
    t_airing_c: float

    def band(self, t_room_c: float) -> str:
        """Return the key of a room's colour. Above the minimum, it goes by the printed degrees."""
        whole_c = round(t_room_c)
        if t_room_c < self.t_min_c:
            return "cold"
        if whole_c >= round(self.t_airing_c):
            return "aired"
        if whole_c < round(self.t_set_c):
            return "cool"
        return "comfortable" if whole_c <= round(self.t_set_c) + _COMFORT_BAND_K else "warm"


def room_map(
    risers: Sequence[tuple[str, RiserProfile]],
    floors: Sequence[int],
    t_outdoor_c: Sequence[float],
    comfort: Comfort,
    language: Language,
) -> Drawing:
    """Draw a panel for each (caption, riser), with a row for each of `floors`."""
    drawing = Drawing(HALF_WIDTH, _TOP + _ROW * len(floors) + _BOTTOM)
    drawing.x_title = language.gettext("Outdoor temperature, °C")
    tops = {floor: _TOP + _ROW * row for row, floor in enumerate(sorted(floors, reverse=True))}
    drawing.labels += [Label(_LEFT - 3, top + 8, str(floor), "end") for floor, top in tops.items()]
    columns = spread_indices(len(t_outdoor_c), _MOST_COLUMNS // len(risers))
    panel = (HALF_WIDTH - _LEFT + _GAP) / len(risers)
    pitch = (panel - _GAP) / len(columns)
    cells: dict[str, str] = defaultdict(str)
    for index, (caption, riser) in enumerate(risers):
        drawing.labels.append(Label(_LEFT + index * panel, _TOP - 3.5, caption))
        for position, column in enumerate(columns):
            left = _LEFT + index * panel + position * pitch
            centre, outdoor = left + pitch / 2, language.fixed(t_outdoor_c[column])
            drawing.labels.append(Label(centre, drawing.height - 3, outdoor, "middle"))
            for floor in (floor for floor in riser.floors if floor.floor in tops):
                t_room_c, top = floor.t_room_c[column], tops[floor.floor]
                band = comfort.band(t_room_c)
                cells[band] += box(left, top, pitch - 0.7, _ROW - 0.7)
                text = _figure(t_room_c, comfort, language)
                colour = WHITE if band == "cold" else INK
                drawing.labels.append(Label(centre, top + 8, text, "middle", colour))
    drawing.shapes += [Shape(path, _FILLS[band]) for band, path in cells.items()]
    return drawing


def _figure(t_room_c: float, comfort: Comfort, language: Language) -> str:
    """Write whole degrees; but for a cold room tenths, which never round up to the minimum."""
    if 0 < t_room_c < comfort.t_min_c:
        return language.fixed(min(t_room_c, comfort.t_min_c - 0.1), 1)
    return language.fixed(t_room_c)


def room_legend(comfort: Comfort, language: Language) -> list[tuple[Drawing, str]]:
    """Return a sample and a name for each colour of the map."""
    names = {
        "cold": language.gettext("too cold: below {limit}").format(
            limit=language.quantity(comfort.t_min_c, "°C")
        ),
        "cool": language.gettext("cool"),
        "comfortable": language.gettext("comfortable"),
        "warm": language.gettext("on the warm side"),
        "aired": language.gettext("overheated: from {limit}").format(
            limit=language.temperature(comfort.t_airing_c)
        ),
    }
    return [
        (Drawing(10, 8, [Shape(box(0, 0, 10, 8), _FILLS[band])]), names[band]) for band in names
    ]
