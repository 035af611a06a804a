"""Lets the console parse the flags of the shell commands, and run those commands. Each goes by its name."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, cast

import click

from sensordeploy.cli import main
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.results import Results
from sensordeploy.schema.errors import InputError

RESULT_FLAGS = "current"
"""The shell command that has no flags but those which choose a result's forms, such as --output."""
_NOT_TAKEN = ("url", "store", "help")
"""The parameters that the console does not take, since it is connected already and has its own help."""


def flags_of(name: str) -> list[click.Option]:
    """List the flags of a shell command that the console takes too."""
    return [parameter for parameter in _parameters(_command(name)) if isinstance(parameter, click.Option)]


def parse(name: str, words: Sequence[str]) -> dict[str, Any]:
    """Return the values that a shell command would be called with."""
    with _parsing(_command(name), words) as context:
        return context.params


def run(name: str, words: Sequence[str], connection: Connection) -> None:
    """Run a shell command on the console's connection, and ignore its exit status."""
    command = _command(name)
    with _parsing(command, words) as context, suppress(click.exceptions.Exit):
        context.obj = connection
        context.params |= {"url": None, "store": None}
        command.invoke(context)


def parse_results(words: Sequence[str]) -> Results:
    """Return what flags such as --output ask for. Any other word is an error."""
    return Results.taken_from(parse(RESULT_FLAGS, words))


def results_and_rest(words: Sequence[str]) -> tuple[Results, list[str]]:
    """Return what flags such as --output ask for, and the other words."""
    flags, rest = flags_and_rest(flags_of(RESULT_FLAGS), words)
    return Results.taken_from(flags), rest


def flags_and_rest(flags: Sequence[click.Option], words: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """Return the values of these flags, and the words that belong to none of them."""
    command = click.Command(None, params=list(flags))
    with _parsing(command, words, ignore_unknown_options=True, allow_extra_args=True) as context:
        return context.params, context.args


def _command(name: str) -> click.Command:
    return cast("click.Command", main.get_command(click.Context(main), name))


def _parameters(command: click.Command) -> list[click.Parameter]:
    return [parameter for parameter in command.params if parameter.name not in _NOT_TAKEN]


@contextmanager
def _parsing(command: click.Command, words: Sequence[str], **settings: Any) -> Iterator[click.Context]:
    """Parse the words, and turn usage errors into input errors, which leave the console open."""
    parser = click.Command(command.name, settings, params=_parameters(command), add_help_option=False)
    try:
        with parser.make_context(command.name, list(words)) as context:
            yield context
    except click.ClickException as error:
        raise InputError(error.format_message()) from None
