"""The ground that a surface leaves open, as polygons.

Its edge is the contour along which the surface is just as high as a target. A contour runs straight from one
line of the raster to the next, whereas the true edge bulges round the corner of a roof. So the raster is
first made finer, as far as its size allows.
"""

import math

import numpy as np
import shapely

from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.geometry.visibility.surface import ROUNDING, Surface, stretched
from sensordeploy.geometry.visibility.terrain import bilinear
from sensordeploy.numerics.arrays import Floats, Ints

_FINEST = 4
_MOST_FINE_CELLS = 2_000_000
_FINE_CROSSINGS = 100_000
"""The raster is made finer only while its lines cross the edge at most this often."""
_MOST_CROSSINGS = 400_000
"""An edge that is more ragged than this, as that of open woodland, is drawn on a coarser raster."""
_PROBES = 100_000
_LEAST_DENSITY = 1e-3
_TOLERANCE = 0.15
"""The share of a cell, as drawn, by which the edge is simplified."""


def clearings(surface: Surface, bounds: Floats, target_height: float) -> shapely.Geometry | None:
    """Return the open ground in and round the bounds, or None if all of it is open."""
    low, high = _window(surface, bounds)
    excess = _excess(surface, low, high, target_height)
    if not (excess > 0).any():
        return None
    grid = _resampled(excess)
    columns = np.linspace(low[0], high[0], grid.shape[1])
    rows = np.linspace(low[1], high[1], grid.shape[0])
    tolerance = _TOLERANCE * (columns[1] - columns[0])
    # The outermost cells go on, as far as the bounds may reach past the raster.
    far = 2 * np.abs(surface.cells(_corners(bounds)) - low).max()
    columns = np.concatenate([[columns[0] - far], columns, [columns[-1] + far]])
    rows = np.concatenate([[rows[0] - far], rows, [rows[-1] + far]])
    open_cells = _below_zero(columns, rows, np.pad(grid, 1, "edge"))
    simplified = shapely.simplify(open_cells, tolerance, preserve_topology=False)
    return shapely.transform(simplified, surface.points_of)


def is_too_ragged(surface: Surface, bounds: Floats, target_height: float) -> bool:
    """Tell whether the edge of the open ground is drawn more coarsely than the surface gives it."""
    return _crossings(_excess(surface, *_window(surface, bounds), target_height)) > _MOST_CROSSINGS


def _excess(surface: Surface, low: Ints, high: Ints, target_height: float) -> Singles:
    """Return the metres by which the surface tops a target, from the first column and row to the last."""
    rises = surface.rises[low[1] : high[1] + 1, low[0] : high[0] + 1]
    return np.asarray(np.fmax(rises, 0) - np.float32(target_height + ROUNDING))


def _window(surface: Surface, bounds: Floats) -> tuple[Ints, Ints]:
    """Return the first column and row round the bounds, and the last."""
    cells = surface.cells(_corners(bounds))
    last = np.array(surface.heights.shape[::-1]) - 1
    low = np.clip(np.floor(cells.min(axis=0)) - 1, 0, last - 1)
    high = np.clip(np.ceil(cells.max(axis=0)) + 1, low + 1, last)
    return low.astype(np.int64), high.astype(np.int64)


def _corners(bounds: Floats) -> Floats:
    """Return points along the sides of the bounds, which may bend on the raster."""
    box = shapely.box(*bounds)
    return np.asarray(shapely.get_coordinates(box.segmentize(box.length / 32)))


def _resampled(excess: Singles) -> Singles:
    """Return the raster, finer or coarser as its edge allows. The outermost centres stay where they are."""
    while (crossings := _crossings(excess)) > _MOST_CROSSINGS:
        excess = _halved(excess)
    affordable = min(math.sqrt(_MOST_FINE_CELLS / excess.size), _FINE_CROSSINGS / max(crossings, 1))
    fineness = int(np.clip(affordable, 1, _FINEST))
    if fineness == 1:
        return excess
    rows, columns = ((size - 1) * fineness + 1 for size in excess.shape)
    return stretched(excess, rows, columns).astype(np.float32)


def _crossings(excess: Singles) -> int:
    """Count the pairs of neighbouring cells between which the edge runs."""
    is_covered = excess > 0
    return sum(int(np.count_nonzero(np.diff(is_covered, axis=axis))) for axis in range(2))


def _halved(excess: Singles) -> Singles:
    """Return a raster of half the size that is positive where most is covered, over just as much ground."""
    density = (excess > 0).astype(np.float32)
    for size in excess.shape:
        padded = np.pad(density, [(1, 1), (0, 0)], "edge")
        kept = np.linspace(0, size - 1, 1 + size // 2).round().astype(np.int64)
        density = (padded[kept] + 2 * padded[kept + 1] + padded[kept + 2]).T
    open_share = np.mean(_probed(excess) <= 0)
    level = max(float(np.quantile(_probed(density), open_share)), _LEAST_DENSITY)
    return density - np.float32(level)


def _probed(grid: Singles) -> Floats:
    """Read a raster at points that lie anywhere between its centres."""
    rows, columns = (np.random.default_rng(0).random((_PROBES, 2)) * (np.array(grid.shape) - 1)).T
    return bilinear(grid, columns, rows)


def _below_zero(columns: Floats, rows: Floats, grid: Singles) -> shapely.Geometry:
    import contourpy

    generator = contourpy.contour_generator(
        columns, rows, grid, fill_type="ChunkCombinedOffsetOffset", quad_as_tri=True
    )
    (corners,), (rings,), (polygons,) = generator.filled(-np.inf, 0)  # type: ignore[misc]
    if corners is None:
        return shapely.Polygon()
    parts = shapely.from_ragged_array(shapely.GeometryType.POLYGON, corners, (rings, polygons))
    return shapely.multipolygons(parts)
