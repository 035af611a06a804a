"""Each mission's best bundle at given prices, by a compiled branch and bound."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.problem import SLACK
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import kernel

_WEIGHT, _PRICE, _COST, _BEST_BUY = range(4)
"""The columns of a mission's offers. The last is the most weight for its cost, of this offer or a later."""


class Needs(NamedTuple):
    """What one mission's profit depends on."""

    rate: float
    """Its priority over its demand."""
    demand: float
    least_weight: float
    full_weight: float
    budget: float
    independent: bool


def best_bundles(problem: CappedProblem, price: Floats, tolerance: float, nodes: int) -> tuple[Flags, Floats]:
    """The offers that missions take at a price for each, and a bound on what each mission can gain.

    An offer of infinite price is not for sale. A bundle may miss the best by `tolerance` × the mission's
    ceiling, and by more if its search needs over so many `nodes`. The bounds hold all the same.
    """
    order = np.flatnonzero(price < np.inf)
    order = order[np.argsort(-problem.weight[order], kind="stable")]
    order = order[np.argsort(problem.mission[order] + 1j * (price / problem.weight)[order], kind="stable")]
    first = np.searchsorted(problem.mission[order], np.arange(problem.mission_count + 1))
    offers = np.column_stack((problem.weight, price, problem.cost, price))[order]
    budget = problem.budget * (1 + SLACK)
    rate, margin = problem.priority / problem.demand, tolerance * problem.ceilings
    missions = np.column_stack(
        (rate, problem.demand, problem.least_weight, problem.full_weight, budget, margin)
    )
    taken, bound = np.zeros(len(order), dtype=bool), np.zeros(problem.mission_count)
    _search_all(first, offers, missions, bool(problem.independent), nodes, taken, bound)
    return problem.taking(order[taken]), bound


@kernel
def _search_all(
    first: Ints, offers: Floats, missions: Floats, independent: bool, nodes: int, taken: Flags, bound: Floats
) -> None:
    path, sums = np.zeros(len(offers) + 1, np.int64), np.zeros((len(offers) + 1, 3))
    for mission in range(len(missions)):
        row, start, end = missions[mission], first[mission], first[mission + 1]
        best_buy = 0.0
        for at in range(end - 1, start - 1, -1):
            best_buy = max(best_buy, offers[at, _WEIGHT] / max(offers[at, _COST], 1e-200))
            offers[at, _BEST_BUY] = best_buy
        needs = Needs(row[0], row[1], row[2], row[3], row[4], independent)
        bound[mission] = _search(needs, offers[start:end], row[5], nodes, path, sums, taken[start:end])


@kernel
def _search(
    needs: Needs, offers: Floats, margin: float, nodes: int, path: Ints, sums: Floats, taken: Flags
) -> float:
    """Depth first, taking an offer before leaving it. Whatever is not explored stays in the bound."""
    best = bound = 0.0
    depth = at = 0
    while depth >= 0:
        weight, paid, spent = sums[depth, _WEIGHT], sums[depth, _PRICE], sums[depth, _COST]
        while at < len(offers) and spent + offers[at, _COST] > needs.budget:
            at += 1
        ceiling = -np.inf
        if at < len(offers) and weight < needs.full_weight:
            ceiling = _ceiling(needs, offers, at, weight, needs.budget - spent) - paid
        nodes -= 1
        if ceiling <= best + margin or (nodes < 0 and best > 0) or nodes < -len(offers):
            bound = max(bound, ceiling)
            depth -= 1
            at = path[depth] + 1
            continue
        path[depth] = at
        for column in range(3):
            sums[depth + 1, column] = sums[depth, column] + offers[at, column]
        depth, at = depth + 1, at + 1
        gain = _profit(needs, sums[depth, _WEIGHT]) - sums[depth, _PRICE]
        if gain > best:
            best = gain
            taken[:] = False
            for step in range(depth):
                taken[path[step]] = True
    return max(bound, best)


@kernel
def _ceiling(needs: Needs, offers: Floats, start: int, weight: float, purse: float) -> float:
    """The most profit less further payments, if the offers from `start` on could be divided.

    They are in order of price per weight, and above the threshold profit is concave in weight. So the best
    is to buy in that order: up to the threshold at any price, and on from there for as long as it pays.
    """
    reach = min(
        needs.full_weight, weight + (purse * offers[start, _BEST_BUY] if purse > 0 else needs.full_weight)
    )
    paid = 0.0
    for at in range(start, len(offers)):
        unit_price = offers[at, _PRICE] / offers[at, _WEIGHT]
        wanted = min(max(_worth_buying(needs, unit_price), needs.least_weight), reach)
        if wanted <= weight + offers[at, _WEIGHT]:
            paid += unit_price * max(wanted - weight, 0.0)
            return float(_profit(needs, max(wanted, weight)) - paid)
        weight, paid = weight + offers[at, _WEIGHT], paid + offers[at, _PRICE]
    return _profit(needs, weight) - paid


@kernel
def _worth_buying(needs: Needs, unit_price: float) -> float:
    """The weight up to which one more unit earns more than it costs."""
    if unit_price >= needs.rate:
        return 0.0
    return math.log(needs.rate / unit_price) if needs.independent and unit_price > 0 else np.inf


@kernel
def _profit(needs: Needs, weight: float) -> float:
    if weight < needs.least_weight:
        return 0.0
    return needs.rate * min(needs.demand, -math.expm1(-weight) if needs.independent else weight)
