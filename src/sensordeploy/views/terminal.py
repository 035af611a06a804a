"""Tables for the terminal, in which users' text is never taken for markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sensordeploy.schema.status import Status

Columns = dict[str, Sequence[str | Text]]
"""The cells of a table, under their headings."""

MOST_ROWS = 40
_STATUS_STYLES = {Status.OPTIMAL: "bold green", Status.FEASIBLE: "bold cyan", Status.INFEASIBLE: "bold red"}


def new_console(*, stderr: bool = False) -> Console:
    """Make a console that prints text as it is, with no markup, emoji or highlighting."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(console: Console, text: str | Text, style: str = "") -> None:
    """Print a sentence. A terminal gets it broken between words, and a file or a pipe as one line."""
    console.print(Text(text, style) if isinstance(text, str) else text, soft_wrap=not console.is_terminal)


def status_text(status: Status) -> Text:
    """Return the status in its colour."""
    return Text(status, _STATUS_STYLES.get(status, "bold yellow"))


def table(headings: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> Table:
    """Build a table.

    A heading that begins with > marks a column of numbers, which is aligned right and never wrapped.
    """
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        if heading.startswith(">"):
            drawn.add_column(heading[1:], justify="right", no_wrap=True)
        else:
            drawn.add_column(heading, overflow="fold")
    for row in rows:
        drawn.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    return drawn


def table_of_columns(columns: Columns) -> Table:
    return table(list(columns), zip(*columns.values(), strict=True))


def end_table(console: Console, row_count: int, advice: str = "--json and --output list them all") -> None:
    """End a table that shows at most MOST_ROWS of its rows, and say how to see any others."""
    if row_count > MOST_ROWS:
        console.print(f"and {row_count - MOST_ROWS:,} more; {advice}", style="dim")
    console.print()


def bar(console: Console, share: float, width: int = 12) -> Text:
    """Draw a share from 0 to 1 as the filled part of `width` characters."""
    full, empty = "#-" if console.options.ascii_only else "█░"
    filled = round(width * min(share, 1))
    return Text.assemble((full * filled, "green"), (empty * (width - filled), "dim"))
