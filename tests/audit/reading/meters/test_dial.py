"""A dial that is read once a day, and usually rises by ten."""

import math

import numpy as np
import pytest

from audit.reading.meters.dial import read_dial

UNKNOWN = pytest.approx(math.nan, nan_ok=True)


def dial_of(*figures, days=1):
    return read_dial(days * np.arange(len(figures), dtype=float), np.array(figures, float))


def faulty(dial):
    return [(place, fault.cause) for place, fault in dial.faults]


def test_a_sound_dial_has_nothing_to_tell():
    dial = dial_of(500, 510, 510, 530)
    assert (dial.steps.tolist(), dial.dropouts, dial.rollovers) == ([10, 0, 20], 0, 0)
    assert dial.faults == []


@pytest.mark.parametrize("days", [0.25, 1, 30])
def test_a_rollover_leaves_up_to_four_usual_steps(days):
    rolled, replaced = (dial_of(960, 970, 980, 990, last, days=days) for last in (30, 31))
    assert (rolled.steps[-1], rolled.rollovers, rolled.faults) == (40, 1, [])
    assert (replaced.steps[-1], replaced.rollovers) == (UNKNOWN, 0)
    assert faulty(replaced) == [(4, "running_total")]
    assert "goes from 990 to 31," in replaced.faults[0][1].reason


def test_a_rollovers_step_is_less_than_half_of_the_dial():
    assert dial_of(30, 50, 70, 4).steps[-1] == 34
    assert dial_of(30, 50, 70, 6).steps[-1] == UNKNOWN


@pytest.mark.parametrize(("days", "greatest"), [(1, 300), (30, 300), (0.25, 1200)])
def test_a_leap_of_over_thirty_usual_steps_or_days_is_a_new_meter(days, greatest):
    assert dial_of(500, 510, 520, 530, 530 + greatest, days=days).steps[-1] == greatest
    assert dial_of(500, 510, 520, 530, 531 + greatest, days=days).steps[-1] == UNKNOWN


def test_zeros_between_readings_are_counted_and_bridged():
    dial = dial_of(500, 510, 0, 0, 540, math.nan, 560)
    assert (dial.kept.tolist(), dial.steps.tolist()) == ([0, 1, 4, 6], [10, 30, 20])
    assert (dial.dropouts, dial.faults) == (2, [])


def test_a_new_meter_starts_from_its_zero_only_by_an_ordinary_step():
    started, dropped = (dial_of(500, 510, 520, 0, new, new + 10) for new in (40, 41))
    assert (started.steps.tolist(), started.dropouts) == ([10, 10, UNKNOWN, 40, 10], 0)
    assert (dropped.steps.tolist(), dropped.dropouts) == ([10, 10, UNKNOWN, 10], 1)


@pytest.mark.parametrize("wrong", [52, 5200])
def test_the_row_that_slipped_is_the_one_that_is_named(wrong):
    dial = dial_of(500, 510, wrong, 530, 540)
    assert (dial.steps.tolist(), faulty(dial)) == ([10, 20, 10], [(2, "implausible")])
