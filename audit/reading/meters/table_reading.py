"""One table of readings: its rows become each meter's spans, and are checked on the way."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from audit.errors import InputError, in_file
from audit.reading.cells.services import Service
from audit.reading.cells.text import fold
from audit.reading.formats.grid import Cell
from audit.reading.meters import checks
from audit.reading.meters.dating import choose_datings
from audit.reading.meters.days import FINE_DAYS, archive_spans, counter_spans
from audit.reading.meters.estimated import without_estimates
from audit.reading.meters.hot_water import (
    is_too_hot_for_taps,
    looks_like_hot_water,
    settle_hot_water_column,
)
from audit.reading.meters.merging import MeterPart
from audit.reading.meters.owners import meter_of
from audit.reading.meters.periods import Dating, period_spans
from audit.reading.meters.pieces import Piece
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.rows import Rows
from audit.reading.meters.series import AT, END, FIXED, MeterSeries
from audit.reading.meters.shelf import Shelf
from audit.reading.meters.spans import Spans
from audit.reading.meters.splitting import plain_number
from audit.reading.meters.title import address_in, period_in, service_in
from audit.reading.meters.totals import find_totals
from audit.reading.problems import DISAGREEMENT, DOUBTFUL_READING, LEFT_OUT, TOTAL_ROW
from audit.reading.tables.symbols import may_be_further_heat
from audit.reading.understanding import Check, Understanding
from reports.messages import Message, joined
from rules.metering.log import day_of
from rules.settings import KWH_PER_UNIT

# A sample of so many meters shows whether a file's columns were read rightly.
_MOST_CHECKED_METERS, _SAMPLE_ROWS = 200, 500
_MULTIPLIER = re.compile(r"\b(коэф|коеф|множ|multipl|factor|ктт?\b)")
_SERVICE_NAMES = {
    "heat": Message("heat"),
    "heating": Message("heating"),
    "hot_water": Message("hot water"),
    "both": Message("heating with hot water"),
    "part": Message("of which hot water"),
}


class TableReading:
    """Raises InputError if the table cannot be used.

    `owner` is its building, where it has no column of IDs. A table `among_others` is one of
    several in a file or a folder.
    """

    def __init__(
        self, piece: Piece, owner: str | None, unit: float | None, shelf: Shelf, among_others: bool
    ) -> None:
        self._piece, self._table, self._owner = piece, piece.table, owner
        self.remarks = remarks = Remarks(piece.table.name, piece.table)
        if owner and not among_others and not address_in(piece.title):
            remarks.note(
                Message("No column names a building, so all the rows are taken for one building's")
            )
        service = _stated_service(piece, among_others)
        self._rows = rows = Rows(piece.table, unit, owner, remarks, shelf, service)
        all_series = rows.gather()
        if rows.has_hot_water:
            settle_hot_water_column(all_series, piece.table, remarks)
        elif owner and service == "heat":
            self._recognise_hot_water(all_series)
        elif owner and service == "hot_water":
            self._doubt_hot_water(all_series)
        self._warn_of_unread_columns()
        totals = find_totals(all_series, rows.says_total, remarks)
        used = [series for series, is_total in zip(all_series, totals, strict=True) if not is_total]
        self._checks = list(self._made_checks(all_series, used)) if all_series else []
        if all_series:
            self._judge(is_printout=piece.is_aligned or (among_others and not piece.has_ids))
        if piece.is_aligned and all_series and not used and rows.time_columns == ["date"]:
            text = Message(
                "A counter's figure is taken to be that of the midnight which begins its date"
            )
            remarks.note(text)
        in_periods = [series for series in used if not _is_fine(series)]
        datings = choose_datings(
            in_periods, rows.time_columns, remarks, self._closes_days(in_periods)
        )
        self._datings: dict[MeterSeries, Dating] = dict(zip(in_periods, datings, strict=True))
        self._waiting: dict[str, list[tuple[MeterSeries, bool]]] = defaultdict(list)
        for series, is_total in zip(all_series, totals, strict=True):
            self._waiting[series.building_id].append((series, is_total))
        self._unit_kwh = all_series[0].unit_kwh if all_series else 1.0
        self._heat_kwh: dict[str, float] = defaultdict(float)
        self._first, self._stop = math.inf, -math.inf

    @property
    def buildings(self) -> list[str]:
        return list(self._waiting)

    @property
    def layout_notes(self) -> tuple[str, ...]:
        """The notes on its format and its headings."""
        return self._table.understanding.notes

    def take_meters(self, building_id: str) -> Iterator[MeterPart]:
        """The building's meters in this table. Its rows are then let go, to save memory."""
        for series, is_total in self._waiting.pop(building_id):
            column, remarks = self._rows.heat_column, self.remarks
            if dating := self._datings.pop(series, None):
                spans = period_spans(series, dating, column, remarks)
                spans = without_estimates(spans, building_id, remarks)
            else:
                spans = (counter_spans if is_total else archive_spans)(series, column, remarks)
            self._count(series.service, spans)
            name = series.meter_id or meter_of(self._piece)
            yield MeterPart(name, series.service, spans, remarks)

    def finish(self) -> Understanding:
        """How the table was read. Call it once, after all its meters were taken."""
        self._warn_of_lost_rows()
        told = self._table.understanding
        notes = (*told.notes, *self.remarks.notes)
        return replace(told, notes=notes, outcome=self._outcome(), checks=tuple(self._checks))

    def _recognise_hot_water(self, all_series: list[MeterSeries]) -> None:
        if len(all_series) == 1 and looks_like_hot_water(all_series[0], self._table):
            all_series[0].service = "hot_water"
            text = Message(
                "The file names no service. It is taken for hot water, because its supply is "
                'steady and water is drawn off; put "heating" or "ГВС" in its name to settle that'
            )
            self.remarks.warn(DOUBTFUL_READING, text, all_series[0].building_id)

    def _doubt_hot_water(self, all_series: list[MeterSeries]) -> None:
        """A title may speak of hot water, though its table is of the heating."""
        if len(all_series) == 1 and is_too_hot_for_taps(all_series[0]):
            all_series[0].service = "heat"
            text = Message(
                "The title or the name speaks of hot water, but the supply is too hot for that. "
                "The table is taken for heating"
            )
            self.remarks.warn(DOUBTFUL_READING, text, all_series[0].building_id)

    def _warn_of_unread_columns(self) -> None:
        for heading in self._table.layout.ignored:
            if may_be_further_heat(heading.text) and not self._rows.is_wide:
                text = Message(
                    'Column "{text}" has a unit of heat, but is not understood and not counted',
                    text=heading.text,
                )
                self.remarks.warn(DOUBTFUL_READING, text)
            elif _MULTIPLIER.search(fold(heading.text)) and self._rows.heat_column == "reading":
                cells = (
                    record.cells[heading.index] for record in islice(self._table, _SAMPLE_ROWS)
                )
                if {plain_number(cell) for cell in cells} - {None, 1}:
                    text = Message(
                        'Column "{text}" may multiply the readings, but is not applied',
                        text=heading.text,
                    )
                    self.remarks.warn(DOUBTFUL_READING, text)

    def _closes_days(self, all_series: list[MeterSeries]) -> bool:
        """Whether rows are dated a day after their heat, as an opening row or the title shows."""
        period = period_in(self._piece.title)
        if self._rows.has_opening_reading or not period or len(all_series) != 1:
            return self._rows.has_opening_reading
        first, last = (day_of(at) for at in all_series[0].table[[0, -1], AT])
        is_past_end = last > period[1] or (last == period[1] and last.day == period[0].day)
        return (first - period[0]).days == 1 and is_past_end

    def _made_checks(
        self, all_series: list[MeterSeries], used: list[MeterSeries]
    ) -> Iterator[Check]:
        """`used` are the series that give the heat of each period, and no running total."""
        rows, piece = self._rows, self._piece
        found: list[Check | None] = []
        if len(used) == len(all_series):
            if totals := rows.totals_kwh(used):
                found.append(checks.check_totals(totals, used, rows.has_skipped))
            if len(used) == 1:
                above: list[list[Cell]] = [[line] for line in piece.title.splitlines()]
                beside = [*piece.foot, *rows.footer, *above]
                found.append(checks.check_counters(beside, used[0]))
        if (
            used
            and rows.heat_column == "heat"
            and {"heat", "reading"} <= piece.table.headings.keys()
        ):
            found.append(checks.check_counter_column(piece.table, used[0].unit_kwh))
        if piece.is_aligned and not used:
            found.append(checks.check_rising(all_series[0]))
        if period := period_in(piece.title):
            found.append(checks.check_period(period, all_series[:_MOST_CHECKED_METERS]))
        if "flow_t" in rows.names:
            found.append(checks.check_water(used[:_MOST_CHECKED_METERS]))
        if "t_outdoor_c" in rows.names:
            sample = all_series[:_MOST_CHECKED_METERS]
            columns = [AT, FIXED + rows.names.index("t_outdoor_c")]
            days, t_outdoor_c = np.concatenate([series.table[:, columns] for series in sample]).T
            found.append(checks.check_season(days, t_outdoor_c))
        return filter(None, found)

    def _judge(self, is_printout: bool) -> None:
        """A printout is refused unless it agrees with itself. Any other table gets a warning."""
        results = {check.subject: check.agrees for check in self._checks}
        for check in self._checks:
            if check.agrees is not False:
                continue
            reason = checks.disagreement(check)
            if is_printout and check.subject == checks.TOTAL:
                raise InputError(in_file(self._table.name, reason))
            self.remarks.warn(DISAGREEMENT, reason)
        if results.get(checks.TOTAL) and not self._piece.has_ids:
            self.remarks.withdraw_all(TOTAL_ROW)  # The check tells of them.
        if not self._piece.is_aligned or results.get(checks.TOTAL) or results.get(checks.COUNTERS):
            return
        reason = Message("no total row and no counters confirm that its columns were read rightly")
        if not results.get(checks.WATER):
            advice = Message("give the whole printout, or the same readings as CSV or XLSX")
            raise InputError(joined([self._table.name, ": ", reason, "; ", advice]))
        self.remarks.warn(
            DOUBTFUL_READING,
            Message("The table fits its water's figures, but {reason}", reason=reason),
        )

    def _warn_of_lost_rows(self) -> None:
        rows = self._rows
        harmless = {*rows.optional.names, "hot_water_heat"}
        lost = sum(
            count
            for (column, cause), count in self.remarks.counts.items()
            if column not in harmless
            and cause not in (TOTAL_ROW, "uneven_row")
            # A table of months has blanks for the summer.
            and not (cause == "blank_reading" and rows.is_wide)
        )
        if 2 * lost > max(rows.reading_count, 1):
            text = Message(
                "Most readings cannot be used: {lost:,} of {count:,}",
                lost=lost,
                count=max(rows.reading_count, lost),
            )
            self.remarks.warn(LEFT_OUT, text)

    def _count(self, service: Service, spans: Spans) -> None:
        if len(spans) and service in _SERVICE_NAMES:
            self._heat_kwh[service] += float(spans.heat_kwh.sum())
            if service != "hot_water" and "hot_water_kwh" in spans.values:
                self._heat_kwh["part"] += float(np.nansum(spans.values["hot_water_kwh"]))
            self._first = min(self._first, spans.first.min())
            self._stop = max(self._stop, spans.stop.max())

    def _outcome(self) -> str:
        if not self._heat_kwh:
            return Message("No heat was read.")
        unit = Message("Gcal") if self._unit_kwh == KWH_PER_UNIT["Gcal"] else Message("MWh")
        amounts = [
            joined(
                [
                    _SERVICE_NAMES[service],
                    " ",
                    Message("{amount:,.10g}", amount=round(kwh / KWH_PER_UNIT[unit], 3)),
                    " ",
                    unit,
                ]
            )
            for service, kwh in self._heat_kwh.items()
        ]
        read = Message(
            "Read from {first} to {last}: {amounts}.",
            first=day_of(self._first),
            last=day_of(self._stop - 1),
            amounts=joined(amounts, "; "),
        )
        return joined(
            [read, Message("Building: {name}.", name=self._owner) if self._owner else ""], " "
        )


def _stated_service(piece: Piece, among_others: bool) -> Service:
    """The service of rows that name none, from the heading of the heat or the names around it."""
    headings = piece.table.headings
    heat = headings.get("heat") or headings.get("reading")
    if heat and (service := service_in(heat.text)) in ("hot_water", "other"):
        return service
    if headings.keys() & {"service", "includes_hot_water", "hot_water_heat"}:
        return "heat"
    names = [piece.title, piece.sheet, piece.stem if piece.is_aligned or among_others else ""]
    service = next(filter(None, map(service_in, names)), None) or "heat"
    # In a supplier's export, "heating" is often said of a meter that counts hot water too.
    is_printout = piece.is_aligned or (among_others and not piece.has_ids)
    return "heat" if service == "heating" and not is_printout else service


def _is_fine(series: MeterSeries) -> bool:
    """Whether its rows are of less than a day each."""
    if not series.step_days < FINE_DAYS:
        return False
    return not np.any(series.table[:, END] - series.table[:, AT] >= FINE_DAYS)
