"""The ground and the obstacles on it, and which points can be seen from where."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, Masks, TargetPoints
from sensordeploy.geometry.visibility.horizons import Fans, hide_behind_ground
from sensordeploy.geometry.visibility.obstacles import ON_WALL, OPAQUE, Obstacles
from sensordeploy.geometry.visibility.shadows import hide_behind_walls
from sensordeploy.geometry.visibility.terrain import CURVATURE, Terrain
from sensordeploy.numerics.arrays import Floats, Ints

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

    @property
    def is_open(self) -> bool:
        """Whether nothing ever blocks sight."""
        return self.terrain is None and not len(self.obstacles)

    def eyes(self, places: Floats, height: Floats | float) -> Eyes:
        """Return the eyes of sensors at a height above the ground, or above the roof that they are on."""
        points, roofs, enclosing = self.obstacles.mounts(places)
        ground = self.terrain.heights_at(points) if self.terrain else 0.0
        return Eyes(np.column_stack([points, ground + roofs + height]), enclosing)

    def targets(self, points: Floats, present: Masks) -> TargetPoints:
        """Put a target above each of the points, which come in words of 64."""
        x, y = (np.ascontiguousarray(axis).reshape(-1, WORD) for axis in points.T)
        cells = self.terrain.cells(points) if self.terrain else np.zeros_like(points)
        ground = self.terrain.heights_in(cells) if self.terrain else np.zeros(len(points))
        bounds = np.array([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)])
        columns, rows, heights = (
            each.astype(np.float32).reshape(-1, WORD) for each in (*cells.T, ground + self.target_height)
        )
        extents = [columns.min(axis=1), columns.max(axis=1), rows.min(axis=1), rows.max(axis=1)]
        return TargetPoints(
            x, y, present, bounds, columns, rows, heights, np.column_stack([*extents, heights.max(axis=1)])
        )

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
        if self.terrain and len(sets.words):
            fans = _fans(self.terrain, eyes, radius + ON_WALL * bool(len(self.obstacles)), rays)
            hide_behind_ground(self.terrain.heights, self.terrain.transposed, targets, fans, sets)


def _fans(terrain: Terrain, eyes: Floats, radius: float, rays: int) -> Fans:
    """Lay out each eye's rays. No quarter reaches past the raster, since no target lies there."""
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
