"""`sensordeploy commander`: connects to a service, and opens the console."""

import io
import os
import re
import sys
from contextlib import suppress
from importlib import import_module

import click

from sensordeploy.cli import complain
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.console.prompts import ask, confirm
from sensordeploy.cli.options import connection_options
from sensordeploy.schema.errors import AccessError, InputError, SensorDeployError
from sensordeploy.soap.address import endpoint

_HOST_NAME = re.compile(r"\w[\w-]*")
_FIRST_HELP = (
    "Commands come after connecting. Press Enter for this machine, with or without a service, "
    "or type host:port, a URL, or exit."
)


@click.command("commander")
@connection_options
def command(connection: Connection) -> None:
    """Open the interactive console."""
    from sensordeploy.cli.console.session import Console

    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    if sys.stdin.isatty():
        with suppress(ImportError):
            import_module("readline")  # This gives input() line editing and a history.
    try:
        Console(_connect(connection)).take_commands()
    except EOFError:
        click.echo()


def _service_url(answer: str) -> str:
    """Read the answer to the first prompt. A stray word is never looked up as a host unasked."""
    word = answer.lower() or "local"
    if word in ("exit", "quit"):
        raise EOFError
    if word in ("local", "localhost"):
        return endpoint(word)
    if ("." in word or ":" in word) and not os.path.exists(answer):
        return endpoint(answer)
    if _may_be_host(word) and confirm(f"  Connect to the host {answer}?", default=False):
        return endpoint(answer)
    raise InputError(_FIRST_HELP)


def _may_be_host(word: str) -> bool:
    """Tell whether a bare word could name a host, and is no number and no command typed too early."""
    from sensordeploy.cli.console.session import COMMANDS

    return bool(_HOST_NAME.fullmatch(word)) and not word.isdigit() and word not in COMMANDS


def _connect(given: Connection) -> Connection:
    """Ask for a service until one answers, or until the commander chooses to work in process."""
    url = given.url
    while True:
        url = url or ask("Service URL (local is port 8080 here) [local]", _service_url)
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
