"""True metres round a place on Earth."""

import numpy as np
import pyproj

from sensordeploy.geometry.angles import wrapped
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, metres_per_unit
from sensordeploy.geometry.transformer import Transformer, axes_of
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
        refusal = f"crs {crs} cannot be tied to the Earth; expected one such as EPSG:4326"
        self._degrees = Transformer(crs, LONGITUDE_LATITUDE, refusal)
        longitude, latitude = _centre(self.to_degrees(points))
        self._map = pyproj.Proj(proj="laea", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def to_degrees(self, points: Floats) -> Floats:
        """Convert the system's own coordinates to longitude and latitude on WGS 84."""
        if self._angular:
            check_angles(points)
        degrees = self._degrees.forward(points)
        if not np.isfinite(degrees).all():
            x, y = points[~np.isfinite(degrees).all(axis=1)][0]
            raise InputError(f"({x:.12g}, {y:.12g}) is not a place in {self._crs}; check crs and the axes")
        return degrees

    def to_metres(self, points: Floats) -> Floats:
        """Convert the system's own coordinates to metres on the map."""
        metres = np.column_stack(self._map(*axes_of(self.to_degrees(points))))
        return np.where(np.isfinite(metres), metres, 2 * EARTH_RADIUS)  # the antipode has no image

    def from_metres(self, points: Floats) -> Floats:
        """Convert metres to the system's coordinates. Longitudes stay near those of the map's centre."""
        degrees = np.column_stack(self._map(*axes_of(points), inverse=True))
        coordinates = self._degrees.backward(degrees)
        if self._angular:
            coordinates[:, 0] = wrapped(coordinates[:, 0], near=self._middle_x)
        return coordinates

    def true_bearings(self, places: Floats) -> Floats:
        """Return the direction of the map's +y at each place, in degrees clockwise from true north."""
        here = self.to_degrees(self.from_metres(places))
        ahead = self.to_degrees(self.from_metres(places + np.array([0, 1])))
        bearings, _, _ = pyproj.Geod(ellps="WGS84").inv(*axes_of(here), *axes_of(ahead))
        return np.array(bearings)


def check_angles(points: Floats) -> None:
    """Refuse what cannot be longitudes and latitudes, and give the likely cause."""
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
    """Find the middle of the points' bounding box in space, which no antimeridian cuts."""
    longitude, latitude = np.radians(degrees).T
    from_axis = np.cos(latitude)
    space = np.array([from_axis * np.cos(longitude), from_axis * np.sin(longitude), np.sin(latitude)])
    x, y, z = (space.min(axis=1) + space.max(axis=1)) / 2
    middle_longitude = np.degrees(np.arctan2(y, x))
    middle_latitude = np.degrees(np.arctan2(z, np.hypot(x, y)))
    return float(middle_longitude), float(middle_latitude)
