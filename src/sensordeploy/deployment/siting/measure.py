"""Plans whose coverage is measured from their footprints, and so owes nothing to the sample points."""

from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import Points
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.ground.measure import CoveredGround
from sensordeploy.numerics.arrays import Flags, Floats, Ints

NO_ZONE = -1
"""The dedicated zone of a sensor that is dedicated to none."""

_LEAST_BLIND_SPOTS = 4
"""The fewest points that a zone with blind ground gets."""


class Measured(NamedTuple):
    """A plan, and the ground that it covers."""

    plan: Placements
    dedicated_zone: Ints
    """The zone to which each sensor is dedicated under `every_zone`, or NO_ZONE."""
    enabled: Ints
    """The capabilities that each sensor has enabled, as a bit mask."""
    footprints: Footprints
    covered: Floats
    """The square metres that are covered in each zone."""


def measure(
    problem: SitingProblem, cache: FootprintCache, plan: Placements, dedicated_zone: Ints
) -> Measured:
    """Draw the plan's footprints, and measure what they cover."""
    enabled = problem.enabled(plan)
    footprints = cache.footprints(plan, enabled)
    coverage = CoveredGround(problem.zone_map, problem.coverage_rule, footprints, enabled)
    return Measured(plan, dedicated_zone, enabled, footprints, coverage.areas())


class MeasuredPlans:
    """A record of the best plan that has been measured."""

    def __init__(self, problem: SitingProblem, cache: FootprintCache) -> None:
        self._problem = problem
        self._cache = cache
        self._latest: Measured | None = None
        self.best: Measured | None = None

    def measure(self, plan: Placements, dedicated_zone: Ints) -> Measured:
        """Measure the plan, unless it is the one measured last, and keep it if it is the best."""
        if self._latest is None or self._latest.plan.keys() != plan.keys():
            self._latest = measure(self._problem, self._cache, plan, dedicated_zone)
            self.keep_if_best(self._latest)
        return self._latest

    def keep_if_best(self, measured: Measured) -> None:
        """Keep the plan if it serves more zones under `every_zone`, or as many and the goal prefers it."""
        if self.best is None or self._rank(measured) > self._rank(self.best):
            self.best = measured

    def _rank(self, measured: Measured) -> tuple[float, ...]:
        served_zones = int((measured.dedicated_zone != NO_ZONE).sum())
        return served_zones, *self._problem.rank(measured.plan, measured.covered)


def blind_spots(problem: SitingProblem, measured: Measured, zones: Flags, count: int) -> Points:
    """Return about `count` sample points on the ground that the plan leaves blind in those zones."""
    blind_areas = problem.zone_map.areas - measured.covered
    zones = zones & (blind_areas > 0)
    per_zone = max(count // max(int(zones.sum()), 1), _LEAST_BLIND_SPOTS)
    coverage = CoveredGround(problem.zone_map, problem.coverage_rule, measured.footprints, measured.enabled)
    points_by_zone = coverage.blind_points(zones, per_zone)

    blind_zones = np.array(sorted(points_by_zone), dtype=np.int64)
    points = np.concatenate([np.zeros((0, 2)), *(points_by_zone[zone] for zone in blind_zones.tolist())])
    group = np.repeat(np.arange(len(blind_zones)), per_zone)
    return Points(points, group, blind_zones, blind_areas[blind_zones])
