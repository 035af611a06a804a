"""What no plan can beat, by counting: points need sensors, and each sensor senses a limited area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sensordeploy.deployment.bounds import Knapsack, poured, rounded_up_cost
from sensordeploy.deployment.set_cover.dedication import Allotment, allot_anywhere
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.deployment.set_cover.tables import reachable_points, sensed
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.masks import includes, requirements_of


@dataclass(frozen=True, eq=False)
class Bounds:
    """Limits on any plan of the scenario. Only `reachable` depends on which candidates are at hand."""

    reachable: Floats
    """The square metres of each zone that these candidates could cover."""
    coverable: Floats
    """The most square metres that any plan covers of each zone."""
    objective: float
    """The most priority-weighted ground."""
    cost: float
    """The least cost of reaching the targets. Infinite where they cannot be reached."""
    unserved: int
    """The fewest zones that go without a dedicated sensor."""


def bounds_of(problem: SetCoverProblem, allotment: Allotment) -> Bounds:
    """Work out the bounds. The allotment shows how many zones the stock can serve, and what that costs."""
    if problem.servable is not None:
        allotment = allot_anywhere(problem)
    supply = _Supply(problem)
    reachable = problem.area_of(reachable_points(problem)) * (supply.coverable > 0)
    coverable = np.minimum(supply.coverable, reachable) if problem.complete else supply.coverable

    # The cheapest matching of all zones starts with the cheapest of any number, as in every matroid.
    running_costs = np.cumsum(np.sort(problem.costs[allotment.kinds]))
    affordable = sum(problem.goal.affords(cost) for cost in running_costs)
    unserved = len(coverable) - affordable if problem.goal.every_zone else 0
    dedicated_cost = 0.0 if unserved or problem.partial else allotment.cost * (1 - TOLERANCE / 2)
    cost = rounded_up_cost(max(dedicated_cost, *supply.least_costs(coverable)), problem.costs)
    if cost > 0:
        cost += _least_mount_cost(problem)
    return Bounds(reachable, coverable, supply.most_worth(coverable), cost, unserved)


def _least_mount_cost(problem: SetCoverProblem) -> float:
    """Return what a plan with any new sensor pays for mounts at least. Other places may have free ones."""
    mounts = problem.mounts[~problem.kinds.standing[problem.candidates.kind]]
    if not problem.complete or not len(mounts) or (mounts < 0).any():
        return 0.0
    return float(problem.mount_cost[mounts].min())


class _Supply:
    """The square metres that the stock can sense, set against those that zones need sensed."""

    def __init__(self, problem: SetCoverProblem) -> None:
        self._problem = problem
        self._redundancy = np.array(problem.goal.redundancy)
        kinds = problem.kinds
        self._in_all_zones = kinds.footprint * problem.overlap
        """The most that one sensor of each kind senses, summed over zones."""
        self._in_one_zone = kinds.footprint
        """The most that one sensor of each kind senses of a single zone."""
        if problem.complete:
            # There are no other places, so the best candidate of a kind is the best that it can do.
            best = np.zeros(len(kinds.count))
            np.maximum.at(best, problem.candidates.kind, sensed(problem, problem.samples.area))
            self._in_all_zones = self._in_one_zone = best

        self.coverable = problem.areas.copy()
        """The most square metres of each zone that the stock and the budget can cover."""
        for zones, able in self._requirements():
            redundancy = self._redundancy[zones]
            most_area = self._most_supply(self._in_one_zone * able) / redundancy
            most_sensors = self._most_supply(able.astype(np.float64))
            has_enough = most_sensors >= redundancy * (1 - TOLERANCE)
            self.coverable[zones] = np.minimum(self.coverable[zones], most_area * has_enough)

    def most_worth(self, coverable: Floats) -> float:
        """Bound the weighted ground, by giving all that can be sensed to the zones where it is worth most."""
        worth = self._problem.priority / self._redundancy
        supply = self._most_supply(self._in_all_zones)
        return float(worth @ poured(supply, coverable * self._redundancy, rank=-worth))

    def least_costs(self, coverable: Floats) -> Iterator[float]:
        """Yield bounds on the cost of the targets: of all together, and of those that share a requirement."""
        goal = self._problem.goal
        areas = self._problem.areas
        redundancy = self._redundancy
        wanted = np.array(goal.zone_targets) * areas * (1 - TOLERANCE)
        overall = goal.target * areas.sum() * (1 - TOLERANCE)
        if (wanted > coverable).any() or overall > coverable.sum():
            yield math.inf

        # What the overall target asks beyond the zones' own is cheapest where the redundancy is lowest.
        room = np.maximum(coverable - wanted, 0)
        more = poured(overall - wanted.sum(), room, rank=redundancy.astype(np.float64))
        fewest_sensors = redundancy.min() if overall > 0 else 0
        yield self._knapsack(self._in_all_zones).least_cost((wanted + more) @ redundancy, fewest_sensors)

        # Each zone must also give what the overall target lacks when all the others give their most.
        wanted = np.maximum(wanted, overall - coverable.sum() * (1 + TOLERANCE) + coverable)
        for zones, able in self._requirements():
            demand = (wanted * redundancy)[zones]
            fewest_sensors = redundancy.max(where=zones & (wanted > 0), initial=0)
            yield self._knapsack(self._in_all_zones * able).least_cost(demand.sum(), fewest_sensors)
            yield self._knapsack(self._in_one_zone * able).least_cost(demand.max(), fewest_sensors)

    def _requirements(self) -> Iterator[tuple[Flags, Flags]]:
        """Yield, for each distinct requirement, the zones that have it and the kinds that meet it."""
        needs = self._problem.needs
        capabilities = self._problem.kinds.capabilities
        if self._problem.goal.combine:
            for need in requirements_of(int(np.bitwise_or.reduce(needs)), combine=True):
                yield includes(needs, need), includes(capabilities, need)
        else:
            for requirement in np.unique(needs):
                yield needs == requirement, includes(capabilities, requirement)

    def _most_supply(self, supply: Floats) -> float:
        return self._knapsack(supply).most_supply(self._problem.goal.budget)

    def _knapsack(self, supply: Floats) -> Knapsack:
        return Knapsack(supply, self._problem.costs, self._problem.kinds.count.astype(np.float64))


def rounded_up(problem: SetCoverProblem, cost: float) -> float:
    """Raise a bound on the cost to the next that a plan of this problem could have."""
    return rounded_up_cost(cost, np.append(problem.costs, problem.mount_cost))
