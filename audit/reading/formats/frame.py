"""A DataFrame as a grid, numbered as if it had been saved with one row of headings."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd

from audit.errors import InputError
from audit.reading.formats.grid import Cell, Grid, duration_text
from reports.messages import Message


def frame_grid(frame: pd.DataFrame) -> Grid:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            Message("expected a path or a DataFrame, not {kind}", kind=type(frame).__name__)
        )
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    table = frame.reset_index(level=levels) if levels else frame

    def rows() -> Iterator[list[Cell]]:
        yield [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in table]
        for values in table.itertuples(index=False, name=None):
            yield [_cell(value) for value in values]

    return Grid("DataFrame", rows, len(table) + 1)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating | Decimal):
        return float(value) if value == value else ""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, timedelta):
        return duration_text(value)
    # Integers too: a float would round a long ID.
    return str(value)
