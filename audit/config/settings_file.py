"""The settings in layers: the defaults, a country's file, the user's, and theirs for a country."""

import math
import os
import tomllib
from collections.abc import Mapping
from functools import reduce
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from audit.climate.countries import country_files
from audit.config.logo import MAX_LOGO_BYTES, logo_url
from audit.config.price_lists import (
    BY_COUNTRY,
    FALLBACK_LIST,
    in_given_unit,
    named_list,
    price_list,
    price_list_names,
    price_status,
    priced_countries,
    prices_without_list,
    with_later_measures,
)
from audit.config.toml_file import first_fault, read_bytes, read_toml
from audit.errors import InputError, OptionError, in_file
from audit.hints import closest_or_all
from reports.messages import Message
from rules.settings import (
    OTHER_COUNTRY,
    Assumptions,
    Cost,
    Emitter,
    EnvelopeNorm,
    Money,
    Report,
    Settings,
)

# Tables in which users may add entries of their own.
OPEN_TABLES = {("emitters",), ("columns",), ("norms", "envelope"), ("typology", "series_wall_u")}
# Its norms and typology stand in for those of any country that has no file.
FALLBACK_COUNTRY = "ru"
# These hold for a whole run, so that its buildings can be added up.
_NOT_BY_COUNTRY = {
    *("report", "columns", "emitters", "uncertainty", "countries"),
    *("money.currency", "money.price_list", "money.horizon_years", "money.discount_rate_percent"),
}

# Heating alone, as the meter sees it, for a m² of heated area.
_PLAIN_RATING = {
    **{"title": "", "source": "", "is_verified": True, "gate_class": "", "upper_kwh_m2": []},
    **{"counts": "heating", "area": "heated", "metered": "always", "method": "seasonal"},
}
# A country gets no letter of another's scale, unless its file or the user gives one of these keys.
_SCALE_KEYS = {"code", "classes", "base_kwh_m2", "upper_deviation_percent", "upper_kwh_m2"}
_NO_SCALE = _PLAIN_RATING | {"code": "none", "classes": []}
# A country's own scale does not take Russia's name, sources or gate.
_UNSOURCED = {"code": "own", "title": "", "source": "", "is_verified": False, "gate_class": ""}
_SEASONAL_KEYS = {"gain_use", "air_damping", "control_losses", "imbalance_loss"}

Values = dict[str, Any]
Config = str | os.PathLike[str] | Mapping[str, Any] | Settings | None


def load_settings(config: Config = None, prices: str | None = None) -> Settings:
    """Return the defaults with `config` over them: a TOML file, or a mapping of the same tables.

    `prices` names a price list, as `--prices` does.

    >>> load_settings({"money": {"heat_price": 34.0}}).money.heat_price_kwh
    0.034
    """
    if isinstance(config, Settings):
        if prices:
            raise OptionError(
                Message("give prices to load_settings, and not beside what it has loaded")
            )
        return config
    path = Path(config) if isinstance(config, str | os.PathLike) else None
    if path:
        given = read_toml(path)
    elif config is None or isinstance(config, Mapping):
        given = dict(config or {})
    else:
        raise OptionError(Message("config must be a path, a mapping of tables, or Settings"))
    if prices and prices not in price_list_names():
        names = ", ".join(price_list_names())
        raise OptionError(Message("{key} must be one of {names}", key="prices", names=names))
    try:
        settings = _layered(given, prices)
    except InputError as error:
        raise InputError(in_file(path or "settings", error)) from error
    if logo := settings.report.logo:
        file = path.parent / logo if path else Path(logo)
        url = logo_url(file, read_bytes(file, MAX_LOGO_BYTES))
        report = settings.report.model_copy(update={"logo": url})
        return settings.model_copy(update={"report": report})
    return settings


def unused_country_notes(settings: Settings) -> list[str]:
    """Return a note for each table under [countries] that no building can belong to."""
    return [
        Message(
            "The settings' table [countries.{code}] has no effect, because no climate station has "
            "that country code. The codes are {codes}.",
            code=code,
            codes=", ".join(country_files()),
        )
        for code in settings.countries
        if code != OTHER_COUNTRY and code not in country_files()
    ]


def _layered(given: Values, prices: str | None) -> Settings:
    """Return the common settings, which also hold what differs from them in each country."""
    shipped = {
        code: tables
        for code, file in country_files().items()
        if (tables := {name: table for name, table in file.items() if name != "country"})
    }
    defaults = _defaults(shipped)
    own_by_country = _own_countries(given.pop("countries", {}))
    list_name = named_list(given, prices)
    own_prices = prices_without_list(given, list_name)

    def settings_in(code: str) -> Settings:
        if list_name and list_name != BY_COUNTRY:
            listed = price_list(list_name)
        else:
            name = FALLBACK_LIST if own_prices else priced_countries().get(code, FALLBACK_LIST)
            listed = price_list(name, in_euros=True)
        own_layers = given, own_by_country.get(code, {})
        local = _country_defaults(defaults, code, shipped.get(code, {}), listed, own_layers)
        local = with_later_measures(local, given)
        values = local
        for layer in own_layers:
            values = _merged(values, _with_split_keys(_with_implied_scheme(layer), values), ())
        if isinstance(values["norms"], dict):
            values["norms"] = _settled_norms(values["norms"], local["norms"])
        try:
            return Settings(**values).model_copy(update=price_status(values, local, listed))
        except ValidationError as error:
            raise InputError(first_fault(error)) from error

    common = settings_in("")
    countries = {
        code: {name: part for name, part in settings_in(code) if part != getattr(common, name)}
        for code in sorted({*shipped, *own_by_country, *priced_countries(), OTHER_COUNTRY})
    }
    return common.model_copy(update={"countries": countries, "prices_without_list": own_prices})


def _defaults(shipped: dict[str, Values]) -> Values:
    """Return the defaults of a building whose country is not known."""

    def tables_of(name: str) -> Values:
        return tomllib.loads((files("audit") / "data" / name).read_text("utf-8"))

    layers = [
        tables_of("settings.toml") | {"typology": tables_of("typology.toml")},
        tables_of("monthly_method.toml"),
        # Any country's standard can be named for any building.
        *map(_standards, shipped.values()),
        _without_evidence(shipped[FALLBACK_COUNTRY]),
    ]
    return reduce(_overlaid, layers)


def _country_defaults(
    defaults: Values, code: str, shipped: Values, listed: Values, own_layers: tuple[Values, ...]
) -> Values:
    """Return the defaults with a country's shipped file and its price list over them."""
    prices = {"money": in_given_unit(listed, *own_layers), "costs": listed["costs"]}
    local = _overlaid(_overlaid(defaults, shipped), prices)
    if "standard" in shipped.get("norms", {}):
        local = _overlaid(local, {"norms": {"country": code}})
    if code not in ("", FALLBACK_COUNTRY):
        has_scale = any(_scheme_in(layer).keys() & _SCALE_KEYS for layer in (shipped, *own_layers))
        scheme = _UNSOURCED | _scheme_in(shipped) if has_scale else _NO_SCALE
        local = _overlaid(local, {"norms": {"class_scheme": scheme}})
    return local


def _scheme_in(layer: Values) -> Values:
    """Return a layer's class scheme, or an empty one. A value that is no table is refused later."""
    norms = layer.get("norms")
    scheme = norms.get("class_scheme") if isinstance(norms, dict) else None
    return scheme if isinstance(scheme, dict) else {}


def _with_implied_scheme(given: Values) -> Values:
    """Select the method, or the kind of scale, that the keys of a class scheme belong to."""
    scheme = _scheme_in(given)
    implied: Values = {"method": "seasonal"} if scheme.keys() & _SEASONAL_KEYS else {}
    if scheme.keys() & {"base_kwh_m2", "upper_deviation_percent"}:
        implied["upper_kwh_m2"] = []
    if not implied:
        return given
    return given | {"norms": given["norms"] | {"class_scheme": implied | scheme}}


def _with_split_keys(given: Values, defaults: Values) -> Values:
    """Let an older key that set two things still set both, unless the file gives their own keys."""
    assumed, works = given.get("assumptions", {}), given.get("works", {})
    if not isinstance(assumed, dict) or not isinstance(works, dict):
        return given
    band_k = assumed.get("control_band_k")
    if isinstance(band_k, int | float):
        both = dict.fromkeys(("valve_excess_k", "curve_shortfall_k"), band_k)
        given = given | {"assumptions": both | assumed}
    idle = assumed.get("idle_valve_share", defaults["assumptions"]["idle_valve_share"])
    waste = works.get("billed_waste_share")
    if isinstance(waste, int | float) and isinstance(idle, int | float):
        given = given | {"works": {"billed_idle_valve_share": idle * waste} | works}
    return given


def _settled_norms(norms: Values, shipped: Values) -> Values:
    """Resolve the standard "auto", and make a changed `energy_class` table the class scheme."""
    if norms["standard"] == "auto":
        norms = norms | {"standard": shipped["standard"]}
    own_table = norms["energy_class"]
    if own_table != shipped["energy_class"] and isinstance(own_table, dict):
        own = own_table | _PLAIN_RATING | {"code": "own"}
        norms = norms | {"class_scheme": norms["class_scheme"] | own}
    return norms


def _without_evidence(country: Values) -> Values:
    """A country's defaults may serve for other countries, but the evidence for them may not."""
    typology = {name: table for name, table in country["typology"].items() if name != "evidence"}
    return country | {"typology": typology}


def _standards(country: Values) -> Values:
    return {"norms": {"envelope": country.get("norms", {}).get("envelope", {})}}


def _own_countries(tables: Any) -> dict[str, Values]:
    """Check the user's tables under [countries], and return them by country code."""
    if not isinstance(tables, dict):
        raise _not_a_country("countries")
    for code, table in tables.items():
        if not (isinstance(table, dict) and len(code) == 2 and code.islower()):
            raise _not_a_country(f"countries.{code}")
        keys = set(table)
        if isinstance(table.get("money"), dict):
            keys |= {f"money.{key}" for key in table["money"]}
        if common := sorted(keys & _NOT_BY_COUNTRY):
            key = f"countries.{code}.{common[0]}"
            raise InputError(Message("{key} cannot differ by country", key=key))
    return tables


def _not_a_country(key: str) -> InputError:
    return InputError(Message("{key} must be a table under a code such as ua or lv", key=key))


def _overlaid(under: Values, over: Values) -> Values:
    return under | {
        key: _overlaid(under.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in over.items()
    }


def _merged(defaults: Values, given: Values, place: tuple[str, ...]) -> Values:
    """Lay a user's table over the defaults, and refuse unknown keys. `place` is its path."""
    merged = dict(defaults)
    known = _known_keys(defaults, place)
    has_own_tables = place in OPEN_TABLES and place[0] != "typology"
    for key, value in given.items():
        path = (*place, str(key))
        if place not in OPEN_TABLES and key not in known:
            hint = closest_or_all(path[-1].lower(), known)
            raise InputError(
                Message("unknown setting {key}; {hint}", key=".".join(path), hint=hint)
            )
        if isinstance(value, dict) and (has_own_tables or isinstance(defaults.get(key), dict)):
            value = _merged(defaults.get(key, {}), value, path)
        elif path[0] == "typology":
            _check_typology(path, value, defaults)
        merged[key] = value
    return merged


def _check_typology(path: tuple[str, ...], value: Any, defaults: Values) -> None:
    """The typology has no pydantic model, so a value is checked against its default."""
    key = ".".join(path)
    if key == "typology.evidence.checked_by":
        if not isinstance(value, str) or value not in defaults["level_spread"]:
            names = ", ".join(defaults["level_spread"])
            raise InputError(Message("{key} must be one of {names}", key=key, names=names))
        return
    default = defaults.get(path[-1], 1.0)
    if not (_is_like_steps if isinstance(default, list) else _is_like_number)(value, default):
        raise InputError(
            Message("{key} must be like {example}", key=key, example=str(default)[:60])
        )


def _is_like_number(value: Any, default: Any) -> bool:
    """Tell whether the value is a finite number with the sign of the default."""
    if isinstance(default, dict) or type(value) not in (int, float) or not math.isfinite(value):
        return False
    return bool(value * default > 0 if default else value >= 0)


def _is_like_steps(value: Any, default: list[list[float]]) -> bool:
    """Tell whether the value is a list of [start, level] pairs, whose starts rise."""
    if not (isinstance(value, list) and value):
        return False
    if not all(isinstance(step, list) and len(step) == 2 for step in value):
        return False
    least_level = min(level for _, level in default)
    if not all(
        _is_like_number(start, 0) and _is_like_number(level, least_level) for start, level in value
    ):
        return False
    return all(earlier[0] < later[0] for earlier, later in pairwise(value))


def _known_keys(defaults: dict[str, Any], place: tuple[str, ...]) -> list[str]:
    match place:
        case ("report",):
            return list(Report.model_fields)
        case ("assumptions",):
            return list(Assumptions.model_fields)
        case ("money",):
            return list(Money.model_fields)
        case ("costs", _):
            return list(Cost.model_fields)
        case ("emitters", _):
            return list(Emitter.model_fields)
        case ("norms", "envelope", _):
            return list(EnvelopeNorm.model_fields)
    return list(defaults)
