"""The exact area that discs cover in each region, and how it changes as they move.

By Green's theorem an area is ½∮(x dy − y dx) round its boundary. The covered part of a region is bounded by
the bare arcs, which lie in the region and in no other disc, and by the stretches of the region's edges that
lie in some disc. Moving a disc changes the area only along its bare arcs, so its gradient is the sum of
their outward normals.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.cover.contacts import Contacts
from sensordeploy.deployment.cover.regions import Regions
from sensordeploy.numerics.arrays import Floats, Ints, spans

_TURN = 2 * math.pi
# An arc is judged by one point. Its very middle is too often where it touches an edge.
_OFF_CENTRE = 0.4371


class Arcs(NamedTuple):
    """Bare arcs. One that lies in two regions stands twice."""

    disc: Ints
    region: Ints
    length: Floats
    x: Floats
    """Of a point on it."""
    y: Floats


class Reading(NamedTuple):
    areas: Floats
    value: float
    """Σ priority × area."""
    gradient: Floats
    arcs: Arcs


class Gauge:
    def __init__(self, regions: Regions, radii: Floats, enabled: Ints, slack: float = 0) -> None:
        """Neighbours are looked for again only when a disc has moved `slack` of its radius."""
        self._regions = regions
        self._radii = radii
        self._enabled = enabled
        self._slack = slack
        self._found_at: Floats | None = None

    def read(self, centres: Floats) -> Reading:
        regions, near = self._regions, self._contacts(centres)
        x, y = centres[near.disc, 0], centres[near.disc, 1]
        areas, cuts = self._along_edges(near, x, y)
        ring, start, end = _bare_arcs(near, x, y, cuts)

        angle, radius = start + _OFF_CENTRE * (end - start), near.radii[ring]
        spot_x, spot_y = x[ring] + radius * np.cos(angle), y[ring] + radius * np.sin(angle)
        arc = np.repeat(np.arange(len(ring)), near.region_count[ring])
        region = near.regions[spans(near.first_region[ring], near.region_count[ring])]
        inside = shapely.contains_xy(regions.shapes[region], spot_x[arc], spot_y[arc])
        arc, region = arc[inside], region[inside]
        ring, start, end, radius = ring[arc], start[arc], end[arc], radius[arc]

        normal_x, normal_y = radius * (np.sin(end) - np.sin(start)), radius * (np.cos(start) - np.cos(end))
        length, origin = radius * (end - start), regions.origins[region]
        swept = radius * length + (x[ring] - origin[:, 0]) * normal_x + (y[ring] - origin[:, 1]) * normal_y
        areas = areas + np.bincount(region, swept / 2, len(areas))
        disc, priority = near.disc[ring], regions.priority[region]
        gradient = np.empty_like(centres)
        gradient[:, 0] = np.bincount(disc, priority * normal_x, len(centres))
        gradient[:, 1] = np.bincount(disc, priority * normal_y, len(centres))
        value = float((areas * regions.priority).sum())
        return Reading(areas, value, gradient, Arcs(disc, region, length, spot_x[arc], spot_y[arc]))

    def _contacts(self, centres: Floats) -> Contacts:
        if self._found_at is None or (np.hypot(*(centres - self._found_at).T) > self._leeway).any():
            self._found_at = centres.copy()
            self._near = Contacts(self._regions, centres, self._radii, self._enabled, self._slack)
            self._leeway: Floats = self._near.slack * self._radii
            self._edges = _Edges(self._regions, self._near.edge)
        return self._near

    def _along_edges(self, near: Contacts, x: Floats, y: Floats) -> tuple[Floats, tuple[Ints, Floats]]:
        """What the covered stretches of edges add to each area, and the angles at which edges cut rings."""
        edges, ring = self._edges, near.edge_ring
        dx, dy = x[ring] - edges.x, y[ring] - edges.y
        aside = edges.east * dy - edges.north * dx
        chord = near.radii[ring] ** 2 - aside**2
        along, half = edges.east * dx + edges.north * dy, np.sqrt(np.maximum(chord, 0))
        low, high = (along - half) / edges.length, (along + half) / edges.length
        met = np.flatnonzero((chord > 0) & (high > -1e-9) & (low < 1 + 1e-9))
        low, high = low[met], high[met]

        enters, leaves = met[low > -1e-9], met[high < 1 + 1e-9]
        cut, ahead = np.concatenate([enters, leaves]), np.concatenate([-half[enters], half[leaves]])
        angles = (edges.heading[cut] + np.arctan2(-aside[cut], ahead)) % _TURN

        # With all edges laid end to end on one line, one sweep unites the stretches of each.
        low, high = edges.place[met] + np.maximum(low, 0), edges.place[met] + np.minimum(high, 1)
        order = low.argsort()
        met, low, high = met[order], low[order], np.maximum.accumulate(high[order])
        np.maximum(low[1:], high[:-1], out=low[1:])
        areas = np.bincount(edges.region[met], (high - low) * edges.swept[met], len(self._regions.shapes))
        return areas.astype(float), (ring[cut], angles)


class _Edges:
    def __init__(self, regions: Regions, edge: Ints) -> None:
        start, run = regions.starts[edge], regions.ends[edge] - regions.starts[edge]
        self.region = regions.edge_region[edge]
        self.place = 2.0 * np.unique(edge, return_inverse=True)[1]
        self.x, self.y = start.T.copy()
        self.length = np.hypot(*run.T)
        self.east, self.north = run[:, 0] / self.length, run[:, 1] / self.length
        self.heading = np.arctan2(self.north, self.east)
        offset = start - regions.origins[self.region]
        self.swept = (offset[:, 0] * run[:, 1] - offset[:, 1] * run[:, 0]) / 2


def _bare_arcs(
    near: Contacts, x: Floats, y: Floats, cuts: tuple[Ints, Floats]
) -> tuple[Ints, Floats, Floats]:
    """Ring, start and end of the arcs that lie in no other disc, none of which crosses an edge."""
    one, other, count = near.one, near.other, len(x)
    dx, dy, own, theirs = x[other] - x[one], y[other] - y[one], near.radii[one], near.radii[other]
    distance = np.hypot(dx, dy)
    twin = (distance == 0) & (own == theirs)  # of two discs that are one, the first counts
    buried = np.where(twin, one >= other, distance + own <= theirs)
    crossing = np.flatnonzero(~buried & (distance < own + theirs) & (distance > np.abs(own - theirs)))
    ring, distance, own, theirs = one[crossing], distance[crossing], own[crossing], theirs[crossing]
    cosine = ((own - theirs) * (own + theirs) + distance**2) / (2 * own * distance)
    half = np.arccos(np.minimum(np.maximum(cosine, -1), 1))
    start = (np.arctan2(dy[crossing], dx[crossing]) - half) % _TURN
    wraps, end = np.divmod(start + 2 * half, _TURN)

    # Walk round each ring from angle 0, counting the discs that we are in.
    depth = np.bincount(ring, wraps, count) + np.bincount(one[buried], minlength=count)
    rings, ones = np.arange(count), np.ones(len(ring))
    ring = np.concatenate([rings, ring, ring, cuts[0], rings])
    angle = np.concatenate([np.zeros(count), start, end, cuts[1], np.full(count, _TURN)])
    change = np.concatenate([depth, ones, -ones, np.zeros(len(cuts[0])), -depth])
    order = (8 * ring + angle).argsort()
    ring, angle = ring[order], angle[order]
    bare = np.flatnonzero(
        (change[order].cumsum()[:-1] == 0) & (ring[1:] == ring[:-1]) & (angle[1:] > angle[:-1])
    )
    return ring[bare], angle[bare], angle[bare + 1]
