"""One year's choice, against plain dynamic programming over whole weights."""

import numpy as np
import pytest

from rules.plan.solver.knapsack import Knapsack


def most_gain(gain, weight, capacity, cap):
    best = np.zeros((cap + 1, capacity + 1))
    for gains, weights in zip(gain[1:].T, weight[1:].T.astype(int), strict=True):
        before = best.copy()
        for more, heavy in zip(gains, weights, strict=True):
            best[1:, heavy:] = np.maximum(best[1:, heavy:], before[:-1, :-heavy] + more)
    return best[-1, -1]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("count", "cap"), [(12, 12), (30, 5), (150, 150), (150, 12)])
def test_the_best_choice_is_found(seed, count, cap):
    random = np.random.default_rng(seed)
    weight = np.sort(random.integers(10, 90, (4, count)), axis=0).astype(float)
    gain = weight * random.uniform(0.9, 1.1, weight.shape) + 3
    weight[0] = gain[0] = 0
    capacity = 40 * min(cap, count // 3) + seed
    slots = Knapsack(gain, weight, capacity, cap).solve()
    chosen = slots, np.arange(count)
    assert weight[chosen].sum() <= capacity and np.count_nonzero(slots) <= cap
    assert gain[chosen].sum() == pytest.approx(most_gain(gain, weight, capacity, cap), rel=1e-6)


def test_nothing_fits_if_a_building_that_must_be_chosen_does_not():
    assert Knapsack(np.array([[-np.inf], [1.0]]), np.array([[0.0], [5.0]]), 4, 1).solve() is None
