"""From the seen stretches of a fan of rays to polygons.

Each end of a stretch is a corner. Between two neighbouring rays the corners are joined in pairs, so that no
two edges cross. Far ends lead anticlockwise and near ends clockwise, which keeps what is seen on the left.
"""

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

_ALIKE = 0.1
"""Stretches are alike if their ends differ by at most this share of their distance."""
_TIP = 0.9
"""A stretch that the next ray lacks tapers to a tip, this share of the way there. 1 would keep its area."""


def polygons_of(directions: Floats, starts: Ints, turns: Floats) -> shapely.Geometry:
    """Join the stretches into polygons, with the eye as the origin. The last ray neighbours the first."""
    corners, ring, part = _trace(directions, turns, *_links(starts, turns))
    x, y = corners.T
    areas = np.bincount(ring[1:], (ring[1:] == ring[:-1]) * (x[:-1] * y[1:] - y[:-1] * x[1:]), len(part))
    has_shell = np.bincount(part, areas > 0, len(part))[part] > 0
    order = np.lexsort((-areas, part))
    order = order[(has_shell & (areas != 0))[order]]
    if not len(order):
        return shapely.Polygon()
    rings = shapely.linearrings(corners, indices=ring)[order]
    polygons = shapely.polygons(rings, indices=np.unique(part[order], return_inverse=True)[1])
    return polygons[0] if len(polygons) == 1 else shapely.multipolygons(polygons)


@kernel
def _links(starts: Ints, turns: Floats) -> tuple[Ints, Ints]:
    """Return, for each corner, the next one round its ring, and its own ray."""
    rays = len(starts) - 1
    following, ray_of = np.empty(len(turns), np.int64), np.empty(len(turns), np.int64)
    for ray in range(rays):
        left, left_end = starts[ray], starts[ray + 1]
        right, right_end = starts[(ray + 1) % rays], starts[(ray + 1) % rays + 1]
        # Rays with like stretches see the same things, though a slanting wall may shift one past the next.
        alike, leaving, arriving = left_end - left == right_end - right, -1, -1
        for each in range((left_end - left) * alike):
            alike &= abs(turns[left + each] - turns[right + each]) <= _ALIKE * turns[left + each]
        while left < left_end or right < right_end:
            if right == right_end or left == left_end:
                is_left = right == right_end
            else:
                is_left = left_end - left >= right_end - right if alike else turns[left] <= turns[right]
            corner = left if is_left else right
            ray_of[corner] = ray if is_left else (ray + 1) % rays
            left, right = left + is_left, right + (not is_left)
            if (corner % 2 == 1) == is_left:
                leaving = corner
            else:
                arriving = corner
            if leaving >= 0 and arriving >= 0:
                following[leaving], leaving, arriving = arriving, -1, -1
    return following, ray_of


@kernel
def _trace(directions: Floats, turns: Floats, following: Ints, ray_of: Ints) -> tuple[Floats, Ints, Ints]:
    """Return the corners of closed rings, the ring of each, and for each ring a label of its polygon."""
    corners, ring = np.empty((3 * len(turns), 2)), np.empty(3 * len(turns), np.int64)
    ring_of, count, rings = np.full(len(turns), -1), 0, 0
    for first in range(len(turns)):
        corner, is_open = first, ring_of[first] < 0
        rings += is_open
        while is_open:
            ray, onward, is_open = ray_of[corner], following[corner], ring_of[corner] < 0
            ring_of[corner] = ring[count] = ring[count + 1] = rings - 1
            beside, middle = (
                (ray + 2 * (corner % 2) - 1) % len(directions),
                (turns[corner] + turns[onward]) / 2,
            )
            for axis in range(2):
                corners[count, axis] = turns[corner] * directions[ray, axis]
                corners[count + 1, axis] = middle * (
                    (1 - _TIP) * directions[ray, axis] + _TIP * directions[beside, axis]
                )
            count += 1 + (is_open and ray_of[onward] == ray)
            corner = onward
    # The two ends of a stretch bound the same polygon.
    part = np.arange(rings)
    for corner in range(0, len(turns), 2):
        part[_root(part, ring_of[corner])] = _root(part, ring_of[corner + 1])
    for each in range(rings):
        part[each] = _root(part, each)
    return corners[:count], ring[:count], part


@inlined
def _root(parents: Ints, member: int) -> int:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
