"""Obstacles or paths from OpenStreetMap's XML and from the Overpass API's JSON.

GDAL reads only XML whose nodes come first and in order, which neither Overpass nor an editor promises.
So the XML is put in the form of the JSON, and the shapes of both are assembled here.
"""

from collections.abc import Iterator
from typing import Any

import shapely

from sensordeploy.files.formats.layer import Layer, Wanted
from sensordeploy.files.formats.osm_tags import THEMES, Tagged, Theme, is_building
from sensordeploy.files.formats.xml_text import local_name
from sensordeploy.files.warning import warn
from sensordeploy.geometry.outline import repaired
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, listed, printable, quoted

_Path = list[tuple[float, float]]


def theme_of(wanted: Wanted) -> Theme:
    """Choose the features that are meant. For most lists nothing tells which they are, so those refuse."""
    theme = next((theme for theme in THEMES if wanted.is_title(theme.noun)), None)
    if theme is None:
        raise InputError(
            "this is OpenStreetMap data, which is read only after --obstacles or --paths; export the "
            f"features that are to be {wanted.title}s as GeoJSON, as overpass turbo and QGIS do"
        )
    if wanted.layer is not None:
        raise InputError(f"its {theme.noun}s are read together; leave out the # and what follows it")
    return theme


def xml_layer(source: object, root: Any, theme: Theme) -> Layer:
    """Read an .osm file, without what its editor has deleted."""
    elements = [
        _element(child)
        for child in root.iterchildren("{*}node", "{*}way", "{*}relation")
        if child.get("action") != "delete" and child.get("visible") != "false"
    ]
    return overpass_layer(source, {"elements": elements, "remark": root.findtext("{*}remark")}, theme)


def overpass_layer(source: object, document: Record, theme: Theme) -> Layer:
    """Read the answer to a query, whether its ways hold their positions or refer to nodes."""
    if remark := document.get("remark"):
        warn(source, f"the server may have cut this list short: {quoted(str(remark).strip())}")
    try:
        return theme.layer(source, _features(source, document["elements"], theme))
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError):
        raise InputError("its elements are not OpenStreetMap's nodes, ways and relations") from None


def _element(xml: Any) -> Record:
    """Convert an XML element to the form that Overpass gives it in JSON."""
    element = {**xml.attrib, "type": local_name(xml)}
    if element["type"] == "node":
        return element
    members = [{**member.attrib, **_nodes(member)} for member in xml.iterchildren("{*}member")]
    tags = {tag.get("k"): tag.get("v") for tag in xml.iterchildren("{*}tag")}
    return element | _nodes(xml) | {"members": members, "tags": tags}


def _nodes(way: Any) -> Record:
    nodes = list(way.iterchildren("{*}nd"))
    if any(node.get("lat") for node in nodes):
        return {"geometry": [dict(node.attrib) if node.get("lat") else None for node in nodes]}
    return {"nodes": [node.get("ref") for node in nodes]}


def _features(source: object, elements: list[Record], theme: Theme) -> Iterator[Tagged]:
    shapes = _ShapeAssembler(elements)
    wanted = {_label(element): element for element in elements if _is_wanted(element, theme)}
    incomplete = []
    for label, element in wanted.items():
        with located(label):
            shape = shapes.of_way(element) if element["type"] == "way" else shapes.of_relation(element)
        if shape is None:
            incomplete.append(label)
        else:
            yield Tagged(element["tags"], shape)
    if incomplete and len(incomplete) == len(wanted):
        raise InputError(
            f"it lacks the nodes or ways of {listed(incomplete, 3)}; export it again with them, "
            "as an Overpass query does that ends in: out geom;"
        )
    if incomplete:
        count = counted(len(incomplete), theme.noun)
        warn(source, f"left out {count} whose outline is not all in the file: {listed(incomplete, 3)}")


def _is_wanted(element: Record, theme: Theme) -> bool:
    tags = element.get("tags") or {}
    if theme.includes(tags) and element["type"] not in ("node", "way", "relation", "area"):
        raise fields.wrong("an element's type", element["type"], "node, way or relation")
    is_area = element["type"] == "relation" and tags.get("type") == "multipolygon"
    return (is_area or element["type"] == "way") and theme.includes(tags)


def _label(element: Record) -> str:
    return printable(f"{element['type']} {element['id']}"[:40])


class _ShapeAssembler:
    """Assembles ways and relations from their parts. A shape is None if a part that it needs is absent."""

    def __init__(self, elements: list[Record]) -> None:
        self._nodes = {node["id"]: node for node in elements if node["type"] == "node" and "lat" in node}
        self._ways = {way["id"]: way for way in elements if way["type"] == "way"}

    def of_way(self, way: Record) -> shapely.Geometry | None:
        """Return a building's area, or else a line."""
        path = self._path(way)
        if path is None:
            return None
        is_ring = len(path) > 3 and path[0] == path[-1]
        return shapely.Polygon(path) if is_ring and is_building(way["tags"]) else shapely.LineString(path)

    def of_relation(self, relation: Record) -> shapely.Geometry | None:
        """Join a multipolygon's ways into rings. A ring within another is a courtyard, whatever its role."""
        members = [member for member in relation.get("members", ()) if member["type"] == "way"]
        ways = {way["ref"]: way if "geometry" in way else self._ways.get(way["ref"]) for way in members}
        paths = [self._path(way or {}) for way in ways.values()]
        if not paths or None in paths:
            return None
        lines = [shapely.LineString(path) for path in paths]
        open_lines = shapely.MultiLineString([line for line in lines if not line.is_closed])
        rings = [
            *(line for line in lines if line.is_closed),
            *shapely.get_parts(shapely.line_merge(open_lines)),
        ]
        if not all(ring.is_closed and len(ring.coords) > 3 for ring in rings):
            area = shapely.build_area(shapely.union_all(lines))  # rings that touch do not merge
            return None if area.is_empty else area
        area = shapely.Polygon()
        for ring in rings:
            area = area.symmetric_difference(repaired(shapely.Polygon(ring.coords)))
        return area

    def _path(self, way: Record) -> _Path | None:
        nodes = way.get("geometry") or [self._nodes.get(ref) for ref in way.get("nodes", ())]
        if len(nodes) < 2 or None in nodes:
            return None
        return [(_degrees(node, "lon", 180), _degrees(node, "lat", 90)) for node in nodes]


def _degrees(node: Record, axis: str, most: int) -> float:
    degrees = fields.coordinate(f"a node's {axis}", node.get(axis))
    if abs(degrees) > most:
        raise fields.wrong(f"a node's {axis}", degrees, f"degrees from -{most} to {most}")
    return degrees
