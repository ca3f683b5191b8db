"""The heat that a stock is known to take in a normal year, as the user types it."""

import re
from dataclasses import dataclass

from audit.amounts import KWH_PER_TYPED_UNIT, AmountError, ambiguous_amount, number_in
from audit.errors import OptionError
from reports.messages import Message, joined

_AMOUNT = re.compile(r"(?P<number>[^a-zа-яіґ]*(e[+-]?\d+)?)\s*(?P<unit>.*)", re.DOTALL)
_PER_AREA = re.compile(r"/\s*(m2|m²|м2|м²)$")
_COMMA_OR_THOUSANDS = re.compile(r"([1-9]\d{0,2}),(\d{3})")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_IN_CYRILLIC = {"квтч": "kwh", "мвтч": "mwh", "гвтч": "gwh", "гкал": "gcal", "гдж": "gj"}


@dataclass(frozen=True)
class KnownHeat:
    """The yearly heat of a whole stock, or of a square metre of it."""

    text: str
    kwh: float
    is_per_m2: bool

    def total_kwh(self, area_m2: float) -> float:
        """Return the yearly heat of a stock with this heated area."""
        return self.kwh * area_m2 if self.is_per_m2 else self.kwh


def known_heat_in(text: object) -> KnownHeat:
    """Read the text of --known-heat. Raises OptionError, also for a figure without a unit.

    >>> known_heat_in("0.1 Гкал/м²").total_kwh(1000), known_heat_in("52GWh").total_kwh(1000)
    (116300.00000000001, 52000000.0)
    """
    typed = str(text).strip()
    found = _AMOUNT.fullmatch(typed.lower())
    assert found  # The pattern fits any text.
    is_per_m2 = _PER_AREA.search(found["unit"]) is not None
    unit = _PER_AREA.sub("", found["unit"])
    # Ukrainian writes кВт·год for kWh.
    unit = re.sub(r"[\s·*.-]", "", unit).replace("год", "ч")
    kwh = KWH_PER_TYPED_UNIT.get(_IN_CYRILLIC.get(unit, unit))
    if kwh is None or not found["number"].strip():
        raise OptionError(
            Message(
                "--known-heat {text!r} is no amount of heat with its unit; give a total such as "
                "52GWh or 45000Gcal, or a mean such as 105kWh/m2",
                text=typed,
            )
        )
    if thousands := _COMMA_OR_THOUSANDS.fullmatch(found["number"].strip()):
        reason = ambiguous_amount(typed, *thousands.groups())
        raise OptionError(joined(["--known-heat", reason], " "))
    try:
        amount = number_in(_DECIMAL_COMMA.sub(".", found["number"], count=1))
    except AmountError as error:
        raise OptionError(joined(["--known-heat", error], ": ")) from error
    if not amount:
        raise OptionError(Message("--known-heat must be above 0"))
    return KnownHeat(typed, amount * kwh, is_per_m2)
