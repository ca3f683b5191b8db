"""Bills that were reckoned by a norm or an average, and the bill that catches up with the meter."""

from dataclasses import replace
from statistics import median

import numpy as np

from audit.reading.meters.remarks import Remarks
from audit.reading.meters.series import ESTIMATED
from audit.reading.meters.spans import Span, Spans, added
from audit.reading.problems import LEFT_OUT
from reports.messages import Message
from rules.metering.normal_year import NormalSeason

ESTIMATES_LEFT_OUT = Message(
    "Bills by a norm or an estimate are not metered heat, and are left out"
)
# All assumed. A bill this many times off its neighbours, for its season, holds a correction.
_CATCH_UP_TIMES = 1.3
_NEIGHBOUR_DAYS = 100
_SEASON, _T_BASE_C, _LEAST_LOAD_K = NormalSeason(days=210, t_mean_c=-2.0), 18.0, 3.0


def without_estimates(spans: Spans, building_id: str, remarks: Remarks) -> Spans:
    """Only metered heat.

    A supplier often corrects its estimates in the next metered bill, and their sum is then what
    the meter counted. So they are pooled with that bill if it is out of line, and left out if not.
    """
    if ESTIMATED not in spans.values:
        return spans
    listed = spans.one_by_one()
    flags = [span.values.pop(ESTIMATED, 0) == 1 for span in listed]
    is_plain = [not (flags[at] or (at and flags[at - 1])) for at in range(len(listed))]
    plain = [span for span, is_kept in zip(listed, is_plain, strict=True) if is_kept]
    kept: list[Span] = []
    estimates: list[Span] = []
    for span, is_estimate in zip(listed, flags, strict=True):
        if is_estimate:
            estimates.append(span)
            continue
        kept += _settled(estimates, span, plain, building_id, remarks) if estimates else [span]
        estimates = []
    if estimates:
        remarks.warn(LEFT_OUT, ESTIMATES_LEFT_OUT, building_id)
    return Spans.of(kept)


def _settled(
    estimates: list[Span], metered: Span, plain: list[Span], building_id: str, remarks: Remarks
) -> list[Span]:
    """What is kept of some estimates, and of the metered bill that follows them."""
    near = [_size(span) for span in plain if abs(span.first - metered.first) <= _NEIGHBOUR_DAYS]
    usual = median(near) if near else 0.0
    if usual and 1 / _CATCH_UP_TIMES <= _size(metered) / usual <= _CATCH_UP_TIMES:
        remarks.warn(LEFT_OUT, ESTIMATES_LEFT_OUT, building_id)
        return [metered]
    bills = [*estimates, metered]
    days = sum(bill.days for bill in bills)
    if not usual or days != metered.stop - estimates[0].first:
        text = Message(
            "Bills by a norm or an estimate are left out, and so is the next metered bill, which "
            "may correct them"
        )
        remarks.warn(LEFT_OUT, text, building_id)
        return []
    text = Message(
        "Bills by a norm or an estimate are pooled with the next metered bill, which corrects them"
    )
    remarks.warn(LEFT_OUT, text, building_id)
    return [added(replace(estimates[0], stop=metered.stop), bills, days)]


def _size(span: Span) -> float:
    """The heat of a day, over the load that is usual at that time of year."""
    t_outdoor_c = float(_SEASON.t_outdoor_c(np.array((span.first + span.stop) / 2)))
    return span.heat_kwh / span.days / max(_T_BASE_C - t_outdoor_c, _LEAST_LOAD_K)
