import numpy as np
import pytest

from rules.metering.changes import lasting_changes
from rules.metering.history import History, history_of
from rules.metering.steps import find_steps
from tests.rules.metering.logs import SEASON_KWH, daily, day, seasons


def changes_of(log, basis="weather"):
    return lasting_changes(History(log, basis, log.t_outdoor_c))


def test_each_step_has_its_dates_its_size_and_its_heat():
    rise, fall = changes_of(seasons(1, 1.5, 1.5, 0.9))
    assert (rise.last_month_before, rise.month) == (day("2021-04-01"), day("2021-10-01"))
    assert (fall.last_month_before, fall.month) == (day("2023-04-01"), day("2023-10-01"))
    assert [rise.change_percent, fall.change_percent] == pytest.approx([50, -40], abs=0.1)
    assert [rise.change_kwh, fall.change_kwh] == pytest.approx(
        [0.5 * SEASON_KWH, -0.6 * SEASON_KWH], rel=0.004
    )
    assert [(rise.months_before, rise.months_after), (fall.months_before, fall.months_after)] == [
        (7, 14),
        (14, 7),
    ]
    assert (rise.still_holds, fall.still_holds) == (False, True)
    assert (rise.start, rise.percent) == (rise.month, rise.change_percent)


@pytest.mark.parametrize(
    ("basis", "small", "large"), [("weather", 1.095, 1.105), ("normal_year", 1.24, 1.26)]
)
def test_a_step_must_exceed_a_tenth_or_without_real_weather_a_quarter(basis, small, large):
    assert [len(changes_of(seasons(1, step), basis)) for step in (small, large)] == [0, 1]


@pytest.mark.parametrize(("basis", "least"), [("weather", 3), ("normal_year", 5)])
def test_the_last_level_must_hold_for_three_months_or_without_real_weather_five(basis, least):
    def found(months):
        last_season = np.where(np.arange(12) >= 10 - months, 1.5, 1)
        return [change.months_after for change in changes_of(seasons(1, 1, last_season), basis)]

    assert (found(least - 1), found(least)) == ([], [least])


def test_under_a_year_of_readings_gives_no_heat_for_a_season():
    log = seasons(np.where(np.arange(12) >= 7, 0.5, 1))
    assert changes_of(log)[0].change_kwh < 0
    assert changes_of(log.take(np.arange(12) < 11))[0].change_kwh is None


@pytest.mark.parametrize(("days", "months"), [(9, []), (10, [3])])
def test_a_month_counts_from_ten_days_on(days, months):
    count = 151 + days  # From October to February, and some days of March.
    t_outdoor_c = np.resize([-5.0, 0, 5], count)
    kwh_day = 100 * (20 - t_outdoor_c) * np.where(np.arange(count) < 92, 1, 0.6)
    changes = lasting_changes(history_of(daily(kwh_day, "2020-10-01", t_outdoor_c=t_outdoor_c)))
    assert [change.months_after for change in changes] == months


def steps(values, least_step=0.5):
    return find_steps(np.array(values, float), np.ones(len(values)), least_step)


def test_a_level_between_two_others_needs_five_values():
    assert steps([0] * 6 + [1] * 5 + [0] * 6) == [6, 11]
    assert steps([0] * 6 + [1] * 2 + [0] * 6) == []
    assert steps([1] * 3 + [0] * 8) == [3] and steps([1] * 2 + [0] * 8) == []


@pytest.mark.parametrize(("share", "found"), [(1.05, [10]), (0.95, [])])
def test_a_step_must_exceed_four_standard_errors(share, found):
    # Neighbours differ by 0.954, as normal values of deviation 1 do at the median.
    least = 4 * np.sqrt(1 / 10 + 1 / 10)
    noise = np.resize([0.477, -0.477], 20)
    # The running median swaps the zigzag, and moves the value on each side of the step.
    values = noise + np.repeat([0, share * least], 10)
    smooth = [np.median(values[max(at - 1, 0) : max(at - 1, 0) + 3]) for at in [*range(19), 18]]
    gap = np.mean(smooth[10:]) - np.mean(smooth[:10])
    values[10:] += share * least - gap
    assert steps(values) == found


def test_levels_are_means_by_the_weights():
    values = np.array([0, 0, 0, 0, 0, 0.4, 0.4, 0.4, 0.7, 0.7, 0.7])
    assert find_steps(values, np.r_[[1] * 8, [9] * 3], 0.58) != []
    assert find_steps(values, np.r_[[1] * 5, [9] * 3, [1] * 3], 0.58) == []
