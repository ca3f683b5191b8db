"""Units of measure, as they are written after a heading or a number."""

from collections.abc import Mapping
from functools import cache

from audit.reading.cells.text import data_file, fold

_PER_YEAR = ("", "a", "yr", "year", "peryear", "год", "вгод", "рік", "нарік")


def unit_key(text: str) -> str:
    """
    >>> unit_key("тыс. кв. м") == unit_key("тыс.кв.м")
    True
    """
    return fold(text).replace(" ", "")


@cache
def unit_factors(dimension: str | None) -> Mapping[str, float]:
    """For each spelling of a unit, what turns it into the product's own unit."""
    if dimension == "yearly_energy":
        energy = unit_factors("energy")
        return {name + per: factor for name, factor in energy.items() for per in _PER_YEAR}
    units = data_file("units.toml")[dimension] if dimension else []
    return {unit_key(name): float(unit["factor"]) for unit in units for name in unit["names"]}


@cache
def all_units() -> frozenset[str]:
    return frozenset(key for name in data_file("units.toml") for key in unit_factors(name))


def trailing_unit(text: str, dimension: str | None) -> float | None:
    """The factor of the longest unit that the text ends in.

    >>> trailing_unit("Общая площадь, тыс. м²", "area")
    1000.0
    """
    words, factors = fold(text).split(), unit_factors(dimension)
    endings = ("".join(words[at:]) for at in range(max(len(words) - 6, 0), len(words)))
    return next((factors[ending] for ending in endings if ending in factors), None)


def in_own_unit(number: float, dimension: str | None, factor: float | None) -> float:
    """Convert a number from the unit that has this factor. None is the product's own unit.

    >>> round(in_own_unit(23, "temperature", unit_factors("temperature")["f"]), 9)
    -5.0
    """
    if factor is None:
        return number
    return (number - _zeros(dimension).get(factor, 0)) * factor


@cache
def _zeros(dimension: str | None) -> Mapping[float, float]:
    units = data_file("units.toml").get(dimension or "", [])
    return {unit["factor"]: unit["zero"] for unit in units if "zero" in unit}
