"""A building's readings with their weather, sorted into season, summer and faulty readings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.former_names import former_name_of
from rules.metering.log import LONG_PERIOD_DAYS, MeterLog, in_months, runs_of, season_of
from rules.metering.normal_year import NormalSeason

# What stands for the weather. A normal year shows deep changes and gross faults, but no saving can
# be verified against it.
Basis = Literal["weather", "comparison", "normal_year"]

# All the thresholds of this module are assumed.
# Cold, mild and warm weather: by the outdoor temperature, and by the comparison group's load.
_COLD_C, _MILD_C, WARM_C = 5.0, 12.0, 14.0
_COLD_LOAD, _MILD_LOAD, _WARM_LOAD = 0.5, 0.2, 0.05

# These are shares of a winter day's heat.
_NOTHING_SHARE = 0.02  # The meter counted next to nothing.
_IDLE_SHARE = 0.04  # On top of the hot water, the heating was idle.
_RUNNING_SHARE = 0.08  # On top of an idle day's heat, the heating surely ran.
_LEAST_TAP_SHARE = 0.03  # Less than this in summer is a leaking valve, and not hot water.
_MOST_UNSTATED_TAP_SHARE = 0.3  # The most that is hot water, where the file does not say.

# Hot water may take this many times its level in a quiet summer.
_TAP_SWING = 1.3
# Fewer warm days do not tell whether a meter counts hot water, or how much.
LEAST_SUMMER_DAYS, _LEAST_TAP_DAYS = 45, 14
# Added to the distance of an unsuitable summer, so that any suitable one is nearer.
_PENALTY_DAYS = 1e5
_SEASON_WINDOW_DAYS = 15

# A meter is stuck if it repeats one figure for so long, while the driver moves by so much.
_STUCK_PERIODS, _STUCK_DAYS = 3, 7
_STUCK_SWING_K, _STUCK_SWING_LOAD = 4.0, 0.15
_SPIKE_TIMES = 3.0
# A few hours tell too little of a day.
_LEAST_COUNTED_DAYS = 0.5
# A change is dated only to its month, so days this near to it may belong to either state.
_NEAR_CHANGE_DAYS = 45
# A month this many times off what the others lead one to expect is a stray one. Where over this
# share of them are, that is the building's own pattern.
_STRAY_TIMES, _MOST_STRAY_SHARE = 1.6, 1 / 3
_T_INDOOR_C = 20.0

_HEAT_BALANCE_SLACK = 0.3
_KWH_PER_TONNE_K = 1.163
# In the mean temperature of the days before, each day counts this much of the day after it.
_DAY_WEIGHT, _PREVIOUS_DAYS = 0.5, 6


@dataclass(frozen=True)
class History:
    """A meter's log, and what can be told of each of its periods. Arrays run over the periods.

    `driver` is the independent variable that the heat follows. It is the outdoor temperature, or on
    the basis "comparison" the comparison group's heating load. NaN means unknown.
    """

    log: MeterLog
    basis: Basis | None
    driver: Array
    # The days on which a new state of the building begins. None while they are not known yet.
    state_starts: tuple[int, ...] | None = None

    believed = former_name_of("plausible")
    sound = former_name_of("usable")
    remembered_c = former_name_of("t_previous_days_c")

    @property
    def by_temperature(self) -> bool:
        """Whether the driver is a temperature, and not a comparison group's load."""
        return self.basis in ("weather", "normal_year")

    @property
    def has_real_weather(self) -> bool:
        """Whether the driver follows the weather that really was."""
        return self.basis in ("weather", "comparison")

    def _colder_than(self, t_c: float, load: float, months: tuple[int, int]) -> Mask:
        """Mark the periods beyond a limit of the driver. Without a driver, mark `months`."""
        by_calendar = in_months(self.log.month, *months)
        by_driver = self.driver < t_c if self.by_temperature else self.driver > load
        return np.where(np.isfinite(self.driver), by_driver, by_calendar)

    @cached_property
    def cold(self) -> Mask:
        """The periods in which every block is heated.

        They lie from November to March, since a cold week in October may come before the season.
        """
        in_winter = in_months(self.log.month, 11, 3)
        return self._colder_than(_COLD_C, _COLD_LOAD, (12, 2)) & in_winter

    @cached_property
    def warm(self) -> Mask:
        """The periods in which no block needs heating."""
        return ~self._colder_than(WARM_C, _WARM_LOAD, (9, 5))

    @cached_property
    def heated(self) -> Mask:
        """The periods within the heating season that are cool enough to need heating."""
        return self._colder_than(_MILD_C, _MILD_LOAD, (10, 4)) & ~self.off

    @cached_property
    def t_previous_days_c(self) -> Array:
        """A weighted mean temperature of the days before each period."""
        log, known = self.log, np.isfinite(self.driver)
        ago = np.arange(1, _PREVIOUS_DAYS + 1)
        past_c = np.interp(log.middle[:, None] - ago, log.middle[known], self.driver[known])
        return past_c @ _DAY_WEIGHT**ago / (_DAY_WEIGHT**ago).sum()

    @cached_property
    def space_kwh_day(self) -> Array:
        """A day's heat, less the hot water that a meter of its own counted."""
        return self.log.daily_kwh - np.nan_to_num(self.log.hot_water_kwh) / self.log.days

    @cached_property
    def winter_kwh_day(self) -> float:
        """The median of `space_kwh_day` in cold periods, or in all if none is cold."""
        running = self.space_kwh_day > 0
        chosen = running & self.cold if (running & self.cold).any() else running
        return float(np.median(self.space_kwh_day[chosen])) if chosen.any() else 0.0

    @cached_property
    def tap_kwh_day(self) -> Array:
        """The hot water within `space_kwh_day`: the lower quartile of the nearest summer.

        Works may change the hot water, so a summer of the same state is preferred to any other.
        """
        log, level = self.log, np.zeros(len(self.log))
        is_apart = log.includes_hot_water is False or np.isfinite(log.hot_water_kwh).all()
        if is_apart or not self.warm.any():
            return level
        state, nearest = self._state_at(log.middle), np.full(len(log), np.inf)
        state_count = len(self.state_starts or ()) + 1
        # A summer in which the state changes counts as two.
        summer_of = (log.month // 12) * state_count + state
        for summer in np.unique(summer_of[self.warm]):
            own = np.flatnonzero(self.warm & (summer_of == summer))
            penalty_days = np.where(state == state[own[0]], 0.0, _PENALTY_DAYS)
            # A few warm days may fall within the season, or within a shutdown.
            if log.days[own].sum() < _LEAST_TAP_DAYS:
                penalty_days += 2 * _PENALTY_DAYS
            distance = abs(log.middle - log.middle[own].mean()) + penalty_days
            level[distance < nearest] = _lower_quartile(self.space_kwh_day[own])
            nearest = np.minimum(nearest, distance)
        if log.includes_hot_water:
            return level
        return np.minimum(level, _MOST_UNSTATED_TAP_SHARE * self.winter_kwh_day)

    @cached_property
    def runs_in_summer(self) -> bool:
        """Whether the meter counts hot water when no heating is needed."""
        log = self.log
        if log.days[self.warm].sum() < LEAST_SUMMER_DAYS or self.warm.all():
            return False
        return bool(np.median(log.daily_kwh[self.warm]) > _LEAST_TAP_SHARE * self.winter_kwh_day)

    @cached_property
    def with_hot_water(self) -> Mask:
        """The periods whose heat includes hot water. If the file is silent, summers tell."""
        if self.log.includes_hot_water is None:
            return np.full(len(self.log), self.runs_in_summer)
        return self.log.with_hot_water == 1

    @cached_property
    def off(self) -> Mask:
        """The periods in which the meter shows the heating to be off for the summer.

        A few idle days within the season do not count.
        """
        log = self.log
        if not log.has_short_periods:
            # A group's load follows the season by itself, but a temperature does not.
            tap_kwh_day = self.tap_kwh_day if self.by_temperature else 0.0
            idle_kwh = _TAP_SWING * tap_kwh_day + _NOTHING_SHARE * self.winter_kwh_day
            return (self.space_kwh_day <= idle_kwh) & ~self.cold
        idle_kwh = _TAP_SWING * self.tap_kwh_day + _IDLE_SHARE * self.winter_kwh_day
        idle = self.space_kwh_day <= idle_kwh
        first = np.searchsorted(log.middle, log.middle - _SEASON_WINDOW_DAYS / 2)
        last = np.searchsorted(log.middle, log.middle + _SEASON_WINDOW_DAYS / 2, side="right")
        idle_so_far = np.concatenate([[0], np.cumsum(idle)])
        mostly_idle = idle_so_far[last] - idle_so_far[first] > (last - first) / 2
        running = self.space_kwh_day > idle_kwh + _RUNNING_SHARE * self.winter_kwh_day
        return mostly_idle & ~running & ~self.cold

    @cached_property
    def at_zero(self) -> Mask:
        """The periods in which next to no heat was counted."""
        return self.space_kwh_day <= _NOTHING_SHARE * self.winter_kwh_day

    @cached_property
    def stopped(self) -> Mask:
        """The periods at zero, from a cold day until the meter ran again or summer came."""
        return self._since_cold(self.at_zero & in_months(self.log.month, 9, 5))

    def _since_cold(self, idle: Mask) -> Mask:
        """Keep the part of each idle run from its first cold period on."""
        found = np.zeros(len(self.log), dtype=bool)
        for run in runs_of(idle):
            found[run] = np.logical_or.accumulate(self.cold[run])
        return found

    @cached_property
    def _is_outage(self) -> Mask:
        """The zeros of a meter that counts hot water. They are an outage, and no saving."""
        return (self.log.heat_kwh == 0) & self.runs_in_summer

    @cached_property
    def repeated(self) -> Mask:
        """The periods that repeat one figure in the season: a stuck meter, or a billing norm."""
        log, found = self.log, np.zeros(len(self.log), dtype=bool)
        same = (np.diff(log.heat_kwh) == 0) | (np.abs(np.diff(log.daily_kwh)) < 1e-6)
        least_swing = _STUCK_SWING_K if self.by_temperature else _STUCK_SWING_LOAD
        for run in runs_of(same & ~self.at_zero[1:]):
            run = np.append(run, run[-1] + 1)
            if len(run) >= _STUCK_PERIODS and log.days[run].sum() >= _STUCK_DAYS:
                steady = np.ptp(self.driver[run]) < least_swing
                found[run] = self.cold[run].any() and not steady
        return found

    @cached_property
    def usual_kwh_day(self) -> Array:
        """For each period, the heat of a fairly cold day. NaN if too few cold days were read.

        That is the upper quartile of a season's cold periods in the same state. The greatest of the
        period's own season and the two beside it is taken.
        """
        log, cold = self.log, self.cold & ~self.stopped
        season = season_of(log.month)
        earliest, state_of, latest = (
            self._state_at(log.middle + days) for days in (-_NEAR_CHANGE_DAYS, 0, _NEAR_CHANGE_DAYS)
        )
        usual = np.full(len(log), np.nan)
        for state in np.unique(state_of[cold]):
            own, reached = cold & (state_of == state), (earliest <= state) & (state <= latest)
            for year in np.unique(season[own]):
                daily_kwh = np.sort(log.daily_kwh[own & (season == year)])
                if len(daily_kwh) > 2:
                    near = reached & (abs(season - year) <= 1)
                    upper_quartile_kwh = daily_kwh[3 * (len(daily_kwh) - 1) // 4]
                    usual[near] = np.fmax(usual[near], upper_quartile_kwh)
        return usual

    def _state_at(self, days: Array) -> Index:
        """Return the number of the building's state on each of these days."""
        return np.searchsorted(self.state_starts or (), days, side="right")

    @cached_property
    def spiked(self) -> Mask:
        """The periods with more heat than any weather explains, or with arrears after a stop."""
        log, usual_kwh_day = self.log, self.usual_kwh_day
        after_stop = np.concatenate([[False], self.stopped[:-1]])
        return log.daily_kwh > usual_kwh_day * np.where(after_stop, _SPIKE_TIMES / 2, _SPIKE_TIMES)

    @cached_property
    def stray(self) -> Mask:
        """The months far off the others of their state: slips, or months heated in part."""
        log, found = self.log, np.zeros(len(self.log), dtype=bool)
        if self.state_starts is None or log.has_short_periods:
            return found
        demand = _T_INDOOR_C - self.driver if self.by_temperature else self.driver
        compared = self.heated & (demand > 0) & (log.days <= LONG_PERIOD_DAYS) & ~self._stuck
        states = self._state_at(log.middle)
        for state in np.unique(states[compared]):
            own = compared & (states == state)
            daily_kwh, tap_kwh_day = self.space_kwh_day[own], self.tap_kwh_day[own]
            slope = max(float(np.median((daily_kwh - tap_kwh_day) / demand[own])), 0.0)
            expected_kwh = tap_kwh_day + slope * demand[own]
            far = (daily_kwh > expected_kwh * _STRAY_TIMES) | (
                daily_kwh < expected_kwh / _STRAY_TIMES
            )
            if far.mean() <= _MOST_STRAY_SHARE:
                found[own] = far
        return found

    @cached_property
    def _stuck(self) -> Mask:
        return self._since_cold(self.at_zero) | self.repeated | self._is_outage

    @cached_property
    def water_kwh(self) -> Array:
        """The heat that the water's flow and temperatures account for."""
        return _KWH_PER_TONNE_K * self.log.flow_t * (self.log.t_supply_c - self.log.t_return_c)

    @cached_property
    def unbalanced(self) -> Mask:
        """The cold periods in which the water accounts neither for all heat nor for heating."""
        log = self.log
        least_kwh = (1 - _HEAT_BALANCE_SLACK) * self.space_kwh_day * log.days
        most_kwh = (1 + _HEAT_BALANCE_SLACK) * log.heat_kwh
        return ((self.water_kwh < least_kwh) | (self.water_kwh > most_kwh)) & self.cold

    @cached_property
    def left_out(self) -> dict[str, Mask]:
        """The periods that no baseline is fitted to, by cause. A period has one cause at most."""
        short = self.log.days < _LEAST_COUNTED_DAYS
        stuck, impossible = self._stuck & ~short, self.spiked & ~self._stuck & ~short
        return {
            "short": short,
            "stuck": stuck,
            "impossible": impossible,
            "outlier": self.stray & self.cold & ~(impossible | short),
            "no_driver": np.isnan(self.driver) & ~(stuck | impossible | short | self.off),
        }

    @cached_property
    def plausible(self) -> Mask:
        """The periods whose reading is not too short, stuck or impossibly high."""
        return ~(self.left_out["short"] | self.left_out["stuck"] | self.left_out["impossible"])

    @cached_property
    def usable(self) -> Mask:
        """The plausible periods that a signature can be fitted to."""
        return self.plausible & ~self.left_out["no_driver"] & ~self.left_out["outlier"]


def history_of(log: MeterLog, season: NormalSeason | None = None) -> History:
    """Return the log's history with the best driver at hand.

    That is the real weather, or else a comparison group, or else a normal year.
    """
    if log.has_weather:
        return History(log, "weather", log.t_outdoor_c)
    if log.group and np.isfinite(load := log.group.heating_load(log)).any():
        return History(log, "comparison", load)
    if season:
        normal_c = season.t_outdoor_c(log.middle)
        return History(
            log, "normal_year", np.where(np.isnan(log.t_outdoor_c), normal_c, log.t_outdoor_c)
        )
    return History(log, None, np.full(len(log), np.nan))


def _lower_quartile(values: Array) -> float:
    return float(np.interp((len(values) - 1) / 4, np.arange(len(values)), np.sort(values)))
