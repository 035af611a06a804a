"""Points and shapes from one coordinate system to another."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pyproj
import shapely

from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, metres_per_unit
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_STRAIGHT_METRES = 500
"""An edge that is straight in one system bends in another. Cut this short, it strays about a centimetre."""
_DECIMALS = 9
"""Of a degree: a tenth of a millimetre."""


def converted_points(points: Floats, source: str, target: str) -> Floats:
    """Infinite where a point has no place in either system."""
    # Lists, because pyproj takes an array of one element for a scalar.
    x, y = _transformer(source, target).transform(points[:, 0].tolist(), points[:, 1].tolist())
    return np.column_stack((x, y))


def converted_shapes(shapes: Shapes, source: str, target: str) -> Shapes:
    """Long edges gain vertices, so that the ground inside stays the same."""
    lengths = shapely.length(shapes)
    step = _STRAIGHT_METRES / (metres_per_unit(source) or METRES_PER_DEGREE)
    step = max(step, 10 * np.nansum(lengths) / limits.VERTICES)
    # GEOS repairs what it cuts, and a flaw must stay for the planner to tell of it.
    long = (lengths > step) & shapely.is_valid(shapes)
    shapes = shapes.copy()
    shapes[long] = shapely.segmentize(shapes[long], step)
    return np.asarray(shapely.transform(shapes, lambda points: converted_points(points, source, target)))


def in_degrees(
    places: Sequence[tuple[float | None, float | None]], crs: str
) -> list[tuple[float, float] | None]:
    """Longitudes from -180 to 180, and latitudes. None for a place that is absent."""
    degrees = converted_points(np.array(places, dtype=float).reshape(-1, 2), crs, LONGITUDE_LATITUDE)
    known = np.isfinite(degrees).all(axis=1)
    degrees[known, 0] -= 360 * np.round(degrees[known, 0] / 360)
    rounded = degrees.round(_DECIMALS).tolist()
    return [
        (x, y) if found else None for (x, y), found in zip(rounded, np.asarray(known).tolist(), strict=True)
    ]


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> pyproj.Transformer:
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"its coordinates cannot be converted to {target}; check both systems") from None
