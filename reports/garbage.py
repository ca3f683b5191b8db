"""Pausing Python's garbage collector during work that makes many objects and frees none."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """Collect no garbage within. The collector would search the same live objects many times."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Import within, and keep all that exists by then out of every later collection.

    This changes the whole process, so it is only for processes that heataudit owns.
    """
    with collection_paused():
        yield
        gc.freeze()
