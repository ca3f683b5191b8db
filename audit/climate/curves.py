"""What the engine needs from a climate: its duration curve, its bins and its sun."""

from functools import lru_cache

import numpy as np

from audit.climate.site import Climate
from audit.climate.sun import typical_facade_sun_kwh_m2
from physics.arrays import Array
from physics.season import duration_curve_c, season_bins

# Room for every station, yet bounded, since each row may give a climate of its own.
_CACHE_SIZE = 1024


@lru_cache(maxsize=_CACHE_SIZE)
def season_curve_c(climate: Climate) -> Array:
    """Return the mean temperatures of 240 equal slices of the season, coldest first. Read-only."""
    if climate.counted_c is not None:
        return _read_only(np.array(climate.counted_c))
    return _read_only(
        duration_curve_c(
            climate.t_design_c,
            climate.heating_days,
            climate.t_season_mean_c,
            climate.frost_days,
            climate.t_frost_mean_c,
        )
    )


@lru_cache(maxsize=_CACHE_SIZE)
def bins(climate: Climate) -> tuple[Array, Array]:
    """Return the outdoor temperatures and hours of the season's bins, coldest first. Read-only."""
    t_outdoor_c, hours = season_bins(season_curve_c(climate), climate.heating_days)
    return _read_only(t_outdoor_c), _read_only(hours)


def facade_sun_kwh_m2(climate: Climate) -> float:
    """Return the season's sun on a wall, as the mean of four orientations: known, or estimated."""
    if climate.facade_sun_kwh_m2 is not None:
        return climate.facade_sun_kwh_m2
    return typical_facade_sun_kwh_m2(climate.heating_days)


def _read_only(values: Array) -> Array:
    """Cached arrays are shared between buildings, so none may change them."""
    values.flags.writeable = False
    return values
