"""The heat node and the network's schedule, from the columns where registers put them."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from audit.reading.cells.text import data_file, fold
from audit.reading.cells.words import BadCellError, choice
from audit.reading.formats.grid import as_text
from audit.reading.limits import MAX_CELL_CHARS
from audit.reading.tables.columns import catalogue
from audit.reading.tables.header import Heading
from audit.reading.tables.records import Record
from audit.reading.tables.row_models import disorder
from reports.messages import Message, joined

# Hot water is not among them: a block may heat its own tap water, and still have an elevator.
_MAY_NAME_THE_NODE = ("heat_source", "control", "features")
_NETWORK, _RISERS, _RETURN = "t_network_design_c", "t_supply_design_c", "t_return_design_c"
_KINK, _CUTOFF = "t_network_kink_c", "t_network_cutoff_c"
# The hottest usual schedule of risers is 105/70 (assumed).
_HOTTEST_RISERS_C = 105
# Utilities call both ends of a schedule a cut. One this low is the kink (assumed).
_HIGHEST_KINK_C = 75
_DEGREES = re.compile(r"(?<=\d) ?(?:[oо]?[cс]|град\w*(?: [cс])?)\b")
_FIGURES = re.compile(r"(?:\D+ )?(\d{2,3}(?: \d{2,3}){0,2})\b(.*)")
_LIMIT = re.compile(r"(\D+)(\d{2,3})\b")
_NO_SCHEDULE = Message("not a schedule such as 150/70, 150/95/70 or 150/70 cut off at 130")


def take_network(record: Record, headings: Mapping[str, Heading]) -> None:
    """Fill in the heat node and the network's temperatures, where their own columns are blank."""
    if "heat_node" not in record.values and "heat_node" not in record.faults:
        _take_node(record, headings)
    for column in ("network_schedule", "temperature_schedule"):
        if column in record.values:
            try:
                _take_schedule(record.values, column)
            except BadCellError as fault:
                record.faults[column] = fault


def _take_node(record: Record, headings: Mapping[str, Heading]) -> None:
    """Take the node that other columns name. If they name different ones, it is estimated."""
    nodes = set()
    for name in _MAY_NAME_THE_NODE:
        if name in headings and headings[name].index < len(record.cells):
            text = as_text(record.cells[headings[name].index])
            if len(text) <= MAX_CELL_CHARS and (node := _node_named(text)):
                nodes.add(node)
    if len(nodes) == 1:
        record.values["heat_node"] = nodes.pop()


@lru_cache(maxsize=1024)
def _node_named(text: str) -> str | None:
    node = choice("heat_node").find(text)
    return None if node == "unknown" else node


def _take_schedule(values: dict[str, Any], column: str) -> None:
    """Take the figures that fit the row. Raises BadCellError to name any that do not."""
    figures = dict(_schedule_c(values[column]))
    # Under a vague heading, 95/70 may be the network's or the risers'. It is true of the risers
    # in both cases.
    is_vague = (
        column == "temperature_schedule"
        and figures.keys() <= {_NETWORK, _RETURN}
        and figures[_NETWORK] <= _HOTTEST_RISERS_C
    )
    if is_vague:
        figures[_RISERS] = figures[_NETWORK]
        if values.get("heat_node") != "direct":
            del figures[_NETWORK]
    for name, t_c in figures.items():
        low_c, high_c = catalogue("buildings").columns[name].range
        if not low_c <= t_c <= high_c:
            reason = Message(
                "implausible: expected {limits} for {column}",
                limits=catalogue("buildings").limits(name),
                column=name,
            )
            raise BadCellError(reason, "out_of_range")

    unused = []
    for name, t_c in figures.items():
        if conflict := _conflict(values, name, t_c):
            unused.append(Message("{t:g} is not used, because {reason}", t=t_c, reason=conflict))
        else:
            values[name] = t_c
    if unused:
        raise BadCellError(joined(unused, "; "), "overruled")
    if is_vague and _NETWORK not in values and "heat_node" not in values:
        reason = Message(
            "taken for the risers' schedule; if it is the network's too, give {column}",
            column=_NETWORK,
        )
        raise BadCellError(reason, "ambiguous_number")


def _conflict(values: dict[str, Any], column: str, t_c: float) -> str | None:
    """Say why a figure of a schedule does not fit the row's own columns, or return None."""
    if column not in values:
        clash = disorder({**values, column: t_c}, column)
        return clash[0] if clash else None
    if values[column] != t_c:
        return Message("{column} is given as {t:g}", column=column, t=values[column])
    return None


@lru_cache(maxsize=1024)
def _schedule_c(text: str) -> Mapping[str, float]:
    """Return the figures of a schedule, by column. A text with any other figure is refused.

    >>> list(_schedule_c("130-70 °C со срезкой на 115 °C").values())
    [130.0, 70.0, 115.0]
    """
    found = _FIGURES.fullmatch(_DEGREES.sub("", fold(text)))
    if found is None or _limit_named(found[0][: found.start(1)]):
        raise BadCellError(_NO_SCHEDULE, "unknown_value")
    t_first_c, *t_others_c = map(float, found[1].split())
    figures = {_NETWORK: t_first_c}
    # Of two further figures, the lower is the return and the higher is the risers' supply.
    figures.update(zip((_RETURN, _RISERS), sorted(t_others_c), strict=False))
    rest = found[2]
    while limit := _LIMIT.match(rest):
        name, t_c = _limit_named(limit[1]), float(limit[2])
        if name == _CUTOFF and t_c <= _HIGHEST_KINK_C:
            name = _KINK
        if name is None or name in figures:
            break
        figures[name], rest = t_c, rest[limit.end() :]
    if any(map(str.isdigit, rest)):
        raise BadCellError(_NO_SCHEDULE, "unknown_value")
    if clash := disorder(figures):
        raise BadCellError(clash[0], "contradiction")
    return figures


def _limit_named(words: str) -> str | None:
    """Return the column of the kink or of the cut-off, if the words name one."""
    limits = data_file("words.toml")["schedule_limits"]
    return next((name for name, signs in limits.items() if re.search("|".join(signs), words)), None)
