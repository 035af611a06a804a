"""The judge of plans: exact lines of sight, point by point. It shares no geometry with the planner."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely
from scipy.ndimage import distance_transform_edt

from scripts.benchmarks.exact_lines import Array, clear_lines
from sensordeploy.model.sight import needs_sight

DROP = 6 / 7 / (2 * 6_371_000)
"""Metres that the ground falls away for each square metre of distance, with refraction."""
ON_WALL = 2.0
"""A sensor up to so many metres inside an obstacle hangs on its wall."""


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
        self._heights = _filled(scenario.elevation) if scenario.elevation else np.zeros((1, 1))
        if self._map and scenario.elevation:
            raster = scenario.elevation.crs or scenario.crs
            self._to_raster = pyproj.Transformer.from_crs(self._map.target_crs, raster, always_xy=True)

    def sees(self, sensor: Any, points: Array) -> Array:
        """Whether a planned sensor senses each point, given in the scenario's coordinates."""
        return self._senses(sensor, self._metres(np.asarray(points, dtype=float)))

    def covered_share(self, deployment: Any, count: int = 200_000, seed: int = 0) -> float:
        """Of all zones' open ground, judged at about `count` points: one at random in each cell of a grid."""
        points, zone = self._sample(count, np.random.default_rng(seed))
        scenario, tree = self._scenario, shapely.STRtree(shapely.points(points))
        wants = sorted({want for each in scenario.zones for want in self._wants(each)})
        depth = {want: np.zeros(len(points), dtype=int) for want in wants}
        for sensor in (each for each in deployment.sensors if each.assigned):
            x, y = self._metres(np.array([[sensor.x, sensor.y]]))[0]
            reach = sensor.radius
            near = tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach))
            sensed = near[self._senses(sensor, points[near])]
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
            found.append(np.delete(points, hidden, axis=0))
        return np.concatenate(found), np.repeat(np.arange(len(found)), [len(each) for each in found])

    def _senses(self, sensor: Any, points: Array) -> Array:
        place = self._metres(np.array([[sensor.x, sensor.y]]))[0]
        east, north = (points - place).T
        sensed = np.hypot(east, north) <= sensor.radius
        if (sensor.field_of_view or 360) < 360:
            turn = np.degrees(np.arctan2(east, north)) - self._north_at(place) - sensor.heading
            sensed &= np.abs((turn + 180) % 360 - 180) <= sensor.field_of_view / 2
        if any(needs_sight(self._scenario, name) for name in sensor.enabled or sensor.capabilities):
            sensed[sensed] = self._in_sight(sensor, place, points[sensed])
        return sensed

    def _in_sight(self, sensor: Any, place: Array, points: Array) -> Array:
        place, roof = self._mounted(place)
        if roof == math.inf or not len(points):
            return np.zeros(len(points), dtype=bool)
        near = np.sort(self._tree.query(shapely.Point(place), "dwithin", sensor.radius + ON_WALL))
        parts, obstacle = shapely.get_parts(self.obstacles[near], return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[1:] == ring[:-1]
        edges = np.hstack([corners[:-1], corners[1:]])[joined] - np.tile(place, 2)
        first = np.searchsorted(obstacle[part[ring[1:][joined]]], np.arange(len(near) + 1))
        eye = float(roof + (2 if sensor.height is None else sensor.height))
        lifts = eye, self._scenario.target_height, DROP if self._scenario.elevation else 0.0
        cells = self._cells(np.vstack([place, points]))
        return clear_lines(self._heights, cells, points - place, lifts, edges, first, self._tops[near])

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

    def _cells(self, points: Array) -> Array:
        """Fractional column and row, which are whole at the centres of cells."""
        ground = self._scenario.elevation
        if ground is None:
            return np.zeros_like(points)
        x, y = self._to_raster.transform(*points.T) if self._map else points.T
        column = (x - ground.x_min) / (ground.x_max - ground.x_min) * ground.columns
        row = (ground.y_max - y) / (ground.y_max - ground.y_min) * ground.rows
        return np.column_stack([column, row]) - 0.5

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


def _filled(elevation: Any) -> Array:
    """A void takes the nearest known height."""
    heights = np.array(elevation.heights.split(), dtype=float).reshape(elevation.rows, elevation.columns)
    nearest = distance_transform_edt(np.isnan(heights), return_distances=False, return_indices=True)
    return heights[tuple(nearest)]
