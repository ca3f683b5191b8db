"""Values that are each within bounds, but impossible together. All limits are assumed."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from audit.reading.cells.words import BadCellError
from reports.messages import Message

# Spares most rows a look at the clock.
_YEAR_AT_START = date.today().year
_FLOOR_PLATE_M2 = (15.0, 30_000.0)
_LEAST_TALL_PLATE_M2 = 20.0
_AREA_PER_FLAT_M2 = (8.0, 1000.0)
_LEAST_PLATE_PER_ENTRANCE_M2 = 12.0
# Least and greatest area of each element, as a share of the heated area.
_ENVELOPE_SHARES = {
    "wall_area_m2": (0.05, 6.0),
    "window_area_m2": (0.0, 1.0),
    "roof_area_m2": (0.0, 2.5),
    "floor_area_m2": (0.0, 2.0),
}
# In a block of three floors or more, a "lowest floor" this large is the area of all floors.
_GREATEST_FOOTPRINT_SHARE = 0.8
# An area this close to that of the outline on the map was measured from that outline.
_SAME_AS_OUTLINE_SHARE = 0.05


def impossible_size(floors: int, area_m2: float) -> BadCellError | None:
    """Return the fault of a building whose floors are impossibly small or large, or None."""
    plate_m2 = area_m2 / floors
    least_m2 = _LEAST_TALL_PLATE_M2 if floors > 2 else _FLOOR_PLATE_M2[0]
    if least_m2 <= plate_m2 <= _FLOOR_PLATE_M2[1]:
        return None
    return _implausible(
        Message(
            "{area:g} m² on {floors} floors is {plate:,.1f} m² a floor",
            area=area_m2,
            floors=floors,
            plate=plate_m2,
        )
    )


def mistaken_footprint(values: dict[str, Any], area_column: str) -> BadCellError | None:
    """Return the fault of an area that is just the footprint of several floors, or None.

    In a map's table, "area" is often that of the outline.
    """
    footprint_m2 = values.get("footprint_m2")
    if footprint_m2 is None or values["floors"] < 2:
        return None
    if abs(values[area_column] - footprint_m2) > _SAME_AS_OUTLINE_SHARE * footprint_m2:
        return None
    return _implausible(
        Message(
            "this is the area of the outline on the map ({footprint:,.0f} m²), and not that of all "
            "{floors} floors",
            footprint=footprint_m2,
            floors=values["floors"],
        )
    )


def misfits(values: dict[str, Any]) -> Iterator[tuple[str, BadCellError]]:
    """Yield each optional column that does not fit the floors and the area, with its fault."""
    area_m2 = values["area_m2"]
    plate_m2 = area_m2 / values["floors"]
    year = values.get("year_built", 0)
    if year > _YEAR_AT_START and year > date.today().year:
        yield "year_built", BadCellError(Message("the year is in the future"), "implausible")
    if flats := values.get("flats"):
        flat_m2 = area_m2 / flats
        if not _AREA_PER_FLAT_M2[0] <= flat_m2 <= _AREA_PER_FLAT_M2[1]:
            yield "flats", _implausible(Message("{area:,.1f} m² a flat", area=flat_m2))
    if entrances := values.get("entrances"):
        section_m2 = plate_m2 / entrances
        if section_m2 < _LEAST_PLATE_PER_ENTRANCE_M2:
            evidence = Message("{area:.1f} m² a floor for each entrance", area=section_m2)
            yield "entrances", _implausible(evidence)
    for name, (least, greatest) in _ENVELOPE_SHARES.items():
        if name in values and not least <= values[name] / area_m2 <= greatest:
            yield name, _implausible(Message("the heated area is {area:g} m²", area=area_m2))
    lowest_floor_m2 = values.get("floor_area_m2", 0)
    if values["floors"] > 2 and lowest_floor_m2 > _GREATEST_FOOTPRINT_SHARE * area_m2:
        evidence = Message("this is the lowest floor, of about {area:.0f} m²", area=plate_m2)
        yield "floor_area_m2", _implausible(evidence)
    yield from _coolant_misfits(values.get("coolant"), values.get("coolant_freeze_c"))


def _coolant_misfits(
    coolant: str | None, freeze_c: float | None
) -> Iterator[tuple[str, BadCellError]]:
    if coolant is not None and freeze_c is not None and (coolant == "water") != (freeze_c == 0):
        reason = Message("{coolant} does not freeze at {t:g} °C", coolant=coolant, t=freeze_c)
        yield "coolant_freeze_c", BadCellError(reason, "contradiction")


def _implausible(evidence: str) -> BadCellError:
    return BadCellError(Message("implausible: {evidence}", evidence=evidence), "implausible")
