"""Moving buildings between years, from a given schedule."""

import numpy as np
import pytest

from rules.plan.solver import Constraints, Options
from rules.plan.solver.candidates import prepare
from rules.plan.solver.problem import Schedule
from rules.plan.solver.search import upgraded
from rules.plan.solver.timing import brought_forward, spread


def problem_of(cost, value, budgets, first=(), cap=None, building=None):
    building = np.arange(len(cost)) if building is None else np.array(building)
    count = building.max() + 1
    limits = Constraints(budgets, None, None, np.isin(np.arange(count), first), cap)
    return prepare(Options(building, np.array(cost), np.array(value)), limits, count).problem


def all_funded(years):
    return Schedule(np.ones(len(years), int), np.array(years))


@pytest.mark.parametrize(
    ("cost", "value", "budgets", "first", "before", "after"),
    [
        # Spare money draws a building forward, but only if it suffices.
        ([5, 5], [9, 1], [10, 10], (), [0, 1], [0, 0]),
        ([5, 6], [9, 1], [10, 10], (), [0, 1], [0, 1]),
        # Whole years change places.
        ([9, 5, 5], [10, 6, 6], [10, 10], (), [0, 1, 1], [1, 0, 0]),
        # A better building takes the place of the worst one.
        ([3, 3, 3, 3, 3], [9, 2, 1, 5, 0.5], [9, 9], (), [0, 0, 0, 1, 1], [0, 0, 1, 0, 1]),
        # It does not if that would put off more saving, or a safety building.
        ([8, 2, 2, 8], [8, 20, 4, 1], [10, 10], (), [0, 0, 1, 1], [0, 0, 1, 1]),
        ([5, 5], [1, 9], [5, 5], (0,), [0, 1], [0, 1]),
    ],
)
def test_better_value_comes_forward(cost, value, budgets, first, before, after):
    problem = problem_of(cost, value, budgets, first)
    assert brought_forward(problem, all_funded(before)).year.tolist() == after


@pytest.mark.parametrize(
    ("cost", "first", "cap", "after"),
    [
        ([4, 4, 4, 4, 4, 4], (), None, [0, 0, 1, 1, 2, 2]),
        # A year's share is 6, and a building goes where the middle of its cost falls.
        ([4, 3, 4, 3, 4], (), None, [0, 0, 1, 2, 2]),
        # Safety buildings stay in the first year, and fill it.
        ([2, 2, 2, 2, 9], (4,), None, [1, 1, 2, 2, 0]),
        # Under a cap of two, the dearest go first, each to the year that has spent least.
        ([1, 1.5, 2, 2.5, 10, 11], (), 2, [2, 1, 0, 0, 1, 2]),
    ],
)
def test_work_without_budgets_is_shared_evenly(cost, first, cap, after):
    value = np.array(cost) * np.arange(len(cost), 0, -1)
    problem = problem_of(cost, value, [np.inf] * 3, first, cap)
    schedule = spread(problem, all_funded([0] * len(cost)), np.arange(3))
    assert schedule.year.tolist() == after


@pytest.mark.parametrize(
    ("budgets", "slots", "years"),
    [
        ([5, 0], [1, 1], [0, 0]),
        ([6, 0], [2, 1], [0, 0]),
        ([5, 4], [2, 1], [1, 0]),
    ],
)
def test_money_that_is_left_buys_a_better_option(budgets, slots, years):
    problem = problem_of([3, 4, 2], [5, 6, 9], budgets, building=[0, 0, 1])
    schedule = upgraded(problem, all_funded([0, 0]))
    assert (schedule.slot.tolist(), schedule.year.tolist()) == (slots, years)
