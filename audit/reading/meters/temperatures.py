"""Real outdoor temperatures, by hour, day or month, as the mean of any run of days."""

import re
from collections.abc import Collection
from datetime import date

import numpy as np

from audit.errors import InputError
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError, BadColumnError
from audit.reading.formats.opening import Source
from audit.reading.meters.checks import check_season, disagreement
from audit.reading.meters.periods import month_after, month_start
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import MONTHLY_DAYS
from audit.reading.meters.stamps import Stamps
from audit.reading.options import ReadOptions
from audit.reading.problems import DISAGREEMENT
from audit.reading.tables.columns import catalogue
from audit.reading.tables.table import Table
from physics.arrays import Array, Index
from reports.messages import Message, joined

# rp5 names the station in this heading.
_LOCAL_TIME = re.compile(r"(местное время|місцевий час|local time)\b")
# Assumed: the share of a period's days that must be known, and the days that a month's mean fits.
_ENOUGH = 0.8
_LEAST_DAYS_OF_MONTH = 20


class Temperatures:
    """One station's temperatures. Raises InputError if the source gives none."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        table = Table(source, "temperatures", options, _lacks)
        remarks = Remarks(table.name, table)
        at, t_c = _samples(table, remarks)
        self.name, self.columns = table.name, tuple(table.headings)
        if not len(at):
            first = [
                Message("row {row}: {reason}", row=p.row, reason=p.reason)
                for p in remarks.problems[:1]
            ]
            raise InputError(
                joined([table.name, Message("no temperature could be read"), *first], ": ")
            )
        if (check := check_season(at, t_c)) and not check.agrees:
            remarks.warn(DISAGREEMENT, disagreement(check))
        self.problems = remarks.problems
        times = np.unique(at)
        if len(np.unique(np.column_stack([at, t_c]), axis=0)) > 1.2 * len(times):
            raise InputError(
                joined(
                    [
                        table.name,
                        Message(
                            "there are several temperatures for the same times; "
                            "give those of one station, each with its date and hour"
                        ),
                    ],
                    ": ",
                )
            )
        step_days = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
        are_firsts = all(day == month_start(int(day)) for day in times[:12])
        self.is_monthly = step_days >= MONTHLY_DAYS or are_firsts
        self._first, daily_c = (
            _by_month(at, t_c) if self.is_monthly else _by_day(at, t_c, step_days)
        )
        self._sums_c = np.append(0, np.nancumsum(daily_c))
        self._known = np.append(0, np.cumsum(~np.isnan(daily_c)))

    @property
    def extent(self) -> str:
        first, last = map(date.fromordinal, (self._first, self._first + len(self._known) - 2))
        if self.is_monthly:
            return Message("{first} to {last}, by month", first=first, last=last)
        return Message("{first} to {last}", first=first, last=last)

    def mean_c(self, first: Index, stop: Index) -> Array:
        """The mean of the days from `first` up to `stop`; NaN if too few are known."""
        low, high = (np.clip(day - self._first, 0, len(self._known) - 1) for day in (first, stop))
        known, days = self._known[high] - self._known[low], stop - first
        fits = (known >= _ENOUGH * days) & ((days >= _LEAST_DAYS_OF_MONTH) | (not self.is_monthly))
        return ((self._sums_c[high] - self._sums_c[low]) / np.where(fits, known, np.nan)).round(4)


def _lacks(names: Collection[str]) -> str | None:
    return None if "t_outdoor_c" in names else Message("no column for t_outdoor_c (in °C)")


def _samples(table: Table, remarks: Remarks) -> tuple[Array, Array]:
    columns = {n: h.index for n, h in table.headings.items() if n in ("month", "date", "time")}
    for heading in table.header.headings:
        if _LOCAL_TIME.search(fold(heading.text)):
            columns.setdefault("time", heading.index)
    if not columns:
        raise InputError(joined([table.name, Message("no column for time, date or month")], ": "))
    stamps = Stamps(table, columns, remarks)
    low_c, high_c = catalogue("temperatures").columns["t_outdoor_c"].range
    samples = []
    for record in table:
        t_c, fault = record.values.get("t_outdoor_c"), record.faults.get("t_outdoor_c")
        if t_c is not None and not low_c <= t_c <= high_c:
            fault = BadCellError(
                Message("implausible: expected {low} to {high} °C", low=low_c, high=high_c),
                "out_of_range",
            )
        if record.refusal:
            remarks.cell(record, "", "", record.refusal)
        elif fault:
            remarks.cell(record, "", "t_outdoor_c", fault)
        elif t_c is not None:
            try:
                samples.append((stamps(record)[0], t_c))
            except BadColumnError as skipped:
                remarks.cell(record, "", skipped.column, skipped.fault)
    at, temperatures_c = np.reshape(samples, (-1, 2)).T
    return at, temperatures_c


def _by_day(at: Array, t_c: Array, step_days: float) -> tuple[int, Array]:
    """The first day and each day's mean. A day needs more than half of its samples."""
    first = int(at.min())
    days = at.astype(int) - first
    counts = np.bincount(days)
    is_known = counts > 0.5 / max(step_days, 1 / 8) + 1e-6
    return first, np.bincount(days, t_c) / np.where(is_known, counts, np.nan)


def _by_month(at: Array, t_c: Array) -> tuple[int, Array]:
    first = month_start(int(at.min()))
    daily_c = np.full(month_after(int(at.max())) - first, np.nan)
    for day, mean_c in zip(at.astype(int).tolist(), t_c, strict=True):
        daily_c[month_start(day) - first : month_after(day) - first] = mean_c
    return first, daily_c
