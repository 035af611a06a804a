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
    squares: Shapes = shapely.box(*(centres - reach[:, None]).T, *(centres + reach[:, None]).T)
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

        self.parts, self.part_region = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
        rings, ring_part = shapely.get_rings(self.parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        is_edge = (ring[1:] == ring[:-1]) & (points[1:] != points[:-1]).any(axis=1)
        # Edges run with their region on the left.
        self.starts: Floats = points[:-1][is_edge]
        self.ends: Floats = points[1:][is_edge]
        self.edge_region: Ints = self.part_region[ring_part[ring[1:][is_edge]]]
        self._index_edges(ring[1:][is_edge])

    def edges_near(self, squares: Shapes) -> tuple[Ints, Ints]:
        """Return pairs of a square and an edge near it, which include all pairs that meet."""
        square, run = self._runs.query(squares)
        return np.repeat(square, self._edge_count[run]), spans(self._first_edge[run], self._edge_count[run])

    def rounded(self, covered: Floats) -> Floats:
        """Remove the rounding errors that would put a covered area just beside none or all."""
        return np.where(covered > self.areas * _FULL, self.areas, np.maximum(covered, 0))

    def _index_edges(self, ring: Ints) -> None:
        """Index a detailed outline in runs of edges, which is several times quicker and smaller."""
        index = np.arange(len(ring))
        run = np.minimum(1 + np.bincount(ring)[ring] // _RUNS_PER_RING, _LONGEST_RUN)
        self._first_edge = np.flatnonzero((index - np.searchsorted(ring, ring)) % run == 0)
        self._edge_count = np.diff(self._first_edge, append=len(index))
        low = np.minimum.reduceat(np.minimum(self.starts, self.ends), self._first_edge)
        high = np.maximum.reduceat(np.maximum(self.starts, self.ends), self._first_edge)
        self._runs = shapely.STRtree(shapely.linestrings(np.stack([low, high], axis=1)))
