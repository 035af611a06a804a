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
    for_own_zone = problem.capabilities[used] & problem.needs[placement.zone[used]]
    has_more = for_own_zone != problem.capabilities[used]
    if not has_more.any():
        return {}
    sensors = used[has_more]
    enabled = for_own_zone[has_more]
    points = shapely.points(placement.centres[sensors])
    tree = shapely.STRtree(boxes(placement.centres[sensors], problem.radii[sensors]))
    for zone, shape in enumerate(problem.shapes):
        near = tree.query(shape)
        needed = problem.capabilities[sensors[near]] & problem.needs[zone]
        near = near[problem.suits(sensors[near], zone) & (needed & ~enabled[near] != 0)]
        if len(near):
            near = near[shapely.dwithin(shape, points[near], GRAZING * problem.radii[sensors[near]])]
            enabled[near] |= problem.capabilities[sensors[near]] & problem.needs[zone]
    widened = np.flatnonzero(enabled != for_own_zone[has_more])
    return {
        int(sensors[index]): tuple(
            name for bit, name in enumerate(problem.names) if enabled[index] >> bit & 1
        )
        for index in widened
    }
