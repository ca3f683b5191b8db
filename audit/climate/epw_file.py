"""The text of an EnergyPlus weather file, as a place and a year of hourly values."""

import codecs
import csv
import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median_low

import numpy as np

from audit.climate.countries import country_named
from audit.climate.sun import YEAR_DAYS
from audit.errors import InputError, os_reason
from physics.arrays import Array
from reports.messages import Message

# A year of hours takes about 1.6 MB.
MAX_BYTES = 16_000_000
YEAR_HOURS = YEAR_DAYS * 24

# Any year without 29 February: a typical year is put together from months of many.
_NEW_YEAR = datetime(2001, 1, 1)
# Field, and the range outside which a value is missing (the codes are 99.9 and 9999).
_TEMPERATURE = (6, -70.0, 70.0)
_GLOBAL, _BEAM, _DIFFUSE = ((field, 0.0, 1500.0) for field in (13, 14, 15))
_LEAST_FIELDS = 16
_LONGEST_NAME = 80
# A leap year in steps of five minutes, and a header.
_MOST_LINES = 12 * (YEAR_HOURS + 24) + 100
# LOCATION, place, province, country, source, station's number, and then the position.
_LATITUDE_FIELD = 6
_STATION_NUMBER = re.compile(r"\d{4,}")


@dataclass(frozen=True)
class WeatherYear:
    """Hourly values from 1 January, NaN where they are missing."""

    place: str
    country_code: str
    latitude_deg: float
    longitude_deg: float
    utc_offset_h: float
    # The 99.6 % heating temperature of the header, which is taken over many years.
    t_header_design_c: float | None
    t_outdoor_c: Array
    global_w_m2: Array
    beam_w_m2: Array
    diffuse_w_m2: Array
    # Where there are several, an hour's value is their mean.
    records_per_hour: int = 1


def read_weather_year(path: Path) -> WeatherYear:
    """Read an EPW file. Raises InputError, whose message does not name the file."""
    rows = _rows(_decode(_read_bytes(path)))
    if not rows:
        raise InputError(Message("the file is empty"))
    if rows[0][1][0].upper() != "LOCATION":
        raise InputError(
            Message(
                'not an EPW weather file, which begins with "LOCATION" and has commas between its '
                "fields: this one begins with {start!r}",
                start=rows[0][1][0][:20],
            )
        )
    start = next((at for at, (_, row) in enumerate(rows) if row[0].isdigit()), len(rows))
    location = rows[0][1]
    header = [row for _, row in rows[:start]]
    shift = _shift(location)
    latitude_deg, longitude_deg, utc_offset_h = _position(location, shift)
    records = _records_by_hour(rows[start:], _stated_records_per_hour(header))
    return WeatherYear(
        place=location[1][:_LONGEST_NAME] if location[1].strip("-?") else path.stem,
        country_code=_country_code(location, shift),
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        utc_offset_h=utc_offset_h,
        t_header_design_c=_header_design_c(header),
        t_outdoor_c=_series(records, *_TEMPERATURE),
        global_w_m2=_series(records, *_GLOBAL),
        beam_w_m2=_series(records, *_BEAM),
        diffuse_w_m2=_series(records, *_DIFFUSE),
        records_per_hour=median_low(map(len, records.values())),
    )


def hour_label(hour_of_year: int) -> str:
    """Name an hour of the year as the file numbers it.

    >>> hour_label(8759)
    'month 12, day 31, hour 24'
    """
    start = _NEW_YEAR + timedelta(hours=hour_of_year)
    return Message(
        "month {month}, day {day}, hour {hour}",
        month=start.month,
        day=start.day,
        hour=start.hour + 1,
    )


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(Message("cannot be read: {reason}", reason=os_reason(error))) from error
    if len(content) > MAX_BYTES:
        raise InputError(
            Message(
                "larger than the {limit} MB allowed for a weather file", limit=MAX_BYTES // 10**6
            )
        )
    if content.startswith(b"PK\x03\x04"):
        raise InputError(Message("this is a ZIP archive: unpack it and give the .epw file inside"))
    return content


def _decode(content: bytes) -> str:
    """Decode the text. The code page is guessed, which can change only the place's name."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Cyrillic words are runs of high bytes; accented Latin letters stand among plain ones.
        cyrillic = re.search(rb"[\xc0-\xff]{3}", content.partition(b"\n")[0])
        return content.decode("cp1251" if cyrillic else "latin-1", errors="replace")


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """Return the fields of each line that holds anything, with its number.

    Each line is parsed alone, since the quotes in comments are not always closed.
    """
    rows = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        if not line.strip(", \t\x1a"):
            continue
        try:
            fields = next(csv.reader([line])) if '"' in line else line.split(",")
        except csv.Error as error:
            raise InputError(
                Message("line {line} cannot be split into fields", line=number)
            ) from error
        rows.append((number, [field.strip() for field in fields]))
        if len(rows) > _MOST_LINES:
            raise InputError(
                Message("it holds more than one year, or steps shorter than five minutes")
            )
    return rows


def _shift(location: list[str]) -> int:
    """Return by how many fields commas in the names have pushed the position to the right.

    It is sought from the left, since some programs add fields of their own after the elevation.
    """
    is_number = [not math.isnan(_number(field)) for field in location]
    for at in range(_LATITUDE_FIELD, len(location)):
        if is_number[at] and not _STATION_NUMBER.fullmatch(location[at]):
            # Without an elevation after them, the numbers may be a position that lacks its start.
            has_four_numbers = is_number[at : at + 4].count(True) == 4
            return at - _LATITUDE_FIELD if has_four_numbers else 0
    return 0


def _country_code(location: list[str], shift: int) -> str:
    """Return the field that names the country, which extra commas may or may not have moved.

    Earlier fields of two letters do not count, since MD is Maryland as well as Moldova.
    """
    earlier = (field for field in location[3 : 3 + shift] if len(field) > 2)
    return next(filter(country_named, earlier), location[3 + shift]).upper()


def _position(location: list[str], shift: int) -> tuple[float, float, float]:
    numbers = [*map(_number, location[_LATITUDE_FIELD + shift :]), math.nan, math.nan, math.nan]
    latitude_deg, longitude_deg, utc_offset_h = numbers[:3]
    if not (abs(latitude_deg) <= 90 and abs(longitude_deg) <= 180 and abs(utc_offset_h) <= 14):
        raise InputError(
            Message("the LOCATION line has no valid latitude, longitude and time zone")
        )
    return latitude_deg, longitude_deg, utc_offset_h


def _header_design_c(header: list[list[str]]) -> float | None:
    for row in header:
        if row[0].upper() == "DESIGN CONDITIONS" and "Heating" in row[:-2]:
            # The coldest month comes between the word and the temperature.
            t_design_c = _number(row[row.index("Heating") + 2])
            return t_design_c if _TEMPERATURE[1] < t_design_c < _TEMPERATURE[2] else None
    return None


def _stated_records_per_hour(header: list[list[str]]) -> float:
    stated = (_number(row[2]) for row in header if row[0].upper() == "DATA PERIODS" and row[2:])
    return next((count for count in stated if count >= 1), 1)


def _records_by_hour(
    rows: list[tuple[int, list[str]]], stated_per_hour: float
) -> dict[int, list[list[str]]]:
    """Group the records by the hour of the year.

    The records of one hour must follow each other. They must differ in their minute, unless the
    header says that an hour has several.
    """
    records: dict[int, list[list[str]]] = {}
    minutes: set[str] = set()
    last_hour = None
    for number, row in rows:
        if row[0].upper() == "LOCATION":
            raise InputError(
                Message("it holds more than one year: line {line} starts another file", line=number)
            )
        if len(row) < _LEAST_FIELDS:
            is_last = number == rows[-1][0]
            cause = (
                Message("the file is cut short") if is_last else Message("a record is incomplete")
            )
            raise InputError(
                Message(
                    "{cause}: line {line} has only {count} fields",
                    cause=cause,
                    line=number,
                    count=len(row),
                )
            )
        if len(row) > len(rows[0][1]) and any(row[len(rows[0][1]) :]):
            raise InputError(
                Message("line {line} has more fields than the first record", line=number)
            )
        hour = _hour_of_year(number, row)
        if hour is None:
            continue
        if hour not in records:
            records[hour], minutes, last_hour = [], set(), hour
        elif hour != last_hour or (row[4] in minutes and len(records[hour]) >= stated_per_hour):
            raise InputError(
                Message(
                    "line {line} repeats {hour}: a record is there twice, or the file holds more "
                    "than one year",
                    line=number,
                    hour=hour_label(hour),
                )
            )
        records[hour].append(row)
        minutes.add(row[4])
    if not records:
        raise InputError(Message("the file is cut short: it has no hourly records"))
    return records


def _hour_of_year(number: int, row: list[str]) -> int | None:
    """Return a record's hour, from 0. 29 February gets None, so that all years are equally long."""
    try:
        month, day, hour = map(int, row[1:4])
        if (month, day) == (2, 29):
            return None
        start = _NEW_YEAR.replace(month=month, day=day, hour=hour - 1)
    except (ValueError, OverflowError):
        stamp = ",".join(row[1:4])[:30]
        raise InputError(
            Message(
                "line {line}: {stamp!r} is not a month, a day and an hour from 1 to 24",
                line=number,
                stamp=stamp,
            )
        ) from None
    return (start - _NEW_YEAR) // timedelta(hours=1)


def _series(records: dict[int, list[list[str]]], field: int, low: float, high: float) -> Array:
    """Return the mean of each hour's valid values, or NaN where it has none."""
    hours = np.repeat(list(records), [len(rows) for rows in records.values()])
    values = np.array([_number(row[field]) for rows in records.values() for row in rows])
    valid = (values >= low) & (values <= high)
    counts = np.bincount(hours[valid], minlength=YEAR_HOURS)
    sums = np.bincount(hours[valid], values[valid], minlength=YEAR_HOURS)
    return sums / np.where(counts > 0, counts, np.nan)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
