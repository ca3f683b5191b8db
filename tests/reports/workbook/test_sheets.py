"""Where the parts of a sheet stand, and how figures are rounded."""

import datetime
import io

import numpy as np
import pandas as pd
from openpyxl import load_workbook

from audit.config.settings_file import load_settings
from reports.language import language
from reports.workbook.book import Book
from reports.workbook.listing import Figure, Listing, Words
from reports.workbook.overview import Overview

DAY = datetime.date(2025, 3, 31)


def sheet_made_by(write):
    file = io.BytesIO()
    with Book(file, "", DAY) as book:
        write(book)
    return load_workbook(file).active


def test_a_summary_goes_from_the_top_down():
    def write(book):
        sheet = Overview(book, "Summary", language("en"))
        sheet.title("Title", load_settings({"report": {"auditor": "Me"}}).report, DAY)
        sheet.warnings([])
        sheet.heading("Heading")
        sheet.figure("Nothing", None)
        sheet.figure("Share", 12.345678, "%", 1)
        sheet.energy("Heat", 2326.004)
        sheet.note("n" * 91)

    sheet = sheet_made_by(write)
    assert [[cell for cell in row if cell] for row in sheet.values] == [
        ["Title"],
        ["Me · 31 March 2025"],
        [],
        ["Heading"],
        ["Share", 12.346, "%"],
        ["Heat", 2326, "kWh"],
        [2, "Gcal"],
        ["n" * 91],
    ]
    assert [sheet[f"{column}5"].value for column in "ABC"] == ["Share", 12.346, "%"]
    assert (sheet["B5"].number_format, sheet["B6"].number_format) == ("#,##0.0", "#,##0")
    # The long note has room for two lines, across all three columns.
    assert sheet.row_dimensions[8].height == 30
    assert set(map(str, sheet.merged_cells.ranges)) == {"A2:C2", "A8:C8"}


def test_a_listing_keeps_two_decimals_more_than_it_shows_and_leaves_gaps_blank():
    columns = [Words("id", "ID"), Figure("kwh", "MWh", 1, per=1000), Figure("kwh", "kWh")]
    table = pd.DataFrame({"id": ["a", "", "c"], "kwh": [1234.5678, np.nan, np.inf]})

    def write(book):
        listing = Listing(book, "List", columns, most_rows=4)
        listing.add(table)
        assert not listing.is_cut
        listing.add(table)
        assert (listing.is_cut, listing.written, listing.offered) == (True, 4, 6)

    first = ("a", 1.235, 1234.57)
    rows = [("ID", "MWh", "kWh"), first, (None, None, None), ("c", None, None), first]
    assert list(sheet_made_by(write).values) == rows
