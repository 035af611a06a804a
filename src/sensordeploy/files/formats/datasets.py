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
from sensordeploy.files.warning import warn_of_links
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, quoted

_IN_ARCHIVES = (".shp", ".gpkg", ".fgb", ".kml", ".gpx")

Sibling = Callable[[str], bytes | None]
"""A function that reads the file of the same name with another ending, if there is one."""


@dataclass(frozen=True)
class Dataset:
    """One file as GDAL counts them, with one layer or several."""

    format: str
    """The format's name, as users know it."""
    name: str
    """The name for a layer that has none of its own."""
    files: Mapping[str, bytes]
    """The contents of the files by their endings, with the main file first."""
    prefix: str = ""
    """The text before the path that forces GDAL to use one driver."""
    system: System | None = None
    """The coordinate system, if we read it ourselves and do not ask GDAL."""
    encoding: str | None = None
    counts: tuple[int, ...] = ()
    """How many features the first layers must give, where GDAL would drop some without a word."""
    links: tuple[str, ...] = ()
    """The other files that the original referred to."""
    options: Mapping[str, str] = field(default_factory=dict)
    """The driver's open options."""


def in_file(path: Path, data: bytes, file_format: Format, wanted: Wanted) -> list[Dataset]:
    """Return the dataset of a file, with the parts that lie beside it."""

    def sibling(suffix: str) -> bytes | None:
        for beside in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
            if beside.is_file():
                with located(beside.name):
                    return read_bytes(beside, MOST_UNPACKED)
        return None

    dataset = _dataset(path, data, file_format, sibling, wanted)
    warn_of_links(path, dataset.links)
    return [dataset]


def in_archive(path: Path, archive: Mapping[str, bytes], wanted: Wanted) -> list[Dataset]:
    """Return the datasets in a zip archive, such as Shapefiles or the KML of a KMZ."""
    members = {name.lower(): name for name in archive}

    def member(name: str) -> Dataset:
        def sibling(suffix: str) -> bytes | None:
            known = members.get(name.lower().rpartition(".")[0] + suffix)
            return None if known is None else archive[known]

        with located(quoted(name)):
            data = archive[name]
            inner = PurePosixPath(name)
            return _dataset(path / inner.name, data, format_of(data, inner.suffix.lower()), sibling, wanted)

    if any(".gdb/" in name for name in members):
        raise foreign("a File Geodatabase", CONVERT)
    if not (names := [name for name in archive if name.lower().endswith(_IN_ARCHIVES)]):
        held = listed([quoted(name) for name in archive], 4) or "nothing"
        raise InputError(f"the archive holds {held}; expected a Shapefile or KML in it, or unpack it first")
    datasets = [member(name) for name in names]
    warn_of_links(path, [link for dataset in datasets for link in dataset.links if link not in archive])
    return datasets


def in_xml(path: Path, root: Any) -> list[Dataset]:
    """Return the dataset of a parsed KML or GPX document."""
    dataset = _markup_dataset(path, root)
    warn_of_links(path, dataset.links)
    return [dataset]


def in_json(path: Path, document: Record) -> Dataset:
    """Return the dataset of a parsed TopoJSON or Esri JSON document."""
    if document.get("type") == "Topology":
        files = _as_file(gis_json.topology(document))
        return Dataset("TopoJSON", path.stem, files, "TopoJSON:", geojson_system(document))
    files = _as_file(gis_json.feature_set(path, document))
    system = gis_json.esri_system(document)
    return Dataset("Esri JSON", path.stem, files, "ESRIJSON:", system, counts=(len(document["features"]),))


def _dataset(path: Path, data: bytes, file_format: Format, sibling: Sibling, wanted: Wanted) -> Dataset:
    if file_format is Format.SHAPEFILE:
        parts = shapefiles.parts(path, data, sibling)
        encoding = shapefiles.encoding(path, parts, wanted.encoding)
        parts.pop(".cpg", None)
        return Dataset("Shapefile", path.stem, parts, encoding=encoding)
    if file_format is Format.GEOPACKAGE:
        log = sibling(".gpkg-wal")  # the latest edits, while a GIS has the file open
        return Dataset("GeoPackage", path.stem, {".gpkg": data} | ({".gpkg-wal": log} if log else {}))
    if file_format is Format.FLATGEOBUF:
        # Other drivers search a file's opening text for their own marks. A NUL as patch level ends that text.
        return Dataset("FlatGeobuf", path.stem, {".fgb": data[:7] + b"\0" + data[8:]})
    return _markup_dataset(path, parse_xml(data, wanted.encoding))


def _markup_dataset(path: Path, root: Any) -> Dataset:
    cleaned = markup.cleaned(root)
    files = {f".{cleaned.root}": cleaned.data}
    return Dataset(cleaned.root.upper(), path.stem, files, counts=cleaned.counts, links=cleaned.links)


def _as_file(document: Record) -> dict[str, bytes]:
    return {".json": json.dumps(document).encode()}
