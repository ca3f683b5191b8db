import pandas as pd
import pytest

import audit
from audit.errors import InputError
from tests.audit.reading.meters.printouts import HEADINGS, aligned, day_rows, total_row
from tests.audit.reading.meters.readings import checks_of, daily, monthly, verdicts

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


@pytest.mark.parametrize(
    ("rows", "within", "beyond"),
    [
        # Half a unit for each row, and for the total itself.
        ([100] * 3, 302, 303),
        ([100] * 4, 398, 397),
        # Twenty whole figures could be off by ten, but 3 % and a unit is the most.
        ([5] * 20, 104, 105),
        # However fine the figures, 0.1 % is allowed.
        ([1000.001] * 6, 6005.9, 6006.2),
    ],
)
def test_the_limits_of_a_totals_rounding(meters, rows, within, beyond):
    found = [meters(f"{daily('heat_mwh', rows)}Итого;;{total}") for total in (within, beyond)]
    assert list(map(verdicts, found)) == [[True], [False]]


def test_the_last_total_is_quoted_with_its_row_in_the_files_unit(meters):
    rows = "a;2024-01;10.5", "Итого;;10.5", "b;2024-01;20.25", "Итого;;20.25", "Всего;;30.76"
    assert checks_of(meters(table("id;month;heat_gcal", *rows))) == [
        (True, "row 6 gives 30.76, and the rows add up to 30.75")
    ]


def test_the_first_wrong_total_is_quoted_with_the_nearest_sum_of_rows(meters):
    rows = "a;2024-01;100", "Итого;;100", "b;2024-01;50", "Итого;;7", "Всего;;999"
    assert checks_of(meters(table("id;month;heat_mwh", *rows))) == [
        (False, "row 5 gives 7, and the rows add up to 50")
    ]


def test_a_total_may_head_its_rows(meters):
    rows = "a;2024-01;100", "Итого;;80", "b;2024-01;50", "b;2024-02;30"
    assert checks_of(meters(table("id;month;heat_mwh", *rows))) == [
        (True, "row 3 gives 80, and the rows add up to 80")
    ]


def test_a_total_is_of_the_heat_as_written_without_the_hot_water_beside_it(meters):
    found = meters(monthly("Отопление, Гкал;ГВС, Гкал", ["100;20", "90;25"]) + "Итого;;190;45")
    assert checks_of(found) == [(True, "row 4 gives 190, and the rows add up to 190")]


def test_a_total_over_rows_in_two_units_is_not_compared(meters):
    rows = "a;2024-01;100;MWh", "b;2024-01;50;Gcal", "Итого;;150;"
    assert checks_of(meters(table("id;month;heat;unit", *rows))) == []


def test_the_counters_are_quoted_with_their_difference(meters):
    foot = "Счётчики;Q", "07.02.24;4129.5", "01.02.24;4100"
    found = meters(table(*HEADINGS, *day_rows(HEATS), total_row(19.24), *foot))
    detail = "they go from 4100 to 4129.5, which is 29.5, and the rows add up to 19.24"
    assert checks_of(found)[1] == (False, detail)


@pytest.mark.parametrize(
    ("steps", "agrees", "fitting"),
    [
        ([104, 96, 100, 100, 100], True, "5 of 5"),
        ([106, 100, 100, 100, 100], True, "4 of 5"),
        ([94, 100, 100, 100], False, "3 of 4"),
    ],
)
def test_a_counters_step_must_be_within_five_percent_in_four_rows_of_five(
    meters, steps, agrees, fitting
):
    rows = [f"100;{4000 + step};4000" for step in steps]
    found = meters(monthly("heat_mwh;reading;previous_reading", [*rows, "0;4000;4000"]))
    assert checks_of(found) == [(agrees, f"their step equals the heat in {fitting} rows")]


def test_a_counter_beside_the_heat_may_have_a_unit_of_its_own(meters):
    found = meters(monthly("heat_kwh;reading_mwh", ["9000;509", "7000;516", "4000;520"]))
    assert checks_of(found) == [(True, "their step equals the heat in 2 of 2 rows")]


def test_a_printout_of_counters_is_vouched_for_by_their_rise(meters):
    def printed(figures):
        rows = [[f"0{day}.02.2024", figure] for day, figure in enumerate(figures, 1)]
        return "\n".join(aligned([["Дата", "Показания, Гкал"], *rows]))

    found = meters(printed(["500.0", "503.0", "503.0", "507.0"]))
    assert checks_of(found) == [(True, "they are the table itself; times that they fall: 0")]
    assert "midnight which begins its date" in found.understanding.notes[-1]
    with pytest.raises(InputError, match="no total row and no counters"):
        meters(printed(["500.0", "503.0", "2.0", "6.0"]))


@pytest.mark.parametrize(
    ("title", "first", "count", "agrees"),
    [
        ("с 10.02.2024 по 12.02.2024", "2024-02-09", 5, True),
        ("с 10.02.2024 по 12.02.2024", "2024-02-08", 5, False),
        ("с 10.02.2024 по 12.02.2024", "2024-02-10", 5, False),
        # A supplier's month begins up to twelve days early, and is no longer than a month.
        ("за февраль 2024", "2024-01-20", 31, True),
        ("за февраль 2024", "2024-01-19", 31, False),
        ("за февраль 2024", "2024-01-20", 32, False),
        ("с 01.02.2024 по 31.03.2024", "2024-01-25", 20, False),
    ],
)
def test_days_may_stray_from_the_titles_period(meters, title, first, count, agrees):
    assert verdicts(meters(f"Отчёт {title}\n{daily('heat_mwh', [3] * count, first)}")) == [agrees]


@pytest.mark.parametrize(("last", "agrees"), [("2024-03-01", True), ("2024-02-29", False)])
def test_months_may_stray_from_it_by_a_month(meters, last, agrees):
    found = meters(f"Отчёт 2024-02-01 по {last}\n{monthly('heat_mwh', [90, 80, 70, 40])}")
    detail = f"it is 2024-02-01 to {last}, and the rows are dated 2024-01-01 to 2024-04-01"
    assert checks_of(found) == [(agrees, detail)]


WATER = "heat_gcal;flow_t;t_supply_c;t_return_c"


@pytest.mark.parametrize(
    ("gcal", "percent", "agrees"),
    [(2.2, 88, False), (2.275, 91, True), (2.725, 109, True), (2.8, 112, False)],
)
def test_the_heat_may_be_a_tenth_off_its_water(meters, gcal, percent, agrees):
    # 100 t that cool by 25 K give off 2.5 Gcal.
    found = meters(daily(WATER, [f"{gcal:.4f};100;80;55"] * 2))
    assert checks_of(found) == [
        (agrees, f"the heat of a is {percent} % of what its water gave off")
    ]


def test_the_median_row_of_the_worst_meter_is_told(meters):
    sound = daily(WATER, ["2.6;100;80;55"] * 3)
    low = daily("", ["2.5;100;80;55", "0.5;100;80;55", "2;100;80;55"], building="b")
    assert checks_of(meters(sound + low)) == [
        (False, "the heat of b is 80 % of what its water gave off")
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("0.1;100;56;55", [True]),
        ("0.1;100;55.9;55", []),
        ("0;100;80;55", []),
        ("2.5;0;80;55", []),
        ("0.02;0.8;80;55", [True]),
    ],
)
def test_water_tells_only_where_it_flows_and_cools_by_a_degree(meters, row, expected):
    assert verdicts(meters(daily(WATER, [row] * 2))) == expected


@pytest.mark.parametrize("flow_t", [100, 140])
def test_the_pipes_may_carry_the_heating_alone_or_the_hot_water_too(meters, flow_t):
    headings = "Отопление, Гкал;ГВС, Гкал;flow_t;t_supply_c;t_return_c"
    assert checks_of(meters(daily(headings, [f"2.5;1;{flow_t};80;55"] * 2))) == [
        (True, "the heat of a is 100 % of what its water gave off")
    ]


def test_winter_is_december_to_february_and_averages_fifteen_degrees_at_most(meters):
    def season(*t_c):
        rows = [f"9;{t}" for t in t_c]
        return checks_of(meters(monthly("heat_mwh;t_outdoor_c", rows, "2023-11")))

    assert season(30, 12, 13, 20, 30) == [(True, "their mean in winter is 15.0 °C")]
    assert season(0, 12.3, "", 17.9, 0)[0][0] is False
    assert season(5, "", "", "", 5) == []
