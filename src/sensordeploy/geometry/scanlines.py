"""Shapes cut along parallel lines. Along a line all is exact, so areas err only between lines."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from sensordeploy.geometry.edges import edges_of
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.numerics.arrays import Floats, Ints, Shapes, spans

_SLANT = 0.3137
"""The radians by which the lines run askew, since edges, roads and rasters so often follow the axes."""
_TURN = np.array([[math.cos(_SLANT), -math.sin(_SLANT)], [math.sin(_SLANT), math.cos(_SLANT)]])
_LINES_PER_ZONE = 64
_MOST_LINES = 50_000
_GOLDEN = (math.sqrt(5) - 1) / 2
_BAND = 8
"""Spread points are ordered along bands of so many lines, which makes each 64 of them about square."""
_MOST_CUTS_PER_POINT = 8


@dataclass(frozen=True, eq=False)
class Overlay:
    """Zones and footprints, cut along the same lines. The cuts come in order, and a *piece* follows each."""

    zones: int
    shape: Ints
    """The shape that each cut enters or leaves: a zone, or a footprint counted on from the zones."""
    sign: Ints
    """The sign of each cut: 1 where it enters its shape, and -1 where it leaves."""
    areas: Floats
    """The square metres for which each piece stands."""
    x: Floats
    y: Floats

    def points(self, pieces: Ints, shares: Floats) -> Floats:
        """Return the points of the map that lie at those shares of the pieces' lengths."""
        x = self.x[pieces] + shares.clip(0, 1) * (self.x[pieces + 1] - self.x[pieces])
        return np.asarray(np.column_stack([x, self.y[pieces]]) @ _TURN.T)

    def depths(self, counts: Ints) -> Ints:
        """Sum `counts`, for each piece, over the shapes that hold it."""
        return np.cumsum(self.sign * counts[self.shape])

    def zone_totals(self, areas: Floats) -> Floats:
        """Sum `areas`, for each zone, over its pieces."""
        cuts, owners = self._zone_cuts
        before = np.append(0, np.cumsum(areas))
        return np.bincount(owners[::2], before[cuts[1::2]] - before[cuts[::2]], self.zones).astype(float)

    def cuts_of(self, zone: int) -> Ints:
        """Return the cuts that enter and leave a zone, by turns."""
        cuts, owners = self._zone_cuts
        return cuts[slice(*np.searchsorted(owners, [zone, zone + 1]))]

    @cached_property
    def _zone_cuts(self) -> tuple[Ints, Ints]:
        cuts = np.flatnonzero(self.shape < self.zones)
        cuts = cuts[np.argsort(self.shape[cuts], kind="stable")]
        return cuts, self.shape[cuts]


def overlay(zones: Shapes, footprints: Footprints, cuts: int) -> Overlay:
    """Cut zones and footprints along enough lines to make about `cuts` cuts.

    A small zone gets lines of its own.
    """
    discs = np.flatnonzero(footprints.is_disc)
    ends, shape = _turned_edges(np.concatenate([zones, footprints.outlines]))
    centres, radii = footprints.centres[discs] @ _TURN, footprints.radii[discs]
    lows = np.concatenate([ends[:, 1::2].min(axis=1), centres[:, 1] - radii])
    highs = np.concatenate([ends[:, 1::2].max(axis=1), centres[:, 1] + radii])
    is_of_zone = shape < len(zones)
    lines, widths = _lines(_ranges(ends[is_of_zone], shape[is_of_zone]), lows, highs, cuts)
    firsts = np.searchsorted(lines, lows)
    counts = np.searchsorted(lines, highs) - firsts
    line = spans(firsts, counts)
    edge = np.repeat(np.arange(len(lows)), counts)

    # The cuts of straight edges come first, and then those of discs, two to a chord.
    straight = int(counts[: len(ends)].sum())
    x, sign = _meeting(ends, edge[:straight], lines[line[:straight]])
    disc, chord = edge[straight:] - len(ends), line[straight:]
    half = np.sqrt(np.maximum(radii[disc] ** 2 - (lines[chord] - centres[disc, 1]) ** 2, 0))
    left, right = ends[is_of_zone, 0].min(), ends[is_of_zone, 0].max()
    x = np.concatenate([x, centres[disc, 0] - half, centres[disc, 0] + half]).clip(left, right)
    line = np.append(line, chord)
    order = np.argsort(line + (x - left) / (2 * (right - left)))  # by line, and then by x
    x, line = x[order], line[order]
    areas = np.append(np.diff(x).clip(0) * (line[1:] == line[:-1]), 0) * widths[line]
    shape = np.concatenate([shape[edge[:straight]], np.tile(len(zones) + discs[disc], 2)])
    return Overlay(
        len(zones), shape[order], np.append(sign, np.repeat([1, -1], len(disc)))[order], areas, x, lines[line]
    )


def spread(shapes: Shapes, counts: Ints, phase: float = 0.5) -> tuple[Floats, Ints]:
    """Spread `counts` points evenly in each polygon, however thin. Return them, and the polygon of each.

    The points lie at equal steps along the pieces of lines that cross the polygon, laid end to end. Points
    that follow each other lie close together. Another `phase` gives other points.
    """
    ends, shape = _turned_edges(shapes)
    low, high = _ranges(ends, shape)
    rise = np.bincount(shape, np.abs(ends[:, 3] - ends[:, 1]))
    pitch = np.maximum(np.sqrt(shapely.area(shapes) / counts), rise / (_MOST_CUTS_PER_POINT * counts))
    pitch = (high - low) / np.ceil((high - low) / pitch)
    phases = 0.01 + 0.98 * ((phase + _GOLDEN * np.arange(len(shapes))) % 1)
    base = low + phases * pitch
    first, last = (
        np.ceil((np.sort(ends[:, 1::2]) - base[shape, None]) / pitch[shape, None]).astype(np.int64).T
    )
    line, edge = spans(first, last - first), np.repeat(np.arange(len(ends)), last - first)
    x, _ = _meeting(ends, edge, base[shape[edge]] + line * pitch[shape[edge]])
    order = np.lexsort((x, line, shape[edge]))
    x, line, shape = x[order], line[order[::2]], shape[edge[order[::2]]]

    owner = np.repeat(np.arange(len(shapes)), counts)
    points = shapely.get_coordinates(shapely.point_on_surface(shapes))[owner] @ _TURN
    crossed = np.flatnonzero(np.bincount(shape, x[1::2] - x[::2], len(shapes))[owner] > 0)
    rank = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner] + phases[owner]) / counts[owner]
    piece, points[crossed, 0] = _along(x[::2], x[1::2], shape, owner[crossed], rank[crossed])
    points[crossed, 1] = base[shape[piece]] + line[piece] * pitch[shape[piece]]
    band = ((points[:, 1] - low[owner]) / (_BAND * pitch[owner])).astype(np.int64)
    return points[_snaking(owner, band, points[:, 0])] @ _TURN.T, owner


def _along(lefts: Floats, rights: Floats, shape: Ints, owner: Ints, share: Floats) -> tuple[Ints, Floats]:
    """Find the piece and the x at a share of the whole length of each owner's pieces."""
    lengths = rights - lefts
    totals = np.maximum(np.bincount(shape, lengths), 1e-300)
    reached = np.cumsum(lengths / totals[shape])
    wanted = np.append(0, reached)[np.searchsorted(shape, owner)] + share
    piece = np.searchsorted(reached, wanted)
    return piece, rights[piece] - (reached[piece] - wanted) * totals[owner]


def _snaking(owner: Ints, band: Ints, x: Floats) -> Ints:
    """Return an order that runs along each owner's bands, to and fro."""
    run = np.cumsum((np.diff(owner, prepend=0) != 0) | (np.diff(band, prepend=0) != 0))
    return np.argsort(run + (x - x.mean()) / (4 * np.ptp(x) + 1e-300) * (1 - 2 * (band % 2)), kind="stable")


def _turned_edges(shapes: Shapes) -> tuple[Floats, Ints]:
    ends, shape, _ = edges_of(shapes)
    # Written out, since a matrix product may round a corner differently in the two edges that share it.
    x, y = ends[:, ::2], ends[:, 1::2]
    turned = np.stack([x * _TURN[0, 0] + y * _TURN[1, 0], x * _TURN[0, 1] + y * _TURN[1, 1]], axis=2)
    return turned.reshape(-1, 4), shape


def _ranges(ends: Floats, shape: Ints) -> tuple[Floats, Floats]:
    """Return the lowest and the highest y of each shape."""
    starts = np.flatnonzero(np.diff(shape, prepend=-1))
    return np.minimum.reduceat(ends[:, 1], starts), np.maximum.reduceat(ends[:, 1], starts)


def _meeting(ends: Floats, edge: Ints, y: Floats) -> tuple[Floats, Ints]:
    """Return the x at which each edge meets its line, and 1 if the line enters there or else -1."""
    x0, y0, x1, y1 = ends.T
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = (x1 - x0) / (y1 - y0)
    return x0[edge] + (y - y0[edge]) * slopes[edge], np.where(y1 < y0, 1, -1)[edge]


def _lines(zones: tuple[Floats, Floats], lows: Floats, highs: Floats, cuts: int) -> tuple[Floats, Floats]:
    """Return the y of each line, and the width of the band that it stands for.

    Bands are the common pitch, halved as often as a zone needs, so that zones side by side share lines.
    """
    low, high = zones
    bottom, top = low.min(), high.max()
    rise = float((highs.clip(bottom, top) - lows.clip(bottom, top)).sum())
    finest = min((high - low).sum(), top - bottom) / _MOST_LINES
    common = max(rise / cuts, finest)
    least = _LINES_PER_ZONE
    while True:
        pitch = common / 2 ** np.ceil(np.log2(np.maximum(common * least / (high - low), 1)))
        first, last = np.floor((low - bottom) / pitch), np.ceil((high - bottom) / pitch)
        counts = (last - first).astype(np.int64) + 1
        borders = bottom + np.unique(spans(first.astype(np.int64), counts) * np.repeat(pitch, counts))
        lines = (borders[1:] + borders[:-1]) / 2
        if least <= 2 or (np.searchsorted(lines, highs) - np.searchsorted(lines, lows)).sum() <= 3 * cuts:
            return lines, np.diff(borders)
        least //= 2
