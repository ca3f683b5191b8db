"""Looking up values in the typology's tables, by steps or by interpolation."""

import numpy as np

from physics.arrays import Array


def step(staircase: list[list[float]], at: Array) -> Array:
    """Look up a step function: the value of the last [start, value] pair that `at` reaches.

    >>> step([[1, 10.0], [3, 12.0]], np.array([2, 3, 9]))
    array([10., 12., 12.])
    """
    starts, values = np.array(staircase, dtype=float).T
    return values[np.maximum(np.searchsorted(starts, at, side="right") - 1, 0)]


def ramp(points: list[list[float]], at: Array) -> Array:
    """Interpolate linearly between [x, value] pairs, and keep the end values beyond them.

    >>> ramp([[1, 10.0], [3, 12.0]], np.array([0, 2, 9]))
    array([10., 11., 12.])
    """
    starts, values = np.array(points, dtype=float).T
    return np.interp(at, starts, values)
