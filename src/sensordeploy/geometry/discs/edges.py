"""Where rings meet the edges of regions."""

from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.arcs import TURN
from sensordeploy.geometry.discs.contacts import Contacts
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Floats, Ints

_OVERHANG = 1e-9
"""A rim that passes within this share of an edge's length of its end is cut there, which does no harm."""


class Chords(NamedTuple):
    """What the edges add to the areas, and where they cut the rings."""

    areas: Floats
    """The integral over each region's covered stretches of edge."""
    crossing: Ints
    """The crossing to which each cut belongs."""
    angle: Floats
    """The angle of each cut round its ring, anticlockwise from east."""


class RingEdgePairs:
    """One entry for each pair of a ring and an edge near it."""

    def __init__(self, regions: Regions, near: Contacts) -> None:
        self._near = near
        self._region_count = len(regions.shapes)
        self._region = regions.edge_region[near.edge]
        _, edge_rank = np.unique(near.edge, return_inverse=True)
        self._line_offset = 2.0 * edge_rank
        """Where each edge begins on the line of `_areas`, on which edges and gaps are all 1 long."""

        start = regions.starts[near.edge]
        run_x, run_y = (regions.ends[near.edge] - start).T
        self._x, self._y = start.T.copy()
        self._length = np.hypot(run_x, run_y)
        self._east = run_x / self._length
        self._north = run_y / self._length
        self._direction = np.arctan2(self._north, self._east)

        offset_x, offset_y = (start - regions.origins[self._region]).T
        self._swept = (offset_x * run_y - offset_y * run_x) / 2
        """The signed area of the triangle between each edge and its region's origin."""

    def chords(self, x: Floats, y: Floats) -> Chords:
        """Find where rings with these centres cut the edges, and what the covered stretches add."""
        near = self._near
        ring = near.edge_ring
        along, aside = self._seen_from_edge(x[ring], y[ring])

        # By Pythagoras the edge's line runs in the disc for half a chord on either side of `along`.
        squared_half_chord = near.radii[ring] ** 2 - aside**2
        half_chord = np.sqrt(np.maximum(squared_half_chord, 0))
        # The chord's ends are shares of the edge: 0 at its start, and 1 at its end.
        low = (along - half_chord) / self._length
        high = (along + half_chord) / self._length
        meets_line = squared_half_chord > 0
        overlaps_edge = (high > -_OVERHANG) & (low < 1 + _OVERHANG)
        met = np.flatnonzero(meets_line & overlaps_edge)
        low = low[met]
        high = high[met]

        # A ring is cut at those ends of its chord that lie on the edge.
        enters = met[low > -_OVERHANG]
        leaves = met[high < 1 + _OVERHANG]
        cut = np.concatenate([enters, leaves])
        ahead_of_centre = np.concatenate([-half_chord[enters], half_chord[leaves]])
        angle_from_edge = np.arctan2(-aside[cut], ahead_of_centre)
        angle = (self._direction[cut] + angle_from_edge) % TURN

        areas = self._areas(met, low, high)
        return Chords(areas, near.edge_crossing[cut], angle)

    def _seen_from_edge(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return how many metres each point lies along its edge from the start, and to the left of it."""
        dx = x - self._x
        dy = y - self._y
        along = self._east * dx + self._north * dy
        aside = self._east * dy - self._north * dx
        return along, aside

    def _areas(self, met: Ints, low: Floats, high: Floats) -> Floats:
        """Sum each region's integral over its covered stretches of edge.

        All edges are laid end to end on one line, so that one sweep finds the stretches of each. Its events
        are the ends of the chords, and a stretch runs from one event to the next.
        """
        near = self._near
        entry = np.concatenate([met, met])
        along = np.concatenate([low, high])
        along = np.minimum(np.maximum(along, 0), 1)
        order = (self._line_offset[entry] + along).argsort(kind="stable")
        entry = entry[order]
        along = along[order]
        sign = np.where(order < len(met), 1, -1)  # the low ends, which enter a disc, came first

        ring = near.edge_ring[entry]
        covered_share = along[1:] - along[:-1]
        for wanted, supply in zip(near.wanted, near.supply, strict=True):
            depth = (sign * supply[ring]).cumsum()
            is_deep_enough = depth >= wanted[ring]
            covered_share *= is_deep_enough[:-1]

        stretch = entry[:-1]
        swept = covered_share * self._swept[stretch]
        return np.bincount(self._region[stretch], swept, self._region_count).astype(float)
