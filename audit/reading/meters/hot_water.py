"""Telling hot water from heating by the figures, where the headings do not. Limits are assumed."""

import re

import numpy as np

from audit.reading.cells.services import HEATING, is_part_of_heat
from audit.reading.cells.text import fold
from audit.reading.cells.words import BadCellError
from audit.reading.meters.checks import water_ratio
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import HEAT, ROW, MeterSeries
from audit.reading.problems import DOUBTFUL_READING
from audit.reading.tables.columns import OWN_NAME
from audit.reading.tables.symbols import ALL_THE_HEAT
from audit.reading.tables.table import Table
from reports.messages import Message

_DRAWN_OFF = re.compile(r"разбор|розбір")
# The heat fits the water's figures if it is within this share of them.
_FITS = 0.05
# Tap water is kept near one temperature, whatever the weather.
_TAP_WATER_C, _STEADY_K = (45.0, 75.0), 8.0
# A return this cold is the cold main, or a pipe in which nothing flows.
_NO_RETURN_C = 25.0
_LEAST_DRAWN_SHARE = 0.1
_LEAST_ROWS = 5


def settle_hot_water_column(all_series: list[MeterSeries], table: Table, remarks: Remarks) -> None:
    """Decide whether the column of hot water is a part of the heat, or comes on top of it."""
    heat = table.headings.get("heat") or table.headings["reading"]
    hot_water = table.headings["hot_water_heat"]
    names = {"heat": heat.text, "hot_water": hot_water.text}
    is_own_name = hot_water.meaning is not None and hot_water.meaning.rank <= OWN_NAME
    for series in all_series:
        is_part: bool | None
        if is_part_of_heat(hot_water.text):
            is_part = True
        elif HEATING.search(fold(heat.text)) or is_own_name:
            is_part = False
        elif ALL_THE_HEAT.search(fold(heat.text)):
            is_part = True
        elif (is_part := _is_part_by_figures(series)) is not None:
            part = Message('By the figures, "{hot_water}" is a part of "{heat}"', **names)
            apart = Message('By the figures, "{hot_water}" is no part of "{heat}"', **names)
            remarks.note(part if is_part else apart, series.building_id)
        elif series.column("includes_hot_water") is None:
            remarks.warn(
                DOUBTFUL_READING,
                Message(
                    'Nothing shows whether "{heat}" includes "{hot_water}", and the two are added. '
                    'If it does, head the second "of which hot water"; if not, head the first '
                    '"heating"',
                    **names,
                ),
                series.building_id,
            )
        _check_parts(series, bool(is_part), remarks)
        series.settle_hot_water(bool(is_part))


def _check_parts(series: MeterSeries, is_part: bool, remarks: Remarks) -> None:
    if is_part or "includes_hot_water" in series.optional:
        reason = Message("implausible: below zero, or more than all the heat")
        for row in series.table[series.hot_water_exceeds_heat(is_part), ROW]:
            remarks.row(
                row, series.building_id, "hot_water_heat", BadCellError(reason, "out_of_range")
            )


def _is_part_by_figures(series: MeterSeries) -> bool | None:
    """The series still has its heat as written."""
    heat_kwh, column = series.table[:, HEAT], series.column("hot_water_kwh")
    assert column is not None
    hot_water_kwh = np.nan_to_num(column)
    if (hot_water_kwh > heat_kwh).any() or not hot_water_kwh.any():
        return False
    flow_t, t_supply_c, t_return_c = map(series.column, ("flow_t", "t_supply_c", "t_return_c"))
    if flow_t is not None and t_supply_c is not None and t_return_c is not None:
        # The water that goes round gives the heating its heat.
        as_part, as_whole = (
            water_ratio(series, heat, counts_draw=False)
            for heat in (heat_kwh - hot_water_kwh, heat_kwh)
        )
        if as_part and as_whole and (abs(as_part - 1) <= _FITS) != (abs(as_whole - 1) <= _FITS):
            return abs(as_part - 1) <= _FITS
    # In summer, all the heat is hot water.
    if np.count_nonzero((hot_water_kwh == heat_kwh) & (heat_kwh > 0)) > 1:
        return True
    return None


def is_too_hot_for_taps(series: MeterSeries) -> bool:
    """Whether a meter's supply is mostly hotter than tap water may be."""
    t_supply_c = series.column("t_supply_c")
    if t_supply_c is None or np.isfinite(t_supply_c).sum() < _LEAST_ROWS:
        return False
    return bool(np.nanmedian(t_supply_c) > _TAP_WATER_C[1])


def looks_like_hot_water(series: MeterSeries, table: Table) -> bool:
    """Whether a meter's supply is as warm and as steady as tap water, and water is drawn off."""
    t_supply_c = series.column("t_supply_c")
    if t_supply_c is None or np.isfinite(t_supply_c).sum() < _LEAST_ROWS:
        return False
    # A day without a draw lets the pipe cool, so only the warmer days count.
    median_c, high_c = np.nanquantile(t_supply_c, [0.5, 0.95])
    if not _TAP_WATER_C[0] <= median_c <= _TAP_WATER_C[1] or high_c - median_c > _STEADY_K:
        return False
    t_return_c, flow_t, returned_t = map(series.column, ("t_return_c", "flow_t", "return_flow_t"))
    if t_return_c is not None and np.count_nonzero(t_return_c < _NO_RETURN_C) > len(t_return_c) / 2:
        return True
    if flow_t is not None and returned_t is not None:
        drawn_t = np.nansum(flow_t - returned_t)
        if drawn_t > _LEAST_DRAWN_SHARE * np.nansum(flow_t):
            return True
    return any(_DRAWN_OFF.search(fold(heading.text)) for heading in table.header.headings)
