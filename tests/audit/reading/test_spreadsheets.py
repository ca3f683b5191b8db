"""What spreadsheets do to cells is undone, or named."""

import re
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from audit.climate.stations import find_station
from audit.reading.buildings.inventory import Inventory, ReadOptions
from audit.reading.meters import read_meters

HEADINGS = ["building_id", "floors", "area_m2", "wall_u"]


def faults(item):
    return [(problem.column, problem.cause) for problem in getattr(item, "warnings", [item])]


@pytest.fixture
def xlsx(tmp_path):
    def xlsx(*rows, formats=()):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for place in formats:
            book.active[place].number_format = formats[place]
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return xlsx


@pytest.fixture
def ods(tmp_path):
    def ods(*rows):
        book, table = OpenDocumentSpreadsheet(), Table(name="Дома")
        table.addElement(TableRow(numberrowsrepeated=2))
        for cells in rows:
            table.addElement(row := TableRow())
            for cell in cells:
                row.addElement(ods_cell(cell) if isinstance(cell, str | int) else cell)
        book.spreadsheet.addElement(Table(name="Пусто"))
        book.spreadsheet.addElement(table)
        book.save(tmp_path / "a.ods")
        return tmp_path / "a.ods"

    return ods


def ods_cell(shown, **attributes):
    cell = TableCell(**{"valuetype": "string", **attributes})
    cell.addElement(P(text=str(shown)))
    return cell


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("#DIV/0!", "error_cell"), ("#N/A", "error_cell"), ("=1+0.2", "uncalculated_formula")],
)
def test_errors_and_uncalculated_formulas_are_named(read, xlsx, cell, cause):
    items = read(xlsx(HEADINGS, ["a", 5, cell, 1], ["b", 5, 3000, cell], [None, cell]))
    assert [faults(item) for item in items] == [
        [(column, cause)] for column in ("area_m2", "wall_u", "floors")
    ]
    assert "recalculate and save" in items[0].reason


@pytest.mark.parametrize("cell", ["#REF!", "#ДЕЛ/0!", "#ИМЯ?", "#######"])
def test_an_error_is_named_in_a_text_file_too(one, cell):
    assert faults(one(wall_u=cell, series=cell)) == [
        ("wall_u", "error_cell"),
        ("series", "error_cell"),
    ]


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, change(name, content))


def test_cells_are_placed_in_a_sheet_with_prefixes_and_no_references(read, xlsx):
    def change(name, xml):
        if "worksheets/" not in name:
            return xml
        xml = re.sub(rb' r="\w+"', b"", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)

    path = xlsx(HEADINGS, ["a", 5, 3000, "=1+0.2"])
    rewrite(path, change)
    assert faults(*read(path)) == [("wall_u", "uncalculated_formula")]


def test_a_stored_zero_is_a_result_only_once_a_spreadsheet_has_saved_it(tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["building_id", "month", "heat, MWh"])
        sheet.write_row(1, 0, ["a", "2023-01", "=90+5"])
        sheet.write_row(2, 0, ["a", "2023-02"])
        sheet.write_formula(2, 2, "=80+5", None, 85)

    def uncalculated_rows():
        problems = read_meters(path, ReadOptions()).problems
        return [problem.row for problem in problems if problem.cause == "uncalculated_formula"]

    assert uncalculated_rows() == [2]
    rewrite(path, lambda _, xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert uncalculated_rows() == []


def test_ods_errors_formulas_and_zeros(read, ods):
    error = ods_cell("#DIV/0!", formula="of:=1/0", valuetype="float", value=0)
    calculated = ods_cell("1,2", formula="of:=1+0.2", valuetype="float", value=1.2)
    items = read(
        ods(
            HEADINGS,
            ["a", 5, 3000, error],
            ["b", 5, 3000, TableCell(formula="of:=1+0.2")],
            [ods_cell("0042", valuetype="float", value=42), 5, 3000, calculated],
        )
    )
    assert [faults(item) for item in items] == [
        [("wall_u", "error_cell")],
        [("wall_u", "uncalculated_formula")],
        [],
    ]
    assert (items[2].building_id, items[2].values.wall_u) == ("0042", 1.2)


def test_a_cell_merged_in_ods_holds_for_its_rows_only(read, ods, fallback):
    def gap():
        return TableCell(numbercolumnsrepeated=2)

    path = ods(
        ["x", "y", "city", "floors", "area_m2"],
        [gap(), ods_cell("Омск", numberrowsspanned=2), 5, 3000],
        [gap(), CoveredTableCell(), 9, 7000],
        [gap(), TableCell(), 9, 7000],
    )
    assert [item.climate for item in read(path)] == [*[find_station("Омск")] * 2, fallback]


def test_an_id_is_read_as_it_is_shown(read, xlsx):
    formats = {"A2": "00000", "B2": "00", "C2": "0.00"}
    items = read(xlsx(HEADINGS, [123, 5, 3000], [123, 9, 7000], formats=formats))
    assert [(b.building_id, b.values.floors) for b in items] == [("00123", 5), ("123", 9)]


def test_a_year_in_a_cell_formatted_as_a_date(read, xlsx):
    rows = [[5, 3000, year] for year in (1984, date(1905, 1, 1), date(1984, 6, 1))]
    items = read(xlsx(["floors", "area_m2", "year_built"], *rows, formats={"C2": "dd.mm.yyyy"}))
    assert [(item.values.year_built, faults(item)) for item in items] == [
        (1984, [("year_built", "made_a_date")]),
        (1905, []),
        (1984, []),
    ]


@pytest.mark.parametrize("cell", ["2024-09-05", "05.09.2024", "05.сен", "Nov-18"])
@pytest.mark.parametrize("column", ["floors", "wall_u", "series", "house_number", "building_id"])
def test_a_value_that_became_a_date_is_named(one, column, cell):
    assert faults(one(**{column: cell})) == [(column, "made_a_date")]


@pytest.mark.parametrize("corner", ["XFD5", "XFD1048576", "CA1000000"])
def test_a_stray_cell_costs_only_its_sheet(xlsx, fallback, corner):
    path = xlsx(HEADINGS, ["a", 5, 3000])
    book = openpyxl.load_workbook(path)
    notes = book.create_sheet("Notes", 0)
    notes["A1"] = notes[corner] = "x"
    book.save(path)
    inventory = Inventory(path, ReadOptions(fallback))
    assert [item.values.floors for item in inventory] == [5]
    assert any('"Notes" is NOT read' in note for note in inventory.notes)
