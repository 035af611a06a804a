"""Options that several commands share."""

import functools
import getpass
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.flags import Command, declared_flags
from sensordeploy.files.lists.list_kinds import SENSORS, ListKind

INPUT_FILE = click.Path(path_type=Path, allow_dash=True, readable=False)
"""The readers name what is wrong with it."""


class OutputFile(click.Path):
    """Checked before any work, so that a slip in it changes nothing."""

    def __init__(self, suffixes: Sequence[str]) -> None:
        super().__init__(path_type=Path, dir_okay=False, readable=False, writable=True)
        self.suffixes = suffixes

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        """Fails as a usage error."""
        path = Path(os.fsdecode(super().convert(value, param, ctx)))
        if path.suffix.lower() not in self.suffixes:
            self.fail(f"{path} has the wrong ending; expected {', '.join(self.suffixes)}", param, ctx)
        if not path.parent.is_dir():
            self.fail(f"there is no folder {path.parent}", param, ctx)
        return path


store_option = click.option(
    "--store",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    envvar="SENSORDEPLOY_STORE",
    show_envvar=True,
    help="The store of deployments. Default: in your data folder.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else."
)
plots_option = click.option(
    "--plot",
    "plots",
    type=OutputFile((".png", ".svg", ".pdf")),
    multiple=True,
    help="Draw the result to .png, .svg or .pdf. May be repeated.",
)
_encoding_option = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode, such as cp1250."
)
_column_option = click.option(
    "--column",
    metavar="FIELD=HEADING",
    multiple=True,
    help="Take a field from that column or property, as in id=camera_id.",
)


def default_author() -> str | None:
    """Return the user's login, or None where the system knows of none."""
    try:
        login = getpass.getuser().strip()
    except (OSError, KeyError, ImportError):
        return None
    return login if login and login.isprintable() else None


def files_option(flag: str, text: str) -> Callable[[Command], Command]:
    """A flag that names an input file, and may be given again."""
    return click.option(flag, type=INPUT_FILE, metavar="FILE", multiple=True, help=text)


def list_options(*listings: ListKind) -> Callable[[Command], Command]:
    """Adds --column, --encoding, and the flags that serve the entries which name no value of their own."""

    def with_options(command: Command) -> Command:
        for listing in reversed(listings):
            command = declared_flags(listing.flagged)(command)
        return _column_option(_encoding_option(command))

    return with_options


sensor_list_options = list_options(SENSORS)


def outputs_option(*suffixes: str) -> Callable[[Command], Command]:
    """Adds --output, for files with these endings, and passes all that are named as `outputs`."""
    text = f"Write the result to {', '.join(suffixes)}. May be repeated."
    return click.option("--output", "outputs", type=OutputFile(suffixes), multiple=True, help=text)


def connection_options(command: Command) -> Command:
    """Adds --url and --store, and passes `connection` in their place.

    The console runs commands on its own connection, which it gives as the context's object.
    """

    @click.option(
        "--url",
        metavar="URL",
        envvar="SENSORDEPLOY_URL",
        show_envvar=True,
        help="Call the service there (local: port 8080 here). Default: work in process.",
    )
    @store_option
    @functools.wraps(command)
    def connected(url: str | None, store: Path | None, **others: Any) -> None:
        context = click.get_current_context()
        source = context.get_parameter_source
        if source("store") is ParameterSource.COMMANDLINE and source("url") is ParameterSource.ENVIRONMENT:
            url = None  # what is typed outranks the environment
        command(connection=context.find_object(Connection) or Connection(url, store), **others)

    return connected
