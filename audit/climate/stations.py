"""Finding a station by its name, or in an address."""

import difflib
import re
from functools import lru_cache

from audit.climate.addresses import station_named_in
from audit.climate.countries import country_named
from audit.climate.names import is_cyrillic, name_key, transliterate
from audit.climate.site import Climate
from audit.climate.table import HOME, NEIGHBOURS, Station, all_stations, stations_by_key
from audit.errors import InputError
from audit.hints import alternatives, did_you_mean
from reports.messages import Message

_TOWN_PREFIX = re.compile(
    r"^(?:(?:г|гор|м|g|mun|or)(?:\.\s*|\s+)|(?:город|горад|місто|city of)\s+)", re.I
)
_TOWN_SUFFIX = re.compile(r"\s+(?:[гқ]\.?|город|city|қаласы|шаары|shahri|хот)$", re.I)
_NAME_AND_REGION = re.compile(r"([^,(]+)[,(](.+)")
_LONGEST_NAME = 120
_OWN_FIGURES = Message("give t_design_c, heating_days and t_season_mean_c")


def find_station(name: str) -> Climate:
    """Return the climate of the station of this name, in Cyrillic or Latin letters.

    A region or a country after a comma chooses between namesakes. A merely similar name is
    never taken.

    >>> find_station("г. Уфа") == find_station("Ufa")
    True
    """
    found = _climate_or_reason(name)
    if isinstance(found, str):
        raise InputError(found)
    return found


def station_in_address(address: str) -> Climate | None:
    """Return the climate of the town that an address names beyond doubt, if it has a station.

    >>> station_in_address("обл. Свердловская, г. Екатеринбург, ул. Томская, д. 3").name
    'Екатеринбург'
    >>> station_in_address("Псковская обл., д. Москва, д. 3") is None
    True
    """
    station = station_named_in(address)
    return None if station is None else station.climate


def latin_name(name: str) -> str:
    """Return a station's name as an English text writes it. Any other name is transliterated.

    >>> latin_name("Москва"), latin_name("Київ"), latin_name("Фурманов")
    ('Moscow', 'Kyiv', 'Furmanov')
    """
    if not is_cyrillic(name):
        return name
    stations = stations_by_key().get(name_key(name)) or [
        station for station in all_stations(NEIGHBOURS) if station.name == name
    ]
    return stations[0].latin_name if stations else transliterate(name)


@lru_cache(maxsize=8192)
def _climate_or_reason(text: str) -> Climate | str:
    """Return the climate, or the reason why there is none, so that the cache holds both."""
    text = " ".join(text.split())[:_LONGEST_NAME]
    name, region = text, ""
    if _key(text) not in stations_by_key() and (parts := _NAME_AND_REGION.fullmatch(text)):
        name, region = parts[1].strip(), parts[2].strip(" )")
    key = _key(name)
    namesakes: tuple[Station, ...] = ()
    for table in (HOME, NEIGHBOURS):
        namesakes += stations_by_key(table).get(key, ())
        stations = [station for station in namesakes if _is_meant(station, key, region)]
        if len(stations) == 1:
            return stations[0].climate
        if stations:
            return Message(
                '{count} climate stations are called "{name}": write {choices}',
                count=len(stations),
                name=name,
                choices=alternatives(_with_regions(namesakes)),
            )
    if not namesakes:
        return _unknown(text, name)
    hint = did_you_mean(_with_regions(namesakes))
    if region:
        return Message(
            'no climate station "{name}" in "{region}"; {hint}', name=name, region=region, hint=hint
        )
    return Message(
        'several places are called "{name}"; {hint} Otherwise name the nearest station, or '
        "{advice}",
        name=name,
        hint=hint,
        advice=_OWN_FIGURES,
    )


def _key(name: str) -> str:
    return name_key(_TOWN_SUFFIX.sub("", _TOWN_PREFIX.sub("", name)))


def _is_meant(station: Station, key: str, region: str) -> bool:
    if not region:
        return station.is_singled_out(key, [])
    is_there = station.lies_in(region) or country_named(region) == station.climate.country
    return is_there and station.is_singled_out(key, [region])


def _with_regions(stations: tuple[Station, ...]) -> list[str]:
    return [f'"{station.name}, {station.region}"' for station in stations]


def _unknown(text: str, name: str) -> str:
    """Say that no station has the name, and suggest up to three that are like it."""
    index = stations_by_key(NEIGHBOURS) | stations_by_key()
    key = _key(name)
    # "Новгород" and "Ростов" are parts of longer names rather than misspellings.
    containing = [
        known
        for table in (HOME, NEIGHBOURS)
        for known in stations_by_key(table)
        if len(key) >= 5 and key in known
    ]
    close = containing + difflib.get_close_matches(key, index, n=6, cutoff=0.75)
    shown = dict.fromkeys(
        station.name if is_cyrillic(name) else station.latin_name
        for known in close
        for station in index[known]
    )
    if not shown:
        return Message(
            'no climate station is called "{name}"; name the nearest one, or {advice}',
            name=text,
            advice=_OWN_FIGURES,
        )
    return Message(
        'no climate station is called "{name}"; {hint} Otherwise name the nearest one, or {advice}',
        name=text,
        hint=did_you_mean(list(shown)[:3]),
        advice=_OWN_FIGURES,
    )
