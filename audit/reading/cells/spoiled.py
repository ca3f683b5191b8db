"""What spreadsheets do to cells: errors, formulas without a result, and dates made of numbers."""

import re
from datetime import date

from audit.reading.cells.dates import parse_year
from audit.reading.cells.words import BadCellError, DoubtfulCellError, checked_text
from audit.reading.formats.grid import Cell
from audit.reading.formats.workbook_markup import UNCALCULATED
from reports.messages import Message

_ERROR = re.compile(r"#(?:[^\W\d]{3,}(?:[/_ ]\w+)?[!?]|#{2,}|GETTING_DATA|N/A|Н/Д)", re.IGNORECASE)
# What a look-up or a sum makes of "no data". In a text file these stand for a blank.
_NO_DATA = ("#N/A", "#Н/Д", "#VALUE!", "#ЗНАЧ!")
_MONTH = (
    "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|май|июн|июл|авг|сен|окт"
    "|ноя|дек|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру)"
)
_WHOLE_DATE = re.compile(
    r"(?:(?P<y>\d{4})-(?P<m>\d\d)-(?P<d>\d\d)|(\d\d?)[./](\d\d?)[./](\d{4}))(?:[ T][\d:.]+)?"
)
_ANY_DATE = re.compile(
    rf"(?=\w{{1,4}}[./-])(?:{_WHOLE_DATE.pattern}|\d\d?[.-]{_MONTH}|{_MONTH}[.-]\d\d)",
    re.IGNORECASE,
)
_DAY_ZERO = date(1899, 12, 30)
# Years that, taken for a count of days, all fall in 1905.
_YEARS_AS_DAYS = range(1829, 2101)

MADE_A_DATE = Message(
    "a spreadsheet has made a date of this; format the cell as text, and type it again"
)


def check_unspoiled(text: str, in_text_file: bool) -> None:
    """Raise BadCellError for a spreadsheet's error, or a formula without a result."""
    if text == UNCALCULATED:
        reason = Message(
            "a formula that was never calculated; open the workbook, recalculate and save"
        )
        raise BadCellError(reason, "uncalculated_formula")
    if _ERROR.fullmatch(text := text.strip()) and not (in_text_file and text.upper() in _NO_DATA):
        raise BadCellError(
            Message("an error cell; mend its formula, recalculate and save"), "error_cell"
        )


def is_date(text: str) -> bool:
    """
    >>> [is_date(text) for text in ("2024-09-05", "05.сен", "Nov-18", "5/1", "1-464")]
    [True, True, True, False, False]
    """
    return _ANY_DATE.fullmatch(text) is not None


def parse_year_in_any_format(cell: Cell) -> int | None:
    """Read a year, even from a cell that is formatted as a date: there 1966 is 19 May 1905."""
    year = parse_year(cell)
    if year == 1905 and (found := _WHOLE_DATE.fullmatch(checked_text(cell))):
        day, month = map(int, found.group("d", "m") if found["y"] else found.group(4, 5))
        if "/" in found[0] and day <= 12 < month:
            day, month = month, day
        days = (date(1905, month, 1) - _DAY_ZERO).days + day - 1 if 0 < month <= 12 else 0
        if days in _YEARS_AS_DAYS and days <= date.today().year:
            reason = Message(
                "taken for the year {year} in a cell that is formatted as a date", year=days
            )
            raise DoubtfulCellError(reason, "made_a_date", days)
    return year
