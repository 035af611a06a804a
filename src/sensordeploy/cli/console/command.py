"""What a console command is: its name, what it takes, and what it does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import click

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.completion import Vocabulary
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.sections import FLAG_COLUMN_WIDTH
from sensordeploy.schema.declarations import Declared, described
from sensordeploy.schema.errors import InputError


@dataclass(frozen=True)
class ConsoleCommand:
    """A command of the console. Its help, its completion and the check of its line follow from this."""

    name: str
    run: Callable[[Desk, TypedLine], None]
    summary: str
    """The command's line in the list that `help` prints."""
    subject: str = ""
    """The subject as the help shows it, such as FILE. It is in brackets if it may be left out."""
    flags_of: str = ""
    """The name of the shell command whose flags this command takes."""
    flags_in_subject: Sequence[str] = ()
    """The shell command's parameters whose values are typed as this command's subject instead."""
    options: Sequence[Declared] = ()
    """The fields that the command takes as words, with or without the two dashes."""
    suggestions: Sequence[str] = ()
    """The subjects that Tab offers, besides files."""

    @property
    def usage(self) -> str:
        return f"{self.name} {self.subject}".rstrip()

    def check(self, line: TypedLine) -> None:
        """Refuse a line that lacks the subject, or has a subject or flags that the command does not take."""
        needs_subject = bool(self.subject) and not self.subject.startswith("[")
        lacks_subject = needs_subject and not (line.subject or line.flags)
        has_stray_subject = line.subject and not self.subject
        has_stray_flags = line.flags and not self.flags_of
        if lacks_subject or has_stray_subject or has_stray_flags:
            raise InputError(f"expected {self.name} {self.subject or 'alone'}")

    def flags(self) -> list[click.Option]:
        """List the shell command's flags, except those that this command takes as words."""
        if not self.flags_of:
            return []
        as_words = {*self.flags_in_subject, *(field.name for field in self.options)}
        return [flag for flag in shell.flags_of(self.flags_of) if flag.name not in as_words]

    def vocabulary(self) -> Vocabulary:
        """Return what Tab may offer after the command's name."""
        option_flags = [field.flag for field in self.options]
        option_words = [flag.removeprefix("--") for flag in option_flags]
        shell_flags = [flag for option in self.flags() for flag in (*option.opts, *option.secondary_opts)]
        return Vocabulary(
            words=[*self.suggestions, *option_words],
            flags=[*option_flags, *shell_flags],
            takes_file="FILE" in self.subject,
        )

    def help_page(self) -> str:
        """Describe the command with all its options and flags."""
        context = click.Context(click.Command(self.name))
        option_rows = [(field.flag.removeprefix("--"), described(field)) for field in self.options]
        flag_rows = [row for flag in self.flags() if (row := flag.get_help_record(context))]
        sections = {
            "Options, each followed by its value (the value default resets one)": option_rows,
            "Flags": flag_rows,
        }
        page = click.HelpFormatter()
        page.write_text(f"{self.usage}: {self.summary}")
        for heading, rows in sections.items():
            if rows:
                with page.section(heading):
                    page.write_dl(rows, col_max=FLAG_COLUMN_WIDTH)
        return page.getvalue()


def as_in_shell(name: str, summary: str, subject: str = "") -> ConsoleCommand:
    """Make a console command that runs the shell command of that name.

    This suits a command that stores no plan. One that does must go through the desk.
    """

    def run(desk: Desk, line: TypedLine) -> None:
        shell.run(name, line.words, desk.connection)

    return ConsoleCommand(name, run, summary, subject, flags_of=name)
