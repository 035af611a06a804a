"""Esri JSON and TopoJSON, checked for GDAL, which reads a bad number as 0 or drops its feature."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sensordeploy.files.formats.geojson import features_of
from sensordeploy.files.formats.layer import Basis, System
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import identified
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record

_ESRI_PATHS = {"points": 1, "paths": 2, "rings": 2}
"""The depth of lists at which each of Esri's geometries holds its positions."""


def topology(document: Record) -> Record:
    """Check a TopoJSON document, and return only the members that hold its data."""
    arcs = document.get("arcs", [])
    with located("arcs"):
        _check_positions(arcs, 2)
    for name, pair in _object(document.get("transform")).items():
        with located(name):
            _check_positions(pair, 0)
    for shape in _shapes(_object(document.get("objects"))):
        _check_positions(shape.get("coordinates", []), 0 if shape.get("type") == "Point" else 1)
        _lists_as_text(_object(shape.get("properties")))
        for index in _leaves(shape.get("arcs", [])):
            if type(index) is not int or not -len(arcs) <= index < len(arcs):
                raise fields.wrong("an object's arc", index, f"the number of one of the {len(arcs):,} arcs")
    return {key: document[key] for key in ("type", "transform", "objects", "arcs") if key in document}


def feature_set(path: Path, document: Record) -> Record:
    """Check an Esri feature set, and return a copy whose attributes are all declared as text."""
    features = features_of(document | {"type": "FeatureCollection"})
    for number, feature in enumerate(features):
        with located(f"features[{number}]"):
            _check_esri(_object(feature.get("geometry")))
    if document.get("exceededTransferLimit"):
        warn(path, "the server cut this list short (exceededTransferLimit); fetch the rest as further files")
    names = dict.fromkeys(name for feature in features for name in _object(feature.get("attributes")))
    kept = {key: document[key] for key in ("geometryType", "hasZ", "hasM") if key in document}
    as_text = [{"name": name, "type": "esriFieldTypeString"} for name in names]
    return kept | {"fields": as_text, "features": features}


def esri_system(document: Record) -> System:
    """Return the system that a feature set names, or else the one that its first geometry names."""
    first_geometry = [_object(feature.get("geometry")) for feature in document["features"][:1]]
    for holder in (document, *first_geometry):
        reference = _object(holder.get("spatialReference"))
        code = str(reference.get("latestWkid", reference.get("wkid"))).removesuffix(".0")
        names = [f"EPSG:{code}", f"ESRI:{code}"] if code.isdigit() else []
        for name in (*names, str(reference.get("wkt", ""))):
            if crs := identified(name):
                return System(Basis.NAMED, crs)
    return System(Basis.MISSING)


def _lists_as_text(properties: Record) -> None:
    """Turn lists of booleans into text, since pyogrio fails on them and no field takes one."""
    for name, value in properties.items():
        if isinstance(value, list) and any(isinstance(item, bool) for item in value):
            properties[name] = json.dumps(value)


def _check_esri(shape: Record) -> None:
    if any(key.startswith("curve") for key in shape):
        raise InputError("it holds true curves; export it again without them (returnTrueCurves=false)")
    if shape.get("x") not in (None, "NaN"):  # either stands for an empty point
        _check_positions([shape["x"], shape.get("y")], 0)
    for key, depth in _ESRI_PATHS.items():
        _check_positions(shape.get(key, []), depth)


def _check_positions(value: object, depth: int) -> None:
    """Refuse anything but positions that are nested in `depth` lists."""
    if not isinstance(value, list) or (depth == 0 and len(value) < 2):
        raise fields.wrong("a position", value, "a list of x and y, nested as the format demands")
    if depth:
        for part in value:
            _check_positions(part, depth - 1)
        return
    for coordinate in value[:2]:
        if type(coordinate) not in (int, float) or not abs(coordinate) < 1e100:
            raise fields.wrong("a coordinate", coordinate, "a number, without quotes")


def _shapes(objects: Record) -> Iterator[Record]:
    pending = list(objects.values())
    while pending:
        shape = _object(pending.pop())
        if isinstance(shape.get("geometries"), list):
            pending += shape["geometries"]
        yield shape


def _leaves(nested: object) -> Iterator[object]:
    pending = [nested]
    while pending:
        if isinstance(value := pending.pop(), list):
            pending += value
        else:
            yield value


def _object(value: Any) -> Record:
    return value if isinstance(value, dict) else {}
