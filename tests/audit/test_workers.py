import os
import signal

import pytest

from audit.errors import OptionError, WorkerLostError
from audit.running.workers import Workers


def dies_until_marked(path):
    if not path.exists():
        path.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return path.name


def always_dies(_):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_killed_worker_is_replaced_and_its_work_done_again(tmp_path):
    with Workers(jobs=2) as workers:
        outcomes = workers.map(dies_until_marked, [tmp_path / "a", tmp_path / "b"])
        assert [outcome.result() for _, outcome in outcomes] == ["a", "b"]


def test_work_that_kills_every_worker_ends_in_a_clear_error():
    with Workers(jobs=2) as workers, pytest.raises(WorkerLostError, match="died 3 times"):
        next(workers.map(always_dies, [None]))[1].result()


def fails(text):
    raise KeyError(text)


def test_a_tasks_error_reaches_the_caller():
    with Workers(jobs=2) as workers, pytest.raises(KeyError, match="why"):
        next(workers.map(fails, ["why"]))[1].result()


def process_of(_):
    return os.getpid()


@pytest.mark.parametrize(("jobs", "is_small"), [(1, False), (2, True)])
def test_one_job_or_small_work_stays_in_this_process(jobs, is_small):
    with Workers(jobs) as workers:
        ((_, outcome),) = workers.map(process_of, [None], is_small=is_small)
    assert outcome.result() == os.getpid()


def test_results_keep_their_order_and_few_tasks_wait():
    taken = []
    tasks = (taken.append(number) or -number for number in range(20))
    with Workers(jobs=2) as workers:
        seen = [(outcome.result(), len(taken)) for _, outcome in workers.map(abs, tasks)]
    # Three tasks for each worker are handed out beyond the one that is awaited.
    assert seen == [(number, min(number + 7, 20)) for number in range(20)]


def test_no_jobs_is_a_wrong_call():
    with pytest.raises(OptionError, match="at least 1, not 0"):
        Workers(jobs=0)
