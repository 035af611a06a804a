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


def edges_of(shapes: Shapes) -> Edges:
    """Return the edges of polygons and multipolygons. An edge of no length is left out."""
    parts, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    has_length = (ring[1:] == ring[:-1]) & (corners[1:] != corners[:-1]).any(axis=1)
    ring = ring[1:][has_length]
    return Edges(np.hstack([corners[:-1], corners[1:]])[has_length], shape[part[ring]], ring)


def cut_at_crossings(edges: Edges, among: Flags) -> Edges:
    """Cut the edges that are marked wherever two of them cross, so that each crossing is a corner."""
    marked = np.flatnonzero(among)
    lines = shapely.linestrings(edges.ends[marked].reshape(-1, 2, 2))
    edge, other = marked[shapely.STRtree(lines).query(lines, "intersects")]
    starts = edges.ends[:, :2]
    along = edges.ends[:, 2:] - starts
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = _cross(starts[other] - starts[edge], along[other]) / _cross(along[edge], along[other])
    is_cut = (shares > _AT_END) & (shares < 1 - _AT_END)
    if not is_cut.any():
        return edges
    edge = np.append(np.arange(len(starts)), edge[is_cut])
    shares = np.append(np.zeros(len(starts)), shares[is_cut])
    order = np.lexsort((shares, edge))
    edge, shares = edge[order], shares[order]
    firsts = starts[edge] + shares[:, None] * along[edge]
    is_last = np.diff(edge, append=-1) != 0
    lasts = np.where(is_last[:, None], edges.ends[edge, 2:], np.roll(firsts, -1, axis=0))
    has_length = (firsts != lasts).any(axis=1)
    return Edges(
        np.hstack([firsts, lasts])[has_length], edges.shape[edge[has_length]], edges.ring[edge[has_length]]
    )


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
