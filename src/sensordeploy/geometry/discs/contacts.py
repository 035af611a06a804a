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
from sensordeploy.numerics.arrays import Floats, Ints, span_owners, span_starts, spans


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

    @property
    def member_region(self) -> Ints:
        """The first region that holds each member."""
        return self.first_region[self.of_member]


class Contacts:
    """The rings, crossings and pools of some discs, and which rings may overlap.

    A disc takes part once for each kind of region that it serves nearby, and each such part is a ring. A
    crossing is a ring with a region whose edges may cut it. A pool is one or more rings that lie whole in the
    same regions.
    """

    def __init__(self, regions: Regions, discs: Discs, centres: Floats, slack: float) -> None:
        """Find contacts that hold until a disc has moved `slack` of its radius."""
        self.slack = slack
        enabled = np.bitwise_or.reduceat(discs.enabled, span_starts(discs.sizes))
        touches = touching(regions, centres, discs.radii * (1 + slack))

        crossings = _crossings(touches, regions, enabled)
        self.edge = crossings.edge
        """The edge in each pair of a ring and an edge near it."""
        self.edge_crossing = crossings.of_edge
        """The crossing to which each such pair belongs."""
        self.crossing_region = crossings.region

        holding = _clear_of_edges(touches.holding, crossings, regions)
        self.pools, member_disc = _pooled(touches._replace(holding=holding), regions, enabled)

        # Each crossing and each member of a pool is a use of a disc in a region.
        used_disc = np.concatenate([crossings.disc, member_disc])
        used_region = np.concatenate([crossings.region, self.pools.member_region])
        used_kind = regions.requirements.kind[used_region]
        # The uses of one disc in regions of one kind share a ring.
        ring_keys = used_kind * len(centres) + used_disc
        _, first_use, ring_of_use = np.unique(ring_keys, return_index=True, return_inverse=True)
        crossing_count = len(crossings.disc)
        self.crossing_ring = ring_of_use[:crossing_count]
        self.member_ring = ring_of_use[crossing_count:]
        self.edge_ring: Ints = self.crossing_ring[self.edge_crossing]

        ring_region = used_region[first_use]
        self.disc: Ints = used_disc[first_use]
        """The disc of each ring."""
        self.radii: Floats = discs.radii[self.disc]
        self.wanted: Ints = regions.requirements.counts[ring_region].T
        """How many sensors must meet each requirement (row) on each ring's ground (column)."""
        self.supply = _supply(regions, discs, self.disc, ring_region)
        """How many of the ring's own sensors meet each requirement, in the shape of `wanted`."""

        self.crowds: list[Ints] = []
        """Groups of rings that overlap in too many pairs to keep. `one` and `other` leave them out."""
        pairs = [self._pairs(rings, centres) for rings in _rings_by_kind(used_kind[first_use])]
        self.one, self.other = np.concatenate(pairs, axis=1)
        """Rings that may overlap, both ways round. A ring paired with itself is hidden."""

    def _pairs(self, rings: Ints, centres: Floats) -> Ints:
        """Pair the rings of one kind that may overlap, or set them aside as a crowd."""
        centres = centres[self.disc[rings]]
        radii = self.radii[rings]
        supply = self.supply[:, rings]
        wanted = self.wanted[:, rings]
        one_is_enough = (supply >= wanted).all()
        if one_is_enough and has_many_pairs(centres, radii):
            self.slack = 0  # the least move can change the power diagram
            pairs = power_neighbours(centres, radii)
        elif is_crowd(centres, radii):
            self.crowds.append(rings)
            pairs = np.zeros((2, 0), dtype=np.int64)
        else:
            pairs = overlapping_pairs(centres, radii * (1 + self.slack))
        return np.asarray(rings[pairs])


class _DiscCrossings(NamedTuple):
    """Each pair of a disc and a region whose edges may cut it, and those edges."""

    disc: Ints
    region: Ints
    edge: Ints
    """The edge in each pair of a disc and an edge near it."""
    of_edge: Ints
    """The crossing to which each entry of `edge` belongs."""


def _crossings(touches: Touching, regions: Regions, enabled: Ints) -> _DiscCrossings:
    """Group the edges near each disc by their region, leaving out regions to which the disc is of no use."""
    near_disc, near_edge = touches.near
    near_region = regions.edge_region[near_edge]
    suits = regions.requirements.suits(enabled[near_disc], near_region)
    keys = regions.pair_keys(near_disc[suits], near_region[suits])
    distinct_keys, of_edge = np.unique(keys, return_inverse=True)
    disc, region = regions.pairs_of(distinct_keys)
    return _DiscCrossings(disc, region, near_edge[suits], of_edge)


def _clear_of_edges(holding: Ints, crossings: _DiscCrossings, regions: Regions) -> Ints:
    """Keep the pairs of a disc and a region that holds not only its centre, but all of it."""
    crossing_keys = regions.pair_keys(crossings.disc, crossings.region)
    is_crossing = np.isin(regions.pair_keys(*holding), crossing_keys)
    return np.asarray(holding[:, ~is_crossing])


def _rings_by_kind(kind: Ints) -> list[Ints]:
    """Split the rings, which are in order of kind. Only rings of one kind bear on each other."""
    kind_starts = np.flatnonzero(np.diff(kind)) + 1
    return np.split(np.arange(len(kind)), kind_starts)


def _pooled(touches: Touching, regions: Regions, enabled: Ints) -> tuple[Pools, Ints]:
    """Make one pool for each kind of region and each disc or cell. Also return each member's disc."""
    disc_count = len(enabled)
    requirements = regions.requirements
    # A pool's owner is a disc, or a cell numbered on from the discs. There are no more cells than discs.
    held_disc, disc_region = touches.holding
    held_cell, cell_region = touches.holding_cell
    owner = np.concatenate([held_disc, disc_count + held_cell])
    region = np.concatenate([disc_region, cell_region])
    pool_keys = requirements.kind[region] * 2 * disc_count + owner
    _, first, pool = np.unique(pool_keys, return_index=True, return_inverse=True)
    pool_owner = owner[first]
    first_region = region[first]

    # The discs of each owner in turn: first each disc alone, then those of each cell.
    discs_by_cell = touches.cell.argsort(kind="stable")
    owned = np.concatenate([np.arange(disc_count), discs_by_cell])
    cell_sizes = np.bincount(touches.cell)
    owner_sizes = np.concatenate([np.ones(disc_count, np.int64), cell_sizes])

    pool_starts = span_starts(owner_sizes)[pool_owner]
    pool_sizes = owner_sizes[pool_owner]
    member = owned[spans(pool_starts, pool_sizes)]
    of_member = span_owners(pool_sizes)
    suits = requirements.suits(enabled[member], first_region[of_member])
    return Pools(first_region, of_member[suits], pool, region), member[suits]


def _supply(regions: Regions, discs: Discs, disc: Ints, region: Ints) -> Ints:
    """Count the sensors of each ring (column) that meet each requirement (row) of its region."""
    sizes = discs.sizes[disc]
    first_sensor = span_starts(discs.sizes)[disc]
    sensor = spans(first_sensor, sizes)
    sensor_region = np.repeat(region, sizes)
    supplied = regions.requirements.supplied(discs.enabled[sensor], sensor_region)
    counts = np.add.reduceat(supplied.astype(np.int64), span_starts(sizes))
    return np.asarray(counts.T)
