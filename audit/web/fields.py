"""A building's form, which follows from the declarations of the columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from audit.climate.table import HOME, NEIGHBOURS, all_stations
from audit.reading.cells.text import data_file
from audit.reading.tables.columns import Column, catalogue
from audit.web import words
from reports.language import Language
from reports.names import INPUT_UNITS, name_of
from rules.settings import Settings

_EXAMPLES = {"layers": "clay_brick:0.51; mineral_wool:0.1"}
MEASURES = "chosen_measures"
EDITABLE = {
    name: column
    for name, column in catalogue("buildings").columns.items()
    if not column.serves and name != "building_id"
}


@dataclass(frozen=True)
class Field:
    """One input of a building's form."""

    name: str
    label: str
    unit: str
    # By value: its name. Empty for a field that is typed into.
    choices: Mapping[str, str]
    limits: str
    is_number: bool
    example: str


def field_of(name: str, settings: Settings, language: Language) -> Field:
    """Return the field for a column of the inventory."""
    column, money = EDITABLE[name], settings.money
    unit = language.unit(INPUT_UNITS.get(name, column.symbol))
    if name == "heat_price":
        unit = f"{language.currency_sign(money.currency)}/{language.unit(money.heat_price_unit)}"
    ends = [as_typed(end, language) for end in column.range if abs(end) < inf]
    return Field(
        name,
        words.column_name(name, language),
        unit,
        _choices(column, settings.emitters, language),
        " … ".join(ends),
        column.type in ("number", "whole", "year", "deadline"),
        _EXAMPLES.get(column.type, ""),
    )


def grouped_fields(settings: Settings, language: Language) -> dict[str, list[Field]]:
    """Return every field but the chosen measures, under the title of its group."""
    groups: dict[str, list[Field]] = {}
    for name in EDITABLE:
        if name in words.GROUPS or not groups:
            group = groups.setdefault(language.gettext(words.GROUPS.get(name, name)), [])
        if name != MEASURES:
            group.append(field_of(name, settings, language))
    return groups


def as_typed(value: Any, language: Language) -> str:
    """Return a value as the user would type it.

    >>> [as_typed(value, Language("uk")) for value in (3500.25, 5, True, None)]
    ['3500,25', '5', 'yes', '']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return language.with_local_marks(f"{value:.10g}")
    return "" if value is None else str(value)


def city_names(language: Language) -> list[str]:
    """Return the names of all climate stations, in Latin letters for English."""
    stations = (*all_stations(HOME), *all_stations(NEIGHBOURS))
    return sorted(
        {station.latin_name if language.code == "en" else station.name for station in stations}
    )


def _choices(column: Column, emitters: Collection[str], language: Language) -> dict[str, str]:
    if column.choices:
        return {str(size): str(size) for size in column.choices}
    if column.type == "flag":
        return {"yes": language.gettext("yes"), "no": language.gettext("no")}
    lists = data_file("words.toml") | {
        "radiator": emitters,
        "wall_material": data_file("construction.toml")["words"],
    }
    codes = (code for code in lists.get(column.type, ()) if code != "unknown")
    return {code: name_of("choice", code, language) for code in codes}
