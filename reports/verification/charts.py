"""The charts of a verification."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reports.charts.drawing import (
    AFTER,
    FULL_WIDTH,
    HALF_WIDTH,
    INK,
    MUTED,
    TODAY,
    Drawing,
)
from reports.charts.plots import Bars, Series, column_chart, line_chart
from reports.language import Language
from reports.scales import spread_indices
from rules.metering.log import YEAR_DAYS, first_day
from rules.verification.saving import VerifiedSaving

Array = NDArray[np.floating]
Mask = NDArray[np.bool_]

_LEFT_OUT, _OVER = "#cfd7dc", "#d9705f"
# More marks than this hide one another.
_MOST_POINTS = 120
_MOST_COLUMNS = 40
_HEIGHT = 135.0
_MOST_NAMED, _LONGEST_NAME = 12, 14
# A difference under this share of the highest figure is too small to see, and is not drawn.
_UNSEEN_SHARE = 0.01


def signature_chart(saving: VerifiedSaving, language: Language) -> Drawing:
    """Draw a day's heat against the driver, before and after the works, with the baseline."""
    _, history, signature = language.gettext, saving.history, saving.signature
    by_weather, driver = history.basis == "weather", signature.lagged_driver(history)
    scale, on_line = 1 if by_weather else 100, signature.on_line(history)

    def points(chosen: Mask) -> tuple[list[float], list[float]]:
        places = np.flatnonzero(chosen & on_line)
        places = places[spread_indices(len(places), _MOST_POINTS)]
        return (scale * driver[places]).tolist(), history.log.daily_kwh[places].tolist()

    shown = driver[(saving.before | saving.after) & on_line]
    along = np.linspace(shown.min(), shown.max(), 40)
    series = [
        Series(_("Before the works"), *points(saving.before), TODAY, "hollow"),
        Series(_("After the works"), *points(saving.after), AFTER, "points"),
        Series(_("Baseline"), (scale * along).tolist(), signature.line(along).tolist(), INK),
    ]
    x_title = (
        _("Outdoor temperature, °C")
        if by_weather
        else _("Heating in the comparison group, % of deep winter")
    )
    return line_chart(series, language, x_title, _("kWh a day"), height=_HEIGHT)


def cumulative_chart(saving: VerifiedSaving, language: Language) -> Drawing:
    """Draw the running total of the saving in MWh, with its P10 and P90."""
    _, log = language.gettext, saving.history.log
    months = np.append(0, log.stop[saving.reported] - log.start[saving.after][0]) * 12 / YEAR_DAYS

    low, high = saving.cumulative_range_kwh

    def series(name: str, saved_kwh: Array, is_bound: bool) -> Series:
        saved_kwh = np.where(abs(saved_kwh) < _UNSEEN_SHARE * high.max(), 0, saved_kwh)
        saved_mwh = np.append(0, saved_kwh / 1000).tolist()
        if is_bound:
            return Series(name, months.tolist(), saved_mwh, MUTED, "dotted")
        return Series(name, months.tolist(), saved_mwh)

    lines = [
        series(_("Heat saved"), saving.cumulative_kwh, False),
        series(_("Likely range"), low, True),
        series("", high, True),
    ]
    x_title, y_title = _("Months since the works"), language.unit("MWh")
    return line_chart(lines, language, x_title, y_title, width=HALF_WIDTH, height=_HEIGHT)


def monthly_chart(saving: VerifiedSaving, language: Language) -> Drawing:
    """Draw each month's heat in MWh, and after the works the heat that the baseline expects."""
    _, log = language.gettext, saving.history.log
    first, last = log.month[saving.before][0], log.month[saving.after][-1]
    inside = (log.month >= first) & (log.month <= last)

    def sums(heat_kwh: Array, chosen: Mask) -> Array:
        return np.bincount(log.month[chosen] - first, heat_kwh[chosen], last - first + 1) / 1000

    def bars(name: str, heat_mwh: Array, colour: str, hollow: bool = False) -> Bars:
        return Bars(name, [float(mwh) or None for mwh in heat_mwh], colour, hollow, slot=0)

    used = saving.before | saving.after
    wholly_out = ~np.isin(log.month, log.month[used]) & ~saving.history.left_out["impossible"]
    measured, expected = sums(log.heat_kwh, saving.after), sums(saving.expected_kwh, saving.after)
    is_under = measured < expected
    is_over = measured > expected + _UNSEEN_SHARE * measured.max()
    # Each series is drawn over those before it, so an excess shows above the expected heat.
    series = [
        bars(_("Before the works"), sums(log.heat_kwh, saving.before), TODAY),
        bars(_("Left out"), sums(log.heat_kwh, inside & wholly_out), _LEFT_OUT),
        bars(_("Expected without the works"), np.where(is_under, expected, 0), TODAY, True),
        bars(_("More than expected"), np.where(is_over, measured, 0), _OVER),
        bars(_("After the works"), np.where(is_over, expected, measured), AFTER),
    ]
    months = [language.month(first_day(month)) for month in range(first, last + 1)]
    return column_chart(
        months, series, language, "", language.unit("MWh"), width=FULL_WIDTH, height=100
    )


def savings_chart(savings: Sequence[VerifiedSaving], language: Language) -> Drawing:
    """Draw each building's saving in per cent, from the largest down."""
    _ = language.gettext
    savings = sorted(savings, key=lambda saving: -saving.period.percent)
    ranked = [saving.period for saving in savings]
    places = spread_indices(len(ranked), _MOST_COLUMNS)
    series = [
        Bars(
            name,
            [ranked[at].percent if ranked[at].verdict == verdict else None for at in places],
            colour,
            slot=0,
        )
        for verdict, name, colour in (
            ("saved", _("Saving confirmed"), AFTER),
            ("unclear", _("No clear change"), _LEFT_OUT),
            ("rose", _("Heat use rose"), TODAY),
        )
    ]
    labels, x_title = [language.fixed(at + 1) for at in places], _("Buildings, by their saving")
    if len(savings) <= _MOST_NAMED:
        labels = [saving.works.building_id[-_LONGEST_NAME:] for saving in savings]
    return column_chart(labels, series, language, x_title, "%", width=FULL_WIDTH, height=105)
