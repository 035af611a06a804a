"""From a scenario to a checked deployment."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sensordeploy.deployment.checker import check
from sensordeploy.deployment.layout import choose_layout, power_of_two_below
from sensordeploy.deployment.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.deployment.scenario import Scenario, sensor_ids, stock, zone_ids
from sensordeploy.deployment.solution import Solution
from sensordeploy.deployment.zone import Zone, outline_of
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.records import field_names
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted, listed


def deploy(scenario: Scenario) -> Deployment:
    """Works out where each sensor goes. Nothing is stored."""
    deadline = Deadline(scenario.time_limit)
    layout = choose_layout(scenario)
    zone_map = ZoneMap(scenario.zones, scenario.crs)
    solution = _solver(layout)(scenario, zone_map, deadline)

    covered = solution.covered or [0.0] * len(scenario.zones)
    deployment = Deployment(
        status=solution.status,
        layout=layout,
        crs=scenario.crs,
        objective=solution.objective,
        bound=solution.bound,
        covered_area=math.fsum(covered),
        zone_area=math.fsum(zone_map.areas),
        notes=(*solution.notes, *_left_empty(scenario, solution), *_repairs(scenario)),
        zones=tuple(_zones(scenario, zone_map.areas.tolist(), covered)),
        sensors=tuple(_sensors(scenario, zone_map, solution, layout)),
    )
    if deployment.has_plan:
        check(scenario, zone_map, deployment)
    return deployment


def _solver(layout: str) -> Callable[[Scenario, ZoneMap, Deadline], Solution]:
    """Imported on demand: each layout has a heavy library that the other does without."""
    if layout == "grid":
        from sensordeploy.deployment.grid.solve import solve as solve_grid

        return solve_grid
    from sensordeploy.deployment.cover.solve import solve as solve_cover

    return solve_cover


def _zones(scenario: Scenario, areas: Sequence[float], covered: Sequence[float]) -> Iterator[PlannedZone]:
    for zone, name, area, covered_area in zip(
        scenario.zones, zone_ids(scenario), areas, covered, strict=True
    ):
        given = {field: getattr(zone, field) for field in field_names(Zone).values()}
        yield PlannedZone(**{**given, "id": name}, area=area, covered_area=covered_area)


def _sensors(
    scenario: Scenario, zone_map: ZoneMap, solution: Solution, layout: str
) -> Iterator[PlannedSensor]:
    zones = zone_ids(scenario)
    metres = np.array([(post.x, post.y) for post in solution.posts.values()]).reshape(-1, 2)
    places = dict(zip(solution.posts, zone_map.from_metres(metres).tolist(), strict=True))
    for number, (name, sensor) in enumerate(zip(sensor_ids(scenario), stock(scenario), strict=True)):
        radius = power_of_two_below(sensor.radius) if layout == "grid" else sensor.radius
        capabilities = tuple(sensor.capabilities)
        if number not in places:
            yield PlannedSensor(id=name, capabilities=capabilities, radius=radius)
            continue
        zone = solution.posts[number].zone
        x, y = places[number] if sensor.x is None else (sensor.x, sensor.y)
        yield PlannedSensor(
            id=name,
            capabilities=capabilities,
            radius=radius,
            assigned=True,
            zone=zones[zone],
            x=x,
            y=y,
            enabled=tuple(scenario.zones[zone].needs),
        )


def _left_empty(scenario: Scenario, solution: Solution) -> Iterator[str]:
    served = {post.zone for post in solution.posts.values()}
    empty = [name for zone, name in enumerate(zone_ids(scenario)) if zone not in served]
    if empty and solution.status is not Status.INFEASIBLE:
        yield f"{counted(len(empty), 'zone')} left empty: {listed(empty, 1000)}."


def _repairs(scenario: Scenario) -> Iterator[str]:
    for name, zone in zip(zone_ids(scenario), scenario.zones, strict=True):
        if zone.outline and (flaw := outline_of(zone).flaw):
            yield f"The outline of {name} was repaired ({flaw}): all the ground that it encloses is planned."
