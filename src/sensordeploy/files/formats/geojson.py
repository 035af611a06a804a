"""GeoJSON, as QGIS, geojson.io and city portals export it. It needs no GDAL."""

import re
from collections.abc import Iterator
from typing import Any

from sensordeploy.files.formats.layer import (
    FEATURE_ID,
    PRESUMED_DEGREES,
    Basis,
    Layer,
    System,
    Unknown,
    layer_of,
)
from sensordeploy.files.json_text import parse_json
from sensordeploy.geometry.crs import crs_name
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

_KEYWORDS = ("POINT", "LINESTRING", "POLYGON")
"""The WKT keyword for each dimension."""
_DIMENSIONS = {"Point": 0, "LineString": 1, "Polygon": 2}


def is_geojson(document: object) -> bool:
    """Tell whether parsed JSON is GeoJSON, and not a scenario with a stray field."""
    return isinstance(document, dict) and "type" in document and not {"zones", "sensors"} & document.keys()


def parse_sequence(text: str) -> Record | None:
    """Gather a sequence of features into a FeatureCollection, or return None if the text is no sequence.

    Its features stand one to a line, or each after a record separator (RFC 8142).
    """
    separator = "\x1e" if re.match(r"\s*\x1e", text) else "\n"
    if separator == "\n" and not re.match(r"\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{", text):
        return None
    text = re.sub(r"\r\n?", "\n", text)
    features = []
    lines_before = 0
    for entry in text.split(separator):
        if entry.strip():
            features += _sequence_entry(entry, lines_before)
        lines_before += (entry + separator).count("\n")
    return {"type": "FeatureCollection", "features": features}


def _sequence_entry(text: str, lines_before: int) -> list[Record]:
    try:
        document = parse_json(text)
    except InputError:
        document = parse_json("\n" * lines_before + text)  # fails again, and names the file's own line
    if not is_geojson(document):
        raise InputError(f"line {lines_before + 1}: expected one JSON document, or a GeoJSON feature a line")
    if document.get("crs") and geojson_system(document).crs != PRESUMED_DEGREES.crs:
        raise InputError(f"line {lines_before + 1}: a sequence cannot name a crs; save it as one collection")
    return features_of(document)


def geojson_layer(document: Record) -> Layer:
    """Read a FeatureCollection, one Feature or a bare geometry."""
    pairs = ((properties_of(feature), geometry_of(feature)) for feature in features_of(document))
    return layer_of(pairs, geojson_system(document))


def geojson_system(document: Record) -> System:
    """Return the document's system: longitude and latitude, unless a legacy `crs` names another."""
    member = document.get("crs")
    if member is None:
        return System(Basis.FLAT) if document.get("units") == "metres" else PRESUMED_DEGREES
    details = member.get("properties") if isinstance(member, dict) else None
    try:
        name = details.get("name", details.get("code")) if isinstance(details, dict) else member
        return System(Basis.LEGACY, crs_name(name))
    except InputError:
        return System(Basis.MISSING)


def features_of(document: Record) -> list[Record]:
    """Return the document's features as a list, even if it is one Feature or a bare geometry."""
    if document["type"] != "FeatureCollection":
        return [document if document["type"] == "Feature" else {"geometry": document}]
    features = document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise fields.wrong("features", features, "a list of Feature objects")
    return features


def properties_of(feature: Record) -> Record:
    """Return a feature's properties, with its own id among them."""
    given = feature.get("properties")
    return (given if isinstance(given, dict) else {}) | {FEATURE_ID: feature.get("id")}


def geometry_of(feature: Record) -> str | None:
    """Return a feature's geometry as WKT, or None if it is empty.

    A collection gives its parts of the highest dimension. A malformed geometry gives an `Unknown`, so that
    the error is raised later, with the feature's name.
    """
    try:
        parts = [] if feature.get("geometry") is None else list(_parts(feature["geometry"]))
    except InputError as error:
        return Unknown(error)
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError):
        return Unknown("its coordinates are malformed; expected them nested as its type demands")
    if not parts:
        return None
    highest = max(dimension for dimension, _ in parts)
    texts = [text for dimension, text in parts if dimension == highest]
    keyword = _KEYWORDS[highest]
    return f"{keyword} {texts[0]}" if len(texts) == 1 else f"MULTI{keyword} ({', '.join(texts)})"


def _parts(geometry: object) -> Iterator[tuple[int, str]]:
    """Yield the dimension and the WKT coordinates of each point, line and polygon that is not empty."""
    match geometry:
        case {"type": "GeometryCollection", "geometries": list(members)}:
            for member in members:
                yield from _parts(member)
        case {"type": str(kind)} if kind.removeprefix("Multi") in _DIMENSIONS:
            dimension = _DIMENSIONS[kind.removeprefix("Multi")]
            write = (_point, _line, _polygon)[dimension]
            coordinates = geometry["coordinates"]  # type: ignore[index]
            parts = _list(coordinates) if kind.startswith("Multi") else [coordinates]
            for part in parts:
                if _list(part) and (text := write(part)):
                    yield dimension, text
        case _:
            found = geometry.get("type") if isinstance(geometry, dict) else geometry
            raise fields.wrong("its geometry", found, "points, lines or polygons")


def _point(position: list[Any]) -> str:
    return f"({_pairs([position])[0]})"


def _line(positions: list[Any]) -> str | None:
    pairs = _pairs(positions)
    return f"({', '.join(pairs)})" if len(pairs) > 1 else None


def _polygon(rings: list[Any]) -> str | None:
    shell, *holes = map(_ring, rings)
    return shell and f"({', '.join([shell, *filter(None, holes)])})"


def _ring(positions: list[Any]) -> str | None:
    pairs = _pairs(positions)
    closed = pairs if pairs[:1] == pairs[-1:] else [*pairs, pairs[0]]
    return f"({', '.join(closed)})" if len(closed) > 3 else None


def _pairs(positions: object) -> list[str]:
    places = map(_list, _list(positions))
    return [f"{fields.coordinate('x', x)!r} {fields.coordinate('y', y)!r}" for x, y, *_ in places]


def _list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError
    return value
