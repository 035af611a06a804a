"""Questions at the console. A wrong answer is explained and asked again."""

import sys
from collections.abc import Callable
from typing import TypeVar

import click

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import wrong
from sensordeploy.schema.wording import printable

T = TypeVar("T")


def read_line(prompt: str) -> str:
    """Read one line. A piped line is echoed, so that the output reads as a dialogue."""
    line = input(prompt).strip().lstrip("\ufeff")
    if not sys.stdin.isatty():
        click.echo(printable(line))
    return line


def ask(question: str, read: Callable[[str], T]) -> T:
    """Ask until `read` accepts the answer, and return what it makes of it."""
    while True:
        try:
            return read(read_line(f"{question}: "))
        except InputError as error:
            click.echo(f"  {error}")


def confirm(question: str, *, default: bool) -> bool:
    """Ask a yes-or-no question. An empty answer means the default."""

    def read(text: str) -> bool:
        if text.lower() not in ("", "y", "yes", "n", "no"):
            raise wrong("the answer", text, "y or n")
        return text.lower().startswith("y") if text else default

    choices = "Y/n" if default else "y/N"
    return ask(f"{question} [{choices}]", read)
