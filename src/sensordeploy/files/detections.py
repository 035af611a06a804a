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
    """What `--json` prints."""
    return {"detections": [{"id": each.id, "source": each.source} | to_record(each) for each in detections]}


def detections_bytes(suffix: str, detections: Sequence[StoredDetection]) -> bytes:
    """A .json or a .csv file."""
    record = detections_record(detections)
    return csv_bytes(_COLUMNS, record["detections"]) if suffix == ".csv" else json_text(record).encode()


def detections_geojson(detections: Sequence[StoredDetection], systems: Mapping[int, str]) -> bytes:
    """Points in longitude and latitude, by each deployment's crs in `systems`. With none, in flat metres."""
    placed = [each for each in detections if each.x is not None]
    places = _in_degrees(placed, systems) if systems else {each.id: [each.x, each.y] for each in placed}
    if lost := len(placed) - len(places):
        text = f"{counted(lost, 'detection')} cannot be put on the globe; only their x and y are written"
        warnings.warn(text, InputWarning, stacklevel=2)
    features = [
        {
            "type": "Feature",
            "properties": each,
            "geometry": {"type": "Point", "coordinates": places[each["id"]]}
            if each["id"] in places
            else None,
        }
        for each in detections_record(detections)["detections"]
    ]
    units = {} if systems else {"units": "metres"}
    return json_text({"type": "FeatureCollection", "features": features} | units).encode()


def summary_record(summary: DetectionSummary) -> Record:
    """What `--summary --json` prints."""
    return asdict(summary, dict_factory=lambda pairs: {key: held for key, held in pairs if held is not None})


def summary_bytes(suffix: str, summary: DetectionSummary) -> bytes:
    """A .json file, or a .csv with a row for each sensor and then for each zone."""
    record = summary_record(summary)
    rows = ({"kind": kind} | each for kind in ("sensor", "zone") for each in record[f"{kind}s"])
    return csv_bytes(_SUMMARY_COLUMNS, rows) if suffix == ".csv" else json_text(record).encode()


def _in_degrees(placed: Sequence[StoredDetection], systems: Mapping[int, str]) -> dict[int, list[float]]:
    """By id. Nobody checked these positions against a system, so any may lie off the globe."""
    from sensordeploy.geometry.conversion import in_degrees

    by_system = defaultdict(list)
    for each in placed:
        if each.deployment in systems:
            by_system[systems[each.deployment]].append(each)
    places = {}
    for crs, group in by_system.items():
        for each, place in zip(group, in_degrees([(each.x, each.y) for each in group], crs), strict=True):
            if place and abs(place[1]) <= 90:
                places[each.id] = list(place)
    return places
