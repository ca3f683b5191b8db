"""Values that are each within bounds, but impossible together. All limits are assumed."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from audit.reading.cells.words import BadCellError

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


def impossible_size(floors: int, area_m2: float) -> BadCellError | None:
    plate_m2 = area_m2 / floors
    least_m2 = _LEAST_TALL_PLATE_M2 if floors > 2 else _FLOOR_PLATE_M2[0]
    if least_m2 <= plate_m2 <= _FLOOR_PLATE_M2[1]:
        return None
    reason = f"implausible: {area_m2:g} m² on {floors} floors is {plate_m2:,.1f} m² a floor"
    return BadCellError(reason, "implausible")


def misfits(values: dict[str, Any]) -> Iterator[tuple[str, BadCellError]]:
    """Optional values that do not fit the floors and the area, or each other."""
    area_m2 = values["area_m2"]
    plate_m2 = area_m2 / values["floors"]
    if (year := values.get("year_built", 0)) > _YEAR_AT_START and year > date.today().year:
        yield "year_built", BadCellError("the year is in the future", "implausible")
    low_m2, high_m2 = _AREA_PER_FLAT_M2
    if (flats := values.get("flats")) and not low_m2 <= area_m2 / flats <= high_m2:
        yield "flats", _implausible(f"{area_m2 / flats:,.1f} m² a flat")
    if (count := values.get("entrances")) and plate_m2 / count < _LEAST_PLATE_PER_ENTRANCE_M2:
        yield "entrances", _implausible(f"{plate_m2 / count:.1f} m² a floor for each entrance")
    for name, (least, greatest) in _ENVELOPE_SHARES.items():
        if name in values and not least <= values[name] / area_m2 <= greatest:
            yield name, _implausible(f"the heated area is {area_m2:g} m²")
    if (
        values["floors"] > 2
        and values.get("floor_area_m2", 0) > _GREATEST_FOOTPRINT_SHARE * area_m2
    ):
        yield "floor_area_m2", _implausible(f"this is the lowest floor, of about {plate_m2:.0f} m²")
    yield from _coolant_misfits(values.get("coolant"), values.get("coolant_freeze_c"))


def _coolant_misfits(
    coolant: str | None, freeze_c: float | None
) -> Iterator[tuple[str, BadCellError]]:
    if coolant is not None and freeze_c is not None and (coolant == "water") != (freeze_c == 0):
        reason = f"{coolant} does not freeze at {freeze_c:g} °C"
        yield "coolant_freeze_c", BadCellError(reason, "contradiction")


def _implausible(evidence: str) -> BadCellError:
    return BadCellError(f"implausible: {evidence}", "implausible")
