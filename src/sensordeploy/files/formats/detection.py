"""Telling a file's format by its first bytes. A format that we do not read is named in the error."""

import re
from enum import Enum

from sensordeploy.schema.errors import InputError


class Format(Enum):
    """A format that we read. Its value holds the file endings that promise it."""

    SHAPEFILE = (".shp",)
    GEOPACKAGE = (".gpkg",)
    FLATGEOBUF = (".fgb",)
    OSM_PBF = (".pbf",)
    DXF = (".dxf",)
    ZIP = (".zip", ".kmz")
    XML = (".kml", ".gpx", ".osm")
    JSON = (".json", ".geojson", ".topojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl")
    TEXT = ()


CONVERT = "convert it, as with: ogr2ogr converted.gpkg FILE"
_UNPACK = "unpack it first"
_SAVE = "save it as .xlsx or CSV"
_FOREIGN_OPENINGS = {
    rb"\xd0\xcf\x11\xe0": ("an old or encrypted Excel file", _SAVE),
    rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis": ("an OpenDocument file", _SAVE),
    rb"SQLite format 3\0(?!.{52}GP)": ("a SQLite or SpatiaLite database", CONVERT),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", CONVERT),
    rb"AC10\d\d\0": ("an AutoCAD drawing", "save it as DXF"),
    rb"AutoCAD Binary DXF": ("a binary DXF drawing", "save it as ASCII DXF"),
    rb"!table\s": ("a MapInfo table", CONVERT),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": ("a compressed file other than zip", _UNPACK),
    rb"II[*+]\0|MM\0[*+]": ("a TIFF raster", "heights go after --elevation"),
    rb"%PDF-": ("a PDF document", "export the list as CSV or GeoJSON"),
}
_FOREIGN_SUFFIXES = {
    ".gdb": ("a File Geodatabase", CONVERT),
    ".mif": ("a MapInfo interchange file", CONVERT),
    ".qgz": ("a QGIS project", "export the layer as GeoPackage"),
    **dict.fromkeys((".dbf", ".shx", ".prj", ".cpg"), ("a part of a Shapefile", "name its .shp file")),
}
_OPENINGS = {
    rb"\0\0\x27\x0a": Format.SHAPEFILE,
    rb"SQLite format 3\0": Format.GEOPACKAGE,
    rb"fgb\x03fgb": Format.FLATGEOBUF,
    rb"\0\0\0.\n\tOSMHeader": Format.OSM_PBF,
    rb"PK\x03\x04|PK\x05\x06": Format.ZIP,
}
_DXF = re.compile(rb"(?>999 *(?:\r*\n|\r)[^\r\n]*\s+)*0\s*[\r\n]\s*SECTION\s")
_XML = re.compile(rb"<(\?xml|!|kml|gpx|html|osm|OGR|[^>]*xmlns)", re.IGNORECASE)


def format_of(data: bytes, suffix: str) -> Format:
    """Tell a file's format from its content. `suffix` only tells a damaged file from a table."""
    for opening, (name, cure) in _FOREIGN_OPENINGS.items():
        if re.match(opening, data[:200], re.DOTALL):
            raise foreign(name, cure)
    for opening, file_format in _OPENINGS.items():
        if re.match(opening, data[:200], re.DOTALL):
            return file_format
    text = data[:1024].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # in any Unicode encoding
    if _XML.match(text):
        return Format.XML
    if _DXF.match(text):
        return Format.DXF
    if text[:1] in (b"{", b"[", b"\x1e") or suffix in Format.JSON.value:
        return Format.JSON
    if any(suffix in file_format.value for file_format in Format):
        cause = "it does not begin as one does" if data else "it is empty"
        raise InputError(f"this is no {suffix} file: {cause}; save or fetch it again")
    return Format.TEXT


def refuse_foreign_suffix(suffix: str) -> None:
    """Refuse a format that we do not read, and that only its ending gives away."""
    if suffix in _FOREIGN_SUFFIXES:
        raise foreign(*_FOREIGN_SUFFIXES[suffix])


def foreign(name: str, cure: str) -> InputError:
    """Return the error for a format that we do not read."""
    return InputError(f"this is {name}, which is not read here; {cure}")
