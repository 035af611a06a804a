"""True metres round a place on Earth."""

import numpy as np
import pyproj

from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, metres_per_unit
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError

EARTH_RADIUS = 6_371_000
# The projection keeps areas. It stretches lengths by (d / R)² / 8 at distance d from its centre: 0.08% here.
REACH = 500_000


class Projection:
    """A Lambert azimuthal equal-area map centred on the given points of a coordinate system."""

    def __init__(self, crs: str, points: Floats) -> None:
        self._crs = crs
        self._angular = metres_per_unit(crs) is None
        self._middle_x = (points[:, 0].min() + points[:, 0].max()) / 2
        try:
            self._degrees = pyproj.Transformer.from_crs(crs, LONGITUDE_LATITUDE, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"crs {crs} cannot be tied to the Earth; expected one such as EPSG:4326"
            ) from None
        longitude, latitude = _centre(self.to_degrees(points))
        self._map = pyproj.Proj(proj="laea", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def to_degrees(self, points: Floats) -> Floats:
        """Longitude and latitude on WGS 84."""
        if self._angular:
            check_angles(points)
        degrees = np.column_stack(self._degrees.transform(*_axes(points)))
        if not np.isfinite(degrees).all():
            x, y = points[~np.isfinite(degrees).all(axis=1)][0]
            raise InputError(f"({x:.12g}, {y:.12g}) is not a place in {self._crs}; check crs and the axes")
        return degrees

    def to_metres(self, points: Floats) -> Floats:
        """From the system's own coordinates."""
        metres = np.column_stack(self._map(*_axes(self.to_degrees(points))))
        return np.where(np.isfinite(metres), metres, 2 * EARTH_RADIUS)  # the antipode has no image

    def from_metres(self, points: Floats) -> Floats:
        """Longitudes come back within half a turn of the middle of those given at the start."""
        degrees = self._map(*_axes(points), inverse=True)
        result = np.column_stack(self._degrees.transform(*degrees, direction="INVERSE"))
        if self._angular:
            result[:, 0] += 360 * np.round((self._middle_x - result[:, 0]) / 360)
        return result


def _axes(points: Floats) -> tuple[list[float], list[float]]:
    # Lists, because pyproj takes an array of one element for a scalar.
    return points[:, 0].tolist(), points[:, 1].tolist()


def check_angles(points: Floats) -> None:
    """Refuses what cannot be longitudes and latitudes, with the likely cause."""
    beyond = (np.abs(points) > (360, 90)).any(axis=1)
    if beyond.any():
        x, y = points[beyond][0]
        swapped = abs(x) <= 90 and abs(y) <= 360
        what = "latitude beyond 90" if abs(y) > 90 else "longitude beyond 360"
        cause = (
            "the axes may be swapped: x is the longitude, y the latitude"
            if swapped
            else "if these are metres or feet, give their system as crs"
        )
        raise InputError(f"({x:.12g}, {y:.12g}) has a {what}; {cause}")


def _centre(degrees: Floats) -> tuple[float, float]:
    """The middle of the points' bounding box in space, which no antimeridian cuts."""
    longitude, latitude = np.radians(degrees).T
    space = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    x, y, z = (space.min(axis=1) + space.max(axis=1)) / 2
    return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))
