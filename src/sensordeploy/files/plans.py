"""A deployment as a .json, .csv or .geojson file."""

from pathlib import Path

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.files.json_text import json_text
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.schema.records import field_names, to_record

SUFFIXES = (".json", ".csv", ".geojson")


def write_plan(path: Path, deployment: Deployment) -> None:
    match path.suffix.lower():
        case ".csv":
            data = csv_bytes(list(field_names(PlannedSensor)), map(to_record, deployment.sensors))
        case ".geojson":
            from sensordeploy.files.plan_features import feature_collection

            data = json_text(feature_collection(deployment)).encode()
        case _:
            data = json_text(to_record(deployment)).encode()
    write_file(path, data)
