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
from rules.verification.faults import Fault, meter_faults, unexplained, warm_heating
from rules.verification.saving import UnverifiedWorks, VerifiedSaving, verify_saving
from rules.verification.site import Intervention, SiteConditions
from rules.verification.water import water_faults

# Assumed: how far a change may lie from the works that it is put down to.
_NEAR_WORKS = timedelta(days=62)
# Assumed: under this share of the predicted saving, even at P90, the works want a look.
SHORTFALL_SHARE = 0.7


@dataclass(frozen=True)
class BuildingReview:
    """It holds the readings only through its proofs, so a city's reviews fit into memory."""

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
    # Each with whether works explain it.
    changes: Sequence[tuple[LastingChange, bool]]
    faults: Sequence[Fault]

    symptoms = former_name_of("faults")


def record_of(log: MeterLog, works: Sequence[Intervention], site: SiteConditions) -> MeterRecord:
    dated = [(one.start, one.end) for one in works if one.start and one.end and not one.fault]
    days = [day for start, end in dated for day in (start.toordinal(), end.toordinal() + 1)]
    return analyse_meter(log, site.season, days)


def review_building(
    record: MeterRecord, works: Sequence[Intervention], site: SiteConditions
) -> BuildingReview:
    history, log = record.history, record.history.log
    span, outcomes = log.span(np.array([0, -1])), _outcomes(history, works, site)
    changes = [(one, any(_is_near(one, row) for row in works)) for one in record.changes]
    ends = [*(one.month - timedelta(days=1) for one in record.changes[1:]), span[1]]
    faults = [
        *(
            unexplained(one, end)
            for (one, at_works), end in zip(changes, ends, strict=False)
            if not at_works
        ),
        *meter_faults(history),
        *warm_heating(history),
        *water_faults(history, site.curve),
        *filter(None, (_failure(one) for one in outcomes if isinstance(one, VerifiedSaving))),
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
        sorted(faults, key=lambda one: one.start),
    )


def _outcomes(
    history: History, works: Sequence[Intervention], site: SiteConditions
) -> list[VerifiedSaving | UnverifiedWorks]:
    """The latest works are proved first, since earlier ones go on saving against their baseline."""
    found: dict[int, VerifiedSaving | UnverifiedWorks] = {}
    following = None
    for at in sorted(range(len(works)), key=lambda at: str(works[at].start), reverse=True):
        found[at] = outcome = verify_saving(history, works[at], works, site.season, following)
        if works[at].start:
            following = outcome if isinstance(outcome, VerifiedSaving) else None
    # A fresh history drops what was worked out on the way, which is most of its memory.
    return [
        replace(one, history=replace(one.history)) if isinstance(one, VerifiedSaving) else one
        for _, one in sorted(found.items())
    ]


def _is_near(change: LastingChange, works: Intervention) -> bool:
    if works.start is None or works.end is None:
        return False
    return (
        change.month + _NEAR_WORKS >= works.start
        and change.last_month_before - _NEAR_WORKS <= works.end
    )


def _failure(saving: VerifiedSaving) -> Fault | None:
    """Works after which the heat rose, or fell by much less than was predicted."""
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
