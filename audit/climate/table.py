"""The packaged tables of stations, indexed by every spelling of their names."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from audit.climate.countries import country_label, country_names, is_wide
from audit.climate.names import is_cyrillic, name_key, plainly_typed, transliterate, words_of
from audit.climate.site import Climate
from audit.errors import InputError
from reports.messages import Message, joined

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
    """A row of a table of stations: its climate, and the names by which it is found."""

    name: str
    region: str
    latin_name: str
    other_names: tuple[str, ...]
    region_stems: frozenset[str]
    climate: Climate
    # Those of its names that other places bear too.
    shared_names: tuple[str, ...] = ()

    def lies_in(self, region: str) -> bool:
        """Tell whether the text names the station's region, in either alphabet."""
        stems = region_stems(region)
        return bool(stems) and stems <= self.region_stems

    def is_singled_out(self, key: str, regions: list[str]) -> bool:
        """Tell whether the name is this station's alone, or the regions say which is meant."""
        if key not in self.keys(self.shared_names):
            return True
        stems = frozenset().union(*map(region_stems, regions))
        if self.climate.country and is_wide(self.climate.country):
            stems -= _country_stems(self.climate.country)
        return bool(stems)

    def keys(self, names: Iterable[str]) -> set[str]:
        """Return the keys of every way in which these names of the station are written."""
        return {name_key(form) for name in names for form in _written_forms(name, self.climate)}


def all_stations(table: str = HOME) -> tuple[Station, ...]:
    """Return the stations of a table, in its order."""
    return _stations(table)


def stations_by_key(table: str = HOME) -> dict[str, tuple[Station, ...]]:
    """Return the stations of a table by the `name_key` of each of their names."""
    return _index(table)


def is_in_neighbour(climate: Climate) -> bool:
    """Tell whether the climate is that of a known country other than Russia and Ukraine."""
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
    """Return the beginnings of the words that name a region, the same in either alphabet."""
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
    country = country_label(row["country"])
    sentences = [
        Message(
            "The climate of {town} ({country}) is estimated.", town=row["name"], country=country
        )
    ]
    if row["season_basis"] == "extrapolated":
        sentences.append(
            Message("It lies outside the range of the estimate, so its season may be weeks out.")
        )
    sentences.append(
        Message(
            "If you have the national standard, give t_design_c, heating_days and t_season_mean_c."
        )
    )
    return joined(sentences, " ")


def _names(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, cell.split("|")))


def _months(row: dict[str, str], column: str) -> tuple[float, ...]:
    values = tuple(map(float, _names(row.get(column) or "")))
    if len(values) not in (0, 12):
        raise InputError(
            Message(
                "the station {name}: {column} needs 12 figures, parted by |",
                name=row["name"],
                column=column,
            )
        )
    return values


def _optional(cell: str) -> float | None:
    return float(cell) if cell else None
