import pandas as pd
import pytest

# October to April.
SEASON = [55, 95, 128, 140, 118, 98, 50]


def dated(first, heading="Дата", figures=SEASON, step="MS"):
    times = pd.date_range(first, periods=len(figures), freq=step)
    return pd.DataFrame({"id": "a", heading: times, "heat_mwh": figures})


@pytest.mark.parametrize(
    "frame",
    [
        dated("2022-10-01"),
        dated("2022-11-01"),
        dated("2022-10-31", step="ME"),
        dated("2022-11-01", "Дата снятия показаний"),
        dated("2022-10-31", "Дата показаний", step="ME"),
        dated("2022-10-01", "month").assign(**{"Дата показаний": dated("2022-11-01")["Дата"]}),
    ],
)
def test_the_heat_lands_in_its_month_of_use(read_back, frame):
    months = pd.date_range("2022-10-01", periods=7, freq="MS")
    assert read_back(frame) == [
        (f"{month:%F}", month.days_in_month, heat)
        for month, heat in zip(months, SEASON, strict=True)
    ]


def test_too_few_months_to_tell_get_a_warning(meters):
    found = meters(dated("2022-12-01", figures=[128, 140, 118]))
    assert str(found.by_building["a"][0].start) == "2022-12-01"
    assert [problem.cause for problem in found.problems] == ["doubtful_reading"]


def test_months_that_are_named_are_never_moved(meters):
    found = meters(dated("2022-11-01", "month"))
    assert str(found.by_building["a"][0].start) == "2022-11-01"
    assert "better a month earlier" in found.problems[0].reason
    assert meters(dated("2022-10-01", "month")).problems == []


def test_a_period_runs_from_one_reading_to_the_next(read_back):
    table = "id;Дата показаний;МВт ч\na;23.11.2022;90\na;25.12.2022;130\na;22.02.2023;120"
    assert read_back(table) == [
        ("2022-10-23", 31, 90),
        ("2022-11-23", 32, 130),
        ("2023-01-22", 31, 120),
    ]


def test_a_date_early_in_the_month_goes_by_the_seasons(meters):
    def starts(first):
        frame = dated(first)
        found = meters(frame.assign(Дата=frame["Дата"] + pd.Timedelta(days=4)))
        return str(found.by_building["a"][1].start), found.problems

    assert starts("2022-10-01") == ("2022-11-01", [])
    assert starts("2022-11-01") == ("2022-11-05", [])


def test_in_doubt_a_date_names_its_month_as_in_format_1_with_a_warning(meters):
    found = meters("id;Дата;МВт ч\na;23.11.2022;90\na;25.12.2022;130\na;22.01.2023;120")
    assert [str(period.start) for period in found.by_building["a"]] == [
        "2022-11-01",
        "2022-12-01",
        "2023-01-01",
    ]
    assert [problem.cause for problem in found.problems] == ["doubtful_reading"]


@pytest.mark.parametrize(
    ("table", "days"),
    [
        ("start;heat_mwh\n2023-10-22;60\n2023-11-24;95\n2023-12-10;", [33, 16]),
        (
            "read_date;heat_mwh\n2023-10-04;\n2023-10-22;60\n2023-11-24;95\n2023-12-24;90",
            [18, 33, 30],
        ),
    ],
)
def test_a_row_without_heat_bounds_a_period(meters, table, days):
    found = meters(table)
    assert ([period.days for period in found.by_building["input"]], found.problems) == (days, [])


def test_weeks(read_back):
    found = read_back(dated("2023-01-09", figures=[30, 28, 31], step="7D"))
    assert found == [("2023-01-02", 7, 30), ("2023-01-09", 7, 28), ("2023-01-16", 7, 31)]


def test_mondays_row_holds_the_weekend_only_if_its_size_shows_it(read_back):
    days = pd.bdate_range("2023-01-03", "2023-01-18")
    frame = pd.DataFrame({"date": days, "heat_mwh": 4 + 8 * (days.day_of_week == 0)})
    assert read_back(frame)[3:5] == [("2023-01-05", 1, 4), ("2023-01-06", 3, 12)]
    assert read_back(frame.assign(heat_mwh=4))[3:5] == [("2023-01-06", 1, 4), ("2023-01-09", 1, 4)]


def test_hours_of_operation_under_a_heading_of_time(read_back):
    assert read_back("Дата;Время;МВт ч\n31.01.2023;744;140") == [("2023-01-01", 31, 140)]
