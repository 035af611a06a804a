"""Each mission's best bundle at given prices, by a compiled branch and bound.

The offers are sorted by price for their weight, and the search takes or leaves each in turn. A branch is cut
when even buying fractions of the remaining offers could not beat the best bundle so far.
"""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.prices.search import BestBundles
from sensordeploy.missions.problem import SLACK
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import kernel

_WEIGHT, _PRICE, _COST, _BEST_BUY = range(4)
"""The columns of a mission's offers. The best buy is the most weight per cost from this offer on."""


class MissionTerms(NamedTuple):
    """What one mission's profit depends on."""

    rate: float
    """The mission's priority over its demand."""
    demand: float
    least_weight: float
    full_weight: float
    budget: float
    independent: bool


def best_bundles(problem: CappedProblem, price: Floats, tolerance: float, nodes: int) -> BestBundles:
    """Find the offers that the missions take at a price for each, and bound what each mission can gain.

    An offer of infinite price is not for sale. A bundle may miss the best by `tolerance` × the mission's
    ceiling, and by more if its search needs more than `nodes`. The bounds hold all the same.
    """
    order = np.flatnonzero(price < np.inf)
    order = order[np.argsort(-problem.weight[order], kind="stable")]
    # Complex numbers sort by their real part first: by mission, and then by price for their weight.
    unit_price = price / problem.weight
    order = order[np.argsort(problem.mission[order] + 1j * unit_price[order], kind="stable")]
    first_offer = np.searchsorted(problem.mission[order], np.arange(problem.mission_count + 1))
    best_buy = np.zeros(problem.offer_count)
    offers = np.column_stack((problem.weight, price, problem.cost, best_buy))[order]

    rate = problem.priority / problem.demand
    budget = problem.budget * (1 + SLACK)
    margin = tolerance * problem.ceilings
    missions = np.column_stack(
        (rate, problem.demand, problem.least_weight, problem.full_weight, budget, margin)
    )
    taken = np.zeros(len(order), dtype=bool)
    bound = np.zeros(problem.mission_count)
    _search_all(first_offer, offers, missions, bool(problem.independent), nodes, taken, bound)
    return BestBundles(problem.taking(order[taken]), bound)


@kernel
def _search_all(
    first: Ints, offers: Floats, missions: Floats, independent: bool, nodes: int, taken: Flags, bound: Floats
) -> None:
    path = np.zeros(len(offers) + 1, np.int64)
    sums = np.zeros((len(offers) + 1, 3))
    for mission in range(len(missions)):
        row = missions[mission]
        start, end = first[mission], first[mission + 1]
        best_buy = 0.0
        for at in range(end - 1, start - 1, -1):
            best_buy = max(best_buy, offers[at, _WEIGHT] / max(offers[at, _COST], 1e-200))
            offers[at, _BEST_BUY] = best_buy
        terms = MissionTerms(row[0], row[1], row[2], row[3], row[4], independent)
        bound[mission] = _search(terms, offers[start:end], row[5], nodes, path, sums, taken[start:end])


@kernel
def _search(
    terms: MissionTerms, offers: Floats, margin: float, nodes: int, path: Ints, sums: Floats, taken: Flags
) -> float:
    """Search depth first, taking an offer before leaving it, and return the bound.

    `path` holds the offers taken so far, and `sums` their weight, price and cost at each depth. Whatever is
    not explored stays in the bound.
    """
    best = bound = 0.0
    depth = at = 0
    while depth >= 0:
        weight, paid, spent = sums[depth, _WEIGHT], sums[depth, _PRICE], sums[depth, _COST]
        while at < len(offers) and spent + offers[at, _COST] > terms.budget:
            at += 1
        ceiling = -np.inf
        if at < len(offers) and weight < terms.full_weight:
            ceiling = _ceiling(terms, offers, at, weight, terms.budget - spent) - paid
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
        gain = _profit(terms, sums[depth, _WEIGHT]) - sums[depth, _PRICE]
        if gain > best:
            best = gain
            taken[:] = False
            for step in range(depth):
                taken[path[step]] = True
    return max(bound, best)


@kernel
def _ceiling(terms: MissionTerms, offers: Floats, start: int, weight: float, purse: float) -> float:
    """Return the most profit less further payments, if the offers from `start` on could be divided.

    They are in order of price per weight, and above the threshold profit is concave in weight. So the best is
    to buy in that order: up to the threshold at any price, and on from there for as long as it pays.
    """
    affordable = purse * offers[start, _BEST_BUY] if purse > 0 else terms.full_weight
    reach = min(terms.full_weight, weight + affordable)
    paid = 0.0
    for at in range(start, len(offers)):
        unit_price = offers[at, _PRICE] / offers[at, _WEIGHT]
        wanted = min(max(_worth_buying(terms, unit_price), terms.least_weight), reach)
        if wanted <= weight + offers[at, _WEIGHT]:
            paid += unit_price * max(wanted - weight, 0.0)
            return float(_profit(terms, max(wanted, weight)) - paid)
        weight += offers[at, _WEIGHT]
        paid += offers[at, _PRICE]
    return _profit(terms, weight) - paid


@kernel
def _worth_buying(terms: MissionTerms, unit_price: float) -> float:
    """Return the weight up to which one more unit earns more than it costs."""
    if unit_price >= terms.rate:
        return 0.0
    return math.log(terms.rate / unit_price) if terms.independent and unit_price > 0 else np.inf


@kernel
def _profit(terms: MissionTerms, weight: float) -> float:
    if weight < terms.least_weight:
        return 0.0
    return terms.rate * min(terms.demand, -math.expm1(-weight) if terms.independent else weight)
