"""What a plan's mounts cost, counted from the positions that it states."""

import math

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.model.scenario import site_ids

_SAME_PLACE = 1e-3
"""A place within this many metres of a sensor or a site is at that sensor, or on that site."""


def mount_cost(case: Case) -> float:
    """Add up the cost of each place in use, once, leaving out those where a sensor already stands."""
    scenario, zone_map = case.scenario, case.zone_map
    costs = [scenario.mount_cost if site.mount_cost is None else site.mount_cost for site in scenario.sites]
    if not any([scenario.mount_cost, *costs]):
        return 0.0
    names = {name: index for index, name in enumerate(site_ids(scenario))}
    shapes = zone_map.site_shapes(scenario.sites, scenario.site_width)
    standing = [(each.x, each.y) for each in scenario.sensors if each.x is not None and not each.pinned]
    free = shapely.multipoints(zone_map.to_metres(np.array(standing, float).reshape(-1, 2)))

    mounts = set()
    for sensor, place in zip(case.assigned, shapely.points(case.footprints.centres), strict=True):
        if sensor.site is None:
            holders = np.flatnonzero(shapely.dwithin(shapes, place, _SAME_PLACE)).tolist()
        else:
            holders = [names[sensor.site]]
        site = min(holders, key=costs.__getitem__, default=None)
        pole = shapes[site] if site is not None and isinstance(shapes[site], shapely.Point) else place
        if not (standing and shapely.dwithin(free, pole, _SAME_PLACE)):
            mounts.add((pole.x, pole.y, scenario.mount_cost if site is None else costs[site]))
    return math.fsum(cost for _, _, cost in mounts)
