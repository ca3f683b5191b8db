"""The climate of a row: its own three figures, its city, its address, or the fallback."""

from dataclasses import replace
from typing import Any

from audit.climate.countries import country_names
from audit.climate.site import Climate
from audit.climate.stations import find_station, station_in_address
from audit.climate.table import is_in_neighbour
from audit.errors import InputError
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError

CLIMATE_COLUMNS = ("t_design_c", "heating_days", "t_season_mean_c")
_LEAST_GAP_K = 1.0
_PLACES = {"address": "the address is in", "caption": "the caption above names"}


def climate_of(
    values: dict[str, Any], fallback: Climate | None, faults: dict[str, BadCellError]
) -> Climate | None:
    """None if the row has no climate. What could not be used is added to `faults`."""
    given = {name: values[name] for name in CLIMATE_COLUMNS if name in values}
    city = values.get("city")
    station, why_not = _station(city)
    if len(given) == len(CLIMATE_COLUMNS):
        if station:
            given |= {"country": station.country, "region": station.region}
        return Climate(city or "", "given", **given)
    if station and is_in_neighbour(station):
        station = _unless_outranked(station, values, fallback, faults)
    climate = station or fallback
    # A weather file is meant for the whole stock; --city only for rows that name no station.
    if station is None and (fallback is None or fallback.source == "station"):
        for source, words in _PLACES.items():
            if source in values and (named := station_in_address(values[source])):
                climate = named
                if fallback and climate != fallback:
                    reason = f"{words} {climate.name}, whose climate is used instead of --city"
                    faults.setdefault("address", BadCellError(reason, "other_city"))
                break
    if why_not:
        instead = f" (the climate of {climate.name} is used)" if climate else ""
        faults["city"] = BadCellError(why_not + instead, "unknown_city")
    return _overridden(climate, given, faults) if climate and given else climate


def with_province(city: str, province: str) -> str:
    """A namesake in another province must not get the station. Москва is its own province.

    >>> with_province("Благовещенск", "Башкортостан"), with_province("Москва", "г. Москва")
    ('Благовещенск, Башкортостан', 'Москва')
    """
    is_its_own = fold(city).split()[-1:] == fold(province).split()[-1:]
    return city if is_its_own or "," in city else f"{city}, {province}"


def _station(city: str | None) -> tuple[Climate | None, str | None]:
    try:
        return (find_station(city) if city else None), None
    except InputError as error:
        return None, str(error)


def _unless_outranked(
    station: Climate,
    values: dict[str, Any],
    fallback: Climate | None,
    faults: dict[str, BadCellError],
) -> Climate | None:
    """A neighbour's town is mostly an estimate, and may be a Russian village's namesake."""
    town = f"{station.name} ({country_names(station.country or '')[0]})"
    if fallback and fallback.source == "weather_file":
        reason = f"the weather file is used, and not the station {town}"
        faults["city"] = BadCellError(reason, "other_city")
        return None
    by_address = station_in_address(values.get("address", ""))
    if by_address and not is_in_neighbour(by_address) and "," not in values["city"]:
        reason = f"the address is in {by_address.name}, whose climate is used, and not {town}"
        faults["city"] = BadCellError(reason, "other_city")
        return None
    if fallback and fallback.country != station.country:
        reason = f"this is taken for {town}, whose climate is used instead of --city"
        faults["city"] = BadCellError(reason, "other_city")
    return station


def _overridden(
    climate: Climate, given: dict[str, Any], faults: dict[str, BadCellError]
) -> Climate:
    changed = replace(climate, **given)
    if changed.t_season_mean_c - changed.t_design_c < _LEAST_GAP_K:
        reason = f"with the climate of {climate.name}, the design day is no colder than the season"
        faults.update(dict.fromkeys(given, BadCellError(reason, "contradiction")))
        return climate
    if "t_design_c" in given:
        changed = replace(changed, t_design_estimated=False)
    if given.keys() >= {"heating_days", "t_season_mean_c"}:
        changed = replace(changed, season_estimated=False)
    season = changed.heating_days, changed.t_season_mean_c
    if season != (climate.heating_days, climate.t_season_mean_c):
        # These describe the station's own season, which this no longer is.
        changed = replace(
            changed, frost_days=None, t_frost_mean_c=None, facade_sun_kwh_m2=None, counted_c=None
        )
        changed = replace(changed, t_months_c=())
    return changed
