"""Cells that hold a list: the layers of a construction, or a set of measures."""

import re

from audit.errors import InputError
from audit.hints import closest_or_all
from audit.materials import layers_u_w_m2k
from audit.reading.cells.words import BadCellError, checked_text, is_missing
from audit.reading.formats.grid import Cell
from reports.messages import Message, text_of
from rules.retrofit.selection import BIT


def parse_layers(cell: Cell) -> str | None:
    """Return the text of a list of layers, once it is known to give a plausible U-value."""
    if is_missing(text := checked_text(cell)):
        return None
    try:
        layers_u_w_m2k(text)
    except InputError as error:
        raise BadCellError(text_of(error), "unknown_value") from error
    return text


def parse_measures(cell: Cell) -> str | None:
    """Return our names of the measures in a cell, parted by semicolons.

    >>> parse_measures("Walls, weather control + trv")
    'walls;weather_control;trv'
    """
    if is_missing(text := checked_text(cell)):
        return None
    names = ["_".join(part.lower().split()) for part in re.split("[;,+|]", text) if part.strip()]
    for name in names:
        if name not in BIT:
            reason = Message(
                "{name} is no measure; {hint}", name=name, hint=closest_or_all(name, BIT)
            )
            raise BadCellError(reason, "unknown_value")
    return ";".join(names)
