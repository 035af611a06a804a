"""Where the points of a zone map fall on an elevation raster."""

import numpy as np

from sensordeploy.geometry.angles import whole_turns, wrapped
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, is_angular
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats


def raster_cells(elevation: Elevation, zone_map: ZoneMap, points: Floats) -> Floats:
    """Return the fractional column and row of each point, counted from the raster's north-west corner.

    The centre of the first cell is at (0.5, 0.5).
    """
    x, y = _in_raster_system(elevation, zone_map, points).T
    columns = (x - elevation.x_min) / (elevation.x_max - elevation.x_min) * elevation.columns
    rows = (elevation.y_max - y) / (elevation.y_max - elevation.y_min) * elevation.rows
    return np.column_stack([columns, rows])


def _in_raster_system(elevation: Elevation, zone_map: ZoneMap, points: Floats) -> Floats:
    """Convert from metres. A flat map cannot be converted, so it is taken to share the raster's system."""
    if zone_map.crs is None:
        return points
    crs = elevation.crs or zone_map.crs
    converted = zone_map.from_metres(points) if crs == zone_map.crs else _converted(zone_map, points, crs)
    if is_angular(crs):
        # All the points take the same turn, so that neighbours stay neighbours.
        middle = (elevation.x_min + elevation.x_max) / 2
        converted[:, 0] += whole_turns(middle - converted[0, 0])
    return converted


def _converted(zone_map: ZoneMap, points: Floats, crs: str) -> Floats:
    from sensordeploy.geometry.transformer import Transformer

    refusal = f"elevation: crs {crs} cannot be tied to the Earth; expected one such as EPSG:4326"
    converted = Transformer(LONGITUDE_LATITUDE, crs, refusal).forward(zone_map.to_degrees(points))
    if is_angular(crs):
        converted[:, 0] = wrapped(converted[:, 0], near=converted[0, 0])
    return converted
