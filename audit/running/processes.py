"""Worker processes on this machine.

Each has a pipe of its own. The standard process pool shares one, and waits on it for ever if a
worker is killed halfway through sending a result.
"""

import gc
import multiprocessing
import signal
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from audit.errors import WorkerLostError
from reports.messages import Message

ATTEMPTS = 3


class LocalWorkers(ThreadPoolExecutor):
    """A pool in which each thread hands its tasks to one process, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._own = threading.local()
        self._processes: dict[Connection, Any] = {}
        self._busy: set[Connection] = set()
        self._closing = False
        # A worker that is killed cannot tidy up, so its temporary files go where we can.
        self._scratch = tempfile.TemporaryDirectory(prefix="heataudit-", ignore_cleanup_errors=True)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._run, fn, args, kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Kill the processes that are busy, and wait for the idle ones to tidy up and end."""
        self._closing = True
        super().shutdown(wait=False, cancel_futures=cancel_futures)
        for pipe in list(self._busy):
            self._processes[pipe].kill()
        super().shutdown(wait)
        for pipe in self._processes:
            pipe.close()
        for process in self._processes.values():
            process.join()
        self._scratch.cleanup()

    def _run(self, *task: Any) -> Any:
        """Send (function, args, kwargs) to this thread's process, and return its answer."""
        for _ in range(ATTEMPTS):
            if self._closing:
                break
            pipe = getattr(self._own, "pipe", None) or self._start()
            self._busy.add(pipe)
            try:
                pipe.send(task)
                failed, outcome = pipe.recv()
            except (EOFError, OSError):
                self._own.pipe = None
                continue
            finally:
                self._busy.discard(pipe)
            if failed:
                raise outcome
            return outcome
        raise WorkerLostError(
            Message(
                "a worker process died {count} times on the same work; "
                "if memory is short, lower --jobs",
                count=ATTEMPTS,
            )
        )

    def _start(self) -> Connection:
        """Start a process for this thread, and return the pipe to it."""
        # Forking a process that has threads can copy a held lock, so each worker starts afresh.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._scratch.name), daemon=True)
        if hasattr(signal, "pthread_sigmask"):
            # Ctrl-C reaches the workers too, and one that is starting would print a traceback.
            # They inherit this thread's mask, which the tracker would clear if it started later.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        process.start()
        theirs.close()
        self._processes[ours] = process
        self._own.pipe = ours
        return ours


def _serve(pipe: Connection, scratch: str) -> None:
    """Work until the other end closes, so that no worker outlives the command."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = scratch
    try:
        while True:
            function, args, kwargs = pipe.recv()
            try:
                outcome = False, function(*args, **kwargs)
            except Exception as error:  # noqa: BLE001 - raised again by the caller
                outcome = True, error
            pipe.send(outcome)
    except (EOFError, OSError):
        # The command waits for this process to end, so spare it the last garbage collection.
        gc.freeze()
