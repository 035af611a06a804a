"""The judge of plans: exact lines of sight, point by point. It shares no geometry with the planner."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely

from scripts.benchmarks.exact_lines import Array, clear_lines, clear_of_surface
from scripts.benchmarks.exact_rasters import ExactRaster
from sensordeploy.model.sight import needs_sight

DROP = 6 / 7 / (2 * 6_371_000)
"""Metres that the ground falls away for each square metre of distance, with refraction."""
ON_WALL = 2.0
"""A sensor up to so many metres inside an obstacle hangs on its wall."""
OFF_WALL_CELLS = 0.8
"""A sensor beneath the surface looks from an open centre that is within so many cells each way."""


class ExactSight:
    """What the sensors of a scenario sense."""

    def __init__(self, scenario: Any) -> None:
        self._scenario = scenario
        given = np.array([_zone_shape(zone) for zone in scenario.zones])
        self._map = _local_map(scenario.crs, given) if scenario.crs else None
        self.obstacles = self._shapes([_shape(each.outline) for each in scenario.obstacles], 0.1)
        self._tops = np.array(
            [math.inf if each.height is None else each.height for each in scenario.obstacles]
        )
        self._tree = shapely.STRtree(self.obstacles)
        self.zones = self._shapes(given, [zone.width or 0 for zone in scenario.zones])
        self._ground = self._surface = None
        if scenario.elevation:
            self._ground = ExactRaster(scenario.elevation, scenario.crs, self._map)
            self._ground.fill_from_neighbours()
        if scenario.surface and self._ground:
            self._surface = ExactRaster(scenario.surface, scenario.crs, self._map)
            self._surface.fill_from(self._ground)

    def sees(self, sensor: Any, points: Array, detail: float = 0.0) -> Array:
        """Tell whether a planned sensor senses each point, given in the scenario's coordinates.

        `detail` is the pixels a metre that the points need.
        """
        return self._senses(sensor, self._metres(np.asarray(points, dtype=float)), detail)

    def covered_share(self, deployment: Any, count: int = 200_000, seed: int = 0) -> float:
        """Of all zones' open ground, judged at about `count` points: one at random in each cell of a grid."""
        points, zone = self._sample(count, np.random.default_rng(seed))
        scenario, tree = self._scenario, shapely.STRtree(shapely.points(points))
        wants = sorted({want for each in scenario.zones for want in self._wants(each)})
        depth = {want: np.zeros(len(points), dtype=int) for want in wants}
        details = np.array([each.detail or 0.0 for each in scenario.zones])[zone]
        for sensor in (each for each in deployment.sensors if each.assigned):
            x, y = self._metres(np.array([[sensor.x, sensor.y]]))[0]
            reach = sensor.radius
            near = tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach))
            sensed = near[self._senses(sensor, points[near], details[near])]
            for want in (each for each in wants if set(each) <= set(sensor.enabled)):
                depth[want][sensed] += 1
        covered = 0
        for place, each in enumerate(scenario.zones):
            least = np.min([depth[want][zone == place] for want in self._wants(each)], axis=0)
            covered += np.count_nonzero(least >= (each.redundancy or scenario.redundancy))
        return covered / len(points)

    def _wants(self, zone: Any) -> list[tuple[str, ...]]:
        return [(need,) for need in zone.needs] if self._scenario.combine else [tuple(zone.needs)]

    def _sample(self, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        pitch, found = math.sqrt(shapely.area(self.zones).sum() / count), []
        for shape in self.zones:
            left, bottom, right, top = shape.bounds
            x, y = np.meshgrid(np.arange(left, right, pitch), np.arange(bottom, top, pitch))
            points = np.column_stack([x.ravel(), y.ravel()]) + pitch * random.random((x.size, 2))
            shapely.prepare(shape)
            points = points[shapely.contains_xy(shape, points)]
            hidden = shapely.STRtree(shapely.points(points)).query(self.obstacles, "intersects")[1]
            points = np.delete(points, hidden, axis=0)
            found.append(points[~self._is_beneath(points, self._scenario.target_height)])
        return np.concatenate(found), np.repeat(np.arange(len(found)), [len(each) for each in found])

    def _senses(self, sensor: Any, points: Array, detail: Array | float) -> Array:
        place = self._metres(np.array([[sensor.x, sensor.y]]))[0]
        east, north = (points - place).T
        distances = np.hypot(east, north)
        sensed = distances <= sensor.radius
        if sensor.pixels:
            sensed &= detail * distances * math.radians(sensor.field_of_view or 360) <= sensor.pixels
        if (sensor.field_of_view or 360) < 360:
            turn = np.degrees(np.arctan2(east, north)) - self._north_at(place) - sensor.heading
            sensed &= np.abs((turn + 180) % 360 - 180) <= sensor.field_of_view / 2
        place, lift = self._eye(place, 2 if sensor.height is None else sensor.height)
        if sensor.vertical_view and sensed.any():
            rises, _ = self._rises(place, lift, points[sensed])
            dips = np.degrees(np.arctan2(-rises, np.hypot(*(points[sensed] - place).T)))
            sensed[sensed] = np.abs(dips - sensor.tilt) <= sensor.vertical_view / 2
        if any(needs_sight(self._scenario, name) for name in sensor.enabled or sensor.capabilities):
            sensed[sensed] = self._in_sight(sensor, place, lift, points[sensed])
        return sensed

    def _eye(self, place: Array, height: float) -> tuple[Array, float]:
        """Return the place from which a sensor looks, and its height above the ground there."""
        place, roof = self._mounted(place)
        lift = float(roof + height)
        if not (self._surface and self._is_beneath(place[None], lift)[0]):
            return place, lift
        cell = self._surface.cells(place[None])[0]
        corners = np.floor(cell) + np.indices((2, 2)).reshape(2, -1).T
        for corner in sorted(corners, key=lambda corner: math.dist(corner, cell)):
            centre = self._surface.points(corner[None])
            if abs(corner - cell).max() <= OFF_WALL_CELLS and not self._is_beneath(centre, lift)[0]:
                return place + (centre[0] - place) * min(1, ON_WALL / math.dist(centre[0], place)), lift
        return place, lift

    def _is_beneath(self, points: Array, height: float) -> Array:
        """Tell for each point whether the surface is more than that height above the ground."""
        if not (self._surface and len(points)):
            return np.zeros(len(points), dtype=bool)
        is_higher = self._surface.heights_at(points) > self._ground_at(points) + height
        return is_higher & self._surface.holds(points)

    def _ground_at(self, points: Array) -> Array:
        return self._ground.heights_at(points) if self._ground else np.zeros(len(points))

    def _rises(self, place: Array, lift: float, points: Array) -> tuple[Array, Array]:
        """Return each target's height over the eye's level, and the Earth's drop, which is part of that."""
        sags = (DROP if self._ground else 0.0) * ((points - place) ** 2).sum(axis=1)
        eye = self._ground_at(place[None]) + lift
        return self._ground_at(points) + self._scenario.target_height - sags - eye, sags

    def _in_sight(self, sensor: Any, place: Array, lift: float, points: Array) -> Array:
        if lift == math.inf or not len(points):
            return np.zeros(len(points), dtype=bool)
        near = np.sort(self._tree.query(shapely.Point(place), "dwithin", sensor.radius + ON_WALL))
        parts, obstacle = shapely.get_parts(self.obstacles[near], return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[1:] == ring[:-1]
        edges = np.hstack([corners[:-1], corners[1:]])[joined] - np.tile(place, 2)
        first = np.searchsorted(obstacle[part[ring[1:][joined]]], np.arange(len(near) + 1))
        lifts = lift, self._scenario.target_height, DROP if self._ground else 0.0
        ends = np.vstack([place, points])
        heights = self._ground.heights if self._ground else np.zeros((1, 1))
        cells = self._ground.cells(ends) if self._ground else np.zeros_like(ends)
        clear = clear_lines(heights, cells, points - place, lifts, edges, first, self._tops[near])
        if self._surface:
            eye = float(self._ground_at(place[None])[0] + lift)
            rises, sags = self._rises(place, lift, points)
            clear &= clear_of_surface(self._surface.heights, self._surface.cells(ends), eye, rises, sags)
        return clear

    def _mounted(self, place: Array) -> tuple[Array, float]:
        """Where a sensor looks from, and the height of the roof that it is on."""
        point = shapely.Point(place)
        inside = self._tree.query(point, "dwithin", 1e-3)
        if not len(inside):
            return place, 0.0
        block = shapely.union_all(self.obstacles[self._tree.query(point, "dwithin", 2 * ON_WALL)])
        if block.boundary.distance(point) > ON_WALL:
            return place, self._tops[inside].max()
        outside = shapely.buffer(block, 0.01, join_style="mitre").boundary
        return shapely.get_coordinates(shapely.shortest_line(point, outside))[1], 0.0

    def _north_at(self, place: Array) -> float:
        """The bearing of true north on the local map."""
        if not self._map:
            return 0.0
        projection = pyproj.Proj(self._map.target_crs)
        longitude, latitude = projection(*place, inverse=True)
        return math.degrees(math.atan2(*(np.array(projection(longitude, latitude + 1e-5)) - place)))

    def _metres(self, points: Array) -> Array:
        return np.column_stack(self._map.transform(*points.T.tolist())) if self._map else points

    def _shapes(self, given: Sequence[Any] | Array, width: float | list[float]) -> Array:
        shapes = np.array(given, dtype=object)
        if self._map and len(shapes):
            pieces = shapely.segmentize(shapes, shapely.length(shapes) / 8 + 1e-9)
            shapes = shapely.transform(pieces, self._metres)
        thin = shapely.get_dimensions(shapes) < 2
        shapes[thin] = shapely.buffer(shapes[thin], np.broadcast_to(width, len(shapes))[thin] / 2)
        return shapely.make_valid(shapes, method="structure", keep_collapsed=False)


def _shape(outline: str) -> Any:
    return shapely.force_2d(shapely.from_wkt(outline))


def _zone_shape(zone: Any) -> Any:
    return (
        _shape(zone.outline) if zone.outline else shapely.box(zone.x_min, zone.y_min, zone.x_max, zone.y_max)
    )


def _local_map(crs: str, zones: Array) -> pyproj.Transformer:
    """To an azimuthal equidistant map round the zones."""
    middle = shapely.total_bounds(zones).reshape(2, 2).mean(axis=0)
    longitude, latitude = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(*middle)
    local = pyproj.CRS(proj="aeqd", lon_0=longitude, lat_0=latitude, datum="WGS84")
    return pyproj.Transformer.from_crs(crs, local, always_xy=True)
