"""What GDAL is given to read: a copy of the user's data, in a form that only the intended driver takes.

GDAL picks a driver by content, and some drivers fetch or open whatever a file names. So it never sees the
user's path, an archive, or the parts of a document that refer to anything else.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from sensordeploy.files.formats import gis_json, markup, shapefiles
from sensordeploy.files.formats.archives import MOST_UNPACKED
from sensordeploy.files.formats.detection import CONVERT, Format, foreign, format_of
from sensordeploy.files.formats.geojson import geojson_system
from sensordeploy.files.formats.layer import System, Wanted
from sensordeploy.files.formats.xml_text import parse_xml
from sensordeploy.files.text import read_bytes
from sensordeploy.files.warning import warn
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, listed, quoted

_IN_ARCHIVES = (".shp", ".gpkg", ".fgb", ".kml", ".gpx")

Sibling = Callable[[str], bytes | None]
"""The file of the same name with another ending, if there is one."""


@dataclass(frozen=True)
class Dataset:
    """One file as GDAL counts them, with one layer or several."""

    format: str
    """As users call it."""
    name: str
    """Of a layer that has none of its own."""
    files: Mapping[str, bytes]
    """By their endings, the main one first."""
    prefix: str = ""
    """Before the path, it forces a driver."""
    system: System | None = None
    """Where we read it ourselves."""
    encoding: str | None = None
    counts: tuple[int, ...] = ()
    """How many features the first layers must give, where GDAL would drop some without a word."""
    links: tuple[str, ...] = ()
    options: Mapping[str, str] = field(default_factory=dict)
    """The driver's open options."""


def in_file(path: Path, data: bytes, found: Format, wanted: Wanted) -> list[Dataset]:
    """With the parts that lie beside it."""

    def sibling(suffix: str) -> bytes | None:
        for each in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
            if each.is_file():
                with located(each.name):
                    return read_bytes(each, MOST_UNPACKED)
        return None

    return _with_links_told(path, [_dataset(path, data, found, sibling, wanted)], {})


def in_archive(path: Path, archive: Mapping[str, bytes], wanted: Wanted) -> list[Dataset]:
    """A zipped Shapefile or several, or a KMZ."""
    members = {name.lower(): name for name in archive}

    def member(name: str) -> Dataset:
        def sibling(suffix: str) -> bytes | None:
            known = members.get(name.lower().rpartition(".")[0] + suffix)
            return None if known is None else archive[known]

        with located(quoted(name)):
            data, inner = archive[name], PurePosixPath(name)
            return _dataset(path / inner.name, data, format_of(data, inner.suffix.lower()), sibling, wanted)

    if any(".gdb/" in name for name in members):
        raise foreign("a File Geodatabase", CONVERT)
    if not (names := [name for name in archive if name.lower().endswith(_IN_ARCHIVES)]):
        held = listed([quoted(name) for name in archive], 4) or "nothing"
        raise InputError(f"the archive holds {held}; expected a Shapefile or KML in it, or unpack it first")
    return _with_links_told(path, list(map(member, names)), archive)


def in_xml(path: Path, root: Any) -> list[Dataset]:
    """Return the dataset of a parsed KML or GPX document."""
    return _with_links_told(path, [_markup_dataset(path, root)], {})


def in_json(path: Path, document: Record) -> Dataset:
    """TopoJSON or Esri JSON."""
    if document.get("type") == "Topology":
        files = _as_file(gis_json.topology(document))
        return Dataset("TopoJSON", path.stem, files, "TopoJSON:", geojson_system(document))
    files, system = _as_file(gis_json.feature_set(path, document)), gis_json.esri_system(document)
    return Dataset("Esri JSON", path.stem, files, "ESRIJSON:", system, counts=(len(document["features"]),))


def _dataset(path: Path, data: bytes, found: Format, sibling: Sibling, wanted: Wanted) -> Dataset:
    if found is Format.SHAPEFILE:
        parts = shapefiles.parts(path, data, sibling)
        encoding = shapefiles.encoding(path, parts, wanted.encoding)
        parts.pop(".cpg", None)
        return Dataset("Shapefile", path.stem, parts, encoding=encoding)
    if found is Format.GEOPACKAGE:
        log = sibling(".gpkg-wal")  # the latest edits, while a GIS has the file open
        return Dataset("GeoPackage", path.stem, {".gpkg": data} | ({".gpkg-wal": log} if log else {}))
    if found is Format.FLATGEOBUF:
        # Other drivers search a file's opening text for their own marks. A NUL as patch level ends that text.
        return Dataset("FlatGeobuf", path.stem, {".fgb": data[:7] + b"\0" + data[8:]})
    return _markup_dataset(path, parse_xml(data, wanted.encoding))


def _markup_dataset(path: Path, root: Any) -> Dataset:
    cleaned = markup.cleaned(root)
    files = {f".{cleaned.root}": cleaned.data}
    return Dataset(cleaned.root.upper(), path.stem, files, counts=cleaned.counts, links=cleaned.links)


def _with_links_told(path: Path, datasets: list[Dataset], archive: Mapping[str, bytes]) -> list[Dataset]:
    if links := [link for each in datasets for link in each.links if link not in archive]:
        warn(path, f"{counted(len(links), 'link')} to other files, such as {quoted(links[0])}, not followed")
    return datasets


def _as_file(document: Record) -> dict[str, bytes]:
    return {".json": json.dumps(document).encode()}
