"""The most value for the budgets, and the least cost for a target."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from physics.arrays import Array
from rules.plan.solver.candidates import Candidates, prepare
from rules.plan.solver.prices import find_prices
from rules.plan.solver.problem import COST, Allocation, Schedule, weights_on
from rules.plan.solver.search import search, trimmed, upgraded
from rules.plan.solver.timing import brought_forward, spread
from rules.plan.solver.types import Constraints, Options, Plan, PlanError, UnfundableError


def best_plan(options: Options, limits: Constraints, building_count: int) -> Plan:
    """Choose at most one option and a year for each building, for the most value.

    >>> options = Options(np.array([0, 1, 2]), np.array([6.0, 5, 5]), np.array([9.0, 7, 6]))
    >>> plan = best_plan(options, Constraints(budgets=[10.0]), building_count=3)
    >>> plan.option.tolist(), plan.value
    ([1, 2], 13.0)
    """
    candidates = prepare(options, limits, building_count)
    schedule, bound = _most_value(candidates)
    return candidates.plan(brought_forward(candidates.problem, schedule), candidates.problem, bound)


def cheapest_plan(
    options: Options, target: float, limits: Constraints, building_count: int
) -> Plan:
    """Choose the plan of least cost whose total value reaches `target`. Its bound is on cost.

    Years with an infinite budget share their work evenly.
    """
    if not math.isfinite(target):
        raise ValueError(f"the target is {target}; it must be a finite number")
    candidates = prepare(options, limits, building_count)
    least_cost = weights_on(COST, -np.ones(candidates.problem.year_count))
    problem = replace(candidates.problem, objective=least_cost, target=target)
    prices = find_prices(problem)
    schedule, bound = search(problem, prices, candidates.start)
    if not problem.allows(schedule):
        schedule, bound = search(problem, prices, _cut_down_from_best(candidates, problem, target))
    schedule = brought_forward(problem, schedule)
    if (unlimited := np.flatnonzero(np.isinf(limits.budgets))).size:
        schedule = spread(problem, schedule, unlimited)
    return candidates.plan(schedule, problem, bound)


def budget_curve(
    options: Options, limits: Constraints, building_count: int, factors: Sequence[float] | Array
) -> Array:
    """Return the best plan's value at each multiple of the budgets.

    The value is NaN where they are too small for the buildings that must be funded.
    """
    values = np.full(len(factors), np.nan)
    for at, factor in enumerate(factors):
        budgets = [factor * budget if factor else 0.0 for budget in limits.budgets]
        with suppress(UnfundableError):
            candidates = prepare(options, replace(limits, budgets=budgets), building_count)
            values[at] = candidates.problem.score(_most_value(candidates)[0])
    return values


def _most_value(candidates: Candidates) -> tuple[Schedule, float]:
    schedule, bound = search(candidates.problem, find_prices(candidates.problem), candidates.start)
    if candidates.problem.building_count:
        schedule = upgraded(candidates.problem, schedule)
    return schedule, bound


def _cut_down_from_best(candidates: Candidates, problem: Allocation, target: float) -> Schedule:
    """Return the plan of most value, trimmed to the target. Raise PlanError if it falls short."""
    schedule, bound = _most_value(candidates)
    reachable = candidates.problem.score(schedule)
    if reachable < target:
        bound = max(bound, reachable)
        raise PlanError("out_of_reach", target=target, reachable=reachable, bound=bound)
    return trimmed(problem, schedule, list(reversed(range(problem.year_count))))
