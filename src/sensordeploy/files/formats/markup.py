"""KML and GPX, checked and written afresh for GDAL.

Its drivers read a mistyped number as 0, so the numbers are checked here. Whatever refers to another file
is taken out.
"""

import re
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.files.formats.xml_text import foreign_xml, local_name
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_NAMESPACES = {"kml": "http://www.opengis.net/kml/2.2", "gpx": "http://www.topografix.com/GPX/1/1"}
_UNREAD = ("NetworkLink", "Schema", "Style", "StyleMap", "styleUrl", "Camera", "LookAt", "Model")
_OVERLAYS = ("GroundOverlay", "PhotoOverlay", "ScreenOverlay")
_PADDING = 20_000
"""The blanks that open the copy, so that no text of the user's sways GDAL's choice of driver."""
_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_TUPLE = re.compile(rf"{_NUMBER},{_NUMBER}(?:,{_NUMBER})?", re.ASCII)


class Cleaned(NamedTuple):
    """A document that is safe to open."""

    root: str
    """The name of the root element: kml or gpx."""
    data: bytes
    links: tuple[str, ...]
    """The other files that the original referred to."""
    counts: tuple[int, ...]
    """The number of features in each of the first layers that GDAL makes of GPX."""


def cleaned(given: Any) -> Cleaned:
    """Clean a parsed document. Any other kind of XML is named, and refused."""
    kind = local_name(given)
    if kind not in _NAMESPACES:
        raise foreign_xml(kind)
    links = tuple((href.text or "").strip() for href in given.iterfind(".//{*}NetworkLink//{*}href"))
    if kind == "kml":
        _clean_kml(given)
    else:
        _clean_gpx(given)
    root = etree.Element(
        kind, {"version": "1.1"}, nsmap={None: _NAMESPACES[kind], "ogr": "http://osgeo.org/gdal"}
    )
    root.text = " " * _PADDING
    root.extend(given)
    counts = tuple(len(root.findall(f"{{*}}{name}")) for name in ("wpt", "rte", "trk") if kind == "gpx")
    return Cleaned(kind, etree.tostring(root, encoding="utf-8", xml_declaration=True), links, counts)


def _clean_kml(root: Any) -> None:
    etree.strip_elements(root, *(f"{{*}}{name}" for name in (*_UNREAD, *_OVERLAYS)))
    _tracks_as_lines(root)
    _check_coordinates(root)
    _separate_rings(root)
    for line in root.findall(".//{*}MultiGeometry/{*}LineString"):
        if len(line.findtext("{*}coordinates", "").split()) < 2:  # it would spoil the other parts
            line.getparent().remove(line)
    _typed_data_as_text(root)
    for element in root.iter(etree.Element):
        if "/ext/" not in element.tag:  # Google's own keep their prefix
            element.tag = local_name(element)
        if element.tag == "Placemark":
            element.attrib.clear()


def _check_coordinates(root: Any) -> None:
    """Refuse a mistyped position, and space the others as GDAL expects."""
    for element in root.iter("{*}coordinates"):
        spaced = " ".join((element.text or "").split())
        positions = re.sub(r" ?, ?", ",", spaced).split()
        for position in positions:
            if not _TUPLE.fullmatch(position):
                raise _no_position(element, position, "longitude,latitude")
        if len(positions) > 1 and local_name(element.getparent()) == "Point":
            raise _no_position(element, " ".join(positions), "one longitude,latitude")
        element.text = " ".join(positions)


def _typed_data_as_text(root: Any) -> None:
    """Rewrite SchemaData as plain Data, whose values stay text until we read them."""
    for typed in list(root.iter("{*}SchemaData")):
        for value in typed.iter("{*}SimpleData"):
            data = etree.SubElement(typed.getparent(), "Data", name=value.get("name", ""))
            etree.SubElement(data, "value").text = value.text
    etree.strip_elements(root, "{*}SchemaData")


def _tracks_as_lines(root: Any) -> None:
    """Rewrite each recorded track, which has an element for every position, as a line."""
    for track in list(root.iter("{*}Track")):
        positions = []
        for element in track.iterfind("{*}coord"):
            position = ",".join((element.text or "").split())
            if position and ("," in element.text or not _TUPLE.fullmatch(position)):
                raise _no_position(
                    element, element.text.strip(), "longitude latitude altitude, parted by spaces"
                )
            positions.append(position)
        track.clear()
        track.tag = "LineString"
        etree.SubElement(track, "coordinates").text = " ".join(positions)
    for element in list(root.iter("{*}MultiTrack")):
        element[:] = element.findall("LineString")
        element.tag = "MultiGeometry"


def _separate_rings(root: Any) -> None:
    """Give each hole its own innerBoundaryIs, and turn a ring outside any polygon into a line.

    Google Earth saves all holes in one innerBoundaryIs, of which GDAL reads only the first.
    """
    for ring in list(root.iter("{*}LinearRing")):
        holder = ring.getparent()
        if local_name(holder) == "innerBoundaryIs":
            if holder.find("{*}LinearRing") is not ring:
                etree.SubElement(holder.getparent(), "innerBoundaryIs").append(ring)
        elif local_name(holder) != "outerBoundaryIs":
            ring.tag = "LineString"
            for element in ring.iterfind("{*}coordinates"):
                positions = element.text.split()
                if positions[:1] != positions[-1:]:
                    element.text += f" {positions[0]}"


def _clean_gpx(root: Any) -> None:
    for element in root.iter("{*}wpt", "{*}rtept", "{*}trkpt"):
        text = ",".join(element.get(axis, "").strip() for axis in ("lat", "lon"))
        if not _TUPLE.fullmatch(text) or text.count(",") > 1:
            raise _no_position(element, text, "lat and lon in decimal degrees")
    for segment in list(root.iter("{*}trkseg")):
        if len(segment.findall("{*}trkpt")) < 2:  # it is no line, and would spoil the whole track
            segment.getparent().remove(segment)
    for element in root.iter(etree.Element):
        element.tag = local_name(element)


def _no_position(element: Any, text: str, expected: str) -> InputError:
    return InputError(f"line {element.sourceline}: {quoted(text)} is no position; expected {expected}")
