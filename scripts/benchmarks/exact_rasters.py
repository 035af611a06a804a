"""The ground and the surface as the judge in exact_sight.py reads them: bilinear between centres."""

from typing import Any

import numpy as np
import pyproj
from scipy.ndimage import distance_transform_edt, map_coordinates

from scripts.benchmarks.exact_lines import Array


class ExactRaster:
    """A raster on the judge's map. Each point is converted by itself, with nothing interpolated."""

    def __init__(self, raster: Any, crs: str | None, local_map: pyproj.Transformer | None) -> None:
        self.heights = np.array(raster.heights.split(), dtype=float).reshape(raster.rows, raster.columns)
        self._corner = np.array([raster.x_min, raster.y_max])
        self._size = np.array([raster.columns, raster.rows])
        self._cell = np.array([raster.x_max - raster.x_min, raster.y_min - raster.y_max]) / self._size
        self._to_raster = None
        if local_map:
            self._to_raster = pyproj.Transformer.from_crs(
                local_map.target_crs, raster.crs or crs, always_xy=True
            )

    def cells(self, points: Array) -> Array:
        """Return fractional columns and rows, which are whole at the centres of cells."""
        if self._to_raster:
            points = np.column_stack(self._to_raster.transform(*points.T.tolist()))
        return (points - self._corner) / self._cell - 0.5

    def points(self, cells: Array) -> Array:
        """Return the points of the map at columns and rows."""
        points = self._corner + (cells + 0.5) * self._cell
        if self._to_raster:
            return np.column_stack(self._to_raster.transform(*points.T.tolist(), direction="INVERSE"))
        return points

    def heights_at(self, points: Array) -> Array:
        """Return the height at each point. Beyond the raster its edge goes on."""
        return map_coordinates(self.heights, self.cells(points).T[::-1], order=1, mode="nearest")

    def holds(self, points: Array) -> Array:
        """Tell for each point whether it lies within the raster's outer edges."""
        cells = self.cells(points) + 0.5
        return ((cells >= 0) & (cells <= self._size)).all(axis=1)

    def fill_from_neighbours(self) -> None:
        """Give each void the nearest known height."""
        nearest = distance_transform_edt(np.isnan(self.heights), return_distances=False, return_indices=True)
        self.heights = self.heights[tuple(nearest)]

    def fill_from(self, ground: "ExactRaster") -> None:
        """Give each void the height of the ground."""
        voids = np.isnan(self.heights)
        if voids.any():
            self.heights[voids] = ground.heights_at(self.points(np.argwhere(voids)[:, ::-1]))
