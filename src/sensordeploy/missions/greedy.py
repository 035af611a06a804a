"""The thesis' four greedy algorithms.

Each is one order of the offers: an offer is taken when its turn comes, if its sensor is still free and its
mission still has room for it. Ties go to what came first in the input.
"""

from collections.abc import Callable

import numpy as np

from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats, Ints


def mission_greedy(problem: MissionProblem) -> Flags:
    """Take the missions by falling priority. Each takes free sensors by falling utility while they fit."""
    order = np.lexsort((-problem.utility, problem.mission, -problem.priority[problem.mission]))
    return _take_in_turn(problem, order)


def sensor_greedy(problem: MissionProblem) -> Flags:
    """Take the sensors in input order. Each goes to the most profitable mission that still has room."""
    return _sensors_in_turn(problem, merit=np.zeros(problem.sensor_count))


def ordered_greedy(problem: MissionProblem) -> Flags:
    """Do as `sensor_greedy` does, but take the sensors by falling best profit."""
    return _sensors_in_turn(problem, merit=problem.most_per_sensor(problem.profit))


def ratio_greedy(problem: MissionProblem) -> Flags:
    """Do as `sensor_greedy` does, but take the sensors by falling best profit per utility."""
    # Single precision makes ties of ratios that are all one mission's p / d but for their rounding.
    fraction, exponent = np.frexp(problem.profit / np.maximum(problem.utility, 1e-100))
    ratio = np.ldexp(fraction.astype(np.float32).astype(np.float64), exponent)
    return _sensors_in_turn(problem, merit=problem.most_per_sensor(ratio))


GREEDY: dict[str, Callable[[MissionProblem], Flags]] = {
    "mission-greedy": mission_greedy,
    "sensor-greedy": sensor_greedy,
    "ordered-greedy": ordered_greedy,
    "ratio-greedy": ratio_greedy,
}


def filled_up(problem: MissionProblem, chosen: Flags) -> Flags:
    """Add an allocation's idle sensors where they fit, the most profitable offers first."""
    spare = np.flatnonzero(problem.of_idle_sensors(chosen))
    order = spare[np.argsort(-problem.profit[spare], kind="stable")]
    return _take_in_turn(problem, np.append(np.flatnonzero(chosen), order))


def _sensors_in_turn(problem: MissionProblem, merit: Floats) -> Flags:
    return _take_in_turn(problem, np.lexsort((-problem.profit, problem.sensor, -merit[problem.sensor])))


def _take_in_turn(problem: MissionProblem, order: Ints) -> Flags:
    order = order[problem.worthwhile()[order]]
    free = [True] * problem.sensor_count
    room = problem.room.tolist()
    taken = []
    columns = order, problem.sensor[order], problem.mission[order], problem.utility[order]
    for offer, sensor, mission, utility in zip(*(column.data for column in columns), strict=True):
        if free[sensor] and utility <= room[mission]:
            free[sensor] = False
            room[mission] -= utility
            taken.append(offer)
    return problem.trimmed(problem.taking(taken))
