"""All that is told of the usual kinds of meter file. A sound one gets no remark but those here."""

import pytest

from tests.audit.reading.meters.printouts import printout
from tests.audit.reading.meters.readings import (
    checks_of,
    daily,
    field,
    hourly,
    monthly,
    notes_with,
    places,
    reasons,
)

BILLS = (
    "Потребление тепловой энергии за 2023/2024, Гкал\n"
    "building_id;ноябрь;декабрь;январь;февраль;март;Итого\n"
    "7;92,7;134,8;146,6;;101,3;475,4\n"
)


def test_a_season_of_bills_in_one_row(meters):
    found = meters(BILLS)
    told = found.understanding
    assert (told.header_rows, told.ignored, told.notes, told.parts) == ((2, 2), ("Итого",), (), ())
    assert told.read[:2] == (("building_id", "building_id"), ("ноябрь", "heat of month 11"))
    assert told.outcome == "Read from 2023-11-01 to 2024-03-31: heat 475.4 Gcal."
    assert field(found, "days") == [30, 31, 31, 31]
    assert [problem.message for problem in found.problems] == [
        "input.csv, row 3, building 7, февраль: no reading; skipped"
    ]


def test_a_daily_archive(meters):
    headings = "heat;unit;includes_hot_water;t_outdoor_c;t_supply_c;t_return_c;flow_t"
    rows = ["3;Gcal;True;-8;85;55;100", "2.5;Gcal;True;-3;75;50;100", "3.6;Gcal;True;-13;90;60;120"]
    found = meters(daily(headings, rows))
    assert (found.problems, found.understanding.notes, found.assumed_id) == ([], (), None)
    assert found.understanding.outcome == "Read from 2024-02-01 to 2024-02-03: heat 9.1 Gcal."
    assert checks_of(found) == [
        (True, "the heat of a is 100 % of what its water gave off"),
        (True, "their mean in winter is -8.0 °C"),
    ]
    assert field(found, "includes_hot_water") == [True] * 3
    assert field(found, "hot_water_kwh") == [None] * 3


def test_an_hourly_counter(meters):
    found = meters(hourly("reading_mwh", range(5000, 5049)))
    assert (found.problems, found.understanding.notes, checks_of(found)) == ([], (), [])
    assert found.understanding.outcome == "Read from 2024-02-01 to 2024-02-02: heat 48 MWh."


def test_a_suppliers_export_with_a_row_for_each_service(meters):
    rows = [
        f"a;{service};{month}.2023;{gcal}"
        for month, heating in (("03", 90), ("04", 60), ("05", 0))
        for service, gcal in (("Отопление", heating), ("ГВС", 14), ("Электроэнергия", 900))
    ]
    found = meters("\n".join(["id;Услуга;Период;Расход, Гкал", *rows]))
    phrases = ['Rows of "Электроэнергия" are not metered heat', "are summed (a)"]
    assert (found.problems, notes_with(found, *phrases)) == ([], phrases)
    assert found.understanding.outcome == (
        "Read from 2023-03-01 to 2023-05-31: heating 150 Gcal; hot water 42 Gcal."
    )
    assert field(found, "heat_kwh") == [1163 * gcal for gcal in (104, 74, 14)]
    assert field(found, "hot_water_kwh") == [1163 * 14] * 3
    assert field(found, "days") == [31, 30, 31]


def test_a_printout(meters):
    title = "Отчет за период с 01.02.2024 по 03.02.2024\nСистема: отопление"
    found = meters("\n".join(printout([3.2, 3.45, 3.1], title)))
    phrase = "No column names a building"
    assert (found.problems, notes_with(found, phrase), found.assumed_id) == ([], [phrase], "input")
    # Two lines of title, a blank, three of headings, three days and the total.
    assert found.understanding.header_rows == (6, 6)
    assert checks_of(found) == [
        (True, "row 10 gives 9.75, and the rows add up to 9.75"),
        (True, "it is 2024-02-01 to 2024-02-03, and the rows are dated 2024-02-01 to 2024-02-03"),
        (True, "the heat of input is 100 % of what its water gave off"),
    ]
    assert field(found, "hot_water_stated") == [True] * 3
    assert field(found, "includes_hot_water") == [False] * 3


def test_an_address_in_the_title_needs_no_note(meters):
    found = meters("Адрес: ул. Мира, д. 7\nmonth;heat_mwh\n2024-01;140")
    assert (found.understanding.notes, found.assumed_id) == ((), "ул. Мира, д. 7")


def test_heating_in_the_title_of_an_export_says_nothing_of_hot_water(meters):
    found = meters("Отопление\n" + monthly("heat_mwh", [140]))
    assert field(found, "hot_water_stated") == [False]


@pytest.mark.parametrize(
    ("heading", "cell", "amount"),
    [
        ("heat_kwh", 1234567.8, "1,234.568 MWh"),
        ("heat_gj", 36, "10 MWh"),
        ("heat_gcal", 2.0004, "2 Gcal"),
    ],
)
def test_the_sum_is_told_in_gigacalories_or_else_in_megawatt_hours(meters, heading, cell, amount):
    assert meters(monthly(heading, [cell])).understanding.outcome.endswith(f"heat {amount}.")


def test_the_sum_and_its_dates_cover_every_building(meters):
    text = monthly("heat_mwh", [90, 80]) + monthly("", [5], "2023-12", "b")
    found = meters(text + monthly("", [7], "2024-01", "c"))
    assert found.understanding.outcome == "Read from 2023-12-01 to 2024-02-29: heat 182 MWh."
    assert list(found.by_building) == ["a", "b", "c"]


def test_hot_water_in_a_column_is_told_as_a_part_of_the_sum(meters):
    found = meters(monthly("Отопление, Гкал;ГВС, Гкал", ["100;20", "90;"]))
    assert found.understanding.outcome.endswith("210 Gcal; of which hot water 20 Gcal.")
    assert field(found, "includes_hot_water") == [True, False]
    assert field(found, "hot_water_stated") == [True, True]


def test_a_file_without_a_usable_row_says_so(meters):
    found = meters(monthly("heat_mwh", ["x1", "x2"]))
    assert found.understanding.outcome == "No heat was read."
    assert reasons(found)[0] == "Most readings cannot be used: 2 of 2."


def test_bad_optional_cells_and_a_summers_blanks_are_no_lost_readings(meters):
    assert [row for row, *_ in places(meters(monthly("heat_mwh;flow_t", ["9;x1"] * 2)))] == [2, 3]
    found = meters("id;unit;2024-04;2024-05;2024-06\na;MWh;40;;")
    assert places(found) == [(2, "2024-05", ""), (2, "2024-06", "")]


def test_broken_rows_count_as_lost_readings_and_totals_do_not(meters):
    found = meters(monthly("heat_mwh", ["9", "8;5", "7;5"]) + "Итого;;9")
    assert reasons(found)[0] == "Most readings cannot be used: 2 of 3."


def test_a_total_that_agrees_is_listed_only_in_a_table_with_ids(meters):
    assert meters("month;heat_mwh\n2024-01;9\n2024-02;8\nИтого;17").problems == []
    (problem,) = meters(monthly("heat_mwh", [9, 8]) + "Итого;;17").problems
    assert (problem.row, problem.is_fault) == (4, False)


def test_a_period_may_hold_two_hundred_gigawatt_hours(meters):
    found = meters(monthly("heat_mwh", [200_000, 200_001, 5]))
    assert field(found, "heat_kwh") == [2e8, 5000]
    assert places(found) == [(3, "heat", "2.00001e+08 kWh")]


def test_the_tables_of_a_folder_are_counted_and_share_their_notes(meters, tmp_path):
    for name in "ab":
        text = daily("heat_mwh;hours", ["4;18", "3;24"], building=name)
        (tmp_path / f"{name}.csv").write_text(text)
    told = meters(tmp_path).understanding
    assert (told.format, told.outcome) == ("a folder", "Tables read: 2.")
    assert [part.file for part in told.parts] == ["a.csv", "b.csv"]
    (note,) = told.notes
    assert note.endswith("(a and 1 more).")
