"""What a meter counts, and how a bill was reckoned, from the words that suppliers use."""

import re
from functools import lru_cache
from typing import Literal

from audit.reading.cells.text import fold

# "heat" says no more than that; "water" is hot water in cubic metres; "other" is no heat at all.
Service = Literal["heat", "heating", "hot_water", "both", "water", "other", "unknown"]
SKIPPED = ("other", "unknown")

HOT_WATER = re.compile(
    # "Тепловая энергия в горячей воде" and "district hot water" name the carrier, and not the use.
    r"гвс|гвп|(?<!\bв )(?<!\bу )г[оа]ряч|подогрев|підігрів|(?<!district )hot ?water|tap water"
    r"|\b(dhw|hw|gvs)\b|karst\w+ (ūdens|vanduo)|soe vesi|warmwasser|\bcwu\b"
)
HEATING = re.compile(
    r"отоп|опал|(?<!water )(?<!district )heating|\b(цо|со|q ?(от|цо|со|оп))\b"
    r"|apkure|šildym|küte|heizung|ogrzewani"
)
FOREIGN = re.compile(
    r"хвс|хвп|холод|водоотв|водовідв|канализ|каналіз|[эе]лектро?(эн|ен|снаб|пост|ич|счет|ліч)"
    r"|\b[эе] [эе]\b|\bгаз[ау]?\b|газо(снаб|пост)|cold water|chilled|cooling|potable|sewer|waste"
    r"|electric|elektr|\b(gas|grid|solar|strom|propane|diesel|oil)\b"
)
# What a home-automation system logs beside a meter's energy.
_OTHER_QUANTITY = re.compile(r"\b(temp(erature)?|power|flow|volume|pressure|cost|price)\b")
_HEAT = re.compile(
    r"тепл|\b(тэ|т э|те)\b|вентил|heat|thermal|steam|district|ventilation"
    r"|silt|šilum|sooj|wärme|ciep"
)
# Under "meter type" or "circuit", these tell the meter and not the service.
_METER_ITSELF = re.compile(
    r"ультразв|[эе]лектромагн|тахометр|вихр|механ|ultrason|magnetic|mechanical|общедом|загальнобуд"
    r"|\b(одпу|итп|ітп|цтп|вкт|спт|тэм|км|взлет|тср\w*|multical|kamstrup|sharky|main)\b"
    r"|^(контур|ввод|ввід|тв|тс|система|зона|circuit|zone) ?(no )?\d+$|^(за|от)крыт|зависим"
)
_WITHOUT = re.compile(r"\b(без|no|without|excluding) (гвс|гвп|dhw|hot water)")
# A bill's correction is money for some other time, and the network's losses are not metered.
_NO_READING = re.compile(
    r"перерасч|корректир|сторно|перерахун|коригув|recalculation|потер|втрат|loss"
)
_MADE_IN_BUILDING = re.compile(r"\b(итп|ітп|бойлер|теплообм|substation)")
_PIPED_IN = re.compile(r"\b(цтп|централ|central)")
_PART = re.compile(r"\b(т ч|том числе|тому числі|of which|субабонент|субспоживач|sub ?meter)\b")
_ESTIMATED = re.compile(
    r"норматив|\b(по|за) норм|по средн|за середн|среднемес|середньоміс|расчетн(ый|ым|о)\b"
    r"|по (расчету|нагрузке|договор|площади)|розрахунков(ий|о|им)\b|за навантаж"
    r"|без (прибор|прилад|пу)|^e$|estimat|\bnorm\b|average"
)
_METERED = re.compile(
    r"прибор|прилад|счетчик|лічильник|показан|\b(о?д?пу|факт\w*)\b|^[ac]$|actual|meter|measured|\bread"
)


@lru_cache(maxsize=4096)
def service_of(service: str, meter_id: str = "") -> Service:
    """What a row counts, from its service or else from its meter's name.

    >>> service_of("Отопление + ГВС"), service_of("", "ГВС-1"), service_of("District Hot Water")
    ('both', 'hot_water', 'heat')
    >>> service_of("Electric - Grid"), service_of("Лифты")
    ('other', 'unknown')
    """
    named = fold(service)
    if _NO_READING.search(named) or _OTHER_QUANTITY.search(named):
        return "other"
    # Another row has counted this heat already.
    if is_part_of_heat(service) or is_part_of_heat(meter_id):
        return "other"
    for words in (named, fold(meter_id)):
        # Gas or electricity "for heating" is not the heat that a building took.
        if FOREIGN.search(words):
            return "other"
        if _WITHOUT.search(words):
            return "heating"
        if HOT_WATER.search(words):
            return "both" if HEATING.search(words) else "hot_water"
        if HEATING.search(words):
            return "heating"
    return "heat" if not named or names_heat(named) or _METER_ITSELF.search(named) else "unknown"


def names_heat(text: str) -> bool:
    """Whether the text speaks of heat, of heating or of hot water."""
    return any(words.search(fold(text)) for words in (_HEAT, HEATING, HOT_WATER))


@lru_cache(maxsize=4096)
def is_estimated(method: str) -> bool | None:
    """Whether a bill was reckoned without the meter. None if the words do not tell.

    >>> is_estimated("по нормативу"), is_estimated("по прибору"), is_estimated("вручную")
    (True, False, None)
    """
    if _ESTIMATED.search(fold(method)):
        return True
    return False if _METERED.search(fold(method)) else None


def scheme_includes_hot_water(scheme: str) -> bool | None:
    """Whether the heat meter counts hot water: it does where the building heats its own."""
    words = fold(scheme)
    if _WITHOUT.search(words) or _PIPED_IN.search(words):
        return False
    return True if _MADE_IN_BUILDING.search(words) or HOT_WATER.search(words) else None


def is_part_of_heat(heading: str) -> bool:
    """Whether the words tell of a part of another figure, as "в т. ч. ГВС" does."""
    return _PART.search(fold(heading)) is not None
