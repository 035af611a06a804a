"""From the names and positions of a tasking to the numbers of a problem."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.offers import pairs_in_reach, problem_of, utility_at
from sensordeploy.missions.problem import MissionProblem
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, masks


def sensor_ids(tasking: Tasking) -> list[str]:
    """Return the ids in the order in which the sensors are listed or, failing that, first make an offer."""
    listed = [str(sensor.id) for sensor in tasking.sensors]
    return listed or list(dict.fromkeys(offer.sensor for offer in tasking.offers))


def formulate(tasking: Tasking, tasking_map: TaskingMap | None = None) -> MissionProblem:
    """Build the problem from the offers that are given or, failing those, from the sensors' positions."""
    sensors = sensor_ids(tasking)
    sensor, mission, utility, profit = (
        _given(tasking, sensors) if tasking.offers else _by_distance(tasking_map or TaskingMap(tasking))
    )
    kept = _needs_met(tasking, sensor, mission)
    problem = problem_of(
        sensor[kept],
        mission[kept],
        utility[kept],
        profit=profit[kept],
        demand=np.array([each.demand for each in tasking.missions]),
        priority=np.array([each.priority for each in tasking.missions]),
        sensor_count=len(sensors),
    )
    return problem if tasking.model == "sum" else _capped(tasking, problem)


def _capped(tasking: Tasking, problem: MissionProblem) -> CappedProblem:
    share = np.minimum(problem.utility / problem.demand[problem.mission], 1)
    cost = np.array([sensor.cost for sensor in tasking.sensors] or [1.0] * problem.sensor_count)
    return CappedProblem(
        **vars(replace(problem, profit=share * problem.priority[problem.mission])),
        threshold=np.array([1.0 if tasking.model == "smd" else each.threshold for each in tasking.missions]),
        budget=np.array([np.inf if each.budget is None else each.budget for each in tasking.missions]),
        cost=cost[problem.sensor],
        independent=tasking.fusion == "independent",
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


def _by_distance(tasking_map: TaskingMap) -> tuple[Ints, Ints, Floats, Floats]:
    sensor_at, mission_at = tasking_map.sensor_at, tasking_map.mission_at
    sensor, mission = pairs_in_reach(sensor_at, tasking_map.footprints.radii, mission_at)
    sensed = tasking_map.in_view(sensor, mission)
    sensor, mission = sensor[sensed], mission[sensed]
    utility = utility_at(sensor_at[sensor] - mission_at[mission], tasking_map.tasking.attenuation)
    return sensor, mission, utility, np.full(len(sensor), np.nan)


def _needs_met(tasking: Tasking, sensor: Ints, mission: Ints) -> Flags:
    """Find the offers whose sensor has what the mission needs. Unlisted sensors are taken on trust."""
    needed = sorted({name for each in tasking.missions for name in each.needs})
    if not needed or not tasking.sensors:
        return np.ones(len(sensor), dtype=bool)
    has = masks(needed, (each.capabilities for each in tasking.sensors))
    needs = masks(needed, (each.needs for each in tasking.missions))
    return includes(has[sensor], needs[mission])
