"""Handing a deployment to the user: on the screen, as JSON, and in files."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import Command
from sensordeploy.cli.options import OutputFile, json_option, output_option, plot_option
from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.files.output import write_file
from sensordeploy.files.plans import SUFFIXES, check_writable
from sensordeploy.schema.records import Record
from sensordeploy.views import exports


@dataclass(frozen=True)
class Results:
    """The forms in which the user wants a deployment."""

    as_json: bool
    output: Path | None
    plot: Path | None
    curve: Path | None
    mgrs: bool

    def check(self, crs: str | None) -> None:
        """Refuses a form that a plan in this system cannot take. Call it before the work."""
        check_writable(self.output.suffix if self.output else "", crs, mgrs=self.mgrs)

    def present(self, deployment: Deployment, scenario: Scenario | None = None) -> None:
        """Ends the command with its own status where there is no plan."""
        if deployment.has_plan:
            self.check(deployment.crs)
        try:
            self._print(deployment, scenario)
        finally:  # a reader that stops early, such as head, must not cost the files
            self._write_files(deployment, scenario)
        if not deployment.has_plan:
            click.get_current_context().exit(NO_DEPLOYMENT)

    def present_stored(self, deployment: Deployment, connection: Connection) -> None:
        """Fetches the scenario too, where its ground is to be shown."""
        is_drawn = not self.as_json or self.output or self.plot or self.curve
        self.present(deployment, ground_of(deployment, connection) if is_drawn else None)

    def _print(self, deployment: Deployment, scenario: Scenario | None) -> None:
        if self.as_json:
            click.echo(record_text(deployment).encode(), nl=False)
        else:
            from sensordeploy.views.deployment_report import show_deployment
            from sensordeploy.views.terminal import new_console

            show_deployment(new_console(), deployment, scenario, mgrs=self.mgrs)

    def _write_files(self, deployment: Deployment, scenario: Scenario | None) -> None:
        writers: list[tuple[Path | None, Callable[..., None]]] = [
            (self.output, functools.partial(exports.write, mgrs=self.mgrs)),
            (self.plot, exports.plot),
            (self.curve, exports.write_curve),
        ]
        for path, write in writers:
            if path and deployment.has_plan:
                with spinner(f"Writing {path.suffix}"):
                    write(deployment, path, scenario=scenario)
                click.echo(f"Wrote {path}", err=True)
            elif path:
                click.echo(f"There is no plan, so {path} was not written.", err=True)


def ground_of(deployment: Deployment, connection: Connection) -> Scenario | None:
    """The stored scenario of a siting plan, which alone holds its hills and buildings."""
    id = deployment.based_on if deployment.id is None else deployment.id
    if deployment.layout != "siting" or id is None:
        return None
    return connection.call("Fetching", lambda planner: planner.get_scenario(id))


def write_scenario(path: Path, scenario: Scenario) -> None:
    """As a file that `deploy` reads."""
    write_file(path, record_text(scenario).encode())


def print_json(value: Record | list[Record]) -> None:
    """In UTF-8, whatever the terminal's encoding."""
    click.echo(json_text(value).encode(), nl=False)


def result_options(command: Command) -> Command:
    """Adds the flags that choose the forms, and passes `results` in their place."""

    @json_option
    @output_option(*SUFFIXES)
    @plot_option
    @click.option(
        "--curve",
        type=OutputFile((*exports.PICTURES, ".csv")),
        help="What each further sensor buys, as a picture or .csv.",
    )
    @click.option("--mgrs", is_flag=True, help="Add MGRS references to the table and the CSV.")
    @functools.wraps(command)
    def presenting(
        as_json: bool, output: Path | None, plot: Path | None, curve: Path | None, mgrs: bool, **others: Any
    ) -> None:
        command(results=Results(as_json, output, plot, curve, mgrs), **others)

    return presenting
