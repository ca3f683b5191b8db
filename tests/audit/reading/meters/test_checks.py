import pandas as pd
import pytest

import audit
from audit.errors import InputError
from tests.audit.reading.meters.printouts import HEADINGS, day_rows, total_row

HEATS = [3.2, 3.45, 3.47, 3.24, 2.97, 2.91]


def table(*rows):
    return "\n".join(row if isinstance(row, str) else ";".join(row) for row in rows)


def results(found):
    return {check.subject: check.agrees for check in found.understanding.checks}


def causes(found):
    return [problem.cause for problem in found.problems if problem.is_fault]


# Seven figures of one decimal may be off by 0.35 in all.
@pytest.mark.parametrize(
    ("total", "agrees"), [(60.6, True), (60.9, True), (61.0, False), (60.2, False)]
)
def test_a_total_may_differ_by_its_rounding_and_no_more(meters, total, agrees):
    found = meters(
        table("Дата;Гкал", *(f"0{day}.02.2024;10.1" for day in range(1, 7)), f"Итого;{total}")
    )
    assert results(found) == {"The total row": agrees}
    assert causes(found) == ([] if agrees else ["disagreement"])
    assert len(found.by_building["input"]) == 6


@pytest.mark.parametrize(("grand", "agrees"), [(500, True), (560, False)])
def test_subtotals_and_a_grand_total(meters, grand, agrees):
    rows = (
        "a;2024-01;100",
        "a;2024-02;90",
        "Итого;;190",
        "b;2024-01;160",
        "b;2024-02;150",
        "Итого;;310",
    )
    found = meters(table("id;month;heat_mwh", *rows, f"Всего;;{grand}", "Среднее;;125"))
    assert results(found) == {"The total row": agrees}


def test_totals_of_a_table_of_months(meters):
    for total, agrees in ((260, True), (200, False)):
        found = meters(
            table("id;unit;2024-01;2024-02", "a;MWh;100;90", "b;MWh;160;150", f"Итого;;{total};240")
        )
        assert results(found) == {"The total row": agrees}


def test_a_total_of_several_services_tells_nothing(meters):
    rows = "a;Отопление;2024-01;100", "a;Электроэнергия;2024-01;20", "Итого;;;120"
    assert results(meters(table("id;Услуга;month;heat_mwh", *rows))) == {"The total row": None}


@pytest.mark.parametrize(
    ("foot", "agrees"),
    [
        (["Счётчики;Q", "07.02.24;4119.24", "01.02.24;4100"], True),
        (["Счётчики;Q", "07.02.24;4129.24", "01.02.24;4100"], False),
        (["Счётчики;Q", "07.02.24;4119.24", "01.02.24;0"], None),
        (["06.02.2024 24:00;4119.24", "01.02.2024 00:00;4100"], True),
        (["На начало;4100", "На конец;4119.24"], True),
        (["Показания интеграторов", "Тепло, Гкал;4100;4119.24;19.24"], True),
    ],
)
def test_counters_below_are_a_check_and_no_readings(meters, foot, agrees):
    found = meters(table(*HEADINGS, *day_rows(HEATS), total_row(19.24), *foot))
    assert results(found)["The counters"] is agrees
    assert [round(day.heat_kwh / 1163, 2) for day in found.by_building["input"]] == HEATS


@pytest.mark.parametrize(
    ("rows", "agrees"),
    [
        (["2024-01;100;4100;4000", "2024-02;90;4190;4100"], True),
        (["2024-01;100;4100;4000", "2024-02;90;4196;4100"], False),
        (["2024-03;70;4260;", "2024-02;90;4190;", "2024-01;100;4100;"], True),
        (["2024-01;100;4100;", "2024-02;90;4400;", "2024-03;70;4470;"], False),
    ],
)
def test_a_running_total_beside_the_heat(meters, rows, agrees):
    found = meters(table("month;heat_mwh;reading;previous_reading", *rows))
    assert results(found) == {"The counters": agrees}


def test_the_date_need_not_come_first(meters):
    rows = [[row[1], row[0], *row[2:]] for row in (*HEADINGS, *day_rows(HEATS), total_row(19.24))]
    found = meters(table(*rows, "Q;Счётчики", "4119.24;07.02.24", "4100;01.02.24"))
    assert (results(found)["The total row"], len(found.by_building["input"]), causes(found)) == (
        True,
        6,
        [],
    )


def test_counters_above(meters):
    counters = "Интеграторы;Q, Гкал", "01.02.24;4100", "07.02.24;4119.24"
    found = meters(table("Дата;Q, Гкал", *counters[1:], *HEADINGS, *day_rows(HEATS)))
    assert (results(found)["The counters"], len(found.by_building["input"])) == (True, 6)


@pytest.mark.parametrize(
    ("title", "agrees"),
    [
        ("за февраль 2024", True),
        ("за январь 2024", False),
        ("с 02.02.24 по 05.02.24", True),
        ("с 03.02.24 по 06.02.24", False),
    ],
)
def test_rows_lie_in_the_titles_period(meters, title, agrees):
    found = meters(table(f"Отчёт {title}", *HEADINGS, *day_rows(HEATS)))
    assert results(found)["The title's period"] is agrees


def test_the_water_shows_a_wrong_unit(meters):
    text = table(*HEADINGS, *day_rows(HEATS))
    assert causes(meters(text)) == []
    (problem,) = meters(text.replace("Гкал", "МВт·ч")).problems
    assert problem.cause == "disagreement" and "is 86 % of" in problem.reason


def test_water_that_is_drawn_off_may_carry_heat(meters):
    # 100 t cooled by 25 K, and 20 t of them lost at 55 °C: from 2.5 to 3.6 Gcal.
    for heat, agrees in ((2.2, False), (2.5, True), (3.6, True), (4.0, False)):
        found = meters(f"Дата;Q, Гкал;M1, т;M2, т;t1;t2\n01.02.2024;{heat};100;80;80;55")
        assert list(results(found).values()) == [agrees]


def test_a_flow_by_the_hour_is_no_disagreement(meters):
    found = meters("Дата;Q, Гкал;G1;t1;t2\n01.02.2024;3;5;80;55\n02.02.2024;3;5;80;55")
    assert list(results(found).values()) == [None]


def test_a_warm_winter_is_fahrenheit(meters, write):
    assert causes(meters("month;heat_mwh;t_outdoor_c\n2024-01;9;23\n2024-07;1;39")) == [
        "disagreement"
    ]
    assert causes(meters("month;heat_mwh;t_outdoor_c\n2024-01;9;-5\n2024-07;1;23")) == []
    weather = write("month;temp\n2024-01;23", name="t.csv")
    assert causes(meters("month;heat_mwh\n2024-01;9", temperatures=weather)) == ["disagreement"]


@pytest.mark.parametrize(
    ("heat_kwh", "fits"), [(2_200, False), (2_300, True), (185_000, True), (187_000, False)]
)
def test_the_heat_must_fit_the_building(heat_kwh, fits):
    # In 744 hours, 1 W/m² on 1,000 m² is 744 kWh.
    from audit.sources import Request, Sources

    block = pd.DataFrame({"id": ["a"], "floors": [3], "area_m2": [1000]})
    bills = pd.DataFrame({"id": ["a"], "month": ["2024-01"], "heat_kwh": [heat_kwh]})
    found = Sources(Request(block, city="Уфа", meters=bills)).meters
    assert (results(found), causes(found) == []) == ({"The building's size": fits}, fits)


def test_a_disagreement_is_a_warning_of_the_api_and_fails_strict(write):
    block = pd.DataFrame({"id": ["a"], "floors": [5], "area_m2": [3500]})
    path = write("month;heat_mwh\n2024-01;135\n2024-02;118\nИтого;353")
    warnings = audit.assess(block, city="Уфа", meters=path).warnings
    assert "gives 353, and the rows add up to 253" in warnings["reason"][0]
    with pytest.raises(InputError, match="gives 353"):
        audit.assess(block, city="Уфа", meters=path, strict=True)


@pytest.mark.parametrize(("bad", "is_told"), [(3, False), (4, True)])
def test_losing_most_rows_is_said(meters, bad, is_told):
    rows = [f"2023-0{month};{'x1' if month <= bad else 100 - month}" for month in range(1, 7)]
    reasons = [problem.reason for problem in meters(table("month;heat_mwh", *rows)).problems]
    assert (f"Most readings cannot be used: {bad} of 6." in reasons) == is_told
