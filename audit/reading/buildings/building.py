"""One record of the buildings file, made into a Building or refused."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from audit.climate.site import Climate
from audit.reading.buildings.area import AreaBasis, HeatedArea, heated_area
from audit.reading.buildings.condition import take_condition
from audit.reading.buildings.plausibility import impossible_size, misfits, mistaken_footprint
from audit.reading.buildings.row_climate import CLIMATE_COLUMNS, climate_of, with_province
from audit.reading.buildings.use import take_use
from audit.reading.cells.construction import material_of_series
from audit.reading.cells.spoiled import MADE_A_DATE, is_date
from audit.reading.cells.words import BadCellError, BadColumnError, choice
from audit.reading.options import ReadOptions
from audit.reading.problems import Problem
from audit.reading.tables.layout import AREA_COLUMNS
from audit.reading.tables.row_models import BuildingRow
from audit.reading.tables.table import Record, Table
from audit.reading.tables.validation import complaints
from reports.messages import Message

_LAYERED = {f"{element}_layers": f"{element}_u" for element in ("wall", "roof", "floor")}
_FIELDS = frozenset(BuildingRow.model_fields)
# Where geocoders put what they cannot find: the origin, and the middle of Moscow.
_NOWHERE = ((0.0, 0.0), (55.76, 37.64))
_MISSING = BadCellError(Message("is missing, and cannot be estimated"), "missing")
_NO_CLIMATE = BadCellError(
    Message("no climate: the row names no city that has a station; give --city or --weather"),
    "no_climate",
)


@dataclass(frozen=True)
class Building:
    """An accepted row of the inventory, with its climate and the warnings about its cells."""

    row: int
    building_id: str
    values: BuildingRow
    climate: Climate
    warnings: tuple[Problem, ...]
    area_basis: AreaBasis
    material_from_series: bool
    # Flats and non-residential rooms, where the row tells them credibly.
    premises_m2: float | None = None


def build(
    table: Table, record: Record, building_id: str, options: ReadOptions
) -> Building | Problem:
    """Check a row, and return its Building or the Problem that rejects it.

    A bad optional cell becomes a warning. A bad required cell rejects the row.
    """
    values, faults = record.values, record.faults
    caption = values.get("caption")
    try:
        _take_floors(values, faults)
        area = _take_area(values, faults, options, table)
        from_series = _take_construction(values, faults)
        _drop_false_position(values, faults)
        take_condition(values, faults)
        take_use(values, faults)
        if is_date(values.get("building_id", "")):
            faults["building_id"] = BadCellError(MADE_A_DATE, "made_a_date")
        if "city" in values and "province" in values:
            values["city"] = with_province(values["city"], values["province"])
        values = {name: value for name, value in values.items() if name in _FIELDS}
        values["building_id"] = building_id
        row = _validated(values, faults, area)
        if caption:
            values["caption"] = caption
        climate = _climate(values, faults, options)
    except BadColumnError as refusal:
        problem = table.problem(record, building_id, refusal.column, refusal.fault)
        return replace(problem, column="area_m2") if problem.column in AREA_COLUMNS else problem
    if unused := [name for name in CLIMATE_COLUMNS if name in faults and name in values]:
        row = row.model_copy(update=dict.fromkeys(unused))
    for layers, u_value in _LAYERED.items():
        if getattr(row, layers) and getattr(row, u_value):
            reason = Message("{column} is given too, and is taken instead", column=u_value)
            faults[layers] = BadCellError(reason, "overruled")
            row = row.model_copy(update={layers: None})
    if record.doubt:
        faults[""] = record.doubt
    warnings = tuple([table.problem(record, building_id, *fault) for fault in faults.items()])
    return Building(
        record.row, building_id, row, climate, warnings, area.basis, from_series, area.premises_m2
    )


def _take_floors(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    if "floors" in values:
        return
    if "floors" in faults or "floors_min" not in values:
        column = "floors_min" if "floors_min" in faults and "floors" not in faults else "floors"
        raise BadColumnError(column, faults.get(column, _MISSING))
    values["floors"] = values["floors_min"]


def _take_area(
    values: dict[str, Any], faults: dict[str, BadCellError], options: ReadOptions, table: Table
) -> HeatedArea:
    for name in AREA_COLUMNS:
        if values.get(name, 0) < 0:
            del values[name]
            faults[name] = BadCellError(Message("an area cannot be negative"), "out_of_range")
    area = heated_area(values, options.flats_to_heated_area)
    if area is None:
        present = [name for name in AREA_COLUMNS if name in table.headings]
        column = next((name for name in present if name in faults), present[0])
        raise BadColumnError(column, faults.get(column, _MISSING))
    if fault := mistaken_footprint(values, area.column):
        raise BadColumnError(area.column, fault)
    if area.doubt:
        column = "flats_area_m2" if "flats_area_m2" in values else "premises_area_m2"
        faults[column] = BadCellError(area.doubt, "areas_disagree")
    values["area_m2"] = area.area_m2
    return area


def _take_construction(values: dict[str, Any], faults: dict[str, BadCellError]) -> bool:
    """Settle the year and the wall material. Returns whether the series told the material."""
    if "year_built" not in values and "year_commissioned" in values:
        values["year_built"] = values["year_commissioned"]
    if "series" in values and is_date(values["series"]):
        del values["series"]
        faults["series"] = BadCellError(MADE_A_DATE, "made_a_date")
    if "facade_insulation" in values:
        _take_facade(values, faults)
    if "wall_material" in values or "series" not in values:
        return False
    values["wall_material"] = material_of_series(values["series"])
    return values["wall_material"] is not None


def _take_facade(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    facade = choice("facade_insulation").find(values["facade_insulation"])
    if facade == "insulated":
        values["wall_material"] = "insulated"
    elif facade is None and values.get("wall_material") != "insulated":
        reason = Message(
            "these words are not known, and the walls are taken to have no insulation; if they "
            "have, set wall_material to insulated"
        )
        faults["facade_insulation"] = BadCellError(reason, "unknown_value")


def _drop_false_position(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    if (values.get("latitude"), values.get("longitude")) in _NOWHERE:
        del values["latitude"], values["longitude"]
        reason = Message("a geocoder's stand-in, not a position")
        faults["latitude"] = BadCellError(reason, "placeholder")


def _validated(
    values: dict[str, Any], faults: dict[str, BadCellError], area: HeatedArea
) -> BuildingRow:
    """Return the checked row. Optional values are dropped, from `values` too, until it is valid."""
    while True:
        try:
            row = BuildingRow.model_validate(values)
        except ValidationError as error:
            found = dict(complaints("buildings", error))
        else:
            if fault := impossible_size(row.floors, row.area_m2):
                raise BadColumnError(area.column, fault)
            found = dict(misfits(values))
            if not found:
                return row
        for name, column in (("floors", "floors"), ("area_m2", area.column)):
            if name in found:
                raise BadColumnError(column, found[name])
        faults.update(found)
        for name in found:
            del values[name]


def _climate(
    values: dict[str, Any], faults: dict[str, BadCellError], options: ReadOptions
) -> Climate:
    if climate := climate_of(values, options.climate, faults):
        return climate
    column = next((name for name in (*CLIMATE_COLUMNS, "city") if name in faults), "city")
    raise BadColumnError(column, faults.get(column, _NO_CLIMATE))
