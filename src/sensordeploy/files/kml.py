"""A deployment as KML, for Google Earth and ATAK."""

from collections.abc import Iterable
from html import escape
from itertools import groupby
from typing import NamedTuple

import shapely

from sensordeploy.files.plan_features import Feature, details, plan_features, summary
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario


class _Look(NamedTuple):
    """A folder's name, and its colours as KML writes them: opacity, blue, green, red."""

    folder: str
    line: str
    fill: str


_LOOKS = {
    "zone": _Look("Zones", "ff00d7ff", "0000d7ff"),
    "footprint": _Look("Footprints", "ccb27200", "55e9b456"),
    "blind": _Look("Blind ground", "00005ed5", "88005ed5"),
    "sensor": _Look("Sensors", "ffe9b456", "ffe9b456"),
}


def kml_text(deployment: Deployment, scenario: Scenario | None) -> str:
    """Return KML with a folder for each kind of feature. It refers to nothing outside itself."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>Deployment{f' {deployment.id}' if deployment.id else ''}</name>",
        *(_style(kind, look) for kind, look in _LOOKS.items()),
    ]
    for kind, features in groupby(plan_features(deployment, scenario), lambda feature: feature.kind):
        lines += [f"<Folder><name>{_LOOKS[kind].folder}</name>", *map(_placemark, features), "</Folder>"]
    return "\n".join([*lines, "</Document></kml>\n"])


def _style(kind: str, look: _Look) -> str:
    # The default balloon would show the name and the data as HTML.
    return (
        f'<Style id="{kind}"><IconStyle><color>{look.fill}</color></IconStyle>'
        f"<LineStyle><color>{look.line}</color><width>{3 if kind == 'zone' else 1}</width></LineStyle>"
        f"<PolyStyle><color>{look.fill}</color></PolyStyle>"
        "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>"
    )


def _placemark(feature: Feature) -> str:
    kind, properties, shape = feature
    html = escape(f"{properties['id']}: {summary(properties)}").replace("$", "&#36;")
    data = "".join(
        f'<Data name="{key}"><value>{escape(str(value))}</value></Data>'
        for key, value in details(properties).items()
    )
    return (
        f"<Placemark><name>{escape(properties['id'])}</name><description>{escape(html)}</description>"
        f"<styleUrl>#{kind}</styleUrl><ExtendedData>{data}</ExtendedData>{_geometry(shape)}</Placemark>"
    )


def _geometry(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point>{_coordinates(shape.coords)}</Point>"
    if isinstance(shape, shapely.Polygon):
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        boundaries = "".join(
            f"<{side}BoundaryIs><LinearRing>{_coordinates(ring.coords)}</LinearRing></{side}BoundaryIs>"
            for side, ring in rings
        )
        return f"<Polygon><tessellate>1</tessellate>{boundaries}</Polygon>"
    areas = (part for part in shapely.get_parts(shape) if part.area)
    return f"<MultiGeometry>{''.join(map(_geometry, areas))}</MultiGeometry>"


def _coordinates(points: Iterable[tuple[float, float]]) -> str:
    return f"<coordinates>{' '.join(f'{x:.9f},{y:.9f}' for x, y in points)}</coordinates>"
