"""What follows a command at the console: a subject such as a file's name, then flags as in a shell."""

import os
import re
import shlex
from pathlib import Path
from typing import NamedTuple

from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError

_SUBJECT_AND_FLAGS = re.compile(r"""("[^"]*"|'[^']*'|.*?)(?:(?:^|\s+)(--\w.*))?""", re.DOTALL)
"""A subject, quoted or bare, and then everything from the first flag on."""


class TypedLine(NamedTuple):
    """The text after a command's name.

    The subject needs no quotes around its spaces, since it runs up to the first flag.
    """

    subject: str
    flags: list[str]

    @classmethod
    def of(cls, text: str) -> "TypedLine":
        """Split the text before its first flag."""
        match = _SUBJECT_AND_FLAGS.fullmatch(text)
        subject, flags = match.groups("") if match else (text, "")
        return cls(subject, _split_words(flags))

    @property
    def path(self) -> Path:
        """The subject as a file's path. It may hold spaces, stand in quotes, or begin with ~."""
        text = self.subject
        is_quoted = text[:1] in ("'", '"') and text[0] == text[-1]
        name = text[1:-1] if is_quoted else text
        if name in ("", "-") or not name.isprintable():
            raise fields.wrong("FILE", name, "the name of a file")
        return Path(os.path.expanduser(name))

    @property
    def words(self) -> list[str]:
        """The subject and the flags, word by word."""
        return [*_split_words(self.subject), *self.flags]

    @property
    def file_and_flags(self) -> list[str]:
        """The arguments of a command whose subject, if there is one, is a file."""
        return [*self.flags, "--", str(self.path)] if self.subject else self.flags


def _split_words(text: str) -> list[str]:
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
