"""`sensordeploy current`, `show` and `restore`: the commands that fetch a stored deployment."""

from pathlib import Path

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import OutputFile, connection_options
from sensordeploy.cli.results import Results, result_options, write_scenario


@click.command("current")
@result_options
@connection_options
def current(results: Results, connection: Connection) -> None:
    """Show the current deployment."""
    results.present_stored(
        connection.call("Fetching", lambda planner: planner.get_current_deployment()), connection
    )


@click.command("show")
@click.argument("id", type=int)
@click.option("--scenario", type=OutputFile((".json",)), help="Write the scenario as it was asked, to .json.")
@result_options
@connection_options
def show(id: int, scenario: Path | None, results: Results, connection: Connection) -> None:
    """Show a stored deployment."""
    deployment = connection.call("Fetching", lambda planner: planner.get_deployment(id))
    if scenario:
        asked = connection.call("Fetching", lambda planner: planner.get_scenario(id))
        write_scenario(scenario, asked)
        click.echo(f"Wrote {scenario}", err=True)
        results.present(deployment, asked)
    else:
        results.present_stored(deployment, connection)


@click.command("restore")
@click.argument("id", type=int)
@result_options
@connection_options
def restore(id: int, results: Results, connection: Connection) -> None:
    """Make a stored deployment current again."""
    results.present_stored(
        connection.call("Restoring", lambda planner: planner.restore_deployment(id)), connection
    )
