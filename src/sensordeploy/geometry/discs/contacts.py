"""Which discs may touch which discs, regions and edges, for as long as none moves far."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.discs.neighbours import has_many_pairs, overlapping_pairs, power_neighbours
from sensordeploy.geometry.discs.regions import Regions, boxes
from sensordeploy.numerics.arrays import Floats, Ints, spans

_PAIRS_AT_ONCE = 500_000
"""Of a disc and a region. Where all regions lie on the same ground, this bounds the memory of a query."""


class Discs(NamedTuple):
    """Discs but for their centres. One disc may stand for a stack: sensors of one radius in one place."""

    radii: Floats
    enabled: Ints
    """The capabilities of each sensor, disc by disc."""
    sizes: Ints
    """How many sensors each disc stands for."""

    @classmethod
    def single(cls, radii: Floats, enabled: Ints) -> "Discs":
        """One for each sensor."""
        return cls(radii, enabled, np.ones(len(radii), dtype=np.int64))


class Contacts:
    """A disc takes part once for each kind of region that it serves nearby. Each such part is a ring.

    A ring is `inner` to a region that holds it whole, and `crossing` to one whose edges may cut it.
    """

    def __init__(self, regions: Regions, discs: Discs, centres: Floats, slack: float) -> None:
        """They hold until a disc has moved `slack` of its radius."""
        self.slack = slack
        kind, count = regions.requirements.kind, max(1, len(regions.shapes))
        (disc, region), (edge_disc, self.edge) = _touched(regions, discs, centres, discs.radii * (1 + slack))
        keys, self.edge_crossing = np.unique(
            edge_disc * count + regions.edge_region[self.edge], return_inverse=True
        )
        is_inner = ~np.isin(disc * count + region, keys, assume_unique=True)
        crossing_disc, self.crossing_region = np.divmod(keys, count)
        self.inner_region: Ints = region[is_inner]

        disc = np.concatenate([crossing_disc, disc[is_inner]])
        region = np.concatenate([self.crossing_region, self.inner_region])
        _, first, ring = np.unique(kind[region] * len(centres) + disc, return_index=True, return_inverse=True)
        self.crossing_ring, self.inner_ring = ring[: len(keys)], ring[len(keys) :]
        self.edge_ring: Ints = self.crossing_ring[self.edge_crossing]
        self.disc: Ints = disc[first]
        self.radii: Floats = discs.radii[self.disc]
        self.wanted: Ints = regions.requirements.counts[region[first]].T
        """For each set of capabilities and each ring, how many sensors must have it."""
        self.supply = _supply(regions, discs, self.disc, region[first])
        """And how many of the ring's own do."""

        groups = np.split(np.arange(len(first)), np.flatnonzero(np.diff(kind[region[first]])) + 1)
        self.one, self.other = np.concatenate([self._pairs(group, centres) for group in groups], axis=1)
        """Rings that may overlap, both ways round. A ring paired with itself is hidden."""

    def _pairs(self, rings: Ints, centres: Floats) -> Ints:
        centres, radii = centres[self.disc[rings]], self.radii[rings]
        one_is_enough = (self.supply[:, rings] >= self.wanted[:, rings]).all()
        if one_is_enough and has_many_pairs(centres, radii):
            self.slack = 0
            return np.asarray(rings[power_neighbours(centres, radii)])
        return np.asarray(rings[overlapping_pairs(centres, radii * (1 + self.slack))])


def _touched(regions: Regions, discs: Discs, centres: Floats, reach: Floats) -> tuple[Ints, Ints]:
    """Pairs of a disc and a region that holds its centre, and of a disc and an edge within its reach."""
    enabled = np.bitwise_or.reduceat(discs.enabled, np.cumsum(discs.sizes) - discs.sizes)
    squares, suits = boxes(centres, reach), regions.requirements.suits
    holding, near = [], []
    for some in np.array_split(np.arange(len(reach)), 1 + len(reach) * len(regions.shapes) // _PAIRS_AT_ONCE):
        place, region = regions.tree.query(shapely.points(centres[some]))
        pairs = np.stack([some[place], region])[:, suits(enabled[some[place]], region)]
        holding.append(pairs[:, shapely.intersects_xy(regions.shapes[pairs[1]], *centres[pairs[0]].T)])

        place, edge = regions.edges_near(squares[some])
        disc, edge = pairs = np.stack([some[place], edge])[
            :, suits(enabled[some[place]], regions.edge_region[edge])
        ]
        near.append(pairs[:, _distances(centres, regions, disc, edge) <= reach[disc]])
    return np.concatenate(holding, axis=1), np.concatenate(near, axis=1)


def _distances(centres: Floats, regions: Regions, disc: Ints, edge: Ints) -> Floats:
    """From each disc's centre to its edge."""
    start_x, start_y = regions.starts[edge, 0], regions.starts[edge, 1]
    east, north = regions.ends[edge, 0] - start_x, regions.ends[edge, 1] - start_y
    x, y = centres[disc, 0] - start_x, centres[disc, 1] - start_y
    along = np.clip((x * east + y * north) / (east * east + north * north), 0, 1)
    return np.asarray(np.sqrt((x - along * east) ** 2 + (y - along * north) ** 2))


def _supply(regions: Regions, discs: Discs, disc: Ints, region: Ints) -> Ints:
    sizes = discs.sizes[disc]
    sensor = spans((np.cumsum(discs.sizes) - discs.sizes)[disc], sizes)
    supplied = regions.requirements.supplied(discs.enabled[sensor], np.repeat(region, sizes))
    return np.asarray(np.add.reduceat(supplied.astype(np.int64), np.cumsum(sizes) - sizes).T)
