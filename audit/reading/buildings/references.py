"""Whether the risers and meters files speak of buildings that the inventory has."""

import difflib
from collections.abc import Collection, Iterable, Mapping

from audit.errors import InputError
from audit.reading.buildings.building import Building
from audit.reading.cells.text import fold
from audit.reading.problems import Problem

# Searching for a similar ID costs a pass over all of them.
_MOST_SUGGESTIONS = 10
_MOST_CANDIDATES = 20_000


def unmatched_ids(
    file: str,
    ids: Iterable[str],
    buildings: Collection[str],
    rejected_rows: Mapping[str, int] | None = None,
) -> list[Problem]:
    """A problem for each ID that is no building's. Its row is 0, for it may be on many."""
    problems: list[Problem] = []
    for name in dict.fromkeys(name for name in ids if name not in buildings):
        reason = "no accepted building has this ID"
        if rejected_rows and name in rejected_rows:
            reason = f"{name} was rejected in row {rejected_rows[name]}, so its rows go unused"
        elif len(problems) < _MOST_SUGGESTIONS and len(buildings) <= _MOST_CANDIDATES:
            close = difflib.get_close_matches(name, buildings, n=1, cutoff=0.7)
            reason += f'; did you mean "{close[0]}"?' if close else ""
        problems.append(Problem(file, 0, name, "building_id", name, reason, "unknown_building"))
    return problems


def owner_of(file: str, name: str, inventory: Iterable[Building | Problem]) -> str:
    """The building of a file with no IDs: the only one, or the one that is called `name`."""
    count, owner = 0, name
    for item in inventory:
        if isinstance(item, Building) or item.is_fault:
            address = item.values.address if isinstance(item, Building) else None
            if fold(name) in (fold(item.building_id), fold(address or item.building_id)):
                return item.building_id
            count, owner = count + 1, item.building_id
    if count > 1:
        raise InputError(
            f"{file}: no column for building_id, and none of the {count:,} buildings is called "
            f'"{name}"; add the column, or name the file after its building'
        )
    return owner
