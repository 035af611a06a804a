"""`sensordeploy commander`: connect, then hand over to the console."""

import io
import sys
from contextlib import suppress
from importlib import import_module

import click

from sensordeploy.cli import complain
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options
from sensordeploy.cli.prompts import ask, confirm
from sensordeploy.schema.errors import AccessError, SensorDeployError
from sensordeploy.soap.address import endpoint


@click.command("commander")
@connection_options
def command(connection: Connection) -> None:
    """Open the interactive console."""
    from sensordeploy.cli.console import Console

    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    if sys.stdin.isatty():
        with suppress(ImportError):
            import_module("readline")  # gives input() editing and history
    try:
        Console(_connect(connection)).take_commands()
    except EOFError:
        click.echo()


def _connect(given: Connection) -> Connection:
    url = given.url
    while True:
        url = url or ask(
            "Service URL (local is port 8080 here) [local]", lambda text: endpoint(text or "local")
        )
        connection = Connection(url, given.store)
        try:
            connection.call("Connecting", lambda planner: planner.list_deployments(1))
        except SensorDeployError as error:
            complain(error)
            if not isinstance(error, AccessError) and confirm("Work in process instead?", default=True):
                click.echo("Working in process.")
                return Connection(None, given.store)
            url = None
        else:
            click.echo(f"Connected to {endpoint(url)}")
            return connection
