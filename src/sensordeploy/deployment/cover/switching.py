"""Which capabilities each sensor of a finished plan switches on.

The search counts every capability of a sensor. Those that no zone in its reach needs cover nothing, so
leaving them off changes no figure.
"""

import numpy as np
import shapely

from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import GRAZING
from sensordeploy.geometry.discs.regions import boxes


def switched_on(placement: Placement) -> dict[int, tuple[str, ...]]:
    """Name what the zones in reach need of each sensor, where that is more than its own zone needs."""
    problem = placement.problem
    used = placement.used
    own_needs = problem.needs[placement.zone[used]]
    has_more = (problem.capabilities[used] & ~own_needs) != 0
    if not has_more.any():
        return {}
    sensors = used[has_more]
    capabilities = problem.capabilities[sensors]
    centres = placement.centres[sensors]
    radii = problem.radii[sensors]
    for_own_zone = capabilities & own_needs[has_more]

    enabled = for_own_zone.copy()
    points = shapely.points(centres)
    tree = shapely.STRtree(boxes(centres, radii))
    for zone, shape in enumerate(problem.shapes):
        needs = problem.needs[zone]
        near = tree.query(shape)
        would_add = (capabilities[near] & needs & ~enabled[near]) != 0
        near = near[would_add & problem.suits(sensors[near], zone)]
        if len(near):
            reaches = shapely.dwithin(shape, points[near], GRAZING * radii[near])
            near = near[reaches]
            enabled[near] |= capabilities[near] & needs

    widened = np.flatnonzero(enabled != for_own_zone)
    return {int(sensors[index]): _named(enabled[index], problem.names) for index in widened}


def _named(mask: int, names: list[str]) -> tuple[str, ...]:
    """Return the names whose bits are set in the mask."""
    return tuple(name for bit, name in enumerate(names) if mask >> bit & 1)
