"""`sensordeploy replan`: repairs a stored plan."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags
from sensordeploy.cli.options import connection_options, default_author, files_option, sensor_list_options
from sensordeploy.cli.results import Results, result_options
from sensordeploy.files.scenarios import read_sensors
from sensordeploy.model.plan import Deployment
from sensordeploy.model.replan import Replan
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import ConflictError

_OPTIONS = ("moves", "time_limit", "seed", "dry_run", "if_current", "name", "author", "draft")


class _WithManyLost(click.Command):
    """A command that reads `--lost a b` as `--lost a --lost b`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for word in args:
            is_another = spread[-2:-1] == ["--lost"] and not word.startswith("-")
            spread += ["--lost", word] if is_another else [word]
        return super().parse_args(ctx, spread)


@click.command("replan", cls=_WithManyLost)
@click.argument("id", type=int, required=False)
@click.option("--lost", metavar="NAME...", multiple=True, help="The ids of sensors and relays that are gone.")
@files_option("--sensors", "Sensors to add.")
@declared_flags(declared(Replan)[name] for name in _OPTIONS)
@sensor_list_options
@result_options
@connection_options
def command(
    id: int | None,
    lost: tuple[str, ...],
    sensors: tuple[Path, ...],
    results: Results,
    connection: Connection,
    **flags: Any,
) -> None:
    """Repair a plan after sensors are lost or added.

    ID is a stored deployment, by default the current one. Spare and new sensors are placed. The others stay
    where they are, except that up to --moves of them may move.

    With no ID, if someone else stores a replan meanwhile, yours is redone on top of theirs.
    """
    options = {name: value for name in _OPTIONS if (value := flags.pop(name)) is not None}
    options.setdefault("author", default_author())
    request = Replan(id=id, lost=lost, **options)
    if sensors or results.depends_on_place:
        before = connection.call(
            "Fetching",
            lambda planner: planner.get_current_deployment() if id is None else planner.get_deployment(id),
        )
        if not before.has_plan:
            results.present(before)
        results.check_against(before)
        with spinner("Reading"):
            new = read_sensors(sensors, before.crs, **flags) if sensors else ()
        request = replace(request, sensors=new)
        if id is None and sensors:
            _check_same_system(before, connection)
    deployment = connection.call("Planning", lambda planner: planner.replan_deployment(request))
    results.present_stored(deployment, connection)


def _check_same_system(before: Deployment, connection: Connection) -> None:
    """Refuse to go on if the new sensors were read in a system that the current plan no longer has."""
    now = connection.call("Fetching", lambda planner: planner.get_current_deployment(before.id))
    if now.has_plan and now.crs != before.crs:
        raise ConflictError(
            f"the current plan is now deployment {now.id}, in another coordinate system than {before.id}; "
            "nothing was stored, so look at that plan and ask again"
        )
