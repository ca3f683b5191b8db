"""The settings in layers: the defaults, a country's file, the user's, and theirs for a country."""

import codecs
import difflib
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
    FALLBACK_LIST,
    in_given_unit,
    named_list,
    price_list,
    price_list_names,
    price_status,
    priced_countries,
    sets_prices,
    with_later_measures,
)
from audit.errors import InputError, OptionError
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

MAX_SETTINGS_BYTES = 1_000_000

# Tables in which users may add entries of their own.
OPEN_TABLES = {("emitters",), ("columns",), ("norms", "envelope"), ("typology", "series_wall_u")}
# Its norms and typology stand in for those of any country that has no file.
FALLBACK_COUNTRY = "ru"
# One stock is summed and discounted in one way, and read in one way.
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
# Nor does a country's own scale take Russia's name, sources or gate.
_UNSOURCED = {"code": "own", "title": "", "source": "", "is_verified": False, "gate_class": ""}
_SEASONAL_KEYS = {"gain_use", "air_damping", "control_losses", "imbalance_loss"}

Values = dict[str, Any]
Config = str | os.PathLike[str] | Mapping[str, Any] | Settings | None


def load_settings(config: Config = None, prices: str | None = None) -> Settings:
    """The defaults with `config` over them: a TOML file, or a mapping of the same tables.

    `prices` names a price list, as `--prices` does.

    >>> load_settings({"money": {"heat_price": 34.0}}).money.heat_price_kwh
    0.034
    """
    if isinstance(config, Settings):
        if prices:
            raise OptionError("give prices to load_settings, and not beside what it has loaded")
        return config
    path = Path(config) if isinstance(config, str | os.PathLike) else None
    given = read_toml(path) if path else dict(config) if isinstance(config, Mapping) else {}
    if prices and prices not in price_list_names():
        raise OptionError(f"prices must be one of {', '.join(price_list_names())}")
    try:
        settings = _layered(given, prices)
    except InputError as error:
        raise InputError(f"{path or 'settings'}: {error}") from error
    if logo := settings.report.logo:
        file = path.parent / logo if path else Path(logo)
        url = logo_url(file, _read_bytes(file, MAX_LOGO_BYTES))
        report = settings.report.model_copy(update={"logo": url})
        return settings.model_copy(update={"report": report})
    return settings


def _layered(given: Values, prices: str | None) -> Settings:
    data = files("audit") / "data"
    shipped = {
        code: tables
        for code, file in country_files().items()
        if (tables := {name: table for name, table in file.items() if name != "country"})
    }
    defaults = tomllib.loads((data / "settings.toml").read_text("utf-8"))
    defaults["typology"] = tomllib.loads((data / "typology.toml").read_text("utf-8"))
    defaults = _overlaid(defaults, tomllib.loads((data / "monthly_method.toml").read_text("utf-8")))
    # Any country's standard can be named for any building.
    defaults = reduce(
        _overlaid,
        [*map(_standards, shipped.values()), _standing_in(shipped[FALLBACK_COUNTRY])],
        defaults,
    )
    own = _own_countries(given.pop("countries", {}))

    prices, is_priced = named_list(given, prices), sets_prices(given)

    def settings_in(code: str) -> Settings:
        by_country = FALLBACK_LIST if is_priced else priced_countries().get(code, FALLBACK_LIST)
        listed = price_list(prices or by_country, in_euros=not prices)
        tables = {
            "money": in_given_unit(listed, given, own.get(code, {})),
            "costs": listed["costs"],
        }
        local = _overlaid(_overlaid(defaults, shipped.get(code, {})), tables)
        layers = shipped.get(code, {}), given, own.get(code, {})
        if "standard" in layers[0].get("norms", {}):
            local = _overlaid(local, {"norms": {"country": code}})
        if code not in ("", FALLBACK_COUNTRY):
            has_scale = any(_scheme_in(layer).keys() & _SCALE_KEYS for layer in layers)
            scheme = _UNSOURCED | _scheme_in(layers[0]) if has_scale else _NO_SCALE
            local = _overlaid(local, {"norms": {"class_scheme": scheme}})
        local = with_later_measures(local, given)
        values = local
        for layer in (given, own.get(code, {})):
            values = _merged(values, _with_split_keys(_with_implied_scheme(layer), values), ())
        try:
            if isinstance(values["norms"], dict):
                values["norms"] = _settled_norms(values["norms"], local["norms"])
            return Settings(**values).model_copy(update=price_status(values, local, listed))
        except ValidationError as error:
            raise InputError(first_fault(error)) from error

    common = settings_in("")
    countries = {
        code: {name: part for name, part in settings_in(code) if part != getattr(common, name)}
        for code in sorted({*shipped, *own, *priced_countries(), OTHER_COUNTRY})
    }
    return common.model_copy(update={"countries": countries})


def _scheme_in(layer: Values) -> Values:
    """Empty where the user wrote something else; that fault is named later."""
    norms = layer.get("norms")
    scheme = norms.get("class_scheme") if isinstance(norms, dict) else None
    return scheme if isinstance(scheme, dict) else {}


def _with_implied_scheme(given: Values) -> Values:
    """Keys that only one method reads, or one kind of scale, ask for that method or that kind."""
    scheme = _scheme_in(given)
    implied: Values = {"method": "seasonal"} if scheme.keys() & _SEASONAL_KEYS else {}
    if scheme.keys() & {"base_kwh_m2", "upper_deviation_percent"}:
        implied["upper_kwh_m2"] = []
    if not implied:
        return given
    return given | {"norms": given["norms"] | {"class_scheme": implied | scheme}}


def _with_split_keys(given: Values, defaults: Values) -> Values:
    """A key that once set two things still sets both, unless the file gives their own keys."""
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
    if norms["standard"] == "auto":
        norms = norms | {"standard": shipped["standard"]}
    own_table = norms["energy_class"]
    if own_table != shipped["energy_class"] and isinstance(own_table, dict):
        own = own_table | _PLAIN_RATING | {"code": "own"}
        norms = norms | {"class_scheme": norms["class_scheme"] | own}
    return norms


def _standing_in(country: Values) -> Values:
    """Its defaults serve for other countries too, but the evidence for them does not."""
    typology = {name: table for name, table in country["typology"].items() if name != "evidence"}
    return country | {"typology": typology}


def _standards(country: Values) -> Values:
    return {"norms": {"envelope": country.get("norms", {}).get("envelope", {})}}


def _own_countries(tables: Any) -> dict[str, Values]:
    for code, table in tables.items() if isinstance(tables, dict) else [("", None)]:
        if not (isinstance(table, dict) and len(code) == 2 and code.islower()):
            raise InputError(f"countries.{code} must be a table under a code such as ua or lv")
        money = table.get("money")
        keys = {*table, *(f"money.{key}" for key in (money if isinstance(money, dict) else ()))}
        if common := sorted(keys & _NOT_BY_COUNTRY):
            raise InputError(f"countries.{code}.{common[0]} cannot differ by country")
    return tables


def _overlaid(under: Values, over: Values) -> Values:
    return under | {
        key: _overlaid(under.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in over.items()
    }


def read_toml(path: Path) -> dict[str, Any]:
    data = _read_bytes(path, MAX_SETTINGS_BYTES)
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Text needs straight quotes, and numbers a point"
        ) from error


def _read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(data) > most:
        raise InputError(f"{path}: larger than the limit of {most // 1_000_000} MB")
    return data


def _merged(defaults: Values, given: Values, place: tuple[str, ...]) -> Values:
    """Like `_overlaid`, for what a user wrote."""
    merged = dict(defaults)
    known = _known_keys(defaults, place)
    for key, value in given.items():
        if place not in OPEN_TABLES and key not in known:
            close = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"expected {', '.join(known)}"
            raise InputError(f"unknown setting {'.'.join((*place, key))}; {hint}")
        takes_tables = place in OPEN_TABLES and place[0] != "typology"
        if isinstance(value, dict) and (takes_tables or isinstance(defaults.get(key), dict)):
            value = _merged(defaults.get(key, {}), value, (*place, key))
        elif (*place, key) == ("typology", "evidence", "checked_by"):
            if not isinstance(value, str) or value not in defaults["level_spread"]:
                kinds = ", ".join(defaults["level_spread"])
                raise InputError(f"typology.evidence.checked_by must be one of {kinds}")
        elif (*place, key)[0] == "typology" and not _is_like(value, like := defaults.get(key, 1.0)):
            raise InputError(f"{'.'.join((*place, key))} must be like {str(like)[:60]}")
        merged[key] = value
    return merged


def _is_like(value: Any, default: Any) -> bool:
    """A finite number of the default's sign, or a rising staircase of such."""
    if isinstance(default, list):
        steps = value if isinstance(value, list) else []
        pairs = all(isinstance(one, list) and len(one) == 2 for one in steps)
        least = min(level for _, level in default)
        fits = pairs and all(_is_like(at, 0) and _is_like(level, least) for at, level in steps)
        return bool(steps) and fits and all(a[0] < b[0] for a, b in pairwise(steps))
    if isinstance(default, dict) or type(value) not in (int, float) or not math.isfinite(value):
        return False
    return bool(value * default > 0 if default else value >= 0)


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


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    name = ".".join(str(part) for part in fault["loc"])
    value = "" if isinstance(fault["input"], dict) else f" = {fault['input']!r}"
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    return f"{name}{value}: {reason}" if name or value else reason
