"""A building's readings, with what drove them and which of them can be believed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.former_names import former_name_of
from rules.metering.log import MeterLog, in_months, runs_of
from rules.metering.normal_year import NormalSeason

# A normal year tells deep changes and gross faults, but proves no saving.
Basis = Literal["weather", "comparison", "normal_year"]

# All assumed.
_COLD_C, _MILD_C, WARM_C = 5.0, 12.0, 14.0
_COLD_LOAD, _MILD_LOAD, _WARM_LOAD = 0.5, 0.2, 0.05
# Shares of a winter day's heat.
_NOTHING_SHARE, _IDLE_SHARE, _MOST_UNSTATED_TAP_SHARE = 0.02, 0.04, 0.3
_RUNNING_SHARE = 0.08
_TAP_SWING = 1.3
_SEASON_WINDOW_DAYS = 15
_STUCK_PERIODS, _STUCK_DAYS = 3, 7
_SPIKE_TIMES = 3.0
# A change is dated only to its month, so days this near to it may belong to either state.
_NEAR_CUT_DAYS = 45
# A month this many times off what the others lead one to expect is a stray one. Where over this
# share of them are, that is the building's own pattern.
_STRAY_TIMES, _MOST_STRAY_SHARE = 1.6, 1 / 3
_T_INDOOR_C, _LONGEST_STRAY_DAYS = 20.0, 125
# Of a winter day's heat; less than this in summer is a leaking valve, and not hot water.
_LEAST_TAP_SHARE = 0.03
LEAST_SUMMER_DAYS = 45
_LEAST_TAP_DAYS, _FAR_DAYS = 14, 1e5
_HEAT_BALANCE_SLACK = 0.3
_KWH_PER_TONNE_K = 1.163
# The weight of yesterday in the temperature that the walls remember.
_MEMORY, _MEMORY_DAYS = 0.5, 6


@dataclass(frozen=True)
class History:
    """`driver` is the outdoor temperature, or the comparison group's heating load."""

    log: MeterLog
    basis: Basis | None
    driver: Array
    # The days on which a new state of the building begins. None while they are not known yet.
    cuts: tuple[int, ...] | None = None

    believed = former_name_of("plausible")
    sound = former_name_of("usable")
    remembered_c = former_name_of("t_previous_days_c")

    @property
    def by_temperature(self) -> bool:
        return self.basis in ("weather", "normal_year")

    @property
    def has_real_weather(self) -> bool:
        return self.basis in ("weather", "comparison")

    def _colder_than(self, t_c: float, load: float, months: tuple[int, int]) -> Mask:
        by_calendar = in_months(self.log.month, *months)
        by_driver = self.driver < t_c if self.by_temperature else self.driver > load
        return np.where(np.isfinite(self.driver), by_driver, by_calendar)

    @cached_property
    def cold(self) -> Mask:
        """No block goes unheated then. A cold week in October may come before the season."""
        in_winter = in_months(self.log.month, 11, 3)
        return self._colder_than(_COLD_C, _COLD_LOAD, (12, 2)) & in_winter

    @cached_property
    def warm(self) -> Mask:
        """No block needs heating then."""
        return ~self._colder_than(WARM_C, _WARM_LOAD, (9, 5))

    @cached_property
    def heated(self) -> Mask:
        return self._colder_than(_MILD_C, _MILD_LOAD, (10, 4)) & ~self.off

    @cached_property
    def t_previous_days_c(self) -> Array:
        """The temperature of the days before."""
        log, known = self.log, np.isfinite(self.driver)
        ago = np.arange(1, _MEMORY_DAYS + 1)
        past_c = np.interp(log.middle[:, None] - ago, log.middle[known], self.driver[known])
        return past_c @ _MEMORY**ago / (_MEMORY**ago).sum()

    @cached_property
    def space_kwh_day(self) -> Array:
        """Less the hot water that a meter of its own counted."""
        return self.log.daily_kwh - np.nan_to_num(self.log.hot_water_kwh) / self.log.days

    @cached_property
    def winter_kwh_day(self) -> float:
        running = self.space_kwh_day > 0
        chosen = running & self.cold if (running & self.cold).any() else running
        return float(np.median(self.space_kwh_day[chosen])) if chosen.any() else 0.0

    @cached_property
    def tap_kwh_day(self) -> Array:
        """The hot water within `space_kwh_day`, from the nearest summer's quieter periods.

        Works may change it, so a summer of the same state goes before any other.
        """
        log, level = self.log, np.zeros(len(self.log))
        is_apart = log.includes_hot_water is False or np.isfinite(log.hot_water_kwh).all()
        if is_apart or not self.warm.any():
            return level
        state, nearest = self._state_at(log.middle), np.full(len(log), np.inf)
        summer = (log.month // 12) * (len(self.cuts or ()) + 1) + state
        for one in np.unique(summer[self.warm]):
            own = np.flatnonzero(self.warm & (summer == one))
            # A few warm days may fall within the season, or within a shutdown.
            is_poor = (state != state[own[0]]) + 2 * (log.days[own].sum() < _LEAST_TAP_DAYS)
            distance = abs(log.middle - log.middle[own].mean()) + _FAR_DAYS * is_poor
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
        """The periods whose heat includes hot water. Where the file does not say, summers do."""
        if self.log.includes_hot_water is None:
            return np.full(len(self.log), self.runs_in_summer)
        return self.log.with_hot_water == 1

    @cached_property
    def off(self) -> Mask:
        """Outside the heating season, as the meter shows it. A few idle days do not end it."""
        log = self.log
        if not log.has_short_periods:
            # A group's load follows the season by itself, but a temperature does not.
            tap_kwh_day = self.tap_kwh_day * self.by_temperature
            idle_kwh = _TAP_SWING * tap_kwh_day + _NOTHING_SHARE * self.winter_kwh_day
            return (self.space_kwh_day <= idle_kwh) & ~self.cold
        idle_kwh = _TAP_SWING * self.tap_kwh_day + _IDLE_SHARE * self.winter_kwh_day
        idle = self.space_kwh_day <= idle_kwh
        first = np.searchsorted(log.middle, log.middle - _SEASON_WINDOW_DAYS / 2)
        last = np.searchsorted(log.middle, log.middle + _SEASON_WINDOW_DAYS / 2, side="right")
        count = np.concatenate([[0], np.cumsum(idle)])
        mostly_idle = 2 * (count[last] - count[first]) > last - first
        running = self.space_kwh_day > idle_kwh + _RUNNING_SHARE * self.winter_kwh_day
        return mostly_idle & ~running & ~self.cold

    @cached_property
    def at_zero(self) -> Mask:
        """Next to no heat was counted."""
        return self.space_kwh_day <= _NOTHING_SHARE * self.winter_kwh_day

    @cached_property
    def stopped(self) -> Mask:
        """Nothing was counted, from a cold day until the meter ran again or summer came."""
        return self._since_cold(self.at_zero & in_months(self.log.month, 9, 5))

    def _since_cold(self, idle: Mask) -> Mask:
        found = np.zeros(len(self.log), dtype=bool)
        for run in runs_of(idle):
            found[run] = np.logical_or.accumulate(self.cold[run])
        return found

    @cached_property
    def _without_tap(self) -> Mask:
        """A meter that counts hot water stood still: an outage, and no saving."""
        return (self.log.heat_kwh == 0) & self.runs_in_summer

    @cached_property
    def repeated(self) -> Mask:
        """The same figure again and again in the season: a stuck meter, or a billing norm."""
        log, found = self.log, np.zeros(len(self.log), dtype=bool)
        same = (np.diff(log.heat_kwh) == 0) | (np.abs(np.diff(log.daily_kwh)) < 1e-6)
        least_swing = 4.0 if self.by_temperature else 0.15
        for run in runs_of(same & ~self.at_zero[1:]):
            run = np.append(run, run[-1] + 1)
            if len(run) >= _STUCK_PERIODS and log.days[run].sum() >= _STUCK_DAYS:
                steady = np.ptp(self.driver[run]) < least_swing
                found[run] = self.cold[run].any() and not steady
        return found

    @cached_property
    def usual_kwh_day(self) -> Array:
        """For each period, all the heat of a fairly cold day; NaN if too few were read.

        It is the greatest of the period's own season and those beside it, in the same state.
        """
        log, cold = self.log, self.cold & ~self.stopped
        season = (log.month - 6) // 12
        states = [self._state_at(log.middle + side * _NEAR_CUT_DAYS) for side in (-1, 0, 1)]
        usual = np.full(len(log), np.nan)
        for state in np.unique(states[1][cold]):
            own, reached = cold & (states[1] == state), (states[0] <= state) & (state <= states[2])
            for year in np.unique(season[own]):
                daily_kwh = np.sort(log.daily_kwh[own & (season == year)])
                if len(daily_kwh) > 2:
                    near = reached & (abs(season - year) <= 1)
                    usual[near] = np.fmax(usual[near], daily_kwh[3 * (len(daily_kwh) - 1) // 4])
        return usual

    def _state_at(self, days: Array) -> Index:
        return np.searchsorted(self.cuts or (), days, side="right")

    @cached_property
    def spiked(self) -> Mask:
        """More than any weather explains, or the arrears of a meter that had stopped."""
        log, usual_kwh_day = self.log, self.usual_kwh_day
        after_stop = np.concatenate([[False], self.stopped[:-1]])
        return log.daily_kwh > usual_kwh_day * np.where(after_stop, _SPIKE_TIMES / 2, _SPIKE_TIMES)

    @cached_property
    def stray(self) -> Mask:
        """Months far off the others of their state: slips, or a season that ran for a part only."""
        log, found = self.log, np.zeros(len(self.log), dtype=bool)
        if self.cuts is None or log.has_short_periods:
            return found
        demand = _T_INDOOR_C - self.driver if self.by_temperature else self.driver
        judged = self.heated & (demand > 0) & (log.days <= _LONGEST_STRAY_DAYS) & ~self._stuck
        states = self._state_at(log.middle)
        for state in np.unique(states[judged]):
            own = judged & (states == state)
            daily_kwh, tap_kwh_day = self.space_kwh_day[own], self.tap_kwh_day[own]
            slope = max(float(np.median((daily_kwh - tap_kwh_day) / demand[own])), 0.0)
            expected_kwh = tap_kwh_day + slope * demand[own]
            far = (daily_kwh > expected_kwh * _STRAY_TIMES) | (
                daily_kwh < expected_kwh / _STRAY_TIMES
            )
            found[own] = far & (far.mean() <= _MOST_STRAY_SHARE)
        return found

    @cached_property
    def _stuck(self) -> Mask:
        return self._since_cold(self.at_zero) | self.repeated | self._without_tap

    @cached_property
    def water_kwh(self) -> Array:
        """The heat that the water's flow and temperatures account for."""
        return _KWH_PER_TONNE_K * self.log.flow_t * (self.log.t_supply_c - self.log.t_return_c)

    @cached_property
    def unbalanced(self) -> Mask:
        """The water accounts neither for all the heat, nor for the heating alone."""
        log = self.log
        least_kwh = (1 - _HEAT_BALANCE_SLACK) * self.space_kwh_day * log.days
        most_kwh = (1 + _HEAT_BALANCE_SLACK) * log.heat_kwh
        return ((self.water_kwh < least_kwh) | (self.water_kwh > most_kwh)) & self.cold

    @cached_property
    def left_out(self) -> dict[str, Mask]:
        """By cause; a period has one at most."""
        stuck, impossible = self._stuck, self.spiked & ~self._stuck
        return {
            "stuck": stuck,
            "impossible": impossible,
            "outlier": self.stray & self.cold & ~impossible,
            "no_driver": np.isnan(self.driver) & ~(stuck | impossible | self.off),
        }

    @cached_property
    def plausible(self) -> Mask:
        return ~(self.left_out["stuck"] | self.left_out["impossible"])

    @cached_property
    def usable(self) -> Mask:
        """Fit for a signature."""
        return self.plausible & ~self.left_out["no_driver"] & ~self.left_out["outlier"]


def history_of(log: MeterLog, season: NormalSeason | None = None) -> History:
    """With the best driver at hand: the real weather, a comparison group, or a normal year."""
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
