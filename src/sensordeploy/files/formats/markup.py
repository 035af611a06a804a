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
"""Drivers recognise their files by the first few thousand bytes, which then hold nothing of the user's."""
_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_TUPLE = re.compile(rf"{_NUMBER},{_NUMBER}(?:,{_NUMBER})?", re.ASCII)


class Cleaned(NamedTuple):
    """A document that is safe to open."""

    root: str
    """kml or gpx."""
    data: bytes
    links: tuple[str, ...]
    """What it referred to."""
    counts: tuple[int, ...]
    """Of the features in the first layers that GDAL makes of GPX."""


def cleaned(given: Any) -> Cleaned:
    """Clean a parsed document. Any other kind of XML is named, and refused."""
    kind = local_name(given)
    if kind not in _NAMESPACES:
        raise foreign_xml(kind)
    links = tuple((each.text or "").strip() for each in given.iterfind(".//{*}NetworkLink//{*}href"))
    (_clean_kml if kind == "kml" else _clean_gpx)(given)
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
    for each in root.iter("{*}coordinates"):
        tuples = re.sub(r" ?, ?", ",", " ".join((each.text or "").split())).split()
        if wrong := next((text for text in tuples if not _TUPLE.fullmatch(text)), None):
            raise _no_position(each, wrong, "longitude,latitude")
        if len(tuples) > 1 and local_name(each.getparent()) == "Point":
            raise _no_position(each, " ".join(tuples), "one longitude,latitude")
        each.text = " ".join(tuples)
    _separate_rings(root)
    for line in root.findall(".//{*}MultiGeometry/{*}LineString"):
        if len(line.findtext("{*}coordinates", "").split()) < 2:  # it would spoil the other parts
            line.getparent().remove(line)
    for each in list(root.iter("{*}SchemaData")):  # as plain Data, values stay text until we read them
        for value in each.iter("{*}SimpleData"):
            data = etree.SubElement(each.getparent(), "Data", name=value.get("name", ""))
            etree.SubElement(data, "value").text = value.text
    etree.strip_elements(root, "{*}SchemaData")
    for each in root.iter(etree.Element):
        if "/ext/" not in each.tag:  # Google's own keep their prefix
            each.tag = local_name(each)
        if each.tag == "Placemark":
            each.attrib.clear()


def _tracks_as_lines(root: Any) -> None:
    """A recorded track has an element for each position, which may be empty."""
    for track in list(root.iter("{*}Track")):
        positions = []
        for each in track.iterfind("{*}coord"):
            position = ",".join((each.text or "").split())
            if position and ("," in each.text or not _TUPLE.fullmatch(position)):
                raise _no_position(each, each.text.strip(), "longitude latitude altitude, parted by spaces")
            positions.append(position)
        track.clear()
        track.tag = "LineString"
        etree.SubElement(track, "coordinates").text = " ".join(positions)
    for each in list(root.iter("{*}MultiTrack")):
        each[:] = each.findall("LineString")
        each.tag = "MultiGeometry"


def _separate_rings(root: Any) -> None:
    """Google Earth saves all holes in one innerBoundaryIs, of which GDAL reads one. A bare ring is a line."""
    for ring in list(root.iter("{*}LinearRing")):
        holder = ring.getparent()
        if local_name(holder) == "innerBoundaryIs":
            if holder.find("{*}LinearRing") is not ring:
                etree.SubElement(holder.getparent(), "innerBoundaryIs").append(ring)
        elif local_name(holder) != "outerBoundaryIs":
            ring.tag = "LineString"
            for each in ring.iterfind("{*}coordinates"):
                positions = each.text.split()
                if positions[:1] != positions[-1:]:
                    each.text += f" {positions[0]}"


def _clean_gpx(root: Any) -> None:
    for each in root.iter("{*}wpt", "{*}rtept", "{*}trkpt"):
        if not _TUPLE.fullmatch(text := f"{each.get('lat', '').strip()},{each.get('lon', '').strip()}") or (
            text.count(",") > 1
        ):
            raise _no_position(each, text, "lat and lon in decimal degrees")
    for segment in list(root.iter("{*}trkseg")):
        if len(segment.findall("{*}trkpt")) < 2:  # it is no line, and would spoil the whole track
            segment.getparent().remove(segment)
    for each in root.iter(etree.Element):
        each.tag = local_name(each)


def _no_position(element: Any, text: str, expected: str) -> InputError:
    return InputError(f"line {element.sourceline}: {quoted(text)} is no position; expected {expected}")
