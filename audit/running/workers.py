"""Running tasks in this process, in worker processes, or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import Any, Self, TypeVar

from audit.errors import OptionError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Tasks that are handed out for each worker; more would only hold memory.
_AHEAD = 3


class Workers:
    """Runs tasks as --jobs and --scheduler ask. Worker processes start only when needed."""

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and jobs < 1:
            raise OptionError(f"jobs must be at least 1, not {jobs}")
        self.count = jobs or usable_cores()
        self._executor: Executor | None = None
        if scheduler:
            from audit.running.cluster import ClusterWorkers

            self._executor = cluster = ClusterWorkers(scheduler)
            self.count = cluster.count

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._executor:
            self._executor.shutdown()

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], *, is_small: bool = False
    ) -> Iterator[tuple[Task, Future[Result]]]:
        """Yield each task with the future of its result, in the order of the tasks.

        With `is_small`, no worker is started: the work takes less time than that would.
        """
        if self._executor is None and self.count > 1 and not is_small:
            from audit.running.processes import LocalWorkers

            self._executor = LocalWorkers(self.count)
        if self._executor is None:
            yield from ((task, _done(function(task))) for task in tasks)
            return
        pending: deque[tuple[Task, Future[Result]]] = deque()
        for task in tasks:
            pending.append((task, self._executor.submit(function, task)))
            if len(pending) > _AHEAD * self.count:
                yield pending.popleft()
        while pending:
            yield pending.popleft()


def _done(result: Result) -> Future[Result]:
    future: Future[Any] = Future()
    future.set_result(result)
    return future


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
