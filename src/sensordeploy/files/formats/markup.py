"""KML and GPX, checked and written afresh for GDAL.

Its drivers read a mistyped number as 0, so the numbers are checked here. Whatever refers to another file
is taken out.
"""

import re
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.files.formats.detection import CONVERT, foreign
from sensordeploy.files.text import decode
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable, quoted

_NAMESPACES = {"kml": "http://www.opengis.net/kml/2.2", "gpx": "http://www.topografix.com/GPX/1/1"}
_FOREIGN = {
    "FeatureCollection": ("GML", CONVERT),
    "osm": ("OpenStreetMap XML", CONVERT),
    "OGRVRTDataSource": ("a VRT, a list of other files", "name those files themselves"),
    "html": ("a web page", "save the data itself, not the page that offers it"),
    "Workbook": ("an Excel 2003 XML file", "save it as .xlsx or CSV"),
}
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


def cleaned(data: bytes, encoding: str | None) -> Cleaned:
    """Any other XML is named, and refused."""
    given = _parsed(data, encoding)
    kind = _name(given)
    if kind not in _NAMESPACES:
        raise foreign(*_FOREIGN.get(kind, (f"XML of the kind {quoted(kind)}", CONVERT)))
    links = tuple((each.text or "").strip() for each in given.iterfind(".//{*}NetworkLink//{*}href"))
    (_clean_kml if kind == "kml" else _clean_gpx)(given)
    root = etree.Element(
        kind, {"version": "1.1"}, nsmap={None: _NAMESPACES[kind], "ogr": "http://osgeo.org/gdal"}
    )
    root.text = " " * _PADDING
    root.extend(given)
    counts = tuple(len(root.findall(f"{{*}}{name}")) for name in ("wpt", "rte", "trk") if kind == "gpx")
    return Cleaned(kind, etree.tostring(root, encoding="utf-8", xml_declaration=True), links, counts)


def _parsed(data: bytes, encoding: str | None) -> Any:
    if len(data) > limits.BYTES:
        raise InputError(f"the file is too large; the limit is {limits.BYTES // 2**20} MB")
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data[:200], re.IGNORECASE)
    text = decode(data, encoding or (declared[1].decode() if declared else None))
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    if re.match(r"\s*<(!doctype )?html", text, re.IGNORECASE):
        raise foreign(*_FOREIGN["html"])
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not read here; save it again without them")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"not valid XML: {printable(error.msg[:150])}; save or fetch it again") from None
    etree.strip_tags(root, etree.Entity)
    return root


def _clean_kml(root: Any) -> None:
    etree.strip_elements(root, *(f"{{*}}{name}" for name in (*_UNREAD, *_OVERLAYS)))
    for each in root.iter("{*}coordinates"):
        tuples = re.sub(r" ?, ?", ",", " ".join((each.text or "").split())).split()
        if wrong := next((text for text in tuples if not _TUPLE.fullmatch(text)), None):
            raise _no_position(each, wrong, "longitude,latitude")
        if len(tuples) > 1 and _name(each.getparent()) == "Point":
            raise _no_position(each, " ".join(tuples), "one longitude,latitude")
        each.text = " ".join(tuples)
    for each in list(root.iter("{*}SchemaData")):  # as plain Data, values stay text until we read them
        for value in each.iter("{*}SimpleData"):
            data = etree.SubElement(each.getparent(), "Data", name=value.get("name", ""))
            etree.SubElement(data, "value").text = value.text
    etree.strip_elements(root, "{*}SchemaData")
    for each in root.iter(etree.Element):
        if "/ext/" not in each.tag:  # Google's own keep their prefix
            each.tag = _name(each)
        if each.tag == "Placemark":
            each.attrib.clear()


def _clean_gpx(root: Any) -> None:
    for each in root.iter("{*}wpt", "{*}rtept", "{*}trkpt"):
        if not _TUPLE.fullmatch(text := f"{each.get('lat', '').strip()},{each.get('lon', '').strip()}") or (
            text.count(",") > 1
        ):
            raise _no_position(each, text, "lat and lon in decimal degrees")
    for each in root.iter(etree.Element):
        each.tag = _name(each)


def _no_position(element: Any, text: str, expected: str) -> InputError:
    return InputError(f"line {element.sourceline}: {quoted(text)} is no position; expected {expected}")


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]
