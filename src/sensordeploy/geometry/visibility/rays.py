"""Kernels: the stretches of each ray that an eye sees, over ground and surface, and past the walls."""

from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.geometry.visibility.obstacles import OPAQUE
from sensordeploy.geometry.visibility.surface import ROUNDING
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

UPRIGHT = 1e6
"""A slope that is at least this steep stands for straight up, and so for no limit."""

_GRAZE = 1e-6
_STEP_SHARE = 0.01
"""Between the lines of the raster, a step is at most this share of the distance so far."""


class Rays(NamedTuple):
    """The rays from one eye, anticlockwise."""

    directions: Floats
    """Each ray's direction, as a vector of unit length."""
    cell: Floats
    """The eye's column and row."""
    pace: Floats
    """Columns and rows for each metre of each ray."""
    height: float
    enclosing: int
    """The number of obstacles under the eye."""
    length: float
    step: float
    """Metres between readings of the ground near the eye."""
    target_height: float
    curvature: float
    shortest: float
    """A stretch shorter than this, seen or hidden, goes with its neighbours."""
    lowest: float
    highest: float
    """The slopes, as rise over distance, between which the sensor looks."""
    can_be_blocked: bool


class Tops(NamedTuple):
    """The surface's raster, and the same rays on it. A raster without cells stands for no surface."""

    heights: Singles
    cell: Floats
    pace: Floats


class Crossings(NamedTuple):
    """The walls that each ray crosses, nearest first."""

    starts: Ints
    distances: Floats
    heights: Floats
    entering: Ints
    """The sign of each crossing: 1 into an obstacle, and -1 out of it."""


@kernel
def crossings(directions: Floats, ends: Floats, heights: Floats, firsts: Ints, counts: Ints) -> Crossings:
    """Find where rays cross walls, whose ends are measured from the eye.

    Wall i is crossed by `counts[i]` rays from `firsts[i]` on.
    """
    rays = len(directions)
    starts, filled = np.zeros(rays + 1, np.int64), np.zeros(rays, np.int64)
    for wall in range(len(ends)):
        for ray in range(firsts[wall], firsts[wall] + counts[wall]):
            starts[ray % rays + 1] += 1
    for ray in range(rays):
        starts[ray + 1] += starts[ray]
    distances, tops, entering = (
        np.empty(starts[rays]),
        np.empty(starts[rays]),
        np.empty(starts[rays], np.int64),
    )
    for wall in range(len(ends)):
        x0, y0, x1, y1 = ends[wall, 0], ends[wall, 1], ends[wall, 2], ends[wall, 3]
        area = x0 * y1 - y0 * x1
        for turn in range(firsts[wall], firsts[wall] + counts[wall]):
            ray = turn % rays
            distance = abs(area / (directions[ray, 0] * (y1 - y0) - directions[ray, 1] * (x1 - x0)))
            at = starts[ray] + filled[ray]
            while at > starts[ray] and distances[at - 1] > distance:
                distances[at], tops[at], entering[at] = distances[at - 1], tops[at - 1], entering[at - 1]
                at -= 1
            distances[at], tops[at], entering[at] = distance, heights[wall], 1 if area < 0 else -1
            filled[ray] += 1
    return Crossings(starts, distances, tops, entering)


@kernel
def stretches(heights: Singles, tops: Tops, rays: Rays, walls: Crossings, most: int) -> tuple[Ints, Floats]:
    """List the distances at which sight begins and ends. Return where each ray's list starts, and the lists.

    A ray has at most `most` of them, which is even.
    """
    count = len(rays.directions)
    starts, turns = np.zeros(count + 1, np.int64), np.empty(count * most)
    for ray in range(count):
        starts[ray + 1] = starts[ray] + _march(
            heights, tops, rays, ray, walls, turns[starts[ray] : starts[ray] + most]
        )
    return starts, turns[: starts[count]]


@kernel
def _march(heights: Singles, tops: Tops, rays: Rays, ray: int, walls: Crossings, turns: Floats) -> int:
    """Follow one ray outwards, fill `turns` with where sight begins and ends, and return their number.

    The ground is read wherever the ray meets a wall or a line of a raster, and often enough in between.
    """
    column, row, across, down = rays.cell[0], rays.cell[1], rays.pace[ray, 0], rays.pace[ray, 1]
    surface, has_surface = tops.heights, tops.heights.size > 0
    top_column, top_row, top_across, top_down = (
        tops.cell[0],
        tops.cell[1],
        tops.pace[ray, 0],
        tops.pace[ray, 1],
    )
    wall = walls.starts[ray]
    enclosing = rays.enclosing
    count = 0
    near, near_ground, horizon = 0.0, 0.0, -1e12
    near_target = _ground(heights, column, row) - rays.height + rays.target_height
    while near < rays.length and horizon < OPAQUE / 1e10 and count < len(turns) - 2:
        to_wall = walls.distances[wall] if wall < walls.starts[ray + 1] else np.inf
        to_line = min(
            _next_line(column, across, near, heights.shape[1]), _next_line(row, down, near, len(heights))
        )
        if has_surface:
            to_line = min(to_line, _next_line(top_column, top_across, near, surface.shape[1]))
            to_line = min(to_line, _next_line(top_row, top_down, near, len(surface)))
        far = min(rays.length, to_wall, to_line, near + max(rays.step, near * _STEP_SHARE))
        ground = (
            _ground(heights, column + far * across, row + far * down) - rays.height - rays.curvature * far**2
        )
        target = ground + rays.target_height
        begin, end = near, far
        if rays.can_be_blocked:
            before = near_ground + rays.target_height - horizon * near + _GRAZE
            begin, end = _not_negative(near, far, before, target - horizon * far + _GRAZE)
        if rays.lowest > -UPRIGHT:
            first, last = _not_negative(
                near, far, near_target - rays.lowest * near, target - rays.lowest * far
            )
            begin, end = max(begin, first), min(end, last)
        if rays.highest < UPRIGHT:
            first, last = _not_negative(
                near, far, rays.highest * near - near_target, rays.highest * far - target
            )
            begin, end = max(begin, first), min(end, last)
        is_seen = enclosing <= 0 and begin <= end
        if (is_seen and begin == near) != (count % 2 == 1):
            count = _turn(turns, count, near, rays.shortest)
        if is_seen and begin > near:
            count = _turn(turns, count, begin, rays.shortest)
        if is_seen and end < far:
            count = _turn(turns, count, end, rays.shortest)
        top = ground
        if far == to_wall:
            top = ground + walls.heights[wall]
            enclosing += walls.entering[wall]
            wall += 1
        if has_surface:
            crown = _ground(surface, top_column + far * top_across, top_row + far * top_down) - ROUNDING
            top = max(top, crown - rays.height - rays.curvature * far**2)
        horizon = max(horizon, top / max(far, 1e-9))
        near, near_ground, near_target = far, ground, target
    return _turn(turns, count, near, rays.shortest) if count % 2 else count


@inlined
def _not_negative(near: float, far: float, before: float, after: float) -> tuple[float, float]:
    """Return the part of a step on which a value is not negative, as it runs from `before` to `after`.

    Where there is no such part, the end comes before the beginning.
    """
    if (before >= 0) == (after >= 0):
        return (near, far) if before >= 0 else (np.inf, -np.inf)
    zero = near + (far - near) * before / (before - after)
    return (near, zero) if before >= 0 else (zero, far)


@inlined
def _turn(turns: Floats, count: int, distance: float, shortest: float) -> int:
    turns[count] = distance
    return count - 1 if count and distance - turns[count - 1] < shortest else count + 1


@inlined
def _next_line(origin: float, pace: float, distance: float, lines: int) -> float:
    """Return the distance at which the ray next crosses one of the raster's lines, in one of its axes."""
    at = origin + pace * distance
    line = max(np.floor(at + 1e-6) + 1, 0.0) if pace > 0 else min(np.ceil(at - 1e-6) - 1, lines - 1.0)
    return float((line - origin) / pace if pace != 0 and 0 <= line < lines else np.inf)


@inlined
def _ground(heights: Singles, column: float, row: float) -> float:
    column, row = min(max(column, 0.0), heights.shape[1] - 1.0), min(max(row, 0.0), heights.shape[0] - 1.0)
    west, north = min(int(column), heights.shape[1] - 2), min(int(row), heights.shape[0] - 2)
    east = column - west
    upper = heights[north, west] * (1 - east) + heights[north, west + 1] * east
    lower = heights[north + 1, west] * (1 - east) + heights[north + 1, west + 1] * east
    return float(upper + (row - north) * (lower - upper))
