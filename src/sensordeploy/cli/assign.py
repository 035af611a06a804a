"""`sensordeploy assign`: shares sensors among missions."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import (
    INPUT_FILE,
    connection_options,
    files_option,
    json_option,
    list_options,
    outputs_option,
    plots_option,
)
from sensordeploy.cli.results import print_json
from sensordeploy.cli.sections import sectioned
from sensordeploy.cli.warned import repeat_warnings, take_warnings
from sensordeploy.files.allocations import write_allocation
from sensordeploy.files.lists.list_kinds import DEPLOYED_SENSORS, MISSIONS, OF_TASKINGS
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.orlib import read_orlib
from sensordeploy.files.taskings import read_tasking
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.plan import Deployment
from sensordeploy.schema import records
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted

_SECTIONS = {
    "Input": ("missions", "sensors", "form", "problem", "column", "encoding", "crs"),
    "Defaults for sensors": [field.name for field in DEPLOYED_SENSORS.flagged],
    "Defaults for missions": [field.name for field in MISSIONS.flagged],
    "Assigning": [field.name for field in option_fields(Tasking)],
}


@click.command("assign", cls=sectioned(_SECTIONS, "Results"))
@click.argument("file", required=False, type=INPUT_FILE)
@files_option("--missions", "Missions in a table or a map layer.")
@files_option("--sensors", "Sensors in a table, a map layer or a saved plan.")
@click.option(
    "--format",
    "form",
    type=click.Choice(("json", "orlib"), case_sensitive=False),
    default="json",
    help="The format of FILE. Default: json.",
)
@click.option(
    "--problem",
    type=click.IntRange(1),
    metavar="N",
    help="The problem to solve in an OR-Library file, counted from 1. Default: all.",
)
@list_options(*OF_TASKINGS)
@declared_flags(option_fields(Tasking))
@json_option
@outputs_option(".json", ".csv", ".geojson")
@plots_option
@connection_options
def command(
    file: Path | None,
    missions: tuple[Path, ...],
    sensors: tuple[Path, ...],
    form: str,
    problem: int | None,
    as_json: bool,
    outputs: tuple[Path, ...],
    plots: tuple[Path, ...],
    connection: Connection,
    **flags: Any,
) -> None:
    """Share sensors among the missions that compete for them.

    FILE holds missions in JSON, or - for standard input. With no sensors or offers given, the sensors are
    those of the current deployment. Options given here override those in the file.
    """
    if form == "orlib":
        if not file or missions or sensors:
            raise click.UsageError("--format orlib takes a FILE, and no --missions or --sensors.")
        taskings = _read_problems(file, problem, flags)
    elif problem:
        raise click.UsageError("--problem goes with --format orlib.")
    elif not (file or missions):
        raise click.UsageError("Name a FILE of missions, or a --missions table.")
    else:
        current = partial(_current, connection)
        taskings = [read_tasking(file, missions=missions, sensors=sensors, deployment=current, **flags)]
    if len(taskings) == 1:
        _assign_one(taskings[0], connection, as_json, outputs, plots)
    elif outputs or plots:
        raise InputError(
            f"{file} holds {len(taskings):,} problems; choose one with --problem to write or draw it"
        )
    else:
        _assign_each(taskings, connection, as_json)
        repeat_warnings(take_warnings(), as_json=as_json)


def _read_problems(file: Path, problem: int | None, flags: dict[str, Any]) -> list[Tasking]:
    settings = Settings(OF_TASKINGS, flags)
    with spinner("Reading"):
        taskings = read_orlib(file, settings.encoding)
    if problem and problem > len(taskings):
        raise InputError(f"--problem is {problem}, but {file} holds {counted(len(taskings), 'problem')}")
    chosen = [taskings[problem - 1]] if problem else taskings
    return [_with_flags(tasking, settings) for tasking in chosen]


def _with_flags(tasking: Tasking, settings: Settings) -> Tasking:
    """Apply the flags to a tasking. It is built anew, since some flags imply a model."""
    lists: dict[str, Any] = {}
    for kind in OF_TASKINGS:
        entries = getattr(tasking, kind.name)
        lists[kind.name] = [records.to_record(entry) | settings.defaults(kind) for entry in entries]
    return Tasking(offers=tasking.offers, **lists, **settings.options)


def _current(connection: Connection, unless_id: int | None = None) -> Deployment:
    return connection.call("Fetching", lambda planner: planner.get_current_deployment(unless_id))


def _assigned(tasking: Tasking, connection: Connection) -> Allocation:
    return connection.call("Assigning", lambda planner: planner.assign_missions(tasking))


def _assign_each(taskings: list[Tasking], connection: Connection, as_json: bool) -> None:
    if as_json:
        print_json([records.to_record(_assigned(tasking, connection)) for tasking in taskings])
        return
    for number, tasking in enumerate(taskings, 1):
        click.secho(f"Problem {number} of {len(taskings)}", bold=True)
        _show(_assigned(tasking, connection))
        click.echo()


def _assign_one(
    tasking: Tasking,
    connection: Connection,
    as_json: bool,
    outputs: tuple[Path, ...],
    plots: tuple[Path, ...],
) -> None:
    needs_positions = plots or any(path.suffix.lower() == ".geojson" for path in outputs)
    deployment = _current(connection) if needs_positions and tasking.uses_deployment else None
    allocation = _assigned(tasking, connection)
    try:  # The files come first, since a reader that stops early, such as head, ends the command.
        if allocation.status is Status.NONE:
            for path in (*outputs, *plots):
                click.echo(f"There is no allocation, so {path} was not written.", err=True)
        elif deployment and _current(connection, deployment.id).status is not Status.UNCHANGED:
            raise SensorDeployError(
                "the current deployment changed meanwhile, so no file was written; try again"
            )
        else:
            _write(allocation, tasking, deployment, outputs, plots)
    finally:
        if as_json:
            print_json(records.to_record(allocation))
        else:
            _show(allocation)
        repeat_warnings(take_warnings(), as_json=as_json)
    if allocation.status is Status.NONE:
        click.get_current_context().exit(NO_DEPLOYMENT)


def _write(
    allocation: Allocation,
    tasking: Tasking,
    deployment: Deployment | None,
    outputs: tuple[Path, ...],
    plots: tuple[Path, ...],
) -> None:
    for output in outputs:
        write_allocation(output, allocation, tasking, deployment)
    for plot in plots:
        with spinner("Drawing"):
            from sensordeploy.views.allocation_plot import plot_allocation

            plot_allocation(allocation, plot, tasking, deployment)
    for path in (*outputs, *plots):
        click.echo(f"Wrote {path}", err=True)


def _show(allocation: Allocation) -> None:
    from sensordeploy.views.allocation_report import show_allocation
    from sensordeploy.views.terminal import new_console

    show_allocation(new_console(), allocation)
