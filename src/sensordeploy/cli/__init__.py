"""The `sensordeploy` command.

Each subcommand reads its input, makes its calls through a `Connection`, and hands the result to the views.
The connection leads to a service or to a planner in this process, and a command need not know which.

A subcommand's module is imported only when it is called, and imports heavy libraries only where it uses them,
so that small commands start quickly. To add a subcommand, write its module and name it in `_COMMANDS`.
"""

import atexit
import gc
import io
import sys
from importlib import import_module
from typing import Any, cast

import click

from sensordeploy.cli.interruption import without_waiting_for_the_compiler
from sensordeploy.cli.warned import showing_warnings
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import printable

# The exit statuses.
COULD_NOT = 1
BAD_INPUT = 2
NO_DEPLOYMENT = 3

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""The garbage collector's threshold. At Python's 700, collecting takes a quarter of a large command."""
_COMMANDS = {
    "commander": "commander.command",
    "deploy": "deploy.command",
    "current": "stored.current",
    "show": "stored.show",
    "history": "history.command",
    "restore": "stored.restore",
    "remove": "stored.remove",
    "replan": "replan.command",
    "edit": "edit.command",
    "compare": "compare.command",
    "routes": "routes.command",
    "detections": "detections.command",
    "assign": "assign.command",
    "experiment": "experiment.command",
    "serve": "serve.command",
    "install-mod": "install_mod.command",
}
"""The module and the function of each subcommand, in the order in which the help lists them."""


def complain(error: SensorDeployError) -> None:
    """Print the error as one line on standard error."""
    click.echo(f"Error: {printable(str(error))}", err=True)


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        with without_waiting_for_the_compiler():
            return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in _COMMANDS:
            return None
        module, command = _COMMANDS[name].split(".")
        return cast("click.Command", getattr(import_module(f"{__name__}.{module}"), command))

    def invoke(self, ctx: click.Context) -> Any:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # A last collection would take a tenth of a small command's time.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # A name that the terminal cannot show is no failure.
        try:
            with showing_warnings():
                return super().invoke(ctx)
        except SensorDeployError as error:
            complain(error)
            ctx.exit(BAD_INPUT if isinstance(error, InputError) else COULD_NOT)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="sensordeploy")
def main() -> None:
    """Plan where sensors go, keep the plans, and share the sensors among missions.

    Try: sensordeploy deploy --example base

    Exit status: 0 success, 1 failure, 2 bad input, 3 no deployment.
    """
