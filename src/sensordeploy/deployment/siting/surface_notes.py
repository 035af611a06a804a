"""What a commander is told of the surface, and of the standing sensors that are beneath it."""

from collections.abc import Iterator

import numpy as np

from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.ground.surface import coverage_notes
from sensordeploy.model.scenario import sensor_ids, stock
from sensordeploy.schema.wording import counted, listed


def surface_notes(problem: SitingProblem) -> Iterator[str]:
    """Yield the notes on a scenario's surface, if it has one."""
    if not (surface := problem.landscape.surface):
        return
    yield from coverage_notes(surface, problem.scenario, problem.zone_map)
    if names := standing_beneath(problem):
        yield (
            f"The surface is above {counted(len(names), 'standing sensor')}: {listed(names)}. "
            "Nothing is seen from beneath it. A height counts from the ground, so on a roof it must "
            "include the building's."
        )


def standing_beneath(problem: SitingProblem) -> list[str]:
    """Return the ids of the standing sensors that are beneath the surface."""
    if not problem.landscape.surface:
        return []
    named = zip(sensor_ids(problem.scenario), stock(problem.scenario), strict=True)
    standing = {name: sensor for name, sensor in named if sensor.x is not None}
    if not standing:
        return []
    places = problem.zone_map.to_metres(np.array([(each.x, each.y) for each in standing.values()], float))
    heights = np.array([sensor.height for sensor in standing.values()], float)
    is_beneath = problem.landscape.is_beneath_surface(places, heights)
    return [name for name, beneath in zip(standing, is_beneath, strict=True) if beneath]
