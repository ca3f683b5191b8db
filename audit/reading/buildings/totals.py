"""The rows of totals in an inventory, compared with the sums of its rows' areas."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from audit.reading.cells.text import fold
from audit.reading.problems import TOTAL_ROW
from audit.reading.tables.records import Record
from audit.reading.understanding import Check
from reports.messages import Message, joined

# Rounding of the rows explains a difference of this share, or of this area (assumed).
_TOLERANCE_SHARE, _TOLERANCE_M2 = 0.001, 1.0
_AVERAGE_LABELS = ("среднее", "average")


class TotalComparison(NamedTuple):
    """A cell of a row of totals, and the sum of rows that comes closest to it."""

    row: int
    column: str
    stated_m2: float
    summed_m2: float

    @property
    def agrees(self) -> bool:
        tolerance_m2 = max(_TOLERANCE_SHARE * self.stated_m2, _TOLERANCE_M2)
        return abs(self.stated_m2 - self.summed_m2) <= tolerance_m2


@dataclass(frozen=True)
class _TotalRow:
    row: int
    stated_m2: dict[str, float]
    # The sums of all the buildings above it.
    sums_m2: dict[str, float]


class AreaTotals:
    """Sums the area columns over one pass through a file.

    A total may stand below its rows or above them, and may cover one group or several. So it is
    compared with the rows between it and any boundary: a caption, a total, or an end of the file.
    """

    def __init__(self, headings: Mapping[str, str]) -> None:
        """`headings` maps our name of each area column to the file's, the chief column first."""
        self._headings = headings
        self._sums_m2 = dict.fromkeys(headings, 0.0)
        self._sums_at_boundaries_m2 = {column: [0.0] for column in headings}
        self._total_rows: list[_TotalRow] = []
        self._named_rows = 0

    def is_unlabelled_total(self, record: Record, name: str | None) -> bool:
        """Tell whether a row has no name, and an area that is the sum of all the rows above."""
        if name is not None or self._named_rows < 2:
            return False
        column = next(iter(self._headings))
        area_m2 = record.values.get(column)
        return area_m2 is not None and math.isclose(
            area_m2, self._sums_m2[column], abs_tol=_TOLERANCE_M2
        )

    def add(self, record: Record, name: str | None) -> None:
        """Take in the next row. A building counts even if it is rejected for another cell."""
        if record.refusal is None:
            for column in self._sums_m2:
                self._sums_m2[column] += max(record.values.get(column, 0.0), 0.0)
            has_area = not self._sums_m2.keys().isdisjoint(record.values)
            if name is not None and has_area:
                self._named_rows += 1
        elif record.refusal.cause == TOTAL_ROW:
            for column, sum_m2 in self._sums_m2.items():
                self._sums_at_boundaries_m2[column].append(sum_m2)
            if record.caption is None and not _is_average(record):
                stated_m2 = {
                    column: record.values[column]
                    for column in self._headings
                    if column in record.values
                }
                self._total_rows.append(_TotalRow(record.row, stated_m2, dict(self._sums_m2)))

    def check(self) -> tuple[Check | None, TotalComparison | None]:
        """Return the check, if the file has a row of totals, and the first disagreement."""
        if not self._total_rows:
            return None, None
        subject = Message("The total row")
        comparisons = self._comparisons()
        if not comparisons:
            return Check(subject, None, Message("it gives no area that can be read")), None
        wrong = [comparison for comparison in comparisons if not comparison.agrees]
        if not wrong:
            largest = max(comparisons, key=lambda comparison: comparison.stated_m2)
            return Check(subject, True, self._described(largest)), None
        detail = self._described(wrong[0])
        if other_rows := {comparison.row for comparison in wrong} - {wrong[0].row}:
            others = Message("other rows of totals that disagree: {count:,}", count=len(other_rows))
            detail = joined([detail, others], "; ")
        return Check(subject, False, detail), wrong[0]

    def _comparisons(self) -> list[TotalComparison]:
        comparisons = []
        for column, end_m2 in self._sums_m2.items():
            boundaries_m2 = [*self._sums_at_boundaries_m2[column], end_m2]
            # By the sum of the rows above: the total that has agreed at that place.
            agreed_m2: dict[float, float] = {}
            for total in self._total_rows:
                if column not in total.stated_m2:
                    continue
                stated_m2, here_m2 = total.stated_m2[column], total.sums_m2[column]
                summed_m2 = _closest_sum_m2(stated_m2, here_m2, boundaries_m2)
                comparison = TotalComparison(total.row, column, stated_m2, summed_m2)
                if comparison.agrees:
                    agreed_m2[here_m2] = stated_m2
                elif stated_m2 < agreed_m2.get(here_m2, 0.0):
                    # A part of the total just above, such as its brick houses.
                    continue
                comparisons.append(comparison)
        return sorted(comparisons, key=lambda comparison: comparison.row)

    def _described(self, comparison: TotalComparison) -> str:
        return Message(
            'the total of "{column}" is {stated:,.1f} m², and the rows add up to {summed:,.1f} m²',
            stated=comparison.stated_m2,
            column=self._headings[comparison.column],
            summed=comparison.summed_m2,
        )


def _closest_sum_m2(stated_m2: float, here_m2: float, boundaries_m2: list[float]) -> float:
    """Of the runs of rows from here to a boundary, return the sum that is closest to the total.

    `here_m2` and the rising `boundaries_m2` are sums from the top of the file.
    """
    sums_m2 = []
    for wanted_m2 in (here_m2 - stated_m2, here_m2 + stated_m2):
        at = bisect_left(boundaries_m2, wanted_m2)
        neighbours_m2 = boundaries_m2[max(at - 1, 0) : at + 1]
        sums_m2 += [abs(sum_m2 - here_m2) for sum_m2 in neighbours_m2 if sum_m2 != here_m2]
    return min(sums_m2, key=lambda sum_m2: abs(sum_m2 - stated_m2), default=0.0)


def _is_average(record: Record) -> bool:
    return any(
        isinstance(cell, str) and fold(cell[:40]) in _AVERAGE_LABELS for cell in record.cells
    )
