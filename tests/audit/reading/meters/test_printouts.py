import gzip
import re
from datetime import date

import openpyxl
import pytest

import audit
from audit.errors import InputError
from audit.reading.formats import pdf
from tests.audit.reading.meters.printouts import (
    GCAL_KWH,
    HEADINGS,
    aligned,
    day_rows,
    pdf_of,
    printout,
    total_row,
)

HEATS = [3.2, 3.45, 3.47, 3.24, 2.97, 2.91]
TAPS = [0.5, 0.61, 0.55, 0.52, 0.6, 0.58]
TITLE = (
    "Ведомость по системе отопления\nАдрес: ул. Мира, д. 7   Телефон: 1\n"
    "за период с 01.02.2024 по 07.02.2024"
)
COUNTERS = [
    "Показания интеграторов",
    *aligned(
        [
            ["Дата", "Q", "M1"],
            ["07.02.24 00:00", "4119.240", "9769.60"],
            ["01.02.24 00:00", "4100.000", "9000.00"],
        ]
    ),
]


def text(lines):
    return "\n".join(lines)


def with_commas(lines):
    return [*lines[:4], *(re.sub(r"(?<=.{8})\.(?=\d+( {2}|$))", ",", line) for line in lines[4:])]


def gcal(found, field="heat_kwh"):
    return {
        name: [round((getattr(period, field) or 0) / GCAL_KWH, 6) for period in periods]
        for name, periods in found.by_building.items()
    }


def faults(found):
    return [(problem.cause, problem.reason) for problem in found.problems if problem.is_fault]


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        for name, content in files.items():
            path = tmp_path / "дом" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else text(content).encode())
        return tmp_path / "дом"

    return folder


@pytest.fixture
def workbook(tmp_path):
    def workbook(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


@pytest.mark.parametrize(
    ("bar", "encoded"),
    [
        ("", lambda lines: text(lines).encode()),
        ("", lambda lines: text(with_commas(lines)).encode("cp1251")),
        ("|", lambda lines: text(lines).encode()),
        ("!", lambda lines: text(lines).encode()),
        ("│", lambda lines: text(lines).encode("cp866")),
        ("|", lambda lines: gzip.compress(text(lines).encode())),
        ("", pdf_of),
        ("|", pdf_of),
    ],
)
def test_a_printout_gives_its_days_and_agrees_with_itself(meters, write, bar, encoded):
    found = meters(write(encoded([*printout(HEATS, TITLE, bar, form="%d.%m"), *COUNTERS])))
    assert gcal(found) == {"ул. Мира, д. 7": HEATS}
    first = found.by_building["ул. Мира, д. 7"][0]
    assert (first.start, first.days, first.flow_t) == (date(2024, 2, 1), 1, 128)
    assert (first.t_supply_c, first.t_return_c, first.t_outdoor_c) == (85, 60, None)
    assert ([check.agrees for check in found.understanding.checks], faults(found)) == (
        [True] * 4,
        [],
    )
    assert found.understanding.outcome == (
        "Read from 2024-02-01 to 2024-02-06: heating 19.24 Gcal. Building: ул. Мира, д. 7."
    )


def test_a_printout_that_differs_from_its_total_is_refused(meters):
    with pytest.raises(InputError, match=r"row 12 gives 19\.3, and the rows add up to 19\.24"):
        meters(text(printout(HEATS, total_gcal=19.3)))


def test_without_a_total_only_counters_or_the_water_can_vouch_for_it(meters):
    lines = printout(HEATS)[:-1]
    assert faults(meters(text([*lines, "", *COUNTERS]))) == []
    assert [cause for cause, _ in faults(meters(text(lines)))] == ["doubtful_reading"]
    with pytest.raises(InputError, match="no total row and no counters"):
        meters(text(aligned([row[:2] for row in (*HEADINGS, *day_rows(HEATS))])))


@pytest.mark.parametrize("headed", [True, False])
def test_a_table_goes_on_overleaf(meters, write, headed):
    lines = printout(HEATS, TITLE)
    overleaf = [*(lines[4:7] if headed else []), *lines[10:]]
    found = meters(write(pdf_of([*lines[:10], "Страница 1"], overleaf)))
    assert (gcal(found), faults(found)) == ({"ул. Мира, д. 7": HEATS}, [])


def test_heating_and_hot_water_in_one_file(meters):
    taps = printout(TAPS, "Ведомость по системе ГВС", t_supply_c=60, drop_k=10)
    found = meters(text([*printout(HEATS, TITLE), *COUNTERS, "", *taps]))
    assert gcal(found, "hot_water_kwh") == {"ул. Мира, д. 7": TAPS}
    assert gcal(found)["ул. Мира, д. 7"] == pytest.approx(
        [a + b for a, b in zip(HEATS, TAPS, strict=True)]
    )
    assert (len(found.understanding.parts), faults(found)) == (2, [])


def test_hot_water_is_told_by_its_figures_with_a_warning(meters):
    found = meters(text(printout(TAPS, t_supply_c=58, drop_k=50)))
    assert gcal(found, "hot_water_kwh") == {"input": TAPS}
    assert [cause for cause, _ in faults(found)] == ["doubtful_reading", "left_out"]
    mild = meters(text(printout(HEATS, t_supply_c=58, drop_k=15)))
    assert (gcal(mild, "hot_water_kwh"), faults(mild)) == ({"input": [0] * 6}, [])


def test_hot_water_alone_calibrates_nothing(write):
    path = write(
        text(printout(TAPS * 15, "Ведомость ГВС", first=date(2024, 1, 1), t_supply_c=60)),
        name="a.txt",
    )
    tables = audit.assess(write("id;floors;area_m2\na;5;3000"), city="Уфа", meters=path)
    assert not tables.results["calibrated"][0]
    assert "meter_not_used" not in set(tables.findings["rule"])
    assert "Only hot water is metered" in tables.warnings["reason"][0]


def test_a_folder_of_months_a_copy_and_a_scan(meters, folder):
    march = printout(HEATS, first=date(2024, 3, 1))
    files = {"2024-02.txt": printout(HEATS), "март 2024.txt": march, "март 2024 (2).txt": march}
    found = meters(folder(files | {"2024-04.pdf": pdf_of(None), ".DS_Store": b"\0"}))
    assert gcal(found) == {"дом": HEATS * 2}
    ((cause, reason),) = faults(found)
    assert cause == "left_out" and "2024-04.pdf: the PDF is a scan" in reason


def test_subfolders_name_buildings(meters, folder):
    found = meters(folder({"b1/2024-02.txt": printout(HEATS), "b2/2024-02.txt": printout(TAPS)}))
    assert gcal(found) == {"b1": HEATS, "b2": TAPS}


def test_two_meters_are_summed_only_if_something_tells_them_apart(meters, folder):
    def two(first, second):
        lines = printout(HEATS, f"{TITLE}\n{first}"), printout(TAPS, f"{TITLE}\n{second}")
        return meters(folder(dict(zip(("a.txt", "b.txt"), lines, strict=True))))

    for names in (("Заводской № 111", "Заводской № 222"), ("Ввод 1:", "Ввод 2:")):
        assert sum(gcal(two(*names))["ул. Мира, д. 7"]) == pytest.approx(22.6)
    unnamed = two("", "")
    assert gcal(unnamed) == {"ул. Мира, д. 7": HEATS}
    assert "an earlier table has other figures" in faults(unnamed)[0][1]


def sheet(heats, **days):
    return [["Суточные показания"], [], *HEADINGS, *day_rows(heats, **days), total_row(sum(heats))]


def test_a_sheet_for_each_building_or_service(meters, workbook):
    sheets = {
        "Мира 1": sheet(HEATS),
        "Мира 1 ГВС": sheet(TAPS, t_supply_c=60),
        "Мира 3": sheet(TAPS),
    }
    found = meters(workbook(sheets | {"Свод": sheet([9.0] * 6), "Легенда": [["Q", "тепло"]]}))
    assert {name: round(sum(heats), 3) for name, heats in gcal(found).items()} == {
        "Мира 1": 22.6,
        "Мира 3": 3.36,
    }
    assert (gcal(found, "hot_water_kwh")["Мира 1"], faults(found)) == (TAPS, [])


def test_a_sheet_that_differs_from_its_total_costs_only_itself(meters, workbook):
    wrong = [*sheet(TAPS)[:-1], total_row(4)]
    found = meters(workbook({"Мира 1": sheet(HEATS), "Мира 3": wrong}))
    assert gcal(found) == {"Мира 1": HEATS}
    assert "book.xlsx [Мира 3]: Check failed" in faults(found)[0][1]


def test_sheets_of_years_are_one_export(meters, workbook):
    head = ["id", "month", "heat, Gcal"]
    found = meters(
        workbook({"2023": [head, ["a", "2023-12", 90]], "2024": [head, ["a", "2024-01", 99]]})
    )
    assert gcal(found) == {"a": [90, 99]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pdf_of(None), "is a scan"),
        (pdf_of([]), "no text"),
        (pdf_of(printout(HEATS))[:300], "damaged or cut short"),
        (gzip.compress(b"month,heat_kwh")[:-6], "archive is damaged"),
    ],
    ids=["scan", "blank", "cut", "gzip"],
)
def test_refusals_name_their_cause(meters, write, content, message):
    with pytest.raises(InputError, match=f"input.csv: .*{message}"):
        meters(write(content))


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_PDF_PAGES", 1, "more pages"),
        ("MAX_PDF_BYTES", 99, "larger"),
        ("MAX_PDF_SECONDS", 0.01, "did not open"),
    ],
)
def test_a_pdf_has_limits(meters, write, monkeypatch, limit, value, message):
    monkeypatch.setattr(pdf, limit, value)
    with pytest.raises(InputError, match=message):
        meters(write(pdf_of(["a"], ["b"])))


def test_an_empty_folder(meters, tmp_path):
    with pytest.raises(InputError, match="the folder has no files"):
        meters(tmp_path)


def test_a_page_number_and_a_signatures_date_are_no_rows(meters):
    lines = printout(HEATS, TITLE)
    paged = [
        *lines[:10],
        " " * 40 + "1 / 2",
        *lines[4:7],
        *lines[10:],
        "Подпись",
        "09.02.2024  М.П.",
    ]
    found = meters(text(paged))
    assert (gcal(found), found.problems) == ({"ул. Мира, д. 7": HEATS}, [])


def test_headings_to_the_left_of_their_figures(meters):
    rows = [["Дата", "t1, °C", "Q, Гкал"], *([row[0], row[4], row[1]] for row in day_rows(HEATS))]
    lines = ["".join(cell.ljust(22) for cell in rows[0])]
    lines += [
        "".join(cell.rjust(21) + " " for cell in row)
        for row in [*rows[1:], ["Итого", "", "19.240"]]
    ]
    found = meters(text(lines))
    assert (gcal(found), found.by_building["input"][0].t_supply_c) == ({"input": HEATS}, 85)


@pytest.mark.parametrize("line", ["Тепловой ввод 1", "Qо=M1(h1-h2)", "Система ГВС: закрытая"])
def test_a_line_above_the_headings_is_no_part_of_them(meters, line):
    found = meters(text([line, *printout(HEATS)[2:]]))
    assert (gcal(found), gcal(found, "hot_water_kwh"), faults(found)) == (
        {"input": HEATS},
        {"input": [0] * 6},
        [],
    )


def test_water_too_hot_for_taps_is_heating_whatever_the_title_says(meters):
    found = meters(text(printout(HEATS, "Ведомость ГВС")))
    assert (gcal(found, "hot_water_kwh"), faults(found)[0][0]) == (
        {"input": [0] * 6},
        "doubtful_reading",
    )


def test_hours_with_their_date_given_once(meters):
    rows = [
        [day * (hour == 0), f"{hour:02}-{hour + 1:02}", "0.125"]
        for day in ("01.02.2024", "02.02.2024")
        for hour in range(24)
    ]
    lines = aligned([["Дата", "Час", "Q, Гкал"], *rows, ["За месяц", "", "6.000"]])
    assert gcal(meters(text(lines))) == {"input": [3, 3]}
