"""Which discs may touch which discs, regions and edges, for as long as none moves far."""

import numpy as np
import shapely
from scipy.spatial import ConvexHull, KDTree

from sensordeploy.deployment.cover.regions import Regions, boxes
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import includes

_CROWD = 300_000
"""With more overlapping pairs than this, the power diagram is the quicker way."""


class Contacts:
    """A disc takes part once for each kind of needs that it serves nearby. Each such part is a ring."""

    def __init__(self, regions: Regions, centres: Floats, radii: Floats, enabled: Ints, slack: float) -> None:
        """They hold until a disc has moved `slack` of its radius."""
        reach = radii * (1 + slack)
        squares = boxes(centres, reach)
        disc, region = regions.tree.query(squares)
        served = includes(enabled[disc], regions.needs[region])
        disc, region = disc[served], region[served]
        keys, ring = np.unique(regions.needs[region] * len(radii) + disc, return_inverse=True)
        needs, self.disc = np.divmod(keys, max(1, len(radii)))
        self.radii: Floats = radii[self.disc]

        self.regions: Ints = region[np.argsort(ring, kind="stable")]
        """Those of each ring in turn."""
        self.region_count: Ints = np.bincount(ring, minlength=len(keys))
        self.first_region: Ints = np.cumsum(self.region_count) - self.region_count

        ring, edge = regions.edges_near(squares[self.disc])
        alike = needs[ring] == regions.needs[regions.edge_region[edge]]
        ring, edge = ring[alike], edge[alike]
        close = (
            _distances(centres[self.disc[ring]], regions.starts[edge], regions.ends[edge])
            <= reach[self.disc[ring]]
        )
        self.edge_ring: Ints = ring[close]
        self.edge: Ints = edge[close]

        self.slack = slack
        groups = np.split(np.arange(len(keys)), np.flatnonzero(np.diff(needs)) + 1)
        pairs = [group[self._pairs(centres[self.disc[group]], self.radii[group], slack)] for group in groups]
        self.one, self.other = np.concatenate(pairs, axis=1)
        """Rings that may overlap, both ways round. A ring paired with itself is buried."""

    def _pairs(self, centres: Floats, radii: Floats, slack: float) -> Ints:
        if _is_crowd(centres, radii):
            self.slack = 0
            return _power_neighbours(centres, radii)
        reach = radii * (1 + slack)
        squares = boxes(centres, reach)
        one, other = pairs = shapely.STRtree(squares).query(squares)
        near = np.hypot(*(centres[one] - centres[other]).T) < reach[one] + reach[other]
        return np.asarray(pairs[:, near & (one != other)])


def _distances(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """From each point to its segment."""
    run, offset = ends - starts, points - starts
    along = np.clip((offset * run).sum(axis=1) / (run * run).sum(axis=1), 0, 1)
    distances: Floats = np.hypot(*(offset - along[:, None] * run).T)
    return distances


def _is_crowd(centres: Floats, radii: Floats) -> bool:
    if len(radii) ** 2 <= _CROWD:
        return False
    step = len(radii) // 100
    return bool(
        KDTree(centres).query_ball_point(centres[::step], 2 * radii[::step], return_length=True).sum() * step
        > _CROWD
    )


def _power_neighbours(centres: Floats, radii: Floats) -> Ints:
    """About six pairs a disc, however many overlap.

    A point of a rim has power 0 to its disc. Outside the neighbours' discs it has more to each of those, so
    it lies in its own cell, where no disc has less: it is outside all discs. A disc without a cell is buried.
    """
    middle = centres.mean(axis=0)
    size = np.abs(centres - middle).max() + radii.max()
    corners = 2.0 * np.array([(-1, -1), (1, -1.1), (1.2, 1), (-1, 1.3)])  # they keep the hull from being flat
    points = np.concatenate([(centres - middle) / size, corners])
    height = (points**2).sum(axis=1) - np.append(radii / size, [0] * 4) ** 2
    hull = ConvexHull(np.column_stack([points, height]), qhull_options="Qt Q12")
    triangles = hull.simplices[hull.equations[:, 2] < 0].astype(np.int64)
    sides = np.stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    sides = sides[:, (sides < len(radii)).all(axis=0)]
    buried = np.setdiff1d(np.arange(len(radii)), triangles)
    return np.unique(np.concatenate([sides, sides[::-1], [buried, buried]], axis=1), axis=1)
