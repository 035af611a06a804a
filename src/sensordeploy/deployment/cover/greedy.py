"""Greedy placing: each sensor in turn goes where it gains most, for its cost where that matters.

Gains are estimated on sample points of the blind ground. Alike sensors form a batch and share one queue of
candidate places. The points of a hexagonal lattice are offered first, since greedy choice alone leaves gaps
that sliding cannot close.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.cover.blind import BlindGround
from sensordeploy.deployment.cover.candidates import CandidatePlaces, PlaceQueue
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.lattice import Pattern, lattice, widened
from sensordeploy.deployment.cover.parameters import GREEDY
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.sampling import Survey
from sensordeploy.deployment.cover.scattering import scatter
from sensordeploy.deployment.matching import classes
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline


class Batch(NamedTuple):
    """Sensors of the same capabilities and about the same radius and cost."""

    sensors: Ints
    needs: int | None = None
    """The needs of the only regions where these sensors may go, or None for any that they suit."""


class GreedyPlacer:
    """Adds sensors to `placement`. A sensor already in use is moved, and is not paid for again."""

    def __init__(self, context: Context, placement: Placement, survey: Survey, noise: float = 0) -> None:
        """`noise` is how far a choice may stray from the best."""
        self._context = context
        self._problem = placement.problem
        self._placement = placement
        self._noise = noise
        self._money = context.budget - placement.cost
        self._blind = BlindGround(context.regions, context.objective, survey)

    def place(
        self,
        sensors: Ints,
        deadline: Deadline,
        pattern: Pattern | None = None,
        *,
        specialists_first: bool = True,
    ) -> None:
        """Place any mix of mobile sensors. They are scattered if time is up, or their kinds are too many."""
        prices = self._problem.costs[sensors] * (self._placement.zone[sensors] == UNUSED)
        self._blind.give_up_beyond(sensors, prices, max(0, self._money))
        waiting = deque(self._batches(sensors, specialists_first))
        most = GREEDY.batch_work / (len(self._blind.area) + GREEDY.batch_overhead)
        rivals = GREEDY.rival_batches if self._problem.is_priced else 1
        while 0 < len(waiting) <= most * rivals and not deadline.passed:
            batches = [waiting.popleft() for _ in range(min(rivals, len(waiting)))]
            waiting.extendleft(reversed(self._compete(batches, pattern, deadline)))
        if waiting:
            scatter(
                self._context,
                self._placement,
                self._blind,
                np.concatenate([batch.sensors for batch in waiting]),
            )

    def _batches(self, sensors: Ints, specialists_first: bool) -> list[Batch]:
        """Split the sensors into batches: large ones first or, where cost matters, the best value first.

        Specialists go before sensors with many capabilities, which are then left for what only they can do.
        """
        problem = self._problem
        step = math.log(GREEDY.radius_step)
        radii = problem.radii[sensors]
        capabilities = problem.capabilities[sensors]
        size = np.floor(-np.log(radii) / step)
        breadth = np.bitwise_count(capabilities)
        keys = [capabilities, *((size, breadth) if specialists_first else (breadth, size))]
        price = np.where(
            self._placement.zone[sensors] == UNUSED, problem.effort[sensors], problem.effort.min()
        )
        if problem.is_priced:
            keys.append(np.floor(np.log(price) / step) + 2 * size)
        order = np.lexsort((-radii, price / radii**2, *keys))
        key_changes = np.diff(np.array(keys)[:, order]).any(axis=0)
        groups = np.split(sensors[order], np.flatnonzero(key_changes) + 1)
        return [
            Batch(group[members], needs)
            for group in groups
            for needs, members in classes(self._bound_needs(group)).items()
        ]

    def _bound_needs(self, sensors: Ints) -> list[int | None]:
        """List the needs that each sensor must keep to, if it is dedicated and suits other zones too."""
        problem = self._problem
        placement = self._placement
        bound = placement.dedicated[sensors] & (np.bitwise_count(problem.capabilities[sensors]) > 1)
        needs = problem.needs[placement.zone[sensors]]
        return [mask if is_bound else None for mask, is_bound in zip(needs.tolist(), bound, strict=True)]

    def _compete(self, batches: Sequence[Batch], pattern: Pattern | None, deadline: Deadline) -> list[Batch]:
        """Give each next place to the batch that gains most for its cost. Return what time left over."""
        bids = [_Bid(batch, self._candidates(batch, pattern)) for batch in batches]
        luck = np.ones(len(bids))
        if len(bids) > 1 and self._noise:
            luck = np.exp(GREEDY.kind_noise * self._context.random.standard_normal(len(bids)))
        # Each rate is an upper bound, worked out anew when it leads. Infinity stands for an unknown one.
        rates = np.full(len(bids), np.inf)
        while rates.any() and not self._blind.is_done:
            if deadline.passed:
                return [Batch(np.array(bid.sensors), bid.needs) for bid in bids if bid.sensors]
            best = int(rates.argmax())
            bid = bids[best]
            gain = bid.best_gain() if self._next_affordable(bid.sensors) else 0
            if not gain:
                rates[best] = 0
                continue
            rates[best] = luck[best] * gain / self._price(bid.sensors[0])
            still_leads = rates[best] >= rates.max()
            if still_leads and self._take(bid, gain, bids):
                rates[:] = np.inf
        return []

    def _take(self, bid: "_Bid", gain: float, rivals: Sequence["_Bid"]) -> bool:
        """Place sensors at the bid's best candidate, and tell whether the rivals' gains may have risen."""
        placement = self._placement
        places = bid.candidates.places
        for place in bid.candidates.take(gain):
            sensor = bid.sensors.popleft()
            if placement.zone[sensor] == UNUSED:
                self._money -= self._problem.costs[sensor]
            placement.centres[sensor] = places.points[place]
            if not placement.dedicated[sensor]:
                placement.zone[sensor] = self._context.regions.first_zone[places.region[place]]
            if not self._next_affordable(bid.sensors):
                break
        if self._blind.requirements.is_simple or len(rivals) == 1:
            return False
        for rival in rivals:
            if rival is not bid and rival.sensors:
                rival.candidates.reconsider(placement.centres[sensor], self._problem.radii[sensor])
        return True

    def _next_affordable(self, sensors: deque[int]) -> bool:
        """Drop the sensors in front that cost too much, and tell whether any is left."""
        zone = self._placement.zone
        costs = self._problem.costs
        while sensors and zone[sensors[0]] == UNUSED and costs[sensors[0]] > self._money:
            sensors.popleft()
        return bool(sensors)

    def _price(self, sensor: int) -> float:
        effort = self._problem.effort
        return float(effort[sensor] if self._placement.zone[sensor] == UNUSED else effort.min() / 2)

    def _candidates(self, batch: Batch, pattern: Pattern | None) -> Iterator[PlaceQueue]:
        """Yield a queue of lattice points and, when that is spent, one of points still blind."""
        blind = self._blind
        geometry = self._context.regions.geometry
        count = len(batch.sensors)
        radius = float(self._problem.radii[batch.sensors].mean())
        if pattern and count > 2:
            most_each = 4 * len(self._problem.radii)
            pitch = widened(geometry, pattern.pitch * radius, most_each, GREEDY.most_lattice_points)
            points, region = lattice(geometry, pitch, pattern.angle, pattern.shift)
            places = self._suitable(points, region, batch)
            if len(places.region):
                candidates = PlaceQueue(blind, places, radius, self._bias(places))
                candidates.keep_to_lattice(pattern, count, by_priority=self._context.objective.is_linear)
                yield candidates
        left = self._shuffled[blind.area[self._shuffled] > 0]
        places = self._suitable(blind.points[left], blind.region[left], batch)
        places = self._thinned(places, radius, count)
        if not blind.requirements.is_simple:
            taken = self._taken_places(batch)
            places = CandidatePlaces._make(map(np.concatenate, zip(places, taken, strict=True)))
        yield PlaceQueue(blind, places, radius, self._bias(places))

    def _taken_places(self, batch: Batch) -> CandidatePlaces:
        """Return the places of mobile sensors, where ground that needs several may well take another."""
        placement = self._placement
        mobile = placement.mobile
        region = self._context.regions.region_of[placement.zone[mobile]]
        has_region = region >= 0
        return self._suitable(placement.centres[mobile[has_region]], region[has_region], batch)

    @cached_property
    def _shuffled(self) -> Ints:
        """One random order of the points for all batches, so that sensors can share a disc."""
        return self._context.random.permutation(len(self._blind.area))

    def _bias(self, places: CandidatePlaces) -> Floats:
        return np.exp(self._noise * self._context.random.standard_normal(len(places.region)))

    def _suitable(self, points: Floats, region: Ints, batch: Batch) -> CandidatePlaces:
        requirements = self._blind.requirements
        capabilities = self._problem.capabilities[batch.sensors[0]]
        needs = requirements.needs[region]
        fit = requirements.suits(capabilities, region) if batch.needs is None else needs == batch.needs
        return CandidatePlaces(points[fit], region[fit], np.full(fit.sum(), capabilities))

    def _thinned(self, places: CandidatePlaces, radius: float, count: int) -> CandidatePlaces:
        """Keep one place to a cell for each kind of region, and no more than are worth weighing."""
        kind = self._blind.requirements.kind
        column, row = np.floor(places.points / (GREEDY.candidate_cell * radius)).T
        # One complex number holds the column, the row and, as a fraction, the kind.
        kind_fraction = kind[places.region] / len(kind)
        keys = column + 1j * (row + kind_fraction)
        weights = self._blind.weights[places.region]
        kept = np.flatnonzero(weights > 0)
        _, first_in_cell = np.unique(keys[kept], return_index=True)
        kept = kept[first_in_cell]

        # Taking the least of exponential draws over weight² samples the places in proportion to weight².
        draws = self._context.random.exponential(size=len(kept))
        luck = np.log(draws) - 2 * np.log(weights[kept])
        most = max(GREEDY.fewest_candidates, GREEDY.candidates_per_sensor * count)
        kept = kept[luck.argsort()[:most]]
        return CandidatePlaces._make(column[kept] for column in places)


class _Bid:
    """The sensors of a batch that are still to be placed, and their candidates."""

    def __init__(self, batch: Batch, stages: Iterator[PlaceQueue]) -> None:
        self.sensors: deque[int] = deque(batch.sensors.tolist())
        self.needs = batch.needs
        self._stages = stages

    @cached_property
    def candidates(self) -> PlaceQueue:
        """The queue of the present stage."""
        return next(self._stages)

    def best_gain(self) -> float:
        """Return the best candidate's gain, moving on to the next stage when this one has nothing left."""
        while not (gain := self.candidates.best_gain()) and (following := next(self._stages, None)):
            self.candidates = following
        return gain
