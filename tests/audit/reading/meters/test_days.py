"""Archives and counters by the hour: the days that they give, and what is said of them."""

import pytest

from tests.audit.reading.meters.readings import (
    daily,
    dated,
    field,
    hourly,
    monthly,
    notes_with,
    places,
    reasons,
)

SHORT, PART = "less than half of their hours", "lack hours"
ZEROS, ROLLOVER = "failed link", "passes its last digit"


@pytest.mark.parametrize(
    ("hours", "heats_kwh", "notes"),
    [(24, [24], []), (35, [24], [SHORT]), (36, [24, 12], [PART]), (47, [24, 23], [PART])],
)
def test_a_day_needs_half_of_its_hours(meters, hours, heats_kwh, notes):
    archive = hourly("heat_kwh", [1] * hours)
    counter = hourly("reading_kwh", range(5000, 5001 + hours))
    for found in map(meters, (archive, counter)):
        assert (field(found, "heat_kwh"), notes_with(found, SHORT, PART)) == (heats_kwh, notes)
        assert field(found, "days") == [round(kwh / 24, 4) for kwh in heats_kwh]


def test_a_counter_that_begins_in_the_morning_has_a_part_of_that_day(meters):
    found = meters(hourly("reading_kwh", range(5000, 5043), "2024-02-01 06:00"))
    assert (field(found, "days"), field(found, "heat_kwh")) == ([0.75, 1], [18, 24])


def test_a_failed_link_and_a_rollover_each_get_their_own_note(meters):
    failed = [0 if 20 <= hour < 27 else 5000 + hour for hour in range(49)]
    rolled = [(9970.5 + hour) % 10_000 for hour in range(49)]
    for figures, note in ((failed, ZEROS), (rolled, ROLLOVER)):
        found = meters(hourly("reading_mwh", figures))
        assert (notes_with(found, ZEROS, ROLLOVER), found.problems) == ([note], [])
        assert field(found, "heat_kwh") == [24_000, 24_000]


def test_a_slip_is_quoted_in_the_dials_own_unit(meters):
    found = meters(daily("reading_gcal", [500, 510, 52.5, 530, 540]))
    assert places(found) == [(4, "reading", "52.5")]
    assert field(found, "days") == [1, 2, 1]


def test_a_counter_needs_two_readings(meters):
    assert places(meters(daily("reading_mwh", [500])))[-1] == (2, "reading", "")
    assert field(meters(daily("reading_mwh", [500, 504])), "heat_kwh") == [4000]


def test_a_daily_counters_row_has_the_weather_of_the_day_that_it_begins(meters):
    found = meters(daily("reading_mwh;t_outdoor_c", ["500;-1", "504;-2", "509;-3"]))
    assert (field(found, "heat_kwh"), field(found, "t_outdoor_c")) == ([4000, 5000], [-1, -2])


def test_water_beside_a_counter_is_the_periods_own_if_it_falls(meters):
    found = meters(monthly("reading_mwh;hot_water_m3", ["500;70", "590;60", "670;65", "730;55"]))
    assert field(found, "hot_water_m3") == [60, 65, 55]


def test_hours_of_operation_shorten_an_archives_day(meters):
    found = meters(hourly("heat_kwh;hours", ["2;1"] * 12 + ["1;0.5"] * 12))
    assert (field(found, "days"), field(found, "heat_kwh")) == ([0.75], [36])


@pytest.mark.parametrize(("known_hours", "t_c"), [(12, -5), (11, None)])
def test_a_days_mean_needs_half_of_its_hours(meters, known_hours, t_c):
    rows = ["1;-5"] * known_hours + ["1;"] * (24 - known_hours)
    assert field(meters(hourly("heat_kwh;t_outdoor_c", rows)), "t_outdoor_c") == [t_c]


@pytest.mark.parametrize(
    ("heat", "supply", "t_c"),
    [(0, "", -8), (1, "", -6), (0, 70, -6)],
    ids=["dead", "heat", "supply"],
)
def test_zero_degrees_is_weather_unless_all_else_is_dead(meters, heat, supply, t_c):
    rows = [f"{heat};0;{supply}"] * 6 + ["1;-8;70"] * 18
    assert field(meters(hourly("heat_kwh;t_outdoor_c;t_supply_c", rows)), "t_outdoor_c") == [t_c]


@pytest.mark.parametrize(
    ("coldest", "is_code"), [([-20.5] * 2, True), ([-19.5] * 2, False), ([-30, -10], False)]
)
def test_a_sensors_code_repeats_ten_degrees_below_the_rest(meters, coldest, is_code):
    t_c = [*coldest, *(-10 + hour / 10 for hour in range(22))]
    found = meters(hourly("heat_kwh;t_outdoor_c", [f"1;{t:.1f}" for t in t_c]))
    assert notes_with(found, "of -20.5 °C") == ["of -20.5 °C"] * is_code
    weather = t_c[2:] if is_code else t_c
    assert field(found, "t_outdoor_c") == [pytest.approx(sum(weather) / len(weather))]


@pytest.mark.parametrize(
    ("heat", "heat_kwh", "told"),
    [(1, 24, "are the same; one is used"), (2, 23, "differ at one time; neither is used")],
)
def test_a_repeated_hour_is_named_by_both_rows(meters, heat, heat_kwh, told):
    found = meters(hourly("heat_kwh", [1] * 24) + f"a;2024-02-01 05:00:00;{heat}")
    assert (places(found), reasons(found)) == ([(26, "heat", "")], [f"rows 7 and 26 {told}"])
    assert field(found, "heat_kwh") == [heat_kwh]


@pytest.mark.parametrize(
    ("day", "hour", "comes_twice"),
    [
        ("2020-10-25", 2, True),
        ("2020-10-25", 4, True),
        ("2020-10-25", 1, False),
        ("2020-10-25", 5, False),
        ("2020-10-26", 3, False),
        ("2021-10-24", 3, False),
        ("2020-11-29", 3, False),
    ],
)
def test_clocks_go_back_in_the_night_of_octobers_last_sunday(meters, day, hour, comes_twice):
    found = meters(hourly("heat_kwh", [1] * 24, day) + f"a;{day} 0{hour}:00:00;2")
    assert field(found, "heat_kwh") == [26 if comes_twice else 23]


def test_a_counter_that_is_read_at_irregular_dates(meters):
    days = ["2024-01-03", "2024-01-10", "2024-01-20"]
    found = meters(dated("read_date", days, "reading_mwh", [500, 528, 560]))
    assert (field(found, "days"), field(found, "heat_kwh")) == ([7, 10], [28_000, 32_000])
    assert (found.problems, found.understanding.notes) == ([], ())
