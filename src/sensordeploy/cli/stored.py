"""`sensordeploy current`, `show`, `restore` and `remove`: the commands for stored deployments."""

from pathlib import Path
from typing import Any

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import OutputFile, connection_options
from sensordeploy.cli.results import Results, result_options, write_scenario
from sensordeploy.model.housekeeping import Restoration
from sensordeploy.schema.wording import counted


@click.command("current")
@result_options
@connection_options
def current(results: Results, connection: Connection) -> None:
    """Show the current deployment."""
    deployment = connection.call("Fetching", lambda planner: planner.get_current_deployment())
    results.present_stored(deployment, connection)


@click.command("show")
@click.argument("id", type=int)
@click.option("--scenario", type=OutputFile((".json",)), help="Write the plan's scenario to a .json file.")
@result_options
@connection_options
def show(id: int, scenario: Path | None, results: Results, connection: Connection) -> None:
    """Show a stored deployment."""
    deployment = connection.call("Fetching", lambda planner: planner.get_deployment(id))
    if scenario:
        asked = connection.call("Fetching", lambda planner: planner.get_scenario(id))
        write_scenario(scenario, asked)
        click.echo(f"Wrote {scenario}", err=True)
        results.present(deployment, asked, results.routes_to_report(deployment, connection))
    else:
        results.present_stored(deployment, connection)


@click.command("restore")
@click.argument("id", type=int)
@declared_flags(field for field in option_fields(Restoration) if field.name != "id")
@result_options
@connection_options
def restore(id: int, results: Results, connection: Connection, **flags: Any) -> None:
    """Make a stored deployment, or a draft, the current one."""
    if results.depends_on_place:
        results.check_against(connection.call("Fetching", lambda planner: planner.get_deployment(id)))
    deployment = connection.call("Restoring", lambda planner: planner.restore_deployment(id, **flags))
    results.present_stored(deployment, connection)


@click.command("remove")
@click.argument("ids", metavar="ID...", type=int, nargs=-1, required=True)
@connection_options
def remove(ids: tuple[int, ...], connection: Connection) -> None:
    """Delete old deployments permanently.

    The current one cannot be deleted. Ids are never reused, and detections are kept.
    """
    count = connection.call("Removing", lambda planner: planner.remove_deployments(ids))
    click.echo(f"Removed {counted(count, 'deployment')}.")
