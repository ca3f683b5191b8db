"""Cells that hold a list: the layers of a construction, or a set of measures."""

import difflib
import re

from audit.errors import InputError
from audit.materials import layers_u_w_m2k
from audit.reading.cells.words import BadCellError, checked_text, is_missing
from audit.reading.formats.grid import Cell
from rules.retrofit.selection import BIT


def parse_layers(cell: Cell) -> str | None:
    if is_missing(text := checked_text(cell)):
        return None
    try:
        layers_u_w_m2k(text)
    except InputError as error:
        raise BadCellError(str(error), "unknown_value") from error
    return text


def parse_measures(cell: Cell) -> str | None:
    """
    >>> parse_measures("Walls, weather control + trv")
    'walls;weather_control;trv'
    """
    if is_missing(text := checked_text(cell)):
        return None
    names = ["_".join(part.lower().split()) for part in re.split("[;,+|]", text) if part.strip()]
    for name in names:
        if name not in BIT:
            close = difflib.get_close_matches(name, BIT, n=1)
            hint = f"did you mean {close[0]}?" if close else f"expected {', '.join(BIT)}"
            raise BadCellError(f"{name} is no measure; {hint}", "unknown_value")
    return ";".join(names)
