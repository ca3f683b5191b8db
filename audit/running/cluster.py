"""Workers on a Dask cluster. Everything travels with the task, so no disk need be shared."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from audit.errors import InputError, WorkerLostError
from audit.version import program_digest

CONNECT_S = 15
WORKERLESS_S = 60
_POLL_S = 2


class ClusterWorkers(Executor):
    """An executor on a Dask cluster. Any fault of the cluster is raised as InputError."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError as error:
            raise InputError(
                "--scheduler needs Dask: install heataudit with its [cluster] extra"
            ) from error
        # Its faults reach the user as our own one-line errors. The client has a level of its own.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._address, self._closing = address, False
        self._killed = distributed.KilledWorker
        try:
            self._client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
        try:
            with self._connected():
                self.count = self._checked_threads()
        except BaseException:
            self._close()
            raise
        self._waiters = ThreadPoolExecutor(4 * self.count)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        # Wrapped, so that Dask does not search every row of the input for tasks of its own.
        with self._connected():
            remote = self._client.submit(_Task(fn, args, kwargs), pure=False)
        return self._waiters.submit(self._result, remote)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        self._closing = True
        self._waiters.shutdown(wait, cancel_futures=cancel_futures)
        self._close()

    def _close(self) -> None:
        with suppress(InputError), self._connected():
            self._client.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Word the loss of the scheduler. The client then raises errors of many kinds."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise InputError(f"lost the scheduler at {self._address}") from error

    def _checked_threads(self) -> int:
        """Check that the workers run this version of the program, and return their threads."""
        try:
            self._client.wait_for_workers(1, timeout=WORKERLESS_S)
        except TimeoutError as error:
            raise InputError(f"the scheduler at {self._address} has no workers") from error
        try:
            digests = self._client.run(program_digest, on_error="return")
        except ImportError as error:
            raise InputError(f"heataudit is not installed on the cluster: {error}") from error
        if other := [worker for worker, digest in digests.items() if digest != program_digest()]:
            raise InputError(f"worker {other[0]} does not run this version of heataudit")
        return max(sum(self._client.nthreads().values()), 1)

    def _result(self, remote: Any) -> Any:
        """Wait for a task, but not for ever if no worker is left. Dask would wait for a new one."""
        last_seen = time.monotonic()
        with self._connected():
            while not self._closing and time.monotonic() - last_seen < WORKERLESS_S:
                try:
                    return remote.result(timeout=_POLL_S)
                except TimeoutError:
                    if self._client.status == "running" and self._client.nthreads():
                        last_seen = time.monotonic()
                except self._killed as error:
                    raise WorkerLostError(
                        "the cluster's workers died again and again on the same work"
                    ) from error
        raise InputError(f"the cluster at {self._address} has no workers left")


class _Task:
    """A call whose arguments are hidden from Dask."""

    def __init__(self, function: Callable[..., Any], args: Any, kwargs: Any) -> None:
        self._call = function, args, kwargs

    def __call__(self) -> Any:
        function, args, kwargs = self._call
        return function(*args, **kwargs)
