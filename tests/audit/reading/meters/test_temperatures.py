import pandas as pd
import pytest

from audit.errors import InputError
from tests.audit.reading.meters.readings import daily, field, monthly

BILLS = "id;month;heat_mwh;t_outdoor_c\na;2023-01;140;\na;2023-02;120;-3\na;2023-03;100;"
# January's mean is −16, whatever the step.
HOURS = pd.date_range("2023-01-01", "2023-02-28 21:00", freq="3h")
DAYS = HOURS[::8]


def rp5():
    lines = [
        f'"{at:%d.%m.%Y %H:%M}";"{-at.day + (at.hour - 10.5) / 3:.1f}";"750.1";"Штиль, ясно";"";'
        for at in HOURS[::-1]
    ]
    return (
        "# Метеостанция Уфа, Россия, WMO_ID=28722, выборка с 01.01.2023 по 28.02.2023, все дни\n"
        '# Кодировка: UTF-8\n#\n"Местное время в Уфе";"T";"Po";"DD";"Tn"\n' + "\n".join(lines)
    )


@pytest.mark.parametrize(
    "weather",
    [
        rp5(),
        "date,tavg,tmin,tmax,prcp\n" + "".join(f"{at},{-at.day},-40,5,\n" for at in DAYS),
        "time,temp,dwpt\n" + "".join(f"{at},{-at.day},-40\n" for at in HOURS),
        "year,month,day,hour,temp\n" + "".join(f"{at:%Y,%m,%d,%H},{-at.day}\n" for at in HOURS),
        "Дата;Температура, °C\n" + "".join(f"{at:%d.%m.%Y};−{at.day},0\n" for at in DAYS),
        "Год;Месяц;Средняя температура\n2023;январь;-16\n2023;февраль;-9",
        "time,tavg\n2023-01-01,-16\n2023-02-01,-9",
    ],
    ids=range(7),
)
def test_temperatures_fill_what_the_meters_lack(meters, write, weather):
    found = meters(BILLS, temperatures=write(weather, name="weather.csv"))
    assert [one.t_outdoor_c for one in found.by_building["a"]] == [-16, -3, None]
    assert found.problems == []
    (note,) = found.understanding.notes
    assert "do not cover 1 of 3 periods, which start from 2023-03-01" in note


def test_a_months_mean_is_not_given_to_a_day(meters):
    weather = pd.DataFrame({"month": ["2023-01"], "t_outdoor_c": [-16]})
    found = meters("date;heat_mwh\n2023-01-05;4\n2023-01-06;3", temperatures=weather)
    assert [one.t_outdoor_c for one in found.by_building["input"]] == [None, None]


def test_a_bad_temperature_is_named_and_the_rest_serve(meters):
    weather = pd.DataFrame({"date": DAYS, "t": [-999, *[-7] * (len(DAYS) - 1)]})
    found = meters(BILLS, temperatures=weather)
    assert found.by_building["a"][0].t_outdoor_c == -7
    assert [(p.file, p.row, p.cause) for p in found.problems] == [("DataFrame", 2, "out_of_range")]


@pytest.mark.parametrize(
    ("weather", "message"),
    [
        ("date;temperature, °R\n2023-01-01;20", "no column for t_outdoor_c"),
        ("station;temp\nx;-5", "no column for time"),
        ("date;temp\nyesterday;-5", "no temperature could be read: row 2: not a date"),
        ("date;temp\n2023-01-01;-5\n2023-01-01;-15", "one station"),
    ],
)
def test_unusable_temperatures(meters, write, weather, message):
    with pytest.raises(InputError, match=f"weather.csv: .*{message}"):
        meters(BILLS, temperatures=write(weather, name="weather.csv"))


def weather_of(first, count, step="D"):
    return pd.DataFrame({"time": pd.date_range(first, periods=count, freq=step), "temp": -7.0})


@pytest.mark.parametrize(("known_days", "t_c"), [(24, -7), (23, None)])
def test_four_fifths_of_a_periods_days_must_be_known(meters, known_days, t_c):
    weather = weather_of("2023-11-03", known_days)
    found = meters(monthly("heat_mwh", [90], "2023-11"), temperatures=weather)
    assert field(found, "t_outdoor_c") == [t_c]


@pytest.mark.parametrize(
    ("step", "count", "t_c"), [("3h", 8 + 5, -7), ("3h", 8 + 4, None), ("6h", 4 + 3, -7)]
)
def test_a_day_needs_more_than_half_of_its_samples(meters, step, count, t_c):
    found = meters(daily("heat_mwh", [4, 3]), temperatures=weather_of("2024-02-01", count, step))
    assert field(found, "t_outdoor_c") == [-7, t_c]


@pytest.mark.parametrize(("last", "t_c"), [(20, -16), (19, None)])
def test_a_months_mean_is_given_to_twenty_days(meters, last, t_c):
    weather = pd.DataFrame({"month": ["2023-01"], "t_outdoor_c": [-16]})
    found = meters(f"id;start;end;heat_mwh\na;2023-01-01;2023-01-{last};90", temperatures=weather)
    assert field(found, "t_outdoor_c") == [t_c]


def test_the_periods_without_weather_are_counted_over_all_buildings(meters):
    days = daily("heat_mwh", [4] * 6) + daily("", [3] * 7, "2024-02-03", "b")
    found = meters(days, temperatures=weather_of("2024-02-03", 4))
    assert found.understanding.notes == (
        "The temperatures in DataFrame (2024-02-03 to 2024-02-06) do not cover 5 of 13 periods, "
        "which start from 2024-02-01 to 2024-02-09.",
    )


def test_monthly_temperatures_reach_to_the_end_of_their_last_month(meters):
    found = meters(BILLS, temperatures=weather_of("2023-01-01", 2, "MS"))
    assert "(2023-01-01 to 2023-02-28, by month)" in found.understanding.notes[0]
