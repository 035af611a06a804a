"""The planner that a command talks to: in process, or a service."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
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
    def __init__(self, url: str | None, store: Path | None) -> None:
        self.url = url
        self.store = store
        self._planner: Planner | Client | None = None

    def call(self, doing: str, work: "Callable[[Planner | Client], T]") -> T:
        """Shows a spinner meanwhile. At a terminal, asks for the password if the service wants one."""
        tries = _PASSWORD_TRIES if sys.stdin and sys.stdin.isatty() else 0
        while True:
            try:
                with spinner(doing):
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


def spinner(doing: str) -> AbstractContextManager[object]:
    """On standard error, and only at a terminal."""
    if not sys.stderr.isatty():
        return nullcontext()
    from sensordeploy.views.terminal import new_console

    console = new_console(stderr=True)
    return console.status(f"{doing}...", spinner="line" if console.options.ascii_only else "dots")
