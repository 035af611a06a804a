"""Options that several commands share."""

import functools
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.flags import Command

INPUT_FILE = click.Path(path_type=Path, allow_dash=True, readable=False)
"""The readers name what is wrong with it."""


class OutputFile(click.Path):
    """Checked before any work, so that a slip in it changes nothing."""

    def __init__(self, suffixes: Sequence[str]) -> None:
        super().__init__(path_type=Path, dir_okay=False, readable=False, writable=True)
        self.suffixes = suffixes

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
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
plot_option = click.option(
    "--plot", type=OutputFile((".png", ".svg", ".pdf")), help="Draw the result to a .png, .svg or .pdf file."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode, such as cp1250."
)


def output_option(*suffixes: str) -> Callable[[Command], Command]:
    return click.option(
        "--output", type=OutputFile(suffixes), help=f"Write the result to {', '.join(suffixes)}."
    )


def connection_options(command: Command) -> Command:
    """Adds --url and --store, and passes `connection` in their place."""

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
        source = click.get_current_context().get_parameter_source
        if source("store") is ParameterSource.COMMANDLINE and source("url") is ParameterSource.ENVIRONMENT:
            url = None  # what is typed outranks the environment
        command(connection=Connection(url, store), **others)

    return connected
