"""The zones as polygons in metres, whatever system they were given in."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.deployment.zone import Zone, corners, outline_of
from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.geometry.outline import repaired
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import entry_label

# An edge that is straight in the caller's system bends on our map. Cut this short, it strays a millimetre.
_STRAIGHT_METRES = 200
_METRES_PER_DEGREE = 111_320


class ZoneMap:
    def __init__(self, zones: Sequence[Zone], crs: str | None) -> None:
        self.crs = crs
        self.given = _shapes(zones)
        """The zones in the caller's coordinates."""
        self.shapes = self.given if crs is None else self._projected(zones, crs)
        """The zones in metres."""
        self.areas: Floats = shapely.area(self.shapes)

    def to_metres(self, points: Floats) -> Floats:
        return points if self.crs is None else self._projection.to_metres(points)

    def from_metres(self, points: Floats) -> Floats:
        """In the caller's coordinates."""
        return points if self.crs is None else self._projection.from_metres(points)

    def to_degrees(self, points: Floats) -> Floats:
        """From metres to longitude and latitude. A flat map has none, and stays in metres."""
        return points if self.crs is None else self._projection.to_degrees(self.from_metres(points))

    def _projected(self, zones: Sequence[Zone], crs: str) -> Shapes:
        from sensordeploy.geometry.projection import REACH, Projection

        try:
            self._projection = Projection(crs, shapely.get_coordinates(self.given))
        except InputError:
            for position, zone in enumerate(zones):
                with located(entry_label("zones", position, zone.id)):
                    Projection(crs, shapely.get_coordinates(self.given[position]))
            raise
        _refuse_world_wrapping(zones, self.given, crs)
        reach = np.hypot(*self.to_metres(shapely.get_coordinates(self.given)).T).max()
        if reach > REACH:
            raise InputError(
                f"the zones' extent is too wide for one projection: they reach {reach / 1000:,.0f} km from "
                f"their centre, and the limit is {REACH // 1000} km; check crs, or plan them in parts"
            )
        step = _STRAIGHT_METRES / (metres_per_unit(crs) or _METRES_PER_DEGREE)
        step = max(step, shapely.length(self.given).sum() / 1e6)
        shapes: Shapes = shapely.transform(shapely.segmentize(self.given, step), self.to_metres)
        flawed = ~shapely.is_valid(shapes)
        shapes[flawed] = repaired(shapes[flawed])
        return shapes


def _shapes(zones: Sequence[Zone]) -> Shapes:
    shapes = np.array([outline_of(zone).shape if zone.outline else None for zone in zones], dtype=object)
    rectangles = np.array([corners(zone) for zone in zones if not zone.outline]).reshape(-1, 4)
    shapes[shapely.is_missing(shapes)] = shapely.box(*rectangles.T)
    return shapes


def _refuse_world_wrapping(zones: Sequence[Zone], shapes: Shapes, crs: str) -> None:
    """An edge from 179° to -179° runs the long way round, which is never what was meant."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    west, _, east, _ = shapely.bounds(parts).T
    wrapping = owner[(east - west) * (metres_per_unit(crs) or _METRES_PER_DEGREE) > 180 * _METRES_PER_DEGREE]
    if len(wrapping):
        label = entry_label("zones", wrapping[0], zones[wrapping[0]].id)
        raise InputError(
            f"{label}: its extent is too wide, over half the globe; "
            "if it lies across the antimeridian, cut it in two there, or let its longitudes run on past 180"
        )
