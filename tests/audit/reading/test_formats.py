"""However a table is saved, it gives the same buildings, or a message that names the cause."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from audit.errors import InputError
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.formats import delimited, workbook

ROWS = [
    ["building_id", "address", "floors", "area_m2"],
    ["00123", "ул. Ленина 5", 5, 3520.5],
    ["Б-2", "проспект Мира 12/3", 9, 12450.75],
]
EXPECTED = [tuple(row) for row in ROWS[1:]]


def text(separator=",", newline="\n"):
    return "".join(separator.join(map(str, row)) + newline for row in ROWS)


def facts(items):
    return [(b.building_id, b.values.address, b.values.floors, b.values.area_m2) for b in items]


def xlsx(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1251",
        "koi8-r",
        "cp866",
    ],
)
def test_encodings(read, write, encoding):
    assert facts(read(write(text(), encoding))) == EXPECTED


@pytest.mark.parametrize(
    ("address", "encoding"),
    [
        *(
            (name, page)
            for name in ("Уфа", "МОСКВА", "омск")
            for page in ("cp1251", "koi8-r", "cp866")
        ),
        ("Київ, вул. Європейська", "cp1251"),
        ("Львів", "koi8-u"),
        *((name, "kz1048") for name in ("Қарағанды", "Өскемен", "Нұр-Сұлтан", "Түркістан")),
        *((name, "cp1125") for name in ("Київ", "Львів", "Запоріжжя, вул. Європейська")),
        *((name, "cp1251") for name in ("Магілёў", "Ізмаїл", "Єнакієве", "Троєщина", "Ґалаґана")),
        ("Київ", "cp866"),
        ("Łódź, ul. Żeromskiego", "cp1250"),
        ("Plzeň, Tylova", "cp1250"),
    ],
)
def test_one_word_is_enough_to_tell_the_code_page(read, write, address, encoding):
    (building,) = read(write(f"address;floors;area_m2\n{address};5;3000", encoding))
    assert building.values.address == address


def test_a_code_page_is_found_when_its_first_letter_comes_late(read, write):
    content = "address,floors,area_m2,note\n" + f"a,5,3000,{'x' * 999}\n" * 300 + "Казань,5,3000,"
    assert read(write(content, "cp1251"))[-1].values.address == "Казань"


def test_one_kazakh_name_late_in_a_russian_file_is_found_and_noted(write, fallback):
    rows = f"улица Мира;5;3000;{'жилой дом ' * 50}\n" * 600
    path = write(f"address;floors;area_m2;x\n{rows}Әуезов көшесі;5;3000;", "kz1048")
    inventory = Inventory(path, ReadOptions(fallback))
    assert list(inventory)[-1].values.address == "Әуезов көшесі"
    assert any("kz1048 is a guess" in note for note in inventory.notes)


@pytest.mark.parametrize("saved_as", ["cp1257", "utf-8"])
def test_a_named_encoding_applies_unless_the_file_is_unicode(read, write, saved_as):
    path = write("address,floors,area_m2\nRīga Ķengarags,5,3000", saved_as)
    assert read(path, encoding="cp1257")[0].values.address == "Rīga Ķengarags"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", "])
def test_separators_and_line_ends(read, separator, newline):
    assert facts(read(text(separator, newline))) == EXPECTED


def test_excels_separator_line_is_obeyed_and_not_counted(read):
    items = read("sep=:\n" + text(":"))
    assert facts(items) == EXPECTED
    assert items[0].row == 2


def test_headings_choose_the_separator_when_commas_outnumber_it(read):
    (building,) = read("Адрес;Этажность;Площадь, м2\nг. Уфа, ул. Мира, д. 1, корп. 2;5;3000,5")
    assert building.values.area_m2 == 3000.5


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    items = read('Реестр\n\naddress,floors,area_m2\n"Мира,\n5",5,3000\n,,\nb,5,3000\n')
    assert [(item.row, item.building_id) for item in items] == [(4, "Мира, 5"), (6, "b")]


@pytest.mark.parametrize("third", ["c,Lenina 3,5,3000", 'c,Lenina 3",5,3000'])
def test_a_stray_quote_costs_only_its_row(read, third):
    items = read(f'id,address,floors,area_m2\na,"Lenina 1,5,3000\nb,Lenina 2,5,3000\n{third}\n')
    assert (items[0].row, items[0].cause) == (2, "broken_row")
    assert [item.building_id for item in items if isinstance(item, Building)] == ["b", "c"]


def test_quotes_inside_a_quoted_cell_are_forgiven(read):
    (building,) = read('address;floors;area_m2\n"ТСЖ "Заря"";5;3000\n')
    assert "Заря" in building.values.address


def test_an_unquoted_decimal_comma_is_never_read_as_two_cells(read):
    good, split = read("floors,area_m2,flats\n5,3000,60\n5,3000,50,60\n")
    assert (good.values.flats, split.cause) == (60, "broken_row")


def test_a_short_row_is_doubted(read):
    _, short = read("floors,area_m2,flats\n5,3000,60\n5,3000")
    assert [warning.cause for warning in short.warnings] == ["uneven_row"]


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods"])
def test_workbooks(read, tmp_path, name):
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(tmp_path / name, index=False, startrow=2)
    items = read(tmp_path / name)
    assert facts(items) == EXPECTED
    assert items[0].row == 4


def test_xls_under_a_wrong_extension(read, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Дома")
    for at, row in enumerate(ROWS):
        for index, value in enumerate(row):
            sheet.write(at, index, value)
    book.save(tmp_path / "a.csv")
    assert facts(read(tmp_path / "a.csv")) == EXPECTED


def test_the_sheet_with_the_table_is_found_and_its_rivals_are_named(write, fallback):
    path = write(xlsx({"Notes": [["Read me"]], "North": ROWS, "South": ROWS}))
    inventory = Inventory(path, ReadOptions(fallback))
    assert facts(inventory) == EXPECTED
    assert any("South" in note and "NOT read" in note for note in inventory.notes)


def test_dataframes(read):
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).assign(flats=[None, 200.0], wall_u=pd.NA)
    items = read(frame.set_index("building_id"))
    assert facts(items) == EXPECTED
    assert [(b.values.flats, b.warnings) for b in items] == [(None, ()), (200, ())]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n\n,,\n", "empty"),
        (b"floors,area_m2\n", "no rows"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (b"floors\0\1\2,area_m2 and more", "binary"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (text().encode() + "Уфа".encode("cp1251"), "line 4 is not valid utf-8"),
        (b"floors,area_m2" + b",x" * 3000 + b"\n5,3000", "more columns than the limit"),
        (b"floors,area_m2\n5," + b"9" * 1_100_000, "longer than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_gets_one_line(read, write, content, cause):
    with pytest.raises(InputError, match=f"^input.csv: .*{cause}.*$"):
        read(write(content))


@pytest.mark.parametrize("name", ["klingon", "hex"])
def test_an_unknown_encoding_is_named(read, name):
    with pytest.raises(InputError, match=f'unknown encoding "{name}"'):
        read(text(), encoding=name)


def test_a_missing_file_is_named(read, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent.csv")


def test_a_stray_cell_in_the_far_corner_is_refused(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "floors"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="spans"):
        read(tmp_path / "a.xlsx")


def test_a_zip_archive_is_not_a_workbook(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", text())
    with pytest.raises(InputError, match="unpack"):
        read(tmp_path / "a.zip")


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (workbook, "MAX_UNPACKED_BYTES"),
        (workbook, "MAX_WORKBOOK_BYTES"),
        (workbook, "MAX_WORKBOOK_CELLS"),
        (delimited, "MAX_TEXT_BYTES"),
        (delimited, "MAX_ROWS"),
    ],
)
def test_limits(read, write, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read(write(xlsx({"A": ROWS}) if module is workbook else text()))
