"""How far a long sweep has come, on standard error."""

import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from sensordeploy.schema.wording import counted


@contextmanager
def run_progress(done: int, total: int) -> Iterator[Callable[[], None]]:
    """Yields what to call after each run. Shows a bar at a terminal; in a log, a line for each twentieth."""
    if not sys.stderr.isatty():
        counts = itertools.count(done + 1)

        def report() -> None:
            count = next(counts)
            if 20 * count // total > 20 * (count - 1) // total:
                click.echo(f"{count:,} of {counted(total, 'run')} done", err=True)

        yield report
        return

    from rich import progress

    from sensordeploy.views.terminal import new_console

    columns = "Runs", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=new_console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda: bar.advance(task)
