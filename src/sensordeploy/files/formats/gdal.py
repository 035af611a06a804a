"""Layers read by GDAL, through pyogrio, which the extra `gis` installs."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely

from sensordeploy.files.formats.datasets import Dataset
from sensordeploy.files.formats.layer import GEOMETRIES, Basis, Layer, Row, System, Wanted
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import identified
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, printable, quoted

_COPY = "copy"
_SAMPLE = 1000
"""The number of features that are sampled to learn what geometry a layer holds."""
_MOST_LAYERS = 50
"""The most layers that are sampled. Each sample parses a KML file anew."""
_REPEATS = ("route_points", "track_points", "other_relations")
"""These layers of GPX and of a converted OpenStreetMap file repeat what the others hold."""
_BUILT_IN = {
    "KML": {"description", "timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility"}
    | {"drawOrder", "icon", "snippet"},
    "GPX": {"ele", "time", "sym", "cmt", "desc"},
}
"""Fields that the format has, and its author did not choose."""
_MULTI = (shapely.MultiPoint, shapely.MultiLineString, shapely.MultiPolygon)


class _Candidate(NamedTuple):
    """A layer that might be the one to read."""

    dataset: Dataset
    address: str
    layer_index: int
    name: str
    geometry: str | None
    """The type of geometry that the layer declares."""


class _Contents(NamedTuple):
    """A layer's features, column by column."""

    meta: dict[str, Any]
    """The description that pyogrio gives of the layer, with its `fields` and its `crs`."""
    shapes: Shapes
    columns: list[Any]


class GdalFeature(NamedTuple):
    """A feature as GDAL gives it, for the formats whose readers pick and shape their own."""

    columns: dict[str, Any]
    shape: shapely.Geometry


def read_features(dataset: Dataset, layer: str, condition: str | None = None) -> list[GdalFeature]:
    """Read the features of a layer that have a shape and meet an SQL condition."""
    with TemporaryDirectory() as folder, _gdal(dataset.format, folder):
        candidates = {candidate.name: candidate for candidate in _candidates(dataset, Path(folder, "0"))}
        meta, shapes, columns = _read_whole(candidates[layer], condition)
    return [
        GdalFeature(dict(zip(meta["fields"], cells, strict=True)), shape)
        for shape, *cells in zip(shapes, *map(_cells, columns), strict=True)
        if shape is not None
    ]


def read_layer(path: Path, datasets: Sequence[Dataset], wanted: Wanted) -> Layer:
    """Read the layer that was asked for, or else the only one whose geometry fits."""
    with TemporaryDirectory() as folder, _gdal(datasets[0].format, folder):
        candidates = [
            candidate
            for number, dataset in enumerate(datasets)
            for candidate in _candidates(dataset, Path(folder, str(number)))
        ]
        if not candidates and datasets[0].format == "FlatGeobuf":
            raise ValueError("its header cannot be read")
        if wanted.layer is not None:
            return _layer(candidates[wanted.layer_index([candidate.name for candidate in candidates])])
        return _layer(
            _fitting(path, [candidate for candidate in candidates if candidate.name not in _REPEATS], wanted)
        )


@contextmanager
def _gdal(format_name: str, folder: str) -> Iterator[None]:
    """Turn GDAL's absence, and its failures, into errors that a user can act on."""
    try:
        from pyogrio import errors
    except ImportError:
        raise InputError(
            f"reading {format_name} needs the extra gis: pip install 'sensordeploy[gis]'"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pyogrio")  # of open rings, M values and the like
            yield
    except InputError:
        raise
    except (
        errors.DataSourceError,
        errors.DataLayerError,
        ValueError,
        LookupError,
        UnboundLocalError,
    ) as error:
        # The DXF driver names only a line of its own source and one of our copy.
        told = re.sub(r".*\.cpp, \d+: error at line.*", "an entity cannot be drawn", str(error))
        cause = printable(told.replace(folder, "").partition(";")[0][:150])
        raise InputError(f"this {format_name} file is damaged ({cause}); save or fetch it again") from None


def _candidates(dataset: Dataset, folder: Path) -> Iterator[_Candidate]:
    """Write a copy of the dataset into a new folder, and yield its layers."""
    import pyogrio

    folder.mkdir()
    for suffix, data in dataset.files.items():
        (folder / f"{_COPY}{suffix}").write_bytes(data)
    address = f"{dataset.prefix}{folder / _COPY}{next(iter(dataset.files))}"
    for layer_index, (name, geometry) in enumerate(pyogrio.list_layers(address)):
        yield _Candidate(dataset, address, layer_index, dataset.name if name == _COPY else name, geometry)


def _fitting(path: Path, candidates: list[_Candidate], wanted: Wanted) -> _Candidate:
    """Choose the layer that is named after the list, or else the only one of the likeliest geometry."""
    if len(candidates) == 1:
        return candidates[0]
    if len(candidates) > _MOST_LAYERS:
        raise _ambiguous(path, candidates)
    sampled = [(candidate, _dimensions(candidate)) for candidate in candidates]
    tiers = [
        [candidate for candidate, dimensions in sampled if dimensions.intersection(tier)]
        for tier in wanted.dimensions
    ]
    fitting = [candidate for tier in tiers for candidate in tier]
    if not fitting:
        expected = " or ".join(GEOMETRIES[dimension] for tier in wanted.dimensions for dimension in tier)
        found = listed([quoted(candidate.name) for candidate in candidates]) or "none"
        raise InputError(f"no layer holds {expected}, as {wanted.title}s need; its layers are {found}")
    named = [candidate for candidate in fitting if wanted.is_title(candidate.name)]
    likeliest = next(tier for tier in tiers if tier)
    if not named and len(likeliest) > 1:
        raise _ambiguous(path, likeliest)
    chosen = named[0] if named else likeliest[0]
    others = dict.fromkeys(quoted(candidate.name) for candidate in fitting if candidate is not chosen)
    if others:
        warn(path, f"layer {quoted(chosen.name)} is taken, not {listed(list(others))}; FILE#LAYER picks one")
    return chosen


def _ambiguous(path: Path, candidates: list[_Candidate]) -> InputError:
    names = listed([quoted(candidate.name) for candidate in candidates], 20)
    return InputError(
        f"layers {names} could all be meant; pick one, as in {path}#{printable(candidates[0].name)}"
    )


def _dimensions(candidate: _Candidate) -> set[int]:
    shapes = _read(candidate, _SAMPLE).shapes
    return set(shapely.get_dimensions(shapes).tolist())


def _read_whole(candidate: _Candidate, condition: str | None = None) -> _Contents:
    contents = _read(candidate, limits.FEATURES + 1, condition)
    if len(contents.shapes) > limits.FEATURES:
        raise InputError(f"its features are too many; the limit is {limits.FEATURES:,}, so clip it first")
    return contents


def _read(candidate: _Candidate, most: int, condition: str | None = None) -> _Contents:
    from pyogrio import raw

    meta, _, geometry, columns = raw.read(
        candidate.address,
        layer=candidate.layer_index,
        encoding=candidate.dataset.encoding,
        force_2d=True,
        max_features=most,
        where=condition,
        datetime_as_string=True,
        **candidate.dataset.options,
    )
    if geometry is None:
        geometry = np.full(len(columns[0]) if len(columns) else 0, None)
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(geometry, on_invalid="fix")
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    shapes[mixed] = [_highest(collection) for collection in shapes[mixed]]
    return _Contents(meta, shapes, list(columns))


def _highest(collection: shapely.Geometry) -> shapely.Geometry | None:
    """Keep a collection's parts of the highest dimension, such as an area without its label."""
    parts = shapely.get_parts(collection)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    parts = parts[~shapely.is_empty(parts)]
    if not len(parts):
        return None
    dimensions = shapely.get_dimensions(parts)
    highest = dimensions.max()
    return _MULTI[highest](list(parts[dimensions == highest]))


def _layer(candidate: _Candidate) -> Layer:
    dataset = candidate.dataset
    meta, shapes, columns = _read_whole(candidate)
    if candidate.layer_index < len(dataset.counts) and len(shapes) != (
        count := dataset.counts[candidate.layer_index]
    ):
        raise ValueError(f"only {len(shapes):,} of its {count:,} features can be read")
    unread = _BUILT_IN.get(dataset.format, set())
    named = {
        name: _cells(column)
        for name, column in zip(meta["fields"], columns, strict=True)
        if name not in unread
    }
    filled = {name: cells for name, cells in named.items() if cells.count("") < len(cells)}
    texts = shapely.to_wkt(shapes, rounding_precision=-1).tolist()
    rows = [
        Row(number, cells, text)
        for number, (text, *cells) in enumerate(zip(texts, *filled.values(), strict=True))
    ]
    crs = meta["crs"] and identified(meta["crs"])
    if crs:
        system = System(Basis.NAMED, crs)
    else:
        system = System(Basis.MISSING if candidate.geometry else Basis.UNSTATED)
    return Layer(list(filled), rows, dataset.system or system, is_drawing=dataset.format in _BUILT_IN)


def _cells(column: Any) -> list[Any]:
    if column.dtype == np.float32:
        column = column.astype(str).astype(float)  # 0.1 and not 0.100000001
    return [_cell(value) for value in column.tolist()]


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, np.ndarray):
        return value.tolist() or ""
    is_nan = value != value
    return "" if value is None or is_nan else value
