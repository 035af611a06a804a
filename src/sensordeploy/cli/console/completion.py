"""Tab completion at the console's prompt: commands, their words and flags, and files."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple


class Vocabulary(NamedTuple):
    """The words, flags and files that may follow a command."""

    words: Sequence[str] = ()
    flags: Sequence[str] = ()
    takes_file: bool = False


def completions(line: str, vocabularies: Mapping[str, Callable[[], Vocabulary]]) -> list[str]:
    """List what the last word of the line may become. A finished word ends in a space."""
    name, space, rest = line.lstrip().partition(" ")
    if not space:
        return _starting_with(name.lower(), list(vocabularies))
    if name.lower() not in vocabularies:
        return []
    vocabulary = vocabularies[name.lower()]()
    before, _, word = rest.rpartition(" ")
    if word.startswith("-"):
        return _starting_with(word, vocabulary.flags)
    follows_a_flag = " --" in f" {before}"
    if follows_a_flag:
        return _files(word)
    if not vocabulary.takes_file:
        return _starting_with(word, vocabulary.words)
    subject = rest.lstrip()
    word_start = len(subject) - len(
        word
    )  # A file's name may hold spaces, but only the last word is replaced.
    files = [path[word_start:] for path in _files(subject)]
    return [*_starting_with(subject, vocabulary.words), *files]


@contextmanager
def completing(vocabularies: Mapping[str, Callable[[], Vocabulary]]) -> Iterator[None]:
    """Let Tab complete the lines that are read meanwhile, if readline is in use."""
    if "readline" not in sys.modules or sys.platform == "win32":
        yield
        return
    import readline

    matches: list[str] = []

    def complete(_word: str, index: int) -> str | None:
        if index == 0:
            before_cursor = readline.get_line_buffer()[: readline.get_endidx()]
            matches[:] = completions(before_cursor, vocabularies)
        return matches[index] if index < len(matches) else None

    is_libedit = "libedit" in (readline.__doc__ or "")
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    readline.set_completer_delims(" ")
    readline.set_completer(complete)
    try:
        yield
    finally:
        readline.set_completer(None)


def _starting_with(start: str, words: Sequence[str]) -> list[str]:
    return [f"{word} " for word in words if word.startswith(start)]


def _files(typed: str) -> list[str]:
    """List the files and folders whose paths begin as typed. Hidden ones need their dot typed."""
    folder, start = os.path.split(typed)
    try:
        entries = sorted(os.scandir(os.path.expanduser(folder) or "."), key=lambda entry: entry.name)
    except (OSError, ValueError):
        return []
    return [
        os.path.join(folder, entry.name) + (os.sep if entry.is_dir() else " ")
        for entry in entries
        if entry.name.startswith(start) and (start or not entry.name.startswith("."))
    ]
