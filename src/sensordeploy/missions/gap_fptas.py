"""Cohen, Katzir and Raz's approximation for the Generalized Assignment Problem: within 2 + ε."""

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.knapsack_fptas import knapsack
from sensordeploy.missions.problem import SLACK, ChosenOffers, MissionProblem
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline

# The algorithm has no use for a time limit but to be stopped, which forfeits its guarantee.
GRACE_SECONDS = 1.0


def gap_fptas(problem: MissionProblem, epsilon: float, deadline: Deadline) -> ChosenOffers:
    """Let each mission in turn solve a knapsack, in which a sensor is worth what it gains by moving there."""
    deadline = Deadline(deadline.remaining + GRACE_SECONDS)
    held = np.full(problem.sensor_count, -1)  # the offer of each sensor that is taken so far
    earning = np.zeros(problem.sensor_count)
    notes = []
    worthwhile = problem.worthwhile()
    for mission in range(problem.mission_count):
        offers = problem.offers_to(mission)
        offers = offers[worthwhile[offers]]
        residual = problem.profit[offers] - earning[problem.sensor[offers]]
        try:
            taken = best_bundle(residual, problem.utility[offers], problem.demand[mission], epsilon, deadline)
        except TimeoutError:
            notes.append(
                f"The time limit stopped gap-fptas after {mission:,} of {problem.mission_count:,} missions, "
                "so its guarantee does not hold."
            )
            break
        moved = offers[taken]
        held[problem.sensor[moved]] = moved
        earning[problem.sensor[moved]] = problem.profit[moved]
    return ChosenOffers(problem.taking(held[held >= 0]), notes=tuple(notes), timed_out=bool(notes))


def best_bundle(gain: Floats, utility: Floats, demand: float, epsilon: float, deadline: Deadline) -> Ints:
    """Solve the knapsack, and again with no slack if the slack let it exceed the demand."""
    taken = knapsack(gain, utility, demand * (1 + SLACK), epsilon, deadline)
    if utility[taken].sum() < demand * (1 - 1e-9) or not decimals.exceeds(utility[taken], demand):
        return taken
    clear = knapsack(gain, utility, demand * (1 - SLACK), epsilon, deadline)
    while decimals.exceeds(utility[clear], demand):  # the rounding of a very long sum can outweigh the slack
        clear = clear[:-1]
    return clear if gain[clear].sum() >= gain.max() else np.array([gain.argmax()])
