"""What the lines above the headings tell: a unit, a period, an address, a meter and its service."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date

from audit.reading.cells.dates import month_numbers, parse_day
from audit.reading.cells.services import FOREIGN, HEATING, HOT_WATER, Service, names_heat
from audit.reading.cells.text import fold, tidy
from audit.reading.cells.units import trailing_unit
from audit.reading.cells.words import BadCellError

_LONGEST_TITLE = 5000
_ADDRESS = re.compile(
    r"(?<![\w.])(?:адрес[ау]?|address)"
    r"(?: (?:объекта|об.єкта|дома|установки|потребителя|абонента|споживача|узла учета))?[: ]+(.+)",
    re.IGNORECASE,
)
# An address ends where the next label of the form begins.
_NEXT_LABEL = re.compile(
    r"\b(?:тип|телефон|тел|прибор|номер|договор|модель|теплосч\w+|за|for|meter|phone)\b|\S+:|;",
    re.IGNORECASE,
)
_NOT_A_STREET = re.compile(r"\b(?:сетев|юридическ|прибора|modbus|network|e-?mail)", re.IGNORECASE)
_SERIAL = re.compile(
    r"(?:(?:номер|no|n) (?:тепло)?(?:счетчика|вычислителя|прибора|лічильника)"
    r"|\b(?:сер|серийный|зав|заводской|заводський) (?:номер|no|n)|serial(?: no| number)?|\bs n"
    r"|(?:прибор|счетчик|вычислитель|лічильник|meter)(?: \w+){0,4}? no) ?(\d{3,})"
)
# One calculator may serve several systems, and one building may have several inlets.
_CIRCUIT = re.compile(
    r"\b(?:ввод|ввід|тв|тс|система|контур|зона|одпу|узел|итп|ітп|счетчик|прибор|лічильник|meter"
    r"|circuit|inlet) ?(?:no ?)?(\d+)\b"
)
_DAY = r"(\d{1,4}[./-]\d\d?[./-]\d{2,4})(?:[ T]+\d\d?:\d\d(?::\d\d)?)?(?: ?[гр]\.?)?"
_RANGE = re.compile(rf"{_DAY}\s*(?:по|до|to|[-–—])[:\s]*{_DAY}", re.IGNORECASE)
# Such lines describe the contract or the plant, and not what was counted.
_NOT_OF_THE_TABLE = re.compile(
    r"нагрузк|навантаж|договор|договір|схема|закрыт|открыт|закрит|відкрит|график|графік|температур|адрес|address"
    r"|гкал ч|\b(ооо|муп|тов)\b"
)
_BESIDE_HEAT = re.compile(r"\b(и|і|та|с|з|включая|учетом|and|with|including|incl|без|without) ")


def unit_in(title: str) -> float | None:
    """The unit of heat that ends a phrase, as in "Потребление тепла, Гкал", if there is one."""
    phrases = re.split(r"[,;()\n]| за | for ", title)
    factors = {trailing_unit(phrase, "energy") for phrase in phrases if "/" not in phrase} - {None}
    return factors.pop() if len(factors) == 1 else None


def year_in(title: str) -> int | None:
    """The year of "за 2023 год", but not that of a season such as 2022/23, or of a date."""
    if re.search(r"(?:19|20)\d\d ?[-–/.] ?\d|\d[./](?:19|20)\d\d", title):
        return None
    years = set(re.findall(r"\b(?:19|20)\d\d(?!\d)", title))
    return int(years.pop()) if len(years) == 1 else None


def season_in(title: str) -> int | None:
    """The first year of the one season that the title names.

    >>> season_in("Сезон 2023/24"), season_in("2023–2024 гг."), season_in("2020-2024")
    (2023, 2023, None)
    """
    pairs = re.findall(r"\b(20\d\d) ?[/–—-] ?(?:20)?(\d\d)\b(?![./-]\d)", title)
    years = {int(first) for first, second in pairs if int(second) == int(first[2:]) + 1}
    return years.pop() if len(years) == 1 else None


def period_in(title: str) -> tuple[date, date] | None:
    """The first and the last day of the one range of dates, or one month, that the title names.

    >>> [str(day) for day in period_in("Протокол за февраль 2024 г.")]
    ['2024-02-01', '2024-02-29']
    """
    text, periods = tidy(title[:_LONGEST_TITLE].replace("_", " ")), set()
    for texts in _RANGE.findall(text):
        with suppress(BadCellError):
            first, last = (parse_day(day, day_first="/" not in day or None) for day in texts)
            periods |= {(first, last)} if first and last and first <= last else set()
    for name, year in () if periods else re.findall(r"\b(?:за|for) (\w+) (20\d\d)", fold(text)):
        if month := month_numbers().get(name):
            first = date(int(year), month, 1)
            periods.add((first, first.replace(day=monthrange(first.year, month)[1])))
    return periods.pop() if len(periods) == 1 else None


def address_in(title: str) -> str | None:
    """The building's address, up to the end of its house number.

    >>> address_in("Ведомость Адрес: г. Уфа, ул. 8 Марта, д. 5а Прибор: ВКТ-7 № 12")
    'г. Уфа, ул. 8 Марта, д. 5а'
    """
    for line in title[:_LONGEST_TITLE].replace("_", " ").splitlines():
        found = _ADDRESS.search(line := tidy(line))
        if found and not _NOT_A_STREET.search(line[: found.start(1) + 8]):
            address = _NEXT_LABEL.split(found[1])[0].strip(" ,.")[:120]
            if re.search(r"[^\W\d]{3}", address) and re.search(r"\d", address):
                return address
    return None


def serial_in(title: str) -> str | None:
    """The serial number of the meter.

    >>> serial_in("Прибор: ВКТ-7 № 1234"), serial_in("Прибор: - Сер.номер: 28806")
    ('1234', '28806')
    """
    lines = title[:_LONGEST_TITLE].splitlines()
    return next((found[1] for line in lines if (found := _SERIAL.search(fold(line)))), None)


def circuit_in(text: str) -> str | None:
    """The number of an inlet or a system, as in "Ввод 2"."""
    found = _CIRCUIT.search(fold(text[:_LONGEST_TITLE]))
    return found[1] if found else None


def service_in(title: str) -> Service | None:
    """The one service that a title, a caption or a sheet's name tells of.

    >>> service_in("Ведомость по системе ГВС"), service_in("Тепло и ГВС"), service_in("Газ")
    ('hot_water', None, 'other')
    """
    every_line = [fold(line) for line in title[:_LONGEST_TITLE].splitlines()]
    lines = [line for line in every_line if not _NOT_OF_THE_TABLE.search(line)]
    of_hot_water = [line for line in lines if HOT_WATER.search(line)]
    has_heating = any(map(HEATING.search, lines))
    if of_hot_water:
        is_alone = not has_heating and not any(map(_is_beside_heat, of_hot_water))
        return "hot_water" if is_alone else None
    if any(map(FOREIGN.search, lines)):
        return None if any(names_heat(line) or "гкал" in line for line in every_line) else "other"
    return "heating" if has_heating else None


def _is_beside_heat(line: str) -> bool:
    """Whether hot water is named as an addition, as in "тепло и ГВС"."""
    found = HOT_WATER.search(line)
    assert found
    neighbours = [*line[: found.start()].split()[-1:], *line[found.start() :].split()[1:2]]
    return any(_BESIDE_HEAT.fullmatch(f"{word} ") or word == "тепло" for word in neighbours)
