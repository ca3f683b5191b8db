"""The analysis of a meter: its lasting changes, and its faults within each state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rules.metering.changes import LastingChange, lasting_changes
from rules.metering.history import History, history_of
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason


@dataclass(frozen=True)
class MeterRecord:
    """A meter's readings with their faults marked, and its lasting changes in the order of time."""

    history: History
    changes: Sequence[LastingChange]


def analyse_meter(
    log: MeterLog, season: NormalSeason | None = None, works_days: Sequence[int] = ()
) -> MeterRecord:
    """Find a meter's lasting changes, and then its faulty readings.

    `works_days` are the ordinals on which known works began or ended. They and the changes divide
    the readings into states of the building. A reading is too high or too low only in comparison
    with those of its own state.
    """
    history = history_of(log, season)
    changes = lasting_changes(history)
    state_starts = tuple(sorted({*works_days, *(change.month.toordinal() for change in changes)}))
    # Daily readings have no outliers, so with one state a second pass would change nothing.
    if state_starts or not log.has_short_periods:
        history = replace(history, state_starts=state_starts)
    return MeterRecord(history, changes)
