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
        self._x, self._y = centres[near.disc, 0], centres[near.disc, 1]
        chords = edges.chords(self._x, self._y)
        self._whole = boundary_arcs(near, self._x, self._y)
        cut = cut_arcs(self._whole, near, chords.crossing, chords.angle)
        shapes = regions.shapes[near.crossing_region[cut.owner]]
        inside = shapely.contains_xy(shapes, *self._points(near.crossing_ring[cut.owner], cut))
        self._cut = Arcs(cut.owner[inside], cut.start[inside], cut.end[inside])

        swept, self._cut_normals = self._integrals(self._cut, near.crossing_ring, near.crossing_region)
        areas = chords.areas + np.bincount(near.crossing_region, swept, len(chords.areas))
        self.areas = regions.rounded(areas + self._pooled_areas() if len(near.member_ring) else areas)
        """The square metres covered in each region."""

    def gradient(self, weights: Floats) -> Floats:
        """Return the gradient of Σ weight × area by each disc's centre."""
        near = self._near
        pools = self._near.pools
        ring = near.crossing_ring
        forces = self._cut_normals * weights[near.crossing_region]
        if len(near.member_ring):
            weight = np.bincount(pools.pool, weights[pools.region])[pools.of_member]
            ring = np.append(ring, near.member_ring)
            forces = np.hstack([forces, self._whole_normals * weight])
        return np.array([np.bincount(near.disc[ring], force, self._disc_count) for force in forces], float).T

    def boundary(self) -> Boundary:
        """Return a point on each boundary arc. A ring that lies whole in several regions counts for one."""
        near = self._near
        region_of_ring = np.full(len(near.disc), -1)
        region_of_ring[near.member_ring] = near.pools.first_region[near.pools.of_member]
        whole = Arcs._make(column[region_of_ring[self._whole.owner] >= 0] for column in self._whole)
        arcs = Arcs._make(map(np.concatenate, zip(self._cut, whole, strict=True)))
        ring = np.concatenate([near.crossing_ring[self._cut.owner], whole.owner])
        region = np.concatenate([near.crossing_region[self._cut.owner], region_of_ring[whole.owner]])
        length = near.radii[ring] * (arcs.end - arcs.start)
        return Boundary(near.disc[ring], region, length, np.column_stack(self._points(ring, arcs)))

    def _pooled_areas(self) -> Floats:
        """Integrate each pool's arcs about its first region's origin, and shift that to the others'."""
        near = self._near
        pools = self._near.pools
        swept, self._whole_normals = self._integrals(
            self._whole, near.member_ring, pools.first_region[pools.of_member], by_ring=True
        )
        sums, east, north = (
            np.bincount(pools.of_member, term, len(pools.first_region))[pools.pool]
            for term in (swept, *self._whole_normals)
        )
        shift = self._origins[pools.first_region[pools.pool]] - self._origins[pools.region]
        shifted = sums + (shift[:, 0] * east + shift[:, 1] * north) / 2
        return np.bincount(pools.region, shifted, len(self._origins)).astype(float)

    def _integrals(
        self, arcs: Arcs, ring: Ints, region: Ints, *, by_ring: bool = False
    ) -> tuple[Floats, Floats]:
        """Return ½∫(x dy − y dx) about the region's origin, and the outward normal, for each ring and region.

        The integrals run over the arcs that this pair owns or, with `by_ring`, that its ring owns.
        """
        owner, start, end = arcs
        terms = end - start, np.sin(end) - np.sin(start), np.cos(start) - np.cos(end)
        count = len(self._x) if by_ring else len(ring)
        radius = self._near.radii[ring]
        sums = np.array([np.bincount(owner, term, count) for term in terms], dtype=float)
        sums = (sums[:, ring] if by_ring else sums) * radius
        x, y = self._x[ring] - self._origins[region, 0], self._y[ring] - self._origins[region, 1]
        return (radius * sums[0] + x * sums[1] + y * sums[2]) / 2, sums[1:]

    def _points(self, ring: Ints, arcs: Arcs) -> tuple[Floats, Floats]:
        angle = arcs.start + _OFF_CENTRE * (arcs.end - arcs.start)
        radius = self._near.radii[ring]
        return self._x[ring] + radius * np.cos(angle), self._y[ring] + radius * np.sin(angle)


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
        if self._found_at is None or (np.hypot(*(centres - self._found_at).T) > self._leeway).any():
            self._found_at = centres.copy()
            self._near = Contacts(self._regions, self._discs, centres, self._slack)
            self._leeway: Floats = self._near.slack * self._discs.radii
            self._edges = RingEdgePairs(self._regions, self._near)
        return Coverage(self._regions, self._near, self._edges, centres)
