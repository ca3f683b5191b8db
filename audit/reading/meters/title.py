"""What the lines above the headings tell: a unit, a year, an address."""

import re

from audit.reading.cells.text import tidy
from audit.reading.cells.units import trailing_unit

# The lines come joined, so an address is taken to end with its house number.
_ADDRESS = re.compile(
    r"\b(?:адрес[ау]?|address)(?: объекта| об.єкта| дома| установки)?:? "
    r"((?:\d+\w? [^:,\d]{3,40}? (?:street|st|road|rd|avenue|ave)\b)|"
    r"[^:]{0,80}?[^\W\d]{3}(?<!ица)(?<!иця),? (?:(?:д|дом|буд)\.? ?)?"
    r"\d+[^\W\d]?(?:/\d+)?(?:,? (?:к|корп|корпус|стр)\.? ?\d+)?\b)",
    re.IGNORECASE,
)


def unit_in(title: str) -> float | None:
    """As in "Потребление тепла, Гкал". A unit in mid-sentence may be part of another."""
    phrases = re.split(r"[,;()]| за | for ", title)
    factors = {trailing_unit(phrase, "energy") for phrase in phrases if "/" not in phrase} - {None}
    return factors.pop() if len(factors) == 1 else None


def year_in(title: str) -> int | None:
    """As in "за 2023 год", but not a season such as 2022/23, nor the date of printing."""
    if re.search(r"(?:19|20)\d\d ?[-–/.] ?\d|\d[./](?:19|20)\d\d", title):
        return None
    years = set(re.findall(r"\b(?:19|20)\d\d(?!\d)", title))
    return int(years.pop()) if len(years) == 1 else None


def address_in(title: str) -> str | None:
    """
    >>> address_in("Ведомость Адрес: г. Уфа, ул. 8 Марта, д. 5а Прибор: ВКТ-7 № 12")
    'г. Уфа, ул. 8 Марта, д. 5а'
    """
    found = _ADDRESS.search(tidy(title[:2000]))
    return found[1] if found else None


def season_in(title: str) -> int | None:
    """The first year of the one season that the title names.

    >>> season_in("Сезон 2023/24"), season_in("2023–2024 гг."), season_in("2020-2024")
    (2023, 2023, None)
    """
    pairs = re.findall(r"\b(20\d\d) ?[/–—-] ?(?:20)?(\d\d)\b(?![./-]\d)", title)
    years = {int(first) for first, second in pairs if int(second) == int(first[2:]) + 1}
    return years.pop() if len(years) == 1 else None
