"""The exact area that discs cover in each region, and how it changes as they move.

By Green's theorem an area is ½∮(x dy − y dx) round its boundary. The covered part of a region is bounded by
arcs, and by the stretches of the region's edges that lie in enough discs. Moving a disc changes the area only
along its boundary arcs, so its gradient is the sum of their outward normals.
"""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.discs.arcs import Arcs, boundary_arcs, cut_arcs
from sensordeploy.geometry.discs.contacts import Contacts, Discs
from sensordeploy.geometry.discs.edges import RingEdgePairs
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Floats, Ints

# An arc is judged by one point. Its very middle is too often where it touches an edge.
_OFF_CENTRE = 0.4371


class Boundary(NamedTuple):
    """A point on each arc that parts covered ground from blind."""

    disc: Ints
    region: Ints
    length: Floats
    points: Floats


class Coverage:
    """What discs cover from one set of centres."""

    def __init__(self, regions: Regions, near: Contacts, edges: RingEdgePairs, centres: Floats) -> None:
        self._near = near
        self._origins = regions.origins
        self._disc_count = len(centres)
        self._x = centres[near.disc, 0]
        self._y = centres[near.disc, 1]
        chords = edges.chords(self._x, self._y)
        self._whole = boundary_arcs(near, self._x, self._y)
        """The boundary arcs of each ring, as if no region had edges."""

        # Once cut at the edges, each piece lies all inside its region or all outside.
        pieces = cut_arcs(self._whole, near, chords.crossing, chords.angle)
        piece_ring = near.crossing_ring[pieces.owner]
        piece_region = near.crossing_region[pieces.owner]
        x, y = self._points(piece_ring, pieces)
        is_inside = shapely.contains_xy(regions.shapes[piece_region], x, y)
        self._cut = pieces.take(is_inside)
        """The boundary arcs of each crossing."""

        swept, self._cut_normals = self._integrals(self._cut, near.crossing_ring, near.crossing_region)
        arc_areas = np.bincount(near.crossing_region, swept, len(chords.areas))
        areas = chords.areas + arc_areas
        if len(near.member_ring):
            areas = areas + self._pooled_areas()
        self.areas = regions.rounded(areas)
        """The square metres covered in each region."""

    def gradient(self, weights: Floats) -> Floats:
        """Return the gradient of Σ weight × area by each disc's centre."""
        near = self._near
        pools = near.pools
        ring = near.crossing_ring
        forces = self._cut_normals * weights[near.crossing_region]
        if len(near.member_ring):
            pool_weights = np.bincount(pools.pool, weights[pools.region])
            member_forces = self._whole_normals * pool_weights[pools.of_member]
            ring = np.append(ring, near.member_ring)
            forces = np.hstack([forces, member_forces])
        disc = near.disc[ring]
        by_axis = [np.bincount(disc, force, self._disc_count) for force in forces]
        return np.array(by_axis, float).T

    def boundary(self) -> Boundary:
        """Return a point on each boundary arc. A ring that lies whole in several regions counts for one."""
        near = self._near
        region_of_ring = np.full(len(near.disc), -1)
        region_of_ring[near.member_ring] = near.pools.member_region
        is_pooled = region_of_ring[self._whole.owner] >= 0
        pooled = self._whole.take(is_pooled)

        arcs = Arcs.joined([self._cut, pooled])
        crossing = self._cut.owner
        ring = np.concatenate([near.crossing_ring[crossing], pooled.owner])
        region = np.concatenate([near.crossing_region[crossing], region_of_ring[pooled.owner]])
        length = near.radii[ring] * (arcs.end - arcs.start)
        points = np.column_stack(self._points(ring, arcs))
        return Boundary(near.disc[ring], region, length, points)

    def _pooled_areas(self) -> Floats:
        """Integrate each pool's arcs about its first region's origin, and shift that to the others'."""
        near = self._near
        pools = near.pools
        member_swept, self._whole_normals = self._integrals(
            self._whole, near.member_ring, pools.member_region, by_ring=True
        )
        pool_count = len(pools.first_region)
        swept, east, north = (
            np.bincount(pools.of_member, term, pool_count)[pools.pool]
            for term in (member_swept, *self._whole_normals)
        )
        # Another origin changes the integral by half the dot product of the shift and the normal.
        first_region = pools.first_region[pools.pool]
        shift_x, shift_y = (self._origins[first_region] - self._origins[pools.region]).T
        shifted = swept + (shift_x * east + shift_y * north) / 2
        return np.bincount(pools.region, shifted, len(self._origins)).astype(float)

    def _integrals(
        self, arcs: Arcs, ring: Ints, region: Ints, *, by_ring: bool = False
    ) -> tuple[Floats, Floats]:
        """Return ½∫(x dy − y dx) about the region's origin, and the outward normal, for each ring and region.

        The integrals run over the arcs that this pair owns or, with `by_ring`, that its ring owns.
        """
        owner, start, end = arcs
        # On a circle of radius 1, these are each arc's length and the integral of its outward normal.
        angle = end - start
        east = np.sin(end) - np.sin(start)
        north = np.cos(start) - np.cos(end)
        owner_count = len(self._x) if by_ring else len(ring)
        by_owner = [np.bincount(owner, term, owner_count) for term in (angle, east, north)]
        sums = np.array(by_owner, dtype=float)
        if by_ring:
            sums = sums[:, ring]

        radius = self._near.radii[ring]
        length = sums[0] * radius
        normals = sums[1:] * radius
        x = self._x[ring] - self._origins[region, 0]
        y = self._y[ring] - self._origins[region, 1]
        swept = (radius * length + x * normals[0] + y * normals[1]) / 2
        return swept, normals

    def _points(self, ring: Ints, arcs: Arcs) -> tuple[Floats, Floats]:
        angle = arcs.start + _OFF_CENTRE * (arcs.end - arcs.start)
        radius = self._near.radii[ring]
        x = self._x[ring] + radius * np.cos(angle)
        y = self._y[ring] + radius * np.sin(angle)
        return x, y


class AreaEvaluator:
    """Measures the same discs again and again as they move."""

    def __init__(self, regions: Regions, discs: Discs, slack: float = 0) -> None:
        """Neighbours are looked for again only when a disc has moved `slack` of its radius."""
        self._regions = regions
        self._discs = discs
        self._slack = slack
        self._found_at: Floats | None = None

    def coverage(self, centres: Floats) -> Coverage:
        """Measure what the discs cover from these centres."""
        if self._needs_contacts(centres):
            self._found_at = centres.copy()
            self._near = Contacts(self._regions, self._discs, centres, self._slack)
            self._leeway: Floats = self._near.slack * self._discs.radii
            self._edges = RingEdgePairs(self._regions, self._near)
        return Coverage(self._regions, self._near, self._edges, centres)

    def _needs_contacts(self, centres: Floats) -> bool:
        """Tell whether no contacts have been found yet, or a disc has moved too far for them to hold."""
        if self._found_at is None:
            return True
        moved = np.hypot(*(centres - self._found_at).T)
        return bool((moved > self._leeway).any())
