"""An elevation raster, placed on a map in metres."""

from collections.abc import Callable

import numpy as np

from sensordeploy.geometry.elevation import Elevation, heights_of
from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.numerics.arrays import Floats

CURVATURE = 6 / 7 / (2 * 6_371_000)
"""Metres that the ground falls away for each square metre of distance. Refraction gives back a seventh."""
_SLOPE_STEP = 0.05
"""Metres to either side of a point over which its slope is measured."""
_KNOTS = 129
"""The map is tied to the raster at so many points each way. Between them it errs by 5 cm in 200 km."""
_SMOOTHING_PASSES = 8
_MOST_CORRECTIONS = 8
_CLOSE_ENOUGH = 1e-4
"""The cells by which a point may miss those that it is to lie at."""


class PlacedRaster:
    """A raster of heights on a map. It keeps its own cells, since a resampled copy has other ridges.

    A *cell* here is a fractional column and row, whole at the centres. Beyond the raster its edge goes on.
    """

    def __init__(self, to_cells: Callable[[Floats], Floats], bounds: Floats) -> None:
        """Tie the raster to the map within `bounds`. `to_cells` counts from the north-west corner."""
        self.bounds = bounds
        self._corner = bounds[:2]
        self._pitch = (bounds[2:] - bounds[:2]) / (_KNOTS - 1)
        knots = self._corner + self._pitch * np.indices((_KNOTS, _KNOTS))[::-1].reshape(2, -1).T
        columns, rows = to_cells(knots).T - 0.5
        self._knots = np.nan_to_num([columns, rows], nan=-1e9, posinf=1e9, neginf=-1e9).reshape(2, _KNOTS, -1)
        middle = self.jacobians((bounds[None, :2] + bounds[None, 2:]) / 2)[0]
        self.cell_size = 1 / max(float(np.hypot(*middle.T).max()), 1e-12)
        """Metres along a cell's shorter side."""

    def cells(self, points: Floats) -> Floats:
        """Return the column and row of each point."""
        across, up = ((points - self._corner) / self._pitch).T
        return np.column_stack([bilinear(knots, across, up) for knots in self._knots])

    def heights_in(self, cells: Floats) -> Floats:
        """Return the height at columns and rows."""
        rows, columns = self.heights.shape
        return bilinear(self.heights, cells[:, 0].clip(0, columns - 1), cells[:, 1].clip(0, rows - 1))

    def heights_at(self, points: Floats) -> Floats:
        """Return the height at points of the map."""
        return self.heights_in(self.cells(points))

    def jacobians(self, points: Floats) -> Floats:
        """Return, for each point, the matrix that takes a step in metres to one in columns and rows."""
        here = self.cells(points)
        return np.stack([self.cells(points + step) - here for step in np.eye(2)], axis=2)

    def points_of(self, cells: Floats) -> Floats:
        """Find the points of the map at columns and rows. The tie is nearly linear, so few steps do."""
        middle = self.bounds.reshape(2, 2).mean(axis=0, keepdims=True)
        to_metres = np.linalg.inv(self.jacobians(middle)[0]).T
        points = middle + (cells - self.cells(middle)) @ to_metres
        for _ in range(_MOST_CORRECTIONS):
            misses = cells - self.cells(points)
            if np.abs(misses).max(initial=0) < _CLOSE_ENOUGH:
                break
            points += misses @ to_metres
        return np.asarray(points)

    def _hold(self, heights: Floats | Singles) -> None:
        """Keep the heights in both orders, so that a kernel reads along either axis quickly."""
        self.heights: Singles = heights.astype(np.float32, copy=False)
        self.transposed = np.ascontiguousarray(self.heights.T)


class Terrain(PlacedRaster):
    """The ground's heights on a map, with the voids filled."""

    def __init__(self, elevation: Elevation, to_cells: Callable[[Floats], Floats], bounds: Floats) -> None:
        super().__init__(to_cells, bounds)
        given = heights_of(elevation)
        self.voids = np.isnan(given)
        self._hold(np.pad(_filled(given), [(0, int(size == 1)) for size in given.shape], "edge"))

    def slopes(self, points: Floats) -> Floats:
        """Return the ground's slope at each point, in degrees.

        On a crease it is that of the steeper side, and beyond the outermost centres it is that at the edge.
        """
        cells = self.cells(points).clip(0, np.array(self.heights.shape[::-1]) - 1)
        here = self.heights_in(cells)
        rises = [
            np.maximum(abs(self.heights_in(cells + step) - here), abs(self.heights_in(cells - step) - here))
            for step in _SLOPE_STEP * self.jacobians(points).transpose(2, 0, 1)
        ]
        return np.asarray(np.degrees(np.arctan2(np.hypot(*rises), _SLOPE_STEP)))

    def nearest_centres(self, points: Floats) -> Floats:
        """Return the centre of each point's cell. Bilinear ground has its summits there."""
        cells = self.cells(points)
        (a, b), (c, d) = self.jacobians(points).transpose(1, 2, 0)
        columns, rows = (cells.round() - cells).T / (a * d - b * c)
        return np.asarray(points + np.column_stack([d * columns - b * rows, a * rows - c * columns]))

    def prominence(self, points: Floats, distance: float) -> Floats:
        """Measure how far each point stands above the ground at that distance round it."""
        cells, reach = self.cells(points), distance / self.cell_size
        round_about = [self.heights_in(cells + step) for step in reach * np.vstack([np.eye(2), -np.eye(2)])]
        return np.asarray(self.heights_in(cells) - np.mean(round_about, axis=0))


def bilinear(grid: Floats | Singles, columns: Floats, rows: Floats) -> Floats:
    """Interpolate in a grid. Beyond it, its outermost cells are extrapolated."""
    height, width = grid.shape
    column, row = columns.clip(0, width - 2).astype(np.int64), rows.clip(0, height - 2).astype(np.int64)
    flat = grid.ravel()
    first = row * width + column
    across = columns - column
    upper = flat[first] * (1 - across) + flat[first + 1] * across
    lower = flat[first + width] * (1 - across) + flat[first + width + 1] * across
    return np.asarray(upper + (rows - row) * (lower - upper))


def _filled(heights: Floats) -> Floats:
    """Fill each void from a copy at half the size, and then smooth it into its surroundings."""
    voids = np.isnan(heights)
    if not voids.any():
        return heights
    height, width = heights.shape
    blocks = np.pad(heights, [(0, height % 2), (0, width % 2)], "edge").reshape(-(-height // 2), 2, -1, 2)
    with np.errstate(invalid="ignore"):
        halved = _filled(np.nansum(blocks, axis=(1, 3)) / np.isfinite(blocks).sum(axis=(1, 3)))
    rows, columns = np.nonzero(voids)
    filled = heights.copy()
    filled[voids] = halved[rows // 2, columns // 2]
    for _ in range(_SMOOTHING_PASSES):
        round_about = np.pad(filled, 1, "edge")
        total = (
            round_about[:-2, 1:-1] + round_about[2:, 1:-1] + round_about[1:-1, :-2] + round_about[1:-1, 2:]
        )
        np.copyto(filled, total / 4, where=voids)
    return filled
