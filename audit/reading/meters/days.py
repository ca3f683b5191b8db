"""Archives and running totals, summed to days. No heat is made up for time that was not counted."""

import math
from datetime import date

import numpy as np

from audit.reading.cells.words import BadCellError
from audit.reading.meters.dial import read_dial
from audit.reading.meters.estimated import ESTIMATES_LEFT_OUT
from audit.reading.meters.periods import (
    PART_DAYS,
    SHORT_DAYS,
    is_month_end,
    month_after,
    month_start,
)
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.resets import find_resets, without_resets
from audit.reading.meters.series import (
    AT,
    END,
    ESTIMATED,
    HEAT,
    KIND,
    MEANS,
    MONTHLY_DAYS,
    ROW,
    SUMS,
    MeterSeries,
)
from audit.reading.meters.spans import Spans
from audit.reading.meters.stamps import MONTH
from audit.reading.problems import LEFT_OUT
from physics.arrays import Array, Mask
from reports.messages import Message

_MINUTES = 1440
_LEAST_RUN = 8
# A step under this many days is finer than daily.
FINE_DAYS = 0.9
# Assumed: no weather lies so far below all the rest, but a broken sensor's code does.
_SENSOR_CODE_K = 10
_FIRST_MONTH_OPENS = Message(
    "The first month's figure only opens the running total, so that month has no heat. "
    "If the count began with it, add the month before with 0"
)


def counter_spans(series: MeterSeries, column: str, remarks: Remarks) -> Spans:
    """What a running total counted between midnights. A gap of several days is one span."""
    table, name = series.table, series.building_id
    at = _read_times(series)
    figures = np.where(_estimated(series, remarks), np.nan, table[:, HEAT] / series.unit_kwh)
    resets = None if np.isnan(figures).any() else find_resets(table[:, AT], figures)
    if resets is not None:
        remarks.note(
            Message("The total starts again with each month or year; no heat is lost"), name
        )
        if (to_date := _days_to_date(series, resets)) is not None:
            return to_date
        figures = without_resets(figures, resets)
    dial = read_dial(at, figures)
    for place, fault in dial.faults:
        remarks.row(
            table[place, ROW], name, column, fault, f"{table[place, HEAT] / series.unit_kwh:.10g}"
        )
    if dial.dropouts:
        remarks.note(
            Message("Zeros in a running total are taken for a failed link, and bridged"), name
        )
    if dial.rollovers:
        remarks.note(
            Message("A running total passes its last digit and starts again; no heat is lost"), name
        )
    if len(dial.kept) < 2 or at[dial.kept[0]] == at[dial.kept[-1]]:
        fault = BadCellError(
            Message("a running total needs readings at two times"), "running_total"
        )
        remarks.row(table[0, ROW], name, column, fault)
        return Spans.of([])
    # So small a first figure may be its own month's heat, as in a total for the season.
    if (table[:, KIND] == MONTH).all() and figures[0] > 0 and (figures[0] <= dial.steps).any():
        remarks.note(_FIRST_MONTH_OPENS, name)
    edges = np.unique(np.floor(at[dial.kept] + 0.5))
    edges = np.union1d(edges, [np.floor(at[dial.kept[0]]), np.ceil(at[dial.kept[-1]])])
    heat_kwh, days = _between(edges, at[dial.kept], dial.steps * series.unit_kwh)

    # A day's row tells of that day; a row of a longer step tells of the time before it.
    is_daily = series.step_days < 1.5
    bins = np.searchsorted(edges, table[:, AT] if is_daily else at - 0.5, "right") - 1
    values = _means(series, bins, edges, remarks)
    for other in SUMS:
        if (amounts := series.column(other)) is not None:
            values[other] = _counted_beside(edges, at, amounts, bins)
    rows = table[
        dial.kept[np.searchsorted(at[dial.kept], edges[:-1], "right").clip(max=len(dial.kept) - 1)],
        ROW,
    ]
    return _spans(series, rows, edges, days, heat_kwh, values, remarks)


def archive_spans(series: MeterSeries, column: str, remarks: Remarks) -> Spans:
    """Heat by the hour, or by any other step of less than a day."""
    table = series.table
    kept = _without_repeats(series, column, remarks) & ~_estimated(series, remarks)
    if not kept.any():
        return Spans.of([])
    at = np.round(table[:, AT] * _MINUTES) / _MINUTES
    starts, lengths = np.zeros((2, len(at)))
    starts[kept], lengths[kept] = _intervals(at[kept], table[kept, END], series.step_days)
    middles = np.floor(starts + lengths / 2)
    edges = np.union1d(middles[kept], middles[kept] + 1)
    bins = np.where(kept, np.searchsorted(edges, middles), -1)
    if (hours := series.column("hours")) is not None:
        lengths = np.fmin(lengths, hours / 24)

    def summed(figures: Array) -> np.ndarray:
        return np.bincount(bins[kept], figures[kept], len(edges) - 1)

    values = _means(series, bins, edges, remarks)
    values |= {name: summed(found) for name in SUMS if (found := series.column(name)) is not None}
    rows = table[kept, ROW][np.searchsorted(middles[kept], edges[:-1]).clip(max=kept.sum() - 1)]
    days = np.minimum(summed(lengths), 1)
    return _spans(series, rows, edges, days, summed(table[:, HEAT]), values, remarks)


def _estimated(series: MeterSeries, remarks: Remarks) -> Mask:
    """The rows that were reckoned, and not metered."""
    flags = series.column(ESTIMATED)
    found = np.zeros(len(series.table), bool) if flags is None else flags == 1
    if found.any():
        remarks.warn(LEFT_OUT, ESTIMATES_LEFT_OUT, series.building_id)
    return found


def _days_to_date(series: MeterSeries, resets: Mask) -> Spans | None:
    """Days or months, where each figure counts up to the end of its own day or month.

    None for any other total. Such a count shows by its first figure, which is above zero.
    """
    table = series.table
    first = table[:, AT].astype(np.intp)
    is_monthly = bool((table[:, KIND] == MONTH).all())
    on_firsts = all(month_start(day) == day for day in first[resets].tolist())
    is_daily = FINE_DAYS <= series.step_days < 1.5
    if not ((is_daily or is_monthly) and on_firsts and table[resets, HEAT].all()):
        return None
    stop = np.array([month_after(day) for day in first.tolist()]) if is_monthly else first + 1
    heat_kwh = np.diff(without_resets(table[:, HEAT], resets), prepend=0)
    start = np.where(resets, first, np.append(first[0], stop[:-1]))
    opening = date.fromordinal(first[0])
    # The first row tells its own heat only if the count began with it.
    kept = stop > start
    restarts_monthly = resets.sum() == len(set(map(month_start, first.tolist()))) - 1
    kept[0] = opening.day == 1 and (opening.month == 1 or restarts_monthly)
    values = {name: found for name in MEANS if (found := series.column(name)) is not None}
    row = table[:, ROW].astype(np.intp)
    return Spans(row, start, stop, (stop - start).astype(float), heat_kwh.round(6), values).take(
        kept
    )


def _read_times(series: MeterSeries) -> Array:
    """When each figure stood on the dial. That of a month or a period stood there at its end."""
    at, end, kind = series.table[:, [AT, END, KIND]].T
    if series.step_days < FINE_DAYS:
        return np.maximum.accumulate(np.round(np.fmax(at, end) * _MINUTES) / _MINUTES)
    days = np.floor(np.fmax(at, end) + 0.25)
    has_end = ~np.isnan(end)
    if has_end.any():
        days += has_end & (end % 1 == 0) & (not np.isin(end[end > at], at).any())
    elif series.step_days >= MONTHLY_DAYS:
        days += [is_month_end(int(day)) for day in days]
    days[kind == MONTH] = [month_after(int(first)) for first in at[kind == MONTH]]
    return np.maximum.accumulate(days)


def _between(edges: Array, at: Array, steps: Array) -> tuple[Array, Array]:
    """What was counted between each two edges, and in how many days."""
    known = ~np.isnan(steps)
    amounts, days = (
        np.diff(np.interp(edges, at, np.append(0, np.where(known, parts, 0).cumsum())))
        for parts in (steps, np.diff(at))
    )
    return amounts, days


def _counted_beside(edges: Array, at: Array, figures: Array, bins: np.ndarray) -> np.ndarray:
    """The water of each span. Beside a running total of heat, it is often a running total too."""
    steps = np.diff(figures[figures > 0])
    if len(steps) and (steps < 0).sum() <= 0.1 * (steps > 0).sum() > 0:
        dial = read_dial(at, figures)
        amounts, days = _between(edges, at[dial.kept], dial.steps)
        return np.where(days > 0, amounts, np.nan)
    inside = (bins >= 0) & (bins < len(edges) - 1)
    return np.bincount(bins[inside], figures[inside], len(edges) - 1)


def _without_repeats(series: MeterSeries, column: str, remarks: Remarks) -> Mask:
    """An exact repeat is used once, and rows that disagree not at all."""
    table = series.table
    kept = np.ones(len(table), bool)
    for later in np.flatnonzero(np.diff(table[:, AT]) == 0) + 1:
        earlier, other = table[later - 1], table[later]
        day = date.fromordinal(int(earlier[AT]))
        clocks_went_back = day.month == 10 and day.day > 24 and day.weekday() == 6
        is_same = earlier[HEAT] == other[HEAT]
        if clocks_went_back and 2 <= round(earlier[AT] % 1 * 24, 3) <= 4 and not is_same:
            continue
        kept[later], kept[later - 1] = False, kept[later - 1] and is_same
        rows = {"first": int(earlier[ROW]), "second": int(other[ROW])}
        reason = Message("rows {first} and {second} differ at one time; neither is used", **rows)
        if is_same:
            reason = Message("rows {first} and {second} are the same; one is used", **rows)
        fault = BadCellError(reason, "duplicate_period")
        remarks.row(other[ROW], series.building_id, column, fault)
    return kept


def _intervals(at: Array, ends: Array, step_days: float) -> tuple[Array, Array]:
    """The start and the length of what each row counted."""
    if (ends > at).all():
        return at, np.round((ends - at) * _MINUTES) / _MINUTES
    times, places = np.unique(at, return_inverse=True)
    gaps = np.round(np.diff(times) * _MINUTES) / _MINUTES
    before, after = np.append(step_days, gaps)[places], np.append(gaps, step_days)[places]
    sizes, counts = np.unique(gaps, return_counts=True)
    # A step is common, or is kept for a good while; any other gap is rows that are missing.
    run_starts = np.flatnonzero(np.diff(gaps, prepend=0))
    long_runs = run_starts[np.diff(run_starts, append=len(gaps)) >= _LEAST_RUN]
    steps = np.union1d(sizes[counts >= 0.2 * len(gaps)], gaps[long_runs])
    steps = steps[steps < FINE_DAYS]
    if not len(steps) or (len(gaps) > 2 and np.mean(gaps[1:] == gaps[:-1]) < 0.4):
        # With no step to be missing from, a row holds all the heat since the one before.
        lengths = np.where(before < 1, before, step_days)
        return at - lengths, lengths
    lengths = np.minimum(np.minimum(before, after), steps.max())
    lengths = np.where(np.isin(after, steps) & (after == np.roll(after, -1)), after, lengths)
    # An archive that runs from 01:00 to midnight stamps each hour with its end.
    stamps_ends = at[-1] % 1 == 0 and math.isclose(at[0] % 1, lengths[0], abs_tol=1e-4)
    return at - lengths * stamps_ends, lengths


def _means(
    series: MeterSeries, bins: np.ndarray, edges: Array, remarks: Remarks
) -> dict[str, Array]:
    """Means over time, by span. NaN where the known values cover less than half of it."""
    at, count = series.table[:, AT], len(edges) - 1
    is_fine = series.step_days < FINE_DAYS
    gaps = np.diff(at, append=at[-1] + series.step_days)
    weights = np.minimum(gaps, max(0.25, series.step_days)) if is_fine else np.ones(len(at))
    least = np.diff(edges) / 2 - 1e-6 if series.step_days < 1.5 else 0.5
    means: dict[str, Array] = {}
    for name in (*MEANS, "includes_hot_water"):
        if (figures := series.column(name)) is None:
            continue
        known = ~np.isnan(figures) & (bins >= 0) & (bins < count)
        if name == "t_outdoor_c":
            known &= ~_false_temperatures(series, figures, remarks)
        covered = np.bincount(bins[known], weights[known], count)
        sums = np.bincount(bins[known], (weights * figures)[known], count)
        means[name] = sums / np.where(covered >= least, covered, np.nan)
    return means


def _false_temperatures(series: MeterSeries, t_c: Array, remarks: Remarks) -> Mask:
    """Rows with no true temperature. A dead link writes 0, and a broken sensor a code."""
    false = (t_c == 0) & (series.table[:, HEAT] == 0)
    if (t_supply_c := series.column("t_supply_c")) is not None:
        false &= np.isnan(t_supply_c)
    values_c, counts = np.unique(t_c[~np.isnan(t_c)], return_counts=True)
    if len(values_c) > 20 and counts[0] > 1:
        is_code = t_c == values_c[0]
        if np.nanquantile(t_c[~is_code], 0.001) - values_c[0] > _SENSOR_CODE_K:
            text = Message(
                "An outdoor temperature of {t:g} °C is taken for a broken sensor",
                t=float(values_c[0]),
            )
            remarks.note(text, series.building_id)
            false |= is_code
    return false


def _spans(
    series: MeterSeries,
    rows: Array,
    edges: Array,
    days: Array,
    heat_kwh: Array,
    values: dict[str, Array],
    remarks: Remarks,
) -> Spans:
    days = days.round(4)
    if ((days > 0) & (days < 0.5)).any():
        remarks.note(SHORT_DAYS, series.building_id)
    if ((days >= 0.5) & (days < np.diff(edges))).any():
        remarks.note(PART_DAYS, series.building_id)
    row, first, stop = (figures.astype(np.intp) for figures in (rows, edges[:-1], edges[1:]))
    values = {name: figures.round(6) for name, figures in values.items()}
    return Spans(row, first, stop, days, heat_kwh.round(6), values).take(days >= 0.5)
