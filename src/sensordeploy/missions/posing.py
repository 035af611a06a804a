"""From the names and positions of a tasking to the numbers of a problem."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.plan import Deployment
from sensordeploy.missions.offers import pairs_in_reach, problem_of, utility_at
from sensordeploy.missions.problem import Problem
from sensordeploy.missions.tasking import DeployedSensor, Mission, Tasking
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, masks
from sensordeploy.schema.errors import located


def on_deployment(tasking: Tasking, deployment: Deployment) -> Tasking:
    """The tasking with the sensors that the deployment placed, and every position in metres."""
    sensors = tuple(
        DeployedSensor(id=each.id, x=each.x, y=each.y, radius=each.radius, capabilities=each.capabilities)
        for each in deployment.sensors
        if each.assigned
    )
    if deployment.crs is None:
        return replace(tasking, sensors=sensors)

    from sensordeploy.deployment.zone_map import ZoneMap

    zone_map = ZoneMap(deployment.zones, deployment.crs)
    with located(f"missions, in the deployment's {deployment.crs}"):
        mission_at = zone_map.to_metres(_positions(tasking.missions)).tolist()
    sensor_at = zone_map.to_metres(_positions(sensors)).tolist()
    return replace(
        tasking,
        missions=tuple(
            replace(each, x=x, y=y) for each, (x, y) in zip(tasking.missions, mission_at, strict=True)
        ),
        sensors=tuple(replace(each, x=x, y=y) for each, (x, y) in zip(sensors, sensor_at, strict=True)),
    )


def _positions(entries: Sequence[Mission | DeployedSensor]) -> Floats:
    return np.array([(entry.x, entry.y) for entry in entries], dtype=np.float64).reshape(-1, 2)


def sensor_ids(tasking: Tasking) -> list[str]:
    """In the order in which the sensors are listed or, failing that, first make an offer."""
    listed = [str(sensor.id) for sensor in tasking.sensors]
    return listed or list(dict.fromkeys(offer.sensor for offer in tasking.offers))


def pose(tasking: Tasking) -> Problem:
    sensors = sensor_ids(tasking)
    sensor, mission, utility, profit = _given(tasking, sensors) if tasking.offers else _by_distance(tasking)
    kept = _needs_met(tasking, sensor, mission)
    return problem_of(
        sensor[kept],
        mission[kept],
        utility[kept],
        profit=profit[kept],
        demand=np.array([each.demand for each in tasking.missions]),
        priority=np.array([each.priority for each in tasking.missions]),
        sensor_count=len(sensors),
    )


def _given(tasking: Tasking, sensors: Sequence[str]) -> tuple[Ints, Ints, Floats, Floats]:
    sensor_number = {name: number for number, name in enumerate(sensors)}
    mission_number = {mission.id: number for number, mission in enumerate(tasking.missions)}
    return (
        np.array([sensor_number[offer.sensor] for offer in tasking.offers]),
        np.array([mission_number[offer.mission] for offer in tasking.offers]),
        np.array([offer.utility for offer in tasking.offers]),
        np.array([offer.profit for offer in tasking.offers], dtype=np.float64),  # None becomes NaN
    )


def _by_distance(tasking: Tasking) -> tuple[Ints, Ints, Floats, Floats]:
    sensor_at, mission_at = _positions(tasking.sensors), _positions(tasking.missions)
    radius = np.array([sensor.radius or tasking.range for sensor in tasking.sensors])
    sensor, mission = pairs_in_reach(sensor_at, radius, mission_at)
    utility = utility_at(sensor_at[sensor] - mission_at[mission], tasking.attenuation)
    return sensor, mission, utility, np.full(len(sensor), np.nan)


def _needs_met(tasking: Tasking, sensor: Ints, mission: Ints) -> Flags:
    """Sensors that only offers name have no known capabilities, so their offers are taken on trust."""
    needed = sorted({name for each in tasking.missions for name in each.needs})
    if not needed or not tasking.sensors:
        return np.ones(len(sensor), dtype=bool)
    has = masks(needed, (each.capabilities for each in tasking.sensors))
    needs = masks(needed, (each.needs for each in tasking.missions))
    return includes(has[sensor], needs[mission])
