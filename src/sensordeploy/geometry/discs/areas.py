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
from sensordeploy.geometry.discs.edges import Edges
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

    def __init__(self, regions: Regions, near: Contacts, edges: Edges, centres: Floats) -> None:
        self._near, self._disc_count = near, len(centres)
        self._x, self._y = centres[near.disc, 0], centres[near.disc, 1]
        chords = edges.chords(self._x, self._y)
        self._whole = boundary_arcs(near, self._x, self._y)
        cut = cut_arcs(self._whole, near, chords.crossing, chords.angle)
        shapes = regions.shapes[near.crossing_region[cut.owner]]
        inside = shapely.contains_xy(shapes, *self._points(near.crossing_ring[cut.owner], cut))
        self._cut = Arcs(cut.owner[inside], cut.start[inside], cut.end[inside])

        # One entry for each crossing, then one for each ring that is inner to a region.
        self._region = np.concatenate([near.crossing_region, near.inner_region])
        ring = np.concatenate([near.crossing_ring, near.inner_ring])
        sums = _integrals(self._cut, len(near.crossing_ring))
        if len(near.inner_ring):
            sums = np.concatenate([sums, _integrals(self._whole, len(near.disc))[:, near.inner_ring]], axis=1)
        radius, self._disc = near.radii[ring], near.disc[ring]
        length, self._normal_x, self._normal_y = sums * radius
        x, y = (
            self._x[ring] - regions.origins[self._region, 0],
            self._y[ring] - regions.origins[self._region, 1],
        )
        swept = radius * length + x * self._normal_x + y * self._normal_y
        self.areas = regions.rounded(chords.areas + np.bincount(self._region, swept / 2, len(chords.areas)))
        """Square metres of each region."""

    def gradient(self, weights: Floats) -> Floats:
        """Of Σ weight × area, by each disc's centre."""
        gradient, weight = np.empty((self._disc_count, 2)), weights[self._region]
        gradient[:, 0] = np.bincount(self._disc, weight * self._normal_x, self._disc_count)
        gradient[:, 1] = np.bincount(self._disc, weight * self._normal_y, self._disc_count)
        return gradient

    def boundary(self) -> Boundary:
        """An arc whose ring lies whole in several regions stands for only one of them."""
        near = self._near
        home = np.full(len(near.disc), -1)
        home[near.inner_ring] = near.inner_region
        whole = Arcs._make(column[home[self._whole.owner] >= 0] for column in self._whole)
        arcs = Arcs._make(map(np.concatenate, zip(self._cut, whole, strict=True)))
        ring = np.concatenate([near.crossing_ring[self._cut.owner], whole.owner])
        region = np.concatenate([near.crossing_region[self._cut.owner], home[whole.owner]])
        length = near.radii[ring] * (arcs.end - arcs.start)
        return Boundary(near.disc[ring], region, length, np.column_stack(self._points(ring, arcs)))

    def _points(self, ring: Ints, arcs: Arcs) -> tuple[Floats, Floats]:
        angle, radius = arcs.start + _OFF_CENTRE * (arcs.end - arcs.start), self._near.radii[ring]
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
        """With the discs at these centres."""
        if self._found_at is None or (np.hypot(*(centres - self._found_at).T) > self._leeway).any():
            self._found_at = centres.copy()
            self._near = Contacts(self._regions, self._discs, centres, self._slack)
            self._leeway: Floats = self._near.slack * self._discs.radii
            self._edges = Edges(self._regions, self._near)
        return Coverage(self._regions, self._near, self._edges, centres)


def _integrals(arcs: Arcs, owners: int) -> Floats:
    """For each owner, at a radius of 1: the length of its arcs, and the two parts of their outward normal."""
    owner, start, end = arcs
    terms = end - start, np.sin(end) - np.sin(start), np.cos(start) - np.cos(end)
    return np.array([np.bincount(owner, term, owners) for term in terms], dtype=float)
