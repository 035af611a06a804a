"""The arithmetic of the bounds by counting, which the cover and siting layouts share.

Forget where sensors stand: let each supply so many square metres, wherever they are wanted. No real plan
does better, so what holds for this knapsack bounds every plan. Two relaxations of the knapsack are solved by
sorting, and the tighter counts. In one, a sensor may be bought in part. In the other, sensors are whole, but
the cheapest are imagined to be the largest too.
"""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats

_MOST_DECIMALS = 4


class Knapsack(NamedTuple):
    """Kinds of sensor that may be bought. Each array has one figure for each kind."""

    supply: Floats
    """The square metres that one sensor supplies."""
    cost: Floats
    stock: Floats
    """The number of sensors at hand."""

    @classmethod
    def of_single(cls, supply: Floats, cost: Floats) -> "Knapsack":
        """Build a knapsack in which each sensor is a kind of its own."""
        return cls(supply, cost, np.ones(len(supply)))

    def most_supply(self, budget: float) -> float:
        """Return a bound on the square metres that the budget can buy."""
        budget *= 1 + TOLERANCE
        supply, cost, stock = self._only((self.supply > 0) & (self.cost <= budget))
        if (stock * cost).sum() <= budget:
            return float((stock * supply).sum())
        in_part = _bought(budget, stock * cost, stock * supply, rank=cost / supply)
        most_sensors = math.floor(_bought(budget, stock * cost, stock, rank=cost))
        supplied = poured(most_sensors, stock, rank=-supply) * supply
        whole = np.sort(supplied[supplied > 0])[::-1].sum()
        return float(min(in_part, whole))

    def least_cost(self, demand: float, fewest_sensors: int) -> float:
        """Return a bound on the cost of supplying the demand, which is infinite if the stock cannot."""
        supply, cost, stock = self._only(self.supply > 0)
        if demand > stock @ supply * (1 + TOLERANCE) or fewest_sensors > stock.sum():
            return math.inf
        price = cost / supply
        in_part = poured(demand, stock * supply, rank=price) @ price
        largest_first = poured(demand, stock * supply, rank=-supply) / supply
        sensors = max(fewest_sensors, math.ceil(largest_first.sum() * (1 - TOLERANCE)))
        whole = poured(sensors, stock, rank=cost) @ cost
        return float(max(in_part, whole))

    def _only(self, kinds: Flags) -> "Knapsack":
        return Knapsack(self.supply[kinds], self.cost[kinds], self.stock[kinds])


def poured(amount: float, room: Floats, rank: Floats) -> Floats:
    """Share out an amount among vessels of the given room, filling those of the lowest rank first."""
    order = np.argsort(rank, kind="stable")
    room_before = np.cumsum(room[order]) - room[order]
    shares = np.zeros(len(room))
    shares[order] = np.clip(amount - room_before, 0, room[order])
    return shares


def _bought(budget: float, costs: Floats, amounts: Floats, rank: Floats) -> float:
    """Return the amount that the budget buys of these lots, the lowest rank first and the last in part."""
    order = rank.argsort()
    running_cost = np.append(0, costs[order].cumsum())
    running_amount = np.append(0, amounts[order].cumsum())
    return float(np.interp(budget, running_cost, running_amount))


def cost_step(costs: Floats) -> float:
    """Return the largest amount of which all costs are multiples, or 0 if none is evident.

    There is one wherever people have typed the costs, and wherever all are multiples of the least.
    """
    distinct = np.unique(costs[costs > 0])
    for digits in range(_MOST_DECIMALS + 1):
        scaled = distinct * 10**digits
        if np.allclose(scaled, scaled.round(), rtol=1e-14, atol=0):
            return float(math.gcd(*map(int, scaled.round())) / 10**digits)
    least = distinct[0]
    return 0.0 if (distinct % least).any() else float(least)


def rounded_up_cost(bound: float, costs: Floats) -> float:
    """Raise a bound on a plan's cost to the next multiple of the step that the sensors' costs share."""
    step = cost_step(costs)
    if not step or not math.isfinite(bound):
        return bound
    return step * math.ceil(bound / step * (1 - TOLERANCE))
