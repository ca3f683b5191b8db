"""One record of the buildings file, made into a Building or refused."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from audit.climate.site import Climate
from audit.reading.buildings.area import AreaBasis, HeatedArea, heated_area
from audit.reading.buildings.plausibility import impossible_size, misfits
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

_LAYERED = {f"{element}_layers": f"{element}_u" for element in ("wall", "roof", "floor")}
_FIELDS = frozenset(BuildingRow.model_fields)
# Where geocoders put what they cannot find: the origin, and the middle of Moscow.
_NOWHERE = ((0.0, 0.0), (55.76, 37.64))
_MISSING = BadCellError("is missing, and cannot be estimated", "missing")
_NO_CLIMATE = BadCellError(
    "no climate: the row names no city that has a station; give --city or --weather", "no_climate"
)


@dataclass(frozen=True)
class Building:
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
    """A bad optional cell becomes a warning; a bad required one, the row's rejection."""
    values, faults = record.values, record.faults
    caption = values.get("caption")
    try:
        _take_floors(values, faults)
        area = _take_area(values, faults, options, table)
        from_series = _take_construction(values, faults)
        _take_flags(values, faults)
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
    if faults and not faults.keys().isdisjoint(values.keys() & CLIMATE_COLUMNS):
        row = row.model_copy(update=dict.fromkeys(faults.keys() & CLIMATE_COLUMNS))
    for layers, u in _LAYERED.items():
        if getattr(row, layers) and getattr(row, u):
            faults[layers] = BadCellError(f"{u} is given too, and is taken instead", "overruled")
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
            faults[name] = BadCellError("an area cannot be negative", "out_of_range")
    area = heated_area(values, options.flats_to_heated_area)
    if area is None:
        present = [name for name in AREA_COLUMNS if name in table.headings]
        column = next((name for name in present if name in faults), present[0])
        raise BadColumnError(column, faults.get(column, _MISSING))
    if area.doubt:
        column = "flats_area_m2" if "flats_area_m2" in values else "premises_area_m2"
        faults[column] = BadCellError(area.doubt, "areas_disagree")
    values["area_m2"] = area.area_m2
    return area


def _take_construction(values: dict[str, Any], faults: dict[str, BadCellError]) -> bool:
    """Returns whether the wall material had to be told from the series."""
    if "year_built" not in values and "year_commissioned" in values:
        values["year_built"] = values["year_commissioned"]
    if "series" in values and is_date(values["series"]):
        del values["series"]
        faults["series"] = BadCellError(MADE_A_DATE, "made_a_date")
    if _says(values, "facade_insulation"):
        values["wall_material"] = "insulated"
    if "wall_material" in values or "series" not in values:
        return False
    values["wall_material"] = material_of_series(values["series"])
    return values["wall_material"] is not None


def _take_flags(values: dict[str, Any], faults: dict[str, BadCellError]) -> None:
    if _says(values, "condition"):
        values["condemned"] = True
    if (values.get("latitude"), values.get("longitude")) in _NOWHERE:
        del values["latitude"], values["longitude"]
        faults["latitude"] = BadCellError("a geocoder's stand-in, not a position", "placeholder")


def _says(values: dict[str, Any], column: str) -> bool:
    return column in values and choice(column).find(values[column]) is not None


def _validated(
    values: dict[str, Any], faults: dict[str, BadCellError], area: HeatedArea
) -> BuildingRow:
    """Drops optional values, from `values` too, until the rest hold together."""
    while True:
        try:
            row = BuildingRow.model_validate(values)
        except ValidationError as error:
            found = dict(complaints("buildings", error))
        else:
            if fault := impossible_size(row.floors, row.area_m2):
                raise BadColumnError(area.column, fault)
            if not (found := dict(misfits(values))):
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
