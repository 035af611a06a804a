"""Shapes cut along parallel lines. Along a line all is exact, so areas err only between lines."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.edges import edges_of
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.numerics.arrays import Floats, Ints, Shapes, span_owners, span_starts, spans

_SLANT = 0.3137
"""The radians by which the lines run askew, since edges, roads and rasters so often follow the axes."""
_TURN = np.array([[math.cos(_SLANT), -math.sin(_SLANT)], [math.sin(_SLANT), math.cos(_SLANT)]])
_LINES_PER_ZONE = 64
_MOST_LINES = 50_000
_GOLDEN = (math.sqrt(5) - 1) / 2
_BAND = 8
"""Spread points are ordered along bands of so many lines, which makes each 64 of them about square."""
_MOST_CUTS_PER_POINT = 8
_MOST_EXCESS = 3
"""The lines of small zones may make this many times the cuts that were asked for."""
_TINY = 1e-300
"""A length that keeps a divisor from being 0."""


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
        left = self.x[pieces]
        right = self.x[pieces + 1]
        x = left + shares.clip(0, 1) * (right - left)
        turned = np.column_stack([x, self.y[pieces]])
        return np.asarray(turned @ _TURN.T)

    def depths(self, counts: Ints) -> Ints:
        """Sum `counts`, for each piece, over the shapes that hold it."""
        return np.cumsum(self.sign * counts[self.shape])

    def zone_totals(self, areas: Floats) -> Floats:
        """Sum `areas`, for each zone, over its pieces."""
        cuts, owners = self._zone_cuts
        enters = cuts[::2]
        leaves = cuts[1::2]
        area_before = np.append(0, np.cumsum(areas))
        area_between = area_before[leaves] - area_before[enters]
        return np.bincount(owners[::2], area_between, self.zones).astype(float)

    def cuts_of(self, zone: int) -> Ints:
        """Return the cuts that enter and leave a zone, by turns."""
        cuts, owners = self._zone_cuts
        first, last = np.searchsorted(owners, [zone, zone + 1])
        return cuts[first:last]

    @cached_property
    def _zone_cuts(self) -> tuple[Ints, Ints]:
        """The cuts of zones, sorted by zone, and the zone of each."""
        cuts = np.flatnonzero(self.shape < self.zones)
        cuts = cuts[np.argsort(self.shape[cuts], kind="stable")]
        return cuts, self.shape[cuts]


def overlay(zones: Shapes, footprints: Footprints, cuts: int) -> Overlay:
    """Cut zones and footprints along enough lines to make about `cuts` cuts.

    A small zone gets lines of its own.
    """
    ends, shape = _turned_edges(np.concatenate([zones, footprints.outlines]))
    is_of_zone = shape < len(zones)
    discs = np.flatnonzero(footprints.is_disc)
    centres = footprints.centres[discs] @ _TURN
    radii = footprints.radii[discs]

    edge_low, edge_high = _edge_ranges(ends)
    lows = np.concatenate([edge_low, centres[:, 1] - radii])
    highs = np.concatenate([edge_high, centres[:, 1] + radii])
    zone_ranges = _ranges(ends[is_of_zone], shape[is_of_zone])
    lines, widths = _lines(zone_ranges, lows, highs, cuts)

    of_edges = _edge_cuts(ends, shape, lines)
    of_discs = _disc_cuts(centres, radii, len(zones) + discs, lines)
    line, x, sign, cut_shape = _Cuts._make(map(np.concatenate, zip(of_edges, of_discs, strict=True)))

    # One key sorts by line and then by x, since x is scaled to lie between 0 and ½.
    zone_x = ends[is_of_zone, 0]
    left = zone_x.min()
    right = zone_x.max()
    x = x.clip(left, right)
    order = np.argsort(line + (x - left) / (2 * (right - left)))
    x = x[order]
    line = line[order]

    is_same_line = line[1:] == line[:-1]
    lengths = np.diff(x).clip(0) * is_same_line
    areas = np.append(lengths, 0) * widths[line]
    return Overlay(len(zones), cut_shape[order], sign[order], areas, x, lines[line])


class _Cuts(NamedTuple):
    """Points at which lines enter or leave shapes, in no order. `Overlay` says what the fields mean."""

    line: Ints
    x: Floats
    sign: Ints
    shape: Ints


def _edge_cuts(ends: Floats, shape: Ints, lines: Floats) -> _Cuts:
    """Find where the lines cut straight edges."""
    edge, line = _lines_between(lines, *_edge_ranges(ends))
    x, sign = _meeting(ends, edge, lines[line])
    return _Cuts(line, x, sign, shape[edge])


def _disc_cuts(centres: Floats, radii: Floats, shape: Ints, lines: Floats) -> _Cuts:
    """Find where the lines enter discs, and then where they leave."""
    centre_x, centre_y = centres.T
    disc, line = _lines_between(lines, centre_y - radii, centre_y + radii)
    off_centre = lines[line] - centre_y[disc]
    half_chord = np.sqrt(np.maximum(radii[disc] ** 2 - off_centre**2, 0))
    middle = centre_x[disc]
    return _Cuts(
        line=np.tile(line, 2),
        x=np.concatenate([middle - half_chord, middle + half_chord]),
        sign=np.repeat([1, -1], len(disc)),
        shape=np.tile(shape[disc], 2),
    )


def _lines_between(lines: Floats, lows: Floats, highs: Floats) -> tuple[Ints, Ints]:
    """Return pairs of a range of y and a line that runs from its low up to, but not at, its high."""
    firsts = np.searchsorted(lines, lows)
    counts = np.searchsorted(lines, highs) - firsts
    return span_owners(counts), spans(firsts, counts)


def spread(shapes: Shapes, counts: Ints, phase: float = 0.5) -> tuple[Floats, Ints]:
    """Spread `counts` points evenly in each polygon, however thin. Return them, and the polygon of each.

    The points lie at equal steps along the pieces of lines that cross the polygon, laid end to end. Points
    that follow each other lie close together. Another `phase` gives other points.
    """
    ends, edge_shape = _turned_edges(shapes)
    low, high = _ranges(ends, edge_shape)
    _, start_y, _, end_y = ends.T
    rise = np.bincount(edge_shape, np.abs(end_y - start_y)).astype(float)
    pitch = _pitches(shapely.area(shapes), rise, high - low, counts)
    # Steps of the golden ratio give each polygon another phase, and none puts a line on its lowest corner.
    golden_phases = (phase + _GOLDEN * np.arange(len(shapes))) % 1
    phases = 0.01 + 0.98 * golden_phases
    pieces = _pieces(ends, edge_shape, low + phases * pitch, pitch)

    # A polygon that no line crosses has all its points at one place inside it.
    owner = span_owners(counts)
    inner_points = shapely.get_coordinates(shapely.point_on_surface(shapes))
    points = inner_points[owner] @ _TURN
    total_length = np.bincount(pieces.shape, pieces.right - pieces.left, len(shapes))
    crossed = np.flatnonzero(total_length[owner] > 0)

    rank = np.arange(len(owner)) - span_starts(counts)[owner]
    share = (rank + phases[owner]) / counts[owner]
    points[crossed] = _along(pieces, owner[crossed], share[crossed])

    x, y = points.T
    band_width = _BAND * pitch[owner]
    band = ((y - low[owner]) / band_width).astype(np.int64)
    order = _snaking(owner, band, x)
    return points[order] @ _TURN.T, owner


def _pitches(areas: Floats, rise: Floats, heights: Floats, counts: Ints) -> Floats:
    """Space each polygon's lines as its points will be spaced, and so that they divide its height evenly.

    `rise` is how far a polygon's edges run up and down. Where that is far, wider spacing saves cuts.
    """
    square_pitch = np.sqrt(areas / counts)
    least_pitch = rise / (_MOST_CUTS_PER_POINT * counts)
    pitch = np.maximum(square_pitch, least_pitch)
    line_counts = np.ceil(heights / pitch)
    return np.asarray(heights / line_counts)


class _LinePieces(NamedTuple):
    """The pieces of lines that lie in polygons, in order of polygon, line and x."""

    left: Floats
    right: Floats
    y: Floats
    shape: Ints


def _pieces(ends: Floats, edge_shape: Ints, base: Floats, pitch: Floats) -> _LinePieces:
    """Cut each polygon along lines of its own, of which line n runs at y = base + n × pitch."""
    edge_base = base[edge_shape]
    edge_pitch = pitch[edge_shape]
    edge_low, edge_high = _edge_ranges(ends)
    first = np.ceil((edge_low - edge_base) / edge_pitch).astype(np.int64)
    last = np.ceil((edge_high - edge_base) / edge_pitch).astype(np.int64)
    line = spans(first, last - first)
    edge = span_owners(last - first)

    y = edge_base[edge] + line * edge_pitch[edge]
    x, _ = _meeting(ends, edge, y)
    shape = edge_shape[edge]
    # A line enters and leaves its polygon by turns.
    order = np.lexsort((x, line, shape))
    enters = order[::2]
    leaves = order[1::2]
    return _LinePieces(x[enters], x[leaves], y[enters], shape[enters])


def _along(pieces: _LinePieces, owner: Ints, share: Floats) -> Floats:
    """Find the point at a share of the whole length of each owner's pieces."""
    lengths = pieces.right - pieces.left
    totals = np.maximum(np.bincount(pieces.shape, lengths), _TINY)
    # All pieces are laid end to end, and scaled so that those of each polygon are 1 long together.
    reached = np.cumsum(lengths / totals[pieces.shape])
    first_piece = np.searchsorted(pieces.shape, owner)
    wanted = np.append(0, reached)[first_piece] + share
    piece = np.searchsorted(reached, wanted)
    short_of_end = (reached[piece] - wanted) * totals[owner]
    x = pieces.right[piece] - short_of_end
    return np.column_stack([x, pieces.y[piece]])


def _snaking(owner: Ints, band: Ints, x: Floats) -> Ints:
    """Return an order that runs along each owner's bands, to and fro."""
    starts_owner = np.diff(owner, prepend=0) != 0
    starts_band = np.diff(band, prepend=0) != 0
    run = np.cumsum(starts_owner | starts_band)
    # This lies within ±¼, so it orders the points of a run and never mixes two runs.
    within_run = (x - x.mean()) / (4 * np.ptp(x) + _TINY)
    direction = np.where(band % 2, -1, 1)
    return np.argsort(run + within_run * direction, kind="stable")


def _turned_edges(shapes: Shapes) -> tuple[Floats, Ints]:
    """Return the ends of the polygons' edges, turned so that lines run along x, and the shape of each."""
    ends, shape, _ = edges_of(shapes)
    x = ends[:, ::2]
    y = ends[:, 1::2]
    # Written out, since a matrix product may round a corner differently in the two edges that share it.
    cosine, sine = _TURN[:, 0]
    turned_x = x * cosine + y * sine
    turned_y = y * cosine - x * sine
    turned = np.stack([turned_x, turned_y], axis=2)
    return turned.reshape(-1, 4), shape


def _edge_ranges(ends: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and the highest y of each edge."""
    _, start_y, _, end_y = ends.T
    return np.minimum(start_y, end_y), np.maximum(start_y, end_y)


def _ranges(ends: Floats, shape: Ints) -> tuple[Floats, Floats]:
    """Return the lowest and the highest y of each shape."""
    starts = np.flatnonzero(np.diff(shape, prepend=-1))
    y = ends[:, 1]
    return np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)


def _meeting(ends: Floats, edge: Ints, y: Floats) -> tuple[Floats, Ints]:
    """Return the x at which each edge meets its line, and 1 if the line enters there or else -1."""
    x0, y0, x1, y1 = ends.T
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = (x1 - x0) / (y1 - y0)
    x = x0[edge] + (y - y0[edge]) * slopes[edge]
    signs = np.where(y1 < y0, 1, -1)  # the inside is on the left, so it follows an edge that runs down
    return x, signs[edge]


def _lines(zones: tuple[Floats, Floats], lows: Floats, highs: Floats, cuts: int) -> tuple[Floats, Floats]:
    """Return the y of each line, and the width of the band that it stands for.

    `zones` holds the zones' ranges of y, and `lows` and `highs` those of all the edges and discs.
    """
    low, high = zones
    bottom = low.min()
    top = high.max()
    rises = highs.clip(bottom, top) - lows.clip(bottom, top)
    height = min((high - low).sum(), top - bottom)
    common_pitch = max(float(rises.sum()) / cuts, height / _MOST_LINES)
    lines_per_zone = _LINES_PER_ZONE
    while True:
        borders = _band_borders(low, high, common_pitch, lines_per_zone)
        lines = (borders[1:] + borders[:-1]) / 2
        cuts_made = np.searchsorted(lines, highs) - np.searchsorted(lines, lows)
        if lines_per_zone <= 2 or cuts_made.sum() <= _MOST_EXCESS * cuts:
            return lines, np.diff(borders)
        lines_per_zone //= 2


def _band_borders(low: Floats, high: Floats, common_pitch: float, lines_per_zone: int) -> Floats:
    """Return the y of the borders between bands, for zones with these ranges of y.

    Bands are the common pitch, halved as often as a zone needs, so that zones side by side share lines.
    """
    bottom = low.min()
    times_too_wide = common_pitch * lines_per_zone / (high - low)
    halvings = np.ceil(np.log2(np.maximum(times_too_wide, 1)))
    pitch = common_pitch / 2**halvings
    first = np.floor((low - bottom) / pitch)
    last = np.ceil((high - bottom) / pitch)
    counts = (last - first).astype(np.int64) + 1
    steps = spans(first.astype(np.int64), counts)
    return np.asarray(bottom + np.unique(steps * np.repeat(pitch, counts)))
