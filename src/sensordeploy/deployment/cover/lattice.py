"""The points of a hexagonal lattice that lie in regions."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Floats, Ints, spans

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
    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    cell = pitch[:, None] * (1, ROW_SPACING)
    start, end = (
        points @ turn / cell[regions.edge_region] + shift[regions.edge_region]
        for points in (regions.starts, regions.ends)
    )

    low, high = np.ceil(np.sort([start[:, 1], end[:, 1]], axis=0)).astype(np.int64)
    edge = np.repeat(np.arange(len(low)), high - low)
    row = spans(low, high - low)
    run = end[edge] - start[edge]
    crossing = start[edge, 0] + (row - start[edge, 1]) * run[:, 0] / run[:, 1] - row % 2 / 2
    region = regions.edge_region[edge]
    order = np.lexsort((crossing, row, region))

    enters, leaves = order[::2], order[1::2]
    first, last = np.ceil([crossing[enters], crossing[leaves]]).astype(np.int64)
    row = np.repeat(row[enters], last - first)
    region = np.repeat(region[enters], last - first)
    points = np.column_stack([spans(first, last - first) + row % 2 / 2, row])
    return ((points - shift[region]) * cell[region]) @ turn.T, region


def widened(regions: Regions, pitch: float, most_each: float, most_in_all: float) -> Floats:
    """Return a pitch for each region that gives it at most about `most_each` points, and all `most_in_all`.

    A strip narrower than the pitch gets a finer one, so that it still has points all along.
    """
    wanted = np.minimum(
        np.maximum(regions.areas / (ROW_SPACING * pitch**2), regions.perimeters / (8 * pitch)), most_each
    )
    wanted *= min(1, most_in_all / wanted.sum())
    few_rows = regions.perimeters.sum() / (4 * most_in_all)  # or a hair-thin region would cross millions
    pitches: Floats = np.maximum(
        np.sqrt(regions.areas / (ROW_SPACING * wanted)), np.minimum(few_rows, regions.perimeters)
    )
    return pitches
