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
    crossing: Ints
    angle: Floats


class RingEdgePairs:
    """One entry for each pair of a ring and an edge near it."""

    def __init__(self, regions: Regions, near: Contacts) -> None:
        self._near = near
        self._region_count = len(regions.shapes)
        start = regions.starts[near.edge]
        run = regions.ends[near.edge] - regions.starts[near.edge]
        self._region = regions.edge_region[near.edge]
        self._line_offset = 2.0 * np.unique(near.edge, return_inverse=True)[1]
        self._x, self._y = start.T.copy()
        self._length = np.hypot(*run.T)
        self._east, self._north = run[:, 0] / self._length, run[:, 1] / self._length
        self._direction = np.arctan2(self._north, self._east)
        offset = start - regions.origins[self._region]
        self._swept = (offset[:, 0] * run[:, 1] - offset[:, 1] * run[:, 0]) / 2

    def chords(self, x: Floats, y: Floats) -> Chords:
        """Find where rings with these centres cut the edges, and what the covered stretches add."""
        near = self._near
        ring = self._near.edge_ring
        dx, dy = x[ring] - self._x, y[ring] - self._y
        aside = self._east * dy - self._north * dx
        chord = near.radii[ring] ** 2 - aside**2
        along = self._east * dx + self._north * dy
        half = np.sqrt(np.maximum(chord, 0))
        low, high = (along - half) / self._length, (along + half) / self._length
        met = np.flatnonzero((chord > 0) & (high > -_OVERHANG) & (low < 1 + _OVERHANG))
        low, high = low[met], high[met]

        enters, leaves = met[low > -_OVERHANG], met[high < 1 + _OVERHANG]
        cut = np.concatenate([enters, leaves])
        ahead = np.concatenate([-half[enters], half[leaves]])
        angle = (self._direction[cut] + np.arctan2(-aside[cut], ahead)) % TURN
        return Chords(self._areas(met, low, high), near.edge_crossing[cut], angle)

    def _areas(self, met: Ints, low: Floats, high: Floats) -> Floats:
        """Sum each region's integral over its covered stretches of edge.

        All edges are laid end to end on one line, so that one sweep finds the stretches of each.
        """
        entry = np.concatenate([met, met])
        along = np.minimum(np.maximum(np.concatenate([low, high]), 0), 1)
        order = (self._line_offset[entry] + along).argsort(kind="stable")
        entry = entry[order]
        along = along[order]
        sign = np.where(order < len(met), 1, -1)
        ring = self._near.edge_ring[entry]
        length = along[1:] - along[:-1]
        for wanted, supply in zip(self._near.wanted, self._near.supply, strict=True):
            length *= ((sign * supply[ring]).cumsum() >= wanted[ring])[:-1]
        swept = length * self._swept[entry[:-1]]
        return np.bincount(self._region[entry[:-1]], swept, self._region_count).astype(float)
