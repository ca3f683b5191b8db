"""Branch and bound (HiGHS) over the choices that the prices leave open.

Its work is limited by size and by nodes. A time limit would make plans differ from run to run.
"""

import math
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.plan.solver.prices import ShadowPrices
from rules.plan.solver.problem import Allocation, Schedule

_MAX_CHOICES = 400
_MAX_NODES = 300
_HIGHS_INFEASIBLE = 2


def is_small(problem: Allocation) -> bool:
    """Tell whether branch and bound can easily solve the whole problem."""
    return int(problem.offered[1:].sum()) * problem.year_count <= _MAX_CHOICES // 4


def branched(
    problem: Allocation, prices: ShadowPrices, held: Schedule, tolerance: float
) -> tuple[Schedule | None, float]:
    """Return the best schedule found among the choices of least loss, and a bound for all.

    A choice's loss is its reduced cost. A schedule falls short of the prices' bound by at least the
    loss of each of its choices. So a schedule with a choice that is left out here cannot exceed
    that bound less the least such loss.
    """
    loss = _losses(problem, prices)
    score = problem.score(held)
    cutoff = min(_affordable_loss(loss), prices.bound - score)
    if cutoff <= 0:
        return None, prices.bound
    kept = loss < cutoff
    beyond = prices.bound - loss[~kept].min(initial=math.inf)
    found, within = _solved(problem, kept, abs(prices.bound) or 1.0, tolerance)
    return found, min(prices.bound, max(within, beyond, score))


def _losses(problem: Allocation, prices: ShadowPrices) -> Array:
    """Return each choice's loss against its building's best, as years × slots × buildings."""
    worth = np.array([problem.worth(prices.net, year) for year in range(problem.year_count)])
    worth[1:, 0] = -np.inf  # doing nothing is one choice, not one a year
    return worth.max(axis=(0, 1)) - worth


def _affordable_loss(loss: Array) -> float:
    """Return the loss below which there are few enough choices besides each building's best."""
    others = np.sort(loss.reshape(-1, loss.shape[2]), axis=0)[1:].ravel()
    if len(others) <= _MAX_CHOICES:
        return math.inf
    return float(np.partition(others, _MAX_CHOICES)[_MAX_CHOICES])


def _solved(
    problem: Allocation, kept: Mask, scale: float, tolerance: float
) -> tuple[Schedule | None, float]:
    """Return the best schedule of the kept choices, if one is found, and a bound on any such."""
    year, slot, building = np.nonzero(kept)
    weights, limits = problem.rows
    amounts = problem.amounts[:, slot, building]
    gain = (problem.objective[:, year] * amounts).sum(axis=0)
    use = (weights[:, :, year] * amounts).sum(axis=1)
    # Buildings with one choice left are settled, and HiGHS sees only the rest.
    chosen = np.bincount(building)[building] == 1
    free = np.flatnonzero(~chosen)
    if not free.size:
        return None, math.inf
    picks, bound = _highs(
        gain[free] / scale,
        use[:, free],
        limits - use[:, chosen].sum(axis=1),
        building[free],
        tolerance,
    )
    bound = bound * scale + gain[chosen].sum()
    if picks is None:
        return None, bound
    chosen[free[picks]] = True
    empty = Schedule.empty(problem.building_count)
    return empty.changed(building[chosen], slot[chosen], year[chosen]), bound


@contextmanager
def _silenced() -> Iterator[None]:
    """Hide the debugging line that HiGHS prints from C++, past `sys.stdout`."""
    with ExitStack() as undo:
        with suppress(OSError):  # a process may have no standard output
            stdout = os.dup(1)
            undo.callback(os.close, stdout)
            null = os.open(os.devnull, os.O_WRONLY)
            undo.callback(os.close, null)
            os.dup2(null, 1)
            undo.callback(os.dup2, stdout, 1)
        yield


@_silenced()
def _highs(
    gain: Array, use: Array, limits: Array, building: Index, tolerance: float
) -> tuple[Mask | None, float]:
    """Return one choice for each building, if any were found, and a bound on their gain."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    # HiGHS's tolerances are absolute, so the numbers are brought well above them.
    size = 1e4
    row_scale = size / np.maximum(abs(use).max(axis=1), 1e-9)
    result = milp(
        -size * gain,
        integrality=np.ones(len(gain)),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(use * row_scale[:, None], ub=limits * row_scale),
            LinearConstraint(np.unique(building)[:, None] == building, 1, 1),
        ],
        options={"node_limit": _MAX_NODES, "mip_rel_gap": tolerance},
    )
    if result.x is None:
        infeasible = result.status == _HIGHS_INFEASIBLE
        return None, -math.inf if infeasible else math.inf
    return result.x > 0.5, -result.mip_dual_bound / size
