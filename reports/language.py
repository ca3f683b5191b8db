"""The reader's language: translated messages, and figures written as that reader writes them.

Messages take their figures by name, as in `str.format`. A figure is joined to its unit by a
no-break space.
"""

import datetime
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from gettext import c2py
from math import floor, log10

from babel.dates import format_date
from babel.lists import format_list
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from reports.locale import LOCALE_FOLDER, language_codes
from rules.settings import KWH_PER_UNIT

NO_BREAK = "\u00a0"
NO_FIGURE = "—"

# Only signs that the packaged font has. Any other currency is written as the user typed it.
CURRENCY_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "RUB": "₽", "UAH": "₴", "KZT": "₸"}
# These signs stand before the figure in some languages. The others always follow it.
_MAY_LEAD = ("EUR", "USD", "GBP")
_MOST_DECIMALS = 4
_FORMATS = [f",.{decimals}f" for decimals in range(_MOST_DECIMALS + 1)]


def translatable(message: str) -> str:
    """Mark a message in a table for the catalogues. It is translated where it is used."""
    return message


UNITS = {
    "kWh": translatable("kWh"),
    "MWh": translatable("MWh"),
    "GWh": translatable("GWh"),
    "Gcal": translatable("Gcal"),
    "GJ": translatable("GJ"),
    "kWh/m2": translatable("kWh/m²"),
    "Gcal/m2": translatable("Gcal/m²"),
    "W": translatable("W"),
    "kW": translatable("kW"),
    "W/K": translatable("W/K"),
    "W/m2": translatable("W/m²"),
    "W/m2K": translatable("W/(m²·K)"),
    "W/mK": translatable("W/(m·K)"),
    "m²·K/W": translatable("m²·K/W"),
    "K": translatable("K"),
    "K·day": translatable("K·day"),
    "mm": translatable("mm"),
    "m": translatable("m"),
    "m2": translatable("m²"),
    "l": translatable("L"),
    "m3": translatable("m³"),
    "W/m3K": translatable("W/(m³·K)"),
    "Wh/m2K": translatable("Wh/(m²·K)"),
    "m3/h": translatable("m³/h"),
    "m3/h/m2": translatable("m³/(h·m²)"),
    "kg/h": translatable("kg/h"),
    "kg/m3": translatable("kg/m³"),
    "J/kgK": translatable("J/(kg·K)"),
    "mm2/s": translatable("mm²/s"),
    "1/h": translatable("1/h"),
    "h": translatable("h"),
    "day": translatable("days"),
    "t": translatable("t"),
    "radiator": translatable("radiators"),
    "riser": translatable("risers"),
    "flat": translatable("flats"),
}


def read_catalogues(code: str) -> list[Catalog]:
    """Read all the .po files of a language. English has none."""
    catalogues = []
    for path in sorted((LOCALE_FOLDER / code).glob("*.po")):
        with path.open("rb") as file:
            catalogues.append(read_po(file, locale=code, domain=path.stem, abort_invalid=True))
    return catalogues


@cache
def language(code: str) -> "Language":
    """Return the language with this code. Its catalogues are read once in a process."""
    if code not in language_codes():
        raise ValueError(f"no translation into {code!r}; there are {', '.join(language_codes())}")
    return Language(code, read_catalogues(code))


class Language:
    """The messages and number formats of one language. A figure of None is written as a dash."""

    def __init__(self, code: str, catalogues: Iterable[Catalog] = ()) -> None:
        self.code = code
        self._plural_form = c2py(Catalog(locale=code).plural_expr)
        self._decimal, self._group = get_decimal_symbol(code), get_group_symbol(code)
        # A message with a context is kept under "context\x04message", as gettext keeps it.
        self._messages: dict[str, str] = {}
        self._plurals: dict[str, Sequence[str]] = {}
        for catalogue in catalogues:
            self._add_messages(catalogue)
        self._units = {unit: self.gettext(message) for unit, message in UNITS.items()}
        self._percent = self.gettext("{number}%")
        self._money = self.gettext("{sign}{amount}")

    def _add_messages(self, catalogue: Catalog) -> None:
        for message in catalogue:
            if message.fuzzy or not message.id or not message.string:
                continue
            if isinstance(message.id, str):
                key = f"{message.context}\x04{message.id}" if message.context else message.id
                self._messages.setdefault(key, str(message.string))
            elif all(message.string):
                self._plurals.setdefault(message.id[0], message.string)

    def gettext(self, message: str) -> str:
        """Translate a message. One without a translation comes back in English."""
        return self._messages.get(message, message)

    def pgettext(self, context: str, message: str) -> str:
        """Translate a message whose translation depends on its context."""
        return self._messages.get(f"{context}\x04{message}", message)

    def ngettext(self, singular: str, plural: str, count: int) -> str:
        """Translate a message in the plural form that goes with `count`."""
        if forms := self._plurals.get(singular):
            return forms[self._plural_form(int(count))]
        return singular if count == 1 else plural

    def fixed(self, value: float | None, decimals: int = 0) -> str:
        """Write a number with a fixed count of decimals, a true minus, and no negative zero.

        >>> language("en").fixed(-1234.56, 1), language("en").fixed(-0.04, 1)
        ('−1,234.6', '0.0')
        """
        if value is None:
            return NO_FIGURE
        text = format(value, _FORMATS[decimals])
        if text[0] == "-":
            rounds_to_zero = not text.strip("-0.")
            text = text[1:] if rounds_to_zero else "−" + text[1:]
        return self.with_local_marks(text)

    def with_local_marks(self, number: str) -> str:
        """Give a number that Python formatted this language's decimal and thousands marks."""
        if self._decimal == ".":
            return number.replace(",", self._group)
        return number.replace(",", "_").replace(".", self._decimal).replace("_", self._group)

    def number(self, value: float | None, digits: int = 3) -> str:
        """Write a number to so many significant digits, without trailing zeros after the point.

        >>> [language("en").number(value) for value in (856_432, 12.345, 0.5, 0)]
        ['856,000', '12.3', '0.5', '0']
        """
        if value is None or not abs(value) < float("inf"):
            return NO_FIGURE
        decimals = digits - 1 - floor(log10(abs(value))) if value else 0
        if decimals <= 0:
            return self.fixed(round(float(value), decimals) if decimals else value)
        text = self.fixed(value, decimals if decimals < _MOST_DECIMALS else _MOST_DECIMALS)
        return text.rstrip("0").rstrip(self._decimal)

    def unit(self, unit: str) -> str:
        """Translate a key of UNITS. A sign that all languages share comes back as it is."""
        return self._units.get(unit, unit)

    def quantity(self, value: float | None, unit: str, digits: int = 3) -> str:
        """Write a number with its unit."""
        if value is None or not unit:
            return self.number(value, digits)
        return f"{self.number(value, digits)}{NO_BREAK}{self._units.get(unit, unit)}"

    def percent(self, percent: float | None, decimals: int = 0) -> str:
        """Write a figure that is in percent already."""
        if percent is None:
            return NO_FIGURE
        return self._percent.format(number=self.fixed(percent, decimals))

    def temperature(self, t_c: float | None, decimals: int = 0) -> str:
        """Write a temperature in °C."""
        return NO_FIGURE if t_c is None else f"{self.fixed(t_c, decimals)}{NO_BREAK}°C"

    def currency_sign(self, currency: str) -> str:
        """Return a currency's sign, or its name as typed if we have no sign for it."""
        return CURRENCY_SIGNS.get(currency, currency)

    def money(self, amount: float | None, currency: str, digits: int = 3) -> str:
        """Write an amount to so many significant digits, with its currency.

        >>> language("en").money(-12_345, "EUR"), language("en").money(4.5, "EUR")
        ('−€12,300', '€4.50')
        """
        if amount is None:
            return NO_FIGURE
        figure = self.number(amount, digits)
        if figure[-2:-1] == self._decimal:  # Money never has just one decimal.
            figure += "0"
        return self._with_currency(figure, currency)

    def fixed_money(self, amount: float, currency: str, decimals: int) -> str:
        """Write an amount with a fixed count of decimals, with its currency."""
        return self._with_currency(self.fixed(amount, decimals), currency)

    def short_money(self, amount: float | None, currency: str) -> str:
        """Write an amount, in millions or billions where it would be long."""
        if amount is None or abs(amount) < 999_500:
            return self.money(amount, currency)
        if abs(amount) < 999_500_000:
            figure = self.gettext("{number} million").format(number=self.number(amount / 1e6))
        else:
            figure = self.gettext("{number} billion").format(number=self.number(amount / 1e9))
        return self._with_currency(figure.replace(" ", NO_BREAK), currency)

    def _with_currency(self, figure: str, currency: str) -> str:
        if currency not in _MAY_LEAD:
            return f"{figure}{NO_BREAK}{self.currency_sign(currency)}"
        text = self._money.format(sign=CURRENCY_SIGNS[currency], amount=figure.lstrip("−"))
        return "−" + text if figure[0] == "−" else text

    def gcal(self, energy_kwh: float, digits: int = 3) -> str:
        """Write an energy in Gcal."""
        return self.in_unit(energy_kwh, "Gcal", digits)

    def in_unit(self, energy_kwh: float, unit: str, digits: int = 3) -> str:
        """Write an energy in `unit`, which is a key of KWH_PER_UNIT."""
        return self.quantity(energy_kwh / KWH_PER_UNIT[unit], unit, digits)

    def kwh(self, energy_kwh: float, digits: int = 3, beside_kwh: float = 0.0) -> str:
        """Write an energy in kWh or GWh. It gets the unit of `beside_kwh`, if that is larger."""
        unit, kwh = self.kwh_unit(max(abs(energy_kwh), beside_kwh))
        return self.quantity(energy_kwh / kwh, unit, digits)

    @staticmethod
    def kwh_unit(energy_kwh: float) -> tuple[str, float]:
        """Return a unit and its size in kWh: GWh for more than a building uses, or else kWh."""
        return ("GWh", 1e6) if energy_kwh >= 1e7 else ("kWh", 1)

    def energy(self, energy_kwh: float, digits: int = 3) -> str:
        """Write an energy in kWh or GWh, with Gcal beside it."""
        return f"{self.kwh(energy_kwh, digits)} ({self.gcal(energy_kwh, digits)})"

    def years(self, years: float | None) -> str:
        """Write a time in years: to a tenth below ten years, and whole above."""
        if years is None:
            return NO_FIGURE
        rounded = round(years, 1) if years < 10 else round(years)
        if rounded == int(rounded):
            message = self.ngettext("{count} year", "{count} years", int(rounded))
        else:
            message = self.pgettext("after a fraction", "{count} years")
        return message.format(count=self.number(rounded, 6)).replace(" ", NO_BREAK)

    def date(self, day: datetime.date) -> str:
        """Write a date in full, with the month's name."""
        return format_date(day, "d MMMM y" if self.code == "en" else "long", self.code)

    def month(self, day: datetime.date) -> str:
        """Write a month's short name and its year."""
        return format_date(day, "LLL y", self.code)

    def month_name(self, month: int) -> str:
        """Write the short name of a month, where January is 1."""
        return format_date(datetime.date(2001, month, 1), "LLL", self.code)

    def listing(self, items: Iterable[str]) -> str:
        """Join items with commas and a last "and".

        >>> language("en").listing(["walls", "roof", "floor"])
        'walls, roof and floor'
        """
        return format_list(list(items), locale="en_GB" if self.code == "en" else self.code)

    def floors(self, floors: Iterable[int]) -> str:
        """Write floor numbers, with neighbouring floors as ranges.

        >>> language("en").floors([2, 3, 4, 5, 9])
        '2–5, 9'
        """
        return _floor_ranges(tuple(floors))


@lru_cache(maxsize=1024)
def _floor_ranges(floors: tuple[int, ...]) -> str:
    runs: list[list[int]] = []
    for number in sorted(set(floors)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(f"{low}–{high}" if high > low else str(low) for low, high in runs)
