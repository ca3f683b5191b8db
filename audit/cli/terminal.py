"""Progress and warnings go to stderr, the summary to stdout."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from audit.cli.console import printable
from audit.jobs.summary import Observer


class Terminal(Observer):
    """The observer of the commands. It prints notes, a progress bar and the summary."""

    def note(self, line: str) -> None:
        click.echo(printable(line), err=True)

    def finished(self, summary: str) -> None:
        click.echo(summary)

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        if not sys.stderr.isatty():  # A log file gets no bar.
            yield lambda steps: None
            return
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
            task = progress.add_task(label, total=total)
            yield lambda steps: progress.advance(task, steps)
