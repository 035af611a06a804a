"""Promising places on hills."""

import numpy as np

from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.numerics.arrays import Floats, Ints

_BLOCK = 2
"""Pitches along the side of a block, of which each keeps its most prominent place."""


def summits(terrain: Terrain, points: Floats, polygon: Ints, pitch: float, count: int) -> tuple[Floats, Ints]:
    """The points, moved to the centres of their cells where those are small; and about the best `count`.

    Nine in ten towers of a good plan stand on the sixth of the ground that is most prominent at short range.
    The others fill valleys and corners, so each block of each polygon keeps its best point too.
    """
    order = np.arange(len(points))
    if terrain.cell_size < pitch:
        points = terrain.nearest_centres(points)
        order = _firsts(terrain.cells(points) + 0.5, polygon)
    prominence = terrain.prominence(points[order], max(1.5 * terrain.cell_size, pitch / 2))
    order = order[np.argsort(-prominence, kind="stable")]
    is_kept = np.zeros(len(order), dtype=bool)
    is_kept[_firsts(points[order] / (_BLOCK * pitch), polygon[order])] = True
    is_kept[np.flatnonzero(~is_kept)[: max(count - is_kept.sum(), 0)]] = True
    return points, np.sort(order[is_kept])


def _firsts(points: Floats, polygon: Ints) -> Ints:
    """The first point of each polygon in each unit square."""
    x, y = np.floor(points).astype(np.int64).T
    return np.unique((polygon << 42) + (x << 21) + y, return_index=True)[1]
