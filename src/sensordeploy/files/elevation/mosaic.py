"""One grid of heights from the tiles: their own cells where they share them, otherwise resampled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sensordeploy.files.elevation.extent import Extent, spread, widened
from sensordeploy.files.elevation.heights import in_metres
from sensordeploy.files.elevation.tile import Lattice, Tile
from sensordeploy.geometry.crs import code_of
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema import limits
from sensordeploy.schema.errors import located

_MARGINS = 1, 0.5, 0.25, 0.125, 0
"""The margins to try, as shares of the sensors' reach.

Footprints run on past the zones, so the widest margin that fits is kept.
"""
_RIM_CELLS = 2
"""The extra cells on each side, which interpolation at the edge needs."""
_ALIGNED_CELLS = 0.01
"""The share of a cell by which two tiles may be out of line, and still share their cells."""
_ROWS_AT_ONCE = 128


@dataclass(frozen=True)
class Mosaic:
    """The heights in metres, by row and column of a lattice that is not rotated."""

    lattice: Lattice
    heights: Floats
    crs: str | None
    """The lattice's coordinate system, or None if it is the scenario's."""
    step: int
    """The thinning: only every `step`-th row and column was kept."""
    is_resampled: bool
    reference: Tile
    """A tile in the lattice's system."""

    def cells(self, given: Floats, extent: Extent) -> Floats:
        """Convert points from the scenario's coordinates to columns and rows."""
        return extent.cells(given, replace(self.reference, lattice=self.lattice))


def mosaic_of(tiles: Sequence[Tile], extent: Extent) -> Mosaic:
    """Join the tiles. Where they overlap the finest counts, and among equals the first."""
    first = tiles[0]
    crs = code_of(first.system) if first.system else None
    offsets = [_offset(tile, first) for tile in tiles]
    aligned = [offset for offset in offsets if offset is not None]
    if len(aligned) == len(tiles) and not first.lattice.is_rotated and (crs or first.system is None):
        return _joined(tiles, aligned, extent, crs)
    return _resampled(by_precedence(tiles, extent), extent)


def by_precedence(tiles: Sequence[Tile], extent: Extent) -> list[Tile]:
    """Sort the tiles from the finest to the coarsest. Equals keep their order."""
    return sorted(tiles, key=lambda tile: float(f"{extent.cell_metres(tile):.2g}"))


def _offset(tile: Tile, first: Tile) -> Ints | None:
    """Return the tile's corner in the first tile's cells, or None unless its cells continue those."""
    corners = np.array([[0, 0], [0, 1], [1, 0]]) * tile.lattice.size
    shifts = first.lattice.to_cells(tile.lattice.from_cells(corners)) - corners
    offset: Ints = shifts[0].round().astype(np.int64)
    return offset if tile.system == first.system and np.abs(shifts - offset).max() < _ALIGNED_CELLS else None


def _joined(tiles: Sequence[Tile], offsets: Sequence[Ints], extent: Extent, crs: str | None) -> Mosaic:
    """Copy the cells of tiles that are in line with each other into one grid."""
    ends = [offset + tile.lattice.size for tile, offset in zip(tiles, offsets, strict=True)]
    low, high = _crop(extent, tiles[0], np.min(offsets, axis=0), np.max(ends, axis=0))
    step = _step(high - low)
    columns, rows = _picks(low, high, step)
    heights = np.full((len(rows), len(columns)), np.nan)
    for tile, (left, top), (right, bottom) in zip(tiles, offsets, ends, strict=True):
        down = slice(*rows.searchsorted([top, bottom]))
        across = slice(*columns.searchsorted([left, right]))
        part = heights[down, across]
        if part.size:
            metres = _metres(tile, rows[down] - top, columns[across] - left)
            np.copyto(part, metres, where=np.isnan(part))
    lattice = _thinned(tiles[0].lattice, low, step, heights)
    return Mosaic(lattice, heights, crs, step, is_resampled=False, reference=tiles[0])


def _resampled(tiles: Sequence[Tile], extent: Extent) -> Mosaic:
    """Interpolate the tiles in the scenario's system, on cells as large as the finest tile's."""
    side = extent.cell_metres(tiles[0])
    origin, *neighbours = extent.given(extent.centre + np.array([[0, 0], [1, 0], [0, 1]]))
    steps = np.diag(side * np.linalg.norm(np.array(neighbours) - origin, axis=0))
    reference = replace(tiles[0], lattice=Lattice(origin, steps, np.array([1, 1])), system=None)
    low, high = _crop(extent, reference, *_reach_of(tiles, reference, extent))
    step = _step(high - low)
    columns, rows = _picks(low, high, step)
    heights = np.full((len(rows), len(columns)), np.nan)
    lattice = _thinned(reference.lattice, low, step, heights)
    for tile in tiles:
        interpolate(tile, lattice, extent, heights)
    return Mosaic(lattice, heights, None, step, is_resampled=True, reference=reference)


def _reach_of(tiles: Sequence[Tile], reference: Tile, extent: Extent) -> tuple[Ints, Ints]:
    """Return the range of cells round what is needed, and round what the tiles hold within reach of it."""
    needed = extent.given(spread(extent.needed))
    around = extent.given(spread(widened(extent.needed, extent.reach)))
    held = [around[tile.lattice.holds(extent.cells(around, tile))] for tile in tiles]
    return _cell_range(reference.lattice.to_cells(np.vstack([needed, *held])))


def interpolate(tile: Tile, lattice: Lattice, extent: Extent, heights: Floats) -> None:
    """Fill in those of the lattice's unknown `heights` that the tile holds."""
    from scipy.ndimage import map_coordinates

    low, high = _cell_range(extent.cells(spread(lattice.bounds), tile))
    low = np.maximum(low, 0)
    high = np.minimum(high, tile.lattice.size)
    if (high <= low).any():
        return
    step = _step(high - low, 4 * limits.ELEVATION_CELLS)
    source = _metres(tile, *reversed(_picks(low, high, step)))
    for top in range(0, len(heights), _ROWS_AT_ONCE):
        rows, columns = np.nonzero(np.isnan(heights[top : top + _ROWS_AT_ONCE]))
        cells = extent.cells(lattice.from_cells(np.column_stack([columns, rows + top]) + 0.5), tile)
        held = tile.lattice.holds(cells)
        source_cells = ((cells[held] - 0.5 - low) / step).T[::-1]
        heights[rows[held] + top, columns[held]] = map_coordinates(
            source, source_cells, order=1, mode="nearest"
        )


def _crop(extent: Extent, reference: Tile, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Return the first column and row to keep, and those after the last, between `start` and `end`."""
    for share in _MARGINS:
        low, high = _cell_range(extent.cells(extent.rim(share * extent.reach), reference))
        low = np.clip(low, start, end - 1)
        high = np.clip(high, start + 1, end)
        if _step(high - low) == 1:
            break
    return low, high


def _cell_range(cells: Floats) -> tuple[Ints, Ints]:
    """Return the range of whole cells round these cell coordinates, with a rim."""
    low, high = np.clip([np.floor(cells.min(axis=0)), np.ceil(cells.max(axis=0))], -1e15, 1e15)
    return low.astype(np.int64) - _RIM_CELLS, high.astype(np.int64) + _RIM_CELLS


def _step(size: Ints, most: int | None = None) -> int:
    """Find a step to thin a grid of this size by, so that it keeps at most `most` cells."""
    most = most or limits.ELEVATION_CELLS
    step = max(1, math.isqrt(math.prod(size.tolist()) // most))
    while math.prod(_counts(size, step).tolist()) > most:
        step += 1 + step // 1000
    return step


def _counts(size: Ints, step: int) -> Ints:
    """Count the cells, each `step` wide round a kept one, that reach the far edge."""
    return -(-(size + step // 2) // step)


def _picks(low: Ints, high: Ints, step: int) -> list[Ints]:
    """Return the columns and the rows to keep. One that would lie past the edge repeats the edge."""
    return [
        np.minimum(first + step * np.arange(count), end - 1)
        for first, end, count in zip(low, high, _counts(high - low, step), strict=True)
    ]


def _thinned(lattice: Lattice, low: Ints, step: int, heights: Floats) -> Lattice:
    """Return the thinned lattice. Each cell is centred on a kept one, so that its height is a true one."""
    return Lattice(
        lattice.from_cells(low + (1 - step) / 2), lattice.steps * step, np.array(heights.shape[::-1])
    )


def _metres(tile: Tile, rows: Ints, columns: Ints) -> Floats:
    with located(tile.name):
        return in_metres(tile.read(rows, columns), tile.unit or 1.0, is_depth=tile.is_depth)
