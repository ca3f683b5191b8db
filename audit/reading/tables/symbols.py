"""Headings of heat calculators, which no list of spellings could hold.

Such a heading is read by its parts: the unit tells the quantity, and words or symbols tell the
pipe or the service. "Температура теплоносителя Прям. Tц °C" is a temperature, of the supply.
"""

import re
from dataclasses import replace

from audit.reading.cells.services import FOREIGN, HEATING, HOT_WATER
from audit.reading.cells.text import fold
from audit.reading.cells.units import unit_factors
from audit.reading.tables.columns import Meaning, catalogue

# In a word that has Cyrillic letters, `fold` has made Cyrillic of the Latin look-alikes too.
_SUPPLY = re.compile(
    r"\b[gvqмтtm]?(под|прям|пр\b|вх)|supply|\b(in|inlet|forward)\b|\b[tтmмgvqwe]1\b"
)
_RETURN = re.compile(r"\b[gvqмтtm]?(обр|звор|вых|вих)|return|\boutlet\b|\b[tтmмgvqwe]2\b")
_DIFFERENCE = re.compile(
    r"\b[dδ∆][tтmмgv]\d?\b|разн|різн|перепад|diff|delta|разбор|подпит|підживл|утечк|подмес"
)
_TEMPERATURE = re.compile(r"°|º|\b[oо0][cс]\b|град|темп|\btemp", re.IGNORECASE)
_OUTDOOR = re.compile(r"\b[tт] ?(нв|нар|возд|зовн)|наруж|зовнішн|outdoor|outside|ambient")
_WATER = re.compile(
    r"масс|маса|об[ъь]?[еє]м|теплонос|расход|витрат|mass|volume|flow|\b[gvmм](\d|под|обр|пр|звор|\b)"
)
_ENERGY = re.compile(
    r"тепл(?!онос)|потреб|спожи|[эе]нерг|heat|energy|\b[dδ]?[qwe]\w{0,6}\b|гвс|гвп|отоп|опал"
)
_RUNNING_TOTAL = re.compile(
    r"нараст|нарост|накоп|интегр|інтегр|показан|cumul|counter|reading|с начала|з початку|to date"
)
# Figures in a unit of heat that are not what the meter counted.
_NOT_METERED = re.compile(
    r"план|норм|лимит|ліміт|догов|прогноз|расчетн|розрахунк|досчет|потер|втрат|перерасч|эконом|откл"
    r"|прошл|предыд|попередн|на начал|на почат|начальн|початков"
    r"|plan|target|budget|forecast|baseline|expected|saving|loss"
    r"|previous|opening|correct|normali|adjust|скоррект|привед|начисл|нарахов|billed"
)
_METERED = re.compile(
    r"\b(одпу|факт\w*|metered|measured|actual)\b|(по|за) (прибор|прилад|счетч|лічильн|пу\b)"
)
ALL_THE_HEAT = re.compile(r"общ|загал|всего|всього|сум|итог|total")
# A heading may say that its figures are in tens or hundreds of its unit.
_MULTIPLIER = re.compile(r"[x×х*] ?(10+|0[.,]0*1)\b|\b(10+) ?[x×х*]", re.IGNORECASE)
_OF_THE_PIPES = ("t_supply_c", "t_return_c", "flow_t", "return_flow_t")
_RUNNING = re.compile(r"раб|роб|нар|напрац|норм|счет|\b(тр|внр|тсч)\b|work|run|operat")
_NOT_RUNNING = re.compile(
    r"\bне ?(раб|роб|прац|штат|исправ)|отказ|отсут|откл|прост|авар"
    r"|\b(т ?)?(ош|ост|нс|вос|м[иі]н\w|макс)"
    r"|ошиб|помил|\bt?(min|max)\b|\bnot\b|error|fault|down"
)
_BARE_WATER = dict.fromkeys(("v1", "v2"), unit_factors("water")["m3"]) | {"m2": 1.0}
_PER = frozenset({"ч", "час", "h", "год", "сут", "м2", "m2", "кв", "м3", "m3"})
_LONGEST_UNIT_WORDS = 3
# Added to the rank of a column that is read only if there is no other.
_LAST_RESORT = 200


def unit_within(text: str, dimension: str) -> float | None:
    """The factor of a unit anywhere in the text. A rate, such as Gcal/h, is another dimension.

    >>> unit_within("Объём, м3 V1", "water"), unit_within("Q, Гкал/ч", "energy")
    (0.975, None)
    """
    words, factors = fold(text).split(), unit_factors(dimension)
    for length in range(_LONGEST_UNIT_WORDS, 0, -1):
        for at in reversed(range(len(words) - length + 1)):
            if factor := factors.get("".join(words[at : at + length])):
                is_rate = dimension != "hours" and not _PER.isdisjoint(words[at + length :][:1])
                return None if is_rate else factor
    return None


def _is_not_metered_heat(heading: str) -> bool:
    """Whether a heading tells of another service, or of heat that was planned or reckoned."""
    words = fold(heading)
    return bool(FOREIGN.search(words) or _NOT_METERED.search(words))


def may_be_further_heat(heading: str) -> bool:
    """Whether a column that is not read may hold metered heat beside that which is read.

    A sum of the columns, a counter, and the heat in one pipe of the same system do not.
    """
    words = fold(heading)
    if not unit_within(heading, "energy") or _is_not_metered_heat(heading):
        return False
    return not (ALL_THE_HEAT.search(words) or _RUNNING_TOTAL.search(words) or _pipe(words))


def is_rate_of_heat(heading: str) -> bool:
    """Whether the heading gives a power, or the heat of a square metre.

    >>> [is_rate_of_heat(text) for text in ("Heat, kW", "Гкал/м2", "Heat, kWh", "Heat")]
    [True, True, False, False]
    """
    before_slash = heading.partition("/")[0]
    has_unit = unit_within(heading, "kilowatts") or unit_within(before_slash, "energy")
    return bool(has_unit) and not unit_within(heading, "energy")


def reconsidered(found: Meaning | None, heading: str) -> Meaning | None:
    """The meaning of a whole heading. `found` is that of some part of it, if any part has one.

    >>> reconsidered(None, "Температура теплоносителя Обр. Tцо °C").column.name
    't_return_c'
    """
    words, by_symbols = fold(heading), _by_symbols(heading)
    if found is None:
        return by_symbols
    match found.column.name:
        case "heat" | "reading" if FOREIGN.search(words):
            return None
        case "heat" if by_symbols and by_symbols.column.name != "heat":
            return by_symbols
        case "heat" if _NOT_METERED.search(words):
            return replace(found, rank=found.rank + _LAST_RESORT)
        case name if name in _OF_THE_PIPES and by_symbols and by_symbols.column.name != name:
            return by_symbols  # "Подача" stands under both "Масса" and "Температура".
        case "hours" if _NOT_RUNNING.search(words):
            return None
        case "start" if _TEMPERATURE.search(heading):
            return by_symbols  # "С" is both "from" and the sign of Celsius.
        case "t_outdoor_c" | "time":
            # "Температура" and "Время" also stand over the water's figures, and over hours run.
            is_vague = not _OUTDOOR.search(words) and (_pipe(words) or _DIFFERENCE.search(words))
            return by_symbols or (None if is_vague or _NOT_RUNNING.search(words) else found)
    return found


def _by_symbols(heading: str) -> Meaning | None:
    words = fold(heading)
    if factor := unit_within(heading, "energy"):
        if multiplier := _MULTIPLIER.search(heading):
            factor *= float((multiplier[1] or multiplier[2]).replace(",", "."))
        return _of_energy(words, factor)
    pipe = _pipe(words)
    is_of_one_pipe = pipe and not _DIFFERENCE.search(words) and not HOT_WATER.search(words)
    if _TEMPERATURE.search(heading):
        factor = unit_within(heading, "temperature")
        if _OUTDOOR.search(words):
            return _meaning("t_outdoor_c", factor)
        return _meaning(f"t_{pipe}_c", factor) if is_of_one_pipe else None
    # Where a group's unit is lost, V is a volume and M a mass. G may be either, or a rate.
    factor = unit_within(heading, "water") or _BARE_WATER.get(words)
    if factor and _WATER.search(words):
        name = "flow_t" if pipe == "supply" else "return_flow_t"
        return _meaning(name, factor) if is_of_one_pipe and not FOREIGN.search(words) else None
    if unit_within(heading, "hours") and _RUNNING.search(words) and not _NOT_RUNNING.search(words):
        return _meaning("hours", None)
    return None


def _of_energy(words: str, factor: float) -> Meaning | None:
    if _is_not_metered_heat(words) or not (_ENERGY.search(words) or _METERED.search(words)):
        return None
    if HOT_WATER.search(words) and not HEATING.search(words):
        return None if _RUNNING_TOTAL.search(words) else _meaning("hot_water_heat", factor)
    if _RUNNING_TOTAL.search(words):
        return _meaning("reading", factor)
    # Heating goes before all the heat, and that before the heat in one pipe.
    of_one_pipe = catalogue("meters").meaning("q1")
    assert of_one_pipe
    ahead = 0.0 if _pipe(words) else 0.6 if HEATING.search(words) else 0.3
    ahead += 0.1 if _METERED.search(words) else 0.0
    return Meaning(of_one_pipe.column, of_one_pipe.rank - ahead, factor)


def _pipe(words: str) -> str | None:
    is_supply, is_return = bool(_SUPPLY.search(words)), bool(_RETURN.search(words))
    return None if is_supply == is_return else "supply" if is_supply else "return"


def _meaning(name: str, factor: float | None) -> Meaning:
    """It ranks after every spelling that is listed."""
    column = catalogue("meters").columns[name]
    return Meaning(column, len(column.headings) + 2, factor)
