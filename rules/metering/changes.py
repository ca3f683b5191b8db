"""Lasting rises and falls of a building's heat, with the weather taken out."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rules.former_names import former_name_of
from rules.metering.history import History
from rules.metering.log import YEAR_DAYS, first_day
from rules.metering.signature import fit_signature
from rules.metering.steps import LEAST_AT_END, LEAST_BETWEEN, find_steps

# Assumed: about twice what an untouched block drifts from one year to the next.
LEAST_CHANGE_PERCENT = 10.0
# Without the real weather, one winter differs from the next by nearly this much, and a few cold
# months by more.
LEAST_CHANGE_WITHOUT_WEATHER_PERCENT = 25.0
_LEAST_DAYS_IN_MONTH = 10
_PASSES = 3
# Floors that keep a month without heat from dividing by zero.
_TINY_KWH, _LEAST_LEVEL = 1e-9, 1e-3


@dataclass(frozen=True)
class LastingChange:
    """A step in a building's heat use that the weather does not explain, and that lasted."""

    building_id: str
    # The first heated month at the new level, and the last at the old.
    month: date
    last_month_before: date
    # As a share of all that the meter counted in the heated months before.
    change_percent: float
    # The number of heated months at the old level, and at the new.
    months_before: int
    months_after: int
    # In a heating season like those of the record; None if that is shorter than a year.
    change_kwh: float | None
    # No later change follows it.
    still_holds: bool

    start = former_name_of("month")
    percent = former_name_of("change_percent")


def least_change_percent(history: History) -> float:
    """Return the size from which a step in these readings counts as a lasting change."""
    if history.has_real_weather:
        return LEAST_CHANGE_PERCENT
    return LEAST_CHANGE_WITHOUT_WEATHER_PERCENT


def lasting_changes(history: History) -> list[LastingChange]:
    """Return the lasting changes in the order of time.

    Each heated month's heat is divided by what the building's signature gives for it, and steps are
    sought in those ratios.
    """
    if np.isfinite(history.log.hot_water_kwh).any() and not history.log.with_hot_water.all():
        # Hot water that is metered only at times would pass for steps.
        history = replace(history, log=history.log.heating_alone())
    log = history.log
    heated = history.usable & history.heated
    months, month_index = np.unique(log.month[heated], return_inverse=True)
    days = np.bincount(month_index, log.days[heated])
    kept = days >= _LEAST_DAYS_IN_MONTH
    if history.basis is None or kept.sum() < 2 * LEAST_AT_END:
        return []
    months, measured_kwh = months[kept], np.bincount(month_index, log.heat_kwh[heated])[kept]
    measured_kwh = np.maximum(measured_kwh, _TINY_KWH)

    least_percent = least_change_percent(history)
    least_months = LEAST_AT_END if history.has_real_weather else LEAST_BETWEEN

    # A step bends the signature that it is measured against, so the two are found in turn.
    level = np.ones(len(log))
    for _ in range(_PASSES):
        signature = fit_signature(history, history.usable, log.daily_kwh / level)
        expected = (signature.daily_kwh(history) * log.days)[heated]
        expected_kwh = np.maximum(np.bincount(month_index, expected)[kept], _TINY_KWH)
        log_ratios = np.log(measured_kwh / expected_kwh)
        steps = find_steps(log_ratios, expected_kwh, np.log1p(least_percent / 100), least_months)
        if not steps:
            return []
        starts = [0, *steps]
        levels = np.add.reduceat(measured_kwh, starts) / np.add.reduceat(expected_kwh, starts)
        level_index = np.searchsorted(months[steps], log.month, side="right")
        level = np.where(history.heated, np.maximum(levels[level_index], _LEAST_LEVEL), 1.0)

    # A mean season has each heated month of the calendar once.
    _, calendar = np.unique(months % 12, return_inverse=True)
    season_kwh = (np.bincount(calendar, expected_kwh) / np.bincount(calendar)).sum()
    spans_a_year = log.stop[-1] - log.start[0] >= YEAR_DAYS - 1
    lengths = np.diff([*starts, len(months)])
    return [
        LastingChange(
            log.building_id,
            first_day(months[step]),
            first_day(months[step - 1]),
            float(100 * (levels[at + 1] / levels[at] - 1)),
            int(lengths[at]),
            int(lengths[at + 1]),
            float((levels[at + 1] - levels[at]) * season_kwh) if spans_a_year else None,
            step == steps[-1],
        )
        for at, step in enumerate(steps)
    ]
