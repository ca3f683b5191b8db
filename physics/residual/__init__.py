"""Residual heat: what a radiator still gives once the valve on its upper connection is shut.

Throughout, `diameter_mm` and `length_m` are the lower connection's, `nominal_w` is the radiator's
output at 70 K, and `excess_k` is the riser's water less the room air.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from physics.arrays import Array, Index, Values
from physics.pipes import size_index
from physics.radiator import rated_output_w
from physics.ranges import require_within
from physics.residual.loop import solve_loop
from physics.residual.regression import DIAMETERS_MM, is_sound, nearest_sound_case, quadratic_w

NOMINAL_RANGE_W = (100.0, 10_000.0)
HEIGHT_RANGE_M = (0.1, 1.0)
LENGTH_RANGE_M = (0.05, 3.0)
EXCESS_RANGE_K = (0.0, 130.0)
EXPONENT_RANGE = (0.0, 0.6)

# Assumed: the mean excess at which an electronic allocator starts to count.
ELECTRONIC_START_EXCESS_K = 5.0

# The integrated radiator law divides by n; at this n it is a linear emitter's to within 0.01 %.
_LEAST_EXPONENT = 1e-5
# The loop makes some hundreds of passes over its arrays, so they must stay in the cache.
_CHUNK = 4096
# The loop at the regression's edge is always brisk, and settles in fewer steps.
_EDGE_STEPS = 4
_SECTIONS, _ROUNDS = 8, 4


def regression_w(
    diameter_mm: Values,
    nominal_w: Values,
    height_m: Values,
    length_m: Values,
    excess_k: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """The published quadratic, with a negative result read as none. It does not use the exponent.

    It misleads far from short connections and common radiators: decide by `residual_w`.

    Args:
        diameter_mm: Nominal size of the lower connection, mm: 15, 20 or 25.
        nominal_w: The radiator's output at 70 K, 100 to 10,000 W.
        height_m: Distance between its connections, 0.1 to 1 m.
        length_m: Length of the lower connection, 0.05 to 3 m.
        excess_k: The riser's water less the room air, 0 to 130 K.
        exponent_n: n of the radiator law, 0 to 0.6.

    Returns:
        The residual heat in W, from a quadratic in ln Q_nom, height, 1/length and excess.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: the study of residual heat for the draft DSTU-N B V.2.6 (2013), with its coefficients
    as published; see docs/methods/residual-heat.md.

    >>> round(float(regression_w(20, 1295.0, 0.5, 0.2, 70.0)), 1)
    259.4
    """
    return _evaluate(
        _regression_w, diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n
    )


def loop_w(
    diameter_mm: Values,
    nominal_w: Values,
    height_m: Values,
    length_m: Values,
    excess_k: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """Heat that the gravity loop brings into the room, by the radiator and its connection.

    The water moves at the speed v at which buoyancy equals the losses:

        g·(h·Δρ_radiator + d·Δρ_streams)/2 = (f·2ℓ/d + Σζ)·ρv²/2

    Args:
        diameter_mm: Nominal size of the lower connection, mm: 15, 20 or 25.
        nominal_w: The radiator's output at 70 K, 100 to 10,000 W.
        height_m: Distance between its connections, 0.1 to 1 m.
        length_m: Length of the lower connection, 0.05 to 3 m.
        excess_k: The riser's water less the room air, 0 to 130 K.
        exponent_n: n of the radiator law, 0 to 0.6.

    Returns:
        The residual heat in W.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: the theory of the study of residual heat for the draft DSTU-N B V.2.6 (2013), with an
    assumed Σζ of 5; see docs/methods/residual-heat.md.

    >>> round(float(loop_w(20, 1295.0, 0.5, 0.2, 70.0)))
    278
    """
    return _evaluate(_loop_w, diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n)


def loop_radiator_w(
    diameter_mm: Values,
    nominal_w: Values,
    height_m: Values,
    length_m: Values,
    excess_k: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """The part of `loop_w` that the radiator itself gives. A long connection gives most of it.

    >>> round(float(loop_radiator_w(20, 1295.0, 0.5, 1.0, 70.0)))
    5
    """
    return _evaluate(
        _loop_radiator_w, diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n
    )


def residual_w(
    diameter_mm: Values,
    nominal_w: Values,
    height_m: Values,
    length_m: Values,
    excess_k: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """Residual heat: the regression where it is sound, carried beyond that by the loop model.

        Q = regression(edge) · loop(case) / loop(edge), at most the open radiator's output

    Args:
        diameter_mm: Nominal size of the lower connection, mm: 15, 20 or 25.
        nominal_w: The radiator's output at 70 K, 100 to 10,000 W.
        height_m: Distance between its connections, 0.1 to 1 m.
        length_m: Length of the lower connection, 0.05 to 3 m.
        excess_k: The riser's water less the room air, 0 to 130 K.
        exponent_n: n of the radiator law, 0 to 0.6.

    Returns:
        The heat in W that the shut-off radiator and its connection give the room.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: the study of residual heat for the draft DSTU-N B V.2.6 (2013). The regression's edge
    and the join are additions; see docs/methods/residual-heat.md.

    >>> residual_w(20, 1295.0, 0.5, np.array([0.2, 0.3, 0.6]), 70.0).round().tolist()
    [259.0, 192.0, 76.0]
    """
    return _evaluate(_joined_w, diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n)


def counting_threshold_w(nominal_w: Values, exponent_n: Values, start_excess_k: Values) -> Array:
    """Radiator output at which a heat cost allocator starts to count: Q_nom·(Δt_start/70)^(1+n).

    An evaporative allocator counts any output: its `start_excess_k` is zero.

    Args:
        nominal_w: The radiator's output at 70 K, W; 0 or more, not checked.
        exponent_n: n of the radiator law; 0 or more, not checked.
        start_excess_k: Mean excess at which the allocator starts, 0 to 130 K.

    Returns:
        The output in W, which the residual heat must not exceed.

    Raises:
        OutOfRangeError: For a `start_excess_k` outside its range.

    Source: the rule of the study of residual heat for the draft DSTU-N B V.2.6 (2013);
    see docs/methods/residual-heat.md.

    >>> round(float(counting_threshold_w(1295.0, 0.3, 5.0)), 1)
    41.9
    """
    require_within("allocator's starting excess", start_excess_k, *EXCESS_RANGE_K, "K")
    return rated_output_w(nominal_w, exponent_n, start_excess_k)


def sufficient_length_m(
    diameter_mm: Values,
    nominal_w: Values,
    height_m: Values,
    excess_k: Values,
    threshold_w: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """Shortest connection that keeps residual heat within the threshold; NaN if none in range does.

    >>> round(float(sufficient_length_m(20, 1295.0, 0.5, 70.0, 41.9)), 2)
    0.89
    """
    case = diameter_mm, nominal_w, height_m, None, excess_k, exponent_n
    return _last_that_suffices(case, threshold_w, *reversed(LENGTH_RANGE_M))


def sufficient_height_m(
    diameter_mm: Values,
    nominal_w: Values,
    length_m: Values,
    excess_k: Values,
    threshold_w: Values,
    exponent_n: Values = 0.3,
) -> Array:
    """Tallest emitter that keeps residual heat within the threshold; NaN if none in range does.

    >>> round(float(sufficient_height_m(15, 1295.0, 0.35, 70.0, 41.9)), 2)
    0.21
    """
    case = diameter_mm, nominal_w, None, length_m, excess_k, exponent_n
    return _last_that_suffices(case, threshold_w, *HEIGHT_RANGE_M)


def _last_that_suffices(
    case: tuple[Values | None, ...], threshold_w: Values, safest: float, boldest: float
) -> Array:
    """Search from `safest` to `boldest` for the last value that keeps within the threshold.

    Each round splits the bracket into equal parts on a logarithmic scale.

    `case` has the arguments of `residual_w`, with None for the one that is sought. Several points
    go into each call, since a call costs much the same for one or for a thousand.
    """
    require_within("threshold", threshold_w, 0.0, np.inf, "W")

    def leading_passes(sought: Array) -> Index:
        """Count the points that suffice, along the first axis, up to the first that does not."""
        heat_w = residual_w(*(sought if given is None else given for given in case))
        return np.logical_and.accumulate(heat_w <= threshold_w, axis=0).sum(axis=0)

    dimensions = max(np.ndim(given) for given in (*case, threshold_w) if given is not None)
    along_first_axis = (-1, *[1] * dimensions)
    points = np.geomspace(safest, boldest, _SECTIONS + 1)
    passed = leading_passes(points.reshape(along_first_axis))
    last_good = points[np.clip(passed, 1, _SECTIONS) - 1]

    step_ratio = (boldest / safest) ** (1 / _SECTIONS)
    steps_ahead = np.arange(1, _SECTIONS).reshape(along_first_axis)
    for _ in range(_ROUNDS - 1):
        step_ratio **= 1 / _SECTIONS
        last_good = last_good * step_ratio ** leading_passes(last_good * step_ratio**steps_ahead)
    return np.select([passed == 0, passed > _SECTIONS], [np.nan, boldest], last_good)


def _evaluate(model: Callable[..., Array], *case: Values) -> Array:
    """Check a case against the ranges, then run the model over it in flat chunks."""
    diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n = case
    size_index(diameter_mm, DIAMETERS_MM)
    require_within("nominal output", nominal_w, *NOMINAL_RANGE_W, "W")
    require_within("radiator height", height_m, *HEIGHT_RANGE_M, "m")
    require_within("connection length", length_m, *LENGTH_RANGE_M, "m")
    require_within("excess temperature", excess_k, *EXCESS_RANGE_K, "K")
    require_within("exponent n", exponent_n, *EXPONENT_RANGE)

    arrays = np.broadcast_arrays(*case[:-1], np.maximum(exponent_n, _LEAST_EXPONENT))
    columns = [np.asarray(array, dtype=float).ravel() for array in arrays]
    result = np.empty(arrays[0].size)
    for start in range(0, result.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        result[part] = model(*(column[part] for column in columns))
    return result.reshape(arrays[0].shape)


def _regression_w(diameter_mm: Array, *case: Array) -> Array:
    return np.maximum(quadratic_w(size_index(diameter_mm, DIAMETERS_MM), *case[:-1]), 0)


def _loop_w(*case: Any) -> Array:
    return solve_loop(*case).total_w


def _loop_radiator_w(*case: Any) -> Array:
    return solve_loop(*case).radiator_w


def _joined_w(
    diameter_mm: Array,
    nominal_w: Array,
    height_m: Array,
    length_m: Array,
    excess_k: Array,
    exponent_n: Array,
) -> Array:
    case = (nominal_w, height_m, length_m, excess_k)
    edge = nearest_sound_case(*case)
    edge_w = solve_loop(diameter_mm, *edge, exponent_n, _EDGE_STEPS).total_w
    scale = np.where(is_sound(*case), 1.0, _loop_w(diameter_mm, *case, exponent_n) / edge_w)
    heat_w = _regression_w(diameter_mm, *edge, exponent_n) * scale
    return np.minimum(heat_w, rated_output_w(nominal_w, exponent_n, excess_k))
