"""Parts that many messages share: a list of alternatives, and "did you mean"."""

import difflib
from collections.abc import Collection, Sequence

from reports.messages import Message


def alternatives(names: Sequence[str]) -> str:
    """Join one or more names with "or".

    >>> alternatives(["walls", "roof", "floor"])
    'walls or roof or floor'
    """
    first, *others = names
    return (
        Message("{first} or {second}", first=first, second=alternatives(others))
        if others
        else first
    )


def did_you_mean(names: Sequence[str]) -> str:
    """Ask whether one of the names was meant. Returns empty text if there is no name."""
    return Message("did you mean {name}?", name=alternatives(names)) if names else ""


def closest_or_all(name: str, known: Collection[str]) -> str:
    """Suggest the known name that is closest to a misspelt one, or else list them all.

    >>> closest_or_all("wals", ["walls", "roof"]), closest_or_all("lift", ["walls", "roof"])
    ('did you mean walls?', 'expected walls, roof')
    """
    suggestion = did_you_mean(difflib.get_close_matches(name, known, n=1))
    return suggestion or Message("expected {names}", names=", ".join(known))
