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
from sensordeploy.cli.options import (
    OutputFile,
    backdrop_option,
    json_option,
    outputs_option,
    plots_option,
    reports_option,
)
from sensordeploy.cli.warned import repeat_warnings, take_warnings
from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.files.output import write_file
from sensordeploy.files.plans import SUFFIXES, check_writable
from sensordeploy.model.plan import Deployment
from sensordeploy.model.routes import Routes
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
    reports: Sequence[Path] = ()
    backdrop: Path | None = None

    def __post_init__(self) -> None:
        taken = {path.resolve() for path in (*self.outputs, *self.plots)}
        for flag, paths in (("--report", self.reports), ("--curve", self.curves)):
            for path in paths:
                if path.resolve() in taken:
                    raise InputError(f"{path} is named for both the plan and its {flag}; expected two files")
            taken.update(path.resolve() for path in paths)
        if self.backdrop and not (self.plots or self.reports):
            raise InputError("--backdrop goes under a map; expected --plot or --report with it")
        if self.backdrop and self.backdrop.resolve() in taken:
            raise InputError(f"{self.backdrop} is the backdrop, and would be overwritten; expected two files")

    @classmethod
    def taken_from(cls, flags: dict[str, Any]) -> Self:
        """Remove the flags of `result_options` from those of a command, and return what they ask for."""
        return cls(**{field.name: flags.pop(field.name) for field in dataclasses.fields(cls)})

    def check(self, crs: str | None) -> None:
        """Refuse a form that a plan in this coordinate system cannot take."""
        for suffix in [path.suffix for path in self.outputs] or [""]:
            check_writable(suffix, crs, mgrs=self.mgrs)

    @property
    def depends_on_place(self) -> bool:
        """Whether `check_against` may refuse some plans, so that a stored one is worth fetching for it."""
        return bool(self.outputs or self.mgrs or self.backdrop)

    def check_against(self, plan: Scenario | Deployment) -> None:
        """Refuse what does not suit the plan's coordinate system or its ground. Call this before the work."""
        self.check(plan.crs)
        if self.backdrop and plan.zones:
            from sensordeploy.files.backdrop import Backdrop
            from sensordeploy.ground.zone_map import ZoneMap

            Backdrop(self.backdrop, ZoneMap(plan.zones, plan.crs)).check_readable()

    def present(
        self, deployment: Deployment, scenario: Scenario | None = None, routes: Routes | None = None
    ) -> None:
        """Show the deployment. If it has no plan, end the command with the status NO_DEPLOYMENT."""
        self.show(deployment, scenario, take_warnings(), routes)
        if not deployment.has_plan:
            click.get_current_context().exit(NO_DEPLOYMENT)

    def show(
        self,
        deployment: Deployment,
        scenario: Scenario | None,
        warnings: Sequence[str] = (),
        routes: Routes | None = None,
    ) -> None:
        """Print the deployment with the warnings about its input, and write the files.

        Any `routes` go into the report.
        """
        if deployment.has_plan:
            self.check(deployment.crs)
        try:
            self._print(deployment, scenario)
            repeat_warnings(warnings, as_json=self.as_json)
        finally:  # A reader that stops early, such as head, must not cost the files.
            self._write_files(deployment, scenario, warnings, routes)

    def present_stored(self, deployment: Deployment, connection: Connection) -> None:
        """Present a stored deployment, and fetch its scenario if the terrain is to be shown."""
        is_drawn = not self.as_json or self.outputs or self.plots or self.curves or self.reports
        scenario = scenario_to_draw(deployment, connection) if is_drawn else None
        self.present(deployment, scenario, self.routes_to_report(deployment, connection))

    def routes_to_report(self, deployment: Deployment, connection: Connection) -> Routes | None:
        """Fetch the routes that are kept with a plan, if a report is wanted and there are any."""
        if not (self.reports and deployment.has_plan and deployment.id):
            return None
        routes = connection.call("Fetching", lambda planner: planner.get_routes(deployment.id))
        return None if routes.time is None else routes

    def _print(self, deployment: Deployment, scenario: Scenario | None) -> None:
        if self.as_json:
            click.echo(record_text(deployment).encode(), nl=False)
        else:
            from sensordeploy.views.deployment_report import show_deployment
            from sensordeploy.views.terminal import new_console

            show_deployment(new_console(), deployment, scenario, mgrs=self.mgrs)

    def _write_files(
        self,
        deployment: Deployment,
        scenario: Scenario | None,
        warnings: Sequence[str],
        routes: Routes | None,
    ) -> None:
        def report(plan: Deployment, path: Path, scenario: Scenario | None) -> None:
            exports.write(
                routes or plan,
                path,
                scenario=scenario,
                deployment=plan,
                mgrs=self.mgrs,
                backdrop=self.backdrop,
                warnings=warnings,
            )

        writers: dict[Path, Callable[..., None]] = {
            **dict.fromkeys(self.outputs, functools.partial(exports.write, mgrs=self.mgrs)),
            **dict.fromkeys(self.plots, functools.partial(exports.plot, backdrop=self.backdrop)),
            **dict.fromkeys(self.reports, report),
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
    @reports_option("Write a .pdf for a client: map, zones, bill of materials, assumptions and schedule.")
    @backdrop_option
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
