"""`sensordeploy assign`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import (
    INPUT_FILE,
    connection_options,
    encoding_option,
    json_option,
    output_option,
    plot_option,
)
from sensordeploy.cli.results import print_json
from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.allocations import write_allocation
from sensordeploy.files.orlib import read_orlib
from sensordeploy.files.taskings import TaskingReader
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema import records
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted


@click.command("assign")
@click.argument("file", required=False, type=INPUT_FILE)
@click.option("--missions", type=INPUT_FILE, metavar="FILE", help="Missions in a table.")
@click.option("--sensors", type=INPUT_FILE, metavar="FILE", help="Sensors in a table.")
@click.option(
    "--format",
    "form",
    type=click.Choice(("json", "orlib"), case_sensitive=False),
    default="json",
    help="Of FILE. Default: json.",
)
@click.option(
    "--problem",
    type=click.IntRange(1),
    metavar="N",
    help="Which problem of an OR-Library file, from 1. Default: all.",
)
@encoding_option
@declared_flags(option_fields(Tasking))
@json_option
@output_option(".json", ".csv", ".geojson")
@plot_option
@connection_options
def command(
    file: Path | None,
    missions: Path | None,
    sensors: Path | None,
    form: str,
    problem: int | None,
    encoding: str | None,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    connection: Connection,
    **options: str | None,
) -> None:
    """Share sensors among the missions that compete for them.

    FILE holds missions in JSON, or - for standard input. With no sensors or offers given, the sensors are
    those of the current deployment. Options given here outrank those in the file.
    """
    flags: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if form == "orlib":
        if not file or missions or sensors:
            raise click.UsageError("--format orlib takes a FILE, and no --missions or --sensors.")
        taskings = [replace(each, **flags) for each in _problems(file, problem, encoding)]
    elif problem:
        raise click.UsageError("--problem goes with --format orlib.")
    elif not (file or missions):
        raise click.UsageError("Name a FILE of missions, or a --missions table.")
    else:
        taskings = [_read(file, missions, sensors, flags, encoding, connection)]
    if len(taskings) == 1:
        _assign_one(taskings[0], connection, as_json, output, plot)
    elif output or plot:
        raise InputError(
            f"{file} holds {len(taskings):,} problems; choose one with --problem to write or draw it"
        )
    else:
        _assign_each(taskings, connection, as_json)


def _problems(file: Path, problem: int | None, encoding: str | None) -> list[Tasking]:
    with spinner("Reading"):
        taskings = read_orlib(file, encoding)
    if problem and problem > len(taskings):
        raise InputError(f"--problem is {problem}, but {file} holds {counted(len(taskings), 'problem')}")
    return [taskings[problem - 1]] if problem else taskings


def _read(
    file: Path | None,
    missions: Path | None,
    sensors: Path | None,
    flags: dict[str, Any],
    encoding: str | None,
    connection: Connection,
) -> Tasking:
    reader = TaskingReader(encoding)
    with spinner("Reading"):
        if file:
            reader.add_file(file)
        if sensors:
            reader.add_sensors(sensors)
    crs = _current(connection).crs if missions and reader.uses_deployment else None
    with spinner("Reading"):
        if missions:
            reader.add_missions(missions, crs)
        return reader.join(flags)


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
    tasking: Tasking, connection: Connection, as_json: bool, output: Path | None, plot: Path | None
) -> None:
    mapped = plot or (output and output.suffix.lower() == ".geojson")
    deployment = _current(connection) if mapped and tasking.uses_deployment else None
    allocation = _assigned(tasking, connection)
    if as_json:
        print_json(records.to_record(allocation))
    else:
        _show(allocation)
    if allocation.status is Status.NONE:
        for path in filter(None, (output, plot)):
            click.echo(f"There is no allocation, so {path} was not written.", err=True)
        click.get_current_context().exit(NO_DEPLOYMENT)
    if deployment and _current(connection, deployment.id).status is not Status.UNCHANGED:
        raise SensorDeployError("the current deployment changed meanwhile, so no file was written; try again")
    if output:
        write_allocation(output, allocation, tasking, deployment)
        click.echo(f"Wrote {output}", err=True)
    if plot:
        with spinner("Drawing"):
            from sensordeploy.missions.sites import Sites
            from sensordeploy.views.allocation_plot import plot_allocation

            plot_allocation(allocation, Sites(tasking, deployment), plot)
        click.echo(f"Wrote {plot}", err=True)


def _show(allocation: Allocation) -> None:
    from sensordeploy.views.allocation_report import show_allocation
    from sensordeploy.views.terminal import new_console

    show_allocation(new_console(), allocation)
