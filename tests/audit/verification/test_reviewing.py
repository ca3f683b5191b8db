"""How buildings are shared out among tasks, and their reviews joined again."""

from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from audit.verification.reviewing import reviewed_parts, whole_review
from rules.verification.saving import UnverifiedWorks
from rules.verification.site import Intervention


class Echo:
    """Workers that give each task back."""

    def map(self, _function, tasks, *, is_small):
        self.is_small = is_small
        for task in tasks:
            outcome = Future()
            outcome.set_result(task)
            yield task, outcome


def tasks_of(lengths, works=(), workers=None):
    sources = SimpleNamespace(
        works=works,
        logs=SimpleNamespace(lengths=lengths),
        log_of=lambda name: f"log {name}",
        sites={name: f"site {name}" for name in lengths},
    )
    return list(reviewed_parts(sources, workers or Echo()))


def row(name, number, fault=None):
    return Intervention(name, None, None, number, fault=fault)


def test_each_building_goes_with_its_own_works_and_site_in_the_order_of_the_file():
    works = [row("a", 1), row("x", 2), row("a", 3)]
    assert tasks_of({"b": 12, "a": 12}, works) == [
        [("log b", [], "site b"), ("log a", works[::2], "site a")]
    ]


def test_long_archives_make_shorter_tasks_and_many_short_ones_are_parted_too():
    hourly, monthly = (tasks_of(dict.fromkeys(range(500), periods)) for periods in (26_280, 12))
    assert sum(map(len, hourly)) == sum(map(len, monthly)) == 500
    assert 1 < len(hourly[0]) < 10 < len(monthly[0]) < 250


@pytest.mark.parametrize(("count", "is_small"), [(1, True), (50, False)])
def test_workers_are_started_only_for_many_tasks(count, is_small):
    workers = Echo()
    assert len(tasks_of(dict.fromkeys(range(count), 10**6), workers=workers)) == count
    assert workers.is_small is is_small


def test_every_row_of_the_works_gets_its_own_outcome_or_the_reason_for_none():
    works = [row("b", 1), row("x", 2), row("a", 3), row("b", 4), row("y", 5, "no_date")]
    outcomes = {"a": ["third"], "b": ["first", "fourth"]}
    reviews = [SimpleNamespace(building_id=name, outcomes=own) for name, own in outcomes.items()]
    review = whole_review(SimpleNamespace(works=works, sites={}, logs=outcomes), reviews)
    assert review.outcomes == [
        "first",
        UnverifiedWorks(works[1], "unknown_building"),
        "third",
        "fourth",
        UnverifiedWorks(works[4], "no_date"),
    ]
