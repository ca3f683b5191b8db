"""Earlier names of attributes, which users' programs and templates may still use."""

from operator import attrgetter
from typing import Any


def former_name_of(name: str) -> Any:
    """Return a read-only property that gives the attribute `name` of the same object."""
    return property(attrgetter(name), doc=f"An earlier name of `{name}`.")
