"""Sliding sensors uphill on the covered area, each tethered to where it may stand."""

from collections import deque
from itertools import islice

import numpy as np
import shapely

from sensordeploy.deployment.cover.gauge import Arcs
from sensordeploy.deployment.cover.ground import Ground, nearest_points
from sensordeploy.deployment.cover.lbfgs import climb
from sensordeploy.deployment.cover.regions import boxes
from sensordeploy.deployment.cover.task import Formation
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline

SOFT = 4.0
"""The tether's pull. A soft one lets a search move freely; a hard one brings the sensors home at the end."""
HARD = 100.0
_SLACK = 0.4


def score(ground: Ground, formation: Formation) -> tuple[float, Arcs]:
    """What `ascend` raises: the covered worth, less the strain on the tethers."""
    value, arcs = ground.read(formation)
    sensors = formation.used[~ground.task.stands[formation.used]]
    centres = formation.centres[sensors]
    strain = ((nearest_points(ground.tethers(formation, sensors), centres) - centres) ** 2).sum(axis=1)
    return value - SOFT * float((_urgency(ground, formation, sensors) * strain).sum()), arcs


def ascend(
    ground: Ground,
    formation: Formation,
    sensors: Ints,
    deadline: Deadline,
    *,
    steps: int,
    enough: float,
    pull: float = SOFT,
) -> None:
    """Moves `sensors` in place, until five steps together gain less than `enough`."""
    task = ground.task
    free = sensors[~task.stands[sensors]]
    if not len(free) or deadline.passed:
        return
    taking_part = np.concatenate([free, _neighbours(ground, formation, free)])
    gauge, centres = ground.gauge(formation, taking_part, _SLACK), formation.centres[taking_part]
    tethers, urgency = ground.tethers(formation, free), _urgency(ground, formation, free)[:, None]

    def evaluate(points: Floats) -> tuple[float, Floats]:
        centres[: len(free)] = points
        reading = gauge.read(centres)
        astray = points - nearest_points(tethers, points)
        force = pull * urgency * astray
        return reading.value - float((force * astray).sum()), reading.gradient[: len(free)] - 2 * force

    recent: deque[float] = deque(maxlen=6)
    path = climb(evaluate, formation.centres[free], 3 * urgency, task.radii[free, None] / 2)
    for points, value in islice(path, steps + 1):
        formation.centres[free] = points
        recent.append(value)
        if deadline.passed or (len(recent) == recent.maxlen and value - recent[0] < enough):
            break


def _neighbours(ground: Ground, formation: Formation, free: Ints) -> Ints:
    """The sensors that stay put, but that the free ones may come to overlap."""
    others, radii = np.setdiff1d(formation.used, free), ground.task.radii
    if len(others) < 30:
        return others
    tree = shapely.STRtree(boxes(formation.centres[others], radii[others]))
    return np.asarray(others[np.unique(tree.query(boxes(formation.centres[free], 1.7 * radii[free]))[1])])


def _urgency(ground: Ground, formation: Formation, sensors: Ints) -> Floats:
    """The highest priority near each sensor, which is the scale of the forces on it."""
    urgency = ground.task.priority[formation.zone[sensors]]
    if np.ptp(ground.task.priority):
        discs = shapely.points(formation.centres[sensors])
        place, region = ground.regions.tree.query(discs, "dwithin", ground.task.radii[sensors])
        np.maximum.at(urgency, place, ground.regions.priority[region])
    return urgency
