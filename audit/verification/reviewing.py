"""A file's meters, judged a few buildings at a time, so that memory does not follow its size."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from audit.running.workers import Workers
from audit.verification.inputs import MeterSources
from reports.csv_text import csv_text
from reports.verification.tables import periods_table
from rules.metering.history import History
from rules.metering.log import MeterLog
from rules.verification.building import BuildingReview, record_of, review_building
from rules.verification.review import Review
from rules.verification.saving import UnverifiedWorks
from rules.verification.site import Intervention, SiteConditions

# A task's size, with each building counted as so many periods more than it has.
_TASK_PERIODS, _PERIODS_FOR_BUILDING = 80_000, 700
# Fewer tasks are done before a worker process would have started.
_FEW_TASKS = 8

_Building = tuple[MeterLog, Sequence[Intervention], SiteConditions]


@dataclass(frozen=True)
class ReviewedPart:
    buildings: list[BuildingReview]
    # Their rows of periods.csv, as a table and as text.
    periods: pd.DataFrame
    periods_csv: bytes


def reviewed_parts(sources: MeterSources, workers: Workers) -> Iterator[ReviewedPart]:
    """In the order of the file."""
    works_of, batches, size = _by_building(sources.works), [], _TASK_PERIODS
    for name, periods in sources.logs.lengths.items():
        if size >= _TASK_PERIODS:
            batches.append(list[str]())
            size = 0
        batches[-1].append(name)
        size += periods + _PERIODS_FOR_BUILDING
    tasks = (
        [(sources.log_of(name), works_of[name], sources.sites[name]) for name in names]
        for names in batches
    )
    for _, outcome in workers.map(_review_part, tasks, is_small=len(batches) < _FEW_TASKS):
        yield outcome.result()


def whole_review(sources: MeterSources, reviews: Sequence[BuildingReview]) -> Review:
    buildings = {one.building_id: one for one in reviews}
    waiting = {name: iter(one.outcomes) for name, one in buildings.items()}
    outcomes = [
        next(waiting[one.building_id])
        if one.building_id in waiting
        else UnverifiedWorks(one, one.fault or "unknown_building")
        for one in sources.works
    ]
    return Review(buildings, _Histories(sources), sources.sites, outcomes)


def _review_part(buildings: Sequence[_Building]) -> ReviewedPart:
    reviews, shown = [], []
    for log, works, site in buildings:
        record = record_of(log, works, site)
        reviews.append(review_building(record, works, site))
        shown.append((record.history, reviews[-1].outcomes))
    periods = periods_table(shown)
    return ReviewedPart(reviews, periods, csv_text(periods).encode(errors="replace"))


def _by_building(works: Sequence[Intervention]) -> dict[str, list[Intervention]]:
    found = defaultdict(list)
    for one in works:
        found[one.building_id].append(one)
    return found


class _Histories(Mapping[str, History]):
    def __init__(self, sources: MeterSources) -> None:
        self._sources, self._works_of = sources, _by_building(sources.works)

    def __getitem__(self, name: str) -> History:
        log = self._sources.log_of(name)
        return record_of(log, self._works_of[name], self._sources.sites[name]).history

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources.logs)

    def __len__(self) -> int:
        return len(self._sources.logs)
