"""Cohen, Katzir and Raz's approximation for the Generalized Assignment Problem: within 2 + ε."""

import numpy as np

from sensordeploy.deadline import Deadline
from sensordeploy.missions.knapsack_fptas import knapsack
from sensordeploy.missions.problem import Problem, Solution

# The algorithm has no use for a time limit but to be stopped, which forfeits its guarantee.
_GRACE_SECONDS = 1.0


def gap_fptas(problem: Problem, epsilon: float, deadline: Deadline) -> Solution:
    """Each mission in turn solves a knapsack, in which a sensor is worth what it gains by moving there."""
    deadline = Deadline(deadline.remaining + _GRACE_SECONDS)
    held = np.full(problem.sensor_count, -1)  # the offer of each sensor that is taken so far
    earning = np.zeros(problem.sensor_count)
    notes = []
    for mission in range(problem.mission_count):
        offers = problem.offers_to(mission)
        residual = problem.profit[offers] - earning[problem.sensor[offers]]
        try:
            moved = offers[
                knapsack(residual, problem.utility[offers], problem.room[mission], epsilon, deadline)
            ]
        except TimeoutError:
            notes.append(
                f"The time limit stopped gap-fptas after {mission:,} of {problem.mission_count:,} missions, "
                "so its guarantee does not hold."
            )
            break
        held[problem.sensor[moved]] = moved
        earning[problem.sensor[moved]] = problem.profit[moved]
    return Solution(problem.trimmed(problem.taking(held[held >= 0])), notes=tuple(notes))
