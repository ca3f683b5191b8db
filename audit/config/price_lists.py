"""The price lists that ship with the product, and how a user's own prices go over them.

This module imports little, since `--help` names the lists.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from audit.errors import InputError
from reports.messages import Message

Values = dict[str, Any]

FALLBACK_LIST = "illustrative"
# As `money.price_list`: each building has the list of its own country, in euros.
BY_COUNTRY = "auto"
_FOLDER = Path(__file__).parents[1] / "data" / "prices"
_MONEY_PRICES = (
    "currency",
    "heat_price",
    "heat_price_unit",
    "electricity_price_kwh",
    "cost_factor",
)
_COST_PRICES = ("unit", "per_cm", "fixed")
_COST_AMOUNTS = (*_COST_PRICES, "repair")
# The first release had no country lists, and its settings could price every measure but these.
_LATER_MEASURES = (
    "air_inlets",
    "allocators",
    "circulation",
    "exhaust_heat_pump",
    "lighting",
    "node_adjustment",
)


def price_list_names() -> list[str]:
    """Return the names that `--prices` takes."""
    return sorted({file.name.removesuffix(".toml") for file in _FOLDER.iterdir()} - {FALLBACK_LIST})


def price_list_text(name: str) -> str:
    """Return the TOML text of a list, with its comments."""
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")


@cache
def priced_countries() -> dict[str, str]:
    """Return the name of each country's list, by the country's code."""
    return {code: name for name in price_list_names() for code in price_list(name)["countries"]}


@cache
def price_list(name: str, in_euros: bool = False) -> Values:
    """Return the tables of a list, which callers must not change.

    In euros, heat is priced by the MWh, so that all countries of a run have one unit.
    """
    from rules.settings import KWH_PER_UNIT

    listed = tomllib.loads(price_list_text(name))
    if not in_euros:
        return listed
    money, per_euro = listed["money"], listed["per_euro"]
    heat_price_mwh = money["heat_price"] * 1000 / KWH_PER_UNIT[money["heat_price_unit"]]
    money |= {
        "currency": "EUR",
        "heat_price": round(heat_price_mwh / per_euro, 2),
        "heat_price_unit": "MWh",
        "electricity_price_kwh": round(money["electricity_price_kwh"] / per_euro, 4),
    }
    costs = {measure: _scaled(cost, 1 / per_euro) for measure, cost in listed["costs"].items()}
    return listed | {"costs": costs}


def in_given_unit(listed: Values, *layers: Values) -> Values:
    """Return a list's money table, with its tariff converted to the unit that the user names.

    The illustrative tariff is not converted: stored files rely on that.
    """
    from rules.settings import KWH_PER_UNIT

    money = listed["money"]
    for layer in layers:
        unit = str(_table(layer, "money").get("heat_price_unit"))
        if listed["title"] and unit in KWH_PER_UNIT and unit != money["heat_price_unit"]:
            times = KWH_PER_UNIT[unit] / KWH_PER_UNIT[money["heat_price_unit"]]
            money = money | {"heat_price": money["heat_price"] * times, "heat_price_unit": unit}
    return money


def prices_without_list(given: Values, list_name: str | None) -> tuple[str, ...]:
    """Return the keys that put the illustrative list in the place of the countries' lists.

    Files older than those lists set their prices over the illustrative ones, and keep that meaning.
    A lifetime, an upkeep, a grant or a key that came later changes only what it names.
    """
    if list_name:
        return ()
    money, costs = _table(given, "money"), _table(given, "costs")
    keys = [f"money.{key}" for key in _MONEY_PRICES if key in money]
    for measure in costs:
        if measure not in _LATER_MEASURES:
            keys += [
                f"costs.{measure}.{key}" for key in _COST_PRICES if key in _table(costs, measure)
            ]
    return tuple(keys)


def illustrative_list_note(own_prices: tuple[str, ...]) -> str:
    """Tell the user that these keys have put the illustrative list in force."""
    return Message(
        "The settings give {key} and name no price list. So every price that they do not give is "
        "an illustrative one, such as {tariff:g} euros for a MWh of heat, and not that of the "
        "building's country. To keep the countries' lists, set price_list = \"auto\" under "
        "[money], or name one list: {lists}.",
        key=own_prices[0],
        tariff=price_list(FALLBACK_LIST)["money"]["heat_price"],
        lists=", ".join(price_list_names()),
    )


def named_list(given: Values, option: str | None) -> str | None:
    """Return the list that `--prices` or the settings name, or `BY_COUNTRY`, or None.

    Raises InputError if the two differ, or if the user's prices are in another currency.
    """
    money = _table(given, "money")
    name = money.get("price_list", option)
    if name is None:
        return None
    choices = [BY_COUNTRY, *price_list_names()]
    if name not in choices:
        raise InputError(
            Message(
                "{key} must be one of {names}", key="money.price_list", names=", ".join(choices)
            )
        )
    if option and option != name:
        raise InputError(
            Message(
                "money.price_list is {name}, but --prices is {option}; give one of them",
                name=name,
                option=option,
            )
        )
    currency = "EUR" if name == BY_COUNTRY else price_list(name)["money"]["currency"]
    if money.get("currency", currency) != currency:
        raise InputError(
            Message(
                "its prices are in {own_currency}, but the list {name} is in {currency}; take them "
                "out of the file, or do without the list",
                own_currency=money["currency"],
                name=name,
                currency=currency,
            )
        )
    return str(name)


def with_later_measures(defaults: Values, given: Values) -> Values:
    """Convert the later measures' costs for a file that converts each cost to its own currency.

    Such a file may not know of those measures. They get the median rate of its other costs.
    """
    money, costs = _table(given, "money"), defaults["costs"]
    currency = defaults["money"]["currency"]
    if money.get("currency", currency) == currency or money.get("cost_factor", 1) != 1:
        return defaults
    rates = sorted(
        own["unit"] / costs[measure]["unit"]
        for measure, own in _table(given, "costs").items()
        if measure in costs and isinstance(own, dict) and type(own.get("unit")) in (int, float)
    )
    if not rates:
        return defaults
    median_rate = rates[len(rates) // 2]
    later = {measure: _scaled(costs[measure], median_rate) for measure in _LATER_MEASURES}
    return defaults | {"costs": costs | later}


def price_status(values: Values, defaults: Values, listed: Values) -> Values:
    """Return the fields of `Settings` that tell which prices are not the user's own."""

    def is_default(*keys: str) -> bool:
        return all(values["money"][key] == defaults["money"][key] for key in keys)

    def costs_as_in(costs: Values, measure: str) -> bool:
        return bool(values["costs"][measure]["unit"] == costs[measure]["unit"])

    unverified = [measure for measure in defaults["costs"] if measure not in listed["verified"]]
    has_unconverted_cost = any(costs_as_in(listed["costs"], measure) for measure in listed["costs"])
    has_default_tariff = is_default("heat_price", "heat_price_unit")
    return {
        "price_list_title": listed["title"],
        "listed_tariff": has_default_tariff and bool(listed["title"]),
        "illustrative_tariff": has_default_tariff and not listed["title"],
        "illustrative_costs": tuple(
            measure for measure in unverified if costs_as_in(defaults["costs"], measure)
        ),
        "mixed_currencies": (
            has_unconverted_cost and is_default("cost_factor") and not is_default("currency")
        ),
    }


def _scaled(cost: Values, factor: float) -> Values:
    return {key: value * factor if key in _COST_AMOUNTS else value for key, value in cost.items()}


def _table(given: Values, name: str) -> Values:
    """Return a table, or an empty one if the user wrote something else. That is refused later."""
    return given[name] if isinstance(given.get(name), dict) else {}
