"""Sums of money and saving targets, as typed. What can be read in two ways is refused."""

import re
from itertools import pairwise

from reports.messages import Message
from rules.plan.terms import Target
from rules.settings import KWH_PER_UNIT

_LARGEST = 1e15
_NUMBER = re.compile(r"(\d+(_\d+)*|\d{1,3}(\s\d{3})+)(\.\d+)?(e[+-]?\d{1,3})?", re.I | re.ASCII)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_FEW_DIGITS = re.compile(r"\d{1,3}(\.\d+)?")
KWH_PER_TYPED_UNIT = {unit.lower(): kwh for unit, kwh in (KWH_PER_UNIT | {"GWh": 1e6}).items()}
_TARGET = re.compile(r"(?P<number>.*?)\s*(?P<unit>%|[^\W\d_]*)", re.DOTALL)


class AmountError(ValueError):
    """An amount cannot be read. The message says how to write it instead."""


def budgets_in(text: str) -> list[float]:
    """Return the amounts of a list that is parted by commas.

    >>> budgets_in("2e6, 2_500_000,0,1 000 000")
    [2000000.0, 2500000.0, 0.0, 1000000.0]
    """
    parts = [part.strip() for part in text.split(",")]
    # Of several commas, one beside a lone 0 can be neither a decimal nor a thousands sign.
    pairs = [pair for pair in pairwise(parts) if len(parts) == 2 or "0" not in pair]
    if any(_may_be_one_number(*pair) for pair in pairs):
        raise AmountError(
            Message(
                "{text!r} may be one amount or a list; write an amount without commas (1500000 or "
                "1.5e6), and repeat --budget for each year",
                text=text,
            )
        )
    return [number_in(part) for part in parts]


def target_in(text: str) -> tuple[Target, str | None]:
    """Return the target, and the objective that its unit implies, if it implies one.

    >>> target_in("2 GWh")
    (Target(amount=2000000.0, is_percent=False), 'energy')
    """
    match = _TARGET.fullmatch(text.strip())
    assert match  # the pattern fits any text
    unit = match["unit"].lower()
    if unit not in ("", "%", "t", *KWH_PER_TYPED_UNIT) or not match["number"]:
        raise AmountError(
            Message("{text!r} is not a number with %, kWh, MWh, GWh, Gcal, GJ or t", text=text)
        )
    amount = number_in(match["number"])
    if amount == 0 or (unit == "%" and amount >= 100):
        raise AmountError(Message("the target must be above 0, and below 100%"))
    if unit in KWH_PER_TYPED_UNIT:
        return Target(amount * KWH_PER_TYPED_UNIT[unit]), "energy"
    return Target(amount, is_percent=unit == "%"), "co2" if unit == "t" else None


def _may_be_one_number(left: str, right: str) -> bool:
    """Tell whether the comma between two parts may be a decimal or a thousands mark."""
    whole = re.fullmatch(r"[\d\s_]+", left)
    return bool(whole and (len(left) <= 3 or _FEW_DIGITS.fullmatch(right)))


def number_in(text: str) -> float:
    """Return a number of 0 or more. Spaces or underscores may part its thousands."""
    text = " ".join(text.split())
    if _POINT_OR_THOUSANDS.fullmatch(text):
        raise AmountError(ambiguous_amount(text, *text.split(".")))
    if not _NUMBER.fullmatch(text):
        raise AmountError(
            Message(
                "{text!r} is not a number of 0 or more, such as 2000000, 2e6 or 12.5", text=text
            )
        )
    amount = float(re.sub(r"[\s_]", "", text))
    if amount > _LARGEST:
        raise AmountError(Message("{text!r} is too large", text=text))
    return amount


def ambiguous_amount(text: str, before_mark: str, after_mark: str) -> str:
    """Say how to write an amount whose point or comma stands before exactly three digits."""
    return Message(
        "{text!r} is ambiguous; write {as_thousands} or {as_decimal}",
        text=text,
        as_thousands=before_mark + after_mark,
        as_decimal=before_mark + "." + after_mark + "0",
    )
