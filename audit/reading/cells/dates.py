"""Days, months and years as they are written in English, Russian and Ukrainian files."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import cache

from audit.reading.cells.text import data_file, fold
from audit.reading.cells.words import BadCellError, checked_text, is_missing
from audit.reading.formats.grid import Cell, as_text
from reports.messages import Message

_EXCEL_EPOCH = date(1899, 12, 30)
# 1970 to 2099. Smaller numbers are likelier to be years or mistakes.
_EXCEL_SERIALS = range(25_569, 73_051)
# An offset, a zone's letters or its name in the tz database; or an offset and then one of those.
_ZONE = r"(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|\[?[A-Z]+/[A-Z_/-]+\]?|\(?(?:[A-Z]{1,5}|МСК)\)?"
_TIME = re.compile(
    rf"[ T,]+\d{{1,2}}:\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?(?:{_ZONE})){{0,2}}$", re.IGNORECASE
)
_UTC = re.compile(r"\d ?(?:Z|UTC|GMT|(?:UTC|GMT)?\+00(?::?00)?(?: UTC)?)$", re.IGNORECASE)
# Seconds or milliseconds since 1970, from 2001 to 2033.
_UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3})?")
_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d))?)?(?:[.,]\d+)? ?([AP]M)?", re.I)
# A heat calculator writes "28.01.24 13" or "28.01.24 13ч".
_BARE_HOUR = re.compile(r"(\d+[./-]\d+[./-]\d+) (\d{1,2}) ?[чh]?")
_TOKEN = re.compile(r"\d+|[^\W\d]+")
_FILLERS = {"г", "год", "года", "р", "рік", "року", "за", "of", "st", "nd", "rd", "th"}
WEEKDAYS = frozenset("mon tue wed thu fri sat sun пн вт ср чт пт сб вс нд".split())  # noqa: SIM905
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)?")
_SLASHED = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-](\d{2,4})\b")
_YEAR = re.compile(r"(\d{1,4})(?:[.,]0+)?(?: ?(?:г|год|р|рік)\.?)?", re.I)

# Year, month and day. A heading or a cell may leave out the first or the last.
Parts = tuple[int | None, int, int | None]
_SECONDS_PER_DAY = 86_400


@cache
def month_numbers() -> dict[str, int]:
    """The number of each month by its names, and by their first three letters or more."""
    names = enumerate(data_file("words.toml")["months"], start=1)
    return {
        name[:length]: number
        for number, spellings in names
        for name in spellings.split()
        for length in range(3, len(name) + 1)
    }


def is_day_first(cells: Iterable[Cell], whole_months: bool = False) -> bool | None:
    """Whether these dates prove 01/02/2023 to be in February. None if they prove nothing."""
    found = [m for cell in cells if (m := _SLASHED.match(as_text(cell)))]
    firsts, seconds, years = ({int(match[at]) for match in found} for at in (1, 2, 3))
    day_first, month_first = max(firsts, default=0) > 12, max(seconds, default=0) > 12
    if day_first != month_first:
        return day_first
    # In a column of months, the part that never changes is the day.
    if whole_months and years and (len(firsts) == 1) != (len(seconds) == 1):
        return len(firsts) == 1
    return None


def date_parts(text: str, day_first: bool | None = None) -> Parts | None:
    """The year, the month and the day that a text names. None if it is no date.

    >>> date_parts("лют. 2023"), date_parts("01.02.2023"), date_parts("44958")
    ((2023, 2, None), (2023, 2, 1), (2023, 2, 1))
    """
    text = _TIME.sub("", text[:60])
    if text[:1].isalpha() and fold(text.partition(" ")[0]) in WEEKDAYS:
        text = text.partition(" ")[2]
    if (serial := _SERIAL.fullmatch(text)) and int(serial[1]) in _EXCEL_SERIALS:
        day = _EXCEL_EPOCH + timedelta(days=int(serial[1]))
        return day.year, day.month, day.day
    if compact := _COMPACT.fullmatch(text):
        return int(compact[1]), int(compact[2]), int(compact[3]) if compact[3] else None
    tokens = [token for token in _TOKEN.findall(fold(text)) if token not in _FILLERS]
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    if len(words) == 1 and words[0] in month_numbers():
        return _with_named_month(month_numbers()[words[0]], numbers)
    return None if words else _from_numbers(numbers, text, day_first)


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) != 2 else year + (2000 if year < 70 else 1900)


def _with_named_month(month: int, numbers: list[str]) -> Parts | None:
    match numbers:
        case []:
            return None, month, None
        case [year] if len(year) in (2, 4):
            return _full_year(year), month, None
        case [year, day] if len(year) == 4:
            return int(year), month, int(day)
        case [day, year]:
            return _full_year(year), month, int(day)
    return None


def _from_numbers(numbers: list[str], text: str, day_first: bool | None) -> Parts | None:
    match numbers:
        case [month] if len(month) <= 2:
            return None, int(month), None
        case [year, month] if len(year) == 4:
            return int(year), int(month), None
        case [month, year] if len(year) == 4:
            return int(year), int(month), None
        case [year, month, day] if len(year) == 4:
            return int(year), int(month), int(day)
        case [first, second, year] if len(year) in (2, 4):
            day_and_month = int(first), int(second)
            if "." not in text and not _day_comes_first(*day_and_month, day_first):
                day_and_month = day_and_month[::-1]
            return _full_year(year), day_and_month[1], day_and_month[0]
    return None


def _day_comes_first(first: int, second: int, proven: bool | None) -> bool:
    if proven is not None:
        return proven
    if first != second and first <= 12 and second <= 12:
        reason = Message("could be day/month or month/day; write dates as 2023-02-01 or 01.02.2023")
        raise BadCellError(reason, "ambiguous_date")
    return second <= 12


def _checked_parts(cell: Cell, day_first: bool | None) -> Parts | None:
    text = checked_text(cell)
    if is_missing(text):
        return None
    parts = date_parts(text, day_first)
    if parts is None:
        raise BadCellError(
            Message("not a date; write 2023-02-01, 01.02.2023 or 2023-02"), "not_a_date"
        )
    year, month, day = parts
    try:
        date(2000 if year is None else year, month, 1 if day is None else day)
    except (ValueError, OverflowError) as error:
        raise BadCellError(Message("there is no such date"), "not_a_date") from error
    return parts


def parse_day(cell: Cell, day_first: bool | None = None) -> date | None:
    match _checked_parts(cell, day_first):
        case None:
            return None
        case int(year), month, int(day):
            return date(year, month, day)
    raise BadCellError(Message("needs a day, a month and a year"), "not_a_date")


def parse_year(cell: Cell) -> int | None:
    """
    >>> parse_year("1965 г."), parse_year("31.12.1965"), parse_year("0")
    (1965, 1965, None)
    """
    text = checked_text(cell)
    if found := _YEAR.fullmatch(re.sub(r"^([12])[ ,.'](?=\d{3}\b)", r"\1", text)):
        return int(found[1]) or None
    if is_missing(text):
        return None
    # Not a serial: 19655 is a slip of the finger. Not "01.02.65": the century is unknown.
    parts = None if text.isdecimal() else date_parts(text, day_first=True)
    if parts is None or parts[0] is None or str(parts[0]) not in text or parts[1] > 31:
        raise BadCellError(Message("not a single year"), "not_a_number")
    return parts[0]


def parse_deadline(cell: Cell) -> int | None:
    """A year, or the last one of a period, as capital-repair programmes give them.

    >>> parse_deadline("2029–2031 гг."), parse_deadline("2029-31"), parse_deadline(2030.0)
    (2031, 2031, 2030)
    """
    period = re.fullmatch(
        r"(\d{4})\s*[-–—−]\s*(\d{4}|[2-9]\d)\s*(?:[гр]{1,2}\.?){0,2}", checked_text(cell)
    )
    if not period:
        return parse_year(cell)
    first, last = period.groups()
    return max(int(first), int(first[: -len(last)] + last))


def parse_moment(cell: Cell, day_first: bool | None = None) -> tuple[Parts, float] | None:
    """A month or a day, and the time within it as a share of a day, on the writer's clock.

    >>> parse_moment("28.01.2024 18:00"), parse_moment("45319,25"), parse_moment("02.2024")
    (((2024, 1, 28), 0.75), ((2024, 1, 28), 0.25), ((2024, 2, None), 0.0))
    """
    if isinstance(cell, float) and 1 <= cell < 13 and not cell.is_integer():
        cell = f"{cell:.4f}"  # A spreadsheet took 10.2020 for a number.
    elif isinstance(cell, float) and 1900 < cell < 2100:
        cell = f"{cell:.2f}"
    text, clock = checked_text(cell), 0.0
    if found := _UNIX_TIME.fullmatch(text):
        text = f"{datetime.fromtimestamp(int(found[1]), UTC):%Y-%m-%d %H:%M:%S}"
    if found := _TIME.search(text):
        text, clock = text[: found.start()], parse_clock(found[0].lstrip(" Tt,"))
    elif found := _BARE_HOUR.fullmatch(text):
        text, clock = found[1], parse_clock(found[2])
    elif _SERIAL.fullmatch(text):
        clock = float(text.replace(",", ".")) % 1
    parts = _checked_parts(text, day_first)
    return None if parts is None else (parts, clock)


def is_in_utc(cell: Cell) -> bool:
    """Whether a date and time says that it is in UTC.

    >>> is_in_utc("2022-09-30T21:00:00Z"), is_in_utc("2022-10-01 00:00:00+03")
    (True, False)
    """
    text = as_text(cell)[:60]
    return bool(_UNIX_TIME.fullmatch(text) or (":" in text and _UTC.search(text)))


def parse_clock(cell: Cell) -> float:
    """A time as a share of a day. 24:00 is a second short of 1, so it stays in its own day.

    >>> parse_clock("06:00"), parse_clock("6:00 PM"), parse_clock("12-13"), parse_clock(0.5)
    (0.25, 0.75, 0.5, 0.5)
    """
    if isinstance(cell, float) and 0 <= cell < 1:
        return cell
    text = checked_text(cell)
    if found := _CLOCK.match(text):
        hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
        if found[4]:
            hours = hours % 12 + 12 * (found[4].upper() == "PM")
        since_midnight_s = 3600 * hours + 60 * minutes + seconds
        is_whole = not text[found.end() :][:1].isdigit()
        if is_whole and minutes < 60 and since_midnight_s <= _SECONDS_PER_DAY:
            return min(since_midnight_s, _SECONDS_PER_DAY - 1) / _SECONDS_PER_DAY
    raise BadCellError(Message("not a time of day; write 13:00"), "not_a_date")
