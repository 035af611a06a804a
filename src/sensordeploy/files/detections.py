"""Detections and their summary as JSON, CSV and GeoJSON."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from sensordeploy.detections.detection import Detection, StoredDetection
from sensordeploy.detections.summary import DetectionSummary
from sensordeploy.files.json_text import json_text
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.schema.errors import InputWarning
from sensordeploy.schema.records import Record, field_names, to_record
from sensordeploy.schema.wording import counted

SUFFIXES = (".json", ".csv", ".geojson")
_COLUMNS = ("id", "source", *field_names(Detection))
_SUMMARY_COLUMNS = ("kind", "id", "zone", "sensors", "silent", "detections", "subjects", "first", "last")


def detections_record(detections: Sequence[StoredDetection]) -> Record:
    """Return the record that `detections --json` prints."""
    records = [
        {"id": detection.id, "source": detection.source} | to_record(detection) for detection in detections
    ]
    return {"detections": records}


def detections_bytes(suffix: str, detections: Sequence[StoredDetection]) -> bytes:
    """Return the content of a .json or a .csv file of detections."""
    record = detections_record(detections)
    return csv_bytes(_COLUMNS, record["detections"]) if suffix == ".csv" else json_text(record).encode()


def detections_geojson(detections: Sequence[StoredDetection], systems: Mapping[int, str]) -> bytes:
    """Return the detections as GeoJSON points, in longitude and latitude.

    `systems` holds each deployment's crs by its id. If it is empty, the points stay in flat metres.
    """
    placed = [detection for detection in detections if detection.x is not None]
    places: Mapping[int, Sequence[float | None]]
    if systems:
        places = _in_degrees(placed, systems)
    else:
        places = {detection.id: [detection.x, detection.y] for detection in placed}
    if lost := len(placed) - len(places):
        text = f"{counted(lost, 'detection')} cannot be put on the globe; only their x and y are written"
        warnings.warn(text, InputWarning, stacklevel=2)
    features = []
    for record in detections_record(detections)["detections"]:
        place = places.get(record["id"])
        geometry = {"type": "Point", "coordinates": place} if place else None
        features.append({"type": "Feature", "properties": record, "geometry": geometry})
    units = {} if systems else {"units": "metres"}
    return json_text({"type": "FeatureCollection", "features": features} | units).encode()


def summary_record(summary: DetectionSummary) -> Record:
    """Return the record that `detections --summary --json` prints."""
    return asdict(
        summary, dict_factory=lambda pairs: {key: value for key, value in pairs if value is not None}
    )


def summary_bytes(suffix: str, summary: DetectionSummary) -> bytes:
    """Return a summary as a .json file, or as a .csv with a row for each sensor and then each zone."""
    record = summary_record(summary)
    rows = ({"kind": kind} | row for kind in ("sensor", "zone") for row in record[f"{kind}s"])
    return csv_bytes(_SUMMARY_COLUMNS, rows) if suffix == ".csv" else json_text(record).encode()


def _in_degrees(placed: Sequence[StoredDetection], systems: Mapping[int, str]) -> dict[int, list[float]]:
    """Return each detection's longitude and latitude by its id, leaving out any that lie off the globe."""
    from sensordeploy.geometry.conversion import in_degrees

    by_system = defaultdict(list)
    for detection in placed:
        if detection.deployment in systems:
            by_system[systems[detection.deployment]].append(detection)
    places = {}
    for crs, group in by_system.items():
        converted = in_degrees([(detection.x, detection.y) for detection in group], crs)
        for detection, place in zip(group, converted, strict=True):
            if place and abs(place[1]) <= 90:
                places[detection.id] = list(place)
    return places
