"""The countries' files, and the names that addresses and weather files give those countries."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from audit.climate.names import words_of
from audit.errors import InputError


@cache
def country_files() -> dict[str, dict[str, Any]]:
    """By ISO code in lower case. The tables are shared, so none may change them."""
    found = {}
    for file in sorted((files("audit") / "data" / "countries").iterdir(), key=str):
        if file.name.endswith(".toml"):
            try:
                found[file.name.removesuffix(".toml")] = tomllib.loads(file.read_text("utf-8"))
            except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
                raise InputError(f"{file}: not valid TOML in UTF-8: {error}") from error
    return found


def country_names(code: str) -> list[str]:
    """The English name first. A country whose file gives none goes by its code.

    >>> country_names("lv")[0], country_names("zz")
    ('Latvia', ['ZZ'])
    """
    return _about(code).get("names") or [code.upper()]


def is_wide(code: str) -> bool:
    """The same names recur all over such a country, so only a region tells which is meant."""
    return bool(_about(code).get("is_wide"))


def country_named(name: str) -> str | None:
    """The ISO code in lower case, if this is a country that has a file.

    >>> country_named("Latvija"), country_named("KAZ"), country_named("USA")
    ('lv', 'kz', None)
    """
    return _codes().get(tuple(words_of(name)))


def _about(code: str) -> dict[str, Any]:
    return country_files().get(code, {}).get("country", {})


@cache
def _codes() -> dict[tuple[str, ...], str]:
    return {
        tuple(words_of(name)): code
        for code in country_files()
        for name in (code, *country_names(code))
    }
