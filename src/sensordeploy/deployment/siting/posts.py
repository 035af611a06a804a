"""A measured plan as the posts of particular sensors."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.placements import NO_SITE
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.solution import Post
from sensordeploy.numerics.arrays import Ints


def posts_of(task: SitingProblem, measured: Measured) -> Iterator[tuple[int, Post]]:
    """Among alike sensors, those of higher value take the posts, and the more urgent ones first."""
    plan, stock, zones, taken = measured.plan, task.stock, _zones(task, measured), Counter[int]()
    for each in np.lexsort((*plan.place.T, zones, -task.priority[zones])).tolist():
        mode, site = plan.mode[each], plan.site[each]
        kind = int(stock.kind[mode])
        post = Post(
            int(zones[each]),
            float(plan.place[each, 0]),
            float(plan.place[each, 1]),
            heading=float(plan.heading[each]) if stock.turns[mode] else None,
            site=None if site == NO_SITE else int(task.places.owner[site]),
            footprint=measured.footprints.outlines[each],
            enabled=tuple(name for bit, name in enumerate(stock.names) if measured.enabled[each] >> bit & 1),
        )
        yield stock.members[kind][taken[kind]], post
        taken[kind] += 1


def _zones(task: SitingProblem, measured: Measured) -> Ints:
    """The zone whose own sensor each is; or else the nearest that it suits, and of those the most urgent."""
    sensor, zone = task.in_reach(measured.plan)
    gaps = shapely.distance(task.zone_map.shapes[zone], shapely.points(measured.plan.place)[sensor])
    order = np.lexsort((zone, -task.priority[zone], gaps, sensor))
    nearest = zone[order][np.diff(sensor[order], prepend=-1) != 0]
    return np.where(measured.home >= 0, measured.home, nearest)
