"""A total that starts again from zero with every month, or with every year."""

import numpy as np

from physics.arrays import Array, Mask
from rules.metering.log import day_of, month_of

# Assumed. Such a total is near what it has counted since its start, at its usual rate.
_MOST_TIMES_USUAL = 2.0


def find_resets(at: Array, figures: Array) -> Mask | None:
    """Which readings are the first of a new count. None if the total is not reset by the calendar.

    The total must fall at every turn of the month, or of the year, and nowhere else.
    """
    falls = np.diff(figures, prepend=-np.inf) < 0
    rates = (np.diff(figures) / np.maximum(np.diff(at), 1e-9))[~falls[1:]]
    if not falls.any() or not (rates > 0).any():
        return None
    usual_rate = np.quantile(rates[rates > 0], 0.9)
    for months in (1, 12):
        # The midnight that ends a month may be written as the next month's first day.
        for lag_days in (0, 1e-3, 1):
            cycle = month_of(at - lag_days) // months
            turns = np.diff(cycle, prepend=cycle[0]) > 0
            if (turns == falls).all() and _began_from_zero(at, figures, falls, months, usual_rate):
                return falls
    return None


def _began_from_zero(
    at: Array, figures: Array, falls: Mask, months: int, usual_rate: float
) -> bool:
    """Whether the first count began at zero too. If not, its one fall may be a new meter."""
    if falls.sum() > 1:
        return True
    first = day_of(at[0])
    days = first.day if months == 1 else first.timetuple().tm_yday + 31
    is_early = months == 1 or first.month == 1
    return is_early and bool(figures[0] <= _MOST_TIMES_USUAL * usual_rate * days)


def without_resets(figures: Array, resets: Mask) -> Array:
    """The total as it would stand if it had never been reset."""
    before_reset = np.where(resets, np.roll(figures, 1), 0.0)
    return figures + before_reset.cumsum()
