from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

from audit.errors import InputError, OptionError

MONTHLY = "building_id;month;heat;unit\n"
DATED = "building_id;start;end;heat_kwh\n"


def periods(found):
    return [(period.start, period.days, period.heat_kwh) for period in found.by_building["a"]]


def problems(found):
    return [(problem.row, problem.cause) for problem in found.problems]


@pytest.mark.parametrize(
    "month",
    [
        *("2023-02", "02.2023", "2/2023", "202302", "01.02.2023", "28.02.23", "44958"),
        *("лют. 2023", "Лютий 2023 р.", "февраль 2023", "за февраль 2023 г.", "фев.23", "Feb-23"),
        "2023-02-01 00:00:00",
    ],
)
def test_months(meters, month):
    assert periods(meters(f"{MONTHLY}a;{month};100;Gcal")) == [(date(2023, 2, 1), 28, 116_300)]


@pytest.mark.parametrize(
    ("table", "heat_kwh"),
    [
        (MONTHLY + "a;2023-02;36;GJ", 10_000),
        (MONTHLY + "a;2023-02;36;МВт·год", 36_000),
        (MONTHLY + "a;2023-02;36;кВт*ч", 36),
        (MONTHLY + "a;2023-02;1,5 Гкал;", 1744.5),
        ("Дом;Месяц;Потребление тепла, Гкал\na;2023-02;2", 2326),
        ("Дом;Год;Месяц;Гкал\na;2023;2;2", 2326),
        ("id;month;heat_mwh\na;2023-02;2", 2000),
        ("id;month;heat\n;;MWh\na;2023-02;2", 2000),
    ],
)
def test_units(meters, table, heat_kwh):
    assert periods(meters(table)) == [(date(2023, 2, 1), 28, pytest.approx(heat_kwh))]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (MONTHLY + "a;2023-02;36;toe", 'row 2: unknown unit "toe"'),
        (MONTHLY + "a;2023-02;36;Гкал/ч", "unknown unit"),
        (MONTHLY + "a;2023-01;36;Gcal\na;2023-02;36;", "row 3: the heat has no unit"),
        ("id;month;heat\na;2023-02;36", "no unit"),
        ("id;month;heat, BTU\na;2023-02;36", "no column for heat"),
        ("id;month;heat_kwh;unit\na;2023-02;36;Gcal", "different units"),
        ("id;unit;январь;февраль\na;Gcal;1;2", "year"),
        ("id;unit;год;декабрь;январь\na;Gcal;2023;1;2", "year"),
    ],
)
def test_nothing_is_assumed(meters, table, message):
    with pytest.raises(InputError, match=message):
        meters(table)


@pytest.mark.parametrize(
    "table",
    [
        "id;unit;2023-01;2023-02\na;MWh;1;2",
        "id;unit;01.2023;02.2023;Итого\na;MWh;1;2;3",
        "id;unit;01.01.2023;01.02.2023\na;MWh;1;2",
        "id;unit;44927;44958\na;MWh;1;2",
        "Адреса;січ. 2023, МВт·год;лют. 2023, МВт·год\na;1;2",
        "Адрес;Потребление тепла, МВт·ч;\n;январь 2023;февраль 2023\na;1;2",
        "Адрес;Ед. изм.;2023;\n;;январь;февраль\na;MWh;1;2",
        "Потребление тепла за 2023 год, МВт·ч\nАдрес;январь;февраль\na;1;2",
        "id;year;unit;Jan;Feb\na;2023;MWh;1;2",
        "Адрес;январь 2023;;февраль 2023;\n;МВт·ч;руб.;МВт·ч;руб.\na;1;900;2;1800",
    ],
)
def test_months_as_columns(meters, table):
    found = meters(table)
    assert periods(found) == [(date(2023, 1, 1), 31, 1000), (date(2023, 2, 1), 28, 2000)]
    assert found.problems == []


def test_typed_dates(meters, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["building_id", "unit", datetime(2024, 2, 1)])
    book.active.append(["a", "kWh", 5000])
    book.save(tmp_path / "a.xlsx")
    frame = pd.DataFrame({"id": ["a"], "month": pd.to_datetime(["2024-02-01"]), "heat_kwh": [5000]})
    for source in (tmp_path / "a.xlsx", frame):
        assert periods(meters(source)) == [(date(2024, 2, 1), 29, 5000)]


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        ("a;01.01.2023;31.01.2023;1\na;01.02.2023;28.02.2023;1", [31, 28]),
        ("a;01.01.2023;01.02.2023;1\na;01.02.2023;01.03.2023;1", [31, 28]),
        ("a;23.01.2023;21.02.2023;1\na;21.02.2023;24.03.2023;1", [29, 31]),
        ("a;01.01.2023;01.02.2023;1", [31]),
        ("a;01/02/2023;28/02/2023;1", [28]),
        ("a;02/01/2023;02/28/2023;1", [28]),
    ],
)
def test_no_day_is_counted_twice(meters, rows, days):
    found = meters(DATED + rows)
    assert ([period.days for period in found.by_building["a"]], found.problems) == (days, [])


def test_long_billing_months_do_not_overlap(meters):
    found = meters("id,month,days,heat_kwh\na,2023-01,34,1\na,2023-02,25,1")
    assert [period.days for period in found.by_building["a"]] == [34, 25]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a;01.03.2023;31.03.2023;", "blank_reading"),
        ("a;01.03.2023;31.03.2023;-5", "out_of_range"),
        ("a;01.03.2023;31.03.2023;98.500", "ambiguous_number"),
        ("a;31.03.2023;01.03.2023;5", "bad_period"),
        ("a;30.02.2023;31.03.2023;5", "not_a_date"),
        ("a;03/04/2023;04/05/2023;5", "ambiguous_date"),
        ("a;01.03.2023;;5", "missing"),
        (";01.03.2023;31.03.2023;5", "missing"),
        ("a;01.01.2023;31.01.2023;0", "duplicate_period"),
        ("Итого;;;0", "total_row"),
    ],
)
def test_a_bad_row_is_named_and_a_zero_is_kept(meters, row, cause):
    found = meters(f"{DATED}a;01.01.2023;31.01.2023;0\n{row}")
    assert (periods(found), problems(found)) == ([(date(2023, 1, 1), 31, 0)], [(3, cause)])


def test_overlapping_periods_are_all_left_out(meters):
    rows = "a;01.01.2023;31.03.2023;9\na;10.01.2023;20.01.2023;2\na;10.02.2023;20.02.2023;3\n"
    found = meters(DATED + rows + "a;01.04.2023;30.04.2023;4")
    assert periods(found) == [(date(2023, 4, 1), 30, 4)]
    assert problems(found) == [(0, "left_out"), *((row, "overlapping_period") for row in (2, 3, 4))]


def test_a_bad_temperature_does_not_cost_the_reading(meters):
    found = meters("id;month;heat_kwh;t_outdoor_c;с ГВС\na;2023-01;5;99,9;да\na;2023-02;5;−7,5;нет")
    found_values = [(p.t_outdoor_c, p.includes_hot_water) for p in found.by_building["a"]]
    assert found_values == [(None, True), (-7.5, False)]
    assert problems(found) == [(2, "out_of_range")]


@pytest.mark.parametrize("column", ["days", "includes_hot_water", "t_supply_c", "flow_t", "hours"])
def test_no_optional_cell_costs_the_reading(meters, column):
    found = meters(f"id;month;heat_kwh;{column}\na;2023-01;5000;see remark")
    assert periods(found) == [(date(2023, 1, 1), 31, 5000)]
    assert [problem.column for problem in found.problems] == [column]


def test_the_unit_option_serves_only_a_file_without_one(meters):
    bare, named = "id;month;heat\na;2023-01;2", "id;month;heat_mwh\na;2023-01;2"
    assert periods(meters(bare, meter_unit="гкал"))[0][2] == 2326
    found = meters(named, meter_unit="Gcal")
    assert periods(found)[0][2] == 2000
    assert "--meter-unit" in found.understanding.notes[0]
    with pytest.raises(OptionError, match='unknown unit "toe"'):
        meters(named, meter_unit="toe")


def test_a_period_in_one_cell(meters):
    found = meters("Дом;Период;Гкал\na;23.01.2023 - 21.02.2023;1\na;с 22.02.2023 по 23.03.2023;1")
    assert periods(found) == [(date(2023, 1, 23), 30, 1163), (date(2023, 2, 22), 30, 1163)]


@pytest.mark.parametrize(
    ("scheme", "included", "stated"),
    [("ГВС-ИТП", True, True), ("от ЦТП", False, True), ("нет", False, True), ("", False, False)],
)
def test_a_suppliers_export(meters, scheme, included, stated):
    found = meters(
        "Филиал;№ ПУ;Схема ГВС;Адрес объекта;Фактическое потребление, Гкал;Месяц потребления\n"
        f"Юг;77;{scheme};a;10;2023-01-01"
    )
    (period,) = found.by_building["a"]
    assert (period.heat_kwh, period.days, found.problems) == (11_630, 31, [])
    assert (period.includes_hot_water, period.hot_water_stated) == (included, stated)


def test_a_suppliers_quantity_is_heat_and_its_corrections_are_not(read_back):
    text = (
        "Дом;Период;Услуга;Количество;Ед. изм.\n"
        "5;01.2024;Отопление;130,5;МВт·ч\n"
        "5;02.2024;Отопление;120;МВт·ч\n"
        "5;02.2024;Перерасчёт за отопление;7;МВт·ч\n"
    )
    assert read_back(text) == [("2024-01-01", 31, 130.5), ("2024-02-01", 29, 120)]


def test_a_row_of_readings_is_never_taken_for_the_headings(meters):
    with pytest.raises(InputError, match=r"no column for heat.*headings in row 1 "):
        meters("Дом;Период;Услуга;Сколько\n5;01.2024;Отопление;130,5\n5;02.2024;Отопление;120\n")


def test_a_season_in_the_title_gives_the_months_their_years(read_back):
    text = "Сезон 2022/23, MWh;;;\nДом;Ноябрь;Декабрь;Январь\n5;100;120;130\n"
    assert [one[0] for one in read_back(text)] == ["2022-11-01", "2022-12-01", "2023-01-01"]


@pytest.mark.parametrize(
    "cells",
    [
        "Q, Мкал\n01.2024;1000",
        "Heat energy E1 [MJ]\n01.2024;4186,8",
        "Спожито теплової енергії, Гкал\n01.2024;1",
    ],
)
def test_a_gigacalorie_in_other_words(read_back, cells):
    assert read_back(f"Месяц;{cells}\n") == [("2024-01-01", 31, 1.163)]
