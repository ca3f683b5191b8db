"""Work beside the requests: when it is done again, and what is told of a failure."""

import threading

import pytest

from audit.errors import InputError
from audit.web.tasks import NotReadyError, Task, Tasks


def test_work_is_done_once_for_each_key_and_name(monkeypatch):
    monkeypatch.setattr("audit.web.tasks._PATIENCE_S", 60)
    tasks, done = Tasks(), []

    def work(task):
        done.append(task.key)
        return len(done)

    calls = [("a", 1), ("a", 1), ("b", 1), ("a", 2), ("b", 1)]
    assert [tasks.result(name, key, work) for name, key in calls] == [1, 1, 2, 3, 2]


@pytest.mark.parametrize(
    ("error", "fault", "error_type"),
    [(InputError("no floors"), "no floors", InputError), (KeyError(7), "KeyError: 7", None)],
)
def test_a_failure_is_kept_with_its_words(error, fault, error_type):
    def fail(_):
        raise error

    with pytest.raises(NotReadyError) as waiting:
        Tasks().result("a", 1, fail)
    task = waiting.value.task
    assert task.ended.wait(60)
    assert (task.fault, task.error_type, task.is_cancelled) == (fault, error_type, False)


def test_work_for_an_older_key_is_cancelled_and_ends_before_the_next_begins(monkeypatch):
    monkeypatch.setattr("audit.web.tasks._PATIENCE_S", 0)
    tasks, go_on, started = Tasks(), threading.Event(), []
    for key in (1, 2):
        with pytest.raises(NotReadyError) as waiting:
            tasks.result("a", key, lambda _: go_on.wait(60) and started[0].ended.is_set())
        started.append(waiting.value.task)
    go_on.set()
    older, newer = started
    assert newer.ended.wait(60)
    assert (older.is_cancelled, newer.is_cancelled, newer.outcome) == (True, False, True)


def test_each_stage_counts_from_nothing_and_has_no_bar_once_it_is_over():
    def work(task):
        seen = [(task.done, task.total)]
        for total in (5, 7):
            with task.progress("", total) as advance:
                advance(2)
                seen.append((task.done, task.total))
        return [*seen, (task.done, task.total)]

    task = Task("a", 1, work, after=None)
    assert task.ended.wait(60)
    assert task.outcome == [(0, 0), (2, 5), (2, 7), (2, 0)]
