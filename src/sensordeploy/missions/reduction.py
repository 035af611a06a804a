"""A SUM problem without the offers that cannot help, and without a needless constant in its profits."""

from dataclasses import replace

import numpy as np

from sensordeploy.missions.problem import ChosenOffers, MissionProblem


class Reduction:
    """Holds a reduced `problem` that has the same optimal allocations as the original."""

    def __init__(self, original: MissionProblem) -> None:
        self._original = original
        self.offers = np.flatnonzero(original.worthwhile())
        """The original's numbers of the offers that are left."""
        problem = original.only(self.offers)
        self._constant = _needless_constant(problem)
        self.problem = replace(problem, profit=problem.profit - self._constant)

    def restored(self, found: ChosenOffers) -> ChosenOffers:
        """Turn a solution of the reduced problem into one of the original."""
        serving = np.count_nonzero(found.chosen) if found.proved else self.problem.sensor_count
        bound = None if found.bound is None else found.bound + self._constant * int(serving)
        return replace(found, chosen=self._original.taking(self.offers[found.chosen]), bound=bound)


def _needless_constant(problem: MissionProblem) -> float:
    """Find what can be taken off every profit without changing the order of any two allocations.

    While the least profit is above the sensors' count times the profits' range, one more serving sensor
    outweighs all else. More than that would only drown the differences in rounding.
    """
    if not problem.offer_count or not (spread := np.ptp(problem.profit)):
        return 0.0
    return float(max(0, problem.profit.min() - (problem.sensor_count + 1) * spread))
