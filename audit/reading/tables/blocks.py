"""A long text file, many rows at a time, through the C reader of pandas.

Only plain rows are read so: those with the usual number of cells, and bare numbers where numbers
belong. Each other row is left to the reader of single rows, which knows what to say of it.
"""

import csv
import io
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from audit.reading.cells.words import BadCellError
from audit.reading.formats.grid import Cell
from audit.reading.tables.parsers import Parser
from physics.arrays import Array, Index, Mask

_PROBES = (1.234, 999.999, 12.5, -3.5, 7.0)


@dataclass(frozen=True)
class PlainNumbers:
    """How a column's parser reads a bare number."""

    factor: float
    zero_is_missing: bool


def scale_of(parse: Parser, mark: str) -> PlainNumbers | None:
    """None unless the parser takes the mark for a decimal one, and only multiplies."""

    def read(number: float) -> float | None:
        found = parse(f"{number:g}".replace(".", mark))
        # Heat comes with the factor of any unit that its own cell names.
        return found[0] if isinstance(found, tuple) else found

    try:
        factors = [(read(number) or 0) / number for number in _PROBES]
        zero = read(0)
    except BadCellError:
        return None
    is_linear = factors[0] > 0 and np.allclose(factors, factors[0], rtol=1e-9) and not zero
    return PlainNumbers(round(factors[-1], 12), zero is None) if is_linear else None


@dataclass(frozen=True)
class Block:
    # The first line's row in the file, counted from 1.
    first_row: int
    lines: list[str]
    separator: str
    plain: Mask
    # By column of the file. A blank number is NaN, and equal texts have equal codes.
    numbers: dict[int, Array]
    codes: dict[int, Index]

    def cells(self, at: int) -> list[Cell]:
        (cells,) = _split([self.lines[at]], self.separator)
        return list(cells)

    def groups(self, columns: Collection[int], among: Mask) -> tuple[Index, Index]:
        """Rows with the same texts in these columns: the first of each group, and each row's group.

        Rows that are not among those chosen get group −1.
        """
        chosen = np.flatnonzero(among)
        groups = np.zeros(len(chosen), dtype=np.intp)
        for column in columns:
            codes = self.codes[column][chosen] + 1
            groups = pd.factorize(groups * (codes.max(initial=0) + 1) + codes)[0]
        # Groups are numbered in the order in which they first occur.
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))
        of_row = np.full(len(among), -1)
        of_row[chosen] = groups
        return chosen[firsts], of_row


@dataclass(frozen=True)
class BlockFormat:
    separator: str
    width: int
    decimal_mark: str
    scales: Mapping[int, PlainNumbers]
    text_columns: Collection[int]
    # Finds lines that are not plain, for a reason that the columns above cannot show.
    is_odd_line: Callable[[str], object] | None = None

    def block_of(self, text: str, first_row: int) -> Block | None:
        """None if quotation marks leave it unclear where the rows end."""
        lines = text.removesuffix("\n").split("\n")
        if (widths := self._widths(text, lines)) is None:
            return None
        plain = widths == self.width
        if self.is_odd_line:
            plain &= ~np.fromiter(map(bool, map(self.is_odd_line, lines)), bool, len(lines))
        if not plain.all():
            blank = self.separator * (self.width - 1)
            text = "\n".join(line if ok else blank for line, ok in zip(lines, plain, strict=True))
        frame = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            sep=self.separator,
            names=range(self.width),
            usecols=[*self.scales, *self.text_columns],
            dtype=dict.fromkeys(self.text_columns, "category"),
            decimal=self.decimal_mark,
            keep_default_na=False,
            na_values=[""],
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
        if len(frame) != len(lines):
            return None
        numbers = {}
        for column, scale in self.scales.items():
            figures = self._numbers(frame[column])
            plain &= np.isfinite(figures) | frame[column].isna().to_numpy()
            missing = (figures == 0) & scale.zero_is_missing
            numbers[column] = np.where(missing, np.nan, figures * scale.factor)
        codes = {at: np.asarray(frame[at].cat.codes, dtype=np.intp) for at in self.text_columns}
        return Block(first_row, lines, self.separator, plain, numbers, codes)

    def _widths(self, text: str, lines: list[str]) -> Index | None:
        if '"' not in text:
            content = np.frombuffer(text.encode(errors="replace"), np.uint8)
            ends = np.append(np.flatnonzero(content == ord("\n")), len(content))[: len(lines)]
            separators = np.flatnonzero(content == ord(self.separator))
            return np.diff(np.searchsorted(separators, ends), prepend=0) + 1
        try:
            widths = np.array(list(map(len, _split(lines, self.separator))))
        except csv.Error:
            return None
        return widths if len(widths) == len(lines) else None

    def _numbers(self, column: pd.Series) -> Array:
        """NaN for a cell that is no bare number."""
        if column.dtype.kind not in "if":
            texts = column.astype(str)
            if self.decimal_mark == ",":
                texts = texts.str.replace(".", "?").str.replace(",", ".")
            column = pd.to_numeric(texts, errors="coerce")
        return column.to_numpy(dtype=float)


def _split(lines: list[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
