"""What OpenStreetMap's tags say of an obstacle or a path: whether it is one, and how high an obstacle is.

A map also holds lawns, car parks and boundaries, which are neither. They are left out, both of
OpenStreetMap's own files and of layers that were converted from them.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import shapely

from sensordeploy.files.formats.layer import DEGREES, FEATURE_ID, Layer, Row, Unknown, layer_of
from sensordeploy.files.warning import warn
from sensordeploy.geometry.lengths import FOOT, INCH
from sensordeploy.schema.wording import counted

Tags = Mapping[str, Any]

WALLS = ("wall", "city_wall")
"""The values of `barrier` that block the view. Fences and kerbs do not."""
_NOT_WALKED = ("motorway", "motorway_link", "raceway", "construction", "proposed", "abandoned", "razed", "no")
"""The values of `highway` that are no way for walkers."""
_LEVELS = "building:levels"
_PACKED = "other_tags"
"""The column in which GDAL packs the tags that have none of their own."""
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_GDAL_COLUMNS = {"osm_way_id", _PACKED}
_ID_COLUMNS = {"osm_id", "osmid", "osm_type", "@id", *_GDAL_COLUMNS}
_ELEMENT_ID = re.compile(r"(way|relation)/\d+")
_OTHER_THEMES = {"landuse", "natural", "leisure", "amenity", "highway", "waterway", "boundary", "barrier"}
_FEET_AND_INCHES = re.compile(r"(\d{1,4}(?:\.\d+)?) ?['’′] ?(?:(\d{1,2}(?:\.\d+)?) ?[\"”″])?")


class Tagged(NamedTuple):
    """A way or a relation of the map, in longitude and latitude."""

    tags: Tags
    shape: shapely.Geometry


def is_building(tags: Tags) -> bool:
    """Tell whether the tags describe a building above the ground."""
    return tags.get("building") not in (None, "", "no") and tags.get("location") != "underground"


def is_obstacle(tags: Tags) -> bool:
    """Tell whether the tags describe a building or a wall."""
    return is_building(tags) or tags.get("barrier") in WALLS


def is_path(tags: Tags) -> bool:
    """Tell whether the tags describe a road or a trail that may be walked."""
    return tags.get("highway") not in (None, "", *_NOT_WALKED) and tags.get("foot") != "no"


def unpacked(columns: Tags) -> dict[str, Any]:
    """Return a feature's tags, with those that GDAL packed into one column."""
    pairs = _PACKED_TAG.findall(str(columns.get(_PACKED, "")))
    packed = {key: re.sub(r"\\(.)", r"\1", value) for key, value in pairs}
    return packed | {key: value for key, value in columns.items() if value != ""}


def obstacle_layer(source: object, elements: Iterable[Tagged]) -> Layer:
    """Make a layer of the buildings and walls among these elements."""
    features = [
        ({"height": _height(tags), _LEVELS: tags.get(_LEVELS)}, _outline(tags, shape))
        for tags, shape in elements
        if is_obstacle(tags)
    ]
    if not features:
        warn(source, "it holds no buildings or walls, so nothing in it blocks the view")
    return layer_of(features, DEGREES)


def path_layer(source: object, elements: Iterable[Tagged]) -> Layer:
    """Make a layer of the roads and trails among these elements."""
    lines = [shapely.to_wkt(shape, rounding_precision=-1) for tags, shape in elements if is_path(tags)]
    if not lines:
        warn(source, "it holds no roads or trails, so all ground counts as off the paths")
    return layer_of([({}, str(line)) for line in lines], DEGREES)


class Theme(NamedTuple):
    """The features of a whole map that make up one of our lists."""

    noun: str
    includes: Callable[[Tags], bool]
    layer: Callable[[object, Iterable[Tagged]], Layer]
    conditions: Mapping[str, str]
    """The SQL conditions that pick candidate features, by the name of GDAL's layer of an extract."""


_IS_WALL = f"barrier IN {WALLS!r}"
THEMES = (
    Theme(
        "obstacle",
        is_obstacle,
        obstacle_layer,
        {"multipolygons": f"building IS NOT NULL OR {_IS_WALL}", "lines": _IS_WALL},
    ),
    Theme("path", is_path, path_layer, {"lines": "highway IS NOT NULL"}),
)


def only_paths(source: object, layer: Layer) -> Layer:
    """Keep only the roads and trails of a layer that was converted from OpenStreetMap, if it has any."""
    keys = [heading.strip().lower() for heading in layer.headings]
    if not _is_from_osm(layer, keys):
        return layer
    kept = [row for row, tags in zip(layer.rows, _tags_of(layer, keys), strict=True) if is_path(tags)]
    if not kept:
        warn(source, "none of its features is tagged as a road or a trail, yet all count as paths")
        return layer
    if others := len(layer.rows) - len(kept):
        warn(source, f"left out {counted(others, 'OpenStreetMap feature')} other than roads and trails")
    return replace(layer, rows=kept)


def only_obstacles(source: object, layer: Layer) -> Layer:
    """Keep only the buildings and walls of a layer that was converted from OpenStreetMap.

    Any other layer comes back as it is. So does one that was picked by another tag, such as hedges.
    """
    keys = [heading.strip().lower() for heading in layer.headings]
    if not _is_from_osm(layer, keys):
        return layer
    tags = _tags_of(layer, keys)
    used = set[str]().union(*tags)
    is_whole_map = bool(_GDAL_COLUMNS & used and _OTHER_THEMES & used)
    if not (is_whole_map or any(map(is_obstacle, tags))):
        if _OTHER_THEMES & used:
            warn(source, "none of its features is tagged as a building or a wall, yet all block the view")
        return layer
    kept = [(row, row_tags) for row, row_tags in zip(layer.rows, tags, strict=True) if is_obstacle(row_tags)]
    if others := len(layer.rows) - len(kept):
        warn(source, f"left out {counted(others, 'OpenStreetMap feature')} other than buildings and walls")
    added = [key for key in ("height", _LEVELS) if key in used and key not in keys]
    rows = [_obstacle_row(row, row_tags, keys + added) for row, row_tags in kept]
    return replace(layer, headings=layer.headings + added, rows=rows)


def _tags_of(layer: Layer, keys: list[str]) -> list[dict[str, Any]]:
    return [unpacked({key: row.cells[index] for index, key in enumerate(keys)}) for row in layer.rows]


def _is_from_osm(layer: Layer, keys: list[str]) -> bool:
    id_indices = (index for index, key in enumerate(keys) if key in ("id", FEATURE_ID))
    ids = (str(cell) for index in id_indices for cell in layer.filled(index, 1))
    return bool(_ID_COLUMNS.intersection(keys)) or any(map(_ELEMENT_ID.fullmatch, ids))


def _obstacle_row(row: Row, tags: Tags, keys: list[str]) -> Row:
    cells = [_height(tags) if key == "height" else tags.get(key, "") for key in keys]
    if is_building(tags) or row.geometry is None or isinstance(row.geometry, Unknown):
        return row._replace(cells=cells)
    return Row(row.number, cells, _outline(tags, shapely.from_wkt(row.geometry)))


def _outline(tags: Tags, shape: shapely.Geometry) -> str:
    """Return the WKT of what blocks the view. A churchyard's wall is mapped as an area, but is its edge."""
    if not is_building(tags) and shapely.get_dimensions(shape) == 2:
        shape = shape.boundary
    return str(shapely.to_wkt(shape, rounding_precision=-1))


def _height(tags: Tags) -> Any:
    """Return the tagged height, with feet and inches such as 7'4" in metres. Others stay as typed."""
    height = tags.get("height", "")
    if imperial := _FEET_AND_INCHES.fullmatch(str(height)):
        return round(FOOT * float(imperial[1]) + INCH * float(imperial[2] or 0), 4)
    return height
