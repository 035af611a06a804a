"""Sending home the sensors that add nothing."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.arrays import Floats, Ints
from sensordeploy.deadline import Deadline
from sensordeploy.deployment.cover.dust import within
from sensordeploy.deployment.cover.ground import Ground
from sensordeploy.deployment.cover.regions import boxes, includes
from sensordeploy.deployment.cover.task import UNUSED, Formation

_HAIR = 1e-6
"""Of a radius. A shorter arc borders no ground worth a sensor."""


def prune(ground: Ground, formation: Formation, deadline: Deadline) -> None:
    """A sensor with a bare arc is needed. Any other is, if taking it away bares an arc or an island under it.

    Sensors that do not overlap are tried together. Those that stand are tried last, since they cost nothing.
    """
    task = ground.task
    doubtful = (formation.zone != UNUSED) & ~formation.anchored
    arcs = ground.read(formation).arcs
    sensor = formation.used[arcs.disc]
    doubtful[sensor[arcs.length > _HAIR * task.radii[sensor]]] = False
    while doubtful.any() and not deadline.passed:
        tried = _apart(ground, formation, np.flatnonzero(doubtful))
        doubtful[tried] = False
        without = formation.copy()
        without.zone[tried] = UNUSED
        points, needs = _blind_spots(ground, without)
        disc, spot = within(KDTree(points), formation.centres[tried], task.radii[tried] * (1 - _HAIR))
        needed = disc[includes(task.needs[formation.zone[tried[disc]]], needs[spot])]
        formation.zone[np.delete(tried, needed)] = UNUSED


def _apart(ground: Ground, formation: Formation, sensors: Ints) -> Ints:
    task = ground.task
    if not task.stands[sensors].all():
        sensors = sensors[~task.stands[sensors]]
    sensors = sensors[np.lexsort((-sensors, task.radii[sensors]))]
    squares = boxes(formation.centres[sensors], task.radii[sensors])
    tree, blocked, chosen = shapely.STRtree(squares), np.zeros(len(sensors), dtype=bool), []
    for place, square in enumerate(squares):
        if not blocked[place]:
            chosen.append(place)
            blocked[tree.query(square)] = True
    return sensors[chosen]


def _blind_spots(ground: Ground, formation: Formation) -> tuple[Floats, Ints]:
    """A point on the rim of every hole, or in it where it is a whole island, and what is needed there."""
    task, regions, used = ground.task, ground.regions, formation.used
    arcs = ground.read(formation).arcs
    telling = arcs.length > _HAIR * task.radii[used[arcs.disc]]
    islands = shapely.get_coordinates(shapely.point_on_surface(regions.parts))
    disc, island = within(KDTree(islands), formation.centres[used], task.radii[used])
    covered = island[
        includes(task.needs[formation.zone[used[disc]]], regions.needs[regions.part_region[island]])
    ]
    points = np.concatenate([np.column_stack([arcs.x, arcs.y])[telling], np.delete(islands, covered, axis=0)])
    return points, regions.needs[
        np.concatenate([arcs.region[telling], np.delete(regions.part_region, covered)])
    ]
