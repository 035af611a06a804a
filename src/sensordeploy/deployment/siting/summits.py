"""Promising places on hills."""

import numpy as np

from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.numerics.arrays import Floats, Ints

_BLOCK = 2
"""The side of a block, in pitches. Each block keeps its most prominent place."""


_COORDINATE_BITS = 21
"""The bits that each of a square's two coordinates takes in its key."""


def summits(terrain: Terrain, points: Floats, polygon: Ints, pitch: float, count: int) -> tuple[Floats, Ints]:
    """Return the points, moved to the centres of small cells, and the indices of about the `count` best.

    Nine in ten towers of a good plan stand on the sixth of the ground that is most prominent at short range.
    The others fill valleys and corners, so each block of each polygon keeps its best point too.
    """
    distinct = np.arange(len(points))
    if terrain.cell_size < pitch:
        points = terrain.nearest_centres(points)
        distinct = _firsts(terrain.cells(points) + 0.5, polygon)
    short_range = max(1.5 * terrain.cell_size, pitch / 2)
    prominence = terrain.prominence(points[distinct], short_range)
    best_first = distinct[np.argsort(-prominence, kind="stable")]

    is_kept = np.zeros(len(best_first), dtype=bool)
    is_kept[_firsts(points[best_first] / (_BLOCK * pitch), polygon[best_first])] = True
    still_wanted = max(count - is_kept.sum(), 0)
    is_kept[np.flatnonzero(~is_kept)[:still_wanted]] = True
    return points, np.sort(best_first[is_kept])


def _firsts(points: Floats, polygon: Ints) -> Ints:
    """Return the index of the first point of each polygon in each unit square."""
    x, y = np.floor(points).astype(np.int64).T
    keys = (polygon << 2 * _COORDINATE_BITS) + (x << _COORDINATE_BITS) + y
    _, firsts = np.unique(keys, return_index=True)
    return firsts
