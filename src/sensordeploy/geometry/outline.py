"""A zone's outline, from WKT to a valid polygon."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import wrong

_EXPECTED = "a WKT Polygon or MultiPolygon, such as POLYGON ((0 0, 90 10, 40 80, 0 0))"
# Checked before GEOS sees the text: it recurses into collections, and stops reading at a NUL.
_AREA = re.compile(r"[ \t\r\n]*(MULTI)?POLYGON[ \t\r\n\w(),.+-]*", re.IGNORECASE | re.ASCII)
_NO_AREA = re.compile(r"\s*(?:MULTI)?(POINT|LINE)", re.IGNORECASE)


class Outline(NamedTuple):
    shape: shapely.Geometry
    flaw: str | None
    """What was repaired, if anything."""


def read_outline(text: object) -> Outline:
    shape = _parse(text)
    if not np.all(np.abs(shapely.get_coordinates(shape)) <= limits.LENGTH):
        raise InputError("outline has a coordinate that is not a number between -1e8 and 1e8")
    flaw = None if shape.is_valid else shapely.is_valid_reason(shape)
    if flaw:
        shape = repaired(shape)
    if shape.area < 1e-24:
        raise InputError(f"outline encloses no ground; expected {_EXPECTED}")
    return Outline(shape, flaw)


def repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """All the ground that any outer ring encloses, less the holes."""
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _parse(text: object) -> shapely.Geometry:
    if isinstance(text, str) and (match := _NO_AREA.match(text)):
        raise InputError(f"outline is a {match[1].lower()}, which has no area; expected {_EXPECTED}")
    if not isinstance(text, str) or not _AREA.fullmatch(text):
        raise wrong("outline", text, _EXPECTED)
    limits.at_most(limits.VERTICES, text.count(",") + 1, "outline vertices")
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            return shapely.force_2d(shapely.from_wkt(text))
    except shapely.errors.ShapelyError as error:
        cause = str(error).partition(": ")[2].strip()[:100]
        raise InputError(f"outline cannot be read ({cause}); expected {_EXPECTED}") from None
