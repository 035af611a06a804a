"""An outline, from WKT to a valid shape."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import wrong

LEAST_AREA = 1e-24
"""The least area, in any unit, that counts as ground."""

_DIMENSIONS = {"POINT": 0, "LINESTRING": 1, "LINEARRING": 1, "POLYGON": 2}
_EXPECTED = (
    "WKT of points, lines or polygons, such as LINESTRING (0 0, 90 10)",
    "WKT of polygons or lines, such as POLYGON ((0 0, 90 10, 40 80, 0 0))",
    "a WKT Polygon or MultiPolygon, such as POLYGON ((0 0, 90 10, 40 80, 0 0))",
)
"""The text that an error asks for, by the least dimension allowed."""
# Checked before GEOS sees the text: it recurses into collections, and stops reading at a NUL.
_WKT = re.compile(
    r"[ \t\r\n]*(?:MULTI)?(POINT|LINESTRING|LINEARRING|POLYGON)[ \t\r\n\w(),.+-]*", re.IGNORECASE | re.ASCII
)


class Outline(NamedTuple):
    """A shape as it was read."""

    shape: shapely.Geometry
    flaw: str | None
    """The flaw that was repaired, if there was one."""


def read_outline(text: object, least_dimension: int = 2, cure: str = "") -> Outline:
    """Parse WKT, and repair the shape if it is flawed.

    Polygons have dimension 2, lines 1 and points 0. A shape below `least_dimension` is refused, and the error
    then offers `cure` as another way to make it do.
    """
    expected = _EXPECTED[least_dimension]
    if not isinstance(text, str) or not (match := _WKT.fullmatch(text)):
        raise wrong("outline", text, expected)
    dimension = _DIMENSIONS[match[1].upper()]
    if dimension < least_dimension:
        kind = "line" if dimension else "point"
        raise InputError(
            f"outline is a {kind}, which has no area; expected {expected}{cure and '; or '}{cure}"
        )
    shape = _parse(text, expected)
    if not np.all(np.abs(shapely.get_coordinates(shape)) <= limits.LENGTH):
        raise InputError("outline has a coordinate that is not a number between -1e8 and 1e8")
    flaw = None if dimension < 2 or shape.is_valid else shapely.is_valid_reason(shape)
    if flaw:
        shape = repaired(shape)
    if shape.is_empty or (dimension == 2 and shape.area < LEAST_AREA):
        raise InputError(f"outline encloses no ground; expected {expected}")
    return Outline(shape, flaw)


def is_plain_wkt(text: str) -> bool:
    """Tell whether text is safe to parse: points, lines or polygons, and no collection."""
    return bool(_WKT.fullmatch(text))


def repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """Return the ground that any outer ring encloses, less the holes. An array of shapes will do too."""
    if isinstance(shape, np.ndarray):
        return np.fromiter(map(repaired, shape), dtype=object, count=len(shape))
    with suppress(shapely.errors.GEOSException):
        mended = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        if mended is None or mended.is_valid:
            return mended
    return _repaired_by_rings(shape)


def _repaired_by_rings(shape: shapely.Geometry) -> shapely.Geometry:
    """Repair, more slowly, rings that touch themselves so often that GEOS loses track of their holes."""
    parts = []
    for polygon in shapely.get_parts(shape):
        if rings := [_enclosed(ring) for ring in shapely.get_rings(polygon)]:
            parts.append(shapely.difference(rings[0], shapely.union_all(rings[1:])))
    ground = shapely.union_all(parts)
    return shapely.Polygon() if ground.is_empty else ground


def _enclosed(ring: shapely.Geometry) -> shapely.Geometry:
    """Join the faces into which a ring cuts the plane, and round which it winds."""
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.LineString(ring))]))
    inside = shapely.contains_xy(
        shapely.Polygon(ring), shapely.get_coordinates(shapely.point_on_surface(faces))
    )
    return shapely.union_all(faces[inside])


def _parse(text: str, expected: str) -> shapely.Geometry:
    limits.at_most(limits.VERTICES, text.count(",") + 1, "outline vertices")
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            shape = shapely.force_2d(shapely.from_wkt(text))
            return shapely.LineString(shape.coords) if isinstance(shape, shapely.LinearRing) else shape
    except shapely.errors.ShapelyError as error:
        cause = str(error).partition(": ")[2].strip()[:100]
        raise InputError(f"outline cannot be read ({cause}); expected {expected}") from None
