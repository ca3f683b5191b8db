"""The packaged tables of stations, indexed by every spelling of their names."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from audit.climate.countries import country_names, is_wide
from audit.climate.names import is_cyrillic, name_key, plainly_typed, transliterate, words_of
from audit.climate.site import Climate
from audit.errors import InputError

# Russia and Ukraine come first: the neighbours are read only for a name that finds nothing there.
HOME, NEIGHBOURS = "stations.csv", "neighbour_stations.csv"
# Words that say what kind of region it is, and not which.
REGION_WORDS = frozenset(
    words_of("область обл край республика республіка респ ао автономный автономная автономна округ")
    + words_of("oblast obl region krai kray republic respublika okrug autonomous")
)
# Enough letters to tell the regions apart, and few enough to leave the endings out.
_STEM_LETTERS = 5


@dataclass(frozen=True)
class Station:
    name: str
    region: str
    latin_name: str
    other_names: tuple[str, ...]
    region_stems: frozenset[str]
    climate: Climate
    # Those of its names that other places bear too.
    shared_names: tuple[str, ...] = ()

    def lies_in(self, region: str) -> bool:
        stems = region_stems(region)
        return bool(stems) and stems <= self.region_stems

    def is_singled_out(self, key: str, regions: list[str]) -> bool:
        """False for a name that other places bear too, unless the regions say which is meant."""
        if key not in self.keys(self.shared_names):
            return True
        stems = frozenset().union(*map(region_stems, regions))
        if self.climate.country and is_wide(self.climate.country):
            stems -= _country_stems(self.climate.country)
        return bool(stems)

    def keys(self, names: Iterable[str]) -> set[str]:
        """Of every way in which these names of the station are written."""
        return {name_key(form) for name in names for form in _written_forms(name, self.climate)}


def all_stations(table: str = HOME) -> tuple[Station, ...]:
    return _stations(table)


def stations_by_key(table: str = HOME) -> dict[str, tuple[Station, ...]]:
    return _index(table)


def is_in_neighbour(climate: Climate) -> bool:
    return climate.country not in ("ru", "ua", None)


@cache
def _stations(table: str) -> tuple[Station, ...]:
    text = files("audit").joinpath("data", table).read_text(encoding="utf-8")
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return tuple(_station(row) for row in csv.DictReader(lines))


@cache
def _index(table: str) -> dict[str, tuple[Station, ...]]:
    index: dict[str, tuple[Station, ...]] = {}
    for station in all_stations(table):
        for key in sorted(station.keys({station.name, station.latin_name, *station.other_names})):
            index[key] = (*index.get(key, ()), station)
    return index


@lru_cache(maxsize=4096)
def region_stems(region: str) -> frozenset[str]:
    """The beginnings of the words that name a region, the same in either alphabet."""
    words = (word for word in words_of(region) if word not in REGION_WORDS and word != "of")
    latin = (
        transliterate(plainly_typed(word) if is_cyrillic(word) else word, False) for word in words
    )
    return frozenset(name_key(word)[:_STEM_LETTERS] for word in latin)


def _country_stems(country: str) -> frozenset[str]:
    return region_stems(" ".join((country, *country_names(country))))


def _written_forms(name: str, climate: Climate) -> set[str]:
    plain = plainly_typed(name) if is_in_neighbour(climate) else name
    if not is_cyrillic(name):
        return {name, plain}
    return {name, plain, *map(transliterate, {plain, plain.replace("ё", "е")})}


def _station(row: dict[str, str]) -> Station:
    name, region, country = row["name"], row["region"], row["country"]
    ukrainian = country == "ua"
    climate = _climate(row)
    stems = region_stems(f"{region} {transliterate(region, ukrainian)} {row['other_region_names']}")
    return Station(
        name=name,
        region=region,
        latin_name=row["english_name"] or transliterate(name, ukrainian),
        other_names=_names(row["other_names"]),
        region_stems=stems | _country_stems(country) if is_in_neighbour(climate) else stems,
        climate=climate,
        shared_names=_names(row.get("shared_names", "")),
    )


def _climate(row: dict[str, str]) -> Climate:
    season_basis = row.get("season_basis", "standard")
    return Climate(
        name=row["name"],
        source="station",
        country=row["country"],
        region=row["region"],
        t_design_c=float(row["t_design_c"]),
        t_design_estimated=row["t_design_basis"] in ("estimated", "extrapolated"),
        heating_days=float(row["heating_days"]),
        t_season_mean_c=float(row["t_season_mean_c"]),
        frost_days=_optional(row["frost_days"]),
        t_frost_mean_c=_optional(row["t_frost_mean_c"]),
        facade_sun_kwh_m2=_optional(row.get("facade_sun_kwh_m2", "")),
        t_months_c=_months(row, "t_months_c"),
        sun_months_w_m2=_months(row, "sun_months_w_m2"),
        season_estimated=season_basis != "standard",
        extrapolated=season_basis == "extrapolated",
        notes=() if season_basis == "standard" else (_estimate_note(row),),
    )


def _estimate_note(row: dict[str, str]) -> str:
    doubt = ""
    if row["season_basis"] == "extrapolated":
        doubt = " It lies outside the range of the estimate, so its season may be weeks out."
    return (
        f"The climate of {row['name']} ({country_names(row['country'])[0]}) is estimated.{doubt} "
        "If you have the national standard, give t_design_c, heating_days and t_season_mean_c."
    )


def _names(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, cell.split("|")))


def _months(row: dict[str, str], column: str) -> tuple[float, ...]:
    values = tuple(map(float, _names(row.get(column) or "")))
    if len(values) not in (0, 12):
        raise InputError(f"the station {row['name']}: {column} needs 12 figures, parted by |")
    return values


def _optional(cell: str) -> float | None:
    return float(cell) if cell else None
