"""Lagrangian prices of the limits, and the bound that they prove.

At any prices of 0 or more, let each building take its best slot and year as if it could buy its
way past every limit. What they gain, plus the worth of the limits at those prices, is at least the
objective of any plan. So the bound holds at any prices; good ones make it tight.
"""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array
from rules.plan.solver.problem import RESOURCES, Allocation

_MAX_CUTS = 400
# Each cut visits every building in every year, so large problems get fewer.
_MAX_VISITS = 40_000_000
_FIRST_STEP_SHARE = 0.002
_PRECISION = 1e-6


@dataclass(frozen=True)
class ShadowPrices:
    """The Lagrangian bound on the objective, and the weights that give it."""

    bound: float
    # The objective's weights with the minimums priced in; and with the budgets and caps too.
    gross: Array
    net: Array


def find_prices(problem: Allocation) -> ShadowPrices:
    """Find the prices that give the tightest bound.

    At first all years share their prices. Then, if the years differ, each kind of year gets its
    own.
    """
    weights, limits = problem.rows
    radius = _reach(problem)
    same = _price_sharing(problem, np.zeros(problem.year_count))
    bound, multipliers = _minimise_bound(problem, same, np.zeros(len(limits)), radius)
    # Years are of one kind if they agree in budget, in objective and in every minimum.
    traits = [problem.budgets, *problem.objective, *weights[2 * problem.year_count :].sum(axis=1)]
    kinds = np.unique(np.array(traits), axis=1, return_inverse=True)[1].ravel()
    if kinds.any():
        radius = _FIRST_STEP_SHARE * (abs(bound) or radius) / problem.year_count
        bound, multipliers = _minimise_bound(
            problem, _price_sharing(problem, kinds), multipliers, radius
        )
    of_minimums = multipliers * (np.arange(len(limits)) >= 2 * problem.year_count)
    return ShadowPrices(bound, _net(problem, of_minimums), _net(problem, multipliers))


def _net(problem: Allocation, multipliers: Array) -> Array:
    """Return the objective's weights less the constraints' weights at these prices."""
    return problem.objective - np.einsum("i,iry->ry", multipliers, problem.rows[0])


def _reach(problem: Allocation) -> float:
    """Return a limit on the size of any schedule's objective, whether positive or negative."""
    most = abs(problem.amounts).max(axis=1).sum(axis=1)
    return float(most @ abs(problem.objective).max(axis=1)) or 1.0


def _price_sharing(problem: Allocation, kinds: np.ndarray) -> Array:
    """Return the matrix, constraints × free prices, that gives each constraint its price.

    Years of one kind share a price for money and one for places. Each price is scaled so that 1
    makes its limits worth 1.
    """
    kind_count = int(kinds.max()) + 1
    minimums = 2 * kind_count + np.arange(len(problem.minimums))
    owner = np.concatenate([kinds, kind_count + kinds, minimums])
    shares = (owner[:, None] == np.unique(owner)).astype(float)
    size = abs(problem.rows[1]) @ shares
    return shares / np.where(size > 0, size, 1.0)


def _bound_and_slack(problem: Allocation, multipliers: Array) -> tuple[float, Array]:
    """Return the bound at these prices, and each constraint's slack, which is its subgradient."""
    net = _net(problem, multipliers)
    best = np.full(problem.building_count, -np.inf)
    slot, year = np.zeros((2, problem.building_count), dtype=np.intp)
    for trial_year in distinct_years(problem, net, range(problem.year_count)):
        worth = problem.worth(net, trial_year)
        most = worth.max(axis=0)
        better = np.flatnonzero(most > best)
        best[better], slot[better], year[better] = (
            most[better],
            worth[:, better].argmax(0),
            trial_year,
        )
    taken = problem.amounts[:, slot, np.arange(problem.building_count)]
    totals = np.array(
        [np.bincount(year, taken[resource], problem.year_count) for resource in RESOURCES]
    )
    weights, limits = problem.rows
    return float(best.sum() + multipliers @ limits), limits - (weights * totals).sum(axis=(1, 2))


def distinct_years(problem: Allocation, weights: Array, years: range | list[int]) -> list[int]:
    """Return one year of each set of years that have the same budget and the same weights."""
    return list({(problem.budgets[year], *weights[:, year]): year for year in years}.values())


def _minimise_bound(
    problem: Allocation, sharing: Array, start: Array, radius: float
) -> tuple[float, Array]:
    """Return the least bound that cutting planes find within a moving box, and its prices."""
    lowest_objective = -_reach(problem)
    visits = 1 + problem.building_count * problem.year_count
    cuts = min(_MAX_CUTS, max(50, _MAX_VISITS // visits))
    centre = (start @ (sharing > 0)) / sharing.sum(axis=0)
    bound, slack = _bound_and_slack(problem, sharing @ centre)
    points, bounds, slopes = [centre], [bound], [slack @ sharing]
    # A bound below every possible objective proves that no plan exists, and would fall for ever.
    while len(points) < cuts and bound >= 2 * lowest_objective:
        at_centre = np.array(bounds) + (np.array(slopes) * (centre - np.array(points))).sum(axis=1)
        step, hoped = _best_step(np.array(slopes), (at_centre - bound) / radius, centre / radius)
        if hoped * radius <= _PRECISION * abs(bound):
            break
        point = np.maximum(centre + radius * step, 0.0)
        reached, slack = _bound_and_slack(problem, sharing @ point)
        points.append(point)
        bounds.append(reached)
        slopes.append(slack @ sharing)
        # The box grows where a step reached its edge, and gave over half of what was hoped.
        success = (bound - reached) / (hoped * radius)
        if success > 0.5 and abs(step).max() > 0.99:
            radius *= 2
        if reached < bound:
            centre, bound = point, reached
    return bound, sharing @ centre


def _best_step(slopes: Array, heights: Array, distance_to_zero: Array) -> tuple[Array, float]:
    """Return the step within the unit box to the lowest point above all planes, and the fall."""
    from scipy.optimize import linprog

    result = linprog(
        c=np.append(np.zeros(len(distance_to_zero)), 1.0),
        A_ub=np.column_stack([slopes, -np.ones(len(slopes))]),
        b_ub=-heights,
        bounds=[*((-min(distance, 1.0), 1.0) for distance in distance_to_zero), (None, None)],
    )
    return (result.x[:-1], -result.fun) if result.success else (0 * distance_to_zero, 0.0)
