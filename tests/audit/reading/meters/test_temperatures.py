import pandas as pd
import pytest

from audit.errors import InputError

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
