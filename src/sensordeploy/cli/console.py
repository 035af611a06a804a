"""The commander's console: takes commands until `exit`."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click

from sensordeploy.cli import complain
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.detections import follow_detections, show_detections
from sensordeploy.cli.dialogue import new_scenario
from sensordeploy.cli.prompts import confirm, read_line
from sensordeploy.cli.questions import asked_again, replan_request
from sensordeploy.cli.results import ground_of, write_scenario
from sensordeploy.deployment.examples import EXAMPLES
from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.detections.selection import Selection
from sensordeploy.files.plans import SUFFIXES
from sensordeploy.files.scenarios import read_scenario
from sensordeploy.files.taskings import read_tasking
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import unknown
from sensordeploy.views import exports
from sensordeploy.views.deployment_report import show_deployment, show_history
from sensordeploy.views.terminal import new_console


class _Command(NamedTuple):
    run: Callable[..., None]
    help: str
    argument: str = ""
    """In brackets where it may be left out."""


class Console:
    """It remembers the scenario and the deployment that it last showed."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._call = connection.call
        self._screen = new_console()
        self._scenario: Scenario | None = None
        self._deployment: Deployment | None = None
        self._commands = {
            "new": _Command(
                lambda: self._deploy(new_scenario()), "describe zones and sensors, and deploy them"
            ),
            "default1": self._example("easy"),
            "default2": self._example("impossible"),
            "default3": self._example("base"),
            "deploy": _Command(
                self._deploy_named, "deploy an example, a file or the last scenario", "[NAME]"
            ),
            "load": _Command(self._load, "deploy a scenario file", "FILE"),
            "save": _Command(
                self._save, "write the scenario (.json), or its plan (.png, .csv, .kml...)", "FILE"
            ),
            "layout": _Command(self._lay_out, "deploy the last scenario as grid, cover or siting", "NAME"),
            "ask": _Command(self._ask, "put another question to it, as in: ask target 95%", "OPTIONS"),
            "current": _Command(self._fetch, "show the current deployment"),
            "show": _Command(self._fetch, "show a stored deployment", "[ID]"),
            "history": _Command(self._history, "list the stored deployments"),
            "restore": _Command(self._restore, "make a stored deployment current again", "ID"),
            "replan": _Command(self._replan, "mend the current plan, as in: replan mic-1 moves 2", "[LOST]"),
            "detections": _Command(self._detections, "show what the sensors saw, by sensor and zone", "[ID]"),
            "follow": _Command(self._follow, "show detections as they come, until Ctrl-C", "[ID]"),
            "assign": _Command(
                self._assign, "share the deployed sensors among the missions in a file", "FILE"
            ),
            "help": _Command(self._help, "show this list"),
            "exit": _Command(sys.exit, "leave the console"),
        }

    def take_commands(self) -> None:
        """An error, or Ctrl-C, ends only the command under way."""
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
        if bool(argument) != bool(command.argument) and not command.argument.startswith("["):
            raise InputError(f"expected {name} {command.argument or 'alone'}")
        command.run(*argument)

    def _example(self, name: str) -> _Command:
        return _Command(lambda: self._deploy(EXAMPLES[name]()), f"deploy the {name} example")

    def _deploy_named(self, name: str = "") -> None:
        example = name.removeprefix("--example").strip().lower()
        if example in EXAMPLES:
            self._deploy(EXAMPLES[example]())
        elif not name:
            self._deploy(self._last_scenario())
        elif name.isalpha() and not _path(name).exists():
            raise InputError(unknown("example", name, list(EXAMPLES)))
        else:
            self._load(name)

    def _load(self, name: str) -> None:
        with spinner("Reading"):
            scenario = read_scenario(_path(name))
        self._deploy(scenario)

    def _lay_out(self, layout: str) -> None:
        self._ask(f"layout {layout}")

    def _ask(self, options: str) -> None:
        self._deploy(asked_again(self._last_scenario(), options))

    def _deploy(self, scenario: Scenario) -> None:
        self._scenario, self._deployment = scenario, None
        try:
            self._deployment = self._call("Planning", lambda planner: planner.compute_deployment(scenario))
        except SensorDeployError as error:
            raise SensorDeployError(f"{error}. The scenario is kept: save FILE writes it") from None
        show_deployment(self._screen, self._deployment, scenario)
        if self._deployment.layout == "grid" and any(
            "--layout cover" in note for note in self._deployment.notes
        ):
            click.echo("To try that, type: layout cover")

    def _fetch(self, text: str = "") -> None:
        id = _id(text)
        self._show_stored(
            self._call(
                "Fetching",
                lambda planner: (
                    planner.get_current_deployment() if id is None else planner.get_deployment(id)
                ),
            )
        )

    def _restore(self, text: str) -> None:
        id = fields.deployment_id("id", text)
        self._show_stored(
            self._call("Restoring", lambda planner: planner.restore_deployment(id)), chosen=True
        )

    def _replan(self, text: str = "") -> None:
        request = replan_request(text)
        self._show_stored(
            self._call("Planning", lambda planner: planner.replan_deployment(request)), chosen=True
        )

    def _show_stored(self, deployment: Deployment, *, chosen: bool = False) -> None:
        """A scenario with no stored plan may have been typed in at length, so looking does not drop it."""
        ground = ground_of(deployment, self._connection)
        is_unstored = self._scenario and not (self._deployment and self._deployment.id)
        if deployment.id and (chosen or not is_unstored):
            self._scenario, self._deployment = ground, deployment
        show_deployment(self._screen, deployment, ground)

    def _last_scenario(self) -> Scenario:
        if self._scenario is None and self._deployment and (id := self._deployment.id):
            self._scenario = self._call("Fetching", lambda planner: planner.get_scenario(id))
        if self._scenario is None:
            raise InputError("there is no scenario yet; make one with new, load, deploy or restore")
        return self._scenario

    def _save(self, name: str) -> None:
        path, scenario = _path(name), self._last_scenario()
        if path.exists() and sys.stdin.isatty() and not confirm(f"Replace {path}?", default=False):
            return
        suffix = path.suffix.lower()
        if suffix == ".json" or suffix not in (*exports.PICTURES, *SUFFIXES):
            write_scenario(path, scenario)
        elif self._deployment:
            with spinner("Writing"):
                export = exports.plot if suffix in exports.PICTURES else exports.write
                export(self._deployment, path, scenario=scenario)
        else:
            raise InputError(f"the last scenario has no plan to write as {suffix}; expected a .json file")
        click.echo(f"Wrote {path}")

    def _history(self) -> None:
        show_history(self._screen, self._call("Fetching", lambda planner: planner.list_deployments()))

    def _detections(self, text: str = "") -> None:
        show_detections(self._connection, Selection(_id(text)))

    def _follow(self, text: str = "") -> None:
        follow_detections(self._connection, Selection(_id(text)))

    def _assign(self, name: str) -> None:
        from sensordeploy.views.allocation_report import show_allocation

        tasking = read_tasking(_path(name))
        show_allocation(
            self._screen, self._call("Assigning", lambda planner: planner.assign_missions(tasking))
        )

    def _help(self) -> None:
        for name, command in self._commands.items():
            click.echo(f"  {f'{name} {command.argument}':<17}{command.help}")


def _id(text: str) -> int | None:
    return fields.deployment_id("id", text) if text else None


def _path(text: str) -> Path:
    """As typed or pasted: with spaces, in quotes, or from ~."""
    name = text[1:-1] if text[0] == text[-1] and text[0] in "\"'" else text
    if name in ("", "-") or not name.isprintable():
        raise fields.wrong("FILE", name, "the name of a file")
    return Path(os.path.expanduser(name))
