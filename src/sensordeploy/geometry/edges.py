"""Polygons as arrays of straight edges."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_AT_END = 1e-9
"""A crossing within this share of an edge's end is at the corner that is there already."""


class Edges(NamedTuple):
    """The edges of polygons, in order round each ring, with the inside on the left."""

    ends: Floats
    """Each edge's x and y at the start, and then at the end."""
    shape: Ints
    ring: Ints

    def take(self, chosen: Flags) -> "Edges":
        """Return the edges that are marked."""
        return Edges(self.ends[chosen], self.shape[chosen], self.ring[chosen])


def edges_of(shapes: Shapes) -> Edges:
    """Return the edges of polygons and multipolygons. An edge of no length is left out."""
    parts, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    starts = corners[:-1]
    ends = corners[1:]
    is_same_ring = ring[1:] == ring[:-1]
    is_edge = is_same_ring & (starts != ends).any(axis=1)
    edge_ring = ring[1:][is_edge]
    edge_shape = shape[part[edge_ring]]
    return Edges(np.hstack([starts, ends])[is_edge], edge_shape, edge_ring)


def cut_at_crossings(edges: Edges, among: Flags) -> Edges:
    """Cut the edges that are marked wherever two of them cross, so that each crossing is a corner."""
    marked = np.flatnonzero(among)
    lines = shapely.linestrings(edges.ends[marked].reshape(-1, 2, 2))
    edge, other = marked[shapely.STRtree(lines).query(lines, "intersects")]
    starts = edges.ends[:, :2]
    runs = edges.ends[:, 2:] - starts
    # The other's line meets each edge at a share of its length. Parallel edges give no finite share.
    to_other = starts[other] - starts[edge]
    other_run = runs[other]
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = _cross(to_other, other_run) / _cross(runs[edge], other_run)
    is_cut = (shares > _AT_END) & (shares < 1 - _AT_END)
    if not is_cut.any():
        return edges
    return _split(edges, edge[is_cut], shares[is_cut])


def _split(edges: Edges, cut_edge: Ints, cut_share: Floats) -> Edges:
    """Split each of these edges at a share of its length. An edge may be named several times."""
    count = len(edges.ends)
    # A piece starts at each edge's start, and at each cut.
    edge = np.append(np.arange(count), cut_edge)
    share = np.append(np.zeros(count), cut_share)
    order = np.lexsort((share, edge))
    edge = edge[order]
    share = share[order]
    edge_start = edges.ends[edge, :2]
    edge_end = edges.ends[edge, 2:]
    start = edge_start + share[:, None] * (edge_end - edge_start)

    # It ends where the next piece of its edge starts, or else with the edge.
    is_last = np.diff(edge, append=-1) != 0
    next_start = np.roll(start, -1, axis=0)
    end = np.where(is_last[:, None], edge_end, next_start)
    pieces = Edges(np.hstack([start, end]), edges.shape[edge], edges.ring[edge])
    return pieces.take((start != end).any(axis=1))


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
