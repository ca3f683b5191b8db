"""What was read, held against what the file itself knows. All tolerances are assumed."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice

import numpy as np

from audit.reading.cells.text import fold
from audit.reading.formats.grid import as_text, line_of
from audit.reading.meters.series import AT, END, HEAT, MONTHLY_DAYS, ROW, MeterSeries
from audit.reading.meters.splitting import COUNTER_WORDS, Row, plain_number
from audit.reading.tables.captions import is_total
from audit.reading.tables.symbols import unit_within
from audit.reading.tables.table import Table
from audit.reading.understanding import Check
from physics.arrays import Array, Mask
from reports.messages import Message
from rules.metering.log import day_of, in_months, month_of

TOTAL, COUNTERS = Message("The total row"), Message("The counters")
PERIOD, WATER = Message("The title's period"), Message("Mass times the drop in temperature")
SEASON = Message("The outdoor temperatures")

_LEAST_SHARE, _MOST_ROUNDING_SHARE = 0.001, 0.03
_MOST_DECIMALS = 6
_MONTH_DAYS, _EARLY_START_DAYS = 31, 12
# A counter's step and the heat beside it, and the rows in which they must agree. A gap between
# rows, or a new meter, spoils a few.
_STEP_SHARE, _LEAST_FITTING_SHARE, _SAMPLE_ROWS = 0.05, 0.8, 2000
# A megawatt-hour taken for a gigacalorie is 14 % off, and must not pass.
_WATER_SHARE = 0.1
_KWH_PER_TONNE_K = 1.163
_LEAST_DROP_K = 1.0
# No town with district heating has a mean above this from December to February.
_WARMEST_WINTER_C = 15.0
_MOMENT = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d{2,4}(?:[ T]+\d\d?:\d\d(?::\d\d)?)?")
_EDGE_WORDS = re.compile(r"начал|конец|конеч|почат|кінец|кінцев|предыд|текущ|opening|closing")


def check_totals(
    totals: Sequence[tuple[int, float]], all_series: Sequence[MeterSeries], has_skipped: bool
) -> Check:
    """Compare rows of totals, each given as its row and its kWh, with the rows that they close.

    A total may be of the rows since the total before it, or since any earlier one. It may also
    head its rows. `has_skipped` tells that rows of other services are not among the series.
    """
    rows = np.array([row for row, _ in totals])
    sums_kwh, counts = np.zeros((2, len(rows) + 1))
    for series in all_series:
        between = np.searchsorted(rows, series.table[:, ROW])
        sums_kwh += np.bincount(between, series.written_kwh, len(sums_kwh))
        counts += np.bincount(between, minlength=len(counts))
    unit_kwh, step_kwh = all_series[0].unit_kwh, _last_digit_kwh(all_series[0])
    checks = []
    for at, (row, total_kwh) in enumerate(totals):
        above = sums_kwh[at::-1].cumsum(), counts[at::-1].cumsum()
        below = sums_kwh[at + 1 :].cumsum(), counts[at + 1 :].cumsum()
        candidates_kwh, lengths = np.concatenate([above, below], axis=1)
        fits = _is_close(candidates_kwh, total_kwh, lengths, step_kwh)
        nearest = abs(np.where(lengths > 0, candidates_kwh, np.inf) - total_kwh).argmin()
        detail = Message(
            "row {row} gives {stated:.10g}, and the rows add up to {read:.10g}",
            row=row,
            stated=_shown(total_kwh / unit_kwh),
            read=_shown(candidates_kwh[nearest] / unit_kwh),
        )
        if not fits.any():
            if has_skipped:
                return Check(TOTAL, None, Message("it may count the rows that were skipped"))
            return Check(TOTAL, False, detail)
        checks.append(Check(TOTAL, True, detail))
    return checks[-1]


def check_counters(rows: Sequence[Row], series: MeterSeries) -> Check | None:
    """Compare the counters in these rows, at the period's two ends, with the sum of the table."""
    pairs = list(_counter_pairs(rows))
    if not pairs:
        return None
    read_kwh, step_kwh = series.written_kwh.sum(), _last_digit_kwh(series)
    counted_kwh = np.array([high - low for low, high in pairs]) * series.unit_kwh
    fits = _is_close(counted_kwh, read_kwh, len(series.table), step_kwh)
    low, high = pairs[int(fits.argmax())]
    if not fits.any() and low == 0:
        return Check(
            COUNTERS, None, Message("the opening figure is zero, as after a loss of power")
        )
    detail = Message(
        "they go from {low:.10g} to {high:.10g}, which is {stated:.10g}, and the rows add up to "
        "{read:.10g}",
        low=low,
        high=high,
        stated=_shown(high - low),
        read=_shown(read_kwh / series.unit_kwh),
    )
    return Check(COUNTERS, bool(fits.any()), detail)


def check_counter_column(table: Table, unit_kwh: float) -> Check | None:
    """Compare the heat in the first rows with the steps of a running total beside it."""
    meaning = table.headings["reading"].meaning
    counter_kwh = meaning.factor if meaning and meaning.factor else unit_kwh
    heats_kwh, steps_kwh = [], []
    last_rows: dict[tuple, tuple[float, float]] = {}
    for record in islice(table, _SAMPLE_ROWS):
        heat, reading, previous = (
            record.values.get(name, (None,))[0] for name in ("heat", "reading", "previous_reading")
        )
        if heat is None or reading is None or record.refusal:
            continue
        meter = tuple(map(record.values.get, ("building_id", "meter_id", "service")))
        step = None if previous is None else reading - previous
        if step is None and meter in last_rows:
            # Rows may run from the newest, or a counter may be read as its period begins.
            last_heat, last_reading = last_rows[meter]
            step = abs(reading - last_reading)
            misfits = [abs(own * unit_kwh - step * counter_kwh) for own in (heat, last_heat)]
            heat_used = heat if misfits[0] <= misfits[1] else last_heat
        else:
            heat_used = heat
        last_rows[meter] = heat, reading
        if step is not None and heat_used > 0:
            heats_kwh.append(heat_used * unit_kwh)
            steps_kwh.append(step * counter_kwh)
    if not heats_kwh:
        return None
    fitting = int(np.isclose(steps_kwh, heats_kwh, rtol=_STEP_SHARE).sum())
    detail = Message(
        "their step equals the heat in {fitting:,} of {count:,} rows",
        fitting=fitting,
        count=len(heats_kwh),
    )
    return Check(COUNTERS, fitting >= _LEAST_FITTING_SHARE * len(heats_kwh), detail)


def check_rising(series: MeterSeries) -> Check:
    """A table of the counters themselves is vouched for by their order."""
    falls = int(np.count_nonzero(np.diff(series.table[:, HEAT]) < 0))
    detail = Message("they are the table itself; times that they fall: {count}", count=falls)
    return Check(COUNTERS, None if falls else True, detail)


def _counter_pairs(rows: Sequence[Row]) -> Iterator[tuple[float, float]]:
    """The lower and the higher figure of each counter. That of heat, if known, comes first."""
    has_counters = any(COUNTER_WORDS.search(fold(line_of(row)[:300])) for row in rows)
    at_moments = []
    for row in rows:
        label, figures = _label_and_figures(row)
        if not figures or "=" in label or is_total(row, ()):
            continue
        if has_counters and len(figures) > 1 and unit_within(label, "energy"):
            yield min(figures[:2]), max(figures[:2])
        elif _MOMENT.match(label) or _EDGE_WORDS.search(label.lower()):
            at_moments.append(figures)
    for first, last in zip(*at_moments[:2], strict=False) if len(at_moments) > 1 else ():
        yield min(first, last), max(first, last)


def _label_and_figures(row: Row) -> tuple[str, list[float]]:
    """The figures that end a row, and the text before them."""
    texts = [text for text in map(as_text, row) if text]
    parts = texts[0].split() if len(texts) == 1 else texts
    figures: list[float] = []
    while len(parts) > 1 and (figure := plain_number(parts[-1])) is not None:
        figures.insert(0, figure)
        parts.pop()
    return " ".join(parts)[:300], figures


def check_period(period: tuple[date, date], all_series: Sequence[MeterSeries]) -> Check:
    """Whether the rows lie within the period. A reading may close it on the next day."""
    earliest = min(series.table[0, AT] for series in all_series)
    latest = max(np.fmax(*series.table[:, [AT, END]].T).max() for series in all_series)
    # A month's bill may be dated by any day of its month, or by a day of the next.
    slack_days = 1 if all(series.step_days < MONTHLY_DAYS for series in all_series) else _MONTH_DAYS
    first, last = period[0].toordinal() - slack_days, period[1].toordinal() + slack_days
    # A supplier's month may run from the 23rd of the month before.
    if (
        period[0].day == 1
        and period[0].month == period[1].month
        and latest - earliest < _MONTH_DAYS
    ):
        first = min(first, period[0].toordinal() - _EARLY_START_DAYS)
    detail = Message(
        "it is {first} to {last}, and the rows are dated {earliest} to {latest}",
        first=period[0],
        last=period[1],
        earliest=day_of(earliest),
        latest=day_of(latest),
    )
    return Check(PERIOD, bool(first <= earliest and int(latest) <= last), detail)


def water_ratio(series: MeterSeries, heat_kwh: Array, counts_draw: bool = True) -> float | None:
    """The median of this heat over what the water gave off; None if the file does not tell that.

    Water that was drawn off took its heat with it, which a meter may or may not count. With
    `counts_draw`, the ratio is 1 for any heat between those two.
    """
    flow_t, t_supply_c, t_return_c = map(series.column, ("flow_t", "t_supply_c", "t_return_c"))
    if flow_t is None or t_supply_c is None or t_return_c is None:
        return None
    least_kwh = most_kwh = _KWH_PER_TONNE_K * flow_t * (t_supply_c - t_return_c)
    if counts_draw and (returned_t := series.column("return_flow_t")) is not None:
        drawn_t = np.nan_to_num(flow_t - returned_t).clip(min=0)
        most_kwh = least_kwh + _KWH_PER_TONNE_K * drawn_t * t_return_c
    known = (t_supply_c - t_return_c >= _LEAST_DROP_K) & (flow_t > 0) & (heat_kwh > 0)
    if not known.any():
        return None
    water_kwh = heat_kwh[known].clip(least_kwh[known], most_kwh[known])
    return float(np.median(heat_kwh[known] / water_kwh))


def check_water(all_series: Sequence[MeterSeries]) -> Check | None:
    """Compare the heat with the water's mass and temperatures. Tells of the worst meter."""
    ratios = []
    for series in all_series:
        # The pipes may carry the heating alone, or all the heat.
        hot_water_kwh = series.column("hot_water_kwh")
        heats = [series.table[:, HEAT]]
        heats += [] if hot_water_kwh is None else [heats[0] - np.nan_to_num(hot_water_kwh)]
        found = [ratio for heat_kwh in heats if (ratio := water_ratio(series, heat_kwh))]
        ratios += [(min(found, key=_misfit), series)] if found else []
    if not ratios:
        return None
    ratio, series = max(ratios, key=lambda pair: _misfit(pair[0]))
    if series.step_days >= 1 and abs(ratio / (24 * series.step_days) - 1) <= _WATER_SHARE:
        return Check(WATER, None, Message("the flow seems to be that of an hour"))
    detail = Message(
        "the heat of {building} is {percent:.0f} % of what its water gave off",
        building=series.building_id,
        percent=100 * ratio,
    )
    return Check(WATER, abs(ratio - 1) <= _WATER_SHARE, detail)


def check_season(days: Array, t_outdoor_c: Array) -> Check | None:
    """Whether the winters are cold. If not, the column is in °F, or is something else."""
    in_winter = in_months(month_of(days), 12, 2) & np.isfinite(t_outdoor_c)
    if not in_winter.any():
        return None
    mean_c = float(t_outdoor_c[in_winter].mean())
    if mean_c <= _WARMEST_WINTER_C:
        return Check(SEASON, True, Message("their mean in winter is {mean:.1f} °C", mean=mean_c))
    detail = Message(
        "their mean in winter is {mean:.1f} °C; if they are in °F, write that in the heading",
        mean=mean_c,
    )
    return Check(SEASON, False, detail)


def disagreement(check: Check) -> str:
    """A failed check in a sentence."""
    return Message("Check failed. {subject}: {detail}", subject=check.subject, detail=check.detail)


def _misfit(ratio: float) -> float:
    return abs(float(np.log(ratio)))


def _is_close(sums_kwh: Array, stated_kwh: float, rows: Array | int, step_kwh: float) -> Mask:
    """Each printed figure may be off by half of its last digit."""
    rounding_kwh = np.minimum(
        (rows + 1) * step_kwh / 2, _MOST_ROUNDING_SHARE * stated_kwh + step_kwh
    )
    return abs(sums_kwh - stated_kwh) <= np.maximum(rounding_kwh, _LEAST_SHARE * stated_kwh)


def _last_digit_kwh(series: MeterSeries) -> float:
    figures = series.written_kwh / series.unit_kwh
    decimals = next(
        (n for n in range(_MOST_DECIMALS) if np.allclose(figures, figures.round(n), 0, 1e-7)),
        _MOST_DECIMALS,
    )
    return series.unit_kwh / 10**decimals


def _shown(figure: float) -> float:
    return round(float(figure), _MOST_DECIMALS)
