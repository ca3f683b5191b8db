"""Tables as lines of CSV: UTF-8, commas and decimal points, whatever the language."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from reports.tables import decimals

_NEEDS_QUOTES = re.compile(r'[",\r\n]')
# A spreadsheet would run these as formulas. A plain number or a lone dash is harmless.
_FORMULA = re.compile(r"(?![+-][\d.,]*$)\s*[=+\-@]")


def header_line(columns: Iterable[str]) -> str:
    """Return the first line of a CSV file."""
    return ",".join(columns) + "\n"


def csv_lines(table: pd.DataFrame) -> list[str]:
    """Return a line for each row, to be sorted later. It is several times faster than `to_csv`."""
    return [row + "\n" for row in _rows(table)]


def csv_text(table: pd.DataFrame) -> str:
    """Return all the rows as one text, without the headings."""
    return "\n".join([*_rows(table), ""])


def _rows(table: pd.DataFrame) -> Iterator[str]:
    columns = [_cells(str(name), values) for name, values in table.items()]
    return map(",".join, zip(*columns, strict=True))


def text_cell(text: str) -> str:
    """Return a text as a cell. An apostrophe goes before one that could be run as a formula.

    >>> [text_cell(text) for text in ("=1+1", "-5", "Lipovaya, 1")]
    ["'=1+1", '-5', '"Lipovaya, 1"']
    """
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _cells(name: str, column: pd.Series) -> list[str]:
    if column.dtype.kind == "b":
        return np.where(column, "true", "false").tolist()
    if column.dtype.kind in "iu":
        return list(map(str, column.tolist()))
    # Each distinct value is written once. A missing one has the code −1, and so the last text.
    codes, distinct = pd.factorize(np.asarray(column))
    if column.dtype.kind != "f":
        texts = list(map(text_cell, distinct))
    else:
        # Adding zero turns −0.0 into 0.0. An infinite value is written as a missing one.
        numbers = np.where(np.isfinite(distinct), distinct + 0.0, 0)
        if decimals(name) == 0:
            numbers = numbers.astype(np.int64)
        texts = list(map(repr, numbers.tolist()))
        codes[np.isinf(np.asarray(column))] = -1
    return np.array([*texts, ""], dtype=object)[codes].tolist()
