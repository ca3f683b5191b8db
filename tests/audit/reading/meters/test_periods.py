"""The length of a day's or a bill's period, and the rows and dates that its faults name."""

import pytest

from tests.audit.reading.meters.readings import (
    daily,
    dated,
    field,
    monthly,
    notes_with,
    places,
    reasons,
)

SHORT, PART = "are in no fit", "lack hours"
DATED = "id;start;end;heat_gcal\na;2024-03-01;2024-03-31;70\na;2024-04-01;2024-04-30;40\n"


@pytest.mark.parametrize(
    ("hours", "days", "notes"),
    [(24, 1, []), (23, 0.9583, [PART]), (12, 0.5, [PART]), (11, 0.4583, [SHORT])],
)
def test_a_days_hours_of_operation_are_its_length(meters, hours, days, notes):
    found = meters(daily("heat_mwh;hours", ["4;24", f"3;{hours}"]))
    assert (field(found, "days"), notes_with(found, SHORT, PART)) == ([1, days], notes)
    assert (field(found, "heat_kwh"), found.problems) == ([4000, 3000], [])


@pytest.mark.parametrize(("hours", "days"), [(745, 31), (743, 31), (742, 30.9167)])
def test_a_month_may_lack_the_hour_of_the_clocks_change(meters, hours, days):
    assert field(meters(monthly("heat_mwh;hours", [f"90;{hours}"], "2024-03")), "days") == [days]


@pytest.mark.parametrize(("heat", "named"), [(0, []), (0.5, [(3, "heat", "")])])
def test_a_day_without_hours_is_skipped_and_is_a_fault_if_it_has_heat(meters, heat, named):
    found = meters(daily("heat_kwh;hours", ["4;24", f"{heat};0", "3;24"]))
    assert (field(found, "heat_kwh"), places(found)) == ([4, 3], named)


@pytest.mark.parametrize(("last", "named"), [(6, []), (7, [(3, "heat", "98.500")])])
def test_a_week_is_too_long_for_under_a_thousand_kilowatt_hours(meters, last, named):
    rows = f"a;2024-01-01;2024-01-31;9000\na;2024-02-01;2024-02-0{last};98.500"
    assert places(meters(f"id;start;end;heat_kwh\n{rows}")) == named


def test_a_repeat_is_named_by_its_later_row(meters):
    found = meters(DATED + "a;2024-03-01;2024-03-31;70")
    assert (places(found), field(found, "days")) == ([(4, "heat", "70")], [31, 30])
    assert reasons(found) == ["rows 2 and 4 are the same; one is used"]


@pytest.mark.parametrize(
    ("first", "cause", "told"),
    [
        ("01", "duplicate_period", "from 2024-03-01 in row 2 and from 2024-03-01 in row 5;"),
        ("20", "overlapping_period", "from 2024-03-01 in row 2 and from 2024-03-20 in row 5;"),
    ],
)
def test_both_sides_of_a_clash_are_named_and_left_out(meters, first, cause, told):
    found = meters(DATED + f"a;2024-05-01;2024-05-31;9\na;2024-03-{first};2024-03-31;65.5")
    assert places(found) == [(2, "heat", "70"), (5, "heat", "65.5")]
    assert all(problem.cause == cause and told in problem.reason for problem in found.problems)
    assert field(found, "heat_kwh") == [40 * 1163, 9 * 1163]


@pytest.mark.parametrize(("days", "fits"), [(29, False), (30, True), (31, True), (32, False)])
def test_stated_days_may_count_the_end_day_or_not(meters, days, fits):
    found = meters(f"id;start;end;days;heat_mwh\na;2024-03-01;2024-03-31;{days};70")
    assert (f"2024-03-01 to 2024-03-31 is not {days} days" in reasons(found)) != fits
    assert [period.days for period in found.by_building.get("a", ())] == [days] * fits


def test_a_period_may_end_on_its_first_day_but_not_before(meters):
    found = meters(DATED + "a;2024-05-05;2024-05-05;1\na;2024-05-09;2024-05-08;1")
    assert (field(found, "days"), places(found)) == ([31, 30, 1], [(5, "end", "")])
    assert reasons(found) == ["the period ends before its start, 2024-05-09"]


def test_stated_days_count_back_from_a_day_of_reading(read_back):
    text = dated("read_date", ["2024-01-25", "2024-02-25"], "heat_mwh;days", ["90;31", "50;20"])
    assert read_back(text) == [("2023-12-25", 31, 90), ("2024-02-05", 20, 50)]


def test_a_missing_week_is_not_given_to_the_next_reading(meters, read_back):
    text = dated("date", ["2024-01-08", "2024-01-15", "2024-01-29"], "heat_mwh", [30, 28, 26])
    assert read_back(text) == [("2024-01-01", 7, 30), ("2024-01-08", 7, 28), ("2024-01-22", 7, 26)]
    assert notes_with(meters(text), "day of reading") == ["day of reading"]
    assert meters(text.replace("date", "read_date")).understanding.notes == ()


@pytest.mark.parametrize(("day", "warnings"), [(14, 1), (15, 0), (16, 0), (17, 1)])
def test_the_middle_of_a_month_names_it_beyond_doubt(meters, day, warnings):
    found = meters(dated("date", [f"2024-01-{day}", f"2024-02-{day}"], "heat_mwh", [90, 80]))
    assert (field(found, "days"), len(found.problems)) == ([31, 29], warnings)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [("18", 18), ("18,6", 18.6), ("18:45", 18.75), ("18ч 30м", 18.5), ("2 сут 6", 54)],
)
def test_ways_to_write_the_hours_of_operation(meters, cell, hours):
    found = meters(monthly("heat_mwh;hours", [f"9;{cell}"]))
    assert field(found, "days") == [pytest.approx(hours / 24, abs=5e-5)]
