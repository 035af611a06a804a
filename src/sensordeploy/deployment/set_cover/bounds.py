"""What no plan can beat, by counting: each point needs so many sensors, and each senses only so much."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sensordeploy.deployment.set_cover.dedication import Allotment, allot_anywhere
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.deployment.set_cover.tables import reachable_points, sensed

from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Bounds:
    """All but `reachable` hold for any plan of the scenario, whether or not of these candidates."""

    reachable: Floats
    """The square metres of each zone that these candidates could cover."""
    coverable: Floats
    """The most square metres of each zone."""
    objective: float
    """The most priority-weighted ground."""
    cost: float
    """The least cost of reaching the targets. Infinite where they cannot be reached."""
    unserved: int
    """The fewest zones without a sensor of their own."""


def bounds_of(problem: SetCoverProblem, allotment: Allotment) -> Bounds:
    """The allotment shows how many zones the stock can serve, and what that costs."""
    if problem.servable is not None:
        allotment = allot_anywhere(problem)
    supply = _Supply(problem)
    reachable = problem.area_of(reachable_points(problem)) * (supply.coverable > 0)
    coverable = np.minimum(supply.coverable, reachable) if problem.complete else supply.coverable
    # The cheapest matching of all zones starts with the cheapest of any number, as in every matroid.
    affordable = sum(
        problem.goal.affords(cost) for cost in np.cumsum(np.sort(problem.costs[allotment.kinds]))
    )
    unserved = (len(coverable) - affordable) * problem.goal.every_zone
    serving = 0.0 if unserved or problem.partial else allotment.cost * (1 - TOLERANCE / 2)
    cost = rounded_up(problem, max(serving, *supply.least_costs(coverable)))
    return Bounds(reachable, coverable, supply.most_worth(coverable), cost, unserved)


class _Supply:
    """The square metres that the stock can sense, against those that zones need sensed."""

    def __init__(self, problem: SetCoverProblem) -> None:
        self.problem, kinds = problem, problem.kinds
        self.depth = np.array(problem.goal.redundancy)
        self.in_all = kinds.footprint * problem.overlap
        """The most that one sensor of each kind senses, summed over zones."""
        if problem.complete:
            self.in_all = np.zeros(len(kinds.count))
            np.maximum.at(self.in_all, problem.candidates.kind, sensed(problem, problem.samples.area))
        self.in_one = self.in_all if problem.complete else kinds.footprint
        self.coverable = problem.areas.copy()
        for zones, suits in self._demands():
            most = self._most(self.in_one * suits) / self.depth[zones]
            enough = self._most(suits.astype(np.float64)) >= self.depth[zones] * (1 - TOLERANCE)
            self.coverable[zones] = np.minimum(self.coverable[zones], most * enough)

    def most_worth(self, coverable: Floats) -> float:
        """All that can be sensed goes to the zones where it is worth most."""
        worth = self.problem.priority / self.depth
        return float(worth @ _poured(self._most(self.in_all), coverable * self.depth, -worth))

    def least_costs(self, coverable: Floats) -> Iterator[float]:
        """Bounds on the cost of the targets: of all together, and of those that the same kinds must meet."""
        goal, areas = self.problem.goal, self.problem.areas
        wanted = np.array(goal.zone_targets) * areas * (1 - TOLERANCE)
        overall = goal.target * areas.sum() * (1 - TOLERANCE)
        if (wanted > coverable).any() or overall > coverable.sum():
            yield math.inf
        more = _poured(overall - wanted.sum(), np.maximum(coverable - wanted, 0), self.depth * 1.0)
        yield self._least(self.in_all, (wanted + more) @ self.depth, self.depth.min() * (overall > 0))
        wanted = np.maximum(wanted, overall - coverable.sum() * (1 + TOLERANCE) + coverable)
        for zones, suits in self._demands():
            demand, sensors = (wanted * self.depth)[zones], (self.depth * (wanted > 0))[zones].max()
            yield self._least(self.in_all * suits, demand.sum(), sensors)
            yield self._least(self.in_one * suits, demand.max(), sensors)

    def _demands(self) -> Iterator[tuple[Flags, Flags]]:
        """Groups of zones, each with the only kinds that can meet a need of theirs."""
        needs, capabilities = self.problem.needs, self.problem.kinds.capabilities
        if self.problem.goal.combine:
            for need in 1 << np.arange(int(needs.max()).bit_length()):
                if (needs & need).any():
                    yield needs & need > 0, capabilities & need > 0
        else:
            for need in np.unique(needs):
                yield needs == need, capabilities & need == need

    def _most(self, each: Floats) -> float:
        """The most that stock and budget supply, if a sensor supplies so much and may be bought in part."""
        costs, stock = self.problem.costs, self.problem.kinds.count * each
        dear = (costs > 0) & (each > 0) & (costs <= self.problem.goal.budget * (1 + TOLERANCE))
        price = costs[dear] / each[dear]
        budget = self.problem.goal.budget * (1 + TOLERANCE)
        if dear.any() and budget < math.inf and np.ptp(costs[dear]) == 0:
            budget -= budget % costs[dear][0]
        return float(stock[costs == 0].sum() + (_poured(budget, stock[dear] * price, price) / price).sum())

    def _least(self, each: Floats, demand: float, sensors: int) -> float:
        """The least cost of supplying the demand with at least so many sensors."""
        useful = each > 0
        each, costs, count = (
            each[useful],
            self.problem.costs[useful],
            self.problem.kinds.count[useful].astype(np.float64),
        )
        if demand > count @ each * (1 + TOLERANCE) or sensors > count.sum():
            return math.inf
        fewest = math.ceil((_poured(demand, count * each, -each) / each).sum() * (1 - TOLERANCE))
        in_part = _poured(demand, count * each, costs / each) @ (costs / each)
        return float(max(in_part, _poured(max(sensors, fewest), count, costs) @ costs))


def _poured(amount: float, room: Floats, rank: Floats) -> Floats:
    """How much of the amount each gets, if the lowest rank is filled first."""
    order = np.argsort(rank, kind="stable")
    poured = np.zeros(len(room))
    poured[order] = np.clip(amount - (np.cumsum(room[order]) - room[order]), 0, room[order])
    return poured


def rounded_up(problem: SetCoverProblem, cost: float) -> float:
    """Where every cost is a multiple of the least, so is that of any plan."""
    costs = problem.costs[problem.costs > 0]
    if not len(costs) or cost == math.inf or (costs % costs.min()).any():
        return cost
    return float(math.ceil(cost / costs.min() * (1 - TOLERANCE)) * costs.min())
