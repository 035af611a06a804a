"""Straight lines from one sensor to targets, tried against the scenario's own heights and outlines.

Nothing here comes from the viewsheds. Each simplification lets more lines through, so a line that is called
blocked is blocked in truth: the Earth is flat, unknown ground hides nothing, the ground is read at a few
steps only, and only the walls that look largest are tried.

The surface counts only with the lowest of the four cells round a point, so that a wall is no ramp.

Each kind of blocker has a method of its own, which takes the targets as x, y and height from the eye.
"""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.elevation import Elevation, heights_of
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_DEPTH_METRES = 0.3
_DEPTH_PER_METRE = 0.002
"""A line is blocked only if it passes below a top by those metres, and by this share of its length."""
_GROUND_STEPS = 16
_SURFACE_STEPS = 64
_DIP_DEGREES = 1.0
"""A line is out of view only by this angle, which is more than the Earth's curve makes in 200 km."""
_MOST_OBSTACLES = 32
_MOST_WALLS = 128
_OFF_RASTER = -9
"""The column and row that stand for a point which cannot be projected."""


class _Faces(NamedTuple):
    """Straight walls, with their ends measured from the sensor."""

    starts: Floats
    ends: Floats
    heights: Floats
    """Each wall's height above the ground."""
    polygon: Ints
    """The polygon to whose outline each wall belongs."""


class SightLines:
    """The lines of sight of a sensor that stands `height` metres above open ground at `place`.

    `nearby` holds the indices of the obstacles that may lie within its reach.
    """

    def __init__(
        self, scenario: Scenario, zone_map: ZoneMap, place: Floats, height: float, nearby: Ints
    ) -> None:
        self._scenario = scenario
        self._zone_map = zone_map
        self._place = place
        self._eye_height = float(self._ground_at(place)) + height
        self._faces = self._largest_faces(nearby)

    def are_hidden(self, groups: Floats) -> Flags:
        """Tell for each group of points whether the ground, the surface or one obstacle hides them all.

        `groups` runs over groups, their points, and x and y.
        """
        ends = self._ends(groups)
        return self._behind_ground(ends) | self._behind_surface(ends) | self._behind_an_obstacle(ends)

    def are_out_of_view(self, groups: Floats, tilt: float, vertical_view: float) -> Flags:
        """Tell for each group of points whether all are well above a camera's view, or all well below it."""
        ends = self._ends(groups)
        distances = np.hypot(ends[..., 0], ends[..., 1])
        dips = np.degrees(np.arctan2(-ends[..., 2], distances))
        limit = vertical_view / 2 + _DIP_DEGREES
        are_below = np.all(dips - tilt > limit, axis=1)
        are_above = np.all(tilt - dips > limit, axis=1)
        return np.asarray(are_below | are_above)

    def _ends(self, groups: Floats) -> Floats:
        """Return the groups' targets as x, y and height from the eye."""
        rises = self._ground_at(groups) + self._scenario.target_height - self._eye_height
        return np.dstack([groups - self._place, rises])

    def _behind_surface(self, ends: Floats) -> Flags:
        """Tell whether the lines of a group are all blocked at one share of their length, so by one thing."""
        if self._scenario.surface is None or not ends.size:
            return np.zeros(len(ends), dtype=bool)
        shares = np.arange(1, _SURFACE_STEPS) / _SURFACE_STEPS
        lines = ends[:, :, None]
        passing = lines * shares[:, None]
        places = self._place + passing[..., :2]
        tops = tops_round(self._scenario.surface, self._zone_map, places).min(axis=-1)
        line_heights = self._eye_height + passing[..., 2]
        is_blocked = line_heights < tops - _least_depth(lines)
        return np.asarray(np.any(is_blocked.all(axis=1), axis=1))

    def _behind_ground(self, ends: Floats) -> Flags:
        """Tell whether each line of a group passes below the ground somewhere."""
        shares = np.arange(1, _GROUND_STEPS) / _GROUND_STEPS
        is_blocked = self._passes_below(ends[:, :, None], shares, 0.0)
        return np.asarray(np.all(is_blocked.any(axis=2), axis=1))

    def _behind_an_obstacle(self, ends: Floats) -> Flags:
        """Tell whether the lines of a group are all blocked by the walls of one polygon."""
        faces = self._faces
        lines = ends[:, :, None]
        runs = faces.ends - faces.starts
        with np.errstate(divide="ignore", invalid="ignore"):
            along_line = _determinant(faces.starts, runs) / _determinant(lines, runs)
            along_wall = _determinant(faces.starts, lines) / _determinant(lines, runs)
        crosses = (along_line > 0) & (along_line < 1) & (along_wall >= 0) & (along_wall <= 1)
        group, point, wall = np.nonzero(crosses)
        is_blocked = self._passes_below(ends[group, point], along_line[crosses], faces.heights[wall])

        polygon_count = faces.polygon.max(initial=0) + 1
        blocker = faces.polygon[wall[is_blocked]]
        hides = np.zeros((*ends.shape[:2], polygon_count), dtype=bool)
        hides[group[is_blocked], point[is_blocked], blocker] = True
        return np.asarray(np.any(hides.all(axis=1), axis=1))

    def _passes_below(self, ends: Floats, shares: Floats, heights: Floats | float) -> Flags:
        """Tell whether lines, at shares of their length, are well below those heights above the ground."""
        passing = ends * shares[..., None]
        tops = self._ground_at(self._place + passing[..., :2]) + heights
        return np.asarray(self._eye_height + passing[..., 2] < tops - _least_depth(ends))

    def _ground_at(self, points: Floats) -> Floats:
        return ground_at(self._scenario.elevation, self._zone_map, points)

    def _largest_faces(self, nearby: Ints) -> _Faces:
        """Pick the walls that take up the widest angles, of the obstacles that look largest."""
        chosen = nearby[_largest_looking(self._zone_map.obstacles[nearby], self._place)]
        given = [self._scenario.obstacles[index].height for index in chosen.tolist()]
        heights = np.array([np.inf if height is None else height for height in given])
        polygons, obstacle = shapely.get_parts(self._zone_map.obstacles[chosen], return_index=True)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        corners = corners - self._place

        first = np.flatnonzero(ring[1:] == ring[:-1])
        starts = corners[first]
        ends = corners[first + 1]
        dot_products = (starts * ends).sum(axis=1)
        angles = np.arctan2(np.abs(_determinant(starts, ends)), dot_products)
        widest = np.argsort(-angles)[:_MOST_WALLS]
        owners = polygon[ring[first[widest]]]
        _, renumbered = np.unique(owners, return_inverse=True)
        return _Faces(starts[widest], ends[widest], heights[obstacle[owners]], renumbered)


def ground_at(elevation: Elevation | None, zone_map: ZoneMap, points: Floats) -> Floats:
    """Interpolate the ground's height, or NaN, at points whose last axis is x and y."""
    if elevation is None or not points.size:
        return np.zeros(points.shape[:-1])
    last = np.array([elevation.columns, elevation.rows]) - 1
    cells = raster_cells(elevation, zone_map, points.reshape(-1, 2)) - 0.5
    is_placed = np.isfinite(cells).all(axis=1)
    cells = np.nan_to_num(cells).clip(0, last)
    west, north = np.floor(cells).astype(np.int64).T
    east, south = np.ceil(cells).astype(np.int64).T
    eastward, southward = (cells % 1).T
    grid = heights_of(elevation)
    northern = grid[north, west] + eastward * (grid[north, east] - grid[north, west])
    southern = grid[south, west] + eastward * (grid[south, east] - grid[south, west])
    heights = np.where(is_placed, northern + southward * (southern - northern), np.nan)
    return heights.reshape(points.shape[:-1])


def tops_round(surface: Elevation, zone_map: ZoneMap, points: Floats) -> Floats:
    """Return the surface's heights at the four centres round each point, as a last axis. NaN is unknown."""
    cells = raster_cells(surface, zone_map, points.reshape(-1, 2)) - 0.5
    north_west = np.floor(np.nan_to_num(cells, nan=_OFF_RASTER))
    corners = north_west[:, None] + np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    on_raster = corners.clip(0, [surface.columns - 1, surface.rows - 1]).astype(np.int64)
    heights = heights_of(surface)[on_raster[..., 1], on_raster[..., 0]]
    is_known = (corners == on_raster).all(axis=2)
    return np.where(is_known, heights, np.nan).reshape(*points.shape[:-1], 4)


def _least_depth(ends: Floats) -> Floats:
    """Return the metres by which the lines to these targets must pass below a top to be blocked."""
    return np.asarray(_DEPTH_METRES + _DEPTH_PER_METRE * np.hypot(ends[..., 0], ends[..., 1]))


def _largest_looking(obstacles: Shapes, place: Floats) -> Ints:
    """Return the indices of the obstacles whose bounds are largest for their distance from the place."""
    bounds = shapely.bounds(obstacles)
    low, high = bounds[:, :2], bounds[:, 2:]
    sizes = np.hypot(*(high - low).T)
    distances = np.hypot(*((low + high) / 2 - place).T)
    return np.argsort(distances / sizes)[:_MOST_OBSTACLES]


def _determinant(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
