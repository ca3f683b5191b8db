import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.scales import Scale, bar_scale, spread_indices, ticks

FIGURES = st.floats(-1e10, 1e10).map(lambda value: round(value, 3))


@given(st.lists(FIGURES, min_size=1, max_size=5), st.integers(2, 8))
def test_ticks_are_few_round_and_enclose_the_values(values, most_steps):
    marks = ticks(values, most_steps)
    step = marks[1] - marks[0]
    slack = 1e-6 * max(step, abs(marks[0]))
    assert 2 <= len(marks) <= most_steps + 1
    assert marks[0] - slack <= min(values) and max(values) <= marks[-1] + slack
    assert all(high - low == pytest.approx(step) for low, high in pairwise(marks))
    assert f"{step:.3e}"[:5] in ("1.000", "2.000", "5.000")


@pytest.mark.parametrize("values", [[], [0, 0], [math.nan, math.inf]])
def test_ticks_for_nothing_still_make_an_axis(values):
    marks = ticks(values)
    assert (marks[0], marks[-1]) == (0, 1)


@given(st.integers(1, 100), st.integers(2, 20))
def test_spread_indices_are_distinct_and_keep_both_ends(count, most):
    indices = spread_indices(count, most)
    assert len(set(indices)) == min(count, most)
    assert (indices[0], indices[-1]) == (0, count - 1)


def test_bars_leave_room_for_negative_values():
    scale = bar_scale([-10, None, 30])
    assert [scale(-10), scale(0), scale(30)] == [0, 25, 100]
    assert bar_scale([0.0])(0.0) == 0


@pytest.mark.parametrize(
    ("values", "most_steps", "expected"),
    [
        ([0, 5], 5, [0, 1, 2, 3, 4, 5]),
        ([0, 5.01], 5, [0, 2, 4, 6]),
        ([0, 10.1], 5, [0, 5, 10, 15]),
        ([0.1 + 0.2, 0.7], 4, [0.3, 0.4, 0.5, 0.6, 0.7]),
        ([0, 0.1 + 0.2], 3, [0, 0.1, 0.2, 0.3]),
        ([-1, 1], 1, [-1, 0, 1]),
        ([-40, -40], 2, [-40, -20, 0]),
    ],
)
def test_ticks_take_the_finest_round_step_that_is_allowed(values, most_steps, expected):
    assert ticks(values, most_steps) == expected


def test_a_scale_is_linear_to_a_hundredth():
    assert [Scale(10, 40, 200, 100)(value) for value in (10, 20, 70)] == [200, 166.67, 0]
