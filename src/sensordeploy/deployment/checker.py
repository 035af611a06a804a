"""The rules of a plan, checked on the finished deployment. It shares no logic with the solvers."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.goal import goal_of
from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.scenario import Scenario, sensor_ids, stock, zone_ids
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.errors import SensorDeployError

_METRES = 1e-6
_PROJECTED_METRES = 0.05


def check(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
    for rule in (_all_listed, _sensors_suit, _zones_served, _sensors_stand_right, _figures_add_up):
        for fault in rule(scenario, zone_map, deployment):
            raise SensorDeployError(f"the plan failed its check and was dropped: {fault}")


def _all_listed(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    if [zone.id for zone in deployment.zones] != zone_ids(scenario):
        yield "its zones are not those asked for"
    if [sensor.id for sensor in deployment.sensors] != sensor_ids(scenario):
        yield "its sensors are not those at hand"


def _sensors_suit(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    needs = {name: zone.needs for name, zone in zip(zone_ids(scenario), scenario.zones, strict=True)}
    for given, sensor in zip(stock(scenario), deployment.sensors, strict=True):
        if not given.radius / (2 if deployment.layout == "grid" else 1) <= sensor.radius <= given.radius:
            yield f"sensor {sensor.id} has another radius"
        if not sensor.assigned:
            continue
        if sensor.zone not in needs or sensor.enabled != needs[sensor.zone]:
            yield f"sensor {sensor.id} does not enable just what its zone needs"
        if not set(sensor.enabled or ()).issubset(given.capabilities):
            yield f"sensor {sensor.id} enables what it does not have"
        if given.x is not None and (sensor.x, sensor.y) != (given.x, given.y):
            yield f"sensor {sensor.id} was moved from where it stands"


def _zones_served(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    served = {sensor.zone for sensor in deployment.sensors if sensor.assigned}
    if goal_of(scenario, str(deployment.layout)).every_zone and not scenario.partial:
        yield from (f"zone {zone.id} has no sensor" for zone in deployment.zones if zone.id not in served)


def _sensors_stand_right(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    place = {zone.id: position for position, zone in enumerate(deployment.zones)}
    placed = [sensor for sensor in deployment.sensors if sensor.assigned]
    zone = np.array([place[str(sensor.zone)] for sensor in placed], dtype=np.int64)
    centre = zone_map.to_metres(
        np.array([(sensor.x, sensor.y) for sensor in placed], dtype=float).reshape(-1, 2)
    )
    if deployment.layout == "grid":
        half = np.array([sensor.radius - _METRES for sensor in placed]).reshape(-1, 1)
        low, high, bounds = centre - half, centre + half, shapely.bounds(zone_map.shapes)[zone]
        inside = ((low >= bounds[:, :2]) & (high <= bounds[:, 2:])).all(axis=1)
        yield from (f"squares overlap in zone {deployment.zones[z].id}" for z in _crowded(zone, low, high))
    else:
        shapely.prepare(zone_map.shapes)
        slack = _PROJECTED_METRES if scenario.crs else _METRES
        inside = shapely.dwithin(zone_map.shapes[zone], shapely.points(centre), slack)
    yield from (f"sensor {placed[each].id} is outside its zone" for each in np.flatnonzero(~inside))


def _crowded(zone: Ints, low: Floats, high: Floats) -> Iterator[int]:
    squares = defaultdict(list)
    for each, square in zip(zone.tolist(), shapely.box(*low.T, *high.T), strict=True):
        squares[each].append(square)
    for each, own in squares.items():
        if len(own) > 1 and shapely.STRtree(own).query(own).shape[1] > len(own):
            yield each


def _figures_add_up(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    if deployment.layout == "grid":
        priority = {zone.id: zone.priority for zone in deployment.zones}
        objective = math.fsum(
            priority[str(sensor.zone)] * given.value * (2 * sensor.radius) ** 2 - 1
            for given, sensor in zip(stock(scenario), deployment.sensors, strict=True)
            if sensor.assigned
        )
    else:
        objective = math.fsum(zone.priority * zone.covered_area for zone in deployment.zones)
    if deployment.objective is None or not math.isclose(objective, deployment.objective, abs_tol=1e-6):
        yield f"its objective is {objective}, not {deployment.objective}"
    elif deployment.bound is None or not deployment.objective <= deployment.bound < math.inf:
        yield "its bound lies below its objective"
    for zone in deployment.zones:
        if not 0 <= zone.covered_area <= zone.area:
            yield f"zone {zone.id} has more ground covered than it holds"
