"""The command that writes the last scenario, or its plan, to a file."""

import sys

import click

from sensordeploy.cli.connection import spinner
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.prompts import confirm
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.results import write_scenario
from sensordeploy.files.plans import SUFFIXES
from sensordeploy.schema.errors import InputError
from sensordeploy.views import exports


def _save(desk: Desk, line: TypedLine) -> None:
    path = line.path
    scenario = desk.scenario()
    if path.exists() and sys.stdin.isatty() and not confirm(f"Replace {path}?", default=False):
        return
    suffix = path.suffix.lower()
    if suffix == ".json" or suffix not in (*exports.PICTURES, *SUFFIXES):
        write_scenario(path, scenario)
    elif desk.deployment:
        export = exports.plot if suffix in exports.PICTURES else exports.write
        with spinner("Writing"):
            export(desk.deployment, path, scenario=scenario)
    else:
        raise InputError(f"the last scenario has no plan to write as {suffix}; expected a .json file")
    click.echo(f"Wrote {path}")


SAVE = ConsoleCommand("save", _save, "write the scenario (.json) or its plan (.png, .csv...)", subject="FILE")
