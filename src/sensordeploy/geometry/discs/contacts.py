"""Which discs may touch which discs, regions and edges, for as long as none moves far."""

from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.neighbours import (
    has_many_pairs,
    is_crowd,
    overlapping_pairs,
    power_neighbours,
)
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.geometry.discs.touching import Touching, touching
from sensordeploy.numerics.arrays import Floats, Ints, spans


class Discs(NamedTuple):
    """Discs without their centres. Sensors of one radius at one place may share a disc."""

    radii: Floats
    enabled: Ints
    """The capabilities of each sensor, disc by disc."""
    sizes: Ints
    """How many sensors each disc stands for."""

    @classmethod
    def single(cls, radii: Floats, enabled: Ints) -> "Discs":
        """Make one disc for each sensor."""
        return cls(radii, enabled, np.ones(len(radii), dtype=np.int64))


class Pools(NamedTuple):
    """Rings that lie whole in regions."""

    first_region: Ints
    """The first region that holds each pool."""
    of_member: Ints
    """The pool of each entry of `Contacts.member_ring`."""
    pool: Ints
    """The pool in each pair of a pool and a region that holds it."""
    region: Ints
    """The region in each such pair."""


class Contacts:
    """The rings, crossings and pools of some discs, and which rings may overlap.

    A disc takes part once for each kind of region that it serves nearby, and each such part is a ring. A
    crossing is a ring with a region whose edges may cut it. A pool is one or more rings that lie whole in the
    same regions.
    """

    def __init__(self, regions: Regions, discs: Discs, centres: Floats, slack: float) -> None:
        """Find contacts that hold until a disc has moved `slack` of its radius."""
        self.slack = slack
        kind = regions.requirements.kind
        count = max(1, len(regions.shapes))
        enabled = np.bitwise_or.reduceat(discs.enabled, np.cumsum(discs.sizes) - discs.sizes)
        touches = touching(regions, centres, discs.radii * (1 + slack))
        near_disc, near_edge = touches.near
        suits = regions.requirements.suits(enabled[near_disc], regions.edge_region[near_edge])
        edge_disc, self.edge = touches.near[:, suits]
        # A pair is packed into one number, so that `unique` and `isin` can work on pairs.
        keys, self.edge_crossing = np.unique(
            edge_disc * count + regions.edge_region[self.edge], return_inverse=True
        )
        crossing_disc, self.crossing_region = np.divmod(keys, count)

        held_disc, holding_region = touches.holding
        is_crossing = np.isin(held_disc * count + holding_region, keys)
        holding = touches.holding[:, ~is_crossing]
        self.pools, member = _pooled(touches._replace(holding=holding), regions, enabled)
        disc = np.concatenate([crossing_disc, member])
        region = np.concatenate([self.crossing_region, self.pools.first_region[self.pools.of_member]])
        _, first, ring = np.unique(kind[region] * len(centres) + disc, return_index=True, return_inverse=True)
        self.crossing_ring = ring[: len(keys)]
        self.member_ring = ring[len(keys) :]
        self.edge_ring: Ints = self.crossing_ring[self.edge_crossing]
        self.disc: Ints = disc[first]
        self.radii: Floats = discs.radii[self.disc]
        self.wanted: Ints = regions.requirements.counts[region[first]].T
        """How many sensors must meet each requirement (row) on each ring's ground (column)."""
        self.supply = _supply(regions, discs, self.disc, region[first])
        """How many of the ring's own sensors meet each requirement, in the shape of `wanted`."""

        # Rings are in order of kind, and only rings of one kind bear on each other.
        kind_starts = np.flatnonzero(np.diff(kind[region[first]])) + 1
        groups = np.split(np.arange(len(first)), kind_starts)
        self.crowds: list[Ints] = []
        """Groups of rings that overlap in too many pairs to keep. `one` and `other` leave them out."""
        self.one, self.other = np.concatenate([self._pairs(group, centres) for group in groups], axis=1)
        """Rings that may overlap, both ways round. A ring paired with itself is hidden."""

    def _pairs(self, rings: Ints, centres: Floats) -> Ints:
        centres = centres[self.disc[rings]]
        radii = self.radii[rings]
        one_is_enough = (self.supply[:, rings] >= self.wanted[:, rings]).all()
        if one_is_enough and has_many_pairs(centres, radii):
            self.slack = 0
            return np.asarray(rings[power_neighbours(centres, radii)])
        if is_crowd(centres, radii):
            self.crowds.append(rings)
            return np.zeros((2, 0), dtype=np.int64)
        return np.asarray(rings[overlapping_pairs(centres, radii * (1 + self.slack))])


def _pooled(touches: Touching, regions: Regions, enabled: Ints) -> tuple[Pools, Ints]:
    """Make one pool for each kind of region and each disc or cell. Also return each member's disc."""
    count = len(enabled)
    requirements = regions.requirements
    owner = np.concatenate([touches.holding[0], count + touches.holding_cell[0]])
    region = np.concatenate([touches.holding[1], touches.holding_cell[1]])
    _, first, pool = np.unique(
        requirements.kind[region] * 2 * count + owner, return_index=True, return_inverse=True
    )
    # The discs of each owner in turn: first each disc alone, then those of each cell.
    owned = np.concatenate([np.arange(count), touches.cell.argsort(kind="stable")])
    sizes = np.concatenate([np.ones(count, np.int64), np.bincount(touches.cell)])
    starts = (sizes.cumsum() - sizes)[owner[first]]
    sizes = sizes[owner[first]]
    member = owned[spans(starts, sizes)]
    of_member = np.arange(len(first)).repeat(sizes)
    suits = requirements.suits(enabled[member], region[first][of_member])
    return Pools(region[first], of_member[suits], pool, region), member[suits]


def _supply(regions: Regions, discs: Discs, disc: Ints, region: Ints) -> Ints:
    sizes = discs.sizes[disc]
    sensor = spans((np.cumsum(discs.sizes) - discs.sizes)[disc], sizes)
    supplied = regions.requirements.supplied(discs.enabled[sensor], np.repeat(region, sizes))
    return np.asarray(np.add.reduceat(supplied.astype(np.int64), np.cumsum(sizes) - sizes).T)
