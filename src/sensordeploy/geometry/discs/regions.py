"""Polygons laid out as arrays, for measuring discs against them."""

import numpy as np
import shapely

from sensordeploy.geometry.discs.requirements import Requirements
from sensordeploy.numerics.arrays import Floats, Ints, Shapes, spans

_RUNS_PER_RING = 100
_LONGEST_RUN = 16
_FULL = 1 - 1e-11
"""A share of a region above this is all of it, but for rounding."""


def boxes(centres: Floats, reach: Floats) -> Shapes:
    """Return the bounding square of each disc."""
    south_west = centres - reach[:, None]
    north_east = centres + reach[:, None]
    squares: Shapes = shapely.box(*south_west.T, *north_east.T)
    return squares


class Regions:
    """Polygons, and what must be sensed in each. They may overlap."""

    def __init__(self, shapes: Shapes, requirements: Requirements) -> None:
        self.shapes = shapes
        self.requirements = requirements
        self.areas: Floats = shapely.area(shapes)
        self.perimeters: Floats = shapely.length(shapes)
        self.tree = shapely.STRtree(shapes)
        shapely.prepare(shapes)
        bounds = shapely.bounds(shapes)
        self.origins: Floats = (bounds[:, :2] + bounds[:, 2:]) / 2

        oriented = shapely.orient_polygons(shapes)
        self.parts, self.part_region = shapely.get_parts(oriented, return_index=True)
        rings, ring_part = shapely.get_rings(self.parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        is_same_ring = ring[1:] == ring[:-1]
        has_length = (points[1:] != points[:-1]).any(axis=1)
        is_edge = is_same_ring & has_length
        edge_ring = ring[1:][is_edge]
        # Edges run with their region on the left.
        self.starts: Floats = points[:-1][is_edge]
        self.ends: Floats = points[1:][is_edge]
        self.edge_region: Ints = self.part_region[ring_part[edge_ring]]
        self._index_edges(edge_ring)

    @property
    def wanted_area(self) -> float:
        """The square metres of all the regions, each counted as often as it must be covered."""
        redundancy = self.requirements.counts[:, 0]
        return float((self.areas * redundancy).sum())

    def pair_keys(self, item: Ints, region: Ints) -> Ints:
        """Pack each pair of something and a region into one number, for `unique` and `isin` to work on."""
        return item * len(self.shapes) + region

    def pairs_of(self, keys: Ints) -> tuple[Ints, Ints]:
        """Unpack the numbers that `pair_keys` made."""
        return np.divmod(keys, max(1, len(self.shapes)))

    def edges_near(self, squares: Shapes) -> tuple[Ints, Ints]:
        """Return pairs of a square and an edge near it, which include all pairs that meet."""
        square, run = self._runs.query(squares)
        edge_counts = self._edge_count[run]
        edges = spans(self._first_edge[run], edge_counts)
        return np.repeat(square, edge_counts), edges

    def rounded(self, covered: Floats) -> Floats:
        """Remove the rounding errors that would put a covered area just beside none or all."""
        return np.where(covered > self.areas * _FULL, self.areas, np.maximum(covered, 0))

    def _index_edges(self, ring: Ints) -> None:
        """Index a detailed outline in runs of edges, which is several times quicker and smaller."""
        edge_count = len(ring)
        ring_size = np.bincount(ring)[ring]
        run_length = np.minimum(1 + ring_size // _RUNS_PER_RING, _LONGEST_RUN)
        index_in_ring = np.arange(edge_count) - np.searchsorted(ring, ring)
        self._first_edge = np.flatnonzero(index_in_ring % run_length == 0)
        self._edge_count = np.diff(self._first_edge, append=edge_count)

        # The tree looks only at bounding boxes, so the diagonal of a run's box can stand for the run.
        edge_low = np.minimum(self.starts, self.ends)
        edge_high = np.maximum(self.starts, self.ends)
        low = np.minimum.reduceat(edge_low, self._first_edge)
        high = np.maximum.reduceat(edge_high, self._first_edge)
        diagonals = shapely.linestrings(np.stack([low, high], axis=1))
        self._runs = shapely.STRtree(diagonals)
