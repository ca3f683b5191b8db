import os
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog, milp

from benchmarks.plan_gap import made_up_stock
from rules.plan.solver import (
    Constraints,
    Options,
    PlanError,
    best_plan,
    budget_curve,
    cheapest_plan,
    hull_steps,
    worst_first_plan,
)

TOWN = made_up_stock(300)


def one_each(cost, value):
    return Options(np.arange(len(cost)), np.array(cost, float), np.array(value, float))


def mask(count, *buildings):
    return np.isin(np.arange(count), buildings)


def years_by_option(plan):
    return dict(zip(plan.option.tolist(), plan.year.tolist(), strict=True))


def test_unspent_money_does_not_carry_over():
    assert best_plan(one_each([15], [1]), Constraints([10, 10]), 1).value == 0


@pytest.mark.parametrize(
    "limits", [Constraints([0.0]), Constraints([9.0], max_buildings_per_year=0)]
)
def test_nothing_to_fund_is_an_empty_plan(limits):
    for options, count in ((one_each([], []), 0), (one_each([], []), 3), (one_each([5], [1]), 1)):
        for plan in (
            best_plan(options, limits, count),
            cheapest_plan(options, 0.0, limits, count),
            worst_first_plan(options, limits, np.ones(count)),
        ):
            assert (plan.option.size, plan.value, plan.cost, plan.gap) == (0, 0, 0, 0)


def test_a_loss_is_funded_only_under_obligation():
    options = one_each([1, 1, 1, 0], [-5, -5, -5, 2])
    plan = best_plan(options, Constraints([10], must=mask(4, 0), first=mask(4, 1)), 4)
    assert (sorted(plan.option), plan.value) == ([0, 1, 3], -8)


def test_rounding_never_takes_a_year_over_its_budget():
    assert best_plan(one_each([0.1, 0.2], [1, 2]), Constraints([0.3]), 2).value == 2
    assert best_plan(one_each([0.1], [1]), Constraints([0.1, 0.01]), 1).value == 1
    random = np.random.default_rng(3)
    for _ in range(10):
        options = one_each(random.integers(1, 9, 12) / 10, random.uniform(1, 2, 12))
        limits = Constraints([1.2, 0.7])
        for plan in (
            best_plan(options, limits, 12),
            worst_first_plan(options, limits, options.cost),
        ):
            for year, budget in enumerate(limits.budgets):
                costs = options.cost[plan.option[plan.year == year]]
                assert all(sum(random.permutation(costs).tolist()) <= budget for _ in range(20))


def test_the_best_value_for_money_comes_in_the_earliest_years():
    plan = best_plan(one_each([5] * 6, [1, 6, 3, 4, 2, 5]), Constraints([10] * 4), 6)
    assert years_by_option(plan) == {1: 0, 5: 0, 3: 1, 2: 1, 4: 2, 0: 2}
    plan = best_plan(TOWN, Constraints([2e6] * 4), 300)
    value, cost = (np.bincount(plan.year, each[plan.option]) for each in (TOWN.value, TOWN.cost))
    assert (np.diff(value / cost) < 0).all()


def test_safety_comes_before_value_and_the_rest_get_what_it_cannot_use():
    options = one_each([6, 7, 11, 10, 3], [1, 1, 1, 99, 5])
    plan = best_plan(options, Constraints([10, 8], first=mask(5, 0, 1, 2)), 5)
    assert sorted(plan.option) == [0, 1, 4]


def test_where_the_cap_limits_safety_the_most_valuable_of_those_buildings_are_chosen():
    first = np.arange(300) < 150
    plan = best_plan(TOWN, Constraints([np.inf] * 3, first=first, max_buildings_per_year=10), 300)
    best_of_each = TOWN.value.reshape(300, 4).max(axis=1)
    assert plan.value == pytest.approx(np.sort(best_of_each[first])[-30:].sum())


def test_musts_are_packed_where_the_first_try_fails():
    plan = best_plan(
        one_each([3, 3, 2, 2, 2], [1] * 5), Constraints([6, 6], must=np.ones(5, bool)), 5
    )
    assert plan.value == 5


@pytest.mark.parametrize(
    ("limits", "cause", "buildings", "figures"),
    [
        (Constraints([99], must=mask(4, 0, 1), barred=mask(4, 1)), "barred", [1], {}),
        (Constraints([99], must=mask(4, 0, 3)), "no_package", [3], {}),
        (Constraints([6, 5, 6], must=mask(4, 0, 2)), "over_any_year", [2], {"budget": 6}),
        (
            Constraints([7, 3], must=mask(4, 0, 1)),
            "over_all_years",
            [0, 1],
            {"cost": 12, "budget": 10},
        ),
        (
            Constraints([99, 99], must=mask(4, 0, 1, 2), max_buildings_per_year=1),
            "over_cap",
            [0, 1, 2],
            {"count": 3, "places": 2},
        ),
        (Constraints([11, 11], must=mask(4, 0, 1, 2)), "no_arrangement", None, {}),
    ],
)
def test_impossible_limits_are_refused_with_the_cause(limits, cause, buildings, figures):
    with pytest.raises(PlanError) as refusal:
        best_plan(one_each([6, 6, 7], [1, 1, 1]), limits, 4)
    assert (refusal.value.cause, refusal.value.figures) == (cause, figures)
    if buildings is None:
        assert len(refusal.value.buildings) == 1
    else:
        assert refusal.value.buildings.tolist() == buildings


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (Constraints([]), "at least one year"),
        (Constraints([1, np.nan]), "year 2 is nan"),
        (Constraints([1], max_buildings_per_year=-1), "cap"),
        (Constraints([1], barred=np.arange(4)), "`barred` must be true or false"),
    ],
)
def test_senseless_limits_are_refused(limits, cause):
    with pytest.raises(ValueError, match=cause):
        best_plan(one_each([6, 6, 7], [1, 1, 1]), limits, 4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (one_each([-1], [1]), "finite cost"),
        (one_each([1], [np.nan]), "finite value"),
        (one_each([1, 1], [1, 1]), "not in the stock"),
        (one_each([1], [1, 1]), "one cost and one value"),
    ],
)
def test_impossible_options_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        best_plan(options, Constraints([5]), 1)


def test_a_target_out_of_reach_names_the_most_that_can_be_reached():
    options, limits = one_each([6, 5, 5], [9, 7, 6]), Constraints([10])
    with pytest.raises(PlanError, match="out_of_reach") as refusal:
        cheapest_plan(options, 13.5, limits, 3)
    assert refusal.value.figures == pytest.approx({"target": 13.5, "reachable": 13, "bound": 13})
    assert cheapest_plan(options, 13, limits, 3).cost == 10


@pytest.mark.parametrize("cap", [None, 30])
def test_without_budgets_the_work_is_spread_evenly(cap):
    plan = cheapest_plan(TOWN, 2e7, Constraints([np.inf] * 4, max_buildings_per_year=cap), 300)
    spent = np.bincount(plan.year, TOWN.cost[plan.option], 4)
    assert plan.value >= 2e7
    assert plan.bound <= plan.cost < 1.005 * plan.bound
    assert np.ptp(spent) <= 2 * TOWN.cost[plan.option].max()
    assert spent.min() > 0.8 * spent.mean()
    assert np.bincount(plan.year).max() <= (cap or 300)


def test_worst_first_takes_the_best_option_that_fits_and_passes_over_the_rest():
    options = Options(
        building=np.array([0, 0, 1, 1, 2, 3, 4]),
        cost=np.array([2.0, 7, 3, 9, 6, 1, 1]),
        value=np.array([4.0, 5, 3, 8, 50, 1, -1]),
    )
    priority = np.array([300.0, 250, 200, 100, 400])
    assert years_by_option(worst_first_plan(options, Constraints([10, 5]), priority)) == {
        1: 0,
        2: 0,
        5: 1,
    }
    obliged = worst_first_plan(options, Constraints([10], must=mask(5, 2)), priority)
    assert sorted(obliged.option) == [0, 4, 5]


def test_worst_first_picks_safety_buildings_by_priority_unless_that_funds_fewer():
    options, priority = one_each([2, 3, 9], [1, 1, 1]), np.array([1.0, 2, 3])
    limits = Constraints([10], first=np.ones(3, bool))
    assert sorted(worst_first_plan(options, limits, priority).option) == [0, 1]
    capped = replace(limits, max_buildings_per_year=1)
    assert sorted(worst_first_plan(options, capped, priority).option) == [2]


def test_the_budget_curve_is_the_best_plan_at_each_budget():
    options, limits = one_each([6, 5, 5], [9, 7, 6]), Constraints([10], must=mask(3, 2))
    values = budget_curve(options, limits, 3, [0, 0.5, 1, 1.1, 2])
    np.testing.assert_equal(values, [np.nan, 6, 13, 15, 22])
    with pytest.raises(PlanError, match="barred"):
        budget_curve(options, replace(limits, barred=limits.must), 3, [1])


def test_hull_steps_trace_the_linear_programs_optimum():
    random = np.random.default_rng(4)
    options = Options(
        random.integers(20, size=70),
        1.0 * random.integers(9, size=70),
        1.0 * random.integers(-3, 12, 70),
    )
    steps = hull_steps(options)
    for budget in (0.5, 7, 30, 500):
        rows = np.vstack([np.arange(20)[:, None] == options.building, options.cost])
        most = -linprog(-options.value, rows, [1] * 20 + [budget]).fun
        assert np.interp(budget, steps.cost.cumsum(), steps.value.cumsum()) == pytest.approx(most)
    for at, (building, option) in enumerate(zip(steps.building, steps.option, strict=True)):
        so_far = np.flatnonzero(steps.building[: at + 1] == building)
        assert steps.cost[so_far].sum() == options.cost[option]
    assert hull_steps(one_each([], [])).cost.size == 0


def test_plans_repeat():
    town, limits = made_up_stock(60), Constraints([5e5] * 3, max_buildings_per_year=4)
    once, again = (years_by_option(best_plan(town, limits, 60)) for _ in range(2))
    assert once == again


def test_what_highs_writes_to_the_terminal_is_dropped(capfd, monkeypatch):
    calls = []

    def talkative_milp(*arguments, **keywords):
        calls.append(os.write(1, b"debugging line"))
        return milp(*arguments, **keywords)

    monkeypatch.setattr("scipy.optimize.milp", talkative_milp)
    best_plan(one_each([6, 5, 5], [9, 7, 6]), Constraints([10]), 3)
    os.write(1, b"afterwards")
    assert calls
    assert capfd.readouterr().out == "afterwards"


def test_musts_leave_the_early_places_to_safety():
    must, first = np.arange(300) < 10, np.arange(300) >= 100
    plan = best_plan(TOWN, Constraints([3e6] * 4, must, None, first, 10), 300)
    assert set(plan.year[must[TOWN.building[plan.option]]]) == {3}
    assert first[TOWN.building[plan.option]].sum() == 30


def test_budgets_that_can_pay_for_everything_do():
    plan = best_plan(TOWN, Constraints([TOWN.cost.sum() / 4] * 5), 300)
    assert plan.value == pytest.approx(TOWN.value.reshape(300, 4).max(axis=1).sum(), rel=1e-12)
