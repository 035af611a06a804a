"""First formations, for the search to improve."""

import math
from collections import deque
from collections.abc import Mapping

import numpy as np
import shapely

from sensordeploy.deployment.cover.anchors import reanchor
from sensordeploy.deployment.cover.dust import Dust
from sensordeploy.deployment.cover.filling import Filling, Pattern, batches, most_batches
from sensordeploy.deployment.cover.ground import Ground, nearest_points
from sensordeploy.deployment.cover.lattice import ROW
from sensordeploy.deployment.cover.task import UNUSED, Formation, Task
from sensordeploy.deployment.matching import classes
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline

_SMALL_ZONE = 3
"""Discs. The middle of a zone this small is a good place for its anchor."""


def anchors_only(task: Task, sensor_of: Mapping[int, int]) -> Formation:
    """One sensor in the middle of each zone: the larger the sensor, the more its zone is worth."""
    formation = Formation.empty(task)
    zones, sensors = np.array(list(sensor_of.items()), dtype=np.int64).reshape(-1, 2).T
    formation.zone[sensors], formation.anchored[sensors] = zones, True
    zones, sensors = zones[~task.stands[sensors]], sensors[~task.stands[sensors]]
    for members in classes(task.needs[zones].tolist()).values():
        own, theirs = zones[members], sensors[members]
        worth = task.priority[own] * np.minimum(task.areas[own], np.pi * task.radii[theirs].max() ** 2)
        formation.zone[theirs[task.radii[theirs].argsort(kind="stable")]] = own[worth.argsort(kind="stable")]
    shapes = task.shapes[formation.zone[sensors]]
    middles = shapely.centroid(shapes)
    middles = np.where(shapely.contains(shapes, middles), middles, shapely.point_on_surface(shapes))
    formation.centres[sensors] = shapely.get_coordinates(middles)
    return formation


def new_start(
    dust: Dust, anchors: Formation, random: np.random.Generator, deadline: Deadline, *, regular: bool
) -> Formation:
    """A `regular` start lays out what it can on a lattice. The rest, or all, is placed greedily."""
    ground, task = dust.ground, dust.ground.task
    formation, own = anchors.copy(), anchors.used[~task.stands[anchors.used]]
    # The anchors of large zones are placed with the others, and keep only their needs.
    roaming = own[task.areas[anchors.zone[own]] > _SMALL_ZONE * np.pi * task.radii[own] ** 2]
    formation.zone[roaming] = UNUSED
    filling = Filling(ground, formation, dust.survey(formation).blind, random, noise=0.02)
    formation.zone[roaming] = anchors.zone[roaming]

    spare = np.flatnonzero(anchors.zone == UNUSED)
    for sensor in spare[task.stands[spare]].tolist():
        filling.switch_on(sensor)
    pattern = _pattern(ground, random) if regular else None
    mobile = np.concatenate([roaming, spare[~task.stands[spare]]])
    waiting = deque(batches(ground, mobile, specialists_first=regular or random.random() < 0.5))
    while 0 < len(waiting) <= most_batches(dust.specks) and not deadline.passed:
        batch = waiting.popleft()
        for only, members in classes(_bound_needs(task, formation, batch)).items():
            filling.place(batch[members], only, pattern if len(batch) > 2 else None)
    if waiting:
        filling.sprinkle(np.concatenate(waiting))
    reanchor(ground, formation, formation.used)
    moved = formation.used[~task.stands[formation.used]]
    formation.centres[moved] = nearest_points(ground.tethers(formation, moved), formation.centres[moved])
    return formation


def _bound_needs(task: Task, formation: Formation, sensors: Ints) -> list[int | None]:
    """What each sensor must enable, where it is an anchor that could do otherwise."""
    needs = task.needs[formation.zone[sensors]]
    bound = formation.anchored[sensors] & (np.bitwise_count(task.capabilities[sensors]) > 1)
    return [each if is_bound else None for each, is_bound in zip(needs.tolist(), bound, strict=True)]


def _pattern(ground: Ground, random: np.random.Generator) -> Pattern:
    """At a pitch of √3 radii the discs leave no gap, and at 2 they do not overlap."""
    spread = math.sqrt(ground.regions.areas.sum() / (ROW * (ground.task.radii**2).sum()))
    pitch = float(np.clip(spread * random.uniform(0.98, 1.02), math.sqrt(3) * 0.999, 2))
    angle = random.choice([0, math.pi / 2]) if random.random() < 0.3 else random.uniform(0, 2 * math.pi)
    return Pattern(pitch, float(angle), random.random(2))
