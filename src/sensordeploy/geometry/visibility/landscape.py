"""The ground and the obstacles on it, and which points can be seen from where."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, Masks, Singles, TargetPoints
from sensordeploy.geometry.visibility.horizons import Fans, hide_behind_ground
from sensordeploy.geometry.visibility.obstacles import ON_WALL, OPAQUE, Obstacles
from sensordeploy.geometry.visibility.shadows import hide_behind_walls
from sensordeploy.geometry.visibility.surface import Surface
from sensordeploy.geometry.visibility.terrain import CURVATURE, PlacedRaster, Terrain
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_MOST_STEPS = 512
"""A fan that reaches over more rows than this skips some."""
_STEPS_PER_RAY = 0.5
_LEAST_RAYS, _MOST_RAYS = 16, 256


class Eyes(NamedTuple):
    """The points from which sensors look, once the rule of walls and roofs is applied."""

    points: Floats
    """Each eye's x, y and height."""
    enclosing: Ints
    """The number of obstacles under each eye."""


class Landscape(NamedTuple):
    """Terrain with obstacles, in metres. Without a terrain the ground is level, and the Earth flat."""

    terrain: Terrain | None
    obstacles: Obstacles
    target_height: float
    surface: Surface | None = None
    """The tops of trees and roofs. There are none without a terrain."""

    @property
    def is_open(self) -> bool:
        """Whether nothing ever blocks sight."""
        return self.terrain is None and not len(self.obstacles)

    def eyes(self, places: Floats, height: Floats | float) -> Eyes:
        """Return the eyes of sensors at a height above the ground, or above the roof that they are on.

        One that can see nothing, such as one beneath the surface, has the height OPAQUE.
        """
        eyes = self._mounted(places, height)
        if self.surface:
            eyes.points[self.surface.covers(eyes.points[:, :2], eyes.points[:, 2]), 2] = OPAQUE
        return eyes

    def is_beneath_surface(self, places: Floats, height: Floats | float) -> Flags:
        """Tell for each sensor whether it is under a tree or a roof, and not just off a wall."""
        if not self.surface:
            return np.zeros(len(places), dtype=bool)
        eyes = self._mounted(places, height).points
        return self.surface.covers(eyes[:, :2], eyes[:, 2])

    def _mounted(self, places: Floats, height: Floats | float) -> Eyes:
        points, roofs, enclosing = self.obstacles.mounts(places)
        ground = self.terrain.heights_at(points) if self.terrain else 0.0
        heights = ground + roofs + height
        if self.surface:
            covered = np.flatnonzero(self.surface.covers(points, heights) & (enclosing == 0))
            moved = self.surface.off_walls(points[covered], heights[covered])
            in_obstacle, _ = self.obstacles.touching(moved, 0)
            points[np.delete(covered, in_obstacle)] = np.delete(moved, in_obstacle, axis=0)
        return Eyes(np.column_stack([points, heights]), enclosing)

    def targets(self, points: Floats, present: Masks) -> TargetPoints:
        """Put a target above each of the points, which come in words of 64."""
        x, y = (np.ascontiguousarray(axis).reshape(-1, WORD) for axis in points.T)
        cells = self.terrain.cells(points) if self.terrain else np.zeros_like(points)
        ground = self.terrain.heights_in(cells) if self.terrain else np.zeros(len(points))
        bounds = np.array([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)])
        heights = (ground + self.target_height).astype(np.float32).reshape(-1, WORD)
        on_terrain = _in_words(cells, heights)
        on_surface = _in_words(self.surface.cells(points), heights) if self.surface else on_terrain
        columns, rows, extents = on_terrain
        return TargetPoints(x, y, present, bounds, columns, rows, heights, extents, on_surface)

    def hide(
        self, targets: TargetPoints, eyes: Floats, radius: float, sets: BitSets, rays: int = 128
    ) -> None:
        """Clear, in each eye's set, the targets that it cannot see.

        The ground is read along about `rays` rays in each quarter of the view.
        """
        sets.masks[(eyes[:, 2] >= OPAQUE)[sets.owners()]] = 0
        if len(self.obstacles):
            reach = float(radius + ON_WALL)
            starts, runs = self.obstacles.runs_near(eyes[:, :2], reach)
            hide_behind_walls(self.obstacles.walls, starts, runs, targets, eyes, reach, sets)
        if not (self.terrain and len(sets.words)):
            return
        reach = radius + ON_WALL * bool(len(self.obstacles) or self.surface)
        if not (self.surface and self.surface.includes_terrain):
            fans = _fans(self.terrain, eyes, reach, rays)
            hide_behind_ground(self.terrain.heights, self.terrain.transposed, targets, fans, sets)
        if self.surface:
            columns, rows, extents = targets.on_surface
            on_surface = targets._replace(columns=columns, rows=rows, extents=extents)
            fans = _fans(self.surface, eyes, reach, rays)
            hide_behind_ground(self.surface.heights, self.surface.transposed, on_surface, fans, sets)


def _in_words(cells: Floats, heights: Singles) -> tuple[Singles, Singles, Singles]:
    """Return the targets' columns and rows by word, and each word's extents."""
    columns, rows = (axis.astype(np.float32).reshape(-1, WORD) for axis in cells.T)
    extents = [columns.min(axis=1), columns.max(axis=1), rows.min(axis=1), rows.max(axis=1)]
    return columns, rows, np.column_stack([*extents, heights.max(axis=1)])


def _fans(terrain: PlacedRaster, eyes: Floats, radius: float, rays: int) -> Fans:
    """Lay out each eye's rays. No quarter reaches past the raster, since nothing there hides a target."""
    cells = terrain.cells(eyes[:, :2])
    jacobians = terrain.jacobians(eyes[:, :2])
    metres = np.linalg.inv(jacobians)
    (a, b), (_, d) = CURVATURE * np.einsum("nki,nkj->ijn", metres, metres)
    to_edges = np.stack([terrain.heights.shape[::-1] - cells, cells + 1], axis=2).clip(0) + 1
    to_rim = radius * np.linalg.norm(jacobians, axis=2)[:, :, None] * 1.01
    depths = np.minimum(to_rim, to_edges).reshape(-1, 4)
    reach = min(radius / terrain.cell_size, max(terrain.heights.shape))
    step = 1 / math.ceil(min(rays * _STEPS_PER_RAY, 16 * reach) / reach)
    step = max(step, math.ceil(depths.max() / _MOST_STEPS)) if depths.max() > _MOST_STEPS else step
    rays = int(min(max(rays, _LEAST_RAYS), _LEAST_RAYS + 16 * reach, _MOST_RAYS))
    return Fans(
        cells, eyes[:, 2].clip(max=1e9), np.column_stack([a, 2 * b, d]), depths, float(step), rays - 1
    )
