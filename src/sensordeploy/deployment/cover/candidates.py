"""Places for a batch of alike sensors, best first."""

import heapq
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.blind import BlindGround
from sensordeploy.deployment.cover.lattice import Pattern
from sensordeploy.deployment.cover.parameters import GREEDY
from sensordeploy.numerics.arrays import Floats, Ints


class CandidatePlaces(NamedTuple):
    """Where a sensor might go, and the capabilities that it would bring there."""

    points: Floats
    region: Ints
    enabled: Ints


class PlaceQueue:
    """A lazy priority queue of candidate places.

    A candidate's gain only falls as sensors are added, so one that still leads when weighed again is the
    best. Where points need several sensors a gain can also rise, and `reconsider` must be told where.
    """

    def __init__(self, blind: BlindGround, places: CandidatePlaces, radius: float, bias: Floats) -> None:
        """Each place's gain counts `bias` times in the order."""
        self._blind = blind
        self.places = places
        self._radius = radius
        self._bias = bias
        candidate, self._samples = blind.served(places.points, radius, places.enabled)
        self._first = np.searchsorted(candidate, np.arange(len(bias) + 1)).tolist()
        credit = blind.credit(self._samples, places.enabled[candidate], radius)
        self._credit = np.bincount(candidate, credit, len(bias))
        self._gain = np.bincount(candidate, credit * blind.weights[blind.region[self._samples]], len(bias))
        self._least_credit = np.zeros(len(bias))
        """The credit that each place must exceed."""

    def keep_to_lattice(self, pattern: Pattern, count: int, *, by_priority: bool) -> None:
        """Accept only discs that are largely new ground, and favour those on one side.

        The discs of the lattice then stay together, and leave the rest of the ground in one piece.
        """
        blind = self._blind
        disc = np.pi * self._radius**2
        along_rows = np.cos(pattern.angle), np.sin(pattern.angle)
        sweep = self.places.points @ along_rows
        self._bias += GREEDY.sweep * (sweep - sweep.min()) / (np.ptp(sweep) + self._radius)
        whole = disc if blind.requirements.is_simple else min(disc, self._credit.max())
        self._least_credit[:] = GREEDY.whole_disc * whole
        if by_priority:  # ground that is worth less waits until the gaps in the better have been filled
            worth = whole * blind.weights[self.places.region]
            best_gains = np.sort(self._gain)[-count:]
            must_wait = worth < GREEDY.whole_disc * best_gains[0]
            self._least_credit[must_wait] = np.inf

    def best_gain(self) -> float:
        """Return the gain of the candidate that `take` would give, or 0 if none gains."""
        heap = self._heap
        while heap:
            candidate = heap[0][1]
            gain = self._weighed(candidate)
            rival = -min(heap[1:3], default=(0, 0))[0]
            if gain <= 0:
                heapq.heappop(heap)
            elif gain * self._bias[candidate] < GREEDY.staleness * rival:
                heapq.heapreplace(heap, (float(-gain * self._bias[candidate]), candidate))
            else:
                return gain
        return 0.0

    def take(self, gain: float) -> Iterator[int]:
        """Yield the best candidate, and yield it again for as long as one more sensor there gains more."""
        candidate = self._heap[0][1]
        while True:
            samples = self._samples[self._first[candidate] : self._first[candidate + 1]]
            self._blind.cover(samples, self.places.enabled[candidate], self._radius)
            yield candidate
            if self._blind.requirements.is_simple:
                heapq.heappop(self._heap)
                return
            before = gain
            gain = self._weighed(candidate)
            if gain < before * GREEDY.staleness:
                return

    def reconsider(self, centre: Floats, radius: float) -> None:
        """Weigh again the candidates near a new sensor."""
        for candidate in self._tree.query_ball_point(centre, max(radius, self._radius)):
            if (gain := self._weighed(candidate)) > 0:
                heapq.heappush(self._heap, (float(-gain * self._bias[candidate]), candidate))

    def _weighed(self, candidate: int) -> float:
        samples = self._samples[self._first[candidate] : self._first[candidate + 1]]
        credit = self._blind.credit(samples, self.places.enabled[candidate], self._radius)
        return self._blind.gain(samples, credit) if credit.sum() > self._least_credit[candidate] else 0.0

    @cached_property
    def _heap(self) -> list[tuple[float, int]]:
        places = np.flatnonzero((self._credit > self._least_credit) & (self._gain > 0))
        heap = list(zip((-self._gain * self._bias)[places].tolist(), places.tolist(), strict=True))
        heapq.heapify(heap)
        return heap

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.places.points)
