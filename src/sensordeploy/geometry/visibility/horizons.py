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

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, Singles, Targets
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.compiled import kernel

_vectorised = partial(kernel, fastmath=True)
_single = np.float32
_GRAZE = 1e-3
"""Metres. A line that dips no further into the ground still clears it."""
_SHORT_OF = 0.1
"""A row within this share of a step from the eye or the target is passed over."""


class Fans(NamedTuple):
    """The rays from each of many eyes."""

    cells: Floats
    heights: Floats
    """Of the eyes."""
    drops: Floats
    """The ground falls away by a·c² + b·c·r + d·r² at c columns and r rows from an eye. These are a, b, d."""
    depths: Floats
    """How far each quarter reaches: to higher columns, lower columns, higher rows and lower rows."""
    step: float
    """Cells from one row of a fan to the next: a whole number, or one over a whole number."""
    rays: int
    """In each quarter."""


@_vectorised
def hide_behind_ground(
    heights: Singles, transposed: Singles, targets: Targets, fans: Fans, sets: BitSets
) -> None:
    """Clears, in each eye's set, the targets that it cannot see."""
    horizons = np.empty((4, int(fans.depths.max() / fans.step) + 3, fans.rays + 1), _single)
    line, firsts = np.empty(max(heights.shape) + 1, _single), np.empty(4, _single)
    for eye in range(len(fans.cells)):
        for quarter in range(4):
            grid = transposed if quarter < 2 else heights
            firsts[quarter] = _sweep(grid, fans, eye, quarter, line, horizons[quarter])
        _hide_words(targets.extents, fans, eye, firsts, horizons, sets)
        _look_up(targets, fans, eye, firsts, horizons, sets)


@_vectorised
def _sweep(grid: Singles, fans: Fans, eye: int, quarter: int, line: Singles, horizons: Singles) -> float:
    """Row k of `horizons` is the horizon after k rows of ground. Returns the depth of the first."""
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
    for row in range(int(fans.depths[eye, quarter] / fans.step) + 2):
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
def _hide_words(
    extents: Singles, fans: Fans, eye: int, firsts: Singles, horizons: Singles, sets: BitSets
) -> None:
    """Clears the words that lie wholly in shadow, as most do on hills. The others are left to `_look_up`.

    Horizons only rise with depth. So a word is hidden if its top is below all its rays at its near edge.
    """
    column, row, height = fans.cells[eye, 0], fans.cells[eye, 1], fans.heights[eye]
    per_step, half, last = 1 / fans.step, fans.rays / 2, horizons.shape[1] - 1
    for entry in range(sets.starts[eye], sets.starts[eye + 1]):
        word = np.uint64(sets.words[entry])
        left, right = extents[word, 0] - column, extents[word, 1] - column
        top, bottom = extents[word, 2] - row, extents[word, 3] - row
        if max(left, -right) > max(bottom, -top):
            quarter, near, far, low, high = 0 + (left < 0), max(left, -right), max(right, -left), top, bottom
        elif max(top, -bottom) > max(right, -left):
            quarter, near, far, low, high = 2 + (top < 0), max(top, -bottom), max(bottom, -top), left, right
        else:
            continue  # it lies in several quarters
        over_near, over_far, rise = 1 / near, 1 / far, extents[word, 4] - height + 2 * _GRAZE
        slope = max(rise * over_near, rise * over_far)
        passed = np.uint64(min(max((near - firsts[quarter]) * per_step + 1 - 2 * _SHORT_OF, 0.0), last))
        first = int((min(low * over_near, low * over_far) + 1) * half)
        final = min(int((max(high * over_near, high * over_far) + 1) * half) + 1, fans.rays)
        lowest = horizons[np.uint64(quarter), passed, np.uint64(first)]
        for ray in range(np.uint64(first + 1), np.uint64(final + 1)):
            lowest = min(lowest, horizons[np.uint64(quarter), passed, ray])
        sets.masks[entry] *= slope >= lowest


@_vectorised
def _look_up(
    targets: Targets, fans: Fans, eye: int, firsts: Singles, horizons: Singles, sets: BitSets
) -> None:
    column, row, height = _single(fans.cells[eye, 0]), _single(fans.cells[eye, 1]), _single(fans.heights[eye])
    a, b, d = _single(fans.drops[eye, 0]), _single(fans.drops[eye, 1]), _single(fans.drops[eye, 2])
    east, west, south, north = firsts[0], firsts[1], firsts[2], firsts[3]
    per_step, half, zero = _single(1 / fans.step), _single(fans.rays / 2 * (1 - 1e-6)), _single(0)
    steps, rays, table = np.int32(horizons.shape[1]), np.int32(horizons.shape[2]), horizons.ravel()
    places, shares, slopes = np.empty(WORD, np.uint32), np.empty(WORD, _single), np.empty(WORD, _single)
    lefts, rights = np.empty(WORD, _single), np.empty(WORD, _single)
    columns, rows, heights, last = targets.columns, targets.rows, targets.heights, _single(steps - 1)
    for entry in range(sets.starts[eye], sets.starts[eye + 1]):
        if not sets.masks[entry]:
            continue
        word = sets.words[entry]
        for bit in range(len(places)):
            across, down = columns[word, bit] - column, rows[word, bit] - row
            is_row = abs(down) > abs(across)
            depth = max(abs(down), abs(across), _single(1e-9))
            quarter = (2 + (down < zero)) if is_row else 0 + (across < zero)
            first = (north if down < zero else south) if is_row else (west if across < zero else east)
            passed = min(max((depth - first) * per_step + _single(1 - _SHORT_OF), zero), last)
            ray = ((across if is_row else down) / depth + _single(1)) * half
            places[bit] = (np.int32(quarter) * steps + np.int32(passed)) * rays + np.int32(ray)
            shares[bit] = ray - _single(np.int32(ray))
            drop = across * (a * across + b * down) + d * down * down
            slopes[bit] = (heights[word, bit] - height - drop + _single(_GRAZE)) / depth
        for bit in range(len(places)):
            place = np.uint64(places[bit])
            lefts[bit], rights[bit] = table[place], table[place + np.uint64(1)]
        seen = np.uint64(0)
        for bit in range(len(places)):
            is_seen = slopes[bit] >= lefts[bit] + shares[bit] * (rights[bit] - lefts[bit])
            seen |= np.uint64(is_seen) << np.uint64(bit)
        sets.masks[entry] &= seen
