"""The one judgement of a meter: its lasting changes, and its faults within each state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rules.metering.changes import LastingChange, lasting_changes
from rules.metering.history import History, history_of
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason


@dataclass(frozen=True)
class MeterRecord:
    history: History
    changes: Sequence[LastingChange]


def analyse_meter(
    log: MeterLog, season: NormalSeason | None = None, works_days: Sequence[int] = ()
) -> MeterRecord:
    """`works_days` are the ordinals on which known works began or ended.

    The changes are found first. They and the works part the readings into states of the building,
    and a reading is then too high or too low only beside those of its own state.
    """
    history = history_of(log, season)
    changes = lasting_changes(history)
    cuts = tuple(sorted({*works_days, *(change.month.toordinal() for change in changes)}))
    # Days have no outliers, so without a cut the second look would find the same.
    if cuts or not log.has_short_periods:
        history = replace(history, cuts=cuts)
    return MeterRecord(history, changes)
