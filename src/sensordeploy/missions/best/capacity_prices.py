"""Prices on the missions' capacity for utility: near enough the dual of the linear relaxation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sensordeploy.missions.best.parameters import CAPACITY
from sensordeploy.missions.problem import MissionProblem, totals
from sensordeploy.numerics.arrays import Floats, span_starts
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
    """Find the prices by subgradient steps.

    Overloaded missions raise theirs by a factor, which needs no unit.
    """
    affordable_steps = CAPACITY.work / problem.offer_count
    steps = int(np.clip(affordable_steps, CAPACITY.least_steps, CAPACITY.most_steps))
    by_sensor = np.argsort(problem.sensor, kind="stable")
    mission = problem.mission[by_sensor]
    utility = problem.utility[by_sensor]
    profit = problem.profit[by_sensor]
    counts = problem.takers(problem.everything())
    first_offer = span_starts(counts)

    profit_spread = np.std(profit) or profit[0]
    typical_utility = np.mean(utility) or 1
    price = np.full(problem.mission_count, profit_spread / typical_utility)
    best_price = price
    lowest_bound = np.inf
    # These are fading sums of each mission's overloads, with their signs and without.
    drift = np.zeros(problem.mission_count)
    size = np.zeros(problem.mission_count)
    for step in np.geomspace(CAPACITY.first_step, CAPACITY.last_step, steps):
        net = profit - price[mission] * utility
        sensor_price = np.maximum(np.maximum.reduceat(net, first_offer), 0)
        bound = sensor_price.sum() + price @ problem.demand
        if bound < lowest_bound:
            best_price = price
            lowest_bound = bound
        if deadline.passed:
            break
        taken = np.flatnonzero(net == np.repeat(sensor_price, counts))
        load = totals(mission[taken], utility[taken], problem.mission_count)
        overload = load / problem.demand - 1
        drift = CAPACITY.memory * drift + overload.clip(max=1)
        size = CAPACITY.memory * size + np.abs(overload).clip(max=1)
        # A price moves a whole step while its overloads keep their sign, and little once they alternate.
        change = step * drift / np.maximum(size, np.finfo(float).tiny)
        price = price * np.exp(change)
    return CapacityPrices(problem, best_price)
