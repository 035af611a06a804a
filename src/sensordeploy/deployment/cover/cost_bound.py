"""A lower bound on the cost of reaching the targets: the discs' areas must add up to what is asked."""

import math

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats

_MOST_ZONES = 1000
"""Beyond this, zones are not compared in pairs."""
_MOST_GROUPS = 64
_MOST_DECIMALS = 4


def cost_bound(problem: DiscProblem, dedicated_cost: float) -> float:
    """Infinite if no plan reaches the targets. No plan spends less than `dedicated_cost` on the zones' own.

    Any group of zones gives a bound. Those of groups that no sensor can serve two of add up.
    """
    relaxation, everything = _Relaxation(problem), np.ones(len(problem.areas), dtype=bool)
    kind = problem.requirements.kind
    kinds = [kind == each for each in range(min(kind.max() + 1, _MOST_GROUPS))]
    bounds = [relaxation.least_cost(zones) for zones in kinds]
    serving = sum(relaxation.suited(zones).astype(int) for zones in kinds)
    by_kind = math.fsum(bounds) if np.max(serving, initial=0) <= 1 else max(bounds)
    by_place = math.fsum(map(relaxation.least_cost, relaxation.clusters))
    bound = max(dedicated_cost, relaxation.least_cost(everything), by_kind, by_place)
    return _rounded_up(bound, cost_step(problem.costs))


def cost_step(costs: Floats) -> float:
    """The largest amount of which all costs are multiples, as they are where people type them. Else 0."""
    distinct = np.unique(costs)
    for digits in range(_MOST_DECIMALS + 1):
        scaled = distinct * 10**digits
        if np.allclose(scaled, scaled.round(), rtol=1e-14, atol=0):
            return float(math.gcd(*map(int, scaled.round())) / 10**digits)
    return 0.0


def _rounded_up(cost: float, step: float) -> float:
    return step * math.ceil(cost / step * (1 - TOLERANCE)) if step and math.isfinite(cost) else cost


class _Relaxation:
    def __init__(self, problem: DiscProblem) -> None:
        self._problem = problem
        self._most = problem.areas * problem.coverable
        self._is_few = len(problem.areas) <= _MOST_ZONES
        self.clusters: list[Flags] = []
        """Groups of zones so far apart that no disc reaches two of them."""
        if self._is_few:
            self._compare_zones()

    def suited(self, zones: Flags) -> Flags:
        """The mobile sensors that suit any of the zones."""
        problem, suited = self._problem, np.zeros(len(self._problem.radii), dtype=bool)
        for needs in np.unique(problem.needs[zones], return_index=True)[1]:
            suited |= problem.requirements.suits(problem.capabilities, np.flatnonzero(zones)[needs])
        return suited & ~problem.stands

    def least_cost(self, zones: Flags) -> float:
        """Of the mobile sensors that cover any of the zones."""
        problem, goal = self._problem, self._problem.goal
        own = (np.array(goal.zone_targets) * problem.areas)[zones] * (1 - TOLERANCE)
        overall = goal.target * problem.areas.sum() * (1 - TOLERANCE) - self._most[~zones].sum()
        if (own > self._most[zones]).any() or overall > self._most[zones].sum():
            return math.inf
        free = problem.standing_coverage[zones]
        wanted = max(np.maximum(own - free, 0).sum(), overall - free.sum())
        if wanted <= 0:
            return 0.0
        suited, reaching = self.suited(zones), problem.reaching[zones[problem.reached]]
        standing = np.bincount(problem.reached, minlength=len(zones))
        depth = int(np.maximum(1, problem.redundancy - standing)[zones].min())
        bound = self._cheapest_discs(suited, zones, wanted, depth)
        # With `combine`, a need of all these zones that no standing sensor has must be met by mobile ones.
        common = np.bitwise_and.reduce(problem.needs[zones]) & ~np.bitwise_or.reduce(
            problem.capabilities[reaching]
        )
        having = [
            suited & (problem.capabilities >> bit & 1 > 0)
            for bit in range(64)
            if common >> bit & goal.combine
        ]
        bounds = [self._cheapest_discs(sensors, zones, wanted, depth) for sensors in having]
        are_apart = np.max(np.sum(having, axis=0), initial=0) <= 1
        return max(bound, math.fsum(bounds) if are_apart else max(bounds))

    def _cheapest_discs(self, sensors: Flags, zones: Flags, wanted: float, depth: int) -> float:
        """To cover so many square metres of the zones, each with `depth` of these sensors."""
        problem = self._problem
        areas, costs = np.pi * problem.radii[sensors] ** 2, problem.costs[sensors]
        bound = _least_cost(areas, costs, depth * (wanted - problem.shared_area), depth)
        if not self._is_few:
            return bound
        layers = self._overlapping[np.ix_(zones, zones)].sum(axis=1).max()
        nearby = (self._near[:, zones] * self._within_disc[zones]).sum(axis=1).max()
        return max(bound, _least_cost(np.minimum(areas * layers, nearby), costs, depth * wanted, depth))

    def _compare_zones(self) -> None:
        """By their bounding boxes, which can only bring them nearer."""
        problem = self._problem
        radius = problem.radii.max(where=~problem.stands, initial=0)
        low, high = np.split(shapely.bounds(problem.shapes), 2, axis=1)
        gaps = np.maximum(low[:, None] - high, low - high[:, None])
        self._overlapping = (gaps < 0).all(axis=2)
        self._near = np.hypot(*np.maximum(gaps, 0).T) <= 2 * radius
        # A zone lies in a strip as wide as any rectangle round it, of which a disc covers a diameter at most.
        corners = shapely.get_coordinates(shapely.oriented_envelope(problem.shapes))
        widths = np.full(len(low), np.inf)
        if len(corners) == 5 * len(low):
            widths = np.hypot(*np.diff(corners.reshape(-1, 5, 2), axis=1).T).min(axis=0)
        self._within_disc = np.minimum(problem.areas, 2 * radius * np.minimum(widths, np.pi * radius / 2))
        count, cluster = connected_components(self._near, directed=False)
        self.clusters = [cluster == each for each in range(count)] if 1 < count <= _MOST_GROUPS else []


def _least_cost(areas: Floats, costs: Floats, wanted: float, fewest: int) -> float:
    """The higher of two relaxations: sensors may be bought in part, or the cheapest are also the largest."""
    if len(areas) < fewest or areas.sum() < wanted:
        return math.inf
    order = (costs / areas).argsort()
    fractional = np.interp(wanted, np.append(0, areas[order].cumsum()), np.append(0, costs[order].cumsum()))
    count = max(fewest, int(np.searchsorted(np.sort(areas)[::-1].cumsum(), wanted)) + 1)
    return max(float(fractional), math.fsum(np.sort(costs)[:count]))
