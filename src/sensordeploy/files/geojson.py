"""Zones from GeoJSON, as QGIS, geojson.io and city portals export it."""

from collections import Counter
from typing import Any

from sensordeploy.deployment.zone import Zone
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, crs_name
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import entry_label

_AREAS = "a Polygon or a MultiPolygon"


def is_geojson(document: object) -> bool:
    return isinstance(document, dict) and "type" in document and not {"zones", "sensors"} & document.keys()


def geojson_crs(document: Record) -> str:
    """Longitude and latitude, unless the legacy `crs` member names another system."""
    member = document.get("crs")
    if member is None:
        return LONGITUDE_LATITUDE
    details = member.get("properties") if isinstance(member, dict) else None
    return crs_name(details.get("name", details.get("code")) if isinstance(details, dict) else member)


def geojson_zones(document: Record, defaults: Record) -> list[Zone]:
    features = _features(document)
    limits.at_most(limits.ZONES, len(features), "zones")
    properties = [_properties(feature) for feature in features]
    names = _told_apart([_name(feature, own) for feature, own in zip(features, properties, strict=True)])
    zones = []
    for position, (feature, own, name) in enumerate(zip(features, properties, names, strict=True)):
        with located(entry_label("features", position, name)):
            record = defaults | {key: own[key] for key in ("needs", "priority") if key in own}
            outline = _outline(feature.get("geometry"))
            if "needs" not in record:
                raise fields.wrong("needs", None, "a needs property such as VIDEO, or --needs")
            zones.append(records.build(Zone, record | {"id": name, "outline": outline}))
    return zones


def _features(document: Record) -> list[Record]:
    if document["type"] != "FeatureCollection":
        return [document if document["type"] == "Feature" else {"geometry": document}]
    features = document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise fields.wrong("features", features, "a list of Feature objects")
    return features


def _properties(feature: Record) -> Record:
    """By lower-case name, since shapefiles shout theirs. Blank ones are left out."""
    given = feature.get("properties")
    pairs = sorted(given.items(), key=lambda pair: pair[0].islower()) if isinstance(given, dict) else []
    trimmed = (
        (key.strip().lower(), value.strip() if isinstance(value, str) else value) for key, value in pairs
    )
    return {key: value for key, value in trimmed if value not in (None, "", [])}


def _name(feature: Record, properties: Record) -> str | None:
    name = properties.get("name", properties.get("id", feature.get("id")))
    if isinstance(name, float):
        return f"{name:.15g}"
    return " ".join(str(name).split()) or None if isinstance(name, str | int) else None


def _told_apart(names: list[str | None]) -> list[str | None]:
    """The second Lakeview is "Lakeview (2)". One with no name goes by its position, if that is free."""
    taken, seen = set(names), Counter[str]()
    told: list[str | None] = []
    for position, given in enumerate(names):
        if given is None and str(position) not in taken:
            told.append(None)
            continue
        name = stem = given or str(position)
        seen[stem] += 1
        if given is None or seen[stem] > 1:
            while (name := f"{stem} ({max(seen[stem], 2)})") in taken:
                seen[stem] += 1
        taken.add(name)
        told.append(name)
    return told


def _outline(geometry: object) -> str:
    try:
        polygons = [f"({', '.join(map(_ring, polygon))})" for polygon in _polygons(geometry) if polygon]
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(f"its coordinates are malformed; expected the rings of {_AREAS}") from None
    if not polygons:
        raise InputError(f"its geometry is empty; expected {_AREAS}")
    return f"POLYGON {polygons[0]}" if len(polygons) == 1 else f"MULTIPOLYGON ({', '.join(polygons)})"


def _polygons(geometry: object) -> list[Any]:
    match geometry:
        case {"type": "Polygon", "coordinates": list(rings)}:
            return [rings]
        case {"type": "MultiPolygon", "coordinates": list(polygons)}:
            return polygons
        case {"type": "GeometryCollection", "geometries": list(parts)}:
            return [polygon for part in parts for polygon in _polygons(part)]
        case {"type": "Point" | "MultiPoint" | "LineString" | "MultiLineString" as kind}:
            raise InputError(f"its geometry is a {kind}, which has no area; expected {_AREAS}")
        case {"type": "Polygon" | "MultiPolygon"}:
            raise ValueError
    raise fields.wrong(
        "its geometry", geometry.get("type") if isinstance(geometry, dict) else geometry, _AREAS
    )


def _ring(positions: list[Any]) -> str:
    if not all(isinstance(position, list) for position in positions):
        raise ValueError
    points = [f"{fields.coordinate('x', x)!r} {fields.coordinate('y', y)!r}" for x, y, *_ in positions]
    return f"({', '.join(points if points[0] == points[-1] else [*points, points[0]])})"
