"""The columns that the user may correct."""

import pandas as pd
import pytest

from audit.config.edits_file import Edits
from audit.reading.formats.opening import open_grids
from audit.reading.understanding import Understanding
from audit.web.headings import columns_of


def headings(path, told=None, kind="buildings"):
    return [column.heading for column in columns_of(path, kind, Edits(), told)]


def test_folders_printouts_and_files_of_several_tables_have_none(tmp_path):
    for name in ("a.csv", "a.PDF"):
        (tmp_path / name).write_text("floors,,area_m2\n5,x,3000\n9")
    assert headings(tmp_path / "a.csv") == ["floors", "area_m2"]
    assert headings(tmp_path / "a.csv", Understanding(parts=(Understanding(),))) == []
    assert headings(tmp_path / "a.PDF") == headings(tmp_path) == []


@pytest.mark.parametrize("is_told", [False, True])
def test_the_sheet_is_the_one_that_was_read_or_else_the_one_with_the_best_headings(
    tmp_path, is_told
):
    few = {"floors": [5], "area_m2": [3000]}
    many = few | {"year_built": [1970], "city": ["Omsk"]}
    with pd.ExcelWriter(file := tmp_path / "a.xlsx") as book:
        for name, table in (("few", few), ("many", many)):
            pd.DataFrame(table).to_excel(book, sheet_name=name, index=False)
    first, _ = (grid.description for grid in open_grids(file, None))
    told = Understanding(format=first) if is_told else None
    assert headings(file, told) == list(few if is_told else many)
