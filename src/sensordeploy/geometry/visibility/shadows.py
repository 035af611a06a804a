"""Kernels: which targets walls hide. Each line is tested exactly, so no wall is too thin to block it.

The walls round an eye are sorted into buckets by bearing, and a target meets only those of its own bucket.
"""

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, Targets
from sensordeploy.geometry.visibility.obstacles import OPAQUE, Walls
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

_BUCKETS = 512
_X0, _Y0, _X1, _Y1, _TOP0, _TOP1, _NEAREST, _FIRST, _SPAN = range(9)
"""The columns of a wall as an eye sees it: anticlockwise, and with the eye as the origin."""


@kernel
def hide_behind_walls(
    walls: Walls, starts: Ints, runs: Ints, targets: Targets, eyes: Floats, radius: float, sets: BitSets
) -> None:
    """Clears, in each eye's set, the targets that it cannot see. An eye is x, y and height.

    `starts` and `runs` list the runs of walls near each eye.
    """
    xs, ys, heights = targets.x, targets.y, targets.heights
    for eye in range(len(eyes)):
        near, limits = _facing(walls, runs[starts[eye] : starts[eye + 1]], eyes[eye], radius)
        firsts, members = _bucketed(near, limits)
        for entry in range(sets.starts[eye], sets.starts[eye + 1]):
            word, mask = sets.words[entry], sets.masks[entry]
            for bit in range(WORD):
                if not mask >> np.uint64(bit) & np.uint64(1):
                    continue
                x, y = xs[word, bit] - eyes[eye, 0], ys[word, bit] - eyes[eye, 1]
                bucket, squared = _bucket(x, y), x * x + y * y
                rise = heights[word, bit] - eyes[eye, 2] - walls.curvature * squared
                member, hidden = firsts[bucket], squared > limits[bucket]
                while not hidden and member < firsts[bucket + 1]:
                    hidden = _blocks(near, members[member], x, y, rise)
                    member += 1
                mask ^= np.uint64(hidden) << np.uint64(bit)
            sets.masks[entry] = mask


@inlined
def _bucket(x: float, y: float) -> int:
    """Rises with the angle from +x, anticlockwise."""
    turn = x / (abs(x) + abs(y) + 1e-300)
    return int((1 - turn if y >= 0 else 3 + turn) * (_BUCKETS / 4)) % _BUCKETS


@inlined
def _blocks(near: Floats, wall: int, x: float, y: float, rise: float) -> bool:
    """The line to (x, y) meets the wall at `area / (past + short)` of its length."""
    past, short = near[wall, _X0] * y - near[wall, _Y0] * x, x * near[wall, _Y1] - y * near[wall, _X1]
    area = near[wall, _X0] * near[wall, _Y1] - near[wall, _Y0] * near[wall, _X1]
    is_below = near[wall, _TOP0] * short + near[wall, _TOP1] * past > rise * area
    return bool((past >= 0) & (short >= 0) & (past + short > area) & is_below)


@kernel
def _facing(walls: Walls, runs: Ints, eye: Floats, radius: float) -> tuple[Floats, Floats]:
    """The walls that may hide something, and for each bucket a squared distance that hides all."""
    most, count = 0, 0
    for run in runs:
        most += walls.runs[run + 1] - walls.runs[run]
    near, limits, ends = np.empty((most, 9)), np.full(_BUCKETS, np.inf), walls.ends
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
            # A wall seen edge on may have its ends' buckets swapped by rounding.
            span = span if span <= _BUCKETS // 2 + 1 else 0
            near[count, _NEAREST], near[count, _FIRST], near[count, _SPAN] = nearest, first, span
            count += 1
            for bucket in range(first + 1, first + span * is_opaque):
                limits[bucket % _BUCKETS] = min(limits[bucket % _BUCKETS], max(squared0, squared1))
    return near[:count], limits


@kernel
def _bucketed(near: Floats, limits: Floats) -> tuple[Ints, Ints]:
    """Where each bucket's list of walls starts, and the lists."""
    firsts = np.zeros(_BUCKETS + 1, np.int64)
    for wall in range(len(near)):
        for bucket in range(int(near[wall, _FIRST]), int(near[wall, _FIRST] + near[wall, _SPAN]) + 1):
            firsts[bucket % _BUCKETS] += near[wall, _NEAREST] <= limits[bucket % _BUCKETS]
    for bucket in range(_BUCKETS):
        firsts[bucket + 1] += firsts[bucket]
    members = np.empty(firsts[_BUCKETS], np.int64)
    for wall in range(len(near)):
        for bucket in range(int(near[wall, _FIRST]), int(near[wall, _FIRST] + near[wall, _SPAN]) + 1):
            if near[wall, _NEAREST] <= limits[bucket % _BUCKETS]:
                firsts[bucket % _BUCKETS] -= 1
                members[firsts[bucket % _BUCKETS]] = wall
    return firsts, members
