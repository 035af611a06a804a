"""An upper bound on the weighted area: as if discs could take any shape, and none overlapped needlessly."""

import math

import numpy as np

from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats, Ints


class AreaBound:
    """What the standing sensors cover is free. Any other square metre uses up the area of mobile discs.

    Two relaxations follow, and the lower counts. In one, each zone has all the sensors that suit it. In the
    other they are shared, and the zones with most priority for their redundancy go first; the limits for each
    kind of zone and for all nest, so that greedy order is the best. Where zones overlap one disc covers
    several, so all such ground is added as covered for nothing.
    """

    def __init__(self, problem: DiscProblem, priority: Floats, zones: Flags) -> None:
        """For these zones only."""
        self._problem = problem
        self._priority = priority
        self._free = problem.standing_coverage * zones
        self._rest = (problem.areas - self._free) * (zones & problem.coverable)
        self._depth = np.maximum(1, problem.redundancy - np.bincount(problem.reached, minlength=len(zones)))
        self._kind = problem.requirements.kind
        _, samples = np.unique(self._kind, return_index=True)
        self._supply = np.array([self._supply_for(zone) for zone in samples.tolist()])

        self.each_alone: Floats = np.minimum(
            self._free + np.minimum(self._rest, self._supply[self._kind] / self._depth), problem.areas
        )
        """The most that any plan covers of each zone."""
        self._shared = self._free + self._shared_out(samples)
        self._overlap = 0.0
        self.value = math.fsum(priority * self.each_alone)
        if not self._meets(self._shared, self.each_alone):
            self._overlap = (
                problem.shared_area if problem.shared_area > TOLERANCE * problem.areas.sum() else 0
            )
            self.value = min(self.value, math.fsum(priority * self._shared) + priority.max() * self._overlap)

    def is_met(self, covered: Floats) -> bool:
        """Whether no plan has more. Each priority is judged apart, so that none is lost in rounding."""
        return self._meets(covered, self.each_alone) or self._meets(covered, self._shared, self._overlap)

    def _meets(self, covered: Floats, most: Floats, overlap: float = 0) -> bool:
        levels, level = np.unique(self._priority, return_inverse=True)
        limits, gaps = (np.bincount(level, each).astype(float) for each in (most, most - covered))
        gaps[-1] += overlap
        gaps[np.abs(gaps) <= TOLERANCE * limits] = 0
        return bool(math.fsum(levels * gaps) <= TOLERANCE * (levels * np.abs(gaps)).sum())

    def _shared_out(self, samples: Ints) -> Floats:
        useful = np.zeros(len(self._problem.radii), dtype=bool)
        for zone in samples.tolist():
            useful |= self._problem.requirements.suits(self._problem.capabilities, zone)
        left, total, covered = self._supply.copy(), self._disc_area(useful), np.zeros(len(self._rest))
        for zone in (-self._priority / self._depth).argsort(kind="stable").tolist():
            taken = min(self._rest[zone] * self._depth[zone], left[self._kind[zone]], total)
            left[self._kind[zone]] -= taken
            total -= taken
            covered[zone] = taken / self._depth[zone]
        return covered

    def _supply_for(self, zone: int) -> float:
        """The area of the discs that suit it, or of those with a need that no standing sensor has."""
        problem = self._problem
        standing = problem.capabilities[problem.reaching]
        lacking = [
            each for each in problem.requirements.masks[zone] if each and not (standing & each == each).any()
        ]
        choices = [problem.capabilities & each == each for each in lacking]
        return min(map(self._disc_area, [problem.requirements.suits(problem.capabilities, zone), *choices]))

    def _disc_area(self, sensors: Flags) -> float:
        """The most that mobile ones of these can have within the budget."""
        problem = self._problem
        budget = problem.goal.budget * (1 + TOLERANCE)
        sensors = sensors & ~problem.stands & (problem.costs <= budget)
        areas, costs = np.pi * problem.radii[sensors] ** 2, problem.costs[sensors]
        if costs.sum() <= budget:
            return float(areas.sum())
        order = (costs / areas).argsort()
        fractional = np.interp(
            budget, np.append(0, costs[order].cumsum()), np.append(0, areas[order].cumsum())
        )
        most_sensors = int((np.sort(costs).cumsum() <= budget).sum())
        return min(float(fractional), float(np.sort(areas)[::-1][:most_sensors].sum()))
