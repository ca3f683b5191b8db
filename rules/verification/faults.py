"""What the readings show to be wrong with a meter or with the heating."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from physics.arrays import Mask
from rules.findings.finding import Severity
from rules.metering.changes import LastingChange, least_change_percent
from rules.metering.history import History
from rules.metering.log import season_of

# All assumed.
_CRITICAL_STUCK_DAYS = 28
_CRITICAL_RISE_PERCENT = 25.0
_LEAST_DAYS = 7
# Heating runs in warm weather if it takes over this share of a winter day's heating.
_WARM_HEATING_SHARE = 0.2


@dataclass(frozen=True)
class Fault:
    """A finding from a building's readings. `evidence` holds the figures for its message."""

    building_id: str
    rule: str
    severity: Severity
    # The first and the last day of the evidence.
    start: date
    end: date
    # The figure that the rule found, and the limit that it passed, both in `unit`.
    value: float
    threshold: float | None
    unit: str
    # Heat that it wasted from `start` to `end`; for a lasting rise, in a season.
    excess_kwh: float | None = None
    evidence: Mapping[str, float] = field(default_factory=dict)


def meter_faults(history: History) -> Iterator[Fault]:
    """Yield the faults of the meter itself: one for each rule and heating season."""
    log, plausible = history.log, history.plausible

    def fault(rule: str, chosen: Mask, value: float, unit: str, critical: bool) -> Fault:
        severity: Severity = "critical" if critical else "warning"
        evidence = {"days": float(log.days[chosen].sum())}
        span = log.span(chosen)
        return Fault(log.building_id, rule, severity, *span, value, None, unit, None, evidence)

    for rule, mask in (("meter_stopped", history.stopped), ("meter_stuck", history.repeated)):
        for chosen in _by_season(history, mask):
            days = float(log.days[chosen].sum())
            yield fault(rule, chosen, days, "day", days >= _CRITICAL_STUCK_DAYS)
    for chosen in _by_season(history, history.left_out["impossible"]):
        times = (log.daily_kwh / history.usual_kwh_day)[chosen].max()
        yield fault("meter_impossible", chosen, float(times), "", False)
    for chosen in _by_season(history, history.unbalanced & plausible):
        if log.days[chosen].sum() >= _LEAST_DAYS:
            percent = 100 * history.water_kwh[chosen].sum() / log.heat_kwh[chosen].sum()
            yield fault("meter_unbalanced", chosen, float(percent), "%", False)
    swapped = history.cold & plausible & (log.t_return_c > log.t_supply_c)
    for chosen in _by_season(history, swapped):
        if log.days[chosen].sum() >= _LEAST_DAYS:
            excess_k = log.mean(log.t_return_c - log.t_supply_c, chosen)
            yield fault("return_above_supply", chosen, excess_k, "K", False)


def warm_heating(history: History) -> Iterator[Fault]:
    """Yield a fault for each year in which the heating ran for a week of warm weather."""
    log, tap_kwh_day = history.log, history.tap_kwh_day
    if not history.has_real_weather or not (history.cold & history.usable).any():
        return
    heating_kwh_day = history.space_kwh_day - tap_kwh_day
    winter_kwh_day = history.winter_kwh_day - tap_kwh_day
    least_kwh_day = np.maximum(_WARM_HEATING_SHARE * winter_kwh_day, tap_kwh_day / 2)
    running = history.warm & history.usable & (heating_kwh_day > least_kwh_day)
    running &= np.isfinite(history.driver) & (winter_kwh_day > 0)
    for year in np.unique(log.month[running] // 12):
        chosen = running & (log.month // 12 == year)
        if (days := float(log.days[chosen].sum())) >= _LEAST_DAYS:
            mean_kwh_day = log.mean(heating_kwh_day, chosen)
            yield Fault(
                log.building_id,
                "warm_weather_heating",
                "warning",
                *log.span(chosen),
                days,
                _LEAST_DAYS,
                "day",
                mean_kwh_day * days,
                {
                    "days": days,
                    "winter_percent": 100 * mean_kwh_day / log.mean(winter_kwh_day, chosen),
                },
            )


def change_fault(history: History, change: LastingChange, last_day: date) -> Fault:
    """Return the fault for a lasting change that no works explain.

    A fall is only information: it may be unrecorded works, cold flats, or a meter that reads low.
    """
    percent = change.change_percent
    severity: Severity = "info"
    if percent > 0 and change.still_holds:
        severity = "critical" if percent >= _CRITICAL_RISE_PERCENT else "warning"
    return Fault(
        change.building_id,
        "lasting_rise" if percent > 0 else "lasting_fall",
        severity,
        change.month,
        last_day,
        percent,
        least_change_percent(history),
        "%",
        change.change_kwh if percent > 0 else None,
        {"months_before": change.months_before, "months_after": change.months_after},
    )


def _by_season(history: History, mask: Mask) -> Iterator[Mask]:
    """Split a mask into one for each heating season, from July to June."""
    seasons = season_of(history.log.month)
    return (mask & (seasons == season) for season in np.unique(seasons[mask]))
