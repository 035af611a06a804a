"""An allocation as a .json, .csv or .geojson file."""

from collections.abc import Iterator
from pathlib import Path

from sensordeploy.files.json_text import json_text
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.missions.allocation import Allocation, Assignment
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.records import Record, field_names, to_record


def write_allocation(
    path: Path, allocation: Allocation, tasking: Tasking, deployment: Deployment | None
) -> None:
    """Write an allocation in the format that the path's ending names.

    GeoJSON takes its positions from the tasking, and from the deployment whose sensors were shared out.
    """
    match path.suffix.lower():
        case ".csv":
            rows = [*map(to_record, allocation.assignments), *({"sensor": name} for name in allocation.idle)]
            data = csv_bytes(list(field_names(Assignment)), rows)
        case ".geojson":
            features = list(_features(allocation, tasking, deployment))
            data = json_text({"type": "FeatureCollection", "features": features}).encode()
        case _:
            data = json_text(to_record(allocation)).encode()
    write_file(path, data)


def _features(allocation: Allocation, tasking: Tasking, deployment: Deployment | None) -> Iterator[Record]:
    """Yield GeoJSON features whose `kind` is mission, sensor or assignment. A flat map stays in metres."""
    from sensordeploy.missions.tasking_map import TaskingMap

    sensors, missions = TaskingMap(tasking, deployment).places(degrees=True)
    for mission in allocation.missions:
        yield _feature("mission", to_record(mission), missions.get(mission.id))
    for assignment in allocation.assignments:
        position = sensors.get(assignment.sensor)
        yield _feature("sensor", {"id": assignment.sensor, "mission": assignment.mission}, position)
        yield _feature("assignment", to_record(assignment), position, missions.get(assignment.mission))
    for name in allocation.idle:
        yield _feature("sensor", {"id": name}, sensors.get(name))


def _feature(kind: str, properties: Record, *points: list[float] | None) -> Record:
    line = {"type": "LineString", "coordinates": list(points)}
    geometry = line if len(points) > 1 else {"type": "Point", "coordinates": points[0]}
    return {
        "type": "Feature",
        "properties": {"kind": kind} | properties,
        "geometry": None if None in points else geometry,
    }
