"""What sensors offer to the missions within their reach."""

import itertools

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_SENSORS_AT_ONCE = 512


def pairs_in_reach(sensors: Floats, radius: Floats, missions: Floats) -> tuple[Ints, Ints]:
    """Return the sensor and the mission of every pair that is no farther apart than the sensor's radius."""
    tree = KDTree(missions)
    reach = radius * (1 + 1e-12)  # a mission on the very rim is in reach, however its distance rounds
    counts = np.zeros(len(sensors), dtype=np.int64)
    found = [np.empty(0, dtype=np.int64)]
    for first in range(0, len(sensors), _SENSORS_AT_ONCE):
        batch = slice(first, first + _SENSORS_AT_ONCE)
        counts[batch] = tree.query_ball_point(sensors[batch], reach[batch], return_length=True)
        if counts[: batch.stop].sum() > limits.OFFERS:
            raise InputError(
                f"over {limits.OFFERS:,} pairs of a sensor and a mission are within range of each other; "
                f"the limit is {limits.OFFERS:,} offers"
            )
        near = tree.query_ball_point(sensors[batch], reach[batch])
        found.append(np.fromiter(itertools.chain.from_iterable(near), dtype=np.int64))
    return np.repeat(np.arange(len(sensors)), counts), np.concatenate(found)


def utility_at(offsets: Floats, attenuation: float) -> Floats:
    """Return e = 1 / (1 + D²/c) for each vector from a sensor to a mission."""
    return np.asarray(attenuation / (attenuation + np.square(offsets).sum(axis=1)))


def problem_of(
    sensor: Ints,
    mission: Ints,
    utility: Floats,
    *,
    demand: Floats,
    priority: Floats,
    sensor_count: int,
    profit: Floats | None = None,
) -> MissionProblem:
    """Build the problem of these offers, given in any order. A profit that is absent or NaN is e / d × p."""
    usual = utility / demand[mission] * priority[mission]
    profit = usual if profit is None else np.where(np.isnan(profit), usual, profit)
    order = np.argsort(mission * sensor_count + sensor)
    return MissionProblem(
        sensor[order], mission[order], utility[order], profit[order], demand, priority, sensor_count
    )
