"""Whether straight lines clear the ground and the obstacles, for the judge in exact_sight.py.

Along a straight line, bilinear ground is a parabola within each cell, and so is the Earth's curve. The least
clearance over a cell is therefore found exactly, with no stepping.
"""

import math
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

GRAZE = 1e-6
"""Metres. A line that dips no further than this into the ground still clears it."""


@numba.njit(cache=True)
def _ground(heights: Array, column: float, row: float) -> float:
    rows, columns = heights.shape
    column, row = min(max(column, 0.0), columns - 1.0), min(max(row, 0.0), rows - 1.0)
    west, north = int(column), int(row)
    east, south = min(west + 1, columns - 1), min(north + 1, rows - 1)
    upper = heights[north, west] + (column - west) * (heights[north, east] - heights[north, west])
    lower = heights[south, west] + (column - west) * (heights[south, east] - heights[south, west])
    return upper + (row - north) * (lower - upper)


@numba.njit(cache=True)
def _clearance(heights: Array, line: tuple[float, ...], share: float) -> float:
    """How far the line is above the ground, at that share of its length."""
    column, row, across, down, eye, rise, sag = line
    return eye + share * rise - _ground(heights, column + share * across, row + share * down) + sag * share**2


@numba.njit(cache=True)
def _next_whole(origin: float, run: float, share: float) -> float:
    """The share at which a coordinate is next a whole number."""
    if run == 0:
        return 2.0
    at = origin + share * run
    return ((math.floor(at + 1e-9) + 1 if run > 0 else math.ceil(at - 1e-9) - 1) - origin) / run


@numba.njit(cache=True)
def _clears(heights: Array, line: tuple[float, ...], start: float, end: float, top: float) -> bool:
    """Whether the line stays `top` above the ground between those shares of its length."""
    while start < end:
        stop = min(end, _next_whole(line[0], line[2], start), _next_whole(line[1], line[3], start))
        first, last = _clearance(heights, line, start), _clearance(heights, line, stop)
        bend = 2 * (first + last) - 4 * _clearance(heights, line, (start + stop) / 2)
        slope, least = last - first - bend, min(first, last)
        if 0 < -slope < 2 * bend:
            least = first - slope**2 / (4 * bend)
        if least < top - GRAZE:
            return False
        start = stop
    return True


@numba.njit(cache=True)
def _crossings(edges: Array, x: float, y: float, shares: Array) -> int:
    """Puts in `shares` where the whole line through the origin and (x, y) crosses edges, in order."""
    count = 0
    for edge in range(len(edges)):
        x0, y0, x1, y1 = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        side0, side1 = x * y0 - y * x0, x * y1 - y * x1
        if (side0 > 0) != (side1 > 0):
            share, place = (x0 * y1 - y0 * x1) / (side1 - side0), count
            while place and shares[place - 1] > share:
                shares[place] = shares[place - 1]
                place -= 1
            shares[place] = share
            count += 1
    return count


@numba.njit(cache=True)
def clear_lines(
    heights: Array,
    cells: Array,
    offsets: Array,
    lifts: tuple[float, float, float],
    edges: Array,
    first: Array,
    tops: Array,
) -> Array:
    """From the sensor at cells[0] to each of the others. Edges and offsets are metres from the sensor.

    `lifts` are the sensor's height, the target's, and the Earth's drop for each square metre of distance.
    """
    clear, shares = np.zeros(len(offsets), dtype=np.bool_), np.empty(len(edges) + 1)
    column, row = cells[0, 0], cells[0, 1]
    eye = _ground(heights, column, row) + lifts[0]
    for point in range(len(offsets)):
        x, y = offsets[point, 0], offsets[point, 1]
        to_column, to_row = cells[point + 1, 0], cells[point + 1, 1]
        sag = lifts[2] * (x * x + y * y)
        rise = _ground(heights, to_column, to_row) + lifts[1] - sag - eye
        line = column, row, to_column - column, to_row - row, eye, rise, sag
        seen = _clears(heights, line, 0.0, 1.0, 0.0)
        for obstacle in range(len(tops)):
            if not seen:
                break
            for pair in range(0, _crossings(edges[first[obstacle] : first[obstacle + 1]], x, y, shares), 2):
                enters, leaves = max(shares[pair], 0.0), min(shares[pair + 1], 1.0)
                seen = seen and _clears(heights, line, enters + 1e-9, leaves - 1e-9, tops[obstacle])
        clear[point] = seen
    return clear


@numba.njit(cache=True)
def clear_of_surface(heights: Array, cells: Array, eye: float, rises: Array, sags: Array) -> Array:
    """Tell whether lines from an eye at cells[0] to each of the others clear a surface, as far as it goes.

    `rises` holds each target's height over the eye, less its sag, which is the Earth's drop at its distance.
    """
    clear = np.zeros(len(rises), dtype=np.bool_)
    for point in range(len(rises)):
        run = cells[point + 1] - cells[0]
        start, end = 0.0, 1.0
        for axis in range(2):
            pace = run[axis] if run[axis] else 1e-12
            one = (-0.5 - cells[0, axis]) / pace
            other = one + heights.shape[1 - axis] / pace
            start, end = max(start, min(one, other)), min(end, max(one, other))
        line = cells[0, 0], cells[0, 1], run[0], run[1], eye, rises[point], sags[point]
        clear[point] = _clears(heights, line, start, end, 0.0)
    return clear
