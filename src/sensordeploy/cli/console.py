"""The commander's console: connect, then take commands until `exit`."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import click

from sensordeploy.cli import complain
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.dialogue import new_scenario
from sensordeploy.cli.prompts import ask, confirm, read_line
from sensordeploy.deployment.examples import EXAMPLES
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.files.json_text import json_text
from sensordeploy.files.output import write_file
from sensordeploy.files.scenarios import ScenarioReader
from sensordeploy.files.taskings import TaskingReader
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import AccessError, InputError, SensorDeployError
from sensordeploy.schema.wording import unknown
from sensordeploy.soap.address import endpoint
from sensordeploy.views.deployment_report import show_deployment, show_history
from sensordeploy.views.terminal import new_console


class _Command(NamedTuple):
    run: Callable[..., None]
    help: str
    argument: str = ""


def run(connection: Connection) -> None:
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    if sys.stdin.isatty():
        with suppress(ImportError):
            import_module("readline")  # gives input() editing and history
    try:
        _Console(_connect(connection)).take_commands()
    except EOFError:
        click.echo()


def _connect(given: Connection) -> Connection:
    url = given.url
    while True:
        url = url or ask(
            "Service URL (local is port 8080 here) [local]", lambda text: endpoint(text or "local")
        )
        connection = Connection(url, given.store)
        try:
            connection.call("Connecting", lambda planner: planner.list_deployments(1))
        except SensorDeployError as error:
            complain(error)
            if not isinstance(error, AccessError) and confirm("Work in process instead?", default=True):
                click.echo("Working in process.")
                return Connection(None, given.store)
            url = None
        else:
            click.echo(f"Connected to {endpoint(url)}")
            return connection


class _Console:
    def __init__(self, connection: Connection) -> None:
        self._call = connection.call
        self._screen = new_console()
        self._scenario: Scenario | None = None
        self._commands = {
            "new": _Command(
                lambda: self._deploy(new_scenario()), "describe zones and sensors, and deploy them"
            ),
            "default1": self._example("easy"),
            "default2": self._example("impossible"),
            "default3": self._example("base"),
            "load": _Command(self._load, "deploy a scenario file", "FILE"),
            "save": _Command(self._save, "write the last scenario to a file that load reads", "FILE"),
            "layout": _Command(self._lay_out, "deploy the last scenario again, as grid or cover", "NAME"),
            "current": _Command(self._current, "show the current deployment"),
            "history": _Command(self._history, "list the stored deployments"),
            "restore": _Command(self._restore, "make a stored deployment current again", "ID"),
            "assign": _Command(
                self._assign, "share the deployed sensors among the missions in a file", "FILE"
            ),
            "help": _Command(self._help, "show this list"),
            "exit": _Command(sys.exit, "leave the console"),
        }

    def take_commands(self) -> None:
        self._help()
        while True:
            try:
                self._obey(read_line("commander> "))
            except (KeyboardInterrupt, click.Abort):
                click.echo("\nCancelled. Type exit to leave the console.")
            except SensorDeployError as error:
                complain(error)

    def _obey(self, line: str) -> None:
        if not line:
            return
        word, *argument = line.split(maxsplit=1)
        name = {"quit": "exit", "?": "help"}.get(word.lower(), word.lower())
        if name not in self._commands:
            raise InputError(unknown("command", word, list(self._commands)))
        command = self._commands[name]
        if bool(argument) != bool(command.argument):
            raise InputError(f"expected {name} {command.argument or 'alone'}")
        command.run(*argument)

    def _example(self, name: str) -> _Command:
        return _Command(lambda: self._deploy(EXAMPLES[name]()), f"deploy the {name} example")

    def _deploy(self, scenario: Scenario) -> None:
        self._scenario = scenario
        try:
            deployment = self._call("Planning", lambda planner: planner.compute_deployment(scenario))
        except SensorDeployError as error:
            raise SensorDeployError(f"{error}. The scenario is kept: save FILE writes it") from None
        show_deployment(self._screen, deployment)

    def _load(self, name: str) -> None:
        reader = ScenarioReader()
        reader.add_file(_path(name))
        self._deploy(reader.join())

    def _save(self, name: str) -> None:
        path = _path(name)
        text = json_text(records.to_record(self._last_scenario())).encode()
        if not path.exists() or not sys.stdin.isatty() or confirm(f"Replace {path}?", default=False):
            write_file(path, text)
            click.echo(f"Wrote {path}")

    def _lay_out(self, layout: str) -> None:
        self._deploy(replace(self._last_scenario(), layout=layout))

    def _last_scenario(self) -> Scenario:
        if self._scenario is None:
            raise InputError("there is no scenario yet; make one with new, load or a default")
        return self._scenario

    def _current(self) -> None:
        show_deployment(
            self._screen, self._call("Fetching", lambda planner: planner.get_current_deployment())
        )

    def _history(self) -> None:
        show_history(self._screen, self._call("Fetching", lambda planner: planner.list_deployments()))

    def _restore(self, text: str) -> None:
        id = fields.deployment_id("id", text)
        show_deployment(self._screen, self._call("Restoring", lambda planner: planner.restore_deployment(id)))

    def _assign(self, name: str) -> None:
        from sensordeploy.views.allocation_report import show_allocation

        reader = TaskingReader()
        reader.add_file(_path(name))
        tasking = reader.join({})
        show_allocation(
            self._screen, self._call("Assigning", lambda planner: planner.assign_missions(tasking))
        )

    def _help(self) -> None:
        for name, command in self._commands.items():
            click.echo(f"  {f'{name} {command.argument}':<13}{command.help}")


def _path(text: str) -> Path:
    """As typed or pasted: with spaces, in quotes, or from ~."""
    name = text[1:-1] if text[0] == text[-1] and text[0] in "\"'" else text
    if name in ("", "-") or not name.isprintable():
        raise fields.wrong("FILE", name, "the name of a file")
    return Path(os.path.expanduser(name))
