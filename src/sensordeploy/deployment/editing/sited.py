"""The posts of edited sensors among hills and walls, drawn just as the siting layout draws standing ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import NO_ZONE, Measured
from sensordeploy.deployment.siting.posts import posts_of
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.solve import solve
from sensordeploy.deployment.solution import Post
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.numerics.deadline import Deadline

_AIMING_SECONDS = 2.0
"""The time limit for choosing the headings and tilts that an edit leaves open."""


def sited_posts(scenario: Scenario, zone_map: ZoneMap, landscape: Landscape) -> Iterator[dict[int, Post]]:
    """Yield the posts of a scenario's sensors, which all have a position, by their index in the stock.

    A sensor that can work with its camera or without has two posts, and the second comes in a second batch.
    """
    goal = goal_of(scenario, "siting")
    if any(map(_is_unaimed, scenario.sensors)):
        alone = replace(goal, kind="area", every_zone=False, redundancy=(1,) * len(scenario.zones))
        yield solve(scenario, zone_map, alone, Deadline(_AIMING_SECONDS)).posts
        return
    problem = SitingProblem(scenario, zone_map, goal, landscape)
    cache = FootprintCache(problem)
    left = problem.standing()
    left = left[np.argsort(left.configuration, kind="stable")]
    while True:
        _, first_of_kind = np.unique(problem.stock.kind[left.configuration], return_index=True)
        batch = left[first_of_kind]
        enabled = problem.enabled(batch)
        footprints = cache.footprints(batch, enabled)
        drawn = Measured(batch, np.full(len(batch), NO_ZONE), enabled, footprints, np.zeros(0))
        yield dict(posts_of(problem, drawn))
        left = left[np.setdiff1d(np.arange(len(left)), first_of_kind)]
        if not len(left):
            return


def _is_unaimed(sensor: Sensor) -> bool:
    lacks_heading = sensor.field_of_view < 360 and sensor.heading is None
    lacks_tilt = sensor.vertical_view is not None and sensor.tilt is None
    return lacks_heading or lacks_tilt
