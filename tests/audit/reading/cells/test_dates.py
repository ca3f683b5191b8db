from datetime import date

import pytest

from audit.reading.cells.dates import date_parts, is_day_first, parse_clock, parse_day
from audit.reading.cells.words import BadCellError


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("00:00", 0),
        ("01:02:03", 3723),
        ("23:59", 86_340),
        ("24:00", 86_399),
        ("12:30 AM", 1800),
        ("12:30 PM", 45_000),
        ("1:00 pm", 46_800),
    ],
)
def test_a_time_is_its_share_of_the_day(cell, seconds):
    assert parse_clock(cell) * 86_400 == pytest.approx(seconds, abs=1e-6)


@pytest.mark.parametrize("cell", ["24:00:01", "10:60", "123", "noon"])
def test_what_is_no_time_of_day(cell):
    with pytest.raises(BadCellError):
        parse_clock(cell)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("01.02.69", (2069, 2, 1)),
        ("01.02.70", (1970, 2, 1)),
        ("20240229", (2024, 2, 29)),
        ("2024 Feb 3", (2024, 2, 3)),
        ("3 февраля 24", (2024, 2, 3)),
        ("Mon 05.02.2024", (2024, 2, 5)),
        ("13/12/2024", (2024, 12, 13)),
        ("12/13/2024", (2024, 12, 13)),
        ("05/05/2024", (2024, 5, 5)),
        # A spreadsheet's serial numbers, from 1970 to 2099.
        ("25568", None),
        ("25569", (1970, 1, 1)),
        ("73050", (2099, 12, 31)),
        ("73051", None),
        ("123", None),
        ("ма 2024", None),
    ],
)
def test_the_parts_of_a_date(text, parts):
    assert date_parts(text) == parts


@pytest.mark.parametrize(
    ("cells", "proven"),
    [
        (["13/01/2024", "12/02/2024"], True),
        (["01/13/2024", "02/12/2024"], False),
        (["12/01/2024", "01/12/2024"], None),
        (["13/01/2024", "01/13/2024"], None),
    ],
)
def test_only_a_figure_over_twelve_proves_the_order(cells, proven):
    assert is_day_first(cells) is proven


def test_twelve_may_be_a_day_or_a_month():
    assert parse_day("12/11/2024", day_first=False) == date(2024, 12, 11)
    for cell in ("12/11/2024", "11/12/2024"):
        with pytest.raises(BadCellError, match="day/month or month/day"):
            parse_day(cell)
