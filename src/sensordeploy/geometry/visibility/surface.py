"""The tops of trees and roofs, as a raster over the terrain.

Like the terrain, the surface keeps its own cells and is bilinear between their centres. A line of sight must
clear both. Where the surface has a void, lies below the ground or ends, only the ground is left.
"""

from collections.abc import Callable

import numpy as np

from sensordeploy.geometry.elevation import LOWEST, Elevation, heights_of
from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.geometry.visibility.obstacles import ON_WALL
from sensordeploy.geometry.visibility.terrain import PlacedRaster, Terrain
from sensordeploy.numerics.arrays import Flags, Floats

RIM = 2
"""The cells added on each side. The first carries the edge on, and in the second the surface has ended."""
ROUNDING = 0.005
"""The metres by which the surface may top a thing and still not cover it."""
_KNOTS = 129
_OFF_WALL_CELLS = 0.8
"""An eye may move this far along each axis: to the centre of its own cell, or from just inside a roof."""
_CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])


class Surface(PlacedRaster):
    """A raster of tops on a map. Its cells are counted from those of the rim."""

    def __init__(
        self,
        tops: Elevation,
        to_cells: Callable[[Floats], Floats],
        bounds: Floats,
        terrain: Terrain,
        *,
        shares_cells: bool,
    ) -> None:
        """Lay the tops over the terrain. With `shares_cells`, the two rasters have the very same cells."""
        super().__init__(lambda points: to_cells(points) + RIM, bounds)
        self.includes_terrain = shares_cells
        """Whether a line that clears the surface is sure to clear the terrain too."""
        given = heights_of(tops).astype(np.float32)
        if shares_cells:
            self.ground: Singles = np.pad(terrain.heights[: tops.rows, : tops.columns], RIM, "edge")
            """The terrain's height at the centre of each cell."""
        else:
            self.ground = self._ground_under(terrain, tops.rows + 2 * RIM, tops.columns + 2 * RIM)
        rises = np.pad(given - self.ground[RIM:-RIM, RIM:-RIM], 1, "edge")
        self.rises: Singles = np.pad(rises, 1, constant_values=np.nan)
        """The metres by which each top, as given, is above the ground. NaN where there is none."""
        heights = self.ground + np.fmax(self.rises, 0)
        if not shares_cells:
            heights[[0, -1]] = LOWEST
            heights[:, [0, -1]] = LOWEST
        self._hold(heights)

    def covers(self, points: Floats, heights: Floats) -> Flags:
        """Tell for each point whether the surface there is above that height."""
        return np.asarray(self.heights_at(points) > heights + ROUNDING)

    def off_walls(self, points: Floats, heights: Floats) -> Floats:
        """Move each eye that only the foot of a wall covers towards the nearest centre that is open.

        A raster makes a wall into a ramp one cell wide, which would bury a camera that hangs just off it. The
        eye stays among the four centres round it, so it never passes through a building.
        """
        cells = self.cells(points)
        corners = np.floor(cells)[:, None] + _CORNERS
        gaps = np.linalg.norm(corners - cells[:, None], axis=2)
        tops = self.heights_in(corners.reshape(-1, 2)).reshape(gaps.shape)
        is_too_far = np.abs(corners - cells[:, None]).max(axis=2) > _OFF_WALL_CELLS
        gaps[is_too_far | (tops > heights[:, None])] = np.inf
        nearest = corners[np.arange(len(points)), gaps.argmin(axis=1)]
        steps = self.points_of(nearest) - points
        steps *= ON_WALL / np.maximum(np.hypot(*steps.T), ON_WALL)[:, None]
        moves = self.covers(points, heights) & np.isfinite(gaps).any(axis=1)
        return np.asarray(points + steps * moves[:, None])

    def _ground_under(self, terrain: Terrain, rows: int, columns: int) -> Singles:
        """Read the terrain at each centre. Its cells are found at a few knots, and interpolated between."""
        knots = np.meshgrid(np.linspace(0, columns - 1, _KNOTS), np.linspace(0, rows - 1, _KNOTS))
        at_knots = terrain.cells(self.points_of(np.stack(knots, axis=-1).reshape(-1, 2)))
        cells = [stretched(axis.reshape(_KNOTS, -1), rows, columns) for axis in at_knots.T]
        ground = terrain.heights_in(np.reshape(cells, (2, -1)).T)
        return ground.reshape(rows, columns).astype(np.float32)


def stretched(grid: Floats | Singles, rows: int, columns: int) -> Floats:
    """Interpolate a grid at so many rows and columns. Its outermost ones stay where they are."""
    for count in rows, columns:
        at = np.linspace(0, len(grid) - 1, count)
        before = np.minimum(at.astype(np.int64), len(grid) - 2)
        grid = (grid[before] + (at - before)[:, None] * (grid[before + 1] - grid[before])).T
    return np.asarray(grid, dtype=float)
