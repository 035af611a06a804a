"""The planner that a command talks to: in process, or a service."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from sensordeploy.schema.errors import AccessError

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

T = TypeVar("T")

_PASSWORD_TRIES = 3


class Connection:
    """A connection to the service at `url`, or else to the local store. It opens at the first call."""

    def __init__(self, url: str | None, store: Path | None) -> None:
        self.url = url
        self.store = store
        self._planner: Planner | Client | None = None

    def call(self, doing: str, work: "Callable[[Planner | Client], T]") -> T:
        """Run `work` on the planner, with a spinner that says what it is `doing`.

        At a terminal, the user is asked for the password if the service wants one.
        """
        tries = _PASSWORD_TRIES if sys.stdin and sys.stdin.isatty() else 0
        while True:
            try:
                with spinner(doing) as end_spinner, _waiting(end_spinner):
                    self._planner = self._planner or self._open(None)
                    return work(self._planner)
            except AccessError as error:
                if not tries:
                    raise
                click.echo(f"{error}", err=True)
                self._planner = self._open(click.prompt("Password", hide_input=True, err=True))
                tries -= 1

    def _open(self, password: str | None) -> "Planner | Client":
        if self.url:
            from sensordeploy.soap.client import Client

            return Client(self.url, password)
        from sensordeploy.planner import Planner

        return Planner(self.store)


def _waiting(end_spinner: Callable[[], None]) -> AbstractContextManager[None]:
    """Let a user at a terminal watch a search, and stop it."""
    if not sys.stderr.isatty():
        return nullcontext()
    from sensordeploy.cli.waiting import WaitingUser

    return WaitingUser(end_spinner).watching()


@contextmanager
def spinner(doing: str) -> Iterator[Callable[[], None]]:
    """Show a spinner on standard error, if that is a terminal, with the progress that the library logs.

    Yield a function that ends the spinner early.
    """
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from sensordeploy.views.terminal import new_console

    console = new_console(stderr=True)
    progress = logging.getLogger("sensordeploy.progress")
    style = "line" if console.options.ascii_only else "dots"
    with console.status(f"{doing}...", spinner=style) as status:

        def show(record: logging.LogRecord) -> bool:
            status.update(f"{doing}... ({record.getMessage()})")
            return False  # The record goes to no handler.

        progress.setLevel(logging.INFO)
        progress.addFilter(show)
        try:
            yield status.stop
        finally:
            progress.removeFilter(show)
