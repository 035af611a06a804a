"""Shows on standard error how far an experiment has come."""

import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from sensordeploy.schema.wording import counted

_LOG_LINES = 20


@contextmanager
def run_progress(done: int, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each run.

    A terminal shows a bar. A log gets a line after each twentieth of the runs.
    """
    if not sys.stderr.isatty():
        counts = itertools.count(done + 1)

        def report() -> None:
            count = next(counts)
            if _LOG_LINES * count // total > _LOG_LINES * (count - 1) // total:
                click.echo(f"{count:,} of {counted(total, 'run')} done", err=True)

        yield report
        return

    from rich import progress

    from sensordeploy.views.terminal import new_console

    columns = "Runs", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=new_console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda: bar.advance(task)
