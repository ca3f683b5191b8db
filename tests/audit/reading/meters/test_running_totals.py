import numpy as np
import pandas as pd
import pytest

WINTER = [90, 130, 140, 120, 100]
MONTHS = [
    ("2022-11-01", 30),
    ("2022-12-01", 31),
    ("2023-01-01", 31),
    ("2023-02-01", 28),
    ("2023-03-01", 31),
]
USED = [(*month, heat) for month, heat in zip(MONTHS, WINTER, strict=True)]


def monthly(figures, heading="reading_mwh", times=None):
    times = pd.date_range("2022-11-01", periods=len(figures), freq="MS") if times is None else times
    return pd.DataFrame({"id": "a", "date": times, heading: figures})


def hourly(days=6, first=5000.0):
    """2 MWh an hour."""
    times = pd.date_range("2024-01-01", periods=24 * days + 1, freq="h")
    return pd.DataFrame(
        {"id": "a", "time": times, "reading_mwh": first + 2 * np.arange(len(times))}
    )


def whole_days(count=6):
    return [(f"2024-01-{day + 1:02}", 1, 48) for day in range(count)]


@pytest.mark.parametrize("heading", ["reading_mwh", "heat_mwh", "Показания, МВт·ч"])
@pytest.mark.parametrize("first", [0, 40, 7000])
@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2022-11-01", periods=6, freq="MS"),
        pd.date_range("2022-10-31", periods=6, freq="ME"),
        pd.period_range("2022-10", periods=6, freq="M").astype(str),
    ],
)
def test_a_season_of_readings(read_back, heading, first, times):
    assert read_back(monthly(np.cumsum([first, *WINTER]), heading, times)[::-1]) == USED


def test_autumns_rise_is_no_running_total(read_back):
    times = pd.period_range("2022-09", periods=5, freq="M").astype(str)
    found = read_back(monthly([20, 70, 95, 130, 140], "heat_mwh", times))
    assert [heat for _, _, heat in found] == [20, 70, 95, 130, 140]


def test_too_few_figures_to_tell_get_a_warning(meters):
    found = meters(monthly([4000, 4090, 4220], "heat_mwh", ["2022-10", "2022-11", "2022-12"]))
    assert 'head the column "reading"' in found.problems[0].reason


def test_use_under_a_heading_of_readings(read_back):
    figures = [90, 130, 140, 120, 100, 60, 10]
    times = pd.period_range("2022-11", periods=7, freq="M").astype(str)
    assert [heat for _, _, heat in read_back(monthly(figures, times=times))] == figures


def test_readings_at_both_ends_of_a_period(read_back):
    table = "Дом;Месяц;Показания на начало;Показания на конец\na;01.2023;500;640"
    assert read_back(table, meter_unit="MWh") == [("2023-01-01", 31, 140)]


@pytest.mark.parametrize("heading", ["reading_mwh", "heat_mwh"])
@pytest.mark.parametrize("wrong", [0, 17, 5001, 99_999, np.nan])
def test_dropouts_and_slips_cost_no_heat(read_back, heading, wrong):
    frame = hourly()
    frame.loc[[*range(20, 27), 100], "reading_mwh"] = wrong
    assert read_back(frame.rename(columns={"reading_mwh": heading})) == whole_days()


def test_a_long_dropout_is_one_period(read_back):
    frame = hourly()
    frame.loc[25:95, "reading_mwh"] = 0
    assert read_back(frame) == [whole_days()[0], ("2024-01-02", 3, 144), *whole_days()[4:]]


@pytest.mark.parametrize("first", [9899.0, 9900.0])
def test_a_rollover(read_back, first):
    frame = hourly(first=first)
    assert read_back(frame.assign(reading_mwh=frame.reading_mwh % 10_000)) == whole_days()
    assert read_back(monthly(np.cumsum([first - 200, *WINTER]) % 10_000)) == USED


@pytest.mark.parametrize("new", [0, 3, 800, 70_000])
def test_a_replaced_meter_costs_only_its_own_step(meters, read_back, new):
    frame = hourly()
    frame.loc[60:, "reading_mwh"] += new - frame.reading_mwh[60]
    assert read_back(frame) == [*whole_days(2), ("2024-01-03", 0.9583, 46), *whole_days()[3:]]
    assert [(p.row, p.cause) for p in meters(frame).problems] == [(62, "running_total")]


@pytest.mark.parametrize("heading", ["reading_mwh", "heat_mwh"])
def test_a_meter_replaced_in_a_monthly_file(read_back, heading):
    found = read_back(monthly([4000, 4090, 4220, 55, 175, 275], heading))
    assert found == USED[:2] + USED[3:]


def test_both_meters_read_on_the_day_of_the_change(read_back):
    times = ["2022-11-01", "2022-12-01", "2023-01-01", "2023-01-01", "2023-02-01", "2023-03-01"]
    assert read_back(monthly([4000, 4090, 4220, 0, 140, 260], times=times)) == USED[:4]


def test_a_stuck_dial_catches_up(read_back):
    frame = hourly()
    frame.loc[25:70, "reading_mwh"] = frame.reading_mwh[24]
    assert [heat for _, _, heat in read_back(frame)] == [48, 0, 96, 48, 48, 48]


def test_uneven_steps(read_back):
    minutes = np.append(0, np.random.default_rng(1).integers(3, 200, 100).cumsum())
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(minutes, "min")
    found = read_back(pd.DataFrame({"time": times, "reading_mwh": 500 + minutes / 30}))
    assert found[:6] == whole_days()


def test_water_beside_a_total_and_the_months_temperature(meters):
    frame = monthly([500, 590, 720]).assign(hot_water_m3=[900, 960, 1030], t_outdoor_c=[5, -2, -9])
    found = meters(frame).by_building["a"]
    assert [(one.hot_water_m3, one.t_outdoor_c) for one in found] == [(60, -2), (70, -9)]


def test_a_dead_links_zeros_and_a_sensors_code_are_no_weather(meters):
    frame = hourly().assign(t_outdoor_c=lambda rows: -10 + rows.index % 24 / 10)
    frame.loc[3:8, ["reading_mwh", "t_outdoor_c"]] = 0
    frame.loc[30:34, "t_outdoor_c"] = -49.9
    assert all(-10 < day.t_outdoor_c < -8.5 for day in meters(frame).by_building["a"])


def test_a_months_total_is_that_at_its_end_though_it_is_stored_as_a_date(read_back):
    frame = monthly(np.cumsum([700, *WINTER]), times=pd.date_range("2022-10", periods=6, freq="MS"))
    assert read_back(frame.rename(columns={"date": "month"})) == USED


@pytest.mark.parametrize(
    ("opening", "start_mwh", "heats_mwh", "is_noted"),
    [
        ("", 0, [90, 120], True),
        ("2023-09,0\n", 0, [50, 90, 120], False),
        ("", 900, [90, 120], False),
    ],
)
def test_a_total_for_the_season_says_that_its_first_month_is_not_counted(
    meters, opening, start_mwh, heats_mwh, is_noted
):
    totals = {"2023-10": 50, "2023-11": 140, "2023-12": 260}
    rows = "".join(f"{month},{start_mwh + total}\n" for month, total in totals.items())
    found = meters(f"month,reading\n{opening}{rows}", meter_unit="MWh")
    (periods,) = found.by_building.values()
    assert [period.heat_kwh / 1000 for period in periods] == pytest.approx(heats_mwh)
    assert any("first month" in note for note in found.understanding.notes) == is_noted
