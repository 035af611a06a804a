"""The console's loop: it reads a line, finds the command, and runs it, until `exit`."""

import sys
from contextlib import suppress

import click

from sensordeploy.cli import complain
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.console import commands, shell
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.completion import Vocabulary, completing
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.prompts import read_line
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.warned import take_warnings
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import unknown

_ALIASES = {"quit": "exit", "?": "help"}


class Console:
    """One commander's session at the console."""

    def __init__(self, connection: Connection) -> None:
        self._desk = Desk(connection)

    def take_commands(self) -> None:
        """Prompt for commands and run them. An error, or Ctrl-C, ends only the command under way."""
        _list_commands()
        vocabularies = {name: command.vocabulary for name, command in COMMANDS.items()}
        vocabularies["help"] = lambda: Vocabulary(list(COMMANDS))
        went_well = True
        while True:
            try:
                if went_well:  # After an error, looking might hold up the prompt on a service that is gone.
                    with suppress(SensorDeployError):
                        self._desk.watch.look()
                went_well = False
                with completing(vocabularies):
                    text = read_line("commander> ")
                self._obey(text)
                went_well = True
            except (KeyboardInterrupt, click.Abort):
                click.echo("\nCancelled. Type exit to leave the console.")
            except SensorDeployError as error:
                complain(error)
            finally:
                take_warnings()  # They do not bear on the next command.

    def _obey(self, text: str) -> None:
        if not text:
            return
        if text.startswith("--"):
            self._obey_flags(TypedLine.of(text))
            return
        word, *rest = text.split(maxsplit=1)
        command = _command_called(word)
        line = TypedLine.of("".join(rest))
        if "--help" in line.flags:
            click.echo(command.help_page(), nl=False)
        else:
            command.check(line)
            command.run(self._desk, line)

    def _obey_flags(self, line: TypedLine) -> None:
        """Hand flags that were typed alone, as a note advises them, to the command that they belong to."""
        flags = {word.partition("=")[0] for word in line.words}
        if "--help" in flags:
            _list_commands()
        elif flags & {"--moves", "--lost"}:
            COMMANDS["replan"].run(self._desk, line)
        else:
            results, options = shell.results_and_rest(line.words)
            if options:
                COMMANDS["ask"].run(self._desk, line)
            else:
                self._desk.show_again(results)


def _command_called(word: str) -> ConsoleCommand:
    name = _ALIASES.get(word.lower(), word.lower())
    if name not in COMMANDS:
        raise InputError(unknown("command", word, list(COMMANDS)))
    return COMMANDS[name]


def _list_commands() -> None:
    for command in COMMANDS.values():
        click.echo(f"  {command.usage:<20}{command.summary}")
    click.echo("Commands take flags as in a shell: help COMMAND lists them. Tab completes.")


def _help(_desk: Desk, line: TypedLine) -> None:
    if line.subject:
        click.echo(_command_called(line.subject).help_page(), nl=False)
    else:
        _list_commands()


def _exit(_desk: Desk, _line: TypedLine) -> None:
    sys.exit()


_OWN_COMMANDS = [
    ConsoleCommand("help", _help, "show this list, or a command's options", subject="[COMMAND]"),
    ConsoleCommand("exit", _exit, "leave the console"),
]
COMMANDS = {command.name: command for command in [*commands.ALL, *_OWN_COMMANDS]}
