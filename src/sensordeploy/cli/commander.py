"""`sensordeploy commander`."""

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options


@click.command("commander")
@connection_options
def command(connection: Connection) -> None:
    """Open the interactive console."""
    from sensordeploy.cli.console import run

    run(connection)
