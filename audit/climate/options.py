"""The climate that --city or --weather gives to rows that have none of their own."""

from pathlib import Path

from audit.climate.epw import read_epw
from audit.climate.site import Climate
from audit.climate.stations import find_station


def fallback_climate(city: str | None, weather: Path | None) -> Climate | None:
    """Return the weather file's climate, or else the named station's, or else None."""
    if weather is not None:
        return read_epw(weather)
    return None if city is None else find_station(city)
