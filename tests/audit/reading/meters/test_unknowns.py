"""What could change a result, and is not understood, is named."""

import gzip
from datetime import timedelta

import openpyxl
import pandas as pd
import pytest

from audit.errors import InputError

SERVICES = "id;Meter Type;month;Consumption;Unit\n"


def heats(found):
    (periods,) = found.by_building.values()
    return [
        (str(period.start), period.days, round(period.heat_kwh / 1000, 3)) for period in periods
    ]


def told(found):
    return " ".join(problem.reason for problem in found.problems if problem.is_fault)


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("Electric - Grid;2024-01;12;MWh", ""),
        ("Газ на отопление;2024-01;900;м3", ""),
        ("sensor.heat_flow_temperature;2024-01;70;°C", ""),
        ("Лифты;2024-01;2;MWh", 'The service "Лифты" is not known'),
        ("Heating;2024-02;500;ccf", 'Rows in "ccf" give a volume'),
    ],
)
def test_only_heat_is_summed(meters, row, warning):
    found = meters(f"{SERVICES}a;District Hot Water;2024-01;135;MWh\na;{row}")
    assert heats(found) == [("2024-01-01", 31, 135)]
    assert found.by_building["a"][0].hot_water_kwh is None
    assert warning in told(found) and bool(warning) == bool(told(found))


def test_a_files_only_service_is_read_with_a_warning(meters):
    found = meters(f"{SERVICES}a;K1;2024-01;135;MWh")
    assert heats(found) == [("2024-01-01", 31, 135)] and '"K1" is not known' in told(found)


@pytest.mark.parametrize(
    "text",
    [
        "id;Вид;month;МВт ч\na;Тепло;2024-01;135\na;Электроэнергия;2024-02;12",
        "id;meter_id;month;МВт ч\na;Heat 1;2024-01;135\na;Electricity 1;2024-01;12",
        "id;month;МВт ч\nОтопление;;\na;2024-01;135\nЭлектроэнергия;;\na;2024-02;12",
        "month;МВт ч\n2024-01;135\nЭлектроэнергия\nmonth;МВт ч\n2024-02;12",
        "Месяц;Тепло;Электроэнергия\n;Расход, МВт ч;Расход, МВт ч\n2024-01;135;12",
    ],
)
def test_a_foreign_service_is_found_wherever_it_is_named(meters, text):
    assert heats(meters(text)) == [("2024-01-01", 31, 135)]


def test_a_second_table_that_names_no_heat_is_left_out(meters):
    found = meters(
        "month;Тепло, МВт ч\n2024-01;135\nЛифты\n"
        "month;Расход, МВт ч\n2024-02;2\n2024-03;3\n2024-04;2"
    )
    assert heats(found) == [("2024-01-01", 31, 135)] and "table from row 4" in told(found)


def test_a_column_of_heat_that_is_not_counted(meters):
    assert '"Лифты, МВт ч" has a unit' in told(meters("month;heat_mwh;Лифты, МВт ч\n2024-01;135;2"))
    assert told(meters("month;heat_mwh;План, МВт ч\n2024-01;135;2")) == ""


@pytest.mark.parametrize(
    ("unit", "amount"),
    [("kBtu", 3412.1416), ("therms", 34.121416), ("MMBtu", 3.4121416), ("GWh", 0.001)],
)
def test_other_units_of_a_megawatt_hour(meters, unit, amount):
    assert heats(meters(f"month;heat;unit\n2024-01;{100 * amount:.5f};{unit}"))[0][2] == 100


@pytest.mark.parametrize(
    ("heading", "row", "gcal", "is_doubted"),
    [
        ("Qо, Гкал;Qг, Гкал;M1, т;t1;t2", "3.1;0.6;100;80;55", 3.1, False),
        ("Qо, Гкал;Qг, Гкал;M1, т;t1;t2", "2.5;0.6;100;80;55", 3.1, False),
        ("Qобщ, Гкал;Qгвс, Гкал", "3.1;0.6", 3.1, False),
        ("Qот, Гкал;Qгвс, Гкал", "2.5;0.6", 3.1, False),
        ("Q, Гкал;Qгвс, Гкал", "0.5;0.6", 1.1, False),
        ("Qо, Гкал;Qг, Гкал", "3.1;0.6", 3.7, True),
    ],
)
def test_hot_water_is_a_part_of_the_heat_or_on_top_of_it(meters, heading, row, gcal, is_doubted):
    found = meters(f"Дата;{heading}\n01.02.2024;{row}\n02.02.2024;{row}")
    day = found.by_building["input"][0]
    assert (day.heat_kwh, day.hot_water_kwh) == pytest.approx((1163 * gcal, 1163 * 0.6))
    assert ("Nothing shows" in told(found), bool(told(found))) == (is_doubted, is_doubted)


@pytest.mark.parametrize("units", ["", ";[Гкал];[°С];[тонн];[ат];[ч]\n"])
def test_hours_run_are_no_outdoor_temperature(meters, units):
    rows = "".join(
        f"0{day}.02.24;3;80;110;6;{hours}\n" for day, hours in ((1, 24), (2, 12), (3, 24))
    )
    found = meters(f"Дата;Q;tпод;Gпод;Pпод;Tнар\n{units}{rows}", meter_unit="Gcal")
    assert [(day.days, day.t_outdoor_c) for day in found.by_building["input"]] == [
        (1, None),
        (0.5, None),
        (1, None),
    ]
    assert meters("Дата;Q, Гкал;tнар\n01.02.24;3;-4").by_building["input"][0].t_outdoor_c == -4


def bills(february, method="по нормативу", heading="Способ расчета"):
    rows = [
        ("10.2023", 60, ""),
        ("11.2023", 95, ""),
        ("12.2023", 100, method),
        ("01.2024", 100, method),
    ]
    rows += [("02.2024", february, ""), ("03.2024", 90, "")]
    return f"Месяц;МВт ч;{heading}\n" + "".join(
        f"{m};{heat};{how or 'по прибору'}\n" for m, heat, how in rows
    )


@pytest.mark.parametrize("heading", ["Способ расчета", "Примечание"])
def test_bills_by_the_norm_are_pooled_with_their_catch_up(meters, heading):
    found = meters(bills(181, heading=heading))
    assert heats(found)[2:] == [("2023-12-01", 91, 381), ("2024-03-01", 31, 90)]
    assert "pooled" in told(found)


@pytest.mark.parametrize("method", ["по нормативу", "estimated", "вручную"])
def test_without_a_catch_up_they_are_left_out(meters, method):
    found = meters(bills(115, method))
    assert [heat for _, _, heat in heats(found)] == [60, 95, 115, 90]
    assert "left out" in told(found)


def test_an_estimated_running_total_is_bridged(meters):
    found = meters(
        "read_date;reading_mwh;Estimated\n2024-01-01;100;no\n2024-02-01;180;yes\n2024-03-01;350;no"
    )
    assert heats(found) == [("2024-01-01", 60, 250)]


@pytest.mark.parametrize(("step", "cycle", "count"), [("D", "M", 70), ("MS", "Y", 18)])
def test_a_total_that_starts_again_with_the_calendar(meters, step, cycle, count):
    times = pd.date_range("2023-01-01", periods=count, freq=step)
    used = pd.Series([10.0 + at % 7 for at in range(count)])
    frame = pd.DataFrame(
        {
            "date" if step == "D" else "month": times,
            "reading_mwh": used.groupby(times.to_period(cycle)).cumsum(),
        }
    )
    found = meters(frame)
    assert [(start, heat) for start, _, heat in heats(found)] == [
        (f"{t:%F}", u) for t, u in zip(times, used, strict=True)
    ]
    assert told(found) == ""


def test_an_hourly_total_that_starts_again_each_month(meters):
    times = pd.date_range("2024-01-01", "2024-02-03", freq="h")
    since = (times - pd.Timedelta("1s")).to_period("M").to_timestamp()
    frame = pd.DataFrame({"time": times, "reading_mwh": (times - since) / pd.Timedelta("1h")})[1:]
    assert [heat for _, _, heat in heats(meters(frame))] == [23, *[24] * 32]


def test_local_midnights_in_utc(meters):
    months = meters("month;heat_mwh\n2022-09-30T21:00:00Z;40\n2022-10-31T22:00:00Z;70")
    assert (heats(months), told(months)) == ([("2022-10-01", 31, 40), ("2022-11-01", 30, 70)], "")
    ranges = meters("start;end;heat_mwh\n2022-09-30T21:00:00Z;2022-10-31T20:59:59Z;40")
    assert heats(ranges) == [("2022-10-01", 31, 40)]
    days = meters("time;heat_mwh\n2022-10-04 19:00+00;4\n2022-10-05 19:00+00;3")
    assert heats(days)[0] == ("2022-10-05", 1, 4) and "UTC+5" in told(days)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S+03",
        "%Y-%m-%d %H:%M MSK",
        "%Y-%m-%d %H:%M:%S Europe/Moscow",
        "%Y-%m-%d %H:%M.%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
    ],
)
def test_stamps_of_common_exports(read_back, form):
    times = pd.date_range("2024-01-01", periods=48, freq="h").strftime(form)
    assert read_back(pd.DataFrame({"time": times, "heat_mwh": [1, 2] * 24})) == [
        ("2024-01-01", 1, 36),
        ("2024-01-02", 1, 36),
    ]


def test_home_assistant_and_unix_time(read_back):
    rows = [
        ("2024-02-01T00:00:00.000Z", 1706745600, 51),
        ("2024-02-02T00:00:00.000Z", 1706832000, 54),
    ]
    for at in (0, 1):
        text = "entity_id,state,last_changed\n" + "".join(
            f"sensor.heat,{r[2]},{r[at]}\n" for r in rows
        )
        assert read_back(text, meter_unit="MWh") == [("2024-02-01", 1, 3)]


@pytest.mark.parametrize("day", ["{}.{:02}", "{}-{:02}", "{} {name}", "{}"])
def test_days_take_their_year_from_the_title(read_back, day):
    days = [day.format(f"{d:02}", m, name=name) for d, m, name in ((31, 12, "дек"), (1, 1, "янв"))]
    found = read_back(f"Период с 23.12.2023 по 22.01.2024\nДень;МВт ч\n{days[0]};3\n{days[1]};4")
    assert found == [("2023-12-31", 1, 3), ("2024-01-01", 1, 4)]


def test_durations_of_a_day_and_more(read_back, tmp_path):
    rows = [["2023-11", 70, timedelta(days=30)], ["2023-12", 95, timedelta(days=20, hours=12)]]
    book = openpyxl.Workbook()
    for row in (["month", "heat_mwh", "hours"], *rows):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    frame = pd.DataFrame(rows, columns=["month", "heat_mwh", "hours"])
    for source in (tmp_path / "a.xlsx", frame, frame.to_csv(index=False)):
        assert [days for _, days, _ in read_back(source)] == [30, 20.5]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("time,temperature_2m_mean (°F)\n{day:%F},23", {}),
        ("time,x (°F)\n{day:%F},23", {"t_outdoor_c": "x (°F)"}),
        ("YEAR,MO,DY,T2M\n2024,1,{day.day},-5", {}),
        ("obs_time_utc,air_temperature\n{day:%F} 00:00,-5", {}),
    ],
)
def test_weather_exports(meters, write, text, columns):
    head, row = text.split("\n")
    lines = [head, *(row.format(day=day) for day in pd.date_range("2024-01-01", "2024-01-31"))]
    weather = write(gzip.compress("\n".join(lines).encode()), name="t.csv.gz")
    found = meters("id;month;heat_mwh\na;2024-01;135", temperatures=weather, columns=columns)
    assert found.by_building["a"][0].t_outdoor_c == -5
    assert (found.problems, found.understanding.notes) == ([], ())


def test_a_column_named_in_the_settings_is_checked_like_any_other(meters):
    with pytest.raises(InputError, match="м3 is no unit of that"):
        meters("month;Расход, м3\n2024-01;135", columns={"heat": "Расход, м3"}, meter_unit="Gcal")
    found = meters(
        "month;Электроэнергия, МВт ч\n2024-01;135", columns={"heat": "Электроэнергия, МВт ч"}
    )
    assert not found.by_building and "not of heat" in told(found)


@pytest.mark.parametrize(
    "text",
    [
        'Month,Heat energy E1 (MWh),"Heat, weather-corrected (MWh)"\n2024-01,135,150',
        "Месяц;Начислено (1/12), МВт ч;По ОДПУ, МВт ч\n01.2024;53,5;135,0",
        "Month,Heat (kWh x 100)\n2024-01,1350",
        "id;meter_id;month;МВт ч\na;ОДПУ;2024-01;135\na;в т.ч. нежилые;2024-01;20",
        "Месяц;Услуга;МВт ч\n01.2024;Отопление;135\n01.2024;Потери в сетях (отопление);9",
        "Start,End,Usage,Usage Units,Read type\n"
        '2024-01-01,2024-01-31,"135,000.0",kWh (thousand Watt-hours),A',
    ],
)
def test_the_metered_heat_among_other_figures(meters, text):
    found = meters(text)
    assert (heats(found), told(found)) == ([("2024-01-01", 31, 135)], "")


def test_what_may_add_to_the_heat_or_multiply_it_is_named(meters):
    found = meters("Месяц;Отопление;Вентиляция\n;Q, МВт ч;Q, МВт ч\n01.2024;135;30")
    assert '"Вентиляция Q, МВт ч" has a unit of heat' in told(found)
    for factor, warning in ((10, "may multiply"), (1, "")):
        found = meters(f"month;previous_reading;reading;unit;Коэффициент\n2024-01;5;9;MWh;{factor}")
        assert warning in told(found) and bool(warning) == bool(told(found))


def test_a_rate_is_no_heat_even_if_the_settings_name_it(meters):
    with pytest.raises(InputError, match="Гкал/м2 is no unit of that"):
        meters(
            "month;Тепло, Гкал/м2\n2024-01;0.03",
            columns={"heat": "Тепло, Гкал/м2"},
            meter_unit="Gcal",
        )


def test_a_groups_unit_tells_mass_from_temperature(meters):
    head = "Сутки;Q, Гкал;Масса, т;;Температура, °C;;Tи, ч\n;;подача;обратка;подача;обратка;\n"
    found = meters(
        head + "01.02.2024;3;120;119;80;55;24\n"
        "02.02.2024;1,5;60;59;80;55;12\n03.02.2024;3;120;119;80;55;24"
    )
    day = found.by_building["input"][1]
    assert (day.flow_t, day.t_supply_c, day.t_return_c, day.days) == (60, 80, 55, 0.5)


@pytest.mark.parametrize(
    "text",
    [
        "time;reading_mwh;heat_mwh\n2024-01-01;100;\n2024-01-02;104;4\n2024-01-03;107;3",
        "с 01.01.2024 по 02.01.2024\ntime;heat_mwh\n2024-01-02;4\n2024-01-03;3",
    ],
)
def test_a_day_that_is_dated_by_its_closing_midnight(meters, text):
    found = meters(text)
    assert (heats(found), told(found)) == ([("2024-01-01", 1, 4), ("2024-01-02", 1, 3)], "")
