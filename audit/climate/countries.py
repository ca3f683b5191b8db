"""The countries' files, and the names that addresses and weather files give those countries."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from audit.climate.names import words_of
from audit.errors import InputError
from reports.messages import Message

# A country that is not listed here keeps its English name in every language.
_TRANSLATED_NAMES: dict[str, str] = {
    name: name
    for name in (
        Message("Belarus"),
        Message("Estonia"),
        Message("Kazakhstan"),
        Message("Kyrgyzstan"),
        Message("Latvia"),
        Message("Lithuania"),
        Message("Moldova"),
        Message("Mongolia"),
        Message("Poland"),
        Message("Uzbekistan"),
    )
}


@cache
def country_files() -> dict[str, dict[str, Any]]:
    """Return each country's tables, by its ISO code in lower case. Callers must not change them."""
    found = {}
    for file in sorted((files("audit") / "data" / "countries").iterdir(), key=str):
        if file.name.endswith(".toml"):
            try:
                found[file.name.removesuffix(".toml")] = tomllib.loads(file.read_text("utf-8"))
            except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
                raise InputError(
                    Message(
                        "{file}: not valid TOML in UTF-8: {detail}", file=str(file), detail=error
                    )
                ) from error
    return found


def country_names(code: str) -> list[str]:
    """Return a country's names, the English one first. Without any, it goes by its code.

    >>> country_names("lv")[0], country_names("zz")
    ('Latvia', ['ZZ'])
    """
    return _about(code).get("names") or [code.upper()]


def country_label(code: str | None) -> str:
    """Return a country's name for a message, in a form that can be translated."""
    name = country_names(code or "")[0]
    return _TRANSLATED_NAMES.get(name, name)


def is_wide(code: str) -> bool:
    """Tell whether towns' names recur all over the country, so that only a region settles one."""
    return bool(_about(code).get("is_wide"))


def country_named(name: str) -> str | None:
    """Return the ISO code of the country with this name, or None if it has no file.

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
