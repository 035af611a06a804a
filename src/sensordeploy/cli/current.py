"""`sensordeploy current`."""

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options
from sensordeploy.cli.results import Results, result_options


@click.command("current")
@result_options
@connection_options
def command(results: Results, connection: Connection) -> None:
    """Show the current deployment."""
    results.present(connection.call("Fetching", lambda planner: planner.get_current_deployment()))
