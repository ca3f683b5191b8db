import pickle

import numpy as np
import pandas as pd
import pytest

PRINTOUT = """Ведомость учёта тепловой энергии за январь 2024 г.
Потребитель:;ТСЖ «Заря»
Адрес:;г. Уфа, ул. Мира, д. 7
Прибор:;ВКТ-7 № 1234

Дата;Q;M1;M2;t1;t2;Tраб
;Гкал;т;т;°C;°C;ч
01.01.24;4,312;150,2;149,9;80,5;52,0;24
02.01.24;3,000;111,0;110,8;обрыв;51,0;18:00
03.01.24;0,400;15,0;15,0;79,0;50,0;2,5
Итого:;7,712;276,2;275,7;;;44,5
Средние:;2,571;;;80;51;

Показания счётчиков
01.01.24 00:00;4285,900;91000,0;90900,0;;;
03.01.24 24:00;4293,612;91276,2;91175,7;;;
Ответственный за учёт ________
"""


def hours(first="2024-01-01", count=72, step="h"):
    times = pd.date_range(first, periods=count, freq=step)
    return pd.DataFrame({"id": "a", "time": times, "heat_mwh": 1.0 + times.day})


THREE_DAYS = [("2024-01-01", 1, 48), ("2024-01-02", 1, 72), ("2024-01-03", 1, 96)]


@pytest.mark.parametrize("heading", ["Дата", "time", "Период", "start"])
def test_days_are_not_months(read_back, heading):
    found = read_back(f"id;{heading};МВт ч\na;31.01.2024;5\na;01.02.2024;4\na;03.02.2024;6")
    assert found == [("2024-01-31", 1, 5), ("2024-02-01", 1, 4), ("2024-02-03", 1, 6)]


def test_hours_in_any_order_are_summed_to_days(read_back):
    for frame in (hours(), hours()[::-1], hours().sample(frac=1, random_state=0)):
        assert read_back(frame) == THREE_DAYS


@pytest.mark.parametrize(
    "written",
    [
        lambda t: {"Дата": t.strftime("%d.%m.%Y"), "Время": t.strftime("%H:%M")},
        lambda t: {"Дата": t.strftime("%d.%m.%Y"), "Час": t.hour + 1},
        lambda t: {"Дата": t.strftime("%d.%m.%y %H")},
        lambda t: {"Дата": t.strftime("%d.%m.%Y ") + (t.hour + 1).astype(str) + ":00"},
        lambda t: {"Месяц": t.strftime("%m.%Y"), "Дата и время": t},
        lambda t: {"timestamp": t.strftime("%Y-%m-%dT%H:%M:%S+03:00")},
        lambda t: {"time": t.strftime("%d %b %Y %I:%M %p")},
        lambda t: {"time": t + pd.Timedelta("1h")},
        lambda t: {"time": 45292 + np.arange(72) / 24},
        lambda t: {"start": t, "end": t + pd.Timedelta("1h")},
    ],
)
def test_ways_to_write_the_hour(read_back, written):
    frame = hours()
    assert (
        read_back(frame.drop(columns="time").assign(**written(pd.DatetimeIndex(frame.time))))
        == THREE_DAYS
    )


def test_the_order_of_day_and_month_is_proved_far_down_the_file(read_back):
    frame = hours(count=13 * 96, step="15min")
    found = read_back(frame.assign(time=frame.time.dt.strftime("%m/%d/%Y %H:%M")))
    assert [start for start, _, _ in found] == [f"2024-01-{day:02}" for day in range(1, 14)]


def test_missing_hours_shorten_the_day_and_add_no_heat(meters, read_back):
    frame = hours().drop([*range(3, 9), *range(50, 70)])
    assert read_back(frame) == [("2024-01-01", 0.75, 36), ("2024-01-02", 1, 72)]
    found = meters(frame)
    assert "less than half" in found.understanding.notes[0]
    assert "lack hours" in found.understanding.notes[1]
    assert str(found.by_building["a"][0].stop) == "2024-01-02"


def test_a_step_that_changes(read_back):
    quarters = hours("2024-01-04", 10 * 96, "15min").assign(heat_mwh=0.5)
    found = read_back(pd.concat([hours(), quarters]))
    assert found[:4] == [*THREE_DAYS, ("2024-01-04", 1, 48)]


def test_uneven_steps_hold_the_heat_since_the_row_before(read_back):
    minutes = np.random.default_rng(0).integers(10, 90, 150)
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(minutes.cumsum(), "min")
    found = read_back(pd.DataFrame({"time": times, "heat_mwh": minutes / 60}))
    assert [heat / days for _, days, heat in found] == pytest.approx([24] * len(found), rel=0.05)
    assert len(found) == 5


def test_repeated_hours(meters, read_back):
    frame = pd.concat([hours(), hours()[5:6], hours()[30:31].assign(heat_mwh=9.0)])
    assert read_back(frame)[:2] == [("2024-01-01", 1, 48), ("2024-01-02", 0.9583, 69)]
    assert [problem.cause for problem in meters(frame).problems] == ["duplicate_period"] * 2


def test_the_hour_that_comes_twice_in_october_counts_twice(read_back):
    frame = hours("2023-10-29", 24).assign(heat_mwh=1.0)
    assert read_back(pd.concat([frame, frame[3:4].assign(heat_mwh=2.0)])) == [("2023-10-29", 1, 26)]


def test_means_and_sums_of_a_day(meters):
    frame = hours(count=24).assign(t_outdoor_c=np.arange(24) - 20, t1=[70, 0] * 12, flow_t=2)
    (day,) = meters(frame).by_building["a"]
    assert (day.t_outdoor_c, day.t_supply_c, day.flow_t) == (-8.5, 70, 48)
    assert pickle.loads(pickle.dumps(day)) == day


def test_a_heat_calculators_printout(meters):
    found = meters(PRINTOUT)
    first, second, third = found.by_building["г. Уфа, ул. Мира, д. 7"]
    assert (first.heat_kwh, second.heat_kwh) == pytest.approx((4.312 * 1163, 3 * 1163))
    assert (first.days, first.flow_t, first.t_supply_c, first.t_return_c) == (1, 150.2, 80.5, 52)
    assert (second.days, second.t_supply_c) == (0.75, None)
    assert third.days == pytest.approx(2.5 / 24, abs=1e-4)
    assert [check.agrees for check in found.understanding.checks] == [True] * 4
    assert [(p.row, p.column) for p in found.problems if p.is_fault] == [(9, "t_supply_c")]


def test_faults_beyond_fifty_of_a_kind_are_counted(meters):
    found = meters(hours().assign(t_supply_c=999))
    assert len(found.problems) == 50
    assert "22 more" in found.problems[-1].reason
