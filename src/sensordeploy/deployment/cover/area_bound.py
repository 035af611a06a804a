"""An upper bound on the weighted area: as if discs could take any shape, and none overlapped needlessly."""

import math

import numpy as np

from sensordeploy.deployment.bounds import Knapsack
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes


class AreaBound:
    """The most priority-weighted ground that any plan covers of the chosen zones.

    What the standing sensors cover is free. Any other square metre uses up the area of new discs. Two
    relaxations follow, and the lower counts. In one, each zone has all the sensors that suit it. In the
    other they are shared, and the zones with most priority for their redundancy go first; the limits for each
    kind of zone and for all nest, so that greedy order is the best. Where zones overlap one disc covers
    several, so all such ground is added as covered for nothing.
    """

    def __init__(self, problem: DiscProblem, priority: Floats, zones: Flags) -> None:
        self._problem = problem
        self._priority = priority
        free = problem.standing_coverage * zones
        self._open = (problem.areas - free) * (zones & problem.coverable)
        """The square metres of each zone that are left to new discs."""
        standing_counts = np.bincount(problem.reached, minlength=len(zones))
        self._depth = np.maximum(1, problem.redundancy - standing_counts)
        """The fewest new discs that must lie over such a point."""
        self._kind = problem.requirements.kind
        _, zone_of_kind = np.unique(self._kind, return_index=True)
        self._supply = np.array([self._supply_for(zone) for zone in zone_of_kind.tolist()])
        """The area of the new discs that can serve each kind of zone."""

        added_alone = np.minimum(self._open, self._supply[self._kind] / self._depth)
        self.each_alone: Floats = np.minimum(free + added_alone, problem.areas)
        """The most that any plan covers of each zone."""
        self._shared = free + self._shared_out(zone_of_kind)
        self._overlap = 0.0
        self.value = math.fsum(priority * self.each_alone)
        if not self._meets(self._shared, self.each_alone):
            if problem.shared_area > TOLERANCE * problem.areas.sum():
                self._overlap = problem.shared_area
            when_shared = math.fsum(priority * self._shared) + priority.max() * self._overlap
            self.value = min(self.value, when_shared)

    def is_met(self, covered: Floats) -> bool:
        """Tell whether a plan that covers these square metres of each zone is as good as any can be."""
        return self._meets(covered, self.each_alone) or self._meets(covered, self._shared, self._overlap)

    def _meets(self, covered: Floats, most: Floats, overlap: float = 0) -> bool:
        """Compare with one relaxation. Each priority is judged apart, so that none is lost in rounding."""
        priorities, level = np.unique(self._priority, return_inverse=True)
        limits = np.bincount(level, most)
        gaps = np.bincount(level, most - covered).astype(float)
        gaps[-1] += overlap
        gaps[np.abs(gaps) <= TOLERANCE * limits] = 0
        return bool(math.fsum(priorities * gaps) <= TOLERANCE * (priorities * np.abs(gaps)).sum())

    def _shared_out(self, zone_of_kind: Ints) -> Floats:
        """Return the square metres that each zone gains when all zones draw on one stock."""
        problem = self._problem
        useful = np.zeros(len(problem.radii), dtype=bool)
        for zone in zone_of_kind.tolist():
            useful |= problem.requirements.suits(problem.capabilities, zone)
        left_for_kind = self._supply.copy()
        left_in_all = self._disc_area(useful)
        covered = np.zeros(len(self._open))
        for zone in (-self._priority / self._depth).argsort(kind="stable").tolist():
            kind = self._kind[zone]
            taken = min(self._open[zone] * self._depth[zone], left_for_kind[kind], left_in_all)
            left_for_kind[kind] -= taken
            left_in_all -= taken
            covered[zone] = taken / self._depth[zone]
        return covered

    def _supply_for(self, zone: int) -> float:
        """Return the area of the new discs that suit the zone.

        A requirement that no standing sensor meets limits this further, to the discs that meet it.
        """
        problem = self._problem
        standing = problem.capabilities[problem.reaching]
        groups = [problem.requirements.suits(problem.capabilities, zone)]
        for requirement in problem.requirements.masks[zone]:
            if requirement and not includes(standing, requirement).any():
                groups.append(includes(problem.capabilities, requirement))
        return min(map(self._disc_area, groups))

    def _disc_area(self, sensors: Flags) -> float:
        """Return the most area that the budget buys of these sensors, leaving out the standing ones."""
        problem = self._problem
        new = sensors & ~problem.stands
        discs = Knapsack.of_single(np.pi * problem.radii[new] ** 2, problem.costs[new])
        return discs.most_supply(problem.goal.budget)
