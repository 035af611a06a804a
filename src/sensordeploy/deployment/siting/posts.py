"""A measured plan as the posts of particular sensors."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.siting.measure import NO_ZONE, Measured
from sensordeploy.deployment.siting.placements import NO_SITE
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.solution import Post
from sensordeploy.numerics.arrays import Ints


def posts_of(problem: SitingProblem, measured: Measured) -> Iterator[tuple[int, Post]]:
    """Yield the index in the stock of each sensor that is used, with its post.

    Among alike sensors those of higher value are used first, and take the posts in the more urgent zones.
    """
    plan = measured.plan
    stock = problem.stock
    zones = _zones(problem, measured)
    urgent_first = np.lexsort((*plan.place.T, zones, -problem.priority[zones]))
    terrain = problem.landscape.terrain
    ground = terrain.heights_at(plan.place) if terrain else None
    taken = Counter[int]()
    for index in urgent_first.tolist():
        configuration = plan.configuration[index]
        site = plan.site[index]
        enabled = measured.enabled[index]
        post = Post(
            int(zones[index]),
            float(plan.place[index, 0]),
            float(plan.place[index, 1]),
            heading=float(plan.heading[index]) if stock.turns[configuration] else None,
            tilt=float(plan.tilt[index]) if stock.tilts[configuration] else None,
            ground_height=None if ground is None else round(float(ground[index]), 2),
            site=None if site == NO_SITE else int(problem.places.owner[site]),
            footprint=measured.footprints.outlines[index],
            enabled=tuple(name for bit, name in enumerate(stock.names) if enabled >> bit & 1),
        )
        kind = int(stock.kind[configuration])
        yield stock.members[kind][taken[kind]], post
        taken[kind] += 1


def _zones(problem: SitingProblem, measured: Measured) -> Ints:
    """Return each sensor's dedicated zone, or else the nearest that it suits, the more urgent in a tie.

    Among equally urgent zones it takes the one of most detail, such as a gate within a yard.
    """
    sensor, zone = problem.in_reach(measured.plan)
    gaps = shapely.distance(problem.zone_map.shapes[zone], shapely.points(measured.plan.place)[sensor])
    order = np.lexsort((zone, -problem.stock.details[zone], -problem.priority[zone], gaps, sensor))
    is_first_of_sensor = np.diff(sensor[order], prepend=-1) != 0
    nearest = zone[order][is_first_of_sensor]
    return np.where(measured.dedicated_zone == NO_ZONE, nearest, measured.dedicated_zone)
