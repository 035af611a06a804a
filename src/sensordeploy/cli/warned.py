"""Warnings about the input: shown as they come, and again under the verdict that they bear on."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from sensordeploy.schema.errors import InputWarning

_pending: list[str] = []


@contextmanager
def showing_warnings() -> Iterator[None]:
    """Print each warning on standard error, and keep those about the input for `take_warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = _show
        try:
            yield
        finally:
            _pending.clear()


def take_warnings() -> list[str]:
    """Return the warnings about the input since the last call, each once."""
    taken = _pending.copy()
    _pending.clear()
    return taken


def repeat_warnings(messages: Sequence[str], *, as_json: bool = False) -> None:
    """Print the warnings as the end of a report. JSON stays pure, so after it they go to standard error."""
    if not messages or (as_json and not sys.stdout.isatty()):
        return  # Nothing has pushed them off the screen.
    from sensordeploy.views.terminal import new_console, say

    console = new_console(stderr=as_json)
    for message in messages:
        say(console, f"Warning: {message}", "yellow")


def _show(message: Warning | str, category: type[Warning], *_where: object, **_more: object) -> None:
    click.echo(f"Warning: {message}", file=sys.stderr)  # A spinner replaces sys.stderr, to make room.
    if issubclass(category, InputWarning) and str(message) not in _pending:
        _pending.append(str(message))
