"""Which discs overlap."""

import numpy as np
import shapely
from scipy.spatial import ConvexHull, KDTree

from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.numerics.arrays import Floats, Ints

_MANY_PAIRS = 300_000
"""With more overlapping pairs than this, the power diagram is the quicker way."""
_PROBES = 100
"""So many discs are asked for their neighbours, to estimate the number of pairs."""


def overlapping_pairs(centres: Floats, radii: Floats) -> Ints:
    """Two rows of discs. Each pair stands both ways round."""
    squares = boxes(centres, radii)
    one, other = pairs = shapely.STRtree(squares).query(squares)
    near = np.hypot(*(centres[one] - centres[other]).T) < radii[one] + radii[other]
    return np.asarray(pairs[:, near & (one != other)])


def has_many_pairs(centres: Floats, radii: Floats) -> bool:
    """Whether `power_neighbours` would be quicker than `overlapping_pairs`."""
    if len(radii) ** 2 <= _MANY_PAIRS:
        return False
    step = len(radii) // _PROBES
    counts = KDTree(centres).query_ball_point(centres[::step], 2 * radii[::step], return_length=True)
    return bool(counts.sum() * step > _MANY_PAIRS)


def power_neighbours(centres: Floats, radii: Floats) -> Ints:
    """About six pairs a disc, however many overlap: enough to tell which arcs lie in no other disc.

    A point of a rim has power 0 to its disc. Outside the neighbours' discs it has more to each of those, so
    it lies in its own cell, where no disc has less: it is outside all discs. A disc without a cell is hidden
    by the others, and is paired with itself.
    """
    middle = centres.mean(axis=0)
    size = np.abs(centres - middle).max() + radii.max()
    corners = 2.0 * np.array([(-1, -1), (1, -1.1), (1.2, 1), (-1, 1.3)])  # they keep the hull from being flat
    points = np.concatenate([(centres - middle) / size, corners])
    height = (points**2).sum(axis=1) - np.append(radii / size, [0] * 4) ** 2
    hull = ConvexHull(np.column_stack([points, height]), qhull_options="Qt Q12")
    triangles = hull.simplices[hull.equations[:, 2] < 0].astype(np.int64)
    sides = np.stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    sides = sides[:, (sides < len(radii)).all(axis=0)]
    hidden = np.setdiff1d(np.arange(len(radii)), triangles)
    return np.unique(np.concatenate([sides, sides[::-1], [hidden, hidden]], axis=1), axis=1)
