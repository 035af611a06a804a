"""Which discs overlap."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import ConvexHull, KDTree

from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.numerics.arrays import Floats, Ints

_MANY_PAIRS = 300_000
"""The number of overlapping pairs above which the power diagram is the quicker way."""
_TOO_MANY_PAIRS = 1_500_000
"""More than this take too much memory to be kept."""
_PAIRS_AT_ONCE = 500_000
_PROBES = 100
"""The number of discs whose neighbours are counted, to estimate the number of pairs."""
_FRAME = 2.0 * np.array([(-1, -1), (1, -1.1), (1.2, 1), (-1, 1.3)])
"""Four points round discs that are scaled to lie within ±1. They keep the hull from being flat."""


def overlapping_pairs(centres: Floats, radii: Floats) -> Ints:
    """Return the overlapping pairs as two rows of discs. Each pair stands both ways round."""
    squares = boxes(centres, radii)
    one, other = pairs = shapely.STRtree(squares).query(squares)
    distance = np.hypot(*(centres[one] - centres[other]).T)
    overlaps = distance < radii[one] + radii[other]
    return np.asarray(pairs[:, overlaps & (one != other)])


def has_many_pairs(centres: Floats, radii: Floats) -> bool:
    """Tell whether `power_neighbours` would be quicker than `overlapping_pairs`."""
    return _has_more_pairs(centres, radii, _MANY_PAIRS)


def is_crowd(centres: Floats, radii: Floats) -> bool:
    """Tell whether the overlapping pairs are too many to be listed at once."""
    return _has_more_pairs(centres, radii, _TOO_MANY_PAIRS)


def _has_more_pairs(centres: Floats, radii: Floats, most: int) -> bool:
    if len(radii) ** 2 <= most:
        return False
    step = max(1, len(radii) // _PROBES)
    probes = centres[::step]
    diameters = 2 * radii[::step]
    counts = KDTree(centres).query_ball_point(probes, diameters, return_length=True)
    return bool(counts.sum() * step > most)


def all_neighbours(centres: Floats, radii: Floats, discs: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield these discs in batches, each with pairs of one of them and any disc that may overlap it."""
    squares = boxes(centres, radii)
    tree = shapely.STRtree(squares)
    for batch in _batches(discs, len(radii)):
        index, other = tree.query(squares[batch])
        one = batch[index]
        pairs = np.stack([one, other])
        yield batch, pairs[:, one != other]


def some_neighbours(centres: Floats, radii: Floats, discs: Ints, count: int) -> Iterator[tuple[Ints, Ints]]:
    """Yield these discs in batches, each paired with the `count` nearest discs and the `count` largest."""
    count = min(count, len(radii))
    tree = KDTree(centres)
    largest = radii.argsort()[-count:]
    for batch in _batches(discs, 2 * count):
        # Each disc of the batch has a row, which is sorted so that repeats stand side by side.
        _, nearest = tree.query(centres[batch], count)
        nearest_rows = np.reshape(nearest, (len(batch), count))
        largest_rows = np.tile(largest, (len(batch), 1))
        others = np.sort(np.hstack([nearest_rows, largest_rows]))
        is_first = np.diff(others, prepend=-1) > 0
        is_kept = is_first & (others != batch[:, None])
        row, _ = is_kept.nonzero()
        yield batch, np.stack([batch[row], others[is_kept]])


def _batches(discs: Ints, pairs_each: int) -> Iterator[Ints]:
    size = max(1, _PAIRS_AT_ONCE // pairs_each)
    return (discs[first : first + size] for first in range(0, len(discs), size))


def power_neighbours(centres: Floats, radii: Floats) -> Ints:
    """Return the neighbours in the power diagram: about six pairs a disc, however many overlap.

    They are enough to tell which arcs lie in no other disc. A point of a rim has power 0 to its disc. Outside
    the neighbours' discs it has more to each of those, so it lies in its own cell, where no disc has less: it
    is outside all discs. A disc without a cell is hidden by the others, and is paired with itself.
    """
    triangles = _power_triangles(centres, radii)
    next_corners = np.roll(triangles, 1, axis=1)
    sides = np.stack([triangles.ravel(), next_corners.ravel()])
    joins_discs = (sides < len(radii)).all(axis=0)
    sides = sides[:, joins_discs]
    hidden = np.setdiff1d(np.arange(len(radii)), triangles)
    pairs = np.concatenate([sides, sides[::-1], [hidden, hidden]], axis=1)
    return np.unique(pairs, axis=1)


def _power_triangles(centres: Floats, radii: Floats) -> Ints:
    """Return the threes of discs whose cells of the power diagram meet. `_FRAME` follows the discs.

    They are the underside of the convex hull, once each centre is lifted to a height of x² + y² − r².
    """
    middle = centres.mean(axis=0)
    size = np.abs(centres - middle).max() + radii.max()
    points = np.concatenate([(centres - middle) / size, _FRAME])
    scaled_radii = np.append(radii / size, np.zeros(len(_FRAME)))
    height = (points**2).sum(axis=1) - scaled_radii**2
    hull = ConvexHull(np.column_stack([points, height]), qhull_options="Qt Q12")
    faces_down = hull.equations[:, 2] < 0
    return np.asarray(hull.simplices[faces_down], dtype=np.int64)
