"""Points and shapes from one coordinate system to another."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.geometry.angles import wrapped
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, metres_per_unit
from sensordeploy.geometry.transformer import Transformer
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema import limits

_STRAIGHT_METRES = 500
"""An edge that is straight in one system bends in another. Cut this short, it strays about a centimetre."""
_DECIMALS = 9
"""The decimals of a degree that are kept, which make a tenth of a millimetre."""


def converted_points(points: Floats, source: str, target: str) -> Floats:
    """Convert rows of x and y. A point that has no place in one of the systems comes out infinite."""
    return Transformer(source, target).forward(points)


def converted_shapes(shapes: Shapes, source: str, target: str) -> Shapes:
    """Convert shapes. Long edges gain vertices, so that the ground inside stays the same."""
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
    """Return each place's longitude, from -180 to 180, and latitude; or None if it is absent."""
    degrees = converted_points(np.array(places, dtype=float).reshape(-1, 2), crs, LONGITUDE_LATITUDE)
    known = np.isfinite(degrees).all(axis=1)
    degrees[known, 0] = wrapped(degrees[known, 0])
    rounded = degrees.round(_DECIMALS).tolist()
    return [
        (x, y) if is_known else None
        for (x, y), is_known in zip(rounded, np.asarray(known).tolist(), strict=True)
    ]
