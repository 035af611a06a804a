"""A lower bound on the cost of reaching the targets: the discs' areas must add up to what is asked."""

import math

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from sensordeploy.deployment.bounds import Knapsack, rounded_up_cost
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.masks import includes, requirements_of

_MOST_ZONES = 1000
"""The most zones that are compared in pairs."""
_MOST_GROUPS = 64


def cost_bound(problem: DiscProblem, dedicated_cost: float) -> float:
    """Return a cost below which no plan reaches the targets. It is infinite if no plan reaches them at all.

    `dedicated_cost` is the least that the zones' dedicated sensors cost. Any group of zones gives a bound,
    and the bounds of several groups add up if no sensor can serve two of them.
    """
    relaxation = _Relaxation(problem)
    kind = problem.requirements.kind
    kinds = [kind == index for index in range(min(kind.max() + 1, _MOST_GROUPS))]
    by_kind = _joint_bound(
        [relaxation.least_cost(zones) for zones in kinds], [relaxation.suited(zones) for zones in kinds]
    )
    by_place = math.fsum(map(relaxation.least_cost, relaxation.clusters))
    overall = relaxation.least_cost(np.ones(len(problem.areas), dtype=bool))
    return rounded_up_cost(max(dedicated_cost, overall, by_kind, by_place), problem.costs)


def _joint_bound(bounds: list[float], sensors: list[Flags]) -> float:
    """Join bounds that each speak of one set of sensors. They add up only if no sensor is in two sets."""
    are_disjoint = np.max(np.sum(sensors, axis=0), initial=0) <= 1
    return math.fsum(bounds) if are_disjoint else max(bounds)


class _Relaxation:
    """The problem with discs that may take any shape, from which a bound follows for any group of zones."""

    def __init__(self, problem: DiscProblem) -> None:
        self._problem = problem
        self._coverable = problem.areas * problem.coverable
        self._are_compared = len(problem.areas) <= _MOST_ZONES
        self.clusters: list[Flags] = []
        """Groups of zones so far apart that no disc reaches two of them."""
        if self._are_compared:
            self._compare_zones()

    def suited(self, zones: Flags) -> Flags:
        """Tell which new sensors suit any of the zones."""
        problem = self._problem
        _, first_with_needs = np.unique(problem.needs[zones], return_index=True)
        suited = np.zeros(len(problem.radii), dtype=bool)
        for zone in np.flatnonzero(zones)[first_with_needs]:
            suited |= problem.requirements.suits(problem.capabilities, zone)
        return suited & ~problem.stands

    def least_cost(self, zones: Flags) -> float:
        """Return a bound on the cost of the new sensors that cover any of the zones."""
        problem = self._problem
        wanted = self._wanted(zones)
        if wanted == math.inf:
            return math.inf
        if wanted <= 0:
            return 0.0
        suited = self.suited(zones)
        standing_counts = np.bincount(problem.reached, minlength=len(zones))
        depth = int(np.maximum(1, problem.redundancy - standing_counts)[zones].min())
        bound = self._cheapest_discs(suited, zones, wanted, depth)
        if not problem.goal.combine:
            return bound

        # A need of all these zones that no standing sensor has must be met by new ones over all that ground.
        standing = problem.reaching[zones[problem.reached]]
        common_needs = np.bitwise_and.reduce(problem.needs[zones])
        unmet = common_needs & ~np.bitwise_or.reduce(problem.capabilities[standing])
        needs = requirements_of(int(unmet), combine=True)
        groups = [suited & includes(problem.capabilities, need) for need in needs]
        bounds = [self._cheapest_discs(sensors, zones, wanted, depth) for sensors in groups]
        return max(bound, _joint_bound(bounds, groups))

    def _wanted(self, zones: Flags) -> float:
        """Return the square metres that new sensors must add in these zones, or infinity if they cannot."""
        problem = self._problem
        goal = problem.goal
        zone_targets = np.array(goal.zone_targets) * problem.areas
        by_zone = zone_targets[zones] * (1 - TOLERANCE)
        overall_target = goal.target * problem.areas.sum() * (1 - TOLERANCE)
        # The other zones are taken to give all that they can towards the overall target.
        overall = overall_target - self._coverable[~zones].sum()
        coverable = self._coverable[zones]
        if (by_zone > coverable).any() or overall > coverable.sum():
            return math.inf
        free = problem.standing_coverage[zones]
        for_zone_targets = np.maximum(by_zone - free, 0).sum()
        for_overall_target = overall - free.sum()
        return float(max(for_zone_targets, for_overall_target))

    def _cheapest_discs(self, sensors: Flags, zones: Flags, wanted: float, depth: int) -> float:
        """Bound the cost of covering `wanted` square metres of the zones with `depth` of these sensors."""
        problem = self._problem
        areas = np.pi * problem.radii[sensors] ** 2
        costs = problem.costs[sensors]
        bound = Knapsack.of_single(areas, costs).least_cost(depth * (wanted - problem.shared_area), depth)
        if not self._are_compared:
            return bound
        # A disc counts once for each zone under it, but for no more than it can reach of the zones near it.
        layers = self._overlapping[np.ix_(zones, zones)].sum(axis=1).max()
        nearby = (self._near[:, zones] * self._within_disc[zones]).sum(axis=1).max()
        useful_areas = np.minimum(areas * layers, nearby)
        return max(bound, Knapsack.of_single(useful_areas, costs).least_cost(depth * wanted, depth))

    def _compare_zones(self) -> None:
        """Find which zones overlap or can share a disc. Bounding boxes can only bring them nearer."""
        problem = self._problem
        radius = problem.radii.max(where=~problem.stands, initial=0)
        low, high = np.split(shapely.bounds(problem.shapes), 2, axis=1)
        gaps = np.maximum(low[:, None] - high, low - high[:, None])
        self._overlapping = (gaps < 0).all(axis=2)
        self._near = np.hypot(*np.maximum(gaps, 0).T) <= 2 * radius
        # A zone lies in a strip of its width, of which a disc covers at most a diameter, or its own area.
        widths = np.minimum(_widths(problem), np.pi * radius / 2)
        self._within_disc = np.minimum(problem.areas, 2 * radius * widths)
        count, cluster = connected_components(self._near, directed=False)
        if 1 < count <= _MOST_GROUPS:
            self.clusters = [cluster == index for index in range(count)]


def _widths(problem: DiscProblem) -> Floats:
    """Return the shorter side of a rectangle round each zone, or infinities if some zone has no rectangle."""
    ring_points = 5
    corners = shapely.get_coordinates(shapely.oriented_envelope(problem.shapes))
    if len(corners) != ring_points * len(problem.areas):
        return np.full(len(problem.areas), np.inf)
    sides = np.diff(corners.reshape(-1, ring_points, 2), axis=1)
    return np.asarray(np.hypot(*sides.T).min(axis=0))
