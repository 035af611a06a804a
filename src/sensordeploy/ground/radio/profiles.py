"""Kernels: the loss between antennas, over the ground, the surface and the walls that lie between them.

The ground and the surface are read at even steps. Walls are crossed exactly, so none is too thin.

Most questions are only whether a link holds. A few of a profile's points give a loss that the path has at
least, so most paths that fail are known to after a glance. A link that is said to hold has had every step.
"""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.geometry.visibility.obstacles import OPAQUE
from sensordeploy.ground.radio.path_loss import (
    CLEAR,
    SHORTEST_PATH,
    Horizons,
    Span,
    Wave,
    least_loss,
    profile_loss,
    with_point,
)
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

FEWEST_STEPS = 64
MOST_STEPS = 50_000
_GLANCES = (12, 96)
"""The number of points in each glance at a profile."""
_AT_ANTENNA = 1e-6
"""A wall within this many metres of an antenna is not in its way."""

Course = tuple[float, float, float, float, float, float]
"""A path across a raster: its column, and then its row, as a + b·s + c·s² at the share s of its length."""


class TiedRaster(NamedTuple):
    """A raster of heights, tied to the map at a square lattice of knots."""

    heights: Singles
    columns: Floats
    rows: Floats
    """The raster's fractional row at each knot."""
    left: float
    bottom: float
    pitch: float
    """The metres between knots."""


class WallGrid(NamedTuple):
    """The obstacles' walls, listed by the squares of a grid that their bounds touch."""

    ends: Floats
    heights: Floats
    starts: Ints
    """The square in column c and row r has `listed` from `starts[c * side + r]` up to the next start."""
    listed: Ints
    side: int
    left: float
    bottom: float
    pitch: float


class Scenery(NamedTuple):
    """All that a path may cross."""

    ground: TiedRaster
    surface: TiedRaster
    has_surface: bool
    walls: WallGrid
    step: float
    """The most metres between two points of a profile."""


@kernel
def fill_losses(
    wave: Wave, scenery: Scenery, ones: Floats, others: Floats, most_loss: float, losses: Floats
) -> None:
    """Work out the loss between each pair of antennas, which are given as x, y and height above sea.

    A loss above `most_loss` may be understated, but stays above it.
    """
    room = np.empty((3, MOST_STEPS + 1))
    for pair in range(len(losses)):
        one = ones[pair, 0], ones[pair, 1], ones[pair, 2]
        other = others[pair, 0], others[pair, 1], others[pair, 2]
        if other < one:  # so that not even rounding tells the two ways apart
            one, other = other, one
        east = other[0] - one[0]
        north = other[1] - one[1]
        span = Span(max(math.hypot(east, north), SHORTEST_PATH), one[2], other[2])
        losses[pair] = math.inf if max(one[2], other[2]) >= OPAQUE else least_loss(wave, span, CLEAR)
        if losses[pair] <= most_loss and losses[pair] < math.inf:
            losses[pair] = _loss(wave, scenery, span, (one[0], one[1], east, north), most_loss, room)


@inlined
def _loss(
    wave: Wave, scenery: Scenery, span: Span, line: tuple[float, ...], most_loss: float, room: Floats
) -> float:
    """Return the loss along a line, which is given as its start's x and y, and the way east and north."""
    over_ground = _course(scenery.ground, line)
    horizons = _over_walls(wave, scenery, span, line, over_ground)
    if horizons[2] >= OPAQUE:
        return math.inf
    steps = min(max(math.ceil(span.length / scenery.step), FEWEST_STEPS), MOST_STEPS)
    for points in _GLANCES:
        stride = max(steps // points, 1)
        for step in range(stride, steps, stride):
            height = _height(scenery.ground.heights, over_ground, step / steps)
            horizons = with_point(horizons, wave, span, span.length * step / steps, height)
        loss = least_loss(wave, span, horizons)
        if loss > most_loss:
            return loss

    distances = room[0, : steps + 1]
    ground = room[1, : steps + 1]
    tops = ground
    for step in range(steps + 1):
        distances[step] = span.length * step / steps
    _read(scenery.ground.heights, over_ground, ground)
    if scenery.has_surface:
        tops = room[2, : steps + 1]
        _read(scenery.surface.heights, _course(scenery.surface, line), tops)
        for step in range(steps + 1):
            tops[step] = max(tops[step], ground[step])
    return profile_loss(wave, span, distances, ground, tops, horizons)


@inlined
def _over_walls(
    wave: Wave, scenery: Scenery, span: Span, line: tuple[float, ...], over_ground: Course
) -> Horizons:
    """Return the horizons of the tops of the walls that the line crosses."""
    walls = scenery.walls
    horizons = CLEAR
    x, y, east, north = line
    last = walls.side - 1
    # The line runs eastwards, so it passes the grid's columns in their order.
    for column in range(_square(x - walls.left, walls), _square(x + east - walls.left, walls) + 1):
        enters = 0.0
        leaves = 1.0
        if east > 0 and column > 0:
            enters = max((walls.left + column * walls.pitch - x) / east, 0.0)
        if east > 0 and column < last:
            leaves = min((walls.left + (column + 1) * walls.pitch - x) / east, 1.0)
        first_row = _square(y + min(enters * north, leaves * north) - walls.bottom, walls)
        last_row = _square(y + max(enters * north, leaves * north) - walls.bottom, walls)
        first_square = column * walls.side
        for entry in range(walls.starts[first_square + first_row], walls.starts[first_square + last_row + 1]):
            wall = walls.listed[entry]
            share = _crossing(walls.ends, wall, line)
            before = share * span.length
            if _AT_ANTENNA < before < span.length - _AT_ANTENNA:
                top = _height(scenery.ground.heights, over_ground, share) + walls.heights[wall]
                horizons = with_point(horizons, wave, span, before, top)
    return horizons


@inlined
def _square(metres: float, walls: WallGrid) -> int:
    """Return the grid's column or row that lies so many metres from its edge, or else the nearest."""
    return int(min(max(metres / walls.pitch, 0), walls.side - 1))


@inlined
def _crossing(ends: Floats, wall: int, line: tuple[float, ...]) -> float:
    """Return the share of the line's length at which it meets the wall, or -1 if it passes by."""
    x, y, east, north = line
    start_x = ends[wall, 0] - x
    start_y = ends[wall, 1] - y
    end_x = ends[wall, 2] - x
    end_y = ends[wall, 3] - y
    start_side = east * start_y - north * start_x
    end_side = east * end_y - north * end_x
    if (start_side > 0) == (end_side > 0):
        return -1.0
    return float((start_x * end_y - start_y * end_x) / (end_side - start_side))


@kernel
def _course(raster: TiedRaster, line: tuple[float, ...]) -> Course:
    """Follow a line onto the raster, where it bends a little if that is in another system."""
    column, across, bend_across = _parabola(raster.columns, raster, line)
    row, down, bend_down = _parabola(raster.rows, raster, line)
    return column, across, bend_across, row, down, bend_down


@kernel
def _parabola(knots: Floats, raster: TiedRaster, line: tuple[float, ...]) -> tuple[float, float, float]:
    """Fit a parabola to the knots' values at the line's start, middle and end."""
    x = (line[0] - raster.left) / raster.pitch
    y = (line[1] - raster.bottom) / raster.pitch
    east = line[2] / raster.pitch
    north = line[3] / raster.pitch
    start = _between(knots, x, y)
    middle = _between(knots, x + east / 2, y + north / 2)
    end = _between(knots, x + east, y + north)
    return start, 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle


@kernel
def _read(heights: Singles, course: Course, profile: Floats) -> None:
    """Fill the profile with the heights at even steps along the course."""
    share_per_step = 1 / (len(profile) - 1)
    for step in range(len(profile)):
        profile[step] = _height(heights, course, step * share_per_step)


@inlined
def _height(heights: Singles, course: Course, share: float) -> float:
    column = course[0] + share * (course[1] + share * course[2])
    row = course[3] + share * (course[4] + share * course[5])
    return _between(heights, column, row)


@inlined
def _between(grid: Floats | Singles, column: float, row: float) -> float:
    """Interpolate in a grid. Beyond it, its edge goes on."""
    column = min(max(column, 0.0), grid.shape[1] - 1.000001)
    row = min(max(row, 0.0), grid.shape[0] - 1.000001)
    west, north = np.uint32(column), np.uint32(row)
    east, south = np.uint32(west + 1), np.uint32(north + 1)
    upper = grid[north, west] + (column - west) * (grid[north, east] - grid[north, west])
    lower = grid[south, west] + (column - west) * (grid[south, east] - grid[south, west])
    return float(upper + (row - north) * (lower - upper))
