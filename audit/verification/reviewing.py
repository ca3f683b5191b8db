"""A file's meters, reviewed a few buildings at a time, so that memory stays small."""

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

# The periods in one task, and the fixed cost of a building, counted in periods.
_TASK_PERIODS, _PERIODS_FOR_BUILDING = 80_000, 700
# Fewer tasks than this are done sooner than a worker process would start.
_FEW_TASKS = 8

_Building = tuple[MeterLog, Sequence[Intervention], SiteConditions]


@dataclass(frozen=True)
class ReviewedPart:
    """The results of one task: some buildings that follow one another in the file."""

    buildings: list[BuildingReview]
    # Their rows of periods.csv, as a table and as text.
    periods: pd.DataFrame
    periods_csv: bytes


def reviewed_parts(sources: MeterSources, workers: Workers) -> Iterator[ReviewedPart]:
    """Review all the buildings on the workers, and yield the parts in the order of the file."""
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
    """Join the buildings' reviews, with an outcome for every row of the works file."""
    buildings = {review.building_id: review for review in reviews}
    # A building's outcomes are in the order of its rows in the works file.
    waiting = {name: iter(review.outcomes) for name, review in buildings.items()}
    outcomes = [
        next(waiting[row.building_id])
        if row.building_id in waiting
        else UnverifiedWorks(row, row.fault or "unknown_building")
        for row in sources.works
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
    for row in works:
        found[row.building_id].append(row)
    return found


class _Histories(Mapping[str, History]):
    """Each building's history, which is worked out when it is asked for and is not kept."""

    def __init__(self, sources: MeterSources) -> None:
        self._sources, self._works_of = sources, _by_building(sources.works)

    def __getitem__(self, name: str) -> History:
        log = self._sources.log_of(name)
        return record_of(log, self._works_of[name], self._sources.sites[name]).history

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources.logs)

    def __len__(self) -> int:
        return len(self._sources.logs)
