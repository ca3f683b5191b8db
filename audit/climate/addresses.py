"""Telling the town in a postal address from the streets, regions and villages named like one."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from audit.climate.countries import country_named
from audit.climate.names import name_key, words_of
from audit.climate.table import NEIGHBOURS, REGION_WORDS, Station, stations_by_key


class _Kind(Enum):
    TOWN = auto()
    VILLAGE = auto()
    REGION = auto()
    DISTRICT = auto()
    STREET = auto()
    NUMBER = auto()
    COUNTRY = auto()
    UNMARKED = auto()


class _Part(NamedTuple):
    kind: _Kind
    name: str = ""


_STREET_WORDS = (
    "ул улица вул вулиця пр пр-кт пр-т просп проспект пер переулок пров провулок б-р бул бульвар "
    "ш шоссе шосе наб набережная пл площадь площа проезд туп тракт аллея мкр микрорайон квартал "
    "метро ul ulitsa vul street str avenue ave prospekt lane road"
)
# The first kind that has one of a part's words is that part's kind.
_MARKERS = {
    _Kind.STREET: frozenset(words_of(_STREET_WORDS)) - {"р"},
    _Kind.REGION: REGION_WORDS - {"округ"},
    _Kind.DISTRICT: frozenset(words_of("р-н район округ district raion rayon")),
    _Kind.VILLAGE: frozenset(
        words_of("с село д дер деревня п пос поселок посёлок пгт рп смт селище ст станица х хутор")
        + words_of("аул снт village")
    ),
    _Kind.TOWN: frozenset(words_of("г гор город м місто g city")),
    _Kind.COUNTRY: frozenset(words_of("россия рф федерация україна украина russia ukraine")),
}
# The neighbours' own words. They count only where no Russian or Ukrainian station is named.
_NEIGHBOUR_MARKERS = {
    _Kind.REGION: frozenset(words_of("вобласць вобл облысы облусу viloyati")),
    _Kind.TOWN: frozenset(words_of("горад қ қаласы шаары shahri хот mun or")),
}
_HOUSE_WORDS = frozenset(words_of("дом буд будинок кор корп корпус стр лит литера кв"))
# Commas part an address. Where they are left out, a word for "street" or "town" starts a part,
# provided that a name follows it: in "Томский пер. 5" it ends one.
_SEPARATOR = re.compile(
    rf"[,;\n]|\s(?=(?:г|{_STREET_WORDS.replace(' ', '|')})[.\s]\s*(?:\d[\w-]*\s+)?"
    rf"(?:\w\.\s*)?(?!(?:{'|'.join(sorted(_HOUSE_WORDS))})\b)[^\W\d]{{3}})",
    re.IGNORECASE,
)
# Мирный, Кировский, Октябрьское: as likely a street or a district as a town.
_ADJECTIVE = re.compile(r"(?:[ыи]й|ое|ая|[ns]k?[iy]y?|oy?e)$")
_SETTLEMENTS = (_Kind.TOWN, _Kind.VILLAGE, _Kind.UNMARKED)
_POSTCODE_DIGITS = 5
_LONGEST_ADDRESS = 500


def station_named_in(address: str) -> Station | None:
    """Return the one station that is the address's town, and lies in any region that it names."""
    return _station_of(tuple(map(_classify, _SEPARATOR.split(address[:_LONGEST_ADDRESS]))))


@lru_cache(maxsize=4096)
def _station_of(parts: tuple[_Part, ...]) -> Station | None:
    return _home_station(parts) or _neighbour_station(tuple(map(_as_in_neighbour, parts)))


def _home_station(parts: tuple[_Part, ...]) -> Station | None:
    if (town := _town(parts)) is None:
        return None
    regions = _regions(parts)
    stations = [
        station for station in _namesakes(town) if not regions or any(map(station.lies_in, regions))
    ]
    if len(stations) != 1 or _has_rival(stations[0], town, parts):
        return None
    return stations[0]


def _neighbour_station(parts: tuple[_Part, ...]) -> Station | None:
    """Return a station outside Russia and Ukraine, if nothing in the address points elsewhere.

    Russia has villages that are named like these towns.
    """
    town = _town(parts)
    if town is None or any(part.kind is _Kind.COUNTRY for part in parts):
        return None
    key, regions = name_key(town.name), _regions(parts)
    stations = [
        station
        for station in stations_by_key(NEIGHBOURS).get(key, ())
        if all(map(station.lies_in, regions)) and station.is_singled_out(key, regions)
    ]
    if len(stations) != 1 or _has_rival(stations[0], town, parts):
        return None
    return stations[0]


def _as_in_neighbour(part: _Part) -> _Part:
    if part.kind is not _Kind.UNMARKED:
        return part
    if country_named(part.name):
        return _Part(_Kind.REGION, part.name)
    return _marked(part.name.split(), _NEIGHBOUR_MARKERS)


def _regions(parts: tuple[_Part, ...]) -> list[str]:
    return [part.name for part in parts if part.kind is _Kind.REGION]


def _town(parts: tuple[_Part, ...]) -> _Part | None:
    # A town within a town (г. Москва, г. Зеленоград) shares the climate of the first.
    return next((part for part in parts if part.kind is _Kind.TOWN), None) or _unmarked_town(parts)


def _unmarked_town(parts: tuple[_Part, ...]) -> _Part | None:
    """Return the first name with no word for its kind, unless it may be a street or a village."""
    kinds = [part.kind for part in parts]
    if _Kind.UNMARKED not in kinds or _Kind.VILLAGE in kinds:
        return None
    at = kinds.index(_Kind.UNMARKED)
    may_be_street = kinds[at + 1 : at + 2] == [_Kind.NUMBER] and _Kind.STREET not in kinds
    may_be_village = _Kind.DISTRICT in kinds[:at]
    may_be_district = _ADJECTIVE.search(parts[at].name) and _Kind.REGION not in kinds
    return None if may_be_street or may_be_village or may_be_district else parts[at]


def _has_rival(station: Station, town: _Part, parts: tuple[_Part, ...]) -> bool:
    """Tell whether another station has as good a claim, as in "г. Сочи, пгт Красная Поляна"."""
    return any(
        other.name != station.name and (part.kind is town.kind or other.region == station.region)
        for part in parts
        if part.kind in _SETTLEMENTS
        for other in _namesakes(part)
    )


def _namesakes(part: _Part) -> tuple[Station, ...]:
    return stations_by_key().get(name_key(part.name), ())


@lru_cache(maxsize=16384)
def _classify(text: str) -> _Part:
    """Tell the kind of a part. Streets lose their names, so that a town has one cached answer."""
    words = words_of(text)
    named = [word for word in words if not word[0].isdigit()]
    has_house = any(word[0].isdigit() and len(word) < _POSTCODE_DIGITS for word in words)
    if all(len(word) == 1 or word in _HOUSE_WORDS for word in named):
        return _Part(_Kind.NUMBER)
    # "Ленина 5" is a street with its house, and "г. Томск-7" is not Томск.
    if has_house:
        return _Part(_Kind.STREET)
    return _marked(named, _MARKERS)


def _marked(named: list[str], markers_by_kind: dict[_Kind, frozenset[str]]) -> _Part:
    for kind, markers in markers_by_kind.items():
        if not markers.isdisjoint(named):
            name = " ".join(word for word in named if word not in markers)
            return _Part(kind) if kind is _Kind.STREET else _Part(kind, name)
    return _Part(_Kind.UNMARKED, " ".join(named))
