"""`sensordeploy restore`."""

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options
from sensordeploy.cli.results import Results, result_options


@click.command("restore")
@click.argument("id", type=int)
@result_options
@connection_options
def command(id: int, results: Results, connection: Connection) -> None:
    """Make a stored deployment current again."""
    results.present(connection.call("Restoring", lambda planner: planner.restore_deployment(id)))
