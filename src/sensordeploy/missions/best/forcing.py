"""What a mission can still gain once it is made to take an offer."""

import numpy as np

from sensordeploy.missions.best.bundles import KnapsackLimits, best_bundles
from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Floats, spans
from sensordeploy.numerics.deadline import Deadline


def most_gain_with(
    problem: MissionProblem, gain: Floats, limits: KnapsackLimits, deadline: Deadline
) -> Floats:
    """Bound, for each offer, the gain of any bundle that holds it.

    Each offer becomes a knapsack of its own, of its mission's other offers and the room that it leaves. If
    those would be too many, the bounds are infinite.
    """
    gainful = np.flatnonzero(gain > 0)
    edges = np.searchsorted(problem.mission[gainful], np.arange(problem.mission_count + 1))
    first, counts = edges[problem.mission], np.diff(edges)[problem.mission]
    if problem.offer_count + counts.sum() > limits.states:
        return np.full(problem.offer_count, np.inf)
    forced = np.repeat(np.arange(problem.offer_count), counts)
    other = gainful[spans(first, counts)]
    left = problem.room[problem.mission] - problem.utility
    fits = (other != forced) & (problem.utility[other] <= left[forced])
    forced, other = forced[fits], other[fits]
    knapsacks = MissionProblem(
        sensor=problem.sensor[other],
        mission=forced,
        utility=problem.utility[other],
        profit=gain[other],
        demand=left,
        priority=problem.priority[problem.mission],
        sensor_count=problem.sensor_count,
    )
    return gain + best_bundles(knapsacks, knapsacks.profit, limits, deadline).bound
