"""A redundancy of k as a plain covering by bundles of k alike sensors, which is k times less to search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.matching import classes
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario


class SensorBundles:
    """A problem whose sensors are bundles. Its plans are plans of the original, with each bundle at one
    place.
    """

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, original: DiscProblem) -> None:
        self._original = original
        self._members = np.array(list(_members(original)), dtype=np.int64).reshape(-1, original.redundancy[0])
        goal = replace(original.goal, redundancy=(1,) * len(original.areas))
        self.problem = DiscProblem(scenario, zone_map, goal, self._members)

    @staticmethod
    def suit(problem: DiscProblem) -> bool:
        """Tell whether all zones ask for the same redundancy, and nothing calls for a single sensor."""
        is_uniform = problem.redundancy[0] > 1 and not np.ptp(problem.redundancy)
        is_plain = not (problem.goal.every_zone or problem.goal.combine or len(problem.reaching))
        return bool(is_uniform and is_plain and any(_members(problem)))

    def unpacked(self, bundled: Placement) -> Placement:
        """Turn a placement of bundles into a placement of the original sensors."""
        placement = Placement.empty(self._original)
        placement.zone[self._members] = bundled.zone[:, None]
        placement.centres[self._members] = bundled.centres[:, None]
        return placement


def _members(problem: DiscProblem) -> Iterator[list[int]]:
    """Yield the sensors of each full bundle, the cheapest of each kind first."""
    mobile = np.flatnonzero(~problem.stands)
    size = int(problem.redundancy[0])
    kinds = zip(problem.capabilities[mobile].tolist(), problem.radii[mobile].tolist(), strict=True)
    for members in classes(kinds).values():
        sensors = sorted(mobile[members].tolist(), key=problem.costs.__getitem__)
        yield from (sensors[first : first + size] for first in range(0, len(sensors) - size + 1, size))
