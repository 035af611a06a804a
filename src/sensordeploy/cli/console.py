"""The commander's console: takes commands until `exit`."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import click

from sensordeploy.cli import complain, deploy, main, typed_line
from sensordeploy.cli.completion import Vocabulary, completing
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.desk import Desk
from sensordeploy.cli.dialogue import new_scenario
from sensordeploy.cli.prompts import confirm, read_line
from sensordeploy.cli.questions import ASK_OPTIONS, REPLAN_OPTIONS, asked_again, replan_request
from sensordeploy.cli.results import Results, write_scenario
from sensordeploy.cli.typed_line import TypedLine, results_and_rest
from sensordeploy.cli.warned import take_warnings
from sensordeploy.deployment.examples import EXAMPLES
from sensordeploy.deployment.scenario import LAYOUTS
from sensordeploy.files.plans import SUFFIXES
from sensordeploy.files.scenarios import read_sensors
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Declared, described
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import unknown
from sensordeploy.views import exports

_OTHER_NAMES = {"quit": "exit", "?": "help"}


class _Command(NamedTuple):
    run: Callable[[TypedLine], None]
    help: str
    argument: str = ""
    """How its subject is shown in the help: in brackets where it may be left out."""
    flags_of: str = ""
    """The shell command whose flags it takes."""
    options: Sequence[Declared] = ()
    """The fields that it takes as words, with or without the two dashes."""
    words: Sequence[str] = ()
    """The subjects that Tab offers, besides files."""

    def flags(self) -> list[click.Option]:
        """List the shell command's flags, but for those that are taken as words."""
        flags = typed_line.console_options(_shell_command(self.flags_of)) if self.flags_of else []
        as_words = {"lost", *(field.name for field in self.options)}
        return [flag for flag in flags if flag.name not in as_words]

    def vocabulary(self) -> Vocabulary:
        option_flags = [field.flag for field in self.options]
        shell_flags = [flag for option in self.flags() for flag in (*option.opts, *option.secondary_opts)]
        words = [*self.words, *(flag.removeprefix("--") for flag in option_flags)]
        return Vocabulary(words, [*option_flags, *shell_flags], takes_file="FILE" in self.argument)


class Console:
    """Reads each line, and hands the work to the desk or to the shell command of the same name."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._desk = Desk(connection)
        self._commands = self._all_commands()

    def _all_commands(self) -> dict[str, _Command]:
        showing = partial(_Command, flags_of="current")
        return {
            "new": showing(self._new, "describe zones and sensors, and deploy them"),
            "default1": self._example("easy"),
            "default2": self._example("impossible"),
            "default3": self._example("base"),
            "deploy": _Command(
                self._deploy,
                "deploy an example, a file or the last scenario",
                "[NAME|FILE]",
                "deploy",
                words=list(EXAMPLES),
            ),
            "load": _Command(self._load, "deploy a scenario file", "FILE", "deploy"),
            "save": _Command(self._save, "write the scenario (.json) or its plan (.png, .csv...)", "FILE"),
            "layout": showing(
                self._lay_out, "deploy the last scenario as grid, cover or siting", "NAME", words=LAYOUTS
            ),
            "ask": showing(
                self._ask, "put another question to it, as in: ask target 95%", "OPTIONS", options=ASK_OPTIONS
            ),
            "current": showing(self._show, "show the current deployment"),
            "show": showing(self._show, "show a stored deployment", "[ID]"),
            "history": self._as_in_shell("history", "list the stored deployments"),
            "restore": showing(self._restore, "make a stored deployment current again", "ID"),
            "remove": self._as_in_shell("remove", "remove old deployments for good", "ID..."),
            "replan": _Command(
                self._replan,
                "mend the current plan, as in: replan mic-1 moves 2",
                "[LOST]",
                "replan",
                options=REPLAN_OPTIONS,
            ),
            "detections": self._as_in_shell(
                "detections", "show what the sensors saw, by sensor and zone", "[ID]"
            ),
            "follow": _Command(
                self._follow, "show detections as they come, until Ctrl-C", "[ID]", "detections"
            ),
            "assign": _Command(
                self._assign, "share the deployed sensors among a file's missions", "FILE", "assign"
            ),
            "help": _Command(self._help, "show this list, or what a command takes", "[COMMAND]"),
            "exit": _Command(lambda _line: sys.exit(), "leave the console"),
        }

    def take_commands(self) -> None:
        """An error, or Ctrl-C, ends only the command under way."""
        self._list_commands()
        vocabularies = {name: command.vocabulary for name, command in self._commands.items()}
        vocabularies["help"] = lambda: Vocabulary(list(self._commands))
        went_well = True
        while True:
            try:
                if went_well:  # or the prompt might wait on a service that is gone
                    with suppress(SensorDeployError):
                        self._desk.watch.look()
                went_well = False
                with completing(vocabularies):
                    line = read_line("commander> ")
                self._obey(line)
                went_well = True
            except (KeyboardInterrupt, click.Abort):
                click.echo("\nCancelled. Type exit to leave the console.")
            except SensorDeployError as error:
                complain(error)
            finally:
                take_warnings()  # they do not bear on the next command

    def _obey(self, text: str) -> None:
        if not text:
            return
        if text.startswith("--"):
            self._obey_flags(TypedLine.of(text))
            return
        word, *rest = text.split(maxsplit=1)
        name = self._command_name(word)
        command, line = self._commands[name], TypedLine.of("".join(rest))
        if "--help" in line.flags:
            self._explain(name)
            return
        needs_subject = command.argument and not command.argument.startswith("[")
        if (
            (needs_subject and not rest)
            or (line.subject and not command.argument)
            or (line.flags and not command.flags_of)
        ):
            raise InputError(f"expected {name} {command.argument or 'alone'}")
        command.run(line)

    def _obey_flags(self, line: TypedLine) -> None:
        """Take flags that a note advises, typed as they stand, to the command that they belong to."""
        names = {word.partition("=")[0] for word in line.words}
        if "--help" in names:
            self._list_commands()
        elif names & {"--moves", "--lost"}:
            self._replan(line)
        else:
            results, options = results_and_rest(line)
            if options:
                self._ask(line)
            else:
                self._desk.show_again(results)

    def _command_name(self, word: str) -> str:
        name = _OTHER_NAMES.get(word.lower(), word.lower())
        if name not in self._commands:
            raise InputError(unknown("command", word, list(self._commands)))
        return name

    def _example(self, name: str) -> _Command:
        return _Command(
            lambda line: self._deploy(line._replace(subject=name)), f"deploy the {name} example", "", "deploy"
        )

    def _as_in_shell(self, name: str, help: str, argument: str = "") -> _Command:
        def run(line: TypedLine) -> None:
            typed_line.run(_shell_command(name), line.words, self._connection)

        return _Command(run, help, argument, flags_of=name)

    def _new(self, line: TypedLine) -> None:
        results, _ = _results_and_id(line)
        self._desk.deploy(new_scenario(), results)

    def _deploy(self, line: TypedLine) -> None:
        name = line.subject
        if name.lower() in EXAMPLES:
            self._load(TypedLine("", ["--example", name.lower(), *line.flags]))
        elif name.isalpha() and not line.path.exists():
            raise InputError(unknown("example", name, list(EXAMPLES)))
        elif name or deploy.names_input(typed_line.parsed(deploy.command, line.flags)):
            self._load(line)
        else:
            self._ask(line)

    def _load(self, line: TypedLine) -> None:
        flags = typed_line.parsed(deploy.command, line.file_and_flags)
        results = Results.taken_from(flags)
        self._desk.deploy(deploy.scenario_from(flags), results)

    def _lay_out(self, line: TypedLine) -> None:
        self._ask(line._replace(subject=f"layout {line.subject}"))

    def _ask(self, line: TypedLine) -> None:
        results, words = results_and_rest(line)
        self._desk.deploy_again(lambda scenario: asked_again(scenario, words), results)

    def _show(self, line: TypedLine) -> None:
        results, id = _results_and_id(line)
        self._desk.show(id, results)

    def _restore(self, line: TypedLine) -> None:
        results, id = _results_and_id(line)
        self._desk.restore(fields.deployment_id("id", id), results)

    def _replan(self, line: TypedLine) -> None:
        flags, words = typed_line.flags_and_rest(self._commands["replan"].flags(), line.words)
        results, request = Results.taken_from(flags), replan_request(words)
        files = flags.pop("sensors")
        if files or results.outputs or results.mgrs:
            crs = self._desk.current_crs()
            results.check(crs)
            request = replace(request, sensors=read_sensors(files, crs, **flags) if files else ())
        self._desk.replan(request, results)

    def _save(self, line: TypedLine) -> None:
        path, scenario = line.path, self._desk.scenario()
        if path.exists() and sys.stdin.isatty() and not confirm(f"Replace {path}?", default=False):
            return
        suffix = path.suffix.lower()
        if suffix == ".json" or suffix not in (*exports.PICTURES, *SUFFIXES):
            write_scenario(path, scenario)
        elif deployment := self._desk.deployment:
            with spinner("Writing"):
                export = exports.plot if suffix in exports.PICTURES else exports.write
                export(deployment, path, scenario=scenario)
        else:
            raise InputError(f"the last scenario has no plan to write as {suffix}; expected a .json file")
        click.echo(f"Wrote {path}")

    def _follow(self, line: TypedLine) -> None:
        typed_line.run(_shell_command("detections"), [*line.words, "--follow"], self._connection)

    def _assign(self, line: TypedLine) -> None:
        typed_line.run(_shell_command("assign"), line.file_and_flags, self._connection)

    def _help(self, line: TypedLine) -> None:
        if line.subject:
            self._explain(self._command_name(line.subject))
        else:
            self._list_commands()

    def _list_commands(self) -> None:
        for name, command in self._commands.items():
            click.echo(f"  {f'{name} {command.argument}':<20}{command.help}")
        click.echo("Commands take flags as in a shell: help COMMAND lists them. Tab completes.")

    def _explain(self, name: str) -> None:
        command, page = self._commands[name], click.HelpFormatter()
        page.write_text(f"{name} {command.argument}".rstrip() + f": {command.help}")
        context = click.Context(click.Command(name))
        sections = {
            "Options, each followed by its value (default takes it back)": [
                (field.flag.removeprefix("--"), described(field)) for field in command.options
            ],
            "Flags": [row for option in command.flags() if (row := option.get_help_record(context))],
        }
        for heading, rows in sections.items():
            if rows:
                with page.section(heading):
                    page.write_dl(rows, col_max=26)
        click.echo(page.getvalue(), nl=False)


def _shell_command(name: str) -> click.Command:
    return cast("click.Command", main.get_command(click.Context(main), name))


def _results_and_id(line: TypedLine) -> tuple[Results, int | None]:
    results = Results.taken_from(typed_line.parsed(_shell_command("current"), line.flags))
    return results, fields.deployment_id("id", line.subject) if line.subject else None
