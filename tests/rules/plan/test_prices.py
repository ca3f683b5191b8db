"""The Lagrangian bound equals the optimum of the linear relaxation, by duality."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.plan_gap import made_up_stock
from rules.plan.solver import Constraints
from rules.plan.solver.candidates import prepare
from rules.plan.solver.prices import find_prices
from rules.plan.solver.problem import COST, weights_on

COUNT = 40
TOWN = made_up_stock(COUNT)


def relaxed_optimum(budgets, cap, target):
    """Return the most value, or minus the least cost, if shares of options could be bought."""
    option, year = np.nonzero(TOWN.cost[:, None] <= np.array(budgets))
    cost, value = TOWN.cost[option], TOWN.value[option]
    in_year = np.arange(len(budgets))[:, None] == year
    rows = [np.arange(COUNT)[:, None] == TOWN.building[option], in_year * cost, in_year, -value]
    limits = [*[1] * COUNT, *budgets, *[cap] * len(budgets), -(target or 0)]
    return -linprog(-value if target is None else cost, np.vstack(rows), limits).fun


@pytest.mark.parametrize(
    ("budgets", "cap", "target_share"),
    [
        ([6e5, 6e5], COUNT, None),
        ([3e4, 9e5, 1e5], COUNT, None),
        ([3e4, 9e5, 2e5], 4, None),
        ([3e4, 9e5, 2e5], 4, 0.8),
    ],
)
def test_the_bound_is_that_of_the_linear_program(budgets, cap, target_share):
    problem = prepare(TOWN, Constraints(budgets, max_buildings_per_year=cap), COUNT).problem
    target = None
    if target_share:
        target = target_share * relaxed_optimum(budgets, cap, None)
        least_cost = weights_on(COST, -np.ones(len(budgets)))
        problem = replace(problem, objective=least_cost, target=target)
    expected = relaxed_optimum(budgets, cap, target)
    assert find_prices(problem).bound == pytest.approx(expected, rel=1e-4)
