"""Removing the sensors that add nothing."""

import numpy as np
import shapely

from sensordeploy.deployment.cover.parameters import REGIONS
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline


def prune(regions: SearchRegions, placement: Placement, losses: Floats, deadline: Deadline) -> None:
    """Remove the sensors that add nothing, the dearest and then the smallest first.

    A sensor is needed if sample points would be lost with it, as `losses` tells, or if it has a boundary arc
    to itself. For any other, the ground round it is measured with and without it. Under `every_zone` each
    zone keeps a sensor, though perhaps not the same one.
    """
    problem = regions.problem
    used = placement.used
    mobile = placement.mobile
    doubtful = mobile[losses[mobile] == 0]
    if len(doubtful) and problem.requirements.is_simple:
        arcs = regions.holes(placement, regions.coverage(placement))
        doubtful = np.setdiff1d(doubtful, arcs.disc)
    sensors_in = np.bincount(placement.zone[used], minlength=len(problem.areas))
    tree = shapely.STRtree(boxes(placement.centres[used], problem.radii[used]))
    order = np.lexsort((-doubtful, problem.radii[doubtful], -problem.effort[doubtful]))
    for sensor in doubtful[order].tolist():
        zone = placement.zone[sensor]
        if problem.goal.every_zone and sensors_in[zone] == 1:
            continue
        if deadline.passed:
            return
        square = tree.geometries[np.searchsorted(used, sensor)]
        near = used[tree.query(square)]
        still_used = near[placement.zone[near] != UNUSED]
        if _adds_nothing(regions, placement, sensor, still_used):
            placement.zone[sensor] = UNUSED
            sensors_in[zone] -= 1
            if placement.dedicated[sensor]:
                successor = np.flatnonzero(placement.zone == zone)[0]
                placement.dedicated[sensor] = False
                placement.dedicated[successor] = True


def _adds_nothing(regions: SearchRegions, placement: Placement, sensor: int, near: Ints) -> bool:
    geometry = regions.geometry
    with_it = regions.coverage(placement, near).areas
    loss = with_it - regions.coverage(placement, near[near != sensor]).areas
    return bool((loss <= REGIONS.least_loss * np.minimum(with_it, geometry.areas)).all())
