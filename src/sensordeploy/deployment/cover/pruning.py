"""Sending home the sensors that add nothing."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.dust import within
from sensordeploy.deployment.cover.ground import HAIR, Ground
from sensordeploy.deployment.cover.regions import boxes
from sensordeploy.deployment.cover.task import UNUSED, Formation
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.masks import includes


def prune(ground: Ground, formation: Formation, deadline: Deadline) -> None:
    """A sensor with a bare arc is needed. Any other is, if taking it away bares an arc or an island under it.

    Sensors that do not overlap are tried together. Those that stand are tried last, since they cost nothing.
    Each zone keeps a sensor, though not always its anchor.
    """
    task = ground.task
    doubtful = formation.zone != UNUSED
    doubtful[ground.read(formation)[1].disc] = False
    while not deadline.passed:
        company = np.bincount(formation.zone[formation.used], minlength=len(task.areas))
        doubtful &= company[formation.zone] > 1
        if not doubtful.any():
            return
        tried = _apart(ground, formation, np.flatnonzero(doubtful), company)
        doubtful[tried] = False
        without = formation.copy()
        without.zone[tried] = UNUSED
        points, needs = _blind_spots(ground, without)
        disc, spot = within(KDTree(points), formation.centres[tried], task.radii[tried] * (1 - HAIR))
        needed = disc[includes(task.needs[formation.zone[tried[disc]]], needs[spot])]
        formation.zone[np.delete(tried, needed)] = UNUSED


def _apart(ground: Ground, formation: Formation, sensors: Ints, company: Ints) -> Ints:
    """Some of the sensors, the small ones first: none overlap, and they are not all that a zone has."""
    task = ground.task
    if not task.stands[sensors].all():
        sensors = sensors[~task.stands[sensors]]
    sensors = sensors[np.lexsort((-sensors, task.radii[sensors]))]
    squares = boxes(formation.centres[sensors], task.radii[sensors])
    tree, blocked, chosen = shapely.STRtree(squares), np.zeros(len(sensors), dtype=bool), []
    for place, square in enumerate(squares):
        zone = formation.zone[sensors[place]]
        if not blocked[place] and company[zone] > 1:
            company[zone] -= 1
            chosen.append(place)
            blocked[tree.query(square)] = True
    return sensors[chosen]


def _blind_spots(ground: Ground, formation: Formation) -> tuple[Floats, Ints]:
    """A point on the rim of every hole, or in it where it is a whole island, and what is needed there."""
    task, regions, used = ground.task, ground.regions, formation.used
    arcs = ground.read(formation)[1]
    islands = shapely.get_coordinates(shapely.point_on_surface(regions.parts))
    disc, island = within(KDTree(islands), formation.centres[used], task.radii[used])
    covered = island[
        includes(task.needs[formation.zone[used[disc]]], regions.needs[regions.part_region[island]])
    ]
    points = np.concatenate([np.column_stack([arcs.x, arcs.y]), np.delete(islands, covered, axis=0)])
    return points, regions.needs[np.concatenate([arcs.region, np.delete(regions.part_region, covered)])]
