"""A numeric option that refuses NaN and infinity, which `float` would let through."""

import math
from collections.abc import Callable
from typing import Any

import click


class _Finite(click.ParamType):
    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value!r} is not a finite number.", param, ctx)
        return number


FINITE = _Finite()


def quantity(flag: str, text: str, **settings: Any) -> Callable[[Any], Any]:
    """Make a click option that takes one finite number, and shows its default."""
    return click.option(flag, type=FINITE, help=text, show_default=True, **settings)
