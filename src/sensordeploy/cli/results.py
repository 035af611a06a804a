"""Handing a deployment to the user: on the screen, as JSON, and in files."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import spinner
from sensordeploy.cli.flags import Command
from sensordeploy.cli.options import json_option, output_option, plot_option
from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.json_text import json_text
from sensordeploy.files.plans import SUFFIXES, write_plan
from sensordeploy.schema.records import Record, to_record


@dataclass(frozen=True)
class Results:
    as_json: bool
    output: Path | None
    plot: Path | None

    def present(self, deployment: Deployment) -> None:
        if self.as_json:
            print_json(to_record(deployment))
        else:
            from sensordeploy.views.deployment_report import show_deployment
            from sensordeploy.views.terminal import new_console

            show_deployment(new_console(), deployment)
        if not deployment.has_plan:
            for path in filter(None, (self.output, self.plot)):
                click.echo(f"There is no plan, so {path} was not written.", err=True)
            click.get_current_context().exit(NO_DEPLOYMENT)
        if self.output:
            with spinner("Writing"):
                write_plan(self.output, deployment)
            click.echo(f"Wrote {self.output}", err=True)
        if self.plot:
            with spinner("Drawing"):
                from sensordeploy.views.deployment_plot import plot_deployment

                plot_deployment(deployment, self.plot)
            click.echo(f"Wrote {self.plot}", err=True)


def print_json(value: Record | list[Record]) -> None:
    """In UTF-8, whatever the terminal's encoding."""
    click.echo(json_text(value).encode(), nl=False)


def result_options(command: Command) -> Command:
    """Adds --json, --output and --plot, and passes `results` in their place."""

    @json_option
    @output_option(*SUFFIXES)
    @plot_option
    @functools.wraps(command)
    def presenting(as_json: bool, output: Path | None, plot: Path | None, **others: Any) -> None:
        command(results=Results(as_json, output, plot), **others)

    return presenting
