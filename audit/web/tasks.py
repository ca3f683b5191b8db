"""Long work, done beside the requests: it tells its progress, and can be cancelled."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from audit.failures import EXPECTED_ERRORS, failure_message
from audit.jobs.summary import Observer

Result = TypeVar("Result")

# Work that is done sooner shows no progress bar.
_PATIENCE_S = 0.5


class _StopError(Exception):
    """Raised into a job that was cancelled."""


class Task(Observer):
    """One piece of work in a thread of its own. It starts once the task `after` has ended."""

    def __init__(
        self, name: str, key: object, work: Callable[["Task"], Any], after: "Task | None"
    ) -> None:
        self.name, self.key = name, key
        self.done = self.total = 0
        self.is_cancelled = False
        # What to tell the user if it failed, and the class of the error if that was expected.
        self.fault = ""
        self.error_type: type[Exception] | None = None
        self.outcome: Any = None
        self.ended = threading.Event()
        threading.Thread(target=self._run, args=(work, after), daemon=True).start()

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        self.done, self.total = 0, total
        yield self._advance
        self._advance(0)
        self.total = 0

    def _advance(self, steps: int) -> None:
        if self.is_cancelled:
            raise _StopError
        self.done += steps

    def _run(self, work: Callable[["Task"], Any], after: "Task | None") -> None:
        try:
            if after:  # It may write to the same files.
                after.ended.wait()
            self._advance(0)
            self.outcome = work(self)
        except _StopError:
            pass
        except EXPECTED_ERRORS as error:
            self.fault, self.error_type = failure_message(error), type(error)
        except Exception as error:
            logging.getLogger(__name__).exception("%s failed", self.name)
            self.fault = f"{type(error).__name__}: {error}"
        finally:
            self.ended.set()


class NotReadyError(Exception):
    """The task is still running, was cancelled, or failed."""

    def __init__(self, task: Task) -> None:
        self.task = task


class Tasks:
    """The latest task of each name, with its outcome."""

    def __init__(self) -> None:
        self._latest: dict[str, Task] = {}
        self._lock = threading.Lock()

    def result(self, name: str, key: object, work: Callable[[Task], Result]) -> Result:
        """Return the outcome of `work`, and start it if need be. Until then, raise NotReadyError.

        `key` is all that the outcome depends on. Work for an older key is cancelled.
        """
        with self._lock:
            task = self._latest.get(name)
            if task is None or task.key != key:
                if task:
                    task.is_cancelled = True
                task = self._latest[name] = Task(name, key, work, after=task)
        if task.is_cancelled or not task.ended.wait(_PATIENCE_S) or task.fault:
            raise NotReadyError(task)
        if task.outcome is None:  # Cancelled during the wait.
            raise NotReadyError(task)
        return task.outcome

    def cancel(self, name: str) -> None:
        """Stop the task at its next step."""
        if task := self._latest.get(name):
            task.is_cancelled = True

    def forget(self, name: str) -> None:
        """Make the next call of `result` do the work again."""
        if task := self._latest.get(name):
            task.key = None

    def cancel_all(self) -> None:
        for name in list(self._latest):
            self.cancel(name)
