"""The energy signature: a day's heat as a base and a part that follows the driver."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from physics.arrays import Array, Mask, Values
from rules.former_names import former_name_of
from rules.metering.history import History

# The balance temperatures that are tried. They run from the warmest down, so
# that a tie goes to the straight line.
_BALANCES_C = np.arange(30.0, 7.9, -1.0)
# The weights that are tried for the temperature of the days before.
_LAGS = np.array([0.0, 0.25, 0.5])
# Assumed: days scatter about a month's mean, which rounds the knee of the line.
_MONTH_KNEE_K, _DAY_KNEE_K = 1.8, 0.5
# Assumed: the season counts as set by decree, unless the weather explains it about as well.
_SEASONLESS_SLACK = 1.1
_MOST_CORRELATION = 0.9
# Errors that differ by less than this share of the squared heat count as equal.
_TIE_SHARE = 1e-9
# The bins in which days of one temperature are summed.
_COLDEST_BIN_C, _BIN_K, _BINS = -75.0, 0.1, 1350


@dataclass(frozen=True)
class Signature:
    """A regression of a day's heat on the driver: base + slope × demand."""

    base_kwh_day: float
    # For a kelvin below `t_balance_c`, or for the comparison group's full winter load.
    slope_kwh_day: float
    t_balance_c: float | None = None
    # The weight of the days before in the temperature.
    lag: float = 0.0
    knee_k: float = _DAY_KNEE_K
    # Outside the heating season: NaN if never seen, None if the line holds there too.
    off_kwh_day: float | None = None

    felt = former_name_of("lagged_driver")

    def demand(self, driver: Array) -> Array:
        """Return the kelvins below the balance point, or the comparison group's load itself."""
        if self.t_balance_c is None:
            return driver
        return _kelvins_below(self.t_balance_c - driver, self.knee_k)

    def line(self, driver: Array) -> Array:
        """Return a day's heat in kWh at these values of the driver, with the heating on."""
        return self.base_kwh_day + self.slope_kwh_day * self.demand(driver)

    def lagged_driver(self, history: History) -> Array:
        """Return each period's driver, mixed with the temperature of the days before."""
        if not self.lag:
            return history.driver
        return history.driver + self.lag * (history.t_previous_days_c - history.driver)

    def daily_kwh(self, history: History, shift_k: float = 0.0) -> Array:
        """Return the expected heat of a day in each period, with weather `shift_k` warmer."""
        line = self.line(self.lagged_driver(history) + shift_k)
        if self.off_kwh_day is None:
            return np.where(history.off & np.isnan(line), self.base_kwh_day, line)
        return np.where(history.off, self.off_kwh_day, line)

    def on_line(self, history: History) -> Mask:
        """Mark the periods that the line predicts, and not the mean outside the season."""
        return np.isfinite(history.driver) & ((self.off_kwh_day is None) | ~history.off)


@dataclass(frozen=True)
class FitStatistics:
    """How well a signature fits the periods along its line."""

    periods: int
    # The degrees of freedom: the periods less the fitted parameters.
    freedom: int
    cv_rmse: float
    r_squared: float
    # Of the residuals, from one period to the next.
    autocorrelation: float
    # P90 of the scatter and the fit together, in the sum that is predicted.
    margin_kwh: float


def fit_signature(history: History, chosen: Mask, daily_kwh: Array | None = None) -> Signature:
    """Fit a signature to the chosen periods, by least squares weighted by days.

    All of them must be usable, and some heated. Periods outside the heating season get a mean of
    their own, unless one line through the whole year fits about as well.
    """
    daily_kwh = history.log.daily_kwh if daily_kwh is None else daily_kwh
    off = chosen & history.off
    off_kwh_day = history.log.mean(daily_kwh, off) if off.any() else np.nan
    seasonal, error = _best_line(history, chosen & ~off, daily_kwh)
    off = off & np.isfinite(history.driver)
    if off.any():
        error += float(history.log.days[off] @ (daily_kwh[off] - off_kwh_day) ** 2)
        all_year, all_year_error = _best_line(
            history, chosen & np.isfinite(history.driver), daily_kwh
        )
        # A month at zero is a meter that was off, whatever line passes near it.
        was_read = history.log.has_short_periods or not history.at_zero[off].any()
        if was_read and all_year_error <= _SEASONLESS_SLACK * error:
            return all_year
    return replace(seasonal, off_kwh_day=off_kwh_day)


def _kelvins_below(gap_k: Array, knee_k: float) -> Array:
    """Return max(gap, 0) with its corner rounded over `knee_k`: the softplus function."""
    return np.maximum(gap_k, 0) + knee_k * np.log1p(np.exp(-np.abs(gap_k) / knee_k))


def _best_line(history: History, chosen: Mask, daily_kwh: Array) -> tuple[Signature, float]:
    """Return the line at the best balance point and lag, and its sum of squared errors."""
    driver, days, heat = history.driver[chosen], history.log.days[chosen], daily_kwh[chosen]
    line = Signature(0.0, 0.0)
    if history.by_temperature:
        lags, knee_k = (
            (_LAGS, _DAY_KNEE_K) if history.log.has_short_periods else (_LAGS[:1], _MONTH_KNEE_K)
        )
        lagged_c = driver[None]
        if history.log.has_short_periods:
            lagged_c = driver + lags[:, None] * (history.t_previous_days_c[chosen] - driver)
        # Balance points × lags
        errors = np.array([_errors_by_balance(t_c, heat, days, knee_k) for t_c in lagged_c]).T
        is_best = errors <= errors.min() + _TIE_SHARE * (heat**2 @ days)
        balance, lag = np.unravel_index(is_best.argmax(), errors.shape)
        line = Signature(0.0, 0.0, float(_BALANCES_C[balance]), float(lags[lag]), knee_k)
        driver = lagged_c[lag]
    demand, share = line.demand(driver), days / days.sum()
    base, slope = _base_and_slope(
        demand @ share, heat @ share, demand**2 @ share, demand @ (heat * share)
    )
    error = (heat - base - slope * demand) ** 2 @ days
    return replace(line, base_kwh_day=float(base), slope_kwh_day=float(slope)), float(error)


@cache
def _demands(knee_k: float) -> tuple[Array, Array]:
    """Return the demand and its square, each for bins of temperature × balance points."""
    t_c = _COLDEST_BIN_C + _BIN_K * np.arange(_BINS)
    demands = _kelvins_below(_BALANCES_C - t_c[:, None], knee_k)
    return demands, demands**2


def _errors_by_balance(t_c: Array, heat: Array, days: Array, knee_k: float) -> Array:
    """Return the sum of squared errors of the best line at each balance point.

    Days of one temperature are summed first, so that years of them cost no more than a month.
    """
    bins = np.clip(np.rint((t_c - _COLDEST_BIN_C) / _BIN_K).astype(int), 0, _BINS - 1)
    first, share = bins.min(), days / days.sum()
    shares, heats = np.bincount(bins - first, share), np.bincount(bins - first, heat * share)
    demands, squares = (table[first : first + len(shares)] for table in _demands(knee_k))
    mean_x, mean_y, xx, xy = shares @ demands, heats.sum(), shares @ squares, heats @ demands
    base, slope = _base_and_slope(mean_x, mean_y, xx, xy)
    # A least-squares line leaves the mean square less what it explains.
    return np.asarray((heat**2 @ share - base * mean_y - slope * xy) * days.sum())


def _base_and_slope(mean_x: Values, mean_y: Values, xx: Values, xy: Values) -> tuple[Array, Array]:
    """Solve least squares from the means of x, y, x² and x·y. Neither result is negative."""
    slope = np.maximum(xy - mean_x * mean_y, 0) / np.maximum(xx - mean_x**2, 1e-12)
    base = mean_y - slope * mean_x
    return np.maximum(base, 0), np.where(base < 0, xy / np.maximum(xx, 1e-12), slope)


def fit_statistics_of(
    signature: Signature, history: History, fitted: Mask, predicted: Mask
) -> FitStatistics:
    """Return the statistics on the `fitted` periods, and the margin of the `predicted` sum."""
    # Imported here, since an audit needs the signature but not this, and scipy is slow to load.
    from scipy.special import stdtrit

    log, on_line = history.log, signature.on_line(history)
    fitted, predicted = fitted & on_line, predicted & on_line
    demand, days = signature.demand(signature.lagged_driver(history)), log.days[fitted]
    residuals = (log.daily_kwh - signature.daily_kwh(history))[fitted] * np.sqrt(days)
    freedom = len(days) - (2 if signature.t_balance_c is None else 3)
    squares = max(float(residuals @ residuals), 1e-12)
    correlation = float(np.clip(residuals[1:] @ residuals[:-1] / squares, 0, _MOST_CORRELATION))
    mean_demand, mean_kwh_day = log.mean(demand, fitted), log.mean(log.daily_kwh, fitted)
    # The variance of a predicted sum has three parts: the scatter of its own days, the error of
    # the line's level, and the error of its slope.
    later_days = log.days[predicted].sum()
    extra_demand = log.days[predicted] @ (demand[predicted] - mean_demand)
    demand_squares = max(days @ (demand[fitted] - mean_demand) ** 2, 1e-12)
    variance = (
        squares
        / freedom
        * (later_days + later_days**2 / days.sum() + extra_demand**2 / demand_squares)
    )
    variance *= (1 + correlation) / (1 - correlation)
    total_squares = max(float(days @ (log.daily_kwh[fitted] - mean_kwh_day) ** 2), 1e-12)
    return FitStatistics(
        periods=len(days),
        freedom=freedom,
        cv_rmse=float(np.sqrt(squares / freedom / days.mean()) / mean_kwh_day),
        r_squared=max(1 - squares / total_squares, 0.0),
        autocorrelation=correlation,
        margin_kwh=float(stdtrit(freedom, 0.9) * np.sqrt(variance)),
    )
