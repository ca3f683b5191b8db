"""How long a heating season spends at each outdoor temperature."""

import math

import numpy as np

from physics.arrays import Array, Values
from physics.constants import HOURS_PER_DAY
from physics.ranges import OutOfRangeError

SLICE_COUNT = 240
# Heating runs while the daily mean is at or below this (SP 131.13330, DSTU-N B V.1.1-27).
SEASON_LIMIT_C = 8.0

# Assumed: the warm end lies at least this share of (mean - design) above the mean. It only
# matters in mild climates, whose mean is close to the season limit or above it.
_LEAST_WARM_SPREAD = 0.25
# Assumed: under this exponent the frost period would be a few hours near the design temperature
# and the rest at 0 °C. Southern stations have such figures because thaws fill their frost period.
_LEAST_FROST_EXPONENT = 0.2
# Where the bins end, as shares of the season. The cold bins are short because the curve is steep
# there, and the error of a kink inside a bin grows with the range of temperature that it spans.
_BIN_EDGES = np.array([0, 12, 38, 76, 120, 164, 204, 240]) / 240

# Logarithm of facade sun against temperature above the season's mean, fitted to the heating months
# of 25 cities (DSTU 9190:2022, DSTU-N B V.1.1-27:2010), and held level beyond the range of the fit.
_SUN_SLOPE_PER_K = 0.053
_SUN_FIT_RANGE_K = (-5.3, 10.5)


def duration_curve_c(
    t_design_c: float,
    heating_days: float,
    t_season_mean_c: float,
    frost_days: float | None = None,
    t_frost_mean_c: float | None = None,
    slices: int = SLICE_COUNT,
) -> Array:
    """Mean outdoor temperatures of equally long slices of the season, coldest first.

    The curve is t = t_design + (t_warm - t_design) · share^k, with k set by the season's mean.
    A frost period (days at or below 0 °C, and their mean) splits it into two such arcs that meet
    at 0 °C; one that does not fit the other figures is left out.

    >>> moscow = duration_curve_c(-26.0, 204.0, -2.2, 135.0, -5.3)
    >>> float(moscow[0]), round(float(moscow.mean()), 9)
    (-26.0, -2.2)
    """
    _require_season(t_design_c, heating_days, t_season_mean_c, slices)
    shares = np.arange(slices + 1) / slices
    t_warm_c = max(
        SEASON_LIMIT_C, t_season_mean_c + _LEAST_WARM_SPREAD * (t_season_mean_c - t_design_c)
    )
    integral = None
    if frost_days is not None and t_frost_mean_c is not None:
        integral = _integral_with_frost(
            shares, t_design_c, t_season_mean_c, frost_days / heating_days, t_frost_mean_c
        )
    if integral is None:
        integral = _arc_integral(shares, t_design_c, t_season_mean_c, t_warm_c)

    # The coldest slice is put at the design temperature; the others move a little to make up.
    excess_k = (integral[1:] - integral[:-1]) * slices - t_design_c
    excess_k[0] = 0.0
    return t_design_c + excess_k * ((t_season_mean_c - t_design_c) * slices / excess_k.sum())


def season_bins(curve_c: Array, heating_days: float) -> tuple[Array, Array]:
    """Outdoor temperatures and hours of seven bins, coldest first, that keep length and mean.

    >>> t_outdoor_c, hours = season_bins(duration_curve_c(-22.0, 176.0, -0.1), 176.0)
    >>> round(float(hours.sum())), round(float(np.average(t_outdoor_c, weights=hours)), 9)
    (4224, -0.1)
    """
    return slice_means(curve_c, _BIN_EDGES), np.diff(_BIN_EDGES) * (heating_days * HOURS_PER_DAY)


def slice_means(values: Array, edges: Array) -> Array:
    """Means of a row of values between edges from 0 to 1; an edge may fall inside a value.

    >>> slice_means(np.array([0.0, 3.0, 6.0]), np.array([0.0, 0.5, 1.0]))
    array([1., 5.])
    """
    count = len(values)
    sums = np.interp(edges * count, np.arange(count + 1), np.append(0.0, np.cumsum(values)))
    return (sums[1:] - sums[:-1]) / ((edges[1:] - edges[:-1]) * count)


def hours_below(curve_c: Array, heating_days: float, t_c: float) -> float:
    """Hours of the season that are colder than `t_c`, linear between the slices' middles.

    >>> hours_below(np.array([-10.0, -5.0, 0.0, 5.0]), 100.0, -2.5)
    1200.0
    """
    slices = len(curve_c)
    colder = int(np.searchsorted(curve_c, t_c))
    counted = float(colder)
    if 0 < colder < slices:
        below_c, above_c = curve_c[colder - 1], curve_c[colder]
        counted += float((t_c - below_c) / (above_c - below_c)) - 0.5
    return counted / slices * heating_days * HOURS_PER_DAY


def sun_weight(t_outdoor_c: Values, t_season_mean_c: Values) -> Array:
    """Relative strength of the sun on facades at an outdoor temperature; 1 at the season's mean.

    The mild ends of the season are also its sunny ones.

    >>> float(sun_weight(-2.2, -2.2))
    1.0
    """
    offset_k = np.clip(np.subtract(t_outdoor_c, t_season_mean_c), *_SUN_FIT_RANGE_K)
    return np.exp(_SUN_SLOPE_PER_K * offset_k)


def _require_season(t_design_c: float, days: float, t_mean_c: float, slices: int) -> None:
    if not -math.inf < t_design_c < t_mean_c < math.inf:
        raise OutOfRangeError(
            f"the season's mean of {t_mean_c:g} °C must be above "
            f"the design temperature of {t_design_c:g} °C"
        )
    if not 0 < days <= 366:
        raise OutOfRangeError(f"a heating season of {days:g} days must be over 0 and at most 366")
    if slices < 2:
        raise OutOfRangeError(f"a duration curve needs at least 2 slices, not {slices}")


def _arc_integral(shares: Array, t_cold_c: float, t_mean_c: float, t_warm_c: float) -> Array:
    """Integral, from 0 to each share, of the power law that has these ends and this mean."""
    power = (t_warm_c - t_cold_c) / (t_mean_c - t_cold_c)
    return t_cold_c * shares + (t_mean_c - t_cold_c) * shares**power


def _integral_with_frost(
    shares: Array, t_design_c: float, t_mean_c: float, frost_share: float, t_frost_c: float
) -> Array | None:
    """Integral of two arcs that meet at 0 °C, or None if the frost period does not fit."""
    if not (0 < frost_share < 1 and t_design_c < t_frost_c < 0):
        return None
    thaw_share = 1 - frost_share
    t_thaw_c = (t_mean_c - frost_share * t_frost_c) / thaw_share
    frost_exponent = -t_frost_c / (t_frost_c - t_design_c)
    if frost_exponent < _LEAST_FROST_EXPONENT or not 0 < t_thaw_c < SEASON_LIMIT_C:
        return None
    in_frost = np.minimum(shares / frost_share, 1.0)
    in_thaw = np.maximum(shares - frost_share, 0.0) / thaw_share
    frost = _arc_integral(in_frost, t_design_c, t_frost_c, 0.0)
    thaw = _arc_integral(in_thaw, 0.0, t_thaw_c, SEASON_LIMIT_C)
    return frost_share * frost + thaw_share * thaw


def normal_t_outdoor_c(years_from_coldest: Array, season_share: float, t_mean_c: float) -> Array:
    """Return the outdoor temperature of a normal year, modelled as a cosine.

    The cosine is below 8 °C for `season_share` of the year, and its mean then is `t_mean_c`.
    """
    half_season = np.pi * season_share
    mean_cosine = np.sin(half_season) / half_season
    swing_k = max(SEASON_LIMIT_C - t_mean_c, 0.0) / (mean_cosine - np.cos(half_season))
    return np.asarray(t_mean_c + swing_k * (mean_cosine - np.cos(2 * np.pi * years_from_coldest)))
