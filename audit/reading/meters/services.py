"""What a meter counts, from the words that suppliers use for it."""

import re
from functools import lru_cache
from typing import Literal

from audit.reading.cells.text import fold

# "heat" says no more than that; "water" is hot water in cubic metres.
Service = Literal["heat", "heating", "hot_water", "both", "water", "other"]

_HOT_WATER = re.compile(
    # "Тепловая энергия в горячей воде" names the carrier, and not the use.
    r"гвс|гвп|(?<!\bв )г[оа]ряч|подогрев|підігрів|hot ?water|tap water|\b(dhw|hw)\b"
)
_WITHOUT = re.compile(r"\b(без|no|without|excluding) (гвс|гвп|dhw|hot water)")
_HEATING = re.compile(r"отоп|опал|(?<!water )heating|\b(цо|со|q ?(от|о|цо|со|оп))\b")
_OTHER = re.compile(
    r"хвс|хвп|холодн|водоотв|водовідв|"
    r"[эе]лектро?(эн|ен|снаб|пост|ич)|\bгаз|cold water|electricity|\bgas\b"
)
# A bill's correction is money for some other time, and no reading.
_CORRECTION = re.compile(r"перерасч|корректир|сторно|перерахун|коригув|recalculation")
_MADE_IN_BUILDING = re.compile(r"\b(итп|ітп|бойлер|теплообм|substation)")
_PIPED_IN = re.compile(r"\b(цтп|централ|central)")
_PART = re.compile(r"\b(т ч|том числе|тому числі|of which)\b")


@lru_cache(maxsize=4096)
def service_of(service: str, meter_id: str = "") -> Service:
    """
    >>> service_of("Отопление + ГВС"), service_of("", "ГВС-1"), service_of("Тепловая энергия")
    ('both', 'hot_water', 'heat')
    """
    if _CORRECTION.search(fold(service)):
        return "other"
    for words in map(fold, (service, meter_id)):
        if _WITHOUT.search(words):
            return "heating"
        if _HOT_WATER.search(words):
            return "both" if _HEATING.search(words) else "hot_water"
        if _HEATING.search(words):
            return "heating"
    return "other" if _OTHER.search(fold(service)) else "heat"


def scheme_includes_hot_water(scheme: str) -> bool | None:
    """Hot water made in the building passes its heat meter; that piped in ready does not."""
    words = fold(scheme)
    if _WITHOUT.search(words) or _PIPED_IN.search(words):
        return False
    return True if _MADE_IN_BUILDING.search(words) or _HOT_WATER.search(words) else None


def is_part_of_heat(heading: str) -> bool:
    """As "в т. ч. ГВС" is."""
    return _PART.search(fold(heading)) is not None
