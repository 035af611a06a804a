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
from sensordeploy.views.figures import PICTURES

INPUT_FILE = click.Path(path_type=Path, allow_dash=True, readable=False)
"""The type of an input file. Click does not check it, since the readers explain its faults better."""


class OutputFile(click.Path):
    """The type of an output file. It is checked before any work, so that a mistyped name changes nothing."""

    def __init__(self, suffixes: Sequence[str]) -> None:
        super().__init__(path_type=Path, dir_okay=False, readable=False, writable=True)
        self.suffixes = suffixes

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        """Return the path, or fail with a usage error if its ending is wrong or its folder is missing."""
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
    help="The file that stores the deployments. Default: in your data folder.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else."
)
plots_option = click.option(
    "--plot",
    "plots",
    type=OutputFile(PICTURES),
    multiple=True,
    help="Draw the result to .png, .svg or .pdf. May be repeated.",
)
backdrop_option = click.option(
    "--backdrop",
    type=INPUT_FILE,
    metavar="FILE",
    help="A picture under the maps: GeoTIFF, or PNG or JPEG with a world file.",
)
_encoding_option = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode, such as cp1250."
)
_column_option = click.option(
    "--column",
    metavar="FIELD=HEADING",
    multiple=True,
    help="Read a field from this column or property, as in id=camera_id.",
)


def default_author() -> str | None:
    """Return the user's login, or None where the system knows of none."""
    try:
        login = getpass.getuser().strip()
    except (OSError, KeyError, ImportError):
        return None
    return login if login and login.isprintable() else None


def reports_option(text: str) -> Callable[[Command], Command]:
    """Add --report, which names a PDF and may be repeated."""
    return click.option("--report", "reports", multiple=True, type=OutputFile((".pdf",)), help=text)


def files_option(flag: str, text: str) -> Callable[[Command], Command]:
    """Add a flag that names an input file, and may be repeated."""
    return click.option(flag, type=INPUT_FILE, metavar="FILE", multiple=True, help=text)


def list_options(*kinds: ListKind) -> Callable[[Command], Command]:
    """Add --column, --encoding, and the flags that give defaults to the entries of these lists."""

    def with_options(command: Command) -> Command:
        for kind in reversed(kinds):
            command = declared_flags(kind.flagged)(command)
        return _column_option(_encoding_option(command))

    return with_options


sensor_list_options = list_options(SENSORS)


def outputs_option(*suffixes: str) -> Callable[[Command], Command]:
    """Add --output, for files with these endings. The command gets them all as `outputs`."""
    text = f"Write the result to {', '.join(suffixes)}. May be repeated."
    return click.option("--output", "outputs", type=OutputFile(suffixes), multiple=True, help=text)


def connection_options(command: Command) -> Command:
    """Add --url and --store, and pass the command a `connection` in their place.

    The console runs commands on its own connection, which it gives as the context's object.
    """

    @click.option(
        "--url",
        metavar="URL",
        envvar="SENSORDEPLOY_URL",
        show_envvar=True,
        help="Use the service at this address; local means port 8080 on this machine. Default: no service.",
    )
    @store_option
    @functools.wraps(command)
    def connected(url: str | None, store: Path | None, **others: Any) -> None:
        context = click.get_current_context()
        source = context.get_parameter_source
        if source("store") is ParameterSource.COMMANDLINE and source("url") is ParameterSource.ENVIRONMENT:
            url = None  # What is typed overrides the environment.
        command(connection=context.find_object(Connection) or Connection(url, store), **others)

    return connected
