"""All that one building's meter shows: the savings of its works, its changes and its faults."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from rules.former_names import former_name_of
from rules.metering.changes import LastingChange
from rules.metering.history import Basis, History
from rules.metering.log import MeterLog
from rules.metering.record import MeterRecord, analyse_meter
from rules.verification.faults import Fault, change_fault, meter_faults, warm_heating
from rules.verification.saving import UnverifiedWorks, VerifiedSaving, verify_saving
from rules.verification.site import Intervention, SiteConditions
from rules.verification.water import water_faults

# Assumed: how far a change may lie from the works that it is put down to.
_NEAR_WORKS = timedelta(days=62)
# Assumed: works fall short if even P90 is under this share of the predicted saving.
SHORTFALL_SHARE = 0.7


@dataclass(frozen=True)
class BuildingReview:
    """The results for one building.

    Only its verified savings hold the readings, so that a city's reviews fit into memory.
    """

    building_id: str
    # The first and the last day read.
    span: tuple[date, date]
    periods: int
    basis: Basis | None
    # The comparison group's climate and its number of buildings, where it has one.
    group: tuple[str, int] | None
    has_supply: bool
    # One for each of its works, in the order given.
    outcomes: Sequence[VerifiedSaving | UnverifiedWorks]
    # Each change, and whether works explain it.
    changes: Sequence[tuple[LastingChange, bool]]
    faults: Sequence[Fault]

    symptoms = former_name_of("faults")


def record_of(log: MeterLog, works: Sequence[Intervention], site: SiteConditions) -> MeterRecord:
    """Analyse a building's meter, with a new state at the start and the end of any works."""
    days: list[int] = []
    for row in works:
        if row.start and row.end and not row.fault:
            days += row.start.toordinal(), row.end.toordinal() + 1
    return analyse_meter(log, site.season, days)


def review_building(
    record: MeterRecord, works: Sequence[Intervention], site: SiteConditions
) -> BuildingReview:
    """Verify a building's works, and find the faults in its readings."""
    history, log = record.history, record.history.log
    span, outcomes = log.span(np.array([0, -1])), _outcomes(history, works, site)
    changes = [(change, any(_is_near(change, row) for row in works)) for change in record.changes]
    # A level lasts until the next change, or until the last reading.
    ends = [*(change.month - timedelta(days=1) for change in record.changes[1:]), span[1]]
    savings = [outcome for outcome in outcomes if isinstance(outcome, VerifiedSaving)]
    faults = [
        *(
            change_fault(history, change, end)
            for (change, at_works), end in zip(changes, ends, strict=False)
            if not at_works
        ),
        *meter_faults(history),
        *warm_heating(history),
        *water_faults(history, site.curve),
        *filter(None, map(_works_fault, savings)),
    ]
    group = log.group if history.basis == "comparison" else None
    return BuildingReview(
        log.building_id,
        span,
        len(log),
        history.basis,
        (group.climate, group.buildings) if group else None,
        bool((log.t_supply_c > 0).any()),
        outcomes,
        changes,
        sorted(faults, key=lambda fault: fault.start),
    )


def _outcomes(
    history: History, works: Sequence[Intervention], site: SiteConditions
) -> list[VerifiedSaving | UnverifiedWorks]:
    """Return the saving of each row of works, or why there is none.

    The latest works are verified first, since earlier ones go on saving against their baseline.
    """
    found: dict[int, VerifiedSaving | UnverifiedWorks] = {}
    following = None
    for at in sorted(range(len(works)), key=lambda at: str(works[at].start), reverse=True):
        found[at] = outcome = verify_saving(history, works[at], works, site.season, following)
        if works[at].start:
            following = outcome if isinstance(outcome, VerifiedSaving) else None
    # A copy of a history has none of its cached arrays, which take most of its memory.
    return [
        replace(outcome, history=replace(outcome.history))
        if isinstance(outcome, VerifiedSaving)
        else outcome
        for _, outcome in sorted(found.items())
    ]


def _is_near(change: LastingChange, works: Intervention) -> bool:
    """Whether the change may have happened within two months of the works."""
    if works.start is None or works.end is None:
        return False
    return (
        change.month + _NEAR_WORKS >= works.start
        and change.last_month_before - _NEAR_WORKS <= works.end
    )


def _works_fault(saving: VerifiedSaving) -> Fault | None:
    """Return a fault if the heat rose after the works, or fell far less than was predicted."""
    name, (first, last) = saving.works.building_id, saving.history.log.span(saving.after)
    year, predicted_kwh = saving.normal_year, saving.works.predicted_saving_kwh
    if saving.period.verdict == "rose":
        excess_kwh = max(-year.kwh, 0) if year else None
        percent = -saving.period.percent
        return Fault(
            name, "rose_after_works", "critical", first, last, percent, None, "%", excess_kwh
        )
    if year and predicted_kwh and year.range_kwh[1] < SHORTFALL_SHARE * predicted_kwh:
        figures = 100 * year.kwh / predicted_kwh, 100 * SHORTFALL_SHARE, "%"
        return Fault(
            name, "saving_shortfall", "warning", first, last, *figures, predicted_kwh - year.kwh
        )
    return None
