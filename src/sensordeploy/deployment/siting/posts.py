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


def posts_of(problem: SitingProblem, measured: Measured) -> Iterator[tuple[int, Post]]:
    """Among alike sensors, those of higher value take the posts, and the more urgent ones first."""
    plan, stock, zones, taken = measured.plan, problem.stock, _zones(problem, measured), Counter[int]()
    for each in np.lexsort((*plan.place.T, zones, -problem.priority[zones])).tolist():
        configuration, site = plan.configuration[each], plan.site[each]
        kind = int(stock.kind[configuration])
        post = Post(
            int(zones[each]),
            float(plan.place[each, 0]),
            float(plan.place[each, 1]),
            heading=float(plan.heading[each]) if stock.turns[configuration] else None,
            site=None if site == NO_SITE else int(problem.places.owner[site]),
            footprint=measured.footprints.outlines[each],
            enabled=tuple(name for bit, name in enumerate(stock.names) if measured.enabled[each] >> bit & 1),
        )
        yield stock.members[kind][taken[kind]], post
        taken[kind] += 1


def _zones(problem: SitingProblem, measured: Measured) -> Ints:
    """The zone whose own sensor each is; or else the nearest that it suits, and of those the most urgent."""
    sensor, zone = problem.in_reach(measured.plan)
    gaps = shapely.distance(problem.zone_map.shapes[zone], shapely.points(measured.plan.place)[sensor])
    order = np.lexsort((zone, -problem.priority[zone], gaps, sensor))
    nearest = zone[order][np.diff(sensor[order], prepend=-1) != 0]
    return np.where(measured.dedicated_zone >= 0, measured.dedicated_zone, nearest)
