"""Kernels: which targets walls hide. Each line is tested exactly, so no wall is too thin to block it.

The walls round an eye are sorted into buckets by bearing, and a target meets only those of its own bucket.
A long bucket is in order of distance, and is read back from the target only as far as any wall rises above
the line of sight. From a mast over a town, that leaves a few walls of hundreds.
"""

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, TargetPoints
from sensordeploy.geometry.visibility.obstacles import OPAQUE, Walls
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

_BUCKETS = 512
_RINGS = 256
"""Walls are ordered by the ring round the eye in which they begin."""
_SHORT_BUCKET = 16
_X0, _Y0, _X1, _Y1, _TOP0, _TOP1, _NEAREST, _FIRST, _SPAN, _STEEPEST = range(10)
"""The columns of a wall as an eye sees it: anticlockwise, and with the eye as the origin."""


@kernel
def hide_behind_walls(
    walls: Walls, starts: Ints, runs: Ints, targets: TargetPoints, eyes: Floats, radius: float, sets: BitSets
) -> None:
    """Clear, in each eye's set, the targets that walls hide. An eye is x, y and height.

    `starts` and `runs` list the runs of walls near each eye.
    """
    xs, ys, heights = targets.x, targets.y, targets.heights
    for eye in range(len(eyes)):
        near, limits = _facing(walls, runs[starts[eye] : starts[eye + 1]], eyes[eye], radius)
        firsts, members, rings, horizons = _bucketed(near, limits, radius)
        for entry in range(sets.starts[eye], sets.starts[eye + 1]):
            word, mask = sets.words[entry], sets.masks[entry]
            for bit in range(WORD):
                if not mask >> np.uint64(bit) & np.uint64(1):
                    continue
                x, y = xs[word, bit] - eyes[eye, 0], ys[word, bit] - eyes[eye, 1]
                bucket, squared = _bucket(x, y), x * x + y * y
                rise = heights[word, bit] - eyes[eye, 2] - walls.curvature * squared
                first, end, hidden = firsts[bucket], firsts[bucket + 1], squared > limits[bucket]
                slope = -np.inf
                if not hidden and end - first > _SHORT_BUCKET:
                    end = _first_beyond(rings, first, end, _ring(squared, radius))
                    slope = rise / np.sqrt(squared)
                while not hidden and end > first and horizons[end - 1] >= slope:
                    end -= 1
                    hidden = _blocks(near, members[end], x, y, rise)
                mask ^= np.uint64(hidden) << np.uint64(bit)
            sets.masks[entry] = mask


@inlined
def _bucket(x: float, y: float) -> int:
    """Return a direction's bucket, which rises with the angle anticlockwise from +x."""
    turn = x / (abs(x) + abs(y) + 1e-300)
    return int((1 - turn if y >= 0 else 3 + turn) * (_BUCKETS / 4)) % _BUCKETS


@inlined
def _ring(squared: float, radius: float) -> int:
    return int(min(np.sqrt(squared) / radius, 1.0) * (_RINGS - 1))


@inlined
def _first_beyond(rings: Ints, first: int, end: int, ring: int) -> int:
    """Find the first member of a bucket that begins beyond the ring."""
    while first < end:
        middle = (first + end) // 2
        if rings[middle] <= ring:
            first = middle + 1
        else:
            end = middle
    return first


@inlined
def _blocks(near: Floats, wall: int, x: float, y: float, rise: float) -> bool:
    """Tell whether a wall blocks the line to (x, y), which it meets at `area / (past + short)` of the way."""
    past, short = near[wall, _X0] * y - near[wall, _Y0] * x, x * near[wall, _Y1] - y * near[wall, _X1]
    area = near[wall, _X0] * near[wall, _Y1] - near[wall, _Y0] * near[wall, _X1]
    is_below = near[wall, _TOP0] * short + near[wall, _TOP1] * past > rise * area
    return bool((past >= 0) & (short >= 0) & (past + short > area) & is_below)


@kernel
def _facing(walls: Walls, runs: Ints, eye: Floats, radius: float) -> tuple[Floats, Floats]:
    """Return the walls that may hide something, and for each bucket a squared distance that hides all."""
    most, count = 0, 0
    for run in runs:
        most += walls.runs[run + 1] - walls.runs[run]
    near, limits, ends = np.empty((most, 10)), np.full(_BUCKETS, np.inf), walls.ends
    for run in runs:
        for wall in range(walls.runs[run], walls.runs[run + 1]):
            x0, y0 = ends[wall, 0] - eye[0], ends[wall, 1] - eye[1]
            x1, y1 = ends[wall, 2] - eye[0], ends[wall, 3] - eye[1]
            ground0, ground1 = walls.ground[wall, 0], walls.ground[wall, 1]
            is_opaque, area = walls.heights[wall] >= OPAQUE, x0 * y1 - y0 * x1
            if area < 0:
                x0, y0, x1, y1, ground0, ground1 = x1, y1, x0, y0, ground1, ground0
            elif is_opaque or area == 0:
                continue  # it faces away, so the front of its obstacle hides all that it would
            along = min(max((x0 * (x0 - x1) + y0 * (y0 - y1)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2), 0.0), 1.0)
            nearest = (x0 + along * (x1 - x0)) ** 2 + (y0 + along * (y1 - y0)) ** 2
            if nearest > radius**2:
                continue
            first, top = _bucket(x0, y0), walls.heights[wall] - eye[2]
            span, squared0, squared1 = (_bucket(x1, y1) - first) % _BUCKETS, x0**2 + y0**2, x1**2 + y1**2
            near[count, _X0], near[count, _Y0], near[count, _X1], near[count, _Y1] = x0, y0, x1, y1
            near[count, _TOP0] = ground0 + top - walls.curvature * squared0
            near[count, _TOP1] = ground1 + top - walls.curvature * squared1
            highest = max(near[count, _TOP0], near[count, _TOP1])
            near[count, _STEEPEST] = highest / np.sqrt(
                nearest + 1e-300 if highest > 0 else max(squared0, squared1)
            )
            # A wall seen edge on may have its ends' buckets swapped by rounding.
            span = span if span <= _BUCKETS // 2 + 1 else 0
            near[count, _NEAREST], near[count, _FIRST], near[count, _SPAN] = nearest, first, span
            count += 1
            for bucket in range(first + 1, first + span * is_opaque):
                limits[bucket % _BUCKETS] = min(limits[bucket % _BUCKETS], max(squared0, squared1))
    return near[:count], limits


@kernel
def _bucketed(near: Floats, limits: Floats, radius: float) -> tuple[Ints, Ints, Ints, Floats]:
    """Sort walls into buckets. Return where each bucket's list starts, and the lists, nearest first.

    With each member come its ring, and a slope that neither it nor any member before it rises above.
    """
    firsts = np.zeros(_BUCKETS + 1, np.int64)
    for wall in range(len(near)):
        for bucket in range(int(near[wall, _FIRST]), int(near[wall, _FIRST] + near[wall, _SPAN]) + 1):
            firsts[bucket % _BUCKETS] += near[wall, _NEAREST] <= limits[bucket % _BUCKETS]
    for bucket in range(_BUCKETS):
        firsts[bucket + 1] += firsts[bucket]
    members = np.empty(firsts[_BUCKETS], np.int64)
    rings, horizons = np.empty_like(members), np.empty(len(members))
    for wall in _furthest_first(near, radius):
        ring = _ring(near[wall, _NEAREST], radius)
        for bucket in range(int(near[wall, _FIRST]), int(near[wall, _FIRST] + near[wall, _SPAN]) + 1):
            if near[wall, _NEAREST] <= limits[bucket % _BUCKETS]:
                firsts[bucket % _BUCKETS] -= 1
                member = firsts[bucket % _BUCKETS]
                members[member], rings[member], horizons[member] = wall, ring, near[wall, _STEEPEST]
    for bucket in range(_BUCKETS):
        for member in range(firsts[bucket] + 1, firsts[bucket + 1]):
            horizons[member] = max(horizons[member], horizons[member - 1])
    return firsts, members, rings, horizons


@kernel
def _furthest_first(near: Floats, radius: float) -> Ints:
    """Order the walls by falling ring, with a counting sort."""
    ends, order = np.zeros(_RINGS, np.int64), np.empty(len(near), np.int64)
    for wall in range(len(near)):
        ends[_ring(near[wall, _NEAREST], radius)] += 1
    for ring in range(_RINGS - 2, -1, -1):
        ends[ring] += ends[ring + 1]
    for wall in range(len(near)):
        ring = _ring(near[wall, _NEAREST], radius)
        ends[ring] -= 1
        order[ends[ring]] = wall
    return order
