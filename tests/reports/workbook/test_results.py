import datetime
import io
import subprocess
import sys
import tempfile
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import audit
from audit.config.settings_file import load_settings
from reports.language import language
from reports.workbook.results import ResultsWorkbook
from tests.support import FIXTURES


@pytest.fixture(scope="module")
def district():
    return audit.assess(FIXTURES / "district.csv")


def opened(file, lang="en"):
    return ResultsWorkbook(file, language(lang), load_settings(None), datetime.date(2025, 3, 31))


def written(*windows, lang="en"):
    file = io.BytesIO()
    with opened(file, lang) as workbook:
        for tables in windows:
            workbook.add(tables, [f"local {at}" for at in range(len(tables.findings))])
    return file


def column(sheet, heading):
    return next(
        list(cells[1:]) for cells in sheet.iter_cols(values_only=True) if cells[0] == heading
    )


def test_summary_comes_first_and_sums_every_window(district):
    sheet = load_workbook(written(district, district)).worksheets[0]
    figures = [row[:3] for row in sheet.values]
    heat_kwh = 2 * district.results["heat_kwh"].sum()
    assert sheet.title == "Summary"
    assert ("Heat a year", heat_kwh, "kWh") in figures
    assert next(row[1] for row in figures if row[2] == "Gcal") == pytest.approx(heat_kwh / 1163)
    assert "illustrative" in str(figures)


def test_buildings_are_readable(district):
    sheet = load_workbook(written(district))["Buildings"]
    assert column(sheet, "Heat a year, kWh") == list(district.results["heat_kwh"])
    gcal = list(district.results["heat_kwh"] / 1163)
    assert column(sheet, "Heat a year, Gcal") == pytest.approx(gcal, abs=0.001)
    assert "Best value" in column(sheet, "Recommended package")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    assert (sheet["C2"].number_format, sheet["E2"].number_format) == ("0", "#,##0")


@pytest.mark.parametrize("lang", ["ru", "uk"])
def test_headings_and_codes_are_translated(district, lang):
    book = load_workbook(written(district, lang=lang))
    words = [cell.value for sheet in book.worksheets[1:] for cell in sheet[1]]
    words += [cell.value for sheet in book.worksheets[2:5] for cell in sheet["B"]]
    assert [word for word in (*book.sheetnames, *words) if word.isascii()] == []
    assert book.worksheets[4]["G2"].value == "local 0"


def test_text_stays_text(district):
    texts = ["=1+1", "{=A1}", "+7", "@x", "00123", "1e5", "https://example.org", "<r>a&b</r>"]
    results = district.results.head(len(texts)).assign(building_id=texts)
    cells = load_workbook(written(replace(district, results=results)))["Buildings"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (text, "s", None) for text in texts
    ]


def test_long_sheets_stop_and_say_where_the_rest_is(district, monkeypatch):
    monkeypatch.setattr("reports.workbook.results.LONG_SHEET_ROWS", 5)
    book = load_workbook(written(district, district))
    note = f"only the first 5 of {2 * len(district.measures)} rows; measures.csv has all"
    assert book["Buildings"].max_row == 1 + 2 * len(district.results)
    assert book["Measures"]["A7"].value is None
    assert note in book["Measures"]["A8"].value
    assert note in str(list(book["Summary"].values))


def test_buildings_beyond_one_sheet_go_on_to_another(district, monkeypatch):
    monkeypatch.setattr("reports.workbook.listing.SHEET_ROWS", 10)
    book = load_workbook(written(district))
    ids = column(book["Buildings"], "Building") + column(book["Buildings 2"], "Building")
    assert ids == list(district.results["building_id"])


def test_same_bytes_and_no_clock(district):
    file = written(district)
    assert file.getvalue() == written(district).getvalue()
    assert load_workbook(file).properties.created == datetime.datetime(2025, 3, 31)


def test_a_failure_leaves_no_temporary_files(district, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    file = io.BytesIO()
    with pytest.raises(KeyboardInterrupt), opened(file) as workbook:
        workbook.add(district, list(district.findings["message"]))
        assert list(tmp_path.iterdir())
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), file.getvalue()) == ([], b"")


def test_needs_neither_jinja_nor_weasyprint():
    code = "import sys, reports.workbook.results; print({'jinja2', 'weasyprint'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
