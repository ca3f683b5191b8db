"""Whole commands, as a user runs them: start-up, scale and cores."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.stocks import made_up_stock

_HEATAUDIT = str(Path(sys.executable).with_name("heataudit"))
_START_UPS = 30
_REPORTS = 60


def start_up() -> dict[str, float]:
    def quickest_s(*command: str) -> float:
        times_s = []
        for _ in range(_START_UPS):
            started = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            times_s.append(time.perf_counter() - started)
        return min(times_s)

    help_s, click_s = (
        quickest_s(_HEATAUDIT, "--help"),
        quickest_s(sys.executable, "-c", "import click"),
    )
    return {
        "help_ms": 1000 * help_s,
        "import_click_ms": 1000 * click_s,
        "help_ratio": help_s / click_s,
    }


def tables() -> dict[str, float]:
    small, large = _on_one_and_two("assess", 10_000), _on_one_and_two("assess", 100_000)
    ratio = large["assess_100000_two_workers_s"] / small["assess_10000_two_workers_s"]
    return small | large | {"scale_ratio": ratio}


def pdfs() -> dict[str, float]:
    return _on_one_and_two("report", _REPORTS)


def _on_one_and_two(command: str, count: int) -> dict[str, float]:
    one_s, one_mb = _run(command, count, jobs=1)
    cpu_before_s = _children_cpu_s()
    two_s, two_mb = _run(command, count, jobs=2)
    figures = {
        "one_worker_s": one_s,
        "two_workers_s": two_s,
        "speedup": one_s / two_s,
        "cores_busy": (_children_cpu_s() - cpu_before_s) / two_s,
        "peak_mb": max(one_mb, two_mb),
    }
    return {f"{command}_{count}_{name}": value for name, value in figures.items()}


def _children_cpu_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _run(command: str, count: int, jobs: int) -> tuple[float, float]:
    """Wall time in seconds, and the most memory in MB that any one of its processes held."""
    with tempfile.TemporaryDirectory() as folder:
        made_up_stock(count).to_csv(Path(folder) / "stock.csv", index=False)
        arguments = [_HEATAUDIT, command, "stock.csv", "-o", "out", "--jobs", str(jobs)]
        started, peak_bytes = time.perf_counter(), 0
        process = psutil.Popen(
            arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                sizes = [member.memory_info().rss for member in (process, *process.children())]
                peak_bytes = max(peak_bytes, *sizes)
            time.sleep(0.1)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, arguments)
        return time.perf_counter() - started, peak_bytes / 1e6
