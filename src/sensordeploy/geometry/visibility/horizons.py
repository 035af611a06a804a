"""Kernels: which targets the ground hides.

The view falls into four quarters, which face along the raster's axes. In each, a fan of rays crosses the
raster's rows (or columns) one after another, and keeps the steepest slope so far: its horizon. A target is
seen if it rises above the horizon at the row before it, between the two nearest rays. Slopes are heights
over *depth*, the distance along the quarter's axis, which spares a square root at each step.

Loops that read scattered memory stand apart from those that compute, and indices are unsigned, so that the
compiler can vectorise the arithmetic.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, Singles, TargetPoints
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

_vectorised = partial(kernel, fastmath=True)
_single = np.float32
_GRAZE = 1e-3
"""The metres by which a line may dip into the ground and still clear it."""
_SHORT_OF = 0.1
"""A row within this share of a step from the eye or the target is ignored."""


class Fans(NamedTuple):
    """The rays from each of many eyes."""

    cells: Floats
    heights: Floats
    """The height of each eye."""
    drops: Floats
    """The ground falls away by a·c² + b·c·r + d·r² at c columns and r rows from an eye. These are a, b, d."""
    depths: Floats
    """The reach of each quarter: to higher columns, lower columns, higher rows and lower rows."""
    step: float
    """Cells from one row of a fan to the next: a whole number, or one over a whole number."""
    rays: int
    """The number of rays in each quarter."""


@_vectorised
def hide_behind_ground(
    heights: Singles, transposed: Singles, targets: TargetPoints, fans: Fans, sets: BitSets
) -> None:
    """Clear, in each eye's set, the targets that the ground hides."""
    horizons = np.empty((int(fans.depths.max() / fans.step) + 3, fans.rays + 1), _single)
    line = np.empty(max(heights.shape) + 1, _single)
    for eye in range(len(fans.cells)):
        for quarter in range(4):
            first = _sweep(transposed if quarter < 2 else heights, fans, eye, quarter, line, horizons)
            entries = _in_doubt(targets.extents, fans, eye, quarter, first, horizons, sets)
            _look_up(targets, fans, eye, quarter, first, horizons, sets, entries)


@inlined
def _row_count(fans: Fans, eye: int, quarter: int) -> int:
    """Count the rows that a quarter's rays cross. A target beyond them has the horizon of the last."""
    return int(fans.depths[eye, quarter] / fans.step) + 2


@_vectorised
def _sweep(grid: Singles, fans: Fans, eye: int, quarter: int, line: Singles, horizons: Singles) -> float:
    """Fill row k of `horizons` with the horizon after k rows of ground, and return the first row's depth."""
    axis, sign = quarter // 2, 1 - 2 * (quarter % 2)
    origin, middle, eye_height = fans.cells[eye, axis], fans.cells[eye, 1 - axis], _single(fans.heights[eye])
    ahead, skew, aside = fans.drops[eye, 2 * axis], sign * fans.drops[eye, 1], fans.drops[eye, 2 - 2 * axis]
    first = (np.floor(sign * origin / fans.step + _SHORT_OF) + 1) * fans.step - sign * origin
    last_row, last_column, rays = grid.shape[0] - 1, grid.shape[1] - 1, horizons.shape[1]
    slants, drops, shares = np.empty(rays, _single), np.empty(rays, _single), np.empty(rays, _single)
    columns, lefts, rights = np.empty(rays, np.uint32), np.empty(rays, _single), np.empty(rays, _single)
    for ray in range(rays):
        slant = 2 * ray / (rays - 1) - 1
        slants[ray], drops[ray], horizons[0, ray] = slant, ahead + slant * (skew + slant * aside), -1e30
    for row in range(_row_count(fans, eye, quarter)):
        depth = first + row * fans.step
        at = min(max(origin + sign * depth, 0.0), last_row)
        upper = min(int(at), last_row - 1)
        low = int(min(max(middle - depth - 1, 0.0), last_column))
        high = int(min(max(middle + depth + 2, 0.0), last_column))
        share, far, inverse = _single(at - upper), _single(depth), _single(1 / depth)
        for column in range(np.uint64(low), np.uint64(high + 1)):
            height = grid[upper, column]
            line[column] = height - eye_height + share * (grid[upper + 1, column] - height)
        line[high + 1] = line[high]
        for ray in range(rays):
            across = min(max(_single(middle) + slants[ray] * far, _single(0)), _single(last_column))
            columns[ray], shares[ray] = np.int32(across), across - np.floor(across)
        for ray in range(rays):
            left = np.uint64(columns[ray])
            lefts[ray], rights[ray] = line[left], line[left + np.uint64(1)]
        for ray in range(rays):
            slope = (lefts[ray] + shares[ray] * (rights[ray] - lefts[ray])) * inverse - drops[ray] * far
            horizons[row + 1, ray] = max(horizons[row, ray], slope)
    return float(first)


@_vectorised
def _in_doubt(
    extents: Singles, fans: Fans, eye: int, quarter: int, first: float, horizons: Singles, sets: BitSets
) -> Ints:
    """Clear the words that lie wholly in shadow, as most do on hills. Return the quarter's other entries.

    Horizons only rise with depth. So a word is hidden if its top is below all its rays at its near edge.
    """
    axis, sign = quarter // 2, 1 - 2 * (quarter % 2)
    origin, middle, height = fans.cells[eye, axis], fans.cells[eye, 1 - axis], fans.heights[eye]
    nearest, farthest, side = np.uint64(quarter), np.uint64(quarter ^ 1), np.uint64(2 - 2 * axis)
    per_step, half, last = 1 / fans.step, fans.rays / 2, _row_count(fans, eye, quarter)
    entries, count = np.empty(sets.starts[eye + 1] - sets.starts[eye], np.int64), 0
    for entry in range(np.uint64(sets.starts[eye]), np.uint64(sets.starts[eye + 1])):
        word = np.uint64(sets.words[entry])
        near, far = sign * (extents[word, nearest] - origin), sign * (extents[word, farthest] - origin)
        low, high = extents[word, side] - middle, extents[word, side + np.uint64(1)] - middle
        if far < max(low, -high, 0.0):
            continue
        if near > max(high, -low):
            over_near, over_far, rise = 1 / near, 1 / far, extents[word, 4] - height + 2 * _GRAZE
            passed = np.uint64(min(max((near - first) * per_step + 1 - 2 * _SHORT_OF, 0.0), last))
            start = np.uint64((min(low * over_near, low * over_far) + 1) * half)
            end = np.uint64(min(int((max(high * over_near, high * over_far) + 1) * half) + 1, fans.rays))
            lowest = horizons[passed, end]
            for ray in range(start, end):
                lowest = min(lowest, horizons[passed, ray])
            sets.masks[entry] *= max(rise * over_near, rise * over_far) >= lowest
        entries[count] = entry
        count += sets.masks[entry] != 0
    return entries[:count]


@_vectorised
def _look_up(
    targets: TargetPoints,
    fans: Fans,
    eye: int,
    quarter: int,
    first: float,
    horizons: Singles,
    sets: BitSets,
    entries: Ints,
) -> None:
    """Clear the hidden targets of those entries. One in another quarter reads row 0, which hides nothing."""
    axis, sign, height = quarter // 2, _single(1 - 2 * (quarter % 2)), _single(fans.heights[eye])
    origin, middle = _single(fans.cells[eye, axis]), _single(fans.cells[eye, 1 - axis])
    ahead, aside = _single(fans.drops[eye, 2 * axis]), _single(fans.drops[eye, 2 - 2 * axis])
    skew, per_step, zero = sign * _single(fans.drops[eye, 1]), _single(1 / fans.step), _single(0)
    start, half = _single(1 - _SHORT_OF - first / fans.step), _single(fans.rays / 2 * (1 - 1e-6))
    last, rays, table = _single(_row_count(fans, eye, quarter)), np.int32(horizons.shape[1]), horizons.ravel()
    indices, shares, slopes = np.empty(WORD, np.uint32), np.empty(WORD, _single), np.empty(WORD, _single)
    lefts, rights = np.empty(WORD, _single), np.empty(WORD, _single)
    alongs, sides = (targets.rows, targets.columns) if axis else (targets.columns, targets.rows)
    heights = targets.heights
    for entry in entries:
        word = np.uint64(sets.words[entry])
        for bit in range(len(indices)):
            depth, side = max(sign * (alongs[word, bit] - origin), _single(1e-9)), sides[word, bit] - middle
            inverse, is_inside = _single(1) / depth, abs(side) <= depth
            passed = min(max(depth * per_step + start, zero), last) if is_inside else zero
            ray = (side * inverse + _single(1)) * half if is_inside else zero
            indices[bit] = np.int32(passed) * rays + np.int32(ray)
            shares[bit] = ray - _single(np.int32(ray))
            drop = depth * (ahead * depth + skew * side) + aside * side * side
            slopes[bit] = (heights[word, bit] - height - drop + _single(_GRAZE)) * inverse
        for bit in range(len(indices)):
            index = np.uint64(indices[bit])
            lefts[bit], rights[bit] = table[index], table[index + np.uint64(1)]
        seen = np.uint64(0)
        for bit in range(len(indices)):
            is_seen = slopes[bit] >= lefts[bit] + shares[bit] * (rights[bit] - lefts[bit])
            seen |= np.uint64(is_seen) << np.uint64(bit)
        sets.masks[entry] &= seen
