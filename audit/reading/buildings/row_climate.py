"""The climate of a row: its own three figures, its city, its address, or the fallback."""

from dataclasses import replace
from typing import Any

from audit.climate.countries import country_label
from audit.climate.site import Climate
from audit.climate.stations import find_station, station_in_address
from audit.climate.table import is_in_neighbour
from audit.errors import InputError
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError
from reports.messages import Message, text_of

CLIMATE_COLUMNS = ("t_design_c", "heating_days", "t_season_mean_c")
_LEAST_GAP_K = 1.0


def climate_of(
    values: dict[str, Any], fallback: Climate | None, faults: dict[str, BadCellError]
) -> Climate | None:
    """Return the row's climate, or None. What could not be used is added to `faults`."""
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
        climate = _station_of_place(values, fallback, faults) or fallback
    if why_not and climate:
        why_not = Message(
            "{reason} (the climate of {town} is used)", reason=why_not, town=climate.name
        )
    if why_not:
        faults["city"] = BadCellError(why_not, "unknown_city")
    return _overridden(climate, given, faults) if climate and given else climate


def _station_of_place(
    values: dict[str, Any], fallback: Climate | None, faults: dict[str, BadCellError]
) -> Climate | None:
    """Return the station that the address names, or else the caption above the row."""
    by_address = station_in_address(values["address"]) if "address" in values else None
    by_caption = station_in_address(values["caption"]) if "caption" in values else None
    station = by_address or by_caption
    if station and fallback and station != fallback:
        if by_address:
            reason = Message(
                "the address is in {town}, whose climate is used instead of --city",
                town=station.name,
            )
        else:
            reason = Message(
                "the caption above names {town}, whose climate is used instead of --city",
                town=station.name,
            )
        faults.setdefault("address", BadCellError(reason, "other_city"))
    return station


def with_province(city: str, province: str) -> str:
    """Add the province to a city, so that a namesake elsewhere does not get its station.

    >>> with_province("Благовещенск", "Башкортостан"), with_province("Москва", "г. Москва")
    ('Благовещенск, Башкортостан', 'Москва')
    """
    is_its_own = fold(city).split()[-1:] == fold(province).split()[-1:]
    return city if is_its_own or "," in city else f"{city}, {province}"


def _station(city: str | None) -> tuple[Climate | None, str | None]:
    """Return the city's station, or else the reason why it has none."""
    try:
        return (find_station(city) if city else None), None
    except InputError as error:
        return None, text_of(error)


def _unless_outranked(
    station: Climate,
    values: dict[str, Any],
    fallback: Climate | None,
    faults: dict[str, BadCellError],
) -> Climate | None:
    """Return a station outside Russia and Ukraine, or None if another source is more credible.

    Such a station's figures are mostly estimates, and a Russian village may bear its name.
    """
    town = Message("{town} ({country})", town=station.name, country=country_label(station.country))
    if fallback and fallback.source == "weather_file":
        reason = Message("the weather file is used, and not the station {town}", town=town)
        faults["city"] = BadCellError(reason, "other_city")
        return None
    by_address = station_in_address(values.get("address", ""))
    if by_address and not is_in_neighbour(by_address) and "," not in values["city"]:
        reason = Message(
            "the address is in {town}, whose climate is used, and not {other}",
            town=by_address.name,
            other=town,
        )
        faults["city"] = BadCellError(reason, "other_city")
        return None
    if fallback and fallback.country != station.country:
        reason = Message(
            "this is taken for {town}, whose climate is used instead of --city", town=town
        )
        faults["city"] = BadCellError(reason, "other_city")
    return station


def _overridden(
    climate: Climate, given: dict[str, Any], faults: dict[str, BadCellError]
) -> Climate:
    """Return the climate with the row's own figures in it, unless they contradict it."""
    changed = replace(climate, **given)
    if changed.t_season_mean_c - changed.t_design_c < _LEAST_GAP_K:
        reason = Message(
            "with the climate of {town}, the design day is no colder than the season",
            town=climate.name,
        )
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
            changed,
            frost_days=None,
            t_frost_mean_c=None,
            facade_sun_kwh_m2=None,
            counted_c=None,
            t_months_c=(),
        )
    return changed
