"""The zones as polygons in metres, whatever system they were given in."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.geometry.difference import within, without
from sensordeploy.geometry.outline import repaired
from sensordeploy.model.features import Feature, Obstacle, Site, feature_outline
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.zone import Zone, corners, outline_of
from sensordeploy.numerics.arrays import Flags, Floats, Shapes
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import entry_label

# An edge that is straight in the caller's system bends on our map. Cut this short, it strays a millimetre.
_STRAIGHT_METRES = 200
_MOST_PIECES = 1e6
_WALL_METRES = 0.1
"""The thickness of an obstacle that is given as a line."""
_THIN_METRES = 0.6
_SLIVER = 1e-9
"""A zone with only this share of its ground left has none."""


class ZoneMap:
    """A map in true metres round the zones. With a crs, its +y is north only at its centre."""

    def __init__(self, zones: Sequence[Zone], crs: str | None, obstacles: Sequence[Obstacle] = ()) -> None:
        self.crs = crs
        given = _shapes(zones)
        if crs is not None:
            self._centre_on(zones, given, crs)
        self.outlines = _widened(self.projected(given), [zone.width for zone in zones])
        """The zones, with the ground under obstacles."""
        self.obstacles = _thickened(self.shapes_of(obstacles))
        thickness = 2 * shapely.area(self.obstacles) / shapely.length(self.obstacles)
        self.is_thin_wall: Flags = thickness <= _THIN_METRES
        """A flag for each obstacle that is a wall, with open ground close by on both sides."""
        self.shapes = _open_ground(zones, self.outlines, self.obstacles)
        """The ground of each zone that is to be sensed."""
        self.areas: Floats = shapely.area(self.shapes)
        self.outside_obstacles = self.shapes
        """The ground of each zone that lies under no obstacle, though it may lie under the surface."""
        self.area_under_surface = 0.0

    def keep_within(self, clearings: shapely.Geometry, zones: Sequence[Zone]) -> None:
        """Take the ground that lies under the surface out of the zones."""
        self.shapes = within(self.shapes, clearings)
        areas = shapely.area(self.shapes)
        for index in np.flatnonzero(areas <= _SLIVER * self.areas).tolist():
            label = entry_label("zones", index, zones[index].id)
            raise InputError(
                f"{label}: all its ground lies under the surface, by more than targetHeight; expected some "
                "in the open. Leave the zone out, or check that the surface has the elevation's unit and "
                "sea level"
            )
        self.area_under_surface = float((self.areas - areas).sum())
        self.areas = areas

    def to_metres(self, points: Floats) -> Floats:
        """Convert points from the caller's coordinates to metres."""
        return points if self.crs is None else self._projection.to_metres(points)

    def from_metres(self, points: Floats) -> Floats:
        """Convert points from metres to the caller's coordinates."""
        return points if self.crs is None else self._projection.from_metres(points)

    def to_degrees(self, points: Floats) -> Floats:
        """Convert metres to longitude and latitude. A flat map has none, and stays in metres."""
        return points if self.crs is None else self._projection.to_degrees(self.from_metres(points))

    def true_bearings(self, places: Floats) -> Floats:
        """Return the direction of the map's +y at each place, in degrees clockwise from true north."""
        if self.crs is None or not len(places):
            return np.zeros(len(places))
        return self._projection.true_bearings(places)

    def shapes_of(self, features: Sequence[Feature]) -> Shapes:
        """Return the shapes of obstacles, sites or keep-out areas, in metres."""
        return self.projected(np.array([feature_outline(each).shape for each in features], dtype=object))

    def site_shapes(self, sites: Sequence[Site], width: float | None) -> Shapes:
        """Return the sites in metres. Lines and points become all the ground within half the width."""
        return _widened(self.shapes_of(sites), [width] * len(sites)) if width else self.shapes_of(sites)

    def open_ground_within(self, distance: float) -> Shapes:
        """Return the ground within the distance of each zone that lies under no obstacle."""
        if not distance:
            return self.outside_obstacles
        return without(shapely.buffer(self.outlines, distance), self.obstacles)

    def projected(self, given: Shapes) -> Shapes:
        """Convert shapes from the caller's coordinates to metres. None stays None."""
        if self.crs is None or not len(given):
            return given
        step = _STRAIGHT_METRES / (metres_per_unit(self.crs) or METRES_PER_DEGREE)
        lengths = shapely.length(given)
        step = max(step, np.nansum(lengths) / _MOST_PIECES)
        shapes: Shapes = given.copy()
        shapes[lengths > step] = shapely.segmentize(given[lengths > step], step)
        shapes = shapely.transform(shapes, self.to_metres)
        flawed = ~shapely.is_valid(shapes) & (shapely.get_dimensions(shapes) == 2)
        shapes[flawed] = repaired(shapes[flawed])
        return shapes

    def _centre_on(self, zones: Sequence[Zone], given: Shapes, crs: str) -> None:
        from sensordeploy.geometry.projection import REACH, Projection

        try:
            self._projection = Projection(crs, shapely.get_coordinates(given))
        except InputError:
            for index, zone in enumerate(zones):
                with located(entry_label("zones", index, zone.id)):
                    Projection(crs, shapely.get_coordinates(given[index]))
            raise
        _refuse_world_wrapping(zones, given, crs)
        reach = np.hypot(*self.to_metres(shapely.get_coordinates(given)).T).max()
        if reach > REACH:
            raise InputError(
                f"the zones' extent is too wide for one projection: they reach {reach / 1000:,.0f} km from "
                f"their centre, and the limit is {REACH // 1000} km; check crs, or plan them in parts"
            )


def zone_map_of(scenario: Scenario) -> ZoneMap:
    """Map a scenario's zones, less the ground under its obstacles and its surface."""
    zone_map = ZoneMap(scenario.zones, scenario.crs, scenario.obstacles)
    if scenario.surface:
        from sensordeploy.ground.landscape import clearings_of  # which loads numba

        if (clearings := clearings_of(scenario, zone_map)) is not None:
            zone_map.keep_within(clearings, scenario.zones)
    return zone_map


def _widened(shapes: Shapes, widths: Sequence[float | None]) -> Shapes:
    """Turn lines and points into all the ground within half their width."""
    thin = np.flatnonzero(shapely.get_dimensions(shapes) < 2)
    halves = np.array([widths[each] for each in thin.tolist()], dtype=float) / 2
    shapes[thin] = shapely.buffer(shapes[thin], halves, quad_segs=32 if len(thin) <= 1000 else 8)
    return shapes


def _thickened(obstacles: Shapes) -> Shapes:
    walls = shapely.get_dimensions(obstacles) < 2
    obstacles[walls] = shapely.buffer(
        obstacles[walls], _WALL_METRES / 2, cap_style="square", join_style="mitre"
    )
    return obstacles


def _open_ground(zones: Sequence[Zone], outlines: Shapes, obstacles: Shapes) -> Shapes:
    if not len(obstacles):
        return outlines
    shapes = without(outlines, obstacles)
    for index in np.flatnonzero(shapely.area(shapes) <= _SLIVER * shapely.area(outlines)).tolist():
        label = entry_label("zones", index, zones[index].id)
        raise InputError(f"{label}: all its ground lies under obstacles; expected some in the open")
    return shapes


def _shapes(zones: Sequence[Zone]) -> Shapes:
    shapes = np.array([outline_of(zone).shape if zone.outline else None for zone in zones], dtype=object)
    rectangles = np.array([corners(zone) for zone in zones if not zone.outline]).reshape(-1, 4)
    shapes[shapely.is_missing(shapes)] = shapely.box(*rectangles.T)
    return shapes


def _refuse_world_wrapping(zones: Sequence[Zone], shapes: Shapes, crs: str) -> None:
    """Refuse an edge such as from 179° to -179°, which runs the long way round and is never meant."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    west, _, east, _ = shapely.bounds(parts).T
    wrapping = owner[(east - west) * (metres_per_unit(crs) or METRES_PER_DEGREE) > 180 * METRES_PER_DEGREE]
    if len(wrapping):
        label = entry_label("zones", wrapping[0], zones[wrapping[0]].id)
        raise InputError(
            f"{label}: its extent is too wide, over half the globe; "
            "if it lies across the antimeridian, cut it in two there, or let its longitudes run on past 180"
        )
