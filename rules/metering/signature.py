"""The energy signature: a day's heat as a base and a part that follows the driver."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from physics.arrays import Array, Mask, Values
from rules.former_names import former_name_of
from rules.metering.history import History

# From the warmest down, so that a tie goes to the straight line.
_BALANCES_C = np.arange(30.0, 7.9, -1.0)
_LAGS = np.array([0.0, 0.25, 0.5])
# Assumed: days scatter about a month's mean, which rounds the knee of the line.
_MONTH_KNEE_K, _DAY_KNEE_K = 1.8, 0.5
# Assumed: the season counts as set by decree, unless the weather explains it about as well.
_SEASONLESS_SLACK = 1.1
_MOST_CORRELATION = 0.9
_TIE = 1e-9
_COLDEST_BIN_C, _BIN_K, _BINS = -75.0, 0.1, 1350


@dataclass(frozen=True)
class Signature:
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
        if self.t_balance_c is None:
            return driver
        return _below(self.t_balance_c - driver, self.knee_k)

    def line(self, driver: Array) -> Array:
        return self.base_kwh_day + self.slope_kwh_day * self.demand(driver)

    def lagged_driver(self, history: History) -> Array:
        if not self.lag:
            return history.driver
        return history.driver + self.lag * (history.t_previous_days_c - history.driver)

    def daily_kwh(self, history: History, shift_k: float = 0.0) -> Array:
        line = self.line(self.lagged_driver(history) + shift_k)
        if self.off_kwh_day is None:
            return np.where(history.off & np.isnan(line), self.base_kwh_day, line)
        return np.where(history.off, self.off_kwh_day, line)

    def on_line(self, history: History) -> Mask:
        return np.isfinite(history.driver) & ((self.off_kwh_day is None) | ~history.off)


@dataclass(frozen=True)
class FitStatistics:
    """Of a signature, on the periods along its line that it was fitted to."""

    periods: int
    freedom: int
    cv_rmse: float
    r_squared: float
    autocorrelation: float
    # P90 of the scatter and the fit together, in the sum that is predicted.
    margin_kwh: float


def fit_signature(history: History, chosen: Mask, daily_kwh: Array | None = None) -> Signature:
    """Least squares by days. Some of the chosen periods must be heated, and all be sound."""
    daily_kwh = history.log.daily_kwh if daily_kwh is None else daily_kwh
    off = chosen & history.off
    off_kwh_day = history.log.mean(daily_kwh, off) if off.any() else np.nan
    seasonal, error = _best_line(history, chosen & ~off, daily_kwh)
    if (off := off & np.isfinite(history.driver)).any():
        error += float(history.log.days[off] @ (daily_kwh[off] - off_kwh_day) ** 2)
        all_year, its_error = _best_line(history, chosen & np.isfinite(history.driver), daily_kwh)
        # A month at zero is a meter that was off, whatever line passes near it.
        was_read = history.log.has_short_periods or not history.at_zero[off].any()
        if was_read and its_error <= _SEASONLESS_SLACK * error:
            return all_year
    return replace(seasonal, off_kwh_day=off_kwh_day)


def _below(gap_k: Array, knee_k: float) -> Array:
    return np.maximum(gap_k, 0) + knee_k * np.log1p(np.exp(-np.abs(gap_k) / knee_k))


def _best_line(history: History, chosen: Mask, daily_kwh: Array) -> tuple[Signature, float]:
    """The least-squares line, at the balance point and the lag that fit best."""
    driver, days, heat = history.driver[chosen], history.log.days[chosen], daily_kwh[chosen]
    line = Signature(0.0, 0.0)
    if history.by_temperature:
        lags, knee_k = (
            (_LAGS, _DAY_KNEE_K) if history.log.has_short_periods else (_LAGS[:1], _MONTH_KNEE_K)
        )
        lagged_c = driver[None]
        if history.log.has_short_periods:
            lagged_c = driver + lags[:, None] * (history.t_previous_days_c[chosen] - driver)
        errors = np.array(
            [_errors_by_balance(t_c, heat, days, knee_k) for t_c in lagged_c]
        ).T.ravel()
        best = int(np.argmax(errors <= errors.min() + _TIE * (heat**2 @ days)))
        balance, lag = divmod(best, len(lags))
        line = Signature(0.0, 0.0, float(_BALANCES_C[balance]), float(lags[lag]), knee_k)
        driver = lagged_c[lag]
    demand, share = line.demand(driver), days / days.sum()
    base, slope = _lines(demand @ share, heat @ share, demand**2 @ share, demand @ (heat * share))
    error = (heat - base - slope * demand) ** 2 @ days
    return replace(line, base_kwh_day=float(base), slope_kwh_day=float(slope)), float(error)


@cache
def _demands(knee_k: float) -> tuple[Array, Array]:
    """Bins of temperature × balance points: the demand, and its square."""
    t_c = _COLDEST_BIN_C + _BIN_K * np.arange(_BINS)
    demands = _below(_BALANCES_C - t_c[:, None], knee_k)
    return demands, demands**2


def _errors_by_balance(t_c: Array, heat: Array, days: Array, knee_k: float) -> Array:
    """The squared error of the best line at each balance point.

    Days of one temperature are summed first, so that years of them cost no more than a month.
    """
    bins = np.clip(np.rint((t_c - _COLDEST_BIN_C) / _BIN_K).astype(int), 0, _BINS - 1)
    first, share = bins.min(), days / days.sum()
    shares, heats = np.bincount(bins - first, share), np.bincount(bins - first, heat * share)
    demands, squares = (table[first : first + len(shares)] for table in _demands(knee_k))
    mean_x, mean_y, xx, xy = shares @ demands, heats.sum(), shares @ squares, heats @ demands
    base, slope = _lines(mean_x, mean_y, xx, xy)
    # A least-squares line leaves the mean square less what it explains.
    return np.asarray((heat**2 @ share - base * mean_y - slope * xy) * days.sum())


def _lines(mean_x: Values, mean_y: Values, xx: Values, xy: Values) -> tuple[Array, Array]:
    """Base and slope from the means of x, y, x² and x·y. Neither may be negative."""
    slope = np.maximum(xy - mean_x * mean_y, 0) / np.maximum(xx - mean_x**2, 1e-12)
    base = mean_y - slope * mean_x
    return np.maximum(base, 0), np.where(base < 0, xy / np.maximum(xx, 1e-12), slope)


def fit_statistics_of(
    signature: Signature, history: History, fitted: Mask, predicted: Mask
) -> FitStatistics:
    # Imported here, since an audit needs the signature but not this, and scipy is slow to load.
    from scipy.special import stdtrit

    log, on_line = history.log, signature.on_line(history)
    fitted, predicted = fitted & on_line, predicted & on_line
    demand, days = signature.demand(signature.lagged_driver(history)), log.days[fitted]
    misses = (log.daily_kwh - signature.daily_kwh(history))[fitted] * np.sqrt(days)
    freedom = len(days) - (2 if signature.t_balance_c is None else 3)
    squares = max(float(misses @ misses), 1e-12)
    correlation = float(np.clip(misses[1:] @ misses[:-1] / squares, 0, _MOST_CORRELATION))
    mean_demand, mean_kwh_day = log.mean(demand, fitted), log.mean(log.daily_kwh, fitted)
    later_days = log.days[predicted].sum()
    reach = log.days[predicted] @ (demand[predicted] - mean_demand)
    spread = max(days @ (demand[fitted] - mean_demand) ** 2, 1e-12)
    variance = squares / freedom * (later_days + later_days**2 / days.sum() + reach**2 / spread)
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
