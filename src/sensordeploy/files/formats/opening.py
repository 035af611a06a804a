"""Opening a path, which may end in #LAYER, with the reader for its format."""

import os
from pathlib import Path
from typing import Any

from sensordeploy.files.formats import own_plans
from sensordeploy.files.formats.archives import MOST_UNPACKED, Archive
from sensordeploy.files.formats.detection import Format, format_of, refuse_foreign_suffix
from sensordeploy.files.formats.geojson import geojson_layer, is_geojson, parse_sequence
from sensordeploy.files.formats.layer import Layer, Wanted
from sensordeploy.files.formats.sheets import read_delimited, read_workbook
from sensordeploy.files.json_text import parse_json
from sensordeploy.files.text import decode, read_bytes
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")


def open_list(given: Path, wanted: Wanted) -> Layer | Any:
    """Open a file that follows a list's flag. Return a Layer, or parsed JSON in our own vocabulary."""
    path, layer = _split_layer(given)
    wanted = wanted.of_layer(layer)
    data, file_format = _read(path)
    if file_format is Format.TEXT:
        _refuse_layer(wanted)
        return read_delimited(data, wanted)
    return _opened(path, data, file_format, wanted)


def open_document(given: Path, wanted: Wanted, table_flags: str) -> Layer | Any:
    """Open a file that no flag introduces. A table is refused, since it could list anything."""
    path, layer = _split_layer(given)
    data, file_format = _read(path)
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(f"this is a table; expected it after {table_flags}")
    document = _opened(
        path, data, Format.JSON if file_format is Format.TEXT else file_format, wanted.of_layer(layer)
    )
    if isinstance(document, Layer) and document.entries != "features":
        raise InputError("this is a plan; expected it after --sensors, so that its sensors stand")
    return document


def _split_layer(given: Path) -> tuple[Path, str | None]:
    """Split FILE#LAYER. A # may also be part of either name, so the longest file that exists is taken."""
    text = str(given)
    if "#" not in text or os.path.exists(text):
        return given, None
    for index in reversed(range(len(text))):
        if text[index] == "#" and os.path.isfile(text[:index]):
            return Path(text[:index]), text[index + 1 :]
    return given, None


def _read(path: Path) -> tuple[bytes, Format]:
    suffix = path.suffix.lower()
    refuse_foreign_suffix(suffix)
    data = read_bytes(path, MOST_UNPACKED if suffix in (".shp", ".gpkg", ".fgb") else limits.BYTES)
    return data, format_of(data, suffix)


def _opened(path: Path, data: bytes, file_format: Format, wanted: Wanted) -> Layer | Any:
    if file_format is Format.JSON:
        text = decode(data, wanted.encoding)
        return _from_json(path, parse_sequence(text) or parse_json(text), wanted)
    if file_format is Format.XML:
        return _from_xml(path, data, wanted)
    if file_format is Format.OSM_PBF:
        from sensordeploy.files.formats import osm, osm_pbf

        return osm_pbf.extract_layer(path, data, osm.theme_of(wanted))
    if file_format is Format.DXF:
        from sensordeploy.files.formats import dxf

        return dxf.drawing_layer(path, data, wanted)
    archive = Archive(data) if file_format is Format.ZIP else None
    if archive and ("[Content_Types].xml" in archive or path.suffix.lower() == ".xlsx"):
        return read_workbook(data, wanted)
    from sensordeploy.files.formats import datasets, gdal

    if archive is None:
        return gdal.read_layer(path, datasets.in_file(path, data, file_format, wanted), wanted)
    return gdal.read_layer(path, datasets.in_archive(path, archive, wanted), wanted)


def _from_xml(path: Path, data: bytes, wanted: Wanted) -> Layer:
    from sensordeploy.files.formats import datasets, gdal, osm, xml_text

    root = xml_text.parse_xml(data, wanted.encoding)
    if xml_text.local_name(root) != "osm":
        return gdal.read_layer(path, datasets.in_xml(path, root), wanted)
    return osm.xml_layer(path, root, osm.theme_of(wanted))


def _from_json(path: Path, document: Any, wanted: Wanted) -> Layer | Any:
    if isinstance(document, dict) and "elements" in document and "zones" not in document:
        from sensordeploy.files.formats import osm

        return osm.overpass_layer(path, document, osm.theme_of(wanted))
    if isinstance(document, list) and document and all(map(_is_feature, document)):
        document = {"type": "FeatureCollection", "features": document}
    if own_plans.is_plan(document):
        return own_plans.plan_layer(document, wanted)
    if is_geojson(document) and document["type"] != "Topology":
        if own_plans.is_plan_map(document):
            return own_plans.plan_map_layer(document, wanted)
        _refuse_layer(wanted)
        return geojson_layer(document)
    if is_geojson(document) or (isinstance(document, dict) and "features" in document):
        from sensordeploy.files.formats import datasets, gdal

        return gdal.read_layer(path, [datasets.in_json(path, document)], wanted)
    _refuse_layer(wanted)
    return document


def _is_feature(entry: object) -> bool:
    return isinstance(entry, dict) and entry.get("type") == "Feature"


def _refuse_layer(wanted: Wanted) -> None:
    if wanted.layer is not None:
        raise InputError("this format has no layers; leave out the # and what follows it")
