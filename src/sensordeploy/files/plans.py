"""A deployment as a .json, .csv, .xlsx, .geojson, .kml or .gpx file."""

from os import PathLike
from pathlib import Path

from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes, flat_record
from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.model.changes import stations
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

SUFFIXES = (".json", ".csv", ".geojson", ".kml", ".gpx", ".xlsx")
EARTHBOUND = (".kml", ".gpx")
"""The formats that cannot hold a flat map."""


def write_plan(
    path: str | PathLike[str], deployment: Deployment, scenario: Scenario | None = None, *, mgrs: bool = False
) -> None:
    """Write a plan in the format that the path's ending names, which is one of SUFFIXES.

    With its `scenario`, the ground under obstacles is not shown as blind. `mgrs` adds a column to a table.
    """
    write_file(Path(path), plan_bytes(Path(path).suffix, deployment, scenario, mgrs=mgrs))


def plan_bytes(
    suffix: str, deployment: Deployment, scenario: Scenario | None = None, *, mgrs: bool = False
) -> bytes:
    """Return what `write_plan` would write to a file with this ending."""
    check_writable(suffix, deployment.crs, mgrs=mgrs)
    match fields.choice("the file's ending", suffix, SUFFIXES):
        case ".csv":
            return csv_bytes(*_table(deployment, mgrs))
        case ".xlsx":
            from sensordeploy.files.workbook import workbook_bytes

            return workbook_bytes(deployment, scenario, *_table(deployment, mgrs))
        case ".geojson":
            from sensordeploy.files.plan_features import feature_collection

            return json_text(feature_collection(deployment, scenario)).encode()
        case ".kml":
            from sensordeploy.files.kml import kml_text

            return kml_text(deployment, scenario).encode()
        case ".gpx":
            from sensordeploy.files.gpx import gpx_text

            return gpx_text(deployment).encode()
    return record_text(deployment).encode()


def check_writable(suffix: str, crs: str | None, *, mgrs: bool = False) -> None:
    """Refuse what a flat map cannot give. A command calls this before it spends time on planning."""
    if crs is None and (mgrs or suffix.lower() in EARTHBOUND):
        what = "MGRS" if mgrs else suffix[1:].upper()
        raise InputError(f"{what} needs places on Earth, but this is a flat map; plan with a --crs")


def _table(deployment: Deployment, mgrs: bool) -> tuple[list[str], list[Record]]:
    """Return the sensors' columns and rows: the first release's columns, then newer ones in use.

    Any relays follow the sensors, and the column `role` tells them apart.
    """
    rows = list(map(flat_record, deployment.sensors))
    if deployment.relays:
        rows = [row | {"role": "sensor"} for row in rows]
        rows += [flat_record(relay) | {"role": "relay"} for relay in deployment.relays]
    filled = set[str]().union(*rows)
    columns = [
        field.key for field in declared(PlannedSensor).values() if field.revision == 1 or field.key in filled
    ]
    columns += sorted(filled.difference(columns))
    if deployment.crs:
        columns.append("crs")
        rows = [row | {"crs": deployment.crs} for row in rows]
    if mgrs:
        columns.append("mgrs")
        references = mgrs_references([(each.x, each.y) for each in stations(deployment)], deployment.crs)
        rows = [row | {"mgrs": reference} for row, reference in zip(rows, references, strict=True)]
    return columns, rows
