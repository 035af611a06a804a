"""`sensordeploy history`: lists the stored deployments."""

from pathlib import Path

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.options import connection_options, json_option, outputs_option
from sensordeploy.cli.results import print_json
from sensordeploy.files.json_text import json_text
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.model.plan import Summary
from sensordeploy.schema.records import field_names, to_record


@click.command("history")
@click.option("--limit", type=int, metavar="N", help="List at most this many.")
@click.option("--before-id", type=int, metavar="ID", help="List only deployments with a lower id.")
@json_option
@outputs_option(".json", ".csv")
@connection_options
def command(
    limit: int | None, before_id: int | None, as_json: bool, outputs: tuple[Path, ...], connection: Connection
) -> None:
    """List the stored deployments, newest first."""
    summaries = connection.call("Fetching", lambda planner: planner.list_deployments(limit, before_id))
    rows = [to_record(summary) for summary in summaries]
    if as_json:
        print_json(rows)
    else:
        from sensordeploy.views.deployment_report import show_history
        from sensordeploy.views.terminal import new_console

        show_history(new_console(), summaries)
    columns = [name for name in field_names(Summary) if name != "ancestors"]  # A list fits in no cell.
    for output in outputs:
        as_table = output.suffix.lower() == ".csv"
        write_file(output, csv_bytes(columns, rows) if as_table else json_text(rows).encode())
