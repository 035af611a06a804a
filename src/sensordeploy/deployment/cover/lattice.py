"""The points of a hexagonal lattice that lie in regions."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Floats, Ints, span_owners, spans

ROW_SPACING = math.sqrt(3) / 2
"""The distance between rows, and the area for each point, at a pitch of 1."""
CLOSED_PITCH = math.sqrt(3) * 0.999
"""The pitch, in radii, at which discs leave no gap."""
OPEN_PITCH = 2.0
"""The pitch, in radii, at which discs just do not overlap."""


class Pattern(NamedTuple):
    """A hexagonal lattice, which is how alike discs best cover open ground."""

    pitch: float
    """The distance between neighbouring points, in radii."""
    angle: float
    shift: Floats


def pitch_covering(share: float) -> float:
    """Return the widest pitch, in radii, at which discs cover this share of open ground."""
    pitch = np.linspace(OPEN_PITCH, math.sqrt(3))
    lens = 2 * np.arccos(pitch / 2) - pitch / 2 * np.sqrt(4 - pitch**2)
    # Each disc shares a lens with six neighbours, and so loses three.
    covered_share = (math.pi - 3 * lens) / (ROW_SPACING * pitch**2)
    return float(np.interp(share, covered_share, pitch)) if share < 1 else CLOSED_PITCH


def lattice(regions: Regions, pitch: Floats, angle: float, shift: Floats) -> tuple[Floats, Ints]:
    """Return the lattice points inside the regions, and the region of each.

    They are found row by row, so thin or scattered regions cost no more. Each region has its own `pitch`.
    `shift` is in pitches: one for all regions, or one for each.
    """
    shift = np.broadcast_to(shift, (len(pitch), 2))
    cosine = math.cos(angle)
    sine = math.sin(angle)
    turn = np.array([[cosine, -sine], [sine, cosine]])
    cell = pitch[:, None] * (1, ROW_SPACING)

    # Edges are turned and scaled, so that rows lie at whole y and their points are 1 apart.
    edge_cell = cell[regions.edge_region]
    edge_shift = shift[regions.edge_region]
    start = regions.starts @ turn / edge_cell + edge_shift
    end = regions.ends @ turn / edge_cell + edge_shift
    points, region = _points_inside(start, end, regions.edge_region)
    in_metres = (points - shift[region]) * cell[region]
    return in_metres @ turn.T, region


def _points_inside(start: Floats, end: Floats, edge_region: Ints) -> tuple[Floats, Ints]:
    """Find the points of the unit lattice within these edges, and the region of each."""
    edge, row, x = _row_crossings(start, end)
    column = x - _indent(row)
    region = edge_region[edge]
    # A row enters and leaves a region by turns, and has a point at each whole column in between.
    order = np.lexsort((column, row, region))
    enters = order[::2]
    leaves = order[1::2]
    first = np.ceil(column[enters]).astype(np.int64)
    last = np.ceil(column[leaves]).astype(np.int64)
    counts = last - first
    point_row = np.repeat(row[enters], counts)
    point_x = spans(first, counts) + _indent(point_row)
    return np.column_stack([point_x, point_row]), np.repeat(region[enters], counts)


def _row_crossings(start: Floats, end: Floats) -> tuple[Ints, Ints, Floats]:
    """Return the edge, the row and the x, wherever an edge crosses a whole y."""
    heights = np.sort([start[:, 1], end[:, 1]], axis=0)
    low, high = np.ceil(heights).astype(np.int64)
    edge = span_owners(high - low)
    row = spans(low, high - low)
    start_x, start_y = start[edge].T
    run_x, run_y = (end[edge] - start[edge]).T
    x = start_x + (row - start_y) * run_x / run_y
    return edge, row, x


def _indent(row: Ints) -> Floats:
    """Return how far each row is moved along. Every other one is moved half a pitch, to make hexagons."""
    return row % 2 / 2


def widened(regions: Regions, pitch: float, most_each: float, most_in_all: float) -> Floats:
    """Return a pitch for each region that gives it at most about `most_each` points, and all `most_in_all`.

    A strip narrower than the pitch gets a finer one, so that it still has points all along.
    """
    by_area = regions.areas / (ROW_SPACING * pitch**2)
    by_length = regions.perimeters / (8 * pitch)
    wanted = np.minimum(np.maximum(by_area, by_length), most_each)
    wanted *= min(1, most_in_all / wanted.sum())
    few_rows = regions.perimeters.sum() / (4 * most_in_all)  # or a hair-thin region would cross millions
    least_pitch = np.minimum(few_rows, regions.perimeters)
    wanted_pitch = np.sqrt(regions.areas / (ROW_SPACING * wanted))
    pitches: Floats = np.maximum(wanted_pitch, least_pitch)
    return pitches
