"""An allocation as a .json, .csv or .geojson file."""

from pathlib import Path

from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.json_text import json_text
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.missions.allocation import Allocation, Assignment
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.records import field_names, to_record


def write_allocation(
    path: Path, allocation: Allocation, tasking: Tasking, deployment: Deployment | None
) -> None:
    """GeoJSON takes its positions from the tasking, and from the deployment whose sensors were shared."""
    match path.suffix.lower():
        case ".csv":
            rows = [*map(to_record, allocation.assignments), *({"sensor": name} for name in allocation.idle)]
            data = csv_bytes(list(field_names(Assignment)), rows)
        case ".geojson":
            from sensordeploy.missions.sites import Sites

            data = json_text(Sites(tasking, deployment).feature_collection(allocation)).encode()
        case _:
            data = json_text(to_record(allocation)).encode()
    write_file(path, data)
