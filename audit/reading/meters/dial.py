"""A running total, cleared of dropouts and slips, and carried over rollovers and new meters."""

import math
from dataclasses import dataclass, field

import numpy as np

from audit.reading.cells.words import BadCellError
from physics.arrays import Array, Mask
from reports.messages import Message

# All assumed, and in times the meter's brisk rate, the upper quartile of its steps.
_ROLLOVER_RATE, _IMPOSSIBLE_RATE = 4, 30
# Rows after which a wrong figure is no slip, but another meter's.
_LONGEST_SLIP = 1000
# For a dial that never rises. Unlike infinity, it can be multiplied by no time at all.
_ANY_RATE = 1e30


@dataclass
class Dial:
    """`steps` are what was used between the rows `kept`: NaN where that is not known."""

    kept: np.ndarray
    steps: Array
    dropouts: int = 0
    rollovers: int = 0
    # By the row's place in the series.
    faults: list[tuple[int, BadCellError]] = field(default_factory=list)


def read_dial(at: Array, figures: Array) -> Dial:
    """Find what was used between the readings of a running total.

    `at` is in days and in order. `figures` are in the dial's own unit, NaN where missing.
    """
    live = np.flatnonzero(figures > 0)
    rate = _brisk_rate(at[live], figures[live])
    kept = np.flatnonzero((figures > 0) | _true_zeros(at, figures, live, rate))
    dropouts = int(np.count_nonzero(figures == 0) - (len(kept) - len(live)))
    slips = _slips(figures[kept])
    slipped, kept = kept[slips], kept[~slips]
    at, figures = at[kept], figures[kept]
    dial = Dial(kept, np.diff(figures), dropouts)
    slip = BadCellError(
        Message("out of line with the running total around it; skipped"), "implausible"
    )
    dial.faults += [(place, slip) for place in slipped]

    # A dial that stuck may catch up at once with all that it missed.
    moved = np.flatnonzero(dial.steps)
    since_days = np.diff(at[moved + 1], prepend=at[:1])
    leaps = moved[dial.steps[moved] > _IMPOSSIBLE_RATE * rate * np.maximum(since_days, 1)]
    for step in (*np.flatnonzero(dial.steps < 0), *leaps):
        old, new = figures[step], figures[step + 1]
        wrapped = 10 ** math.ceil(math.log10(old)) - old + new if old > new else math.inf
        most = _ROLLOVER_RATE * rate * (at[step + 1] - at[step])
        if wrapped <= most and wrapped < 0.5 * old:
            dial.steps[step] = wrapped
            dial.rollovers += 1
            continue
        dial.steps[step] = math.nan
        reason = Message(
            "the running total goes from {old:.10g} to {new:.10g}, as when a meter is replaced; "
            "the time between the two is left out",
            old=float(old),
            new=float(new),
        )
        if at[step + 1] > at[step]:
            dial.faults.append((kept[step + 1], BadCellError(reason, "running_total")))
    return dial


def _brisk_rate(at: Array, figures: Array) -> float:
    """The upper quartile of the use in a day."""
    steps, days = np.diff(figures), np.diff(at)
    rising = (steps > 0) & (days > 0)
    if not rising.any():
        return _ANY_RATE
    return float(np.quantile(steps[rising] / days[rising], 0.75, method="lower"))


def _true_zeros(at: Array, figures: Array, live: np.ndarray, rate: float) -> Mask:
    """The zeros that a new meter starts from. Any other is a failed link."""
    zeros = np.zeros(len(figures), bool)
    if not len(live):
        return zeros
    starts_anew = np.diff(figures[live], prepend=math.inf) < 0
    for place in live[starts_anew & (live > 0)]:
        days = at[place] - at[place - 1]
        if figures[place - 1] == 0 and days and figures[place] <= _ROLLOVER_RATE * rate * days:
            zeros[place - 1] = True
    return zeros


def _slips(figures: Array) -> Mask:
    """Runs of figures that jump away from the total, and then jump back."""
    slips = np.zeros(len(figures), bool)
    for low in (np.flatnonzero(np.diff(figures) < 0) + 1).tolist():
        if slips[low] or slips[low - 1]:
            continue
        fall, runs = figures[low - 1] - figures[low], []
        ahead = figures[low : low + _LONGEST_SLIP] >= figures[low - 1]
        back = low + int(ahead.argmax())
        if ahead.any() and figures[back] - figures[back - 1] >= fall:
            runs.append((low, back))
        behind = figures[max(low - _LONGEST_SLIP, 0) : low][::-1] <= figures[low]
        away = low - int(behind.argmax())
        if behind.any() and figures[away] - figures[away - 1] >= fall:
            runs.append((away, low))
        if runs:
            # Of two runs as short, the wrong one lies further from its neighbours.
            first, stop = min(runs, key=lambda run: (run[1] - run[0], -_stray(figures, *run)))
            slips[first:stop] = True
    return slips


def _stray(figures: Array, first: int, stop: int) -> float:
    return abs(figures[first] - (figures[first - 1] + figures[stop]) / 2)
