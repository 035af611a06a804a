"""Areas cut in two at longitude 180, as GeoJSON (RFC 7946) asks. Uncut, they would wrap round the globe."""

import numpy as np
import shapely

from sensordeploy.geometry.outline import repaired
from sensordeploy.numerics.arrays import Floats, Shapes

_DECIMALS = 9


def cut_at_antimeridian(areas: Shapes) -> Shapes:
    """Return the areas with longitudes from -180 to 180. Those given may jump at 180, or run past it."""
    west, _, east, _ = shapely.bounds(areas).T
    cut = areas.copy()
    for index in np.flatnonzero((east - west > 180) | (west < -180) | (east > 180)):
        cut[index] = _cut(areas[index])
    return cut


def _cut(area: shapely.Geometry) -> shapely.Geometry:
    whole = shapely.transform(area, _eastwards)
    if whole.bounds[2] - whole.bounds[0] > 180:  # it lies round a pole
        return area
    whole = repaired(whole)
    western = whole.intersection(shapely.box(0, -90, 180, 90))
    eastern = whole.intersection(shapely.box(180, -90, 360, 90))
    eastern = shapely.transform(eastern, lambda points: np.round(points - (360, 0), _DECIMALS))
    parts = shapely.get_parts([western, eastern])
    return shapely.MultiPolygon([part for part in parts if part.area])


def _eastwards(points: Floats) -> Floats:
    return np.column_stack((points[:, 0] % 360, points[:, 1]))
