"""`sensordeploy show`."""

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options
from sensordeploy.cli.results import Results, result_options


@click.command("show")
@click.argument("id", type=int)
@result_options
@connection_options
def command(id: int, results: Results, connection: Connection) -> None:
    """Show a stored deployment."""
    results.present(connection.call("Fetching", lambda planner: planner.get_deployment(id)))
