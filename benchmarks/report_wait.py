"""The wait for a report, side by side with another version of heataudit.

    python -m benchmarks.report_wait OTHER/.venv/bin/heataudit

The two commands take turns, so that other load on the machine falls on both alike.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.stocks import made_up_stock

_HEATAUDIT = Path(sys.executable).with_name("heataudit")
_EXAMPLE = Path(__file__).parents[1] / "audit" / "data" / "example"
# A report in a batch is the difference between two batches, which leaves start-up out.
_SMALL_BATCH = 4


@dataclass(frozen=True)
class Timing:
    wall_s: float
    # User and system time of the command and of all its workers.
    cpu_s: float


def _timed(command: Path, arguments: list[str], folder: Path) -> Timing:
    """Run `command report`, with a new output folder so that no report counts as done."""
    # Both versions get compiled bytecode, as an installed program has.
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as output:
        before, started = os.times(), time.perf_counter()
        subprocess.run(
            [command, "report", *arguments, "-o", output],
            cwd=folder,
            env=environment,
            check=True,
            capture_output=True,
        )
        wall_s, after = time.perf_counter() - started, os.times()
    user_s = after.children_user - before.children_user
    return Timing(wall_s, user_s + after.children_system - before.children_system)


def _cold(command: Path, folder: Path, options: list[str]) -> Timing:
    """Time the whole command on the first building of the example, which has a meter."""
    return _timed(command, ["one.csv", "--meters", str(_EXAMPLE / "meters.csv"), *options], folder)


def _in_a_batch(command: Path, folder: Path, options: list[str], reports: int) -> Timing:
    """Return what each further report adds to a batch."""
    small, large = (_timed(command, [name, *options], folder) for name in ("few.csv", "many.csv"))
    return Timing((large.wall_s - small.wall_s) / reports, (large.cpu_s - small.cpu_s) / reports)


def _write_inventories(folder: Path, reports: int) -> None:
    heading, first, *_ = (_EXAMPLE / "buildings.csv").read_text(encoding="utf-8").splitlines()
    (folder / "one.csv").write_text(f"{heading}\n{first}\n", encoding="utf-8")
    stock = made_up_stock(_SMALL_BATCH + reports)
    stock.head(_SMALL_BATCH).to_csv(folder / "few.csv", index=False)
    stock.to_csv(folder / "many.csv", index=False)


def _show(name: str, pairs: list[tuple[Timing, Timing]]) -> None:
    """Print the median times, and the median and the range of the rounds' ratios."""
    for clock in ("wall_s", "cpu_s") if pairs else ():
        seconds = [(getattr(this, clock), getattr(other, clock)) for this, other in pairs]
        this_s, other_s = map(statistics.median, zip(*seconds, strict=True))
        ratios = [this / other for this, other in seconds]
        click.echo(
            f"{name:6}{clock:7}{this_s:6.2f} against {other_s:5.2f}: "
            f"ratio {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        )


_COMMAND = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.argument("other", type=_COMMAND)
@click.option("--this", type=_COMMAND, default=_HEATAUDIT, help="The command to compare with it.")
@click.option("--cold-rounds", default=7, show_default=True)
@click.option("--batch-rounds", default=3, show_default=True)
@click.option("--reports", default=12, show_default=True, help="Reports timed in each batch.")
@click.option("--jobs", help="Passed on to both commands [all cores].")
def main(
    other: Path, this: Path, cold_rounds: int, batch_rounds: int, reports: int, jobs: str | None
) -> None:
    """Compare this version's `heataudit report` with the command OTHER."""
    options = ["--jobs", jobs] if jobs else []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_inventories(folder, reports)
        for command in (this, other):  # This run compiles the bytecode, and is not counted.
            _cold(command, folder, options)
        cold = [
            (_cold(this, folder, options), _cold(other, folder, options))
            for _ in range(cold_rounds)
        ]
        _show("cold", cold)
        batch = [
            (
                _in_a_batch(this, folder, options, reports),
                _in_a_batch(other, folder, options, reports),
            )
            for _ in range(batch_rounds)
        ]
        _show("batch", batch)


if __name__ == "__main__":
    main()
