"""The square metres that a formation covers in each zone."""

import numpy as np

from sensordeploy.deployment.cover.gauge import Gauge
from sensordeploy.deployment.cover.regions import Regions
from sensordeploy.deployment.cover.task import Formation, Task
from sensordeploy.deployment.solution import Post
from sensordeploy.numerics.arrays import Floats


def measure(task: Task, formation: Formation) -> Floats:
    """The sensors must stand in their zones."""
    used, zone, radii = formation.used, formation.zone[formation.used], task.radii
    rest = np.ones(len(task.areas), dtype=bool)
    # Such a zone lies whole in the disc of a sensor that was put in it.
    rest[zone[(task.widths[zone] <= radii[used]) & ~task.stands[used]]] = False
    regions = Regions(task.shapes[rest], task.needs[rest], task.priority[rest])
    covered = task.areas.copy()
    covered[rest] = Gauge(regions, radii[used], task.needs[zone]).read(formation.centres[used]).areas
    return np.where(covered > task.areas * (1 - 1e-11), task.areas, np.maximum(covered, 0))


def formation_of(task: Task, posts: dict[int, Post]) -> Formation:
    formation = Formation.empty(task)
    for sensor, post in posts.items():
        formation.zone[sensor], formation.centres[sensor] = post.zone, (post.x, post.y)
    formation.anchored[list({post.zone: sensor for sensor, post in posts.items()}.values())] = True
    return formation
