"""What follows a command at the console: a subject such as a file's name, then flags as in a shell."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.results import Results
from sensordeploy.cli.stored import current
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError

_SUBJECT = re.compile(r"""("[^"]*"|'[^']*'|.*?)(?:(?:^|\s+)(--\w.*))?""", re.DOTALL)
_SETTLED = ("url", "store", "help")
"""The parameters that the console does not take, since it is connected already and has its own help."""


class TypedLine(NamedTuple):
    """The subject needs no quotes around its spaces, since it runs to the first flag."""

    subject: str
    flags: list[str]

    @classmethod
    def of(cls, text: str) -> "TypedLine":
        """Split the text before its first flag."""
        match = _SUBJECT.fullmatch(text)
        subject, flags = match.groups("") if match else (text, "")
        return cls(subject, words_of(flags))

    @property
    def path(self) -> Path:
        """The subject as a file, typed or pasted: with spaces, in quotes, or from ~."""
        text = self.subject
        is_quoted = text[:1] in ("'", '"') and text[0] == text[-1]
        name = text[1:-1] if is_quoted else text
        if name in ("", "-") or not name.isprintable():
            raise fields.wrong("FILE", name, "the name of a file")
        return Path(os.path.expanduser(name))

    @property
    def words(self) -> list[str]:
        """All of it, word by word."""
        return [*words_of(self.subject), *self.flags]

    @property
    def file_and_flags(self) -> list[str]:
        """The arguments of a command whose subject, if there is one, is a file."""
        return [*self.flags, "--", str(self.path)] if self.subject else self.flags


def words_of(text: str) -> list[str]:
    """Split as a shell does, but keep backslashes, which are part of paths on Windows."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split = True
    lexer.escape = lexer.commenters = ""
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(f"the line cannot be read: {str(error).lower()}") from None
    if "\0" in text or "-" in words:
        raise fields.wrong("the line", text, "words and names of files; - is no file here")
    return [os.path.expanduser(word) for word in words]


def console_options(command: click.Command) -> list[click.Option]:
    """List the flags of a shell command that the console takes too."""
    return [each for each in command.params if isinstance(each, click.Option) and each.name not in _SETTLED]


def parsed(command: click.Command, words: Sequence[str]) -> dict[str, Any]:
    """Return the values that a shell command would be called with."""
    with _context(command, words) as context:
        return context.params


def run(command: click.Command, words: Sequence[str], connection: Connection) -> None:
    """Run a shell command on the console's connection. Its exit status is of no use here."""
    with _context(command, words) as context, suppress(click.exceptions.Exit):
        context.obj = connection
        context.params |= {"url": None, "store": None}
        command.invoke(context)


def results_and_rest(line: TypedLine) -> tuple[Results, list[str]]:
    """Take flags such as --output from the line, and return the other words with what those ask for."""
    flags, rest = flags_and_rest(console_options(current), line.words)
    return Results.taken_from(flags), rest


def flags_and_rest(options: Sequence[click.Option], words: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """Return the values of those options, and the words that are none of them."""
    command = click.Command(None, params=list(options))
    with _context(command, words, ignore_unknown_options=True, allow_extra_args=True) as context:
        return context.params, context.args


@contextmanager
def _context(command: click.Command, words: Sequence[str], **settings: Any) -> Iterator[click.Context]:
    parameters = [each for each in command.params if each.name not in _SETTLED]
    parser = click.Command(command.name, settings, params=parameters, add_help_option=False)
    try:
        with parser.make_context(command.name, list(words)) as context:
            yield context
    except click.ClickException as error:
        raise InputError(error.format_message()) from None
