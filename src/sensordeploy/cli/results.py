"""Hands a deployment to the user: on the screen, as JSON, and in files."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import Command
from sensordeploy.cli.options import OutputFile, json_option, outputs_option, plots_option
from sensordeploy.cli.warned import repeat_warnings, take_warnings
from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.files.output import write_file
from sensordeploy.files.plans import SUFFIXES, check_writable
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.views import exports


@dataclasses.dataclass(frozen=True)
class Results:
    """The forms in which the user wants a deployment."""

    as_json: bool = False
    outputs: Sequence[Path] = ()
    plots: Sequence[Path] = ()
    curves: Sequence[Path] = ()
    mgrs: bool = False

    def __post_init__(self) -> None:
        taken = {path.resolve() for path in (*self.outputs, *self.plots)}
        for path in self.curves:
            if path.resolve() in taken:
                raise InputError(f"{path} is named for both the plan and its --curve; expected two files")

    @classmethod
    def taken_from(cls, flags: dict[str, Any]) -> Self:
        """Remove the flags of `result_options` from those of a command, and return what they ask for."""
        return cls(**{field.name: flags.pop(field.name) for field in dataclasses.fields(cls)})

    def check(self, crs: str | None) -> None:
        """Refuse a form that a plan in this coordinate system cannot take. Call this before the work."""
        for suffix in [path.suffix for path in self.outputs] or [""]:
            check_writable(suffix, crs, mgrs=self.mgrs)

    def present(self, deployment: Deployment, scenario: Scenario | None = None) -> None:
        """Show the deployment. If it has no plan, end the command with the status NO_DEPLOYMENT."""
        self.show(deployment, scenario, take_warnings())
        if not deployment.has_plan:
            click.get_current_context().exit(NO_DEPLOYMENT)

    def show(self, deployment: Deployment, scenario: Scenario | None, warnings: Sequence[str] = ()) -> None:
        """Print the deployment with the warnings about its input, and write the files."""
        if deployment.has_plan:
            self.check(deployment.crs)
        try:
            self._print(deployment, scenario)
            repeat_warnings(warnings, as_json=self.as_json)
        finally:  # A reader that stops early, such as head, must not cost the files.
            self._write_files(deployment, scenario)

    def present_stored(self, deployment: Deployment, connection: Connection) -> None:
        """Present a stored deployment, and fetch its scenario if the terrain is to be shown."""
        is_drawn = not self.as_json or self.outputs or self.plots or self.curves
        scenario = scenario_to_draw(deployment, connection) if is_drawn else None
        self.present(deployment, scenario)

    def _print(self, deployment: Deployment, scenario: Scenario | None) -> None:
        if self.as_json:
            click.echo(record_text(deployment).encode(), nl=False)
        else:
            from sensordeploy.views.deployment_report import show_deployment
            from sensordeploy.views.terminal import new_console

            show_deployment(new_console(), deployment, scenario, mgrs=self.mgrs)

    def _write_files(self, deployment: Deployment, scenario: Scenario | None) -> None:
        writers: dict[Path, Callable[..., None]] = {
            **dict.fromkeys(self.outputs, functools.partial(exports.write, mgrs=self.mgrs)),
            **dict.fromkeys(self.plots, exports.plot),
            **dict.fromkeys(self.curves, exports.write_curve),
        }
        for path, write in writers.items():
            if deployment.has_plan:
                with spinner(f"Writing {path.suffix}"):
                    write(deployment, path, scenario=scenario)
                click.echo(f"Wrote {path}", err=True)
            else:
                click.echo(f"There is no plan, so {path} was not written.", err=True)


def scenario_to_draw(deployment: Deployment, connection: Connection) -> Scenario | None:
    """Fetch the scenario of a siting plan, which alone holds the hills and buildings. Others need none."""
    id = deployment.based_on if deployment.id is None else deployment.id
    if deployment.layout != "siting" or id is None:
        return None
    return connection.call("Fetching", lambda planner: planner.get_scenario(id))


def write_scenario(path: Path, scenario: Scenario) -> None:
    """Write the scenario as a file that `deploy` reads."""
    write_file(path, record_text(scenario).encode())


def print_json(value: Record | list[Record]) -> None:
    """Print JSON in UTF-8, whatever the terminal's encoding."""
    click.echo(json_text(value).encode(), nl=False)


def result_options(command: Command) -> Command:
    """Add the flags that choose the result's forms, and pass the command `results` in their place."""

    @json_option
    @outputs_option(*SUFFIXES)
    @plots_option
    @click.option(
        "--curve",
        "curves",
        multiple=True,
        type=OutputFile((*exports.PICTURES, ".csv")),
        help="Write the coverage that each further sensor adds, as a picture or .csv. May be repeated.",
    )
    @click.option("--mgrs", is_flag=True, help="Add MGRS references to the table and the CSV.")
    @functools.wraps(command)
    def presenting(**flags: Any) -> None:
        results = Results.taken_from(flags)
        command(results=results, **flags)

    return presenting
