"""Prices on the missions' capacity for utility: near enough the dual of the linear relaxation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sensordeploy.missions.best.parameters import CAPACITY
from sensordeploy.missions.problem import MissionProblem, totals
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.deadline import Deadline


@dataclass(frozen=True, eq=False)
class CapacityPrices:
    """What each mission charges for a unit of utility, and what follows from that."""

    problem: MissionProblem
    price: Floats

    @cached_property
    def sensor_price(self) -> Floats:
        """The most that each sensor earns after that charge. It is also the regret of leaving it idle."""
        return self.problem.most_per_sensor(self._net)

    @cached_property
    def regret(self) -> Floats:
        """The amount by which each offer falls short of its sensor's best, whatever constant profits hold."""
        return self.sensor_price[self.problem.sensor] - self._net

    @cached_property
    def typical_regret(self) -> float:
        """The regret within which a sensor has one other choice, on average. It is above 0."""
        problem = self.problem
        regrets = np.sort(np.append(self.regret, self.sensor_price))
        # Where many choices tie for the best, the regret within which it has k more, over k, says more.
        most_others = np.clip(problem.offer_count // problem.sensor_count // 2, 1, CAPACITY.choices)
        others = np.arange(1, most_others + 1)
        typical = (regrets[(others + 1) * problem.sensor_count - 1] / others).max()
        least_above_zero = regrets[regrets > 0][:1].sum()
        return float(typical or least_above_zero or problem.profit.max())

    @property
    def bound(self) -> float:
        """No allocation earns more."""
        return float(self.sensor_price.sum() + self.price @ self.problem.room)

    @cached_property
    def _net(self) -> Floats:
        return self.problem.profit - self.price[self.problem.mission] * self.problem.utility


def capacity_prices(problem: MissionProblem, deadline: Deadline) -> CapacityPrices:
    """Find the prices by subgradient steps. Overloaded missions raise theirs by a factor, which needs no
    unit.
    """
    steps = int(np.clip(CAPACITY.work / problem.offer_count, CAPACITY.least_steps, CAPACITY.most_steps))
    by_sensor = np.argsort(problem.sensor, kind="stable")
    mission = problem.mission[by_sensor]
    utility, profit = problem.utility[by_sensor], problem.profit[by_sensor]
    counts = problem.takers(problem.everything())
    first = np.cumsum(counts) - counts
    price = (np.std(profit) or profit[0]) / (np.mean(utility) or 1) * np.ones(problem.mission_count)
    best, lowest = price, np.inf
    drift, size = np.zeros((2, problem.mission_count))
    for step in np.geomspace(CAPACITY.first_step, CAPACITY.last_step, steps):
        net = profit - price[mission] * utility
        most = np.maximum(np.maximum.reduceat(net, first), 0)
        if (bound := most.sum() + price @ problem.demand) < lowest:
            best, lowest = price, bound
        if deadline.passed:
            break
        taken = np.flatnonzero(net == np.repeat(most, counts))
        overload = totals(mission[taken], utility[taken], problem.mission_count) / problem.demand - 1
        drift = CAPACITY.memory * drift + overload.clip(max=1)
        size = CAPACITY.memory * size + np.abs(overload).clip(max=1)
        price = price * np.exp(step * drift / np.maximum(size, np.finfo(float).tiny))
    return CapacityPrices(problem, best)
