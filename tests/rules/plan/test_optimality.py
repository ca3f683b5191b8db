"""Plans against two independent solutions: every schedule tried, and one plain integer program."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.plan_gap import made_up_stock
from rules.plan.solver import (
    Constraints,
    Options,
    PlanError,
    best_plan,
    cheapest_plan,
    worst_first_plan,
)


def random_case(seed, count, most_options, most_years):
    """Whole-number costs, so that exact fits are common, and each kind of limit in some cases."""
    random = np.random.default_rng(seed)
    building = random.permutation(
        np.repeat(range(count), random.integers(1, most_options + 1, count))
    )
    cost = random.integers(0, 40, len(building)).astype(float)
    value = (cost + 2) * random.uniform(-0.3, 2, len(building))
    must, barred, first = (
        (random.random(count) < share) & (random.random() < 0.5) for share in (0.2, 0.2, 0.5)
    )
    budgets = random.integers(0, 8 * count, random.integers(1, most_years + 1)).tolist()
    cap = int(random.integers(1, count // 2 + 1)) if random.random() < 0.5 else None
    return Options(building, cost, value), Constraints(budgets, must, barred & ~must, first, cap)


def obeys(options, limits, option, year):
    building = options.building[option]
    funded = np.isin(np.arange(len(limits.must)), building)
    years = len(limits.budgets)
    return (
        len(set(building)) == len(building)
        and funded[limits.must].all()
        and not funded[limits.barred].any()
        and (np.bincount(year, options.cost[option], years) <= limits.budgets).all()
        and np.bincount(year, minlength=years).max() <= (limits.max_buildings_per_year or np.inf)
    )


def safety_rank(options, limits, option, year):
    first = limits.first[options.building[option]]
    return first.sum(), -year[first].sum()


def every_plan(options, limits):
    """(value, cost) of each schedule that meets the limits and is best for safety; its rank."""
    years = range(len(limits.budgets))
    choices = [
        [None, *itertools.product(np.flatnonzero(options.building == building), years)]
        for building in range(len(limits.must))
    ]
    by_rank = {}
    for picks in itertools.product(*choices):
        option, year = np.array([pick for pick in picks if pick], dtype=int).reshape(-1, 2).T
        if obeys(options, limits, option, year):
            totals = options.value[option].sum(), options.cost[option].sum()
            by_rank.setdefault(safety_rank(options, limits, option, year), []).append(totals)
    return (by_rank[max(by_rank)], max(by_rank)) if by_rank else ([], None)


def by_milp(options, limits, target=None):
    """The most value, or the least cost for a target; None if the limits cannot be met."""
    years = len(limits.budgets)
    option, year = np.divmod(np.arange(len(options.cost) * years), years)
    building, cost, value = options.building[option], options.cost[option], options.value[option]
    in_year = np.arange(years)[:, None] == year
    rows = [
        LinearConstraint(
            np.arange(len(limits.must))[:, None] == building, limits.must, ~limits.barred
        ),
        LinearConstraint(in_year * cost, ub=limits.budgets),
        LinearConstraint(in_year, ub=limits.max_buildings_per_year or np.inf),
    ]

    def most(gain):
        found = milp(-gain, constraints=rows, integrality=1, bounds=Bounds(0, 1))
        return gain @ found.x.round() if found.success else None

    for gain in (1.0 * limits.first[building], -1.0 * limits.first[building] * year):
        if (reached := most(gain)) is None:
            return None
        rows.append(LinearConstraint(gain, lb=reached))
    if target is None:
        return most(value)
    rows.append(LinearConstraint(value, lb=target))
    return -most(-cost)


def assert_near_best(plan, most_value):
    assert plan.value == pytest.approx(most_value, rel=1e-3, abs=1e-9)
    assert plan.bound >= most_value - 1e-6


def assert_near_cheapest(plan, target, least_cost):
    assert plan.value >= target
    assert plan.cost == pytest.approx(least_cost, rel=1e-3)
    assert plan.bound <= least_cost + 1e-6


@pytest.mark.parametrize("seed", range(25))
def test_tiny_cases_match_trying_every_schedule(seed):
    options, limits = random_case(seed, count=4, most_options=2, most_years=3)
    plans, rank = every_plan(options, limits)
    if not plans:
        with pytest.raises(PlanError, match=r"over_|no_arrangement"):
            best_plan(options, limits, 4)
        return
    most_value = max(value for value, _ in plans)
    target = most_value - 0.4 * abs(most_value)
    best, cheapest = best_plan(options, limits, 4), cheapest_plan(options, target, limits, 4)
    assert_near_best(best, most_value)
    assert_near_cheapest(cheapest, target, min(cost for value, cost in plans if value >= target))
    for plan in (best, cheapest, worst_first_plan(options, limits, np.arange(4.0))):
        assert obeys(options, limits, plan.option, plan.year)
        assert safety_rank(options, limits, plan.option, plan.year) == rank


@pytest.mark.parametrize("seed", range(10))
def test_small_cases_match_milp(seed):
    options, limits = random_case(seed, count=14, most_options=4, most_years=3)
    most_value = by_milp(options, limits)
    if most_value is None:
        with pytest.raises(PlanError, match=r"over_|no_arrangement"):
            best_plan(options, limits, 14)
        return
    target = most_value - 0.2 * abs(most_value)
    best, cheapest = best_plan(options, limits, 14), cheapest_plan(options, target, limits, 14)
    assert_near_best(best, most_value)
    assert_near_cheapest(cheapest, target, by_milp(options, limits, target))
    assert all(obeys(options, limits, plan.option, plan.year) for plan in (best, cheapest))


@pytest.mark.parametrize("cap", [None, 12])
def test_a_town_too_large_for_whole_branching_matches_milp(cap):
    options, nobody = made_up_stock(200), np.zeros(200, bool)
    limits = Constraints([1.5e6], nobody, nobody, nobody, cap)
    assert_near_best(best_plan(options, limits, 200), by_milp(options, limits))


@pytest.mark.parametrize(("years", "most_gap"), [(1, 0.001), (5, 0.01)])
def test_fifty_thousand_buildings_come_close_to_the_bound(years, most_gap):
    options, nobody = made_up_stock(50_000), np.zeros(50_000, bool)
    limits = Constraints([2e8] * years, nobody, nobody, nobody)
    plan = best_plan(options, limits, 50_000)
    assert obeys(options, limits, plan.option, plan.year)
    assert plan.value == pytest.approx(options.value[plan.option].sum())
    assert 0 <= plan.gap == (plan.bound - plan.value) / plan.bound < most_gap


def test_a_city_of_a_few_series_is_planned_as_well_as_one_of_distinct_blocks():
    series = made_up_stock(15)
    rows = (4 * np.random.default_rng(1).integers(15, size=(4000, 1)) + np.arange(4)).ravel()
    options = Options(np.repeat(np.arange(4000), 4), series.cost[rows], series.value[rows])
    assert best_plan(options, Constraints([3e6] * 5), 4000).gap < 0.01
