"""Matching the IDs in the risers, meters and edits with the buildings of the inventory."""

import difflib
from collections.abc import Collection, Iterable, Mapping

from audit.hints import did_you_mean
from audit.reading.problems import DOUBTFUL_READING, Problem
from reports.messages import Message, joined

# Searching for a similar ID costs a pass over all of them.
_MOST_SUGGESTIONS = 10
_MOST_CANDIDATES = 20_000


def unmatched_ids(
    file: str,
    ids: Iterable[str],
    buildings: Collection[str],
    rejected_rows: Mapping[str, int] | None = None,
) -> list[Problem]:
    """Return a problem for each ID that no building has. Its row is 0, as it may be in many."""
    problems: list[Problem] = []
    for name in dict.fromkeys(name for name in ids if name not in buildings):
        reason = Message("no accepted building has this ID")
        if rejected_rows and name in rejected_rows:
            reason = Message(
                "{name} was rejected in row {row}, so its rows go unused",
                name=name,
                row=rejected_rows[name],
            )
        elif len(problems) < _MOST_SUGGESTIONS and len(buildings) <= _MOST_CANDIDATES:
            close = difflib.get_close_matches(name, buildings, n=1, cutoff=0.7)
            reason = joined([reason, did_you_mean([f'"{other}"' for other in close])], "; ")
        problems.append(Problem(file, 0, name, "building_id", name, reason, "unknown_building"))
    return problems


def ambiguous_ids(file: str, ids: Collection[str], twins: Mapping[str, str]) -> list[Problem]:
    """Return a problem for each ID that is the address of several buildings.

    `twins` maps the ID of each later building at an address to that address. A file that names
    the later building too has told them apart.
    """
    problems = []
    for twin, address in twins.items():
        if address in ids and twin not in ids:
            reason = Message(
                'several buildings have the address "{address}". These rows are given to the '
                'first, and none to "{twin}"; give the buildings IDs of their own',
                address=address,
                twin=twin,
            )
            problems.append(
                Problem(file, 0, address, "building_id", address, reason, DOUBTFUL_READING)
            )
    return problems
