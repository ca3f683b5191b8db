"""The price lists that ship with the product, and how a user's own prices go over them.

It imports little, since `--help` lists them.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from audit.errors import InputError

Values = dict[str, Any]

FALLBACK_LIST = "illustrative"
_FOLDER = Path(__file__).parents[1] / "data" / "prices"
_PRICE_KEYS = ("currency", "heat_price", "heat_price_unit", "electricity_price_kwh", "cost_factor")
_AMOUNTS = ("unit", "per_cm", "repair", "fixed")
# A settings file of format 1 could price every measure but these.
_LATER_MEASURES = (
    "air_inlets",
    "allocators",
    "circulation",
    "exhaust_heat_pump",
    "lighting",
    "node_adjustment",
)


def price_list_names() -> list[str]:
    return sorted({file.name.removesuffix(".toml") for file in _FOLDER.iterdir()} - {FALLBACK_LIST})


def price_list_text(name: str) -> str:
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")


@cache
def priced_countries() -> dict[str, str]:
    return {code: name for name in price_list_names() for code in price_list(name)["countries"]}


@cache
def price_list(name: str, in_euros: bool = False) -> Values:
    """In euros, heat is priced by the MWh, so that all countries of a run have one unit."""
    from rules.settings import KWH_PER_UNIT

    listed = tomllib.loads(price_list_text(name))
    if not in_euros:
        return listed
    money, rate = listed["money"], listed["per_euro"]
    heat_price = money["heat_price"] * 1000 / KWH_PER_UNIT[money["heat_price_unit"]]
    money |= {
        "currency": "EUR",
        "heat_price": round(heat_price / rate, 2),
        "heat_price_unit": "MWh",
        "electricity_price_kwh": round(money["electricity_price_kwh"] / rate, 4),
    }
    return listed | {
        "costs": {name: _scaled(one, 1 / rate) for name, one in listed["costs"].items()}
    }


def in_given_unit(listed: Values, *given: Values) -> Values:
    """A real list's money, with its tariff in the unit that the user names."""
    from rules.settings import KWH_PER_UNIT

    money = listed["money"]
    for unit in (str(_table(one, "money").get("heat_price_unit")) for one in given):
        if listed["title"] and unit in KWH_PER_UNIT and unit != money["heat_price_unit"]:
            times = KWH_PER_UNIT[unit] / KWH_PER_UNIT[money["heat_price_unit"]]
            money = money | {"heat_price": money["heat_price"] * times, "heat_price_unit": unit}
    return money


def sets_prices(given: Values) -> bool:
    """As format 1 could. A grant, or any later key, leaves the lists in force."""
    costs = _table(given, "costs")
    keys = {key for name in costs.keys() - _LATER_MEASURES for key in _table(costs, name)}
    return bool(keys - {"grant_share", "repair"} or _table(given, "money").keys() & _PRICE_KEYS)


def named_list(given: Values, option: str | None) -> str | None:
    """The list that the option or the settings name. The user's prices must be in its currency."""
    money = _table(given, "money")
    name, own = option or money.get("price_list"), money.get("price_list", option)
    if name is None:
        return None
    if own not in price_list_names():
        raise InputError(f"money.price_list must be one of {', '.join(price_list_names())}")
    if own != name:
        raise InputError(f"money.price_list is {own}, but --prices is {name}; give one of them")
    currency = price_list(name)["money"]["currency"]
    if money.get("currency", currency) != currency:
        raise InputError(
            f"its prices are in {money['currency']}, but the list {name} is in {currency}; "
            "take them out of the file, or do without the list"
        )
    return name


def with_later_measures(defaults: Values, given: Values) -> Values:
    """A file that converts each cost to its currency may not know of the later measures.

    Those are converted as its other costs are.
    """
    money, costs = _table(given, "money"), defaults["costs"]
    ratios = [
        own["unit"] / costs[name]["unit"]
        for name, own in _table(given, "costs").items()
        if name in costs and isinstance(own, dict) and type(own.get("unit")) in (int, float)
    ]
    if (
        not ratios
        or money.get("currency", defaults["money"]["currency"]) == defaults["money"]["currency"]
    ):
        return defaults
    if money.get("cost_factor", 1) != 1:
        return defaults
    later = {
        name: _scaled(costs[name], sorted(ratios)[len(ratios) // 2]) for name in _LATER_MEASURES
    }
    return defaults | {"costs": costs | later}


def price_status(values: Values, defaults: Values, listed: Values) -> Values:
    """Which prices are not the user's own, and where they come from."""

    def unchanged(*keys: str) -> bool:
        return all(values["money"][key] == defaults["money"][key] for key in keys)

    def is_as_in(costs: Values, name: str) -> bool:
        return bool(values["costs"][name]["unit"] == costs[name]["unit"])

    unverified = [name for name in defaults["costs"] if name not in listed["verified"]]
    unconverted = any(is_as_in(listed["costs"], name) for name in listed["costs"])
    listed_tariff = unchanged("heat_price", "heat_price_unit")
    return {
        "price_list_title": listed["title"],
        "listed_tariff": listed_tariff and bool(listed["title"]),
        "illustrative_tariff": listed_tariff and not listed["title"],
        "illustrative_costs": tuple(
            name for name in unverified if is_as_in(defaults["costs"], name)
        ),
        "mixed_currencies": unconverted and unchanged("cost_factor") and not unchanged("currency"),
    }


def _scaled(cost: Values, factor: float) -> Values:
    return {key: value * factor if key in _AMOUNTS else value for key, value in cost.items()}


def _table(given: Values, name: str) -> Values:
    """Empty where the user wrote something else; that fault is named later."""
    return given[name] if isinstance(given.get(name), dict) else {}
