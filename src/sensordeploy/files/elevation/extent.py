"""The part of the terrain that a scenario needs."""

import math

import numpy as np
import pyproj
import shapely

from sensordeploy.files.elevation.tile import Tile
from sensordeploy.geometry.angles import wrapped
from sensordeploy.geometry.projection import REACH
from sensordeploy.geometry.transformer import Transformer
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.radio import Base, Relay
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.numerics.arrays import Floats, Ints

_POINTS_ACROSS = 65
"""The points along each side of the lattice by which a rectangle is followed into another system."""
_ZONE_SAMPLES = 90_000


class Extent:
    """The part of the terrain that a scenario needs, and the way from there to a tile's cells.

    Rectangles are xMin, yMin, xMax and yMax on the zones' map, in metres.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._map = ZoneMap(scenario.zones, scenario.crs)
        self.system = pyproj.CRS(scenario.crs) if scenario.crs else None
        self.reach = min(max((sensor.radius for sensor in scenario.sensors), default=0.0), REACH)
        zones = shapely.total_bounds(self._map.outlines)
        places = [shapely.get_coordinates(self._map.outlines), *self._places_in_reach(scenario, zones)]
        if scenario.radio:
            places += self._radio_places(scenario)
        self._hull = shapely.convex_hull(shapely.linestrings(np.vstack(places)))
        self.needed: Floats = shapely.bounds(self._hull)
        """The rectangle round the zones, and the sites and standing sensors that matter to them."""
        self.centre: Floats = (zones[:2] + zones[2:]) / 2
        self.longitude = float(self._longitude())

    def _places_in_reach(self, scenario: Scenario, zones: Floats) -> list[Floats]:
        sites = self._map.site_shapes(scenario.sites, scenario.site_width)
        near = shapely.intersection(sites, shapely.box(*widened(zones, self.reach)))
        places = [shapely.get_coordinates(near)]
        if scenario.stand_off and not scenario.sites:
            around = self._map.open_ground_within(min(scenario.stand_off, self.reach))
            places.append(shapely.get_coordinates(around))
        if standing := [sensor for sensor in scenario.sensors if sensor.x is not None]:
            points = self._map.to_metres(np.array([(sensor.x, sensor.y) for sensor in standing], dtype=float))
            radii = np.array([sensor.radius for sensor in standing], dtype=float)
            reaches_zones = shapely.dwithin(shapely.points(points), shapely.box(*zones), radii)
            places.append(points[reaches_zones])
        return places

    def _radio_places(self, scenario: Scenario) -> list[Floats]:
        """Return the places between which links may run, however far they are from the zones."""
        stations: list[Base | Relay | Sensor] = [*scenario.bases, *scenario.relays, *scenario.sensors]
        given = np.array([(each.x, each.y) for each in stations if each.x is not None], dtype=float)
        sites = self._map.site_shapes(scenario.sites, scenario.site_width)
        return [self._map.to_metres(given.reshape(-1, 2)), shapely.get_coordinates(sites)]

    def _longitude(self) -> float:
        """Return the centre's longitude, on the same turn as the scenario's own longitudes."""
        own = self.system is not None and self.system.is_geographic
        return float((self._map.from_metres if own else self._map.to_degrees)(self.centre[None])[0, 0])

    def zone_points(self) -> tuple[Floats, Ints]:
        """Return points round and in the zones, and the index of each point's zone."""
        corners, owners = shapely.get_coordinates(self._map.outlines, return_index=True)
        inner = spread(self.needed)
        point, zone = shapely.STRtree(self._map.outlines).query(shapely.points(inner), "intersects")
        return np.vstack([corners, inner[point]]), np.concatenate([owners, zone])

    def zone_samples(self) -> tuple[Floats, Floats]:
        """Spread points evenly over each zone, and return them with the area that each stands for."""
        outlines = np.asarray(self._map.outlines)
        across = max(2, math.isqrt(_ZONE_SAMPLES // len(outlines)))
        fractions = (np.indices((across, across)).reshape(2, -1).T + 0.5) / across
        bounds = shapely.bounds(outlines)[:, None]
        points = bounds[..., :2] + fractions * (bounds[..., 2:] - bounds[..., :2])
        inside = shapely.contains_xy(outlines[:, None], points[..., 0], points[..., 1])
        counts = inside.sum(axis=1)
        return points[inside], np.repeat(shapely.area(outlines) / np.maximum(counts, 1), counts)

    def within_hull(self, points: Floats) -> Floats:
        """Keep the points that lie among the zones, the sites and the standing sensors."""
        return np.asarray(points[shapely.intersects_xy(self._hull, *points.T)])

    def rim(self, margin: float) -> Floats:
        """Return points round the hull of what is needed, with a margin, in the scenario's coordinates."""
        shape = self._hull.buffer(margin) if margin else self._hull
        return self.given(shapely.get_coordinates(shape.segmentize(shape.length / _POINTS_ACROSS**2)))

    def given(self, metres: Floats) -> Floats:
        """Convert points from the zones' map to the scenario's coordinates."""
        return self._map.from_metres(metres)

    def cells(self, given: Floats, tile: Tile) -> Floats:
        """Convert the scenario's coordinates to a tile's cells. If either lacks a system, they share one."""
        if self.system is not None and tile.system is not None:
            refusal = "its system cannot be tied to the Earth; give one with --elevation-crs"
            given = Transformer(self.system, tile.system, refusal).forward(given)
            given = np.nan_to_num(given, posinf=1e12, neginf=1e12)
            if tile.system.is_geographic:
                given[:, 0] = wrapped(given[:, 0], near=self.longitude)
        return tile.lattice.to_cells(given)

    def cell_metres(self, tile: Tile) -> float:
        """Return the side of a square as large as one of the tile's cells at the zones."""
        cells = self.cells(self.given(self.centre + np.array([[0, 0], [1, 0], [0, 1]])), tile)
        return float(abs(np.linalg.det(cells[1:] - cells[0])) ** -0.5)


def widened(rectangle: Floats, margin: float) -> Floats:
    """Widen a rectangle by a margin on every side."""
    return np.concatenate([rectangle[:2] - margin, rectangle[2:] + margin])


def spread(rectangle: Floats) -> Floats:
    """Return a lattice of points that covers a rectangle."""
    x, y = np.linspace(rectangle[:2], rectangle[2:], _POINTS_ACROSS).T
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
