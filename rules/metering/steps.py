"""Change-point detection: where a noisy series moves to a new level and stays there."""

import numpy as np

from physics.arrays import Array, Index

# Assumed: the fewest values in a level. One at either end may be shorter, since it may go on.
LEAST_AT_END, LEAST_BETWEEN = 3, 5
# Assumed: a step must exceed this many standard errors.
_LEAST_SCORE = 4.0
# The median of |a − b| for two standard normal figures.
_MEDIAN_DIFFERENCE = 0.954


def find_steps(
    values: Array, weights: Array, least_step: float, least_at_end: int = LEAST_AT_END
) -> list[int]:
    """Return the positions at which a new level begins, by binary segmentation.

    A single stray value makes no step.

    >>> find_steps(np.array([0, 0, 0, 9, 0, 0, 1, 1, 1, 1.0]), np.ones(10), 0.5)
    [6]
    """
    if len(values) < 2 * least_at_end:
        return []
    noise = np.median(np.abs(np.diff(values))) / _MEDIAN_DIFFERENCE
    values = without_strays(values)
    if np.ptp(values) < least_step:
        return []
    sums, totals = (
        np.concatenate([[0], np.cumsum(terms)]) for terms in (values * weights, weights)
    )

    def level(first: int | Index, last: int | Index) -> Array:
        """Return the weighted mean from `first` up to, but without, `last`."""
        return (sums[last] - sums[first]) / (totals[last] - totals[first])

    def best_cut(first: int, last: int) -> int | None:
        """Return the cut that explains the most variance, or None if there is no room for one."""
        cuts = np.arange(
            first + (LEAST_BETWEEN if first else least_at_end),
            last + 1 - (LEAST_BETWEEN if last < len(values) else least_at_end),
        )
        if not cuts.size:
            return None
        balance = (totals[cuts] - totals[first]) * (totals[last] - totals[cuts])
        return int(cuts[np.argmax(balance * (level(first, cuts) - level(cuts, last)) ** 2)])

    def cuts_in(first: int, last: int) -> list[int]:
        cut = best_cut(first, last)
        return [] if cut is None else [*cuts_in(first, cut), cut, *cuts_in(cut, last)]

    def strength(first: int, cut: int, last: int) -> float:
        """Return the step at `cut` over the least step that counts."""
        chance = _LEAST_SCORE * noise * np.sqrt(1 / (cut - first) + 1 / (last - cut))
        return float(abs(level(first, cut) - level(cut, last)) / max(least_step, chance))

    # Cut as finely as the lengths allow, then join across the weakest cut until all are strong.
    edges = [0, *cuts_in(0, len(values)), len(values)]
    while len(edges) > 2:
        strengths = [strength(*edges[at : at + 3]) for at in range(len(edges) - 2)]
        if min(strengths) >= 1:
            break
        del edges[int(np.argmin(strengths)) + 1]

    def borrows(first: int, cut: int, last: int) -> bool:
        """Whether a level at an end is long enough only by taking in a value of the other."""
        old, new = np.median(values[first:cut]), np.median(values[cut:last])
        last_is_old, next_is_old = (abs(v - old) < abs(v - new) for v in values[cut - 1 : cut + 1])
        if cut == least_at_end and not last_is_old:
            return True
        return bool(cut == len(values) - least_at_end and next_is_old)

    return [edges[at + 1] for at in range(len(edges) - 2) if not borrows(*edges[at : at + 3])]


def without_strays(values: Array) -> Array:
    """Return the running median of three, which removes single strays and keeps steps."""
    inner = np.median([values[:-2], values[1:-1], values[2:]], axis=0)
    return np.concatenate([inner[:1], inner, inner[-1:]])
