"""A deployment as KML, for Google Earth and ATAK."""

from collections.abc import Iterable
from html import escape
from itertools import groupby
from typing import NamedTuple

import shapely

from sensordeploy.files.plan_features import Feature, details, plan_features, summary
from sensordeploy.model.links import GRADES, LinkGrade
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
_RADIO_LOOKS = {
    "relay": _Look("Relays", "ffffe500", "ffffe500"),
    "base": _Look("Bases", "ffffffff", "ffffffff"),
    "link": _Look("Links", "ffffffff", "ffffffff"),
}


def kml_text(deployment: Deployment, scenario: Scenario | None) -> str:
    """Return KML with a folder for each kind of feature. It refers to nothing outside itself."""
    looks = _LOOKS | _RADIO_LOOKS if deployment.radio else _LOOKS
    lines = [
        style(kind, look.line, look.fill, width=3 if kind == "zone" else 1) for kind, look in looks.items()
    ]
    if deployment.links:
        lines += map(_link_style, GRADES)
    for kind, features in groupby(plan_features(deployment, scenario), lambda feature: feature.kind):
        lines += [f"<Folder><name>{looks[kind].folder}</name>", *map(_placemark, features), "</Folder>"]
    return kml_document(f"Deployment {deployment.id}" if deployment.id else "Deployment", lines)


def kml_document(name: str, elements: Iterable[str]) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>{name}</name>",
        *elements,
        "</Document></kml>\n",
    ]
    return "\n".join(lines)


def style(id: str, line: str, fill: str, *, width: int) -> str:
    # The default balloon would show the name and the data as HTML.
    return (
        f'<Style id="{id}"><IconStyle><color>{fill}</color></IconStyle>'
        f"<LineStyle><color>{line}</color><width>{width}</width></LineStyle>"
        f"<PolyStyle><color>{fill}</color></PolyStyle>"
        "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>"
    )


def _link_style(grade: LinkGrade) -> str:
    colour = "ff" + bytes.fromhex(grade.colour.removeprefix("#"))[::-1].hex()
    return style(f"link-{grade.name}", colour, colour, width=3)


def placemark(name: str, description: str, style_id: str, content: str) -> str:
    """Write a placemark whose name and description stay text, although a balloon shows HTML."""
    html = escape(f"{name}: {description}").replace("$", "&#36;")
    return (
        f"<Placemark><name>{escape(name)}</name><description>{escape(html)}</description>"
        f"<styleUrl>#{style_id}</styleUrl>{content}</Placemark>"
    )


def _placemark(feature: Feature) -> str:
    kind, properties, shape = feature
    data = "".join(
        f'<Data name="{key}"><value>{escape(str(value))}</value></Data>'
        for key, value in details(properties).items()
    )
    content = f"<ExtendedData>{data}</ExtendedData>{_geometry(shape)}"
    style_id = f"link-{properties['grade']}" if kind == "link" else kind
    return placemark(properties["id"], summary(properties), style_id, content)


def _geometry(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point>{coordinates(shape.coords)}</Point>"
    if isinstance(shape, shapely.LineString):
        return f"<LineString><tessellate>1</tessellate>{coordinates(shape.coords)}</LineString>"
    if isinstance(shape, shapely.Polygon):
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        boundaries = "".join(
            f"<{side}BoundaryIs><LinearRing>{coordinates(ring.coords)}</LinearRing></{side}BoundaryIs>"
            for side, ring in rings
        )
        return f"<Polygon><tessellate>1</tessellate>{boundaries}</Polygon>"
    areas = (part for part in shapely.get_parts(shape) if part.area)
    return f"<MultiGeometry>{''.join(map(_geometry, areas))}</MultiGeometry>"


def coordinates(points: Iterable[tuple[float, float]]) -> str:
    return f"<coordinates>{' '.join(f'{x:.9f},{y:.9f}' for x, y in points)}</coordinates>"
