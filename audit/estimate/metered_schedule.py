"""The network's schedule, fitted to the supply temperatures in a building's meter."""

from dataclasses import dataclass

import numpy as np

from physics import network
from physics.arrays import Array, Mask
from rules.metering.log import MeterLog

# Every constant below is assumed, unless it is called a definition.

# Networks draw their schedules for rooms at this temperature.
_T_INDOOR_C = 20.0
# In warmer periods the heating is mostly off.
_WARMEST_OUTDOOR_C = 10.0
_COLDEST_OUTDOOR_C = -65.0
# A supply outside these limits is a dead sensor, or water that stands still.
_LIVE_SUPPLY_C = (35.0, 190.0)
_MONTH_DAYS = 30.0
_LONGEST_PERIOD_DAYS = 62.0

# The least evidence for a design supply. The ranges leave out the coldest period.
_LEAST_PERIODS = 5
_LEAST_OUTDOOR_RANGE_K = 6.0
_LEAST_SUPPLY_RANGE_K = 8.0
_MOST_DESIGN_ERROR_K = 6.0
# A design supply this near to the risers' was measured after the mixing.
_RISER_SIDE_K = 15.0
_HOTTEST_DESIGN_C = 200.0
# No mixed water is held this hot in mild weather, so such a kink is the network's own.
_NETWORK_KINK_C = 62.0

# The least evidence for a kink or a cut-off: how far it moves the supply of two periods,
# and how much the misfit grows without it.
_LEAST_LIMIT_EFFECT_K = 2.0
_LEAST_LIMIT_GAIN = 4.0

# The order of the unknowns, and the standard deviations of their usual values.
_DESIGN, _KINK, _CUTOFF = range(3)
_PRIOR_K = np.array([30.0, 15.0, 25.0])
_LEAST_NOISE_K = 1.0
# Definitions for normal noise: its deviation over its median size, and the width at which
# Cauchy's loss keeps 95 % of the efficiency of least squares.
_DEVIATION_PER_MEDIAN = 1.4826
_CAUCHY_WIDTH = 2.385
# By definition, the means of seven equally likely slices of a standard normal distribution.
_DAY_OFFSETS = np.array([-1.580, -0.800, -0.369, 0.0, 0.369, 0.800, 1.580])

_MOST_STEPS = 20
_LONGEST_STEP_K = 15.0
_SETTLED_K = 0.05


@dataclass(frozen=True)
class MeteredSchedule:
    """A fitted network schedule. A kink or cut-off that the readings do not reach is None."""

    t_network_design_c: float
    t_network_kink_c: float | None
    t_network_cutoff_c: float | None
    # The lowest supply that the fitted schedule gives for any of the readings.
    t_lowest_c: float


def metered_schedule(
    log: MeterLog,
    t_design_c: float,
    t_supply_design_c: float,
    t_return_design_c: float,
    usual: tuple[float, float, float],
    daily_spread_k: float,
) -> MeteredSchedule | None:
    """Fit the network's schedule to a meter's supply temperatures.

    Return None if the readings cannot tell the design supply, or were taken after the heat node.

    `usual` is the assumed design supply, kink and cut-off, which serve as a weak prior.
    `daily_spread_k` is the standard deviation of a month's days about its mean temperature.
    """
    used = _usable(log)
    if used.sum() < _LEAST_PERIODS:
        return None
    t_outdoor_c, t_supply_c, days = log.t_outdoor_c[used], log.t_supply_c[used], log.days[used]
    if _range_k(-t_outdoor_c) < _LEAST_OUTDOOR_RANGE_K:
        return None

    # The schedule is linear in its design supply, and its slope is the load share.
    share = network.load_share(_days_c(t_outdoor_c, days, daily_spread_k), _T_INDOOR_C, t_design_c)
    base_c = network.schedule_c(share, _T_INDOOR_C, 0.0, t_supply_design_c, t_return_design_c)[0]
    readings = _Readings(t_supply_c, base_c, share, np.array(usual, dtype=float))

    schedule_c, noise_k, design_error_k = readings.fit(readings.first_guess_c())
    if (
        not t_supply_design_c - _RISER_SIDE_K <= schedule_c[_DESIGN] <= _HOTTEST_DESIGN_C
        or design_error_k > _MOST_DESIGN_ERROR_K
        or _range_k(readings.expected_c(schedule_c)) < _LEAST_SUPPLY_RANGE_K
    ):
        return None
    t_kink_c, t_cutoff_c = (
        float(schedule_c[limit]) if readings.reach(limit, schedule_c, noise_k) else None
        for limit in (_KINK, _CUTOFF)
    )
    is_held_hot = (t_kink_c or 0) >= _NETWORK_KINK_C
    if schedule_c[_DESIGN] < t_supply_design_c + _RISER_SIDE_K and not is_held_hot:
        return None
    t_lowest_c = float(readings.expected_c(schedule_c).min())
    return MeteredSchedule(float(schedule_c[_DESIGN]), t_kink_c, t_cutoff_c, t_lowest_c)


def _usable(log: MeterLog) -> Mask:
    is_live = (log.t_supply_c >= _LIVE_SUPPLY_C[0]) & (log.t_supply_c <= _LIVE_SUPPLY_C[1])
    in_season = (log.t_outdoor_c >= _COLDEST_OUTDOOR_C) & (log.t_outdoor_c <= _WARMEST_OUTDOOR_C)
    return is_live & in_season & (log.heat_kwh > 0) & (log.days <= _LONGEST_PERIOD_DAYS)


def _range_k(t_c: Array) -> float:
    """Return the range from the lowest value to the second highest, ignoring one extreme."""
    ordered_c = np.sort(t_c)
    return float(ordered_c[-2] - ordered_c[0])


def _days_c(t_outdoor_c: Array, days: Array, daily_spread_k: float) -> Array:
    """Return equally likely daily temperatures, with a column for each period.

    Weather lasts for days, so the variance is taken to grow with the logarithm of the length.
    """
    spread_k = daily_spread_k * np.sqrt(np.log(np.maximum(days, 1)) / np.log(_MONTH_DAYS))
    if not spread_k.any():
        return t_outdoor_c[None]
    return t_outdoor_c + np.outer(_DAY_OFFSETS / _DAY_OFFSETS.std(), spread_k)


@dataclass(frozen=True)
class _Readings:
    """A meter's supply temperatures, and the model that is fitted to them.

    A day's supply is `base_c + slope * design supply`, held between the kink and the cut-off.
    """

    t_supply_c: Array
    base_c: Array
    slope: Array
    usual_c: Array

    def first_guess_c(self) -> Array:
        """Return the design supply, kink and cut-off from which the fit starts.

        The limits start inside the readings, because outside them nothing would move them.
        """
        t_kink_c, t_cutoff_c = np.quantile(self.t_supply_c, [0.1, 0.9])
        designs_c = (self.t_supply_c - self.base_c.mean(axis=0)) / self.slope.mean(axis=0)
        # The mild periods may all lie on the kink, where they tell nothing of the design.
        is_hot = self.t_supply_c >= np.median(self.t_supply_c)
        return np.array([np.median(designs_c[is_hot]), t_kink_c, t_cutoff_c])

    def expected_c(self, schedule_c: Array) -> Array:
        """Return each period's mean supply under a schedule."""
        free_c = self.base_c + self.slope * schedule_c[_DESIGN]
        return free_c.clip(schedule_c[_KINK], schedule_c[_CUTOFF]).mean(axis=0)

    def fit(self, start_c: Array, noise_k: float | None = None) -> tuple[Array, float, float]:
        """Return the fitted schedule, the noise, and the standard error of the design supply.

        These are Gauss-Newton steps with Cauchy's weights, which let outliers count for little.
        A limit that starts at infinity stays there.
        """
        schedule_c, prior = start_c, np.diag(_PRIOR_K**-2)
        for taken in range(_MOST_STEPS):
            misfit_k = self.t_supply_c - self.expected_c(schedule_c)
            scale_k = noise_k or _noise_k(misfit_k)
            gradients = self._gradients(schedule_c)
            weighted = gradients / (scale_k**2 + (misfit_k / _CAUCHY_WIDTH) ** 2)
            covariance = np.linalg.inv(weighted @ gradients.T + prior)
            to_usual_k = np.where(np.isfinite(schedule_c), self.usual_c - schedule_c, 0)
            step_k = covariance @ (weighted @ misfit_k + prior @ to_usual_k)
            # A limit may jump to and fro over the last reading. Shorter steps settle it there.
            longest_k = _LONGEST_STEP_K * 0.7**taken
            schedule_c = schedule_c + step_k.clip(-longest_k, longest_k)
            if np.abs(step_k).max() < _SETTLED_K:
                break
        return schedule_c, scale_k, float(np.sqrt(covariance[_DESIGN, _DESIGN]))

    def reach(self, limit: int, schedule_c: Array, noise_k: float) -> bool:
        """Tell whether the readings show this limit, even without the period that shows it most."""
        without_c = schedule_c.copy()
        without_c[limit] = -np.inf if limit == _KINK else np.inf
        effect_k = np.abs(self.expected_c(without_c) - self.expected_c(schedule_c))
        if np.count_nonzero(effect_k > _LEAST_LIMIT_EFFECT_K) < 2:
            return False
        without_c, _, _ = self.fit(without_c, noise_k)
        gains = self._losses(without_c, noise_k) - self._losses(schedule_c, noise_k)
        return bool(gains.sum() - gains.max() > _LEAST_LIMIT_GAIN)

    def _gradients(self, schedule_c: Array) -> Array:
        free_c = self.base_c + self.slope * schedule_c[_DESIGN]
        is_low, is_high = free_c < schedule_c[_KINK], free_c > schedule_c[_CUTOFF]
        return np.array([np.where(is_low | is_high, 0, self.slope), is_low, is_high]).mean(axis=1)

    def _losses(self, schedule_c: Array, noise_k: float) -> Array:
        """Return each period's Cauchy loss, which for a small misfit is (misfit/noise)²/2."""
        misfit = (self.t_supply_c - self.expected_c(schedule_c)) / (_CAUCHY_WIDTH * noise_k)
        return _CAUCHY_WIDTH**2 / 2 * np.log1p(misfit**2)


def _noise_k(misfit_k: Array) -> float:
    """Estimate the noise from the median misfit.

    Three unknowns can always meet three readings, so the three best are left out.
    """
    sizes_k = np.sort(np.abs(misfit_k))[len(_PRIOR_K) :]
    return max(_DEVIATION_PER_MEDIAN * float(sizes_k[(len(sizes_k) - 1) // 2]), _LEAST_NOISE_K)
