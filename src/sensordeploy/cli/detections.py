"""`sensordeploy detections`: shows, exports and removes what the sensors have seen."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain
from pathlib import Path

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.fetching_detections import arrivals, exercise_summary, systems_of
from sensordeploy.cli.options import connection_options, json_option, outputs_option
from sensordeploy.cli.results import print_json
from sensordeploy.detections.detection import StoredDetection
from sensordeploy.detections.selection import DetectionQuery
from sensordeploy.files import detections as files
from sensordeploy.files.output import write_file
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted

_ON_SCREEN = 20
"""The number of latest detections that are shown, unless more are asked for."""
_AGE = re.compile(r"(\d{1,5})([dh])")
_AGE_UNITS = {"d": timedelta(days=1), "h": timedelta(hours=1)}


@click.command("detections")
@click.argument("id", type=int, required=False)
@click.option("--follow", is_flag=True, help="Keep showing detections as they arrive, until Ctrl-C.")
@click.option("--summary", is_flag=True, help="Show only the summary by sensor and zone.")
@click.option(
    "--last",
    type=click.IntRange(1, 2**31 - 1),
    metavar="N",
    help=f"Show only the latest N. Default: {_ON_SCREEN} on the screen, and all in JSON and files.",
)
@click.option("--after-id", type=int, metavar="ID", help="Show only detections with a higher id.")
@click.option(
    "--remove-before",
    metavar="WHEN",
    help="Permanently delete detections before a date or time (UTC), or older than an age such as 30d.",
)
@json_option
@outputs_option(*files.SUFFIXES)
@connection_options
def command(
    id: int | None,
    follow: bool,
    summary: bool,
    last: int | None,
    after_id: int | None,
    remove_before: str | None,
    as_json: bool,
    outputs: tuple[Path, ...],
    connection: Connection,
) -> None:
    """Show what the sensors have seen.

    Detections are listed oldest first, followed by a summary that names the sensors which saw nothing. ID
    limits this to one deployment. With --url, the command needs the full password.
    """
    selection = DetectionQuery(id, after_id, last, newest=last is not None)
    choosing = {"--last": last, "--after-id": after_id is not None}
    if remove_before is not None:
        _refuse_together(
            "--remove-before", choosing | {"--follow": follow, "--summary": summary, "--output": outputs}
        )
        _remove(connection, id, remove_before, as_json)
    elif summary:
        _refuse_together("--summary", choosing | {"--follow": follow})
        _summarise(connection, id, as_json, outputs)
    elif follow:
        _refuse_together("--follow", {"--output": outputs})
        follow_detections(connection, selection, as_json=as_json)
    elif as_json or outputs:
        _export(connection, selection, as_json, outputs)
    else:
        show_detections(connection, selection)


def show_detections(connection: Connection, selection: DetectionQuery) -> None:
    """Print the latest detections and the summary, or only the detections that the selection names."""
    from sensordeploy.views import detection_report
    from sensordeploy.views.terminal import new_console

    console = new_console()
    detections = _for_the_screen(connection, selection)
    detection_report.show_detections(console, detections)
    summary = None
    if selection == DetectionQuery(selection.deployment):  # Nothing narrows the selection.
        summary = connection.call("Counting", lambda planner: exercise_summary(planner, selection.deployment))
    if summary:
        if detections:
            console.print()
        detection_report.show_summary(console, summary)
    elif not detections:
        console.print("No detections.")


def follow_detections(connection: Connection, selection: DetectionQuery, *, as_json: bool = False) -> None:
    """Print detections as they arrive, until Ctrl-C. As JSON, each batch is one line."""
    from sensordeploy.views import detection_report
    from sensordeploy.views.terminal import new_console

    detections = _fetch(connection, selection) if as_json else _for_the_screen(connection, selection)
    planner = connection.call("Fetching", lambda planner: planner)
    last_id = detections[-1].id if detections else selection.after_id or 0
    later = arrivals(planner, selection.deployment, last_id)
    with suppress(KeyboardInterrupt):
        click.echo("Following detections. Ctrl-C stops.", err=True)
        if as_json:
            for batch in filter(None, chain([detections], later)):
                click.echo(json.dumps(files.detections_record(batch), ensure_ascii=False).encode())
        else:
            detection_report.show_detections(new_console(), chain(detections, chain.from_iterable(later)))


def _fetch(connection: Connection, selection: DetectionQuery) -> list[StoredDetection]:
    return connection.call("Fetching", lambda planner: planner.list_detections(**vars(selection)))


def _for_the_screen(connection: Connection, selection: DetectionQuery) -> list[StoredDetection]:
    if selection.limit or selection.after_id is not None:
        return _fetch(connection, selection)
    detections = _fetch(connection, replace(selection, limit=_ON_SCREEN + 1, newest=True))
    if len(detections) > _ON_SCREEN:
        click.echo(f"The latest {_ON_SCREEN}; --last N, --json and --output give more.", err=True)
    return detections[-_ON_SCREEN:]


def _export(
    connection: Connection, selection: DetectionQuery, as_json: bool, outputs: tuple[Path, ...]
) -> None:
    detections = _fetch(connection, selection)
    for output in outputs:
        if output.suffix.lower() == ".geojson":
            systems = connection.call("Fetching", lambda planner: systems_of(planner, detections))
            write_file(output, files.detections_geojson(detections, systems))
        else:
            write_file(output, files.detections_bytes(output.suffix.lower(), detections))
        click.echo(f"Wrote {counted(len(detections), 'detection')} to {output}", err=True)
    if as_json:
        print_json(files.detections_record(detections))


def _summarise(connection: Connection, id: int | None, as_json: bool, outputs: tuple[Path, ...]) -> None:
    from sensordeploy.views.detection_report import show_summary
    from sensordeploy.views.terminal import new_console

    if any(output.suffix.lower() == ".geojson" for output in outputs):
        raise InputError("the summary has no positions; expected --output to end in .csv or .json")
    summary = connection.call("Counting", lambda planner: exercise_summary(planner, id))
    if summary is None:
        click.echo("No deployment is stored yet, so there are no sensors to sum up.", err=True)
        click.get_current_context().exit(NO_DEPLOYMENT)
    for output in outputs:
        write_file(output, files.summary_bytes(output.suffix.lower(), summary))
        click.echo(f"Wrote {output}", err=True)
    if as_json:
        print_json(files.summary_record(summary))
    else:
        show_summary(new_console(), summary)


def _remove(connection: Connection, id: int | None, when: str, as_json: bool) -> None:
    before = _cut_off(when.strip())
    count = connection.call("Removing", lambda planner: planner.remove_detections(before, id))
    if as_json:
        print_json({"removed": count})
    else:
        click.echo(f"Removed {counted(count, 'detection')} from before {before:%Y-%m-%d %H:%M:%S %Z}.")


def _cut_off(when: str) -> datetime:
    """Read a date, a time or an age as the moment before which detections are removed."""
    if age := _AGE.fullmatch(when):
        count, unit = age.groups()
        return datetime.now(UTC) - int(count) * _AGE_UNITS[unit]
    try:
        moment = datetime.fromisoformat(when)
    except ValueError:
        expected = "a date such as 2026-05-04, a time such as 2026-05-04T18:30, or an age such as 30d or 12h"
        raise fields.wrong("--remove-before", when, expected) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _refuse_together(option: str, others: dict[str, object]) -> None:
    for other, given in others.items():
        if given:
            raise InputError(f"{option} does not go with {other}; expected one of the two")
